//! Recognises the rules that something better than a join can run, by their structure alone.

use itertools::Itertools;
use thence_rules::{Guard, Slot};

use super::bindings::{Atom, variables};
use super::clause::{Clause, Division};
use super::plan::{Premise, Source};
use crate::model::{Id, Side, TYPE};

/// A role whose property or class may be a variable of the schema.
pub(super) type RoleOf = (Side, Slot<Id>);

pub(super) enum Shape {
    /// `{ ?x P ?y } => { ?x a C }`, `{ ?x P ?y } => { ?y Q ?x }` and the like.
    Inclusion { from: RoleOf, to: RoleOf },
    /// `{ ?x P ?y . ?y P ?z } => { ?x P ?z }`
    Transitive { link: Atom },
    /// The same of a constant, but only where `?x` and `?z` differ.
    Irreflexive { link: Atom },
    /// `{ ?x P ?label . ?x E ?y } => { ?y P ?label }`, or the same of an object or a class. The premises
    /// of `edge` say nothing of the label.
    Linear { role: RoleOf, label: Slot<Id>, ends: [usize; 2], edge: Vec<Premise> },
    /// `{ ?x P ?y . ?x P ?z } => { ?y Q ?z }`, where `Q` is an equivalence. `half` lacks `?z`.
    Key { half: Vec<Premise>, key: Vec<usize>, member: usize, predicate: Id, is_strict: bool },
    /// `{ ?c P ?d . ?x a ?c . ?x a ?d } => …`, where `P` may relate each of many classes to each.
    Overlap { link: Premise, types: [Premise; 2] },
}

/// The role that `atom` gives `term`, and the other term.
fn role_of([s, p, o]: Atom, term: Slot<Id>) -> Option<(RoleOf, Slot<Id>)> {
    match (s == term, p == Slot::Term(TYPE), o == term) {
        (true, true, false) => Some(((Side::Instance, o), o)),
        (true, false, false) => Some(((Side::Subject, p), o)),
        (false, false, true) => Some(((Side::Object, p), s)),
        _ => None,
    }
}

/// Whether a guard says that these two differ.
pub(super) fn tells_apart(guard: &Guard<Id>, a: Slot<Id>, b: Slot<Id>) -> bool {
    !guard.is_equal && [[a, b], [b, a]].contains(&guard.sides)
}

struct Matcher<'a> {
    clause: &'a Clause,
    division: &'a Division,
    head: Atom,
}

impl Shape {
    /// That of the data premises of a clause with one head.
    pub(super) fn of(clause: &Clause, division: &Division, equivalences: &[Id]) -> Option<Self> {
        let matcher = Matcher { clause, division, head: *clause.heads.first()? };
        let is_plain =
            clause.target.is_none() && division.data.iter().all(|it| it.source == Source::Closure);
        (is_plain && matcher.is_fixed(matcher.head[1])).then_some(())?;
        (matcher.inclusion().or_else(|| matcher.transitive()))
            .or_else(|| matcher.linear())
            .or_else(|| matcher.key(equivalences))
            .or_else(|| matcher.overlap())
    }

    /// The predicates that it takes not to be `rdf:type`.
    pub(super) fn properties(&self) -> Vec<Slot<Id>> {
        let of = |(side, id): RoleOf| (side != Side::Instance).then_some(id);
        match self {
            Self::Inclusion { from, to } => of(*from).into_iter().chain(of(*to)).collect(),
            Self::Transitive { link } => vec![link[1]],
            Self::Linear { role, edge, .. } => {
                of(*role).into_iter().chain(edge.iter().map(|it| it.atom[1])).collect()
            }
            Self::Irreflexive { .. } | Self::Key { .. } | Self::Overlap { .. } => Vec::new(),
        }
    }
}

