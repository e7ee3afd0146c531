//! Gives the blank nodes of documents that keep their own labels their final ones.
//!
//! A written label always stays. Two other kinds give way to it: the label generated for a node
//! without one, and that of a node of a rule file. So a term with a generated label, or with a rule
//! file's, is *deferred*: it gets its id at the commit, when all written labels are known. A label gives
//! way by gaining `_1`, `_2` and so on: its *variant*. All generated labels of a document have the same
//! variant, which is remembered, so that the document can be loaded again and unloaded.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::sync::atomic::{AtomicBool, Ordering};

use hashbrown::{HashMap, HashSet};
use thence_loader::{Batch, Dictionary, Kind, Source, labels};

use crate::runtime::{Error, parallel};
use crate::store::Chunk;

/// The variant of each document that is loaded and has generated labels.
#[derive(Debug, Default)]
pub(crate) struct Variants {
    by_identity: HashMap<String, u32>,
    /// Higher than any of those.
    unused: u32,
    /// Those of the labels that documents have written, and that a rule might make.
    pub(super) claimed: BTreeSet<u32>,
}

/// A document that keeps its own labels.
pub(crate) struct Document {
    identity: String,
    /// Whether it is loaded, rather than unloaded.
    is_loaded: bool,
    rule_labels: HashSet<String>,
    /// What each of its batches deferred, with the number of the chunk that it became.
    pub(crate) deferred: Vec<(usize, Deferred)>,
    /// Once it is chosen, if the document has generated labels.
    variant: Option<u32>,
}

/// The terms of one batch that have no id yet.
#[derive(Default)]
pub(crate) struct Deferred {
    /// Their spellings, a line each.
    terms: String,
    /// A statement, which of its four terms is meant, and the line that has it.
    places: Vec<(u32, u8, u32)>,
    /// The labels of rule files that they hold.
    claimed: Vec<String>,
    has_generated: bool,
}

impl Document {
    /// Prepares `source` to be read, if it keeps its own labels.
    pub(crate) fn open(source: &mut Source<'_>, is_loaded: bool, pinned: &Batch) -> Option<Self> {
        let identity = labels::mark_generated(source)?;
        // The engine's own blank nodes have a space in their labels, which no document can write.
        let pinned = pinned.terms().filter(|term| !term.contains(' '));
        let rule_labels = pinned.flat_map(labels::within).map(str::to_owned).collect();
        Some(Self { identity, is_loaded, rule_labels, deferred: Vec::new(), variant: None })
    }

    /// Whether a rule file has any blank node.
    #[cfg(feature = "cluster")]
    pub(crate) fn has_rule_labels(&self) -> bool {
        !self.rule_labels.is_empty()
    }

    #[inline]
    pub(crate) fn defers(&self, spelling: &str) -> bool {
        (spelling.starts_with('_') || spelling.starts_with("<<"))
            && labels::within(spelling)
                .any(|it| labels::marked(it).is_some() || self.rule_labels.contains(it))
    }

    /// What a batch of this document defers, if anything.
    pub(crate) fn defer(&self, batch: &Batch) -> Option<Deferred> {
        batch.terms().find(|term| self.defers(term))?;
        let (mut deferred, mut count) = (Deferred::default(), 0..);
        let mut note = |term: &str| {
            for label in labels::within(term) {
                deferred.has_generated |= labels::marked(label).is_some();
                deferred.claimed.extend(self.rule_labels.get(label).cloned());
            }
            deferred.terms.extend([term, "\n"]);
            count.next()
        };
        let lines: Vec<_> =
            batch.terms().map(|term| self.defers(term).then(|| note(term))?).collect();
        for (statement, (triple, graph)) in (0..).zip(batch.quads()) {
            let terms = (0..).zip(triple.into_iter().chain(graph));
            let places =
                terms.filter_map(|(at, term)| Some((statement, at, lines[term as usize]?)));
            deferred.places.extend(places);
        }
        Some(deferred)
    }

    /// Appends the final spelling of one of the document's terms.
    pub(crate) fn push_final(&self, out: &mut String, spelling: &str) {
        labels::push_with(out, spelling, &|out, label| match labels::marked(label) {
            Some(generated) => push_variant(out, generated, self.variant.unwrap_or(0)),
            None => out.push_str(label),
        });
    }

