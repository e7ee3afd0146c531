//! The plans that stand in for the rules of equality.
//!
//! An operator keeps each set of equals as a tree, whose root is their *representative*. The store's view
//! spells the closure out for all equals, so the rules need to meet only at representatives: each triple
//! that they read is copied up the trees. The triple stays too, as it may be why two terms are equal.
//! For a rule that tells equal terms apart, triples are copied down as well.

use thence_rules::Slot;

use super::bindings::NOTHING;
use super::clause::{Clause, used};
use super::compile::Compiler;
use super::laws::Equality;
use super::plan::{Consumer, Head, Plan, Premise, Relation, Source, meta};
use crate::model::TYPE;

pub(super) fn compile(compiler: &mut Compiler<'_>, equality: Equality) {
    let [s, p, o, other] = [0, 1, 2, 3].map(Slot::Variable);
    let clause = |at: usize, premises, heads| Clause {
        rule: equality.replacements[at],
        variables: 4,
        premises,
        heads,
        ..Clause::default()
    };
    let demands = vec![(Consumer::Equality, [s, Slot::Term(equality.predicate), o])];
    compiler.add_root(Plan {
        rule: equality.transitivity,
        variables: 4,
        demands,
        ..Plan::default()
    });

    // Each with the place of the term that selects its partition, and the places of the others.
    let partitions = [([s, p, o], 1, &[0, 2][..]), ([s, Slot::Term(TYPE), o], 2, &[0])];
    for (kind, (atom, selector, places)) in partitions.into_iter().enumerate() {
        for is_up in [true, false] {
            let replacing = |at: usize| {
                let (child, parent) = if is_up { (atom[at], other) } else { (other, atom[at]) };
                let replaced = atom.map(|slot| if slot == atom[at] { other } else { slot });
                (Premise::meta(child, meta::PARENT, parent), replaced)
            };
            // Equal properties include each other, and so do equal classes.
            let (edge, replaced) = replacing(selector);
            let premises = vec![edge, used(atom), Premise::new(Source::Closure, atom)];
            compiler.compile(clause(selector, premises, vec![replaced]));
            for &at in places {
                let (edge, replaced) = replacing(at);
                let reason = if is_up { meta::READ } else { meta::SPELLED }[kind];
                let schema = [(atom[selector], reason), (NOTHING, meta::HAS_EQUALS)];
                let schema = schema.map(|(term, it)| Premise::meta(term, it, NOTHING)).into();
                let premises = vec![Premise::new(Source::Stored, atom), edge];
                let heads = vec![Head::Fact(Relation::Copied, replaced)];
                let plan = Plan { premises, heads, ..Plan::default() };
                compiler.stage(&clause(at, Vec::new(), Vec::new()), schema, plan);
            }
        }
    }
}
