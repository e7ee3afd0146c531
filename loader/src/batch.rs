//! The unit in which parsers hand on statements.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// The hash of a spelling. Batches and dictionaries share it, so a term is hashed once; it is
/// seeded at random, so input cannot be crafted to collide.
#[inline]
pub(crate) fn hash(spelling: &[u8]) -> u64 {
    use std::hash::Hasher;
    static STATE: LazyLock<RandomState> = LazyLock::new(RandomState::default);
    let mut hasher = STATE.build_hasher();
    hasher.write(spelling);
    hasher.finish()
}

/// Some statements, with each of their terms spelled once.
///
/// A batch is small enough to stay in a core's cache. Dumps repeat their terms locally, so most
/// occurrences are resolved here and never reach the shared dictionary.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    text: String,
    terms: Vec<Entry>,
    table: HashTable<u32>,
    triples: Vec<[u32; 3]>,
    /// Empty while every triple is in the default graph.
    graphs: Vec<Option<u32>>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    start: usize,
    end: usize,
    hash: u64,
}

impl Batch {
    /// An empty batch that a small file fills without growing it.
    pub(crate) fn with_room() -> Self {
        const TERMS: usize = 224;
        Self {
            text: String::with_capacity(64 * TERMS),
            terms: Vec::with_capacity(TERMS),
            table: HashTable::with_capacity(TERMS),
            triples: Vec::with_capacity(TERMS),
            graphs: Vec::new(),
        }
    }

    /// The number of a term in this batch, which gains it if it is new.
    pub fn term(&mut self, spelling: &str) -> u32 {
        let hash = hash(spelling.as_bytes());
        self.find(spelling.as_bytes(), hash).unwrap_or_else(|| self.add(spelling, hash))
    }

    /// The number of a term, if this batch has it.
    pub fn number(&self, spelling: &str) -> Option<u32> {
        self.find(spelling.as_bytes(), hash(spelling.as_bytes()))
    }

    #[inline]
    pub(crate) fn find(&self, spelling: &[u8], hash: u64) -> Option<u32> {
        self.table.find(hash, |&number| self.bytes(number) == spelling).copied()
    }

    #[inline]
    pub(crate) fn add(&mut self, spelling: &str, hash: u64) -> u32 {
        let (number, start) = (self.terms.len() as u32, self.text.len());
        self.text.push_str(spelling);
        self.terms.push(Entry { start, end: self.text.len(), hash });
        self.table.insert_unique(hash, number, |&number| self.terms[number as usize].hash);
        number
    }

    /// Adds a statement, given the numbers of its terms.
    #[inline]
    pub fn push(&mut self, triple: [u32; 3], graph: Option<u32>) {
        if graph.is_some() || !self.graphs.is_empty() {
            self.graphs.resize(self.triples.len(), None);
            self.graphs.push(graph);
        }
        self.triples.push(triple);
    }

    /// The same statements, with each term replaced that `respell` has another spelling for.
    #[must_use]
    pub fn respelled(&self, respell: impl Fn(&str) -> Option<String>) -> Self {
        let mut batch = Self::default();
        let numbers: Vec<_> =
            self.terms().map(|term| batch.term(respell(term).as_deref().unwrap_or(term))).collect();
        let number = |old: u32| numbers[old as usize];
        batch.triples = self.triples.iter().map(|triple| triple.map(number)).collect();
        batch.graphs = self.graphs.iter().map(|graph| graph.map(number)).collect();
        batch
    }

    /// About how much memory it fills.
    pub(crate) fn size(&self) -> usize {
        self.text.len() + size_of_val(&self.triples[..])
    }

    /// Adds the statements of another batch.
    pub(crate) fn append(&mut self, other: &Self) {
        let number = |(spelling, &Entry { hash, .. }): (&str, _)| {
            self.find(spelling.as_bytes(), hash).unwrap_or_else(|| self.add(spelling, hash))
        };
        let numbers = Vec::from_iter(other.terms().zip(&other.terms).map(number));
        let number = |old: u32| numbers[old as usize];
        other.quads().for_each(|(triple, graph)| self.push(triple.map(number), graph.map(number)));
    }

    /// Forgets all but the first `statements`.
    pub(crate) fn truncate(&mut self, statements: usize) {
        self.triples.truncate(statements);
        self.graphs.truncate(statements);
    }

    /// Empties the batch and keeps its memory.
    pub fn clear(&mut self) {
        self.text.clear();
        self.terms.clear();
        self.table.clear();
        self.truncate(0);
    }

    /// The spellings, in the order of their numbers. A rejected statement may leave unused ones.
    #[inline]
    pub fn terms(&self) -> impl ExactSizeIterator<Item = &str> {
        self.terms.iter().map(|entry| &self.text[entry.start..entry.end])
    }

    /// The spelling of the term with this number.
    #[inline]
    pub fn spelling(&self, number: u32) -> &str {
        let entry = self.terms[number as usize];
        &self.text[entry.start..entry.end]
    }

    #[inline]
    pub(crate) fn bytes(&self, number: u32) -> &[u8] {
        let (text, range) = self.place(number);
        &text.as_bytes()[range]
    }

    /// The text of all terms, and where in it this one is.
    #[inline]
    pub(crate) fn place(&self, number: u32) -> (&str, std::ops::Range<usize>) {
        let entry = self.terms[number as usize];
        (&self.text, entry.start..entry.end)
    }

    #[inline]
    pub(crate) fn hash_of(&self, number: u32) -> u64 {
        self.terms[number as usize].hash
    }

    /// The triples, as term numbers.
    pub fn triples(&self) -> &[[u32; 3]] {
        &self.triples
    }

    /// Each triple with its graph, unless that is the default one.
    pub fn quads(&self) -> impl Iterator<Item = ([u32; 3], Option<u32>)> {
        self.triples.iter().copied().zip(self.graphs.iter().copied().chain(std::iter::repeat(None)))
    }

    /// The graph of each triple, or nothing if all are in the default graph.
    pub fn graphs(&self) -> &[Option<u32>] {
        &self.graphs
    }
}
