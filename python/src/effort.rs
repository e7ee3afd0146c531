//! Which calls are light enough for [`interrupt::here`](crate::interrupt::here).
//!
//! A thread of its own costs a call ten times what a commit of one triple does. But to build an index, or to
//! start a rule on all the data, is a step that cannot be cancelled, and only another thread can be left to it.

use thence::oxrdf::Term;

use crate::table::Table;

/// Up to this many triples are sorted and stored in no time.
const FEW: usize = 1024;

/// With fewer asserted triples, no step takes long.
const LARGE: u64 = 1 << 20;

const SCHEMA_NAMESPACE: &str = "http://www.w3.org/2000/01/rdf-schema#";
const ANNOTATIONS: [&str; 4] = ["label", "comment", "seeAlso", "isDefinedBy"];

/// What a commit is given.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Weight {
    /// A few triples, none of which RDFS takes for schema.
    Data,
    /// A few triples.
    Schema,
    Bulk,
}

impl Weight {
    pub(crate) fn of(table: &Table) -> Self {
        let is_schema = |term: &Term| match term {
            Term::NamedNode(iri) => iri
                .as_str()
                .strip_prefix(SCHEMA_NAMESPACE)
                .is_some_and(|it| !ANNOTATIONS.contains(&it)),
            _ => false,
        };
        match table.len() {
            ..=FEW if table.terms.iter().any(|it| is_schema(&it.term)) => Self::Schema,
            ..=FEW => Self::Data,
            _ => Self::Bulk,
        }
    }

    /// Unless a rule `joins_data`, no data triple can start one.
    pub(crate) fn is_light(self, asserted: u64, joins_data: bool) -> bool {
        self != Self::Bulk && asserted < LARGE || self == Self::Data && !joins_data
    }
}
