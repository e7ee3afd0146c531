//! What a program says of its properties whatever the data: which are transitive or equivalences, and
//! whether one is equality.

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;
use thence_rules::Slot;

use super::clause::Clause;
use super::shape::{Shape, tells_apart};
use crate::model::{Id, RuleId, Side, TYPE};

#[derive(Default)]
pub(super) struct Laws {
    pub(super) transitive: Vec<Id>,
    pub(super) equivalences: Vec<Id>,
    /// Each triple of the first property is one of the second.
    pub(super) inclusions: HashSet<(Id, Id)>,
    pub(super) equality: Option<Equality>,
}

/// An equivalence under which a term may be replaced in each place of a triple.
#[derive(Clone, Copy)]
pub(crate) struct Equality {
    pub(crate) predicate: Id,
    /// The rules that say so of the subject, the predicate and the object.
    pub(crate) replacements: [RuleId; 3],
    /// The rule that makes it transitive.
    pub(crate) transitivity: RuleId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Law {
    Symmetric,
    Transitive,
    IncludedIn(Id),
    Replaces(usize),
}

impl Laws {
    /// Finds them, and takes the clauses that define equality out of `clauses`.
    pub(super) fn extract(clauses: &mut Vec<Clause>) -> Self {
        let stated = clauses.iter().filter_map(|clause| Some((law(clause)?, clause.rule)));
        let stated = stated.collect_vec();
        let rules: HashMap<_, _> = stated.iter().copied().collect();
        let rule = |it: (Id, Law)| rules.get(&it).copied();
        let transitive = stated.iter().filter(|((_, law), _)| *law == Law::Transitive);
        let transitive = transitive.map(|&((p, _), _)| p).unique().collect_vec();
        let mut equivalences = transitive.clone();
        equivalences.retain(|&p| rule((p, Law::Symmetric)).is_some());
        let equality = equivalences.iter().find_map(|&predicate| {
            let [s, p, o] = [0, 1, 2].map(|at| rule((predicate, Law::Replaces(at))));
            let transitivity = rule((predicate, Law::Transitive))?;
            Some(Equality { predicate, replacements: [s?, p?, o?], transitivity })
        });
        let predicate = equality.map(|it| it.predicate);
        let defines = |(p, law)| Some(p) == predicate && !matches!(law, Law::IncludedIn(_));
        clauses.retain(|clause| !law(clause).is_some_and(defines));
        let inclusions = stated.iter().filter_map(|&((p, law), _)| match law {
            Law::IncludedIn(q) => Some((p, q)),
            _ => None,
        });
        let transitive = transitive.into_iter().filter(|&p| Some(p) != predicate).collect();
        Self { transitive, equivalences, inclusions: inclusions.collect(), equality }
    }
}

fn law(clause: &Clause) -> Option<(Id, Law)> {
    let division = clause.divide();
    (clause.heads.len() == 1 && clause.target.is_none()).then_some(())?;
    match Shape::of(clause, &division, &[]).filter(|_| division.schema.is_empty()) {
        _ if !clause.guards.is_empty() => replacement(clause),
        Some(Shape::Transitive { link: [_, Slot::Term(p), _] }) => Some((p, Law::Transitive)),
        Some(Shape::Inclusion { from: (Side::Object, Slot::Term(p)), to }) => {
            (to == (Side::Subject, Slot::Term(p))).then_some((p, Law::Symmetric))
        }
        Some(Shape::Inclusion {
            from: (Side::Subject, Slot::Term(p)),
            to: (Side::Subject, Slot::Term(q)),
        }) => Some((p, Law::IncludedIn(q))),
        _ => replacement(clause),
    }
}

/// `{ ?s Q ?t . ?s ?p ?o } => { ?t ?p ?o }`, for any one place, with or without a guard that `?s` and `?t` differ.
fn replacement(clause: &Clause) -> Option<(Id, Law)> {
    let &[first, second] = &clause.premises[..] else { return None };
    [(first.atom, second.atom), (second.atom, first.atom)].into_iter().find_map(|(same, any)| {
        let [a, Slot::Term(predicate), b] = same else { return None };
        let (old, new) = if any.contains(&a) { (a, b) } else { (b, a) };
        let at = any.iter().position(|&slot| slot == old)?;
        let slots = [any[0], any[1], any[2], new];
        let is_general =
            slots.iter().all(|it| it.variable().is_some()) && slots.iter().all_unique();
        let loses_nothing = clause.guards.iter().all(|it| tells_apart(it, a, b));
        let replaced = any.map(|slot| if slot == old { new } else { slot });
        (is_general && loses_nothing && clause.heads[0] == replaced && predicate != TYPE)
            .then_some((predicate, Law::Replaces(at)))
    })
}