impl Matcher<'_> {
    fn is_fixed(&self, slot: Slot<Id>) -> bool {
        slot.variable().is_none_or(|it| self.division.fixed.contains(&it))
    }

    /// Whether these are different variables of the data.
    fn are_free(&self, slots: &[Slot<Id>]) -> bool {
        slots.iter().all(|&slot| !self.is_fixed(slot)) && slots.iter().all_unique()
    }

    /// Whether a variable stands in one place only.
    fn is_lone(&self, slot: Slot<Id>) -> bool {
        let Clause { premises, guards, .. } = self.clause;
        let slots =
            premises.iter().flat_map(|it| it.atom).chain(guards.iter().flat_map(|it| it.sides));
        slots.chain(self.head).filter(|&it| it == slot).count() == 1
    }

    fn guards_data(&self) -> bool {
        self.clause.guards.iter().flat_map(|it| it.sides).any(|side| !self.is_fixed(side))
    }

    fn inclusion(&self) -> Option<Shape> {
        let (&[Premise { atom, .. }], x) = (&self.division.data[..], self.head[0]) else {
            return None;
        };
        let ((from, y), (to, other)) = (role_of(atom, x)?, role_of(self.head, x)?);
        let is_whole = self.are_free(&[x, y][..if from.0 == Side::Instance { 1 } else { 2 }]);
        let is_kept = if to.0 == Side::Instance {
            self.is_fixed(to.1)
        } else {
            from.0 != Side::Instance && other == y
        };
        (is_whole && is_kept && !self.guards_data()).then_some(Shape::Inclusion { from, to })
    }

    fn transitive(&self) -> Option<Shape> {
        let (&[first, second], [x, p, z]) = (&self.division.data[..], self.head) else {
            return None;
        };
        let is_path = |link: Atom, next: Atom| {
            link[..2] == [x, p] && next == [link[2], p, z] && self.are_free(&[x, link[2], z])
        };
        let has_path = is_path(first.atom, second.atom) || is_path(second.atom, first.atom);
        (has_path && p != Slot::Term(TYPE)).then_some(())?;
        let is_constant = p.term().is_some() && self.division.schema.is_empty();
        match &self.clause.guards[..] {
            _ if !self.guards_data() => Some(Shape::Transitive { link: self.head }),
            [guard] if is_constant && tells_apart(guard, x, z) => {
                Some(Shape::Irreflexive { link: self.head })
            }
            _ => None,
        }
    }

    fn linear(&self) -> Option<Shape> {
        // Each variable predicate doubles the cases that are compiled.
        let data = Some(&self.division.data).filter(|data| data.len() <= 5)?;
        (0..data.len()).cartesian_product([0, 2]).find_map(|(at, end)| {
            let (x, y) = (data[at].atom[end], self.head[end]);
            let (role, label) = role_of(self.head, y)?;
            let mut edge = data.clone();
            let is_same = role_of(edge.remove(at).atom, x) == Some((role, label));
            let ends = [x.variable()?, y.variable()?];
            let sides = self.clause.guards.iter().flat_map(|it| it.sides);
            let is_local = (edge.iter().flat_map(|it| it.atom).chain(sides))
                .all(|slot| slot == x || slot == y || self.is_fixed(slot) || self.is_lone(slot));
            // So there are no more edges than triples.
            let has_link =
                edge.iter().any(|it| ends.iter().all(|end| variables(it.atom).contains(end)));
            let has_label = match label {
                _ if role.0 == Side::Instance => self.is_fixed(label),
                Slot::Term(_) => role.1.term().is_some(),
                Slot::Variable(_) => self.are_free(&[x, y, label]),
            };
            (is_same && self.are_free(&[x, y]) && is_local && has_link && has_label)
                .then_some(Shape::Linear { role, label, ends, edge })
        })
    }

    fn overlap(&self) -> Option<Shape> {
        let (&[link], &[first, second]) = (&self.division.schema[..], &self.division.data[..])
        else {
            return None;
        };
        let ([c, _, d], x) = (link.atom, first.atom[0]);
        let types = [c, d].map(|class| [x, Slot::Term(TYPE), class]);
        let is_such = types == [first.atom, second.atom] || types == [second.atom, first.atom];
        (is_such
            && variables(link.atom).count() == 2
            && self.are_free(&[x])
            && self.clause.guards.is_empty())
        .then_some(Shape::Overlap { link, types: [first, second] })
    }

    fn key(&self, equivalences: &[Id]) -> Option<Shape> {
        let [y, Slot::Term(predicate), z] = self.head else { return None };
        let is_strict = match &self.clause.guards[..] {
            [] => false,
            [guard] if tells_apart(guard, y, z) => true,
            _ => return None,
        };
        let data = &self.division.data;
        let (twins, half): (Vec<Premise>, Vec<_>) =
            data.iter().partition(|it| it.atom.contains(&z));
        let own = half.iter().map(|it| it.atom).filter(|atom| atom.contains(&y)).collect_vec();
        let renamed = twins.iter().map(|it| it.atom.map(|slot| if slot == z { y } else { slot }));
        let is_mirrored = renamed.clone().all(|atom| own.contains(&atom))
            && own.len() == twins.len()
            && twins.iter().all(|it| !it.atom.contains(&y));
        let shared = own.iter().flatten().filter(|&&slot| slot != y && !self.is_fixed(slot));
        let key = shared.filter_map(Slot::variable).unique().collect();
        (is_mirrored && self.are_free(&[y, z]) && equivalences.contains(&predicate))
            .then_some(Shape::Key { half, key, member: y.variable()?, predicate, is_strict })
    }
}
