//! The cost of small commits and questions on graphs of hard shapes. Each table compares within itself.

use std::hint::black_box;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use clap::ValueEnum;
use itertools::Itertools;
use thence::oxrdf::{Literal, NamedNode, Term, Triple};
use thence::{Profile, Reasoner};
use thence_benches::shapes::{Shape, Shaped, document, iri};

/// A change is made and taken back this often, or for about this long.
const REPEATS: (usize, Duration) = (200, Duration::from_millis(500));

fn main() -> Result<()> {
    links()?;
    println!("\n| Case | Size | µs | Ten times the size: µs | Ratio |\n|---|--:|--:|--:|--:|");
    scale("A commit that fires one of so many rules", 40, firing)?;
    scale("Listing a commit that gives a subject so many types", 10_000, |size| {
        listing(size, |n| format!(":hub rdf:type :C{n}"))
    })?;
    scale("Listing a commit that gives a subject so many predicates", 10_000, |size| {
        listing(size, |n| format!(":hub :p{n} :x"))
    })?;
    scale("`entails` on a hierarchy so deep", 10_000, entailing)?;
    scale("A look-up on a hub, through so many sub-properties", 16, looking_up)?;
    for members in [100, 10_000] {
        scale("A commit that changes a count of so many", members, |size| {
            counting("list:length", size)
        })?;
    }
    scale("The same with a sum", 10_000, |size| counting("math:sum", size))?;
    scale("The same with a maximum", 10_000, |size| counting("math:max", size))?;
    scale("One of so many steps of a recursion", 2_000, stepping)
}

/// Retracts one link of each shape, and asserts it again.
fn links() -> Result<()> {
    println!("| Shape | Link | Load µs | Commit µs | With the delta listed µs | Triples listed |");
    println!("|---|---|--:|--:|--:|--:|");
    for &shape in Shape::value_variants() {
        let data = Shaped(shape, shape.size());
        let statements = (0..shape.size()).flat_map(|n| data.statements(n));
        let (mut reasoner, load) = load(shape.profile(), shape.rules(), statements)?;
        for (place, n) in [("first", 0), ("middle", shape.size() / 2)] {
            let (commit, listed, triples) =
                toggle(&mut reasoner, &[triple(&data.statements(n)[0])])?;
            println!(
                "| {} | {place} | {load:.0} | {commit:.0} | {listed:.0} | {triples} |",
                shape.name()
            );
        }
    }
    Ok(())
}

fn scale(case: &str, size: usize, time: impl Fn(usize) -> Result<f64>) -> Result<()> {
    let (small, large) = (time(size)?, time(10 * size)?);
    println!("| {case} | {size} | {small:.1} | {large:.1} | {:.1} |", large / small);
    Ok(())
}

fn firing(rules: usize) -> Result<f64> {
    let text = (0..rules).map(|p| format!("{{ ?a :p{p} ?b . ?b :r ?c }} => {{ ?a :q{p} ?c }} ."));
    let data = (0..rules).cartesian_product(0..500).map(|(p, n)| format!(":x{n} :p{p} :y{n}"));
    let data = data.chain((0..500).map(|n| format!(":y{n} :r :z{n}")));
    let (mut reasoner, _) =
        load(Profile::Rdfs, Some(document(&text.format("\n").to_string())), data)?;
    Ok(toggle(&mut reasoner, &[triple(":x1 :p0 :y2")])?.0)
}

fn counting(function: &str, members: usize) -> Result<f64> {
    let rule = format!(
        "{{ ?g a :Group . (?v {{ ?g :has ?v }} ?all) log:collectAllIn [] . ?all {function} ?n }} => {{ ?g :size ?n }} ."
    );
    let data =
        (0..members).map(|n| format!(":g :has {n}")).chain([":g rdf:type :Group".to_owned()]);
    let (mut reasoner, _) = load(Profile::Rdfs, Some(document(&rule)), data)?;
    Ok(toggle(&mut reasoner, &[triple(&format!(":g :has {members}"))])?.1)
}

