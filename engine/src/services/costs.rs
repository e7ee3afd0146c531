//! Says which rule the time and the triples went to.

use std::time::Duration;

use hashbrown::HashMap;
use itertools::Itertools;

use crate::dataflow::Cost;
use crate::maintain::Origins;
use crate::store::Site;
use crate::view::{Cause, View};

/// What one rule has cost. The axioms count as one rule, named `axioms`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleCost {
    /// The rule's name, such as `rdfs9`.
    pub name: String,
    /// Its share of the time that all threads have spent on reasoning. Rules run in shared batches,
    /// whose time is divided by the number of steps that each took.
    pub time: Duration,
    /// How often it has found or lost a match. Far more matches than triples mean repeated work.
    pub matches: u64,
    /// The inferred triples of the closure that are credited to it. Each is credited to one rule.
    pub triples: u64,
}

/// The rules that have a triple, a match or a millisecond, in the order of the program.
pub(crate) fn rule_costs(
    view: View<'_>,
    site: &dyn Site,
    (costs, origins): (&[Cost], &Origins),
) -> Vec<RuleCost> {
    let (mut triples, mut causes) = (vec![0; costs.len()], HashMap::<_, u64>::new());
    view.causes(site).for_each(|(cause, count)| *causes.entry(cause).or_default() += count);
    for (cause, mut count) in causes {
        let shares = match cause {
            Cause::Rule(rule) => Some(vec![(rule, 1)]),
            Cause::Stored(layer, partition) => {
                origins.get(&(layer, partition)).map(|it| it.clone().into_iter().collect())
            }
        };
        let shares = shares.unwrap_or_else(|| vec![(view.program.axiom_rule(), 1)]);
        let mut total: u64 = shares.iter().map(|&(_, share)| share).sum();
        for (rule, share) in shares {
            let part = (u128::from(count) * u128::from(share) / u128::from(total)) as u64;
            triples[(rule as usize).min(costs.len() - 1)] += part;
            (count, total) = (count - part, total - share);
        }
    }
    let all = itertools::izip!(view.program.rule_names(), costs, triples);
    let all = all.map(|(name, cost, triples)| RuleCost {
        name: name.to_owned(),
        time: cost.time(),
        matches: cost.matches(),
        triples,
    });
    all.filter(|cost| cost.triples > 0 || cost.matches > 0 || cost.time.as_millis() > 0)
        .collect_vec()
}
