//! Notes what a document says of itself as an OWL ontology: its names, and what it imports.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use crate::Batch;
use crate::spelling::{Parts, TYPE, parts, unescape};

const IMPORTS: &str = "<http://www.w3.org/2002/07/owl#imports>";
const ONTOLOGY: &str = "<http://www.w3.org/2002/07/owl#Ontology>";
const VERSION_IRI: &str = "<http://www.w3.org/2002/07/owl#versionIRI>";

/// The imports, and the names.
#[derive(Default)]
pub(super) struct OntologyHeader(Mutex<(BTreeSet<String>, BTreeSet<String>)>);

impl OntologyHeader {
    /// Nearly every batch lacks the terms, and then costs only their look-ups.
    pub(super) fn note(&self, batch: &Batch) {
        let [imports, ontology, version] =
            [IMPORTS, ONTOLOGY, VERSION_IRI].map(|it| batch.number(it));
        if imports.or(ontology).or(version).is_none() {
            return;
        }
        let iri = |number| match parts(batch.spelling(number)) {
            // Some tools write an import as a literal.
            Parts::Iri(iri) | Parts::Literal(iri, _) => Some(unescape(iri).into_owned()),
            Parts::Blank(_) | Parts::Triple(_) => None,
        };
        let (all_imports, names) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for &[s, p, o] in batch.triples() {
            if Some(p) == imports {
                all_imports.extend(iri(o));
            } else if Some(p) == version {
                names.extend(iri(o));
            } else if Some(o) == ontology && batch.spelling(p) == TYPE {
                names.extend(iri(s));
            }
        }
    }

    pub(super) fn finish(self) -> (BTreeSet<String>, BTreeSet<String>) {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
