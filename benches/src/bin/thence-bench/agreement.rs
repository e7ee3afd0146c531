//! Which measurements may be reported.
//!
//! Each result is compared with all others that should have the same closure. One that any other
//! contradicts loses its time, unless a different tool confirms it in full. So when two tools
//! disagree and there is no third, neither gets a time.

use itertools::Itertools;

use crate::finding::{Finding, Outcome};
use crate::roster::Tool;

/// Notes who confirms each result, and withdraws those that are in doubt.
pub(crate) fn settle(rows: &mut [Finding]) {
    let verdicts = rows.iter().map(|row| verdict(row, rows)).collect_vec();
    for (row, verdict) in rows.iter_mut().zip(verdicts) {
        match verdict {
            Ok(tools) => row.confirmed_by = tools,
            Err(reason) => row.outcome = Outcome::Disagrees { reason },
        }
    }
}

/// The tools that confirm `row`, or else how it differs from another.
fn verdict(row: &Finding, rows: &[Finding]) -> Result<Vec<Tool>, String> {
    let mut confirming = Vec::new();
    let mut objection = None;
    for other in rows.iter().filter(|other| other.closure == row.closure) {
        let Some(scope) = row.scope.max(other.scope) else { continue };
        let (Some(ours), Some(theirs)) = (row.digest(scope), other.digest(scope)) else { continue };
        if !ours.agrees_with(theirs) {
            objection.get_or_insert(format!(
                "its {} triples are not the {} of {} on {}",
                ours.triples, theirs.triples, other.tool, other.workload
            ));
        } else if other.tool != row.tool {
            confirming.push((other.tool, Some(scope) == row.scope));
        }
    }
    match objection {
        Some(objection) if !confirming.iter().any(|&(_, in_full)| in_full) => Err(objection),
        _ => Ok(confirming.into_iter().map(|(tool, _)| tool).unique().collect()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::digest::Scope::{NoHierarchy, Whole};
    use crate::roster::Tool::{Ascent, Jena, Nemo, Thence};

    fn are_timed<const N: usize>(mut rows: [Finding; N]) -> [bool; N] {
        settle(&mut rows);
        rows.map(|row| row.measurement().is_some())
    }

    #[test]
    fn two_tools_that_disagree_both_lose_their_time() {
        let rows = [(Thence, 1), (Nemo, 2)]
            .map(|(tool, hash)| Finding::example("chain", tool, 1.0, &[(Whole, hash)]));
        assert_eq!(are_timed(rows), [false, false]);
    }

    #[test]
    fn a_third_tool_settles_a_disagreement() {
        let rows = [(Thence, 1), (Nemo, 2), (Ascent, 2)]
            .map(|(tool, hash)| Finding::example("chain", tool, 1.0, &[(Whole, hash)]));
        assert_eq!(are_timed(rows), [false, true, true]);
    }

    #[test]
    fn a_tool_that_computes_less_cannot_settle_a_disagreement() {
        let rows = [
            Finding::example("chain", Thence, 1.0, &[(Whole, 1), (NoHierarchy, 7)]),
            Finding::example("chain", Nemo, 1.0, &[(Whole, 2), (NoHierarchy, 7)]),
            Finding::example("chain", Jena, 1.0, &[(NoHierarchy, 7)]),
        ];
        assert_eq!(are_timed(rows), [false, false, true]);
    }

    #[test]
    fn workloads_with_the_same_closure_are_held_to_each_other() {
        let rows = [
            Finding::example("lubm-large", Thence, 1.0, &[(Whole, 1)]),
            Finding::example("lubm-large", Nemo, 1.0, &[(Whole, 1)]),
            Finding::example("lubm-large-gzipped", Thence, 1.0, &[(Whole, 2)]),
            Finding::example("chain", Thence, 1.0, &[(Whole, 3)]),
        ];
        assert_eq!(are_timed(rows), [true, true, false, true]);
    }
}
