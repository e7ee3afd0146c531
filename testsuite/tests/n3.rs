//! The reasoner tests of the N3 community, and one rule for each common idiom.
//!
//! `THENCE_TEST_N3` names a folder with those of <https://github.com/w3c/N3> in `suite/`, and with `idioms.n3`,
//! `idioms-data.ttl` and what EYE infers from the two, `idioms-inferred.ttl`.

use std::collections::HashMap;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context as _, Result, bail, ensure};
use itertools::Itertools;
use libtest_mimic::{Arguments, Failed, Trial};
use oxrdf::graph::CanonicalizationAlgorithm;
use oxrdf::{Graph, NamedNode, NamedOrBlankNode, Term, Triple};
use oxttl::N3Parser;
use oxttl::n3::N3Term;
use thence::{ErrorKind, Profile, Reasoner};
use thence_testsuite::w3c::Node;

const PUBLISHED: &str = "https://w3c.github.io/N3/tests/N3Tests/";
const OPTION: &str = "https://w3c.github.io/N3/tests/test.n3#";

/// Shows the triples whose subject is a literal, which some references have and no output does.
const MIRROR: &str = "@prefix log: <http://www.w3.org/2000/10/swap/log#> .
    { ?s ?p ?o . ?s log:rawType log:Literal } => { [] <mirror:s> ?s ; <mirror:p> ?p ; <mirror:o> ?o } .";

/// What the error says, for the entries that are refused.
const REFUSED: &[(&str, &str)] = &[
    (
        "a nested formula may stand only",
        "cwm_includes_bnode cwm_includes_builtins cwm_includes_conclusion_simple cwm_includes_conjunction
         cwm_includes_t1 cwm_includes_t3 cwm_includes_t6 cwm_supports_simple",
    ),
    ("a formula may stand only on either side of =>", "cwm_includes_t4 cwm_unify_unify1"),
    ("rules read no documents", "cwm_includes_conclusion cwm_includes_t10 cwm_includes_t11 log_content"),
    ("@forAll", "cwm_unify_unify2 log_parsedAsN3"),
    ("@forSome", "cwm_includes_quantifiers_limited"),
    ("may not use the built-in log:outputString", "cwm_includes_xsd"),
    ("list:append is not supported", "cwm_list_append"),
    ("list:iterate is not supported", "list_iterate"),
    ("a list within a list is not supported", "cwm_includes_listin"),
];

/// Their references are wrong: they have the facts of the file, though their options say only its conclusions.
/// They must match as `data`.
const WRONG: &[&str] = &["cwm_string_roughly", "cwm_string_uriEncode"];

fn main() -> Result<ExitCode> {
    let Some(root) = std::env::var_os("THENCE_TEST_N3") else {
        let ignored =
            Trial::test("n3", || Err("set THENCE_TEST_N3".into())).with_ignored_flag(true);
        return Ok(libtest_mimic::run(&Arguments::from_args(), vec![ignored]).exit_code());
    };
    let root = Path::new(&root).canonicalize()?;
    let entries = Node::subjects(&root.join("suite/manifest-reasoner.ttl"), "mf:action")?;
    let names = entries.iter().map(name).collect_vec();
    let listed = REFUSED.iter().flat_map(|it| it.1.split_whitespace()).chain(WRONG.iter().copied());
    let listed = listed.collect_vec();
    ensure!(listed.iter().all(|it| names.contains(it)), "a listed entry is not in the manifest");
    ensure!(
        names.len() - listed.len() >= 45,
        "only {} entries are to pass",
        names.len() - listed.len()
    );
    let trial = |entry: &Node| {
        let entry = entry.clone();
        Trial::test(format!("suite::{}", name(&entry)), move || run(&entry).map_err(failed))
    };
    let mut trials = entries.iter().map(trial).collect_vec();
    trials.push(Trial::test("idioms", move || idioms(&root).map_err(failed)));
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}

fn failed(error: anyhow::Error) -> Failed {
    format!("{error:#}").into()
}

fn name(entry: &Node) -> &str {
    entry.text().rsplit('#').next().unwrap_or_default()
}

fn run(entry: &Node) -> Result<()> {
    let action = entry.one("mf:action")?;
    let base = [PUBLISHED, action.text().rsplit("/suite/").next().unwrap_or_default()].concat();
    let builder = Reasoner::builder().profile(Profile::Simple).threads(2).rules_base(&base);
    let built = builder.rules_path(action.path()?).rules("mirror", MIRROR).build();
    if let Some((cause, _)) =
        REFUSED.iter().find(|it| it.1.split_whitespace().contains(&name(entry)))
    {
        let error = built.err().context("it is no longer refused")?;
        ensure!(error.kind() == ErrorKind::Rules && error.to_string().contains(cause), "{error}");
        return Ok(());
    }
    let (found, read) = (generalised(&built?), |it: Node| {
        Ok::<_, anyhow::Error>(std::fs::read_to_string(it.path()?)?)
    });
    let mut expected = facts(&read(entry.one("mf:result")?)?, &base)?;
    let options = entry.one(&format!("{OPTION}options"))?;
    if !options.all(&format!("{OPTION}conclusions")).is_empty() && !WRONG.contains(&name(entry)) {
        expected.extend(&facts(&read(action)?, &base)?);
    }
    agree(found, expected)
}

