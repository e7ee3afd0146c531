//! Counts the inferred triples by what puts them in the closure.

use hashbrown::HashMap;

use super::closure::View;
use super::expand::{Expander, REMEMBERED};
use super::lookup::Roles;
use crate::model::{Layer, Partition, Role, RuleId, TYPE, Triple, subject_role};
use crate::runtime::parallel;
use crate::store::Site;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Cause {
    Rule(RuleId),
    /// Whichever rule made the triples of this layer and partition, which the store does not know.
    Stored(Layer, Partition),
}

#[derive(Default)]
struct Tally {
    counts: HashMap<Cause, u64>,
    /// For some roles, a rule that gives each role that they are included in.
    rules: HashMap<Roles, HashMap<Role, RuleId>>,
    remembered: usize,
}

impl View<'_> {
    /// How many legal triples that are not asserted, of the subjects that `site` owns, have each cause.
    /// None counts twice.
    pub(crate) fn causes(self, site: &dyn Site) -> impl Iterator<Item = (Cause, u64)> {
        let add = |(expander, tally): &mut (Expander, Tally), unit| {
            for s in self.subjects(unit).filter(|&s| site.owns(s)) {
                let mut roles = None;
                expander.expand(self, s, |triple, is_asserted| {
                    // What kind of term a predicate is, only its owner knows.
                    if !is_asserted && (!site.owns(triple[1]) || self.is_legal(triple)) {
                        let roles = roles.get_or_insert_with(|| self.roles(s).collect());
                        let cause = tally.cause(self, triple, roles);
                        *tally.counts.entry(cause).or_default() += 1;
                    }
                });
            }
        };
        let tallies = parallel::fold(self.threads, self.units().into_iter(), add);
        tallies.into_iter().flat_map(|(_, tally)| tally.counts)
    }
}

impl Tally {
    /// `roles` are those of the subject.
    fn cause(&mut self, view: View<'_>, triple @ [s, p, o]: Triple, roles: &Roles) -> Cause {
        let (partition, target) = (Partition::of(triple), subject_role(p, o));
        if view.derived().contains(triple) {
            return Cause::Stored(Layer::Derived, partition);
        }
        let replaced = |at: usize| {
            let equality = view.program.equality?;
            Some(if p == equality.predicate {
                equality.transitivity
            } else {
                equality.replacements[at]
            })
        };
        let rule = if view.representative(s) != s {
            replaced(0)
        } else if p == TYPE {
            self.rule(view, roles, target).or_else(|| replaced(0))
        } else if view.representative(o) != o {
            replaced(2)
        } else {
            let between: Roles = view.stored_between(s, o).collect();
            if between.contains(&target) {
                replaced(if view.is_alone(s) { 2 } else { 0 })
            } else if view.store.layer(Layer::Links).count(partition) > 0 {
                self.rule(view, &between, target)
            } else {
                let paths = || view.link_roles(s).collect();
                self.rule(view, &between, target).or_else(|| self.rule(view, &paths(), target))
            }
        };
        rule.map_or(Cause::Stored(Layer::Links, partition), Cause::Rule)
    }

    /// The rule of the nearest inclusion by which `roles` give `target`.
    fn rule(&mut self, view: View<'_>, roles: &Roles, target: Role) -> Option<RuleId> {
        if self.remembered > REMEMBERED {
            (self.rules, self.remembered) = Default::default();
        }
        let rules = self.rules.entry_ref(roles).or_insert_with(|| {
            let mut rules = HashMap::new();
            for inclusion in view.above(roles.iter().copied()).flat_map(|it| view.inclusions(it)) {
                rules.entry(inclusion.to).or_insert(inclusion.rule);
            }
            self.remembered += roles.len() + rules.len();
            rules
        });
        rules.get(&target).copied()
    }
}
