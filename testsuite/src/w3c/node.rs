//! Walks the graph of a manifest.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context as _, Result, bail, ensure};
use oxrdf::vocab::rdf;
use oxrdf::{Graph, NamedNode, NamedOrBlankNodeRef, Term, TermRef};
use oxttl::TurtleParser;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use thence::{Profile, Reasoner};

/// The prefixes in which properties are asked for, whatever a manifest itself declares.
const PREFIXES: [(&str, &str); 8] = [
    ("rdf:", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs:", "http://www.w3.org/2000/01/rdf-schema#"),
    ("mf:", "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"),
    ("qt:", "http://www.w3.org/2001/sw/DataAccess/tests/test-query#"),
    ("rdft:", "http://www.w3.org/ns/rdftest#"),
    ("sd:", "http://www.w3.org/ns/sparql-service-description#"),
    ("test:", "http://www.w3.org/2007/OWL/testOntology#"),
    ("ent:", "http://www.w3.org/ns/entailment/"),
];

fn expand(name: &str) -> NamedNode {
    let expanded = PREFIXES
        .iter()
        .find_map(|(prefix, iri)| Some(format!("{iri}{}", name.strip_prefix(prefix)?)));
    NamedNode::new_unchecked(expanded.unwrap_or_else(|| name.to_owned()))
}

#[derive(Debug)]
struct Document {
    graph: Graph,
    /// The `file:` URL of its folder, with a slash at the end.
    folder: String,
    /// Where that folder is published.
    published: Option<String>,
}

/// A term in a manifest. It displays as a prefixed name, such as `mf:Manifest`, if it has one.
#[derive(Clone, Debug)]
pub struct Node {
    document: Arc<Document>,
    term: Term,
}

impl Node {
    /// The manifests that the Turtle file at this absolute path describes.
    pub(super) fn manifests(path: &Path) -> Result<Vec<Self>> {
        const ESCAPED: &AsciiSet =
            &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_');
        let url = format!("file://{}", utf8_percent_encode(&path.to_string_lossy(), ESCAPED));
        let text = std::fs::read(path)?;
        let triples = TurtleParser::new().with_base_iri(&url)?.for_slice(&text);
        let graph: Graph = triples.collect::<Result<_, _>>()?;
        let bases = expand("mf:assumedTestBase");
        let published =
            graph.triples_for_predicate(&bases).find_map(|triple| match triple.object {
                TermRef::NamedNode(iri) => Some(iri.as_str().to_owned()),
                _ => None,
            });
        let folder = url.trim_end_matches(|c| c != '/').to_owned();
        let document = Arc::new(Document { graph, folder, published });
        let class = expand("mf:Manifest");
        let subjects = document.graph.subjects_for_predicate_object(rdf::TYPE, &class);
        Ok(subjects
            .map(|subject| Self { document: document.clone(), term: subject.into_owned().into() })
            .collect())
    }

    /// The subjects of a property, in a file of any format that thence reads.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn subjects(path: &Path, property: &str) -> Result<Vec<Self>> {
        let mut reasoner = Reasoner::builder().profile(Profile::Simple).build()?;
        let mut transaction = reasoner.transaction();
        transaction.load_path(path)?;
        let graph = transaction.commit()?.reasoner().iter().collect();
        let (document, property) = (
            Arc::new(Document { graph, folder: String::new(), published: None }),
            expand(property),
        );
        let triples = document.graph.triples_for_predicate(&property);
        Ok(triples
            .map(|it| Self { document: document.clone(), term: it.subject.into_owned().into() })
            .collect())
    }

    /// The term itself.
    pub fn term(&self) -> &Term {
        &self.term
    }

    /// The IRI, the lexical form or the label.
    pub fn text(&self) -> &str {
        match &self.term {
            Term::NamedNode(iri) => iri.as_str(),
            Term::BlankNode(node) => node.as_str(),
            Term::Literal(literal) => literal.value(),
            Term::Triple(_) => "",
        }
    }

    /// The objects of a property, given as a prefixed name such as `mf:action` or as an IRI.
    pub fn all(&self, property: &str) -> Vec<Self> {
        let subject: NamedOrBlankNodeRef<'_> = match &self.term {
            Term::NamedNode(iri) => iri.into(),
            Term::BlankNode(node) => node.into(),
            _ => return Vec::new(),
        };
        let property = expand(property);
        let objects = self.document.graph.objects_for_subject_predicate(subject, &property);
        objects.map(|term| Self { document: self.document.clone(), term: term.into() }).collect()
    }

    /// The only object of a property.
    ///
    /// # Errors
    /// If there is none, or more than one.
    pub fn one(&self, property: &str) -> Result<Self> {
        match <[Self; 1]>::try_from(self.all(property)) {
            Ok([object]) => Ok(object),
            Err(objects) => bail!("{self} has {} values of {property}, not one", objects.len()),
        }
    }

    /// The members of the RDF list that starts here.
    ///
    /// # Errors
    /// If this is not a well-formed list.
    pub fn list(&self) -> Result<Vec<Self>> {
        let (mut members, mut cell) = (Vec::new(), self.clone());
        while cell.term != rdf::NIL.into() {
            ensure!(members.len() < self.document.graph.len(), "the list {self} is a cycle");
            members.push(cell.one("rdf:first")?);
            cell = cell.one("rdf:rest")?;
        }
        Ok(members)
    }

    /// The file that this IRI names.
    ///
    /// # Errors
    /// If it is not a `file:` URL.
    pub fn path(&self) -> Result<PathBuf> {
        let path = self.text().strip_prefix("file://").filter(|_| self.term.is_named_node());
        let path = path.with_context(|| format!("{self} is not a local file"))?;
        Ok(percent_decode_str(path).decode_utf8()?.into_owned().into())
    }

    /// This IRI as it is in the published suite, going by `mf:assumedTestBase`. For a file, that
    /// is the base to read it with.
    pub fn published(&self) -> String {
        match (&self.document.published, self.text().strip_prefix(&self.document.folder)) {
            (Some(base), Some(relative)) => format!("{base}{relative}"),
            _ => self.text().to_owned(),
        }
    }
}

impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let local = |(prefix, iri): &(&'static str, &str)| {
            Some((*prefix, self.text().strip_prefix(iri).filter(|_| self.term.is_named_node())?))
        };
        match PREFIXES.iter().find_map(local) {
            Some((prefix, local)) => write!(f, "{prefix}{local}"),
            None => self.term.fmt(f),
        }
    }
}
