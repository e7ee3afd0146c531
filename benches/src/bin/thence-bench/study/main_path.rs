//! N-Triples to N-Triples, against what the machine can do at best.

use std::fs::File;
use std::process::Command;

use anyhow::Result;

use super::rounds::{self, Entry};
use super::{reload, results::Study};
use crate::bench::Bench;
use crate::case;
use crate::finding::{Finding, find};
use crate::input::{Form, Input};
use crate::roster::Tool;
use crate::target::Bound::{AtLeast, AtMost};
use crate::target::{Target, over};
use crate::tool::Installed;

/// Runs of a few milliseconds are the noisiest, so there are this many times more.
const SHORT_ROUNDS: usize = 20;

pub(super) fn run(bench: &Bench, _: &Installed, rows: &[Finding]) -> Result<Study> {
    let (dir, large) = (bench.scratch()?, case::large());
    let (input, output) = (large.input.file(bench)?, |name| dir.path().join(name));
    let shuffled = large.input.in_form(Form::Shuffled).file(bench)?;
    let (mut copy, mut version) = (Command::new("cp"), Command::new(bench.thence()?));
    copy.arg(output("closure.nt")).arg(output("copy.nt"));
    version.arg("--version");

    Entry::closure(bench, "The closure", &input, output("closure.nt"))?.run(bench)?;
    File::open(output("closure.nt"))?.sync_all()?;
    let mut long = [
        Entry::closure(bench, "In order", &input, output("ordered.nt"))?,
        Entry::new("`cp` of the closure", copy, Some(output("copy.nt"))),
        Entry::closure(bench, "Shuffled", &shuffled, output("shuffled.nt"))?,
    ];
    let triples = rounds::check(bench, &mut long)?;
    let mut timings = rounds::time(bench, &mut long, bench.runs.get())?;
    drop(dir);

    let (dir, ten) = (bench.scratch()?, Input::generated("chain", 11).file(bench)?);
    let mut short = [
        Entry::closure(bench, "Ten triples", &ten, dir.path().join("ten.nt"))?,
        Entry::new("`thence --version`", version, None),
    ];
    timings.extend(rounds::time(bench, &mut short, SHORT_ROUNDS * bench.runs.get())?);
    timings.extend(reload::time(bench, &input, triples)?);

    let [ordered, copy, shuffled, ten, version, first, second] =
        std::array::from_fn(|number| timings[number].seconds.median);
    let compared = |tool| Some(find(rows, large.name, tool)?.seconds.median);
    let lead = over(compared(Tool::Souffle), compared(Tool::Thence));
    let bytes = timings[0].peak_bytes as f64 / triples as f64;
    let targets = vec![
        Target::new("Speed over Souffle's, in `lubm-large`", AtLeast(10.0), "×", lead),
        Target::new("Time over `cp` of the closure", AtMost(2.5), "×", Some(ordered / copy)),
        Target::new("Peak memory for each triple of the closure", AtMost(32.0), " B", Some(bytes)),
        Target::new("Time shuffled over in order", AtMost(1.3), "×", Some(shuffled / ordered)),
        Target::new("Ten triples over `thence --version`", AtMost(3.0), "×", Some(ten / version)),
        Target::new(
            "Time of the second load over the first",
            AtMost(1.5),
            "×",
            Some(second / first),
        ),
    ];
    Ok(Study { title: "The main path: 13 M triples under `core`", timings, targets })
}
