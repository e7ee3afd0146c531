//! The closure as it is now, and its terms.

use thence_loader::spelling;
use thence_rules::Datatypes;

use super::snapshot::Snapshot;
use crate::model::{Dictionary, Id, Relation, Role, RowId, Triple};
use crate::program::{Program, Typing};
use crate::store::{Graphs, Store, Triples};

/// Read access to a reasoner's state.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub(crate) program: &'a Program,
    pub(crate) dictionary: &'a Dictionary,
    pub(crate) threads: usize,
    pub(super) store: &'a Store,
    pub(super) typing: Typing,
}

impl<'a> View<'a> {
    pub(crate) fn new(program: &'a Program, store: &'a Store) -> Self {
        let Store { dictionary, threads, .. } = store;
        Self { program, dictionary, threads: *threads, store, typing: program.typing }
    }

    /// The same without the typings of literals, which are slow to search and never legal.
    pub(super) fn untyped(self) -> Self {
        Self { typing: Typing(Datatypes::NONE), ..self }
    }

    pub(crate) fn asserted(self) -> &'a Triples {
        &self.store.asserted
    }

    pub(crate) fn derived(self) -> &'a Triples {
        &self.store.derived
    }

    pub(crate) fn graphs(self) -> &'a Graphs {
        &self.store.graphs
    }

    /// Whether a triple or the name of a graph has this term.
    pub(crate) fn mentions(self, id: Id) -> bool {
        self.store.mentions(id)
    }

    /// Each role that gives types, with those.
    pub(crate) fn types_by_role(self) -> impl Iterator<Item = (Role, &'a [Id])> {
        Relation::ROLES.into_iter().flat_map(move |it| self.store.schema.rows(it))
    }

    /// The typing of a term, if that is an asserted literal.
    pub(crate) fn typing(self, id: Id) -> Option<Triple> {
        self.typing.of(self.dictionary, id).filter(|_| self.asserted().mentions(id))
    }

    /// The typings that put asserted literals in `class`.
    pub(crate) fn typings(self, class: Id) -> impl Iterator<Item = Triple> + 'a {
        let terms = self.typing.reaches(class).then(|| self.dictionary.terms());
        let typings = terms.into_iter().flatten().filter_map(move |(id, _)| self.typing(id));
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

impl<'a> Snapshot<'a> for View<'a> {
    #[inline]
    fn row(self, id: RowId) -> &'a [Id] {
        self.store.schema.row(id)
    }

    #[inline]
    fn roles(self, id: Id) -> impl Iterator<Item = Role> + Send + 'a {
        let stored = self.store.layers().into_iter().flat_map(move |layer| layer.roles(id));
        stored.chain(self.typing(id).map(|[.., datatype]| (Relation::Instance, datatype)))
    }

    fn predicates(self, s: Id, o: Id) -> impl Iterator<Item = Id> + Send + 'a {
        self.store.layers().into_iter().flat_map(move |layer| layer.predicates(s, o))
    }
}
