//! Memory under ten million insertions and retractions of triples with fresh terms. Linux only.

use anyhow::{Context, Result};
use thence::oxrdf::vocab::rdfs;
use thence::oxrdf::{Literal, NamedNode, Triple};
use thence::{Reasoner, Source};
use thence_benches::vocabulary::NAMESPACE;
use thence_benches::{Generator, Lubm};

const PAIRS: u64 = 10_000_000;
const PER_COMMIT: u64 = 100;
/// The triples that are asserted at any time.
const ALIVE: u64 = 10_000;

fn main() -> Result<()> {
    let (mut reasoner, mut schema) = (Reasoner::builder().build()?, Vec::new());
    Lubm::schema().write_ntriples(&mut schema)?;
    let mut transaction = reasoner.transaction();
    transaction.load(Source::reader("schema.nt", &schema[..]), &Default::default())?;
    transaction.commit()?;

    let mut sizes = Vec::new();
    for start in (0..PAIRS + ALIVE).step_by(PER_COMMIT as usize) {
        let mut transaction = reasoner.transaction();
        for number in start..start + PER_COMMIT {
            transaction.insert(&triple(number));
            number.checked_sub(ALIVE).into_iter().for_each(|old| transaction.remove(&triple(old)));
        }
        transaction.commit()?;
        let pairs = (start + PER_COMMIT).saturating_sub(ALIVE);
        if pairs > 0 && pairs.is_multiple_of(1_000_000) {
            let size = *sizes.push_mut(resident_megabytes()?);
            println!("{pairs:>8} pairs: {size:.1} MB, {} terms", reasoner.term_count());
        }
    }
    println!("at the end, over after the first million: {:.2}", sizes[sizes.len() - 1] / sizes[0]);
    Ok(())
}

/// Mostly data. One triple in a thousand has a fresh property, and one a fresh class, so that the
/// dataflow's own state turns over too.
fn triple(number: u64) -> Triple {
    let (fresh, term) = (
        |kind| NamedNode::new_unchecked(format!("urn:{kind}:{number}")),
        |name| NamedNode::new_unchecked(format!("{NAMESPACE}{name}")),
    );
    match number % 1000 {
        0 => Triple::new(fresh("subject"), fresh("property"), fresh("object")),
        1 => Triple::new(fresh("class"), rdfs::SUB_CLASS_OF, term("Professor")),
        other if other.is_multiple_of(2) => {
            Triple::new(fresh("subject"), term("advisor"), fresh("object"))
        }
        _ => Triple::new(fresh("subject"), term("name"), Literal::from(format!("name {number}"))),
    }
}

fn resident_megabytes() -> Result<f64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let field = status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.strip_suffix("kB"));
    Ok(field.context("no VmRSS")?.trim().parse::<f64>()? * 1024.0 / 1e6)
}
