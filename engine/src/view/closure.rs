//! A view of the closure, and its terms.

use thence_loader::spelling;
use thence_rules::Context;

use crate::model::{Dictionary, Id, Layer, Role, Side, Triple};
use crate::program::{Program, Typing};
use crate::store::{Graphs, Net, Store, Triples};

/// Read access to a reasoner's state.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) program: &'a Program,
    pub(crate) dictionary: &'a Dictionary,
    pub(crate) threads: usize,
    pub(super) store: &'a Store,
    pub(super) typing: Typing,
    /// The changes that it looks past, if it is of the time before them.
    pub(super) undo: Option<&'a Net>,
    /// Whether any two terms may be equal.
    pub(super) has_equals: bool,
}

impl<'a> View<'a> {
    pub(crate) fn new(program: &'a Program, store: &'a Store) -> Self {
        let Store { dictionary, threads, .. } = store;
        let (typing, has_equals) = (program.typing, store.layer(Layer::Equals).len() > 0);
        Self { program, dictionary, threads: *threads, store, typing, undo: None, has_equals }
    }

    /// The view of the time before the last commit.
    pub(super) fn past(self) -> Self {
        let net = self.store.journal.net();
        let has_equals = self.has_equals || net.gone(Layer::Equals, [None; 3]).next().is_some();
        Self { undo: Some(net), has_equals, ..self }
    }

    /// Whether a question has assumed some of it.
    pub(crate) fn is_assuming(self) -> bool {
        self.store.is_assuming
    }

    /// What negations and aggregates read: the closure, without what a question assumes.
    pub(crate) fn unassumed(self) -> Self {
        if self.is_assuming() { self.past() } else { self }
    }

    /// The same without the typings of literals, which are slow to search and are legal only of their equals.
    pub(super) fn untyped(self) -> Self {
        if self.has_equals { self } else { Self { typing: Typing::default(), ..self } }
    }

    /// The same, in which no triple holds by an equal term.
    pub(crate) fn unequal(self) -> Self {
        Self { has_equals: false, ..self }
    }

    pub(crate) fn asserted(self) -> &'a Triples {
        self.store.layer(Layer::Asserted)
    }

    pub(crate) fn derived(self) -> &'a Triples {
        self.store.layer(Layer::Derived)
    }

    pub(crate) fn graphs(self) -> &'a Graphs {
        &self.store.graphs
    }

    /// Whether a triple or the name of a graph has this term.
    pub(crate) fn mentions(self, id: Id) -> bool {
        self.store.mentions(id)
    }

    /// What a built-in is evaluated in. Its result may be as long as the longest of its `inputs`.
    pub(crate) fn context(self, inputs: &[Id]) -> Context {
        let sizes = inputs.iter().map(|&id| self.dictionary.spelling(id).len());
        Context::new(sizes.fold(self.program.limits.bytes, usize::max), self.store.made_variant)
    }

    /// The typings of a term, if that is a literal that is asserted or has equals.
    #[inline]
    pub(crate) fn typings_of(self, id: Id) -> impl Iterator<Item = Triple> + Send + use<> {
        let is_typed = self.typing.applies(self.dictionary.kind(id))
            && (self.asserted().mentions(id) || !self.is_alone(id));
        is_typed.then(|| self.typing.of(self.dictionary, id)).into_iter().flatten()
    }

    /// The roles that those give.
    #[inline]
    pub(super) fn typing_roles(self, id: Id) -> impl Iterator<Item = Role> + Send + use<> {
        self.typings_of(id).map(|[.., class]| (Side::Instance, class))
    }

    /// The typings that put literals in `class`.
    pub(crate) fn typings(self, class: Id) -> impl Iterator<Item = Triple> + 'a {
        let terms = self.typing.reaches(class).then(|| self.dictionary.terms());
        let typings = terms.into_iter().flatten().flat_map(move |(id, _)| self.typings_of(id));
        typings.filter(move |&[.., datatype]| datatype == class)
    }

    /// Whether RDF allows this triple, so that it may be shown.
    #[inline]
    pub(super) fn is_legal(self, [s, p, _]: Triple) -> bool {
        self.dictionary.kind(s).is_subject() && self.dictionary.kind(p).is_predicate()
    }

    #[inline]
    pub(crate) fn spell(self, triple: Triple) -> [&'a str; 3] {
        triple.map(|id| self.dictionary.spelling(id))
    }

    pub(crate) fn term(self, id: Id) -> oxrdf::Term {
        spelling::parse(self.dictionary.spelling(id))
    }

    /// A legal triple, decoded.
    pub(crate) fn triple(self, triple: Triple) -> oxrdf::Triple {
        spelling::parse_triple(self.spell(triple))
    }

    /// The id of a term, if it has one.
    pub(crate) fn id<'t>(self, term: impl Into<oxrdf::TermRef<'t>>) -> Option<Id> {
        self.dictionary.get(&spelling::spell(term).ok()?)
    }

    pub(crate) fn ids(self, triple: oxrdf::TripleRef<'_>) -> Option<Triple> {
        Some([self.id(triple.subject)?, self.id(triple.predicate)?, self.id(triple.object)?])
    }
}
