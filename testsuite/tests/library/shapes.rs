//! Random transactions on graphs of each hard shape, held against the reference on 1 to 4 threads.
//! Between them, they are beyond `FUEL`, `EFFORT` and `MANY_EQUALS`.

use fastrand::Rng;
use thence::Profile;
use thence_testsuite::names::{self, Facts};
use thence_testsuite::random::seeds;
use thence_testsuite::reference::Rule;

use crate::support::{Setup, follows_shares, lines};

const TRANSITIVE: &str = ":p a owl:TransitiveProperty .";

/// From a few links at a time to most of them.
const SHARES: &[f64] = &[0.99, 0.97, 1.0, 0.6, 0.9, 0.0, 1.0];

fn check(profile: Profile, rules: &str, turtle: impl Fn(&mut Rng) -> String) {
    for seed in seeds(1) {
        let rule = |(n, text)| Rule::parse(names::keep(&format!("own{n}: {text}")));
        let rules = rules.split_terminator(';').enumerate().map(rule).collect();
        let mut setup = Setup::new(seed, profile, 1).with(rules, Facts::new());
        let turtle = turtle(&mut setup.random.rng);
        follows_shares(setup, &turtle, SHARES);
    }
}

fn chain(length: usize, p: &str) -> String {
    lines(length, |n| format!(":n{n} {p} :n{} .", n + 1))
}

/// Two links from each node, mostly forwards, and so with a few cycles.
fn tangle(rng: &mut Rng, nodes: usize, p: &str) -> String {
    lines(2 * nodes, |n| {
        format!(":n{} {p} :n{} .", n / 2, (n / 2 + rng.usize(..12)).saturating_sub(1))
    })
}

fn grid(side: usize, p: &str) -> String {
    lines(side * side, |n| {
        let (x, y) = (n / side, n % side);
        format!(":n{x}-{y} {p} :n{}-{y}, :n{x}-{} .", x + 1, y + 1)
    })
}

fn instances(classes: usize) -> String {
    lines(classes, |n| format!(":x{n} a :n{n} ."))
}

#[test]
fn tangled_hierarchies_with_instances() {
    let hierarchy = |rng: &mut Rng| tangle(rng, 50, "rdfs:subClassOf") + &instances(50);
    check(Profile::RdfsPlus, "", hierarchy);
    check(Profile::RdfsExt, "", |rng| {
        hierarchy(rng) + ":p rdfs:domain :n3 . :q rdfs:subPropertyOf :p ."
    });
}

#[test]
fn a_hierarchy_that_is_closed_already() {
    let above = |n| lines(45 - n, |m| format!(":n{n} rdfs:subClassOf :n{} .", n + m + 1));
    check(Profile::Core, "", |_| lines(45, above) + &instances(45));
}

#[test]
fn deep_sub_properties() {
    let data = lines(40, |n| format!(":s{} :n{n} :o{} . :n{n} rdfs:range :C{n} .", n % 7, n % 3));
    check(Profile::RdfsExt, "", |rng| tangle(rng, 40, "rdfs:subPropertyOf") + &data);
}

#[test]
fn very_many_predicates() {
    check(Profile::Rdfs, "", |_| lines(900, |n| format!(":list rdf:_{} :x{} .", n + 1, n / 2)));
}

#[test]
fn transitive_chains_grids_and_cycles() {
    check(Profile::RdfsPlus, "", |_| chain(50, ":p") + ":n30 :p :n10 ." + TRANSITIVE);
    check(Profile::Simple, "?a :p ?b, ?b :p ?c => ?a :p ?c", |_| grid(9, ":p"));
    check(Profile::Simple, "?a :p ?b, ?b :p ?c, ?a log:notEqualTo ?c => ?a :p ?c", |rng| {
        tangle(rng, 40, ":p")
    });
}

#[test]
fn paths_that_other_rules_read() {
    let schema =
        ":q owl:inverseOf :p ; rdfs:subPropertyOf :r . :r a owl:TransitiveProperty . :n25 a :End .";
    check(Profile::RdfsPlus, "?a :r ?b, ?b a :End => ?a :ends ?b", |rng| {
        tangle(rng, 36, ":p") + TRANSITIVE + schema
    });
}