/// A literal that is a subject stands as an IRI.
fn triple([s, p, o]: [Term; 3]) -> Result<Triple> {
    let subject: NamedOrBlankNode = match s {
        Term::Literal(literal) => NamedNode::new_unchecked(format!("literal:{literal}")).into(),
        other => other.try_into()?,
    };
    Ok(Triple::new(subject, NamedNode::try_from(p)?, o))
}

fn generalised(reasoner: &Reasoner) -> Graph {
    let (mut graph, mut mirrored) = (Graph::new(), HashMap::<_, Vec<_>>::new());
    for it in reasoner.iter() {
        match ["mirror:s", "mirror:p", "mirror:o"].iter().position(|&p| it.predicate == p) {
            Some(at) => mirrored.entry(it.subject).or_default().push((at, it.object)),
            None => _ = graph.insert(&it),
        }
    }
    let terms = |parts: Vec<(usize, Term)>| {
        parts.into_iter().sorted_by_key(|it| it.0).map(|it| it.1).collect_array()
    };
    graph.extend(mirrored.into_values().filter_map(|parts| triple(terms(parts)?).ok()));
    graph
}

/// The statements of a document that are no rules.
fn facts(text: &str, base: &str) -> Result<Graph> {
    let mut graph = Graph::new();
    for quad in N3Parser::new().with_base_iri(base)?.for_slice(text) {
        let quad = quad?;
        if quad.graph_name.is_default_graph() && !quad.predicate.to_string().ends_with("#implies>")
        {
            let [s, p, o] = [quad.subject, quad.predicate, quad.object].map(|term| match term {
                N3Term::NamedNode(it) => Ok(it.into()),
                N3Term::BlankNode(it) => Ok(it.into()),
                N3Term::Literal(it) => Ok(Term::from(it)),
                other => bail!("{other} stands in a fact"),
            });
            graph.insert(&triple([s?, p?, o?])?);
        }
    }
    Ok(graph)
}

fn agree(mut found: Graph, mut expected: Graph) -> Result<()> {
    found.canonicalize(CanonicalizationAlgorithm::Unstable);
    expected.canonicalize(CanonicalizationAlgorithm::Unstable);
    let only = |a: &Graph, b: &Graph| a.iter().filter(|&it| !b.contains(it)).join(" .\n");
    ensure!(
        found == expected,
        "missing:\n{}\nsurplus:\n{}",
        only(&expected, &found),
        only(&found, &expected)
    );
    Ok(())
}

/// The facts give their result at once. As they come and go, one by one, each closure is that of a new reasoner.
fn idioms(root: &Path) -> Result<()> {
    let read = |name| facts(&std::fs::read_to_string(root.join(name))?, PUBLISHED);
    let (data, mut expected) = (read("idioms-data.ttl")?, read("idioms-inferred.ttl")?);
    expected.extend(&data);
    let closed = |triples: &[Triple]| -> Result<Reasoner> {
        let builder = Reasoner::builder().profile(Profile::Simple).threads(2);
        let mut reasoner = builder.rules_path(root.join("idioms.n3")).build()?;
        let mut transaction = reasoner.transaction();
        triples.iter().for_each(|triple| transaction.insert(triple));
        transaction.commit()?;
        Ok(reasoner)
    };
    let mut triples = data.iter().map(Triple::from).sorted_by_key(Triple::to_string).collect_vec();
    agree(closed(&triples)?.iter().collect(), expected.clone())?;
    let (mut reasoner, mut followed) = (closed(&[])?, Graph::new());
    for seed in 0..6 {
        let is_arriving = seed % 2 == 0;
        fastrand::Rng::with_seed(seed).shuffle(&mut triples);
        for (at, triple) in triples.iter().enumerate() {
            let mut transaction = reasoner.transaction();
            if is_arriving {
                transaction.insert(triple)
            } else {
                transaction.remove(triple)
            }
            let delta = transaction.commit()?;
            ensure!(delta.removed().all(|it| followed.remove(&it)), "what went was not there");
            ensure!(delta.added().all(|it| followed.insert(&it)), "what came was there");
            let asserted = if is_arriving { &triples[..=at] } else { &triples[at + 1..] };
            ensure!(followed == closed(asserted)?.iter().collect(), "wrong after {triple}");
        }
        agree(
            reasoner.iter().collect(),
            if is_arriving { expected.clone() } else { Graph::new() },
        )?;
    }
    drop(reasoner.transaction());
    ensure!(reasoner.term_count() == 0, "{} terms are left", reasoner.term_count());
    Ok(())
}
