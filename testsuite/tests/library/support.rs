use itertools::Itertools;
use thence::{Builder, Profile, RdfVersion, ReadOptions, Reasoner, Source};
use thence_testsuite::names::{self, Fact, Facts, Name};
use thence_testsuite::random::Random;
use thence_testsuite::reference::{Reference, Rule};

/// The same semantics, for the engine and for the reference.
pub(crate) struct Setup {
    pub(crate) builder: Builder,
    pub(crate) reference: Reference,
    pub(crate) random: Random,
    /// What to print on a failure.
    pub(crate) label: String,
}

impl Setup {
    pub(crate) fn new(seed: u64, profile: Profile, threads: usize) -> Self {
        let mut random = Random::new(seed, profile);
        let version = random.pick(&[RdfVersion::V1_1, RdfVersion::V1_2]);
        let (list, datatypes) =
            random.pick::<(&str, &[Name])>(&[("none", &[]), ("xsd:integer", &["xsd:integer"])]);
        let builder = Reasoner::builder()
            .profile(profile)
            .rdf_version(version)
            .datatypes(list.parse().unwrap())
            .threads(threads);
        let label =
            format!("seed {seed}, {profile}, {version:?}, datatypes {list}, {threads} threads\n");
        Self { builder, reference: Reference::new(profile, version, datatypes), random, label }
    }

    /// Random rules and facts, on top of a random profile.
    pub(crate) fn with_rules(seed: u64, threads: usize) -> Self {
        let profiles =
            [Profile::Simple, Profile::Core, Profile::Rdf, Profile::Rdfs, Profile::RdfsPlus];
        let mut setup = Self::new(seed, profiles[seed as usize % profiles.len()], threads);
        let random = &mut setup.random;
        let rules: Vec<_> = ["one", "two", "three"][..random.rng.usize(1..=3)]
            .iter()
            .map(|name| random.rule(name))
            .collect();
        let facts: Facts = (0..random.rng.usize(..3)).map(|_| random.constant_fact()).collect();
        setup.with(rules, facts)
    }

    /// The same, with a file of these rules and facts.
    pub(crate) fn with(mut self, rules: Vec<Rule>, facts: Facts) -> Self {
        let text = names::statements(&facts) + &rules.iter().map(Rule::text).collect::<String>();
        self.builder = self.builder.rules("own.n3", names::document(&text));
        self.reference.rules.extend(rules);
        self.reference.axioms.extend(facts);
        self.label += &text;
        self
    }

    /// Rules of the shapes that the engine recognises, and their near misses, on top of a random profile.
    pub(crate) fn with_shapes(seed: u64, threads: usize) -> Self {
        let profiles = [Profile::Simple, Profile::Core, Profile::RdfsPlus];
        let mut setup = Self::new(seed, profiles[seed as usize % profiles.len()], threads);
        let rules = setup.random.shaped_rules();
        setup.with(rules, Facts::new())
    }

    pub(crate) fn load(&self, facts: &Facts) -> Reasoner {
        load(self.builder.clone(), &names::statements(facts))
    }
}

/// A reasoner that has loaded some Turtle, in bulk.
pub(crate) fn load(builder: Builder, turtle: &str) -> Reasoner {
    let (mut reasoner, text) = (builder.build().unwrap(), names::document(turtle));
    let mut transaction = reasoner.transaction();
    transaction
        .load(
            Source::reader("test.trig", text.as_bytes()).with_own_blank_labels(),
            &ReadOptions::new(),
        )
        .unwrap();
    transaction.commit().unwrap();
    reasoner
}

pub(crate) fn under(profile: Profile, turtle: &str) -> Reasoner {
    load(Reasoner::builder().profile(profile).threads(2), turtle)
}

pub(crate) fn facts(turtle: &str) -> Facts {
    names::distinct(names::turtle(turtle))
}

