//! Gives the blank nodes of documents that keep their own labels their final ones.
//!
//! A written label always stays. Two other kinds give way to it: the label generated for a node
//! without one, and that of a node of a rule file. Both are read as [provisional](labels) and settled
//! at the commit, when all written labels are known. A label gives way by gaining `_1`, `_2` and so
//! on: its *variant*. All generated labels of a document have the same variant, which is remembered,
//! so that the document can be loaded again and unloaded.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;
use thence_loader::{Batch, Dictionary, Id, Kind, Source, labels};

use crate::store::Chunk;
use crate::{Error, parallel};

/// How many terms are respelled at a time.
const STRIDE: usize = 4096;

/// The variant of each document that is loaded and has generated labels.
#[derive(Debug, Default)]
pub(crate) struct Variants {
    by_document: HashMap<String, u32>,
    /// Higher than any of those.
    unused: u32,
}

/// The provisional labels of one transaction.
#[derive(Default)]
pub(crate) struct Provisional {
    /// By their numbers.
    documents: Vec<Document>,
    /// The terms that hold one. Some may be repeated.
    pub(crate) terms: Vec<Id>,
}

struct Document {
    identity: String,
    /// Whether it is loaded, rather than unloaded.
    is_loaded: bool,
}

/// Keeps the labels that one document writes from naming the nodes of rule files.
pub(crate) struct Shield {
    document: usize,
    rule_labels: HashSet<String>,
}

/// What each provisional label becomes.
#[derive(Default)]
pub(crate) struct Labelling {
    /// Each document, with its variant if it has generated labels.
    documents: Vec<(Document, Option<u32>)>,
    /// The pinned terms, if a node of a rule file has to give way.
    pub(crate) pinned: Option<Batch>,
}

/// Whether a term holds a provisional label.
#[inline]
pub(crate) fn is_provisional(spelling: &str) -> bool {
    labels::within(spelling).any(|label| labels::parse_provisional(label).is_some())
}

fn vary(label: &str, variant: u32) -> String {
    if variant == 0 { label.to_owned() } else { format!("{label}_{variant}") }
}

impl Provisional {
    /// Prepares to read a document, if it keeps its own labels.
    pub(crate) fn admit(
        &mut self,
        source: &mut Source<'_>,
        is_loaded: bool,
        dictionary: &Dictionary,
    ) -> Option<Shield> {
        let document = self.documents.len();
        self.documents.push(Document { identity: labels::defer(source, document)?, is_loaded });
        // The engine's own blank nodes have a space in their labels, which no document can write.
        let pinned = dictionary.pinned().terms().filter(|term| !term.contains(' '));
        let rule_labels = pinned.flat_map(labels::within).map(str::to_owned).collect();
        Some(Shield { document, rule_labels })
    }

    /// Chooses labels that no term of `dictionary` has.
    pub(crate) fn decide(&mut self, dictionary: &Dictionary, known: &Variants) -> Labelling {
        self.terms.sort_unstable();
        self.terms.dedup();
        let (mut generated, mut claimed) = (vec![Vec::new(); self.documents.len()], HashSet::new());
        let written = self.terms.iter().flat_map(|&id| labels::within(dictionary.spelling(id)));
        for (document, label) in written.filter_map(labels::parse_provisional) {
            if labels::looks_generated(label) {
                generated[document].push(label);
            } else if self.documents[document].is_loaded {
                claimed.insert(label);
            }
        }

        // A label that stands only inside triple terms is no term by itself.
        let may_nest = !self.terms.is_empty() && dictionary.has_had_triple_terms();
        let terms = may_nest.then(|| dictionary.terms()).into_iter().flatten();
        let nested: HashSet<&str> = (terms.filter(|&(_, kind)| kind == Kind::Triple))
            .flat_map(|(id, _)| labels::within(dictionary.spelling(id)))
            .collect();
        let first_free = |from: u32, labels: &[&str]| {
            let is_taken = |label: String| {
                nested.contains(label.as_str()) || dictionary.get(&format!("_:{label}")).is_some()
            };
            (from..).find(|&variant| !labels.iter().any(|label| is_taken(vary(label, variant))))
        };

        let (mut chosen, mut unused) = (HashMap::new(), known.unused);
        let mut choose = |(document, labels): (&Document, Vec<&str>)| {
            labels.first()?;
            let identity = document.identity.as_str();
            let earlier = chosen.get(identity).or(known.by_document.get(identity)).copied();
            if earlier.is_some() || !document.is_loaded {
                return earlier.or(Some(0));
            }
            let variant = first_free(unused, &labels)?;
            unused = variant + 1;
            chosen.insert(identity.to_owned(), variant);
            Some(variant)
        };
        let variants = self.documents.iter().zip(generated).map(&mut choose).collect_vec();
        let give_way = |term: &str| {
            let label = term.strip_prefix("_:").filter(|label| claimed.contains(label))?;
            Some(format!("_:{}", vary(label, first_free(1, &[label])?)))
        };
        let pinned = (!claimed.is_empty()).then(|| dictionary.pinned().respelled(give_way));
        Labelling { documents: self.documents.drain(..).zip(variants).collect(), pinned }
    }