fn listing(size: usize, statement: impl Fn(usize) -> String) -> Result<f64> {
    let (mut reasoner, _) = load(Profile::Rdfs, None, [":a :b :c".to_owned()])?;
    let (commit, listed, _) =
        toggle(&mut reasoner, &(0..size).map(|n| triple(&statement(n))).collect_vec())?;
    Ok(listed - commit)
}

fn entailing(depth: usize) -> Result<f64> {
    let statements = (0..depth).flat_map(|n| Shaped(Shape::Taxonomy, depth).statements(n));
    let (mut reasoner, load) = load(Profile::Rdfs, None, statements)?;
    let goals =
        [":x0 rdf:type", ":C0 rdfs:subClassOf"].map(|it| triple(&format!("{it} :C{}", depth - 1)));
    let started = Instant::now();
    ensure!(reasoner.entails(&goals, None)?.holds(), "the hierarchy is not followed");
    Ok(load + micros(started))
}

fn looking_up(properties: usize) -> Result<f64> {
    let schema = (0..properties).map(|p| format!(":p{p} rdfs:subPropertyOf :top"));
    let data = (0..100_000).map(|n| format!(":hub :other :x{n}"));
    let (reasoner, _) =
        load(Profile::Rdfs, None, schema.chain(data).chain([":hub :p0 :x".to_owned()]))?;
    let probe = triple(":hub :top :x");
    let look_up = |_| {
        let started = Instant::now();
        black_box(
            reasoner
                .matching(Some(probe.subject.as_ref()), Some(probe.predicate.as_ref()), None)
                .count(),
        );
        micros(started)
    };
    Ok(median((0..REPEATS.0).map(look_up).collect()))
}

fn stepping(steps: usize) -> Result<f64> {
    let statements = (0..steps).flat_map(|n| Shaped(Shape::Recursion, steps).statements(n));
    Ok(load(Profile::Rdfs, Shape::Recursion.rules(), statements)?.1 / steps as f64)
}

/// A reasoner, and how long the commit of its statements took.
fn load(
    profile: Profile,
    rules: Option<String>,
    statements: impl IntoIterator<Item = String>,
) -> Result<(Reasoner, f64)> {
    let builder = Reasoner::builder().profile(profile);
    let mut reasoner = builder.rules("own.n3", rules.unwrap_or_default()).build()?;
    let mut transaction = reasoner.transaction();
    statements.into_iter().for_each(|statement| transaction.insert(&triple(&statement)));
    let started = Instant::now();
    transaction.commit()?;
    Ok((reasoner, micros(started)))
}

/// Changes triples and changes them back. Returns the median time to commit, that to list the delta as
/// well, and the length of the delta. Each time is that of the slower direction.
fn toggle(reasoner: &mut Reasoner, triples: &[Triple]) -> Result<(f64, f64, usize)> {
    let (is_new, began) = (!reasoner.is_asserted(&triples[0]), Instant::now());
    let (mut times, mut listed) = (<[[Vec<f64>; 2]; 2]>::default(), 0);
    for _ in (0..REPEATS.0).take_while(|&round| round < 3 || began.elapsed() < REPEATS.1) {
        for is_insert in [is_new, !is_new] {
            let (started, mut transaction) = (Instant::now(), reasoner.transaction());
            for triple in triples {
                if is_insert { transaction.insert(triple) } else { transaction.remove(triple) }
            }
            let delta = transaction.commit()?;
            times[0][usize::from(is_insert)].push(micros(started));
            listed = delta.added().chain(delta.removed()).map(black_box).count();
            times[1][usize::from(is_insert)].push(micros(started));
        }
    }
    let [commit, with_delta] = times.map(|[there, back]| median(there).max(median(back)));
    Ok((commit, with_delta, listed))
}

fn triple(statement: &str) -> Triple {
    let [s, p, o] = statement.split(' ').collect_array().expect("three names");
    let named = |name| NamedNode::new_unchecked(iri(name));
    let object =
        o.parse::<i64>().map_or_else(|_| Term::from(named(o)), |it| Literal::from(it).into());
    Triple::new(named(s), named(p), object)
}

fn micros(started: Instant) -> f64 {
    started.elapsed().as_secs_f64() * 1e6
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}