/// Commits, and returns what was added and what was removed.
pub(crate) fn change(reasoner: &mut Reasoner, insert: &str, remove: &str) -> (Facts, Facts) {
    let mut transaction = reasoner.transaction();
    names::turtle(insert).iter().for_each(|triple| transaction.insert(triple));
    names::turtle(remove).iter().for_each(|triple| transaction.remove(triple));
    let delta = transaction.commit().unwrap();
    (names::distinct(delta.added()), names::distinct(delta.removed()))
}

#[track_caller]
pub(crate) fn assert_same(found: &Facts, expected: &Facts, context: impl FnOnce() -> String) {
    let (missing, surplus) = (
        names::statements(expected.difference(found)),
        names::statements(found.difference(expected)),
    );
    assert!(found == expected, "{}\nmissing:\n{missing}surplus:\n{surplus}", context());
}

/// Looks `probe` up, with each choice of its terms given.
pub(crate) fn assert_look_ups(
    reasoner: &Reasoner,
    closure: &Facts,
    probe: Fact,
    context: impl Fn() -> String,
) {
    let triple = names::triple(probe);
    assert_eq!(reasoner.contains(&triple), closure.contains(&probe), "{triple}\n{}", context());
    for is_given @ [s, p, o] in (0..8).map(|bits| [4, 2, 1].map(|bit| bits & bit != 0)) {
        let found = reasoner.matching(
            s.then(|| triple.subject.as_ref()),
            p.then(|| triple.predicate.as_ref()),
            o.then(|| triple.object.as_ref()),
        );
        let expected = closure
            .iter()
            .copied()
            .filter(|fact| (0..3).all(|at| !is_given[at] || fact[at] == probe[at]));
        assert_same(&names::distinct(found), &expected.collect(), || {
            format!("looking up {is_given:?} of {probe:?}\n{}", context())
        });
    }
}

pub(crate) fn lines(count: usize, line: impl FnMut(usize) -> String) -> String {
    (0..count).map(line).collect()
}

/// Loads `turtle` in bulk, on 1 to 4 threads. Each commit then leaves a random share of it asserted.
pub(crate) fn follows_shares(mut setup: Setup, turtle: &str, shares: &[f64]) {
    let all: Facts = names::turtle(turtle).iter().map(names::fact).collect();
    let on = |threads| load(setup.builder.clone().threads(threads), turtle);
    let mut reasoners = [1, 2, 3, 4].map(on);
    let (mut asserted, whole) = (all.clone(), setup.reference.closure(&all));
    let mut closure = whole.clone();
    for (step, &share) in [1.0].iter().chain(shares).enumerate() {
        let next: Facts = all.iter().copied().filter(|_| setup.random.chance(share)).collect();
        let expected = if next == all { whole.clone() } else { setup.reference.closure(&next) };
        let changes =
            [&next - &asserted, &asserted - &next].map(|it| names::turtle(&names::statements(&it)));
        // One triple of each of some predicates, of those that are there and of those that have just gone.
        let mut probes = Vec::from_iter(expected.union(&closure).copied());
        setup.random.rng.shuffle(&mut probes);
        let probes = probes.into_iter().unique_by(|fact| (fact[1], expected.contains(fact)));
        let probes = probes.take(24).collect_vec();
        for (at, reasoner) in reasoners.iter_mut().enumerate() {
            let context = || format!("{}step {step}, on {} threads", setup.label, at + 1);
            let mut transaction = reasoner.transaction();
            changes[0].iter().for_each(|triple| transaction.insert(triple));
            changes[1].iter().for_each(|triple| transaction.remove(triple));
            let delta = transaction.commit().unwrap();
            assert_same(&names::distinct(delta.added()), &(&expected - &closure), context);
            assert_same(&names::distinct(delta.removed()), &(&closure - &expected), context);
            assert_same(&names::distinct(reasoner.iter()), &expected, context);
            assert_eq!(reasoner.len(), expected.len() as u64, "{}", context());
            for &probe in probes.iter().skip(at).step_by(4) {
                assert_look_ups(reasoner, &expected, probe, context);
            }
        }
        (asserted, closure) = (next, expected);
    }
}
