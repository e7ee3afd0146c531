//! What thence has set out to reach on two cores, and whether it does.

use std::fmt;

use serde::Serialize;

use crate::case;
use crate::finding::{Finding, find};
use crate::roster::Tool::{self, Eye, Nemo, Owlrl, Reasonable, Sophia, Sparq, Thence};

#[derive(Debug, Serialize)]
pub(crate) struct Target {
    pub(crate) measure: &'static str,
    pub(crate) bound: Bound,
    pub(crate) unit: &'static str,
    /// `None` if a run that it needs has no time.
    pub(crate) reached: Option<f64>,
    pub(crate) is_met: Option<bool>,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Bound {
    AtLeast(f64),
    AtMost(f64),
    Under(f64),
}

impl Target {
    pub(crate) fn new(
        measure: &'static str,
        bound: Bound,
        unit: &'static str,
        reached: Option<f64>,
    ) -> Self {
        let is_met = reached.map(|figure| match bound {
            Bound::AtLeast(bound) => figure >= bound,
            Bound::AtMost(bound) => figure <= bound,
            Bound::Under(bound) => figure < bound,
        });
        Self { measure, bound, unit, reached, is_met }
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::AtLeast(bound) => write!(f, "at least {bound}"),
            Self::AtMost(bound) => write!(f, "at most {bound}"),
            Self::Under(bound) => write!(f, "under {bound}"),
        }
    }
}

pub(crate) fn over(figure: Option<f64>, base: Option<f64>) -> Option<f64> {
    Some(figure? / base?)
}

/// The targets of the comparison, judged by these rows.
pub(crate) fn judge(rows: &[Finding]) -> Vec<Target> {
    use Bound::{AtLeast, AtMost};

    let time = |workload, tool| Some(find(rows, workload, tool)?.seconds.median);
    let peak = |workload, tool| Some(find(rows, workload, tool)?.peak_bytes as f64);
    let lead = |workload, peer: Tool| over(time(workload, peer), time(workload, Thence));
    let cost = |workload, base| over(time(workload, Thence), time(base, Thence));
    let (small, large) = ("lubm-small", "lubm-large");
    let (owl, core) = ("owl-lubm-10", "owl-lubm-10-core");

    let leads =
        case::shapes().flat_map(|case| case.peers.iter().map(move |&peer| (case.name, peer)));
    let least_lead = leads.filter_map(|(name, peer)| lead(name, peer)).min_by(f64::total_cmp);

    let ratios = [
        ("Hard shapes: the least speed over that of a peer", AtLeast(1.0), least_lead),
        ("13 M triples, `core`: speed over Nemo's", AtLeast(20.0), lead(large, Nemo)),
        (
            "13 M triples, `core`: peak memory over Nemo's",
            AtMost(1.0),
            over(peak(large, Thence), peak(large, Nemo)),
        ),
        ("13 M triples: time of `rdfs` over `core`", AtMost(1.3), cost("lubm-large-rdfs", large)),
        (
            "13 M triples: speed of 2 threads over 1",
            AtLeast(1.6),
            cost("lubm-large-1-thread", "lubm-large-2-threads"),
        ),
        ("Ten times the input: time", AtMost(12.0), cost(large, small)),
        (
            "Ten times the input: peak memory",
            AtMost(10.0),
            over(peak(large, Thence), peak(small, Thence)),
        ),
        (
            "1.3 M triples, `rdfs`: speed over Sophia's",
            AtLeast(15.0),
            lead("lubm-small-rdfs", Sophia),
        ),
        (
            "1.3 M triples, `rdfs-plus`: speed over Nemo's",
            AtLeast(3.0),
            lead("lubm-small-rdfs-plus", Nemo),
        ),
        (
            "1.3 M triples, `rdfs`: time with one own rule over without",
            AtMost(3.0),
            cost("lubm-small-own-rule", "lubm-small-rdfs"),
        ),
        ("GO-CAM, `owl-rl`: speed over owlrl's", AtLeast(200.0), lead("owl-go-cam", Owlrl)),
        ("GO-CAM, `owl-rl`: speed over reasonable's", AtLeast(1.0), lead("owl-go-cam", Reasonable)),
        ("Brick, `owl-rl`: speed over owlrl's", AtLeast(200.0), lead("owl-brick", Owlrl)),
        ("Brick, `owl-rl`: speed over reasonable's", AtLeast(1.0), lead("owl-brick", Reasonable)),
        ("FHKB, `owl-rl`: speed over sparq's", AtLeast(1.0), lead("owl-fhkb", Sparq)),
        ("LUBM-10, `owl-rl`: speed over sparq's", AtLeast(3.0), lead(owl, Sparq)),
        ("LUBM-10: time of `owl-rl` over `core`", AtMost(3.0), cost(owl, core)),
        (
            "LUBM-10: peak memory of `owl-rl` over `core`",
            AtMost(2.0),
            over(peak(owl, Thence), peak(core, Thence)),
        ),
        ("Ten copies of LUBM-10, `owl-rl`: time", AtMost(12.0), cost("owl-lubm-10-ten-times", owl)),
        (
            "LUBM-10: time with a rule of each kind over without",
            AtMost(2.0),
            cost("n3-lubm-10", "n3-lubm-10-without"),
        ),
        (
            "LUBM-10, a rule of each kind: speed over Nemo's",
            AtLeast(10.0),
            lead("n3-lubm-10", Nemo),
        ),
        ("Deep Taxonomy as rules: speed over EYE's", AtLeast(1.0), lead("n3-deep-taxonomy", Eye)),
        ("Museum: speed over Nemo's", AtLeast(12.0), lead("museum", Nemo)),
        ("KBpedia: speed over Nemo's", AtLeast(8.0), lead("kbpedia", Nemo)),
        (
            "Chain of 2,500: time over a `simple` run on its closure",
            AtMost(2.0),
            cost("chain", "closed-chain"),
        ),
    ];
    ratios
        .into_iter()
        .map(|(measure, bound, reached)| Target::new(measure, bound, "×", reached))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_met_missed_or_not_measured() {
        let lead_on_museum = |rows: &[Finding]| {
            let targets = judge(rows);
            let target =
                targets.iter().find(|target| target.measure.starts_with("Museum")).unwrap();
            (target.reached, target.is_met)
        };
        let row = |tool, seconds| Finding::example("museum", tool, seconds, &[]);
        assert_eq!(lead_on_museum(&[row(Thence, 0.5), row(Nemo, 6.0)]), (Some(12.0), Some(true)));
        assert_eq!(lead_on_museum(&[row(Thence, 0.5), row(Nemo, 5.0)]), (Some(10.0), Some(false)));
        assert_eq!(lead_on_museum(&[row(Thence, 0.5)]), (None, None));
    }

    #[test]
    fn a_default_run_measures_every_target() {
        let mut rows = Vec::new();
        for case in case::all() {
            let tools = case.peers.iter().chain(&[Thence]);
            rows.extend(tools.map(|&tool| Finding::example(case.name, tool, 1.0, &[])));
        }
        for target in judge(&rows) {
            assert!(target.reached.is_some(), "{}", target.measure);
        }
    }
}
