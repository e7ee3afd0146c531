//! A summary of a graph that is the same however the graph was written.
//!
//! A digest is the number of distinct legal triples and the sum of their hashes, so order and
//! repeats do not matter. Terms are hashed in canonical spelling. A blank node is hashed by its
//! surroundings rather than its label, by colour refinement: isomorphic graphs always agree, and
//! only very regular structures of blank nodes can agree without being isomorphic.

use std::hash::BuildHasher;
use std::io;
use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueEnum};
use foldhash::HashMap;
use foldhash::quality::FixedState;
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use thence_benches::vocabulary::{SUB_CLASS_OF, SUB_PROPERTY_OF};

use crate::{ntriples, process};

/// Prints the count and the hash by which results are compared, as JSON
#[derive(Args)]
pub(crate) struct Options {
    /// N-Triples files, which share their blank nodes
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Which triples count
    #[arg(long, default_value = "whole")]
    scope: Scope,
}

/// The part of a closure that a tool can be held to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Scope {
    /// Every legal triple
    Whole,
    /// All but rdfs:subClassOf and rdfs:subPropertyOf triples
    NoHierarchy,
    /// All but triples about the RDF, RDFS and XSD vocabularies
    NoBuiltIns,
    /// Triples of three IRIs, but for those about the vocabularies, OWL's too, and for eq-ref
    Named,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Digest {
    pub(crate) triples: usize,
    pub(crate) hash: u64,
    /// Lines that repeat another, or are no legal triple.
    pub(crate) surplus_lines: usize,
}

pub(crate) fn run(options: &Options) -> Result<()> {
    let mut graph = Graph::default();
    for file in &options.files {
        ntriples::read(file, |triple| {
            match triple {
                Some(triple) if options.scope.holds(triple) => graph.add(triple),
                Some(_) => {}
                None => graph.illegal += 1,
            }
            Ok(())
        })?;
    }
    serde_json::to_writer(io::stdout(), &graph.digest())?;
    println!();
    Ok(())
}

impl Scope {
    fn holds(self, triple @ [s, p, o]: [&str; 3]) -> bool {
        const OWL: &str = "<http://www.w3.org/2002/07/owl#";
        const BUILT_IN: [&str; 3] = [
            "<http://www.w3.org/1999/02/22-rdf-syntax-ns#",
            "<http://www.w3.org/2000/01/rdf-schema#",
            "<http://www.w3.org/2001/XMLSchema#",
        ];
        match self {
            Self::Whole => true,
            Self::NoHierarchy => p != SUB_CLASS_OF && p != SUB_PROPERTY_OF,
            Self::NoBuiltIns => !BUILT_IN.iter().any(|namespace| s.starts_with(namespace)),
            Self::Named => {
                let is_reflexive = s == o && p.strip_prefix(OWL) == Some("sameAs>");
                let is_named = triple.iter().all(|term| term.starts_with('<'));
                is_named && !is_reflexive && !s.starts_with(OWL) && Self::NoBuiltIns.holds(triple)
            }
        }
    }
}

impl Digest {
    /// The digest of these files together, taken in another process to keep this one small.
    pub(crate) fn of(files: &[PathBuf], scope: Scope) -> Result<Self> {
        let scope = scope.to_possible_value().expect("no scope is hidden");
        let mut command = process::this_program("digest")?;
        let json = process::output(command.args(["--scope", scope.get_name()]).args(files))?;
        Ok(serde_json::from_slice(&json)?)
    }

    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        (self.triples, self.hash) == (other.triples, other.hash)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Node {
    Hashed(u64),
    Blank(usize),
}

#[derive(Default)]
struct Graph {
    /// The hashes of the triples without blank nodes.
    ground: Vec<u64>,
    with_blanks: Vec<[Node; 3]>,
    blanks: HashMap<String, usize>,
    illegal: usize,
}

impl Graph {
    fn add(&mut self, triple: [&str; 3]) {
        if !triple.iter().any(|term| term.starts_with("_:")) {
            return self.ground.push(hash(triple));
        }
        self.with_blanks.push(triple.map(|term| {
            if !term.starts_with("_:") {
                return Node::Hashed(hash(term));
            }
            let next = self.blanks.len();
            Node::Blank(*self.blanks.entry(term.to_owned()).or_insert(next))
        }));
    }

    fn digest(mut self) -> Digest {
        let repeats = remove_repeats(&mut self.ground) + remove_repeats(&mut self.with_blanks);
        let colours = self.colours();
        let coloured = self.with_blanks.iter().map(|triple| hash_coloured(triple, &colours));
        Digest {
            triples: self.ground.len() + self.with_blanks.len(),
            hash: self.ground.iter().copied().chain(coloured).fold(0, u64::wrapping_add),
            surplus_lines: repeats + self.illegal,
        }
    }

    /// Recolours each blank node by the triples it is in, until that tells no more nodes apart.
    fn colours(&self) -> Vec<u64> {
        let distinct = |colours: &[u64]| colours.iter().unique().count();
        let mut colours = vec![0; self.blanks.len()];
        loop {
            let mut next = colours.clone();
            for triple in &self.with_blanks {
                let surroundings = hash_coloured(triple, &colours);
                for (position, node) in triple.iter().enumerate() {
                    if let &Node::Blank(blank) = node {
                        next[blank] = next[blank].wrapping_add(hash((position, surroundings)));
                    }
                }
            }
            if distinct(&next) <= distinct(&colours) {
                return next;
            }
            colours = next;
        }
    }
}

fn hash(value: impl std::hash::Hash) -> u64 {
    FixedState::default().hash_one(value)
}

fn hash_coloured(triple: &[Node; 3], colours: &[u64]) -> u64 {
    hash(triple.map(|node| match node {
        Node::Hashed(hash) => hash,
        Node::Blank(blank) => colours[blank],
    }))
}

/// Returns how many items went.
fn remove_repeats<T: Ord>(items: &mut Vec<T>) -> usize {
    let before = items.len();
    items.sort_unstable();
    items.dedup();
    before - items.len()
}