    /// Replaces each term that holds a provisional label, in the dictionary and in `chunks`.
    pub(crate) fn replace<'a>(
        self,
        labelling: &Labelling,
        dictionary: &mut Dictionary,
        chunks: impl ExactSizeIterator<Item = &'a mut Chunk> + Send,
        threads: usize,
    ) -> Result<(), Error> {
        if self.terms.is_empty() {
            return Ok(());
        }
        let (mut finals, mut batch) = (HashMap::with_capacity(self.terms.len()), Batch::default());
        for terms in self.terms.chunks(STRIDE) {
            batch.clear();
            let respell = |&id: &Id| batch.term(&labelling.respell(dictionary.spelling(id)));
            let numbers = terms.iter().map(respell).collect_vec();
            terms.iter().for_each(|&id| dictionary.release(id));
            let ids = dictionary.intern_all(&batch)?;
            finals.extend(terms.iter().copied().zip(numbers.iter().map(|&it| ids[it as usize])));
        }
        parallel::fold(threads, chunks, |(), chunk| {
            let ends = chunk.triples.iter_mut().flat_map(|[s, _, o]| [s, o]);
            ends.chain(&mut chunk.graphs)
                .for_each(|id| *id = finals.get(id).copied().unwrap_or(*id));
        });
        Ok(())
    }
}

impl Shield {
    /// Whether a rule file has any blank node.
    #[cfg(feature = "cluster")]
    pub(crate) fn is_needed(&self) -> bool {
        !self.rule_labels.is_empty()
    }

    /// The batch, with a provisional label for each that a node of a rule file has.
    pub(crate) fn apply<'a>(&self, batch: &'a Batch) -> Cow<'a, Batch> {
        let is_claimed = |label: &str| self.rule_labels.contains(label);
        if self.rule_labels.is_empty() || !batch.terms().flat_map(labels::within).any(is_claimed) {
            return Cow::Borrowed(batch);
        }
        let defer =
            |label: &str| is_claimed(label).then(|| labels::provisional(self.document, label));
        Cow::Owned(batch.respelled(|term| Some(labels::replace(term, &defer))))
    }
}

impl Labelling {
    /// The final spelling of a term.
    pub(crate) fn respell(&self, spelling: &str) -> String {
        labels::replace(spelling, &|label| {
            let (document, label) = labels::parse_provisional(label)?;
            let variant = self.documents[document].1.filter(|_| labels::looks_generated(label));
            Some(vary(label, variant.unwrap_or(0)))
        })
    }

    /// Notes the variants, once the commit has succeeded.
    pub(crate) fn remember(self, known: &mut Variants) {
        for (Document { identity, is_loaded }, variant) in self.documents {
            match variant {
                Some(variant) if is_loaded => {
                    known.by_document.insert(identity, variant);
                    known.unused = known.unused.max(variant + 1);
                }
                Some(_) => _ = known.by_document.remove(&identity),
                None => {}
            }
        }
        if known.by_document.is_empty() {
            known.unused = 0;
        }
    }
}