#[test]
fn symmetric_closures() {
    let edges =
        |rng: &mut Rng| lines(45, |_| format!(":n{} :p :n{} .", rng.u8(..60), rng.u8(..60)));
    check(Profile::RdfsPlus, "", |rng| edges(rng) + TRANSITIVE + ":p a owl:SymmetricProperty .");
}

#[test]
fn linear_closures() {
    for step in ["?a :q ?b, ?b :p ?c", "?a :p ?b, ?b :q ?c"] {
        let rules = format!("?a :p ?b => ?a :q ?b; {step} => ?a :q ?c");
        check(Profile::RdfsPlus, &rules, |rng| {
            tangle(rng, 50, ":p")
                + ":x :q :n5 . :n40 :q :y . :r owl:inverseOf :p ; rdfs:subPropertyOf :q ."
        });
    }
}

#[test]
fn deep_recursion() {
    let rules =
        "?a a :A, ?a :p ?b => ?b a :A; ?a a :B, ?a :p ?b => ?b a :C; ?a a :C, ?a :p ?b => ?b a :B";
    check(Profile::Simple, rules, |_| {
        chain(150, ":p") + ":n150 :p :n0 . :n0 a :A, :B . :n99 a :A, :C ."
    });
}

#[test]
fn sets_of_equals() {
    let keys = lines(24, |n| format!(":x{n} :key :k{} . :x{} :likes :x{n} .", n % 2, n / 8));
    check(Profile::RdfsPlus, "", |_| keys.clone() + ":key a owl:InverseFunctionalProperty .");
    let links = |rng: &mut Rng| {
        lines(150, |n| {
            format!(":n{n} owl:sameAs :n{} ; a :C{} .", n / 6 * 6 + rng.usize(..6), n % 9)
        })
    };
    check(Profile::RdfsPlus, "?a a :C1, ?a a :C2 => ?a :has :both", links);
}

#[test]
fn equality_that_spreads_step_by_step() {
    let twins = lines(30, |n| format!(":a{n} :p :a{0} . :b{n} :p :b{0} .", n + 1));
    check(Profile::RdfsPlus, "", |_| {
        twins.clone() + ":p a owl:FunctionalProperty . :a0 owl:sameAs :b0 ."
    });
}

#[test]
fn many_rules() {
    let joins = lines(100, |p| format!("?a :p{p} ?b, ?b :p{} ?c => ?a :q{p} ?c;", (p + 1) % 100));
    check(Profile::Simple, &joins, |rng| {
        lines(9000, |n| format!(":x{} :p{} :x{} .", n / 100, n % 100, rng.u8(..90)))
    });
    let classes = lines(300, |c| format!("?x a :C{c}, ?x a :D{} => ?x a :C{};", c % 3, c + 7));
    check(Profile::Core, &classes, |rng| {
        lines(200, |n| format!(":x{} a :C{}, :D{} .", n / 2, rng.u16(..300), rng.u8(..3)))
    });
}

#[test]
fn cyclic_joins_on_skewed_data() {
    let spokes = lines(9000, |n| format!(":hub :p :n{n} ."));
    let rim = |rng: &mut Rng| {
        lines(300, |_| format!(":n{} :q :n{} . :n{} :r :hub .", rng.u8(..), rng.u8(..), rng.u8(..)))
    };
    check(
        Profile::Simple,
        "?a :p ?b, ?b :q ?c, ?c :r ?a => ?b :side ?c; ?a :p ?b, ?a a :Hub => ?b :near ?a",
        |rng| rim(rng) + &spokes + ":hub a :Hub .",
    );
    let people = |rng: &mut Rng| {
        lines(200, |n| format!(":n{n} :in :town{} ; :knows :n{} .", n % 3, rng.u8(..200)))
    };
    check(Profile::Simple, "?a :in ?t, ?b :in ?t, ?a :knows ?b => ?a :visits ?b", people);
}

#[test]
fn a_path_of_many_variable_predicates() {
    let hops = lines(8, |n| format!(", ?v{n} ?p{n} ?v{}", n + 1));
    let graph = |rng: &mut Rng| {
        lines(90, |n| format!(":n{} :p{} :n{} .", n % 60, rng.u8(..30), rng.u8(..60)))
    };
    check(Profile::Simple, &format!("?v0 a :Start{hops} => ?v8 a :End"), |rng| {
        graph(rng) + ":n1 a :Start . :n2 a :Start ."
    });
}