    /// Gives the deferred terms their ids, in the dictionary and in the chunks.
    pub(crate) fn finish<'a>(
        &self,
        dictionary: &mut Dictionary,
        chunks: impl Iterator<Item = &'a mut Chunk>,
        threads: usize,
    ) -> Result<(), Error> {
        let (interner, mut chunks) = (dictionary.interner(), chunks.enumerate());
        let work = self.deferred.iter().filter_map(|(number, deferred)| {
            Some((chunks.find(|(at, _)| at == number)?.1, deferred))
        });
        let work = Vec::from_iter(work).into_iter();
        let faults = parallel::fold(threads, work, |fault: &mut Option<_>, (chunk, deferred)| {
            let (mut batch, mut text) = (Batch::default(), String::new());
            let mut number = |term| {
                text.clear();
                self.push_final(&mut text, term);
                batch.term(&text) as usize
            };
            let numbers: Vec<_> = deferred.terms.lines().map(&mut number).collect();
            let ids = match interner.intern(&batch) {
                Ok(ids) => ids,
                Err(error) => return *fault = Some(error),
            };
            for &(statement, at, line) in &deferred.places {
                *chunk.term_mut(statement as usize, at.into()) = ids[numbers[line as usize]];
            }
        });
        faults.into_iter().flatten().next().map_or(Ok(()), |error| Err(error.into()))
    }
}

fn push_variant(out: &mut String, label: &str, variant: u32) {
    out.push_str(label);
    if variant > 0 {
        let _ = write!(out, "_{variant}");
    }
}

impl Variants {
    /// Chooses for each document a variant that no term of `dictionary` has. Returns the pinned terms
    /// as they are to be, if a node of a rule file has to give way.
    pub(crate) fn choose<'a>(
        &self,
        documents: impl IntoIterator<Item = &'a mut Document>,
        dictionary: &Dictionary,
        threads: usize,
    ) -> Option<Batch> {
        let documents = documents.into_iter().filter(|document| !document.deferred.is_empty());
        let mut documents = Some(Vec::from_iter(documents)).filter(|all| !all.is_empty())?;
        // A label that stands only inside triple terms is no term by itself.
        let terms = dictionary.has_had_triple_terms().then(|| dictionary.terms());
        let terms = terms.into_iter().flatten().filter(|&(_, kind)| kind == Kind::Triple);
        let deferred = documents.iter().flat_map(|document| &document.deferred);
        let deferred = deferred.flat_map(|(_, deferred)| deferred.terms.lines());
        let nested: HashSet<String> = (terms.map(|(id, _)| dictionary.spelling(id)))
            .chain(deferred.filter(|term| term.starts_with("<<")))
            .flat_map(labels::within)
            .filter(|label| labels::marked(label).is_none())
            .map(str::to_owned)
            .collect();
        let is_taken = |text: &mut String, label: &str, variant| {
            text.replace_range(.., "_:");
            push_variant(text, label, variant);
            nested.contains(&text[2..]) || dictionary.get(text).is_some()
        };

        let (mut chosen, mut unused) = (HashMap::new(), self.unused);
        for document in &mut documents {
            let Document { identity, is_loaded, deferred, variant, .. } = document;
            let is_free = |&variant: &u32| {
                let is_free = AtomicBool::new(true);
                parallel::fold(threads, deferred.iter(), |text, (_, deferred)| {
                    let labels = deferred.terms.lines().flat_map(labels::within);
                    let mut labels = labels.filter_map(labels::marked);
                    if is_free.load(Ordering::Relaxed)
                        && labels.any(|it| is_taken(text, it, variant))
                    {
                        is_free.store(false, Ordering::Relaxed);
                    }
                });
                is_free.into_inner()
            };
            if deferred.iter().any(|(_, deferred)| deferred.has_generated) {
                let earlier = chosen.get(identity).or(self.by_identity.get(identity)).copied();
                let first = earlier.or_else(|| (unused..).take_while(|_| *is_loaded).find(is_free));
                *variant = Some(first.unwrap_or(0));
                chosen.extend(first.map(|first| (identity.clone(), first)));
                unused = unused.max(first.map_or(0, |first| first + 1));
            }
        }

        let loaded = documents.iter().filter(|it| it.is_loaded).flat_map(|it| &it.deferred);
        let claimed: HashSet<&str> =
            loaded.flat_map(|(_, it)| &it.claimed).map(|it| &**it).collect();
        let give_way = |term: &str| {
            let (label, mut text) = (claimed.get(term.strip_prefix("_:")?)?, String::new());
            (1..).find(|&variant| !is_taken(&mut text, label, variant)).map(|_| text)
        };
        (!claimed.is_empty()).then(|| dictionary.pinned().respelled(give_way))
    }

    /// Notes the variants, once the commit has succeeded.
    pub(crate) fn remember(&mut self, documents: Vec<Document>) {
        for Document { identity, is_loaded, variant, .. } in documents {
            match variant {
                Some(variant) if is_loaded => {
                    self.by_identity.insert(identity, variant);
                    self.unused = self.unused.max(variant + 1);
                }
                Some(_) => _ = self.by_identity.remove(&identity),
                None => {}
            }
        }
        if self.by_identity.is_empty() {
            self.unused = 0;
        }
    }
}
