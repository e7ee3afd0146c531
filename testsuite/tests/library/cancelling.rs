//! Calls that another thread cancels. None of the long ones would end by itself.

use std::sync::atomic::{AtomicU32, Ordering};
use std::thread;
use std::time::Duration;

use itertools::Itertools;
use thence::{Answer, Cancellation, ErrorKind, Profile, Query, ReadOptions, Reasoner, Source};
use thence_testsuite::names::{self, Facts};
use thence_testsuite::random::seeds;

use crate::support::{Setup, assert_same, change, facts, load, under};

/// Does `work` with a signal that is given after `delay`.
fn cancelled_after<T>(delay: Duration, work: impl FnOnce(&Cancellation) -> T) -> T {
    let cancellation = Cancellation::new();
    thread::scope(|scope| {
        scope.spawn(|| {
            thread::sleep(delay);
            cancellation.cancel();
        });
        work(&cancellation)
    })
}

const SOON: Duration = Duration::from_millis(100);

/// All that a user can see of a reasoner's state.
fn state(reasoner: &mut Reasoner) -> (Facts, u64, u64, u64, String) {
    drop(reasoner.transaction());
    let mut quads = Vec::new();
    let options = thence::WriteOptions::new().format(thence::Format::NQuads).sort(true);
    let (len, closure) = (reasoner.len(), names::distinct(reasoner.iter()));
    reasoner.write(&mut quads, &options).unwrap();
    (
        closure,
        len,
        reasoner.asserted_len(),
        reasoner.term_count(),
        String::from_utf8(quads).unwrap(),
    )
}

#[test]
fn a_commit_that_would_not_end_changes_nothing_and_the_next_is_exact() {
    let chain = |p: &str| (0..200_000).map(|n| format!(":c{n} {p} :c{} .", n + 1)).join("\n");
    let (classes, pairs) = (chain("rdfs:subClassOf"), chain(":with"));
    let rule = names::document("{ ?a :with ?b . ?c :with ?d } => { ?a :meets ?d } .");
    let schema = ":A rdfs:subClassOf :B . :g { :x a :A ; rdf:_3 'old' }";
    for (start, endless) in ["", schema].into_iter().cartesian_product([&classes, &pairs]) {
        let mut reasoner = load(Reasoner::builder().threads(2).rules("pairs.n3", &rule), start);
        let (before, text) = (state(&mut reasoner), names::document(endless));
        let cancellation = Cancellation::new();
        let mut transaction = reasoner.transaction_until(&cancellation);
        transaction.load(Source::reader("a.ttl", text.as_bytes()), &ReadOptions::new()).unwrap();
        let error = thread::scope(|scope| {
            scope.spawn(|| {
                thread::sleep(5 * SOON);
                cancellation.cancel();
            });
            transaction.commit().unwrap_err()
        });
        assert_eq!(error.kind(), ErrorKind::Cancelled);
        assert!(state(&mut reasoner) == before);
        let mut twin = load(Reasoner::builder().rules("pairs.n3", &rule), start);
        for (insert, remove) in
            [(":B rdfs:subClassOf :C . :u :with :v .", ""), ("", ":A rdfs:subClassOf :B .")]
        {
            assert_eq!(change(&mut reasoner, insert, remove), change(&mut twin, insert, remove));
        }
    }
}

#[test]
fn a_commit_that_is_cancelled_at_any_moment_is_whole_or_nothing() {
    let (mut cancelled, mut committed) = (0, 0);
    for seed in seeds(40) {
        let mut setup = match seed % 3 {
            0 => Setup::with_rules(seed, 2),
            1 => Setup::new(seed, Profile::Rdfs, 1),
            _ => Setup::new(seed, Profile::RdfsPlus, 2),
        };
        let mut asserted = setup.random.graph(8);
        let mut reasoner = setup.load(&asserted);
        for _ in 0..12 {
            let insert = setup.random.graph(3);
            let remove: Facts =
                asserted.iter().copied().filter(|_| setup.random.chance(0.25)).collect();
            let delay = Duration::from_micros(1 << setup.random.rng.u32(..16));
            let before = state(&mut reasoner);
            let outcome = cancelled_after(delay, |cancellation| {
                let mut transaction = reasoner.transaction_until(cancellation);
                insert.iter().for_each(|&fact| transaction.insert(&names::triple(fact)));
                remove.iter().for_each(|&fact| transaction.remove(&names::triple(fact)));
                transaction.commit().map(|delta| names::distinct(delta.added()))
            });
            match outcome {
                Ok(added) => {
                    (asserted, committed) = (&(&asserted | &insert) - &remove, committed + 1);
                    let closure = setup.reference.closure(&asserted);
                    assert_same(&added, &(&closure - &before.0), || setup.label.clone());
                    assert_same(&state(&mut reasoner).0, &closure, || setup.label.clone());
                }
                Err(error) => {
                    assert_eq!(
                        (error.kind(), state(&mut reasoner)),
                        (ErrorKind::Cancelled, before)
                    );
                    cancelled += 1;
                }
            }
        }
        let mut transaction = reasoner.transaction();
        asserted.iter().for_each(|&fact| transaction.remove(&names::triple(fact)));
        let left = names::distinct(transaction.commit().unwrap().reasoner().iter());
        assert_same(&left, &setup.reference.closure(&Facts::new()), || setup.label.clone());
    }
    assert!(cancelled > 0 && committed > 0, "{cancelled} cancelled, {committed} committed");
}

#[test]
fn a_load_that_would_not_end_is_cancelled() {
    struct Endless;
    impl std::io::Read for Endless {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            buffer.fill(b'\n');
            Ok(buffer.len())
        }
    }
    let mut reasoner = under(Profile::Core, ":x :p :y .");
    let error = cancelled_after(SOON, |cancellation| {
        let mut transaction = reasoner.transaction_until(cancellation);
        transaction.load(Source::reader("endless.nt", Endless), &ReadOptions::new()).unwrap_err()
    });
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert_eq!(change(&mut reasoner, ":x :p :z .", "").0, facts(":x :p :z ."));
}

#[test]
fn a_search_for_a_match_is_cancelled_and_what_it_assumed_is_gone() {
    let clique = |size, prefix| {
        let pairs = (0..size).permutations(2);
        pairs
            .map(|pair: Vec<u8>| format!("{prefix}{} :p {prefix}{} .", pair[0], pair[1]))
            .join("\n")
    };
    let mut reasoner =
        load(Reasoner::builder().datatypes(thence::Datatypes::ALL), &clique(20, ":n"));
    let (before, conclusion) = (state(&mut reasoner), names::turtle(&clique(21, "_:n")));
    for delay in [0, 1, 3, 10, 300].map(Duration::from_millis) {
        let answer = cancelled_after(delay, |it| reasoner.entails_until(&conclusion, None, it));
        assert_eq!(answer.unwrap_err().kind(), ErrorKind::Cancelled);
        assert!(state(&mut reasoner) == before);
    }
    assert!(
        reasoner
            .entails(&names::turtle("_:a :p _:b . _:b a rdfs:Resource ."), None)
            .unwrap()
            .holds()
    );
    let given = Cancellation::new();
    given.cancel();
    assert_eq!(reasoner.check_until(1, &given).unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(reasoner.check(1).unwrap().is_consistent() && state(&mut reasoner) == before);
}

#[test]
fn a_query_is_cancelled_even_where_it_reads_no_triple() {
    let (reasoner, numbers) = (under(Profile::Rdfs, ""), (0..100).join(" "));
    let product = ('a'..='g').map(|name| format!("VALUES ?{name} {{ {numbers} }}")).join(" ");
    for text in [
        format!("SELECT (COUNT(*) AS ?n) {{ {product} }}"),
        format!("SELECT ?a {{ {product} }} ORDER BY ?b"),
        format!("SELECT ?a {{ {product} }} OFFSET 1000000000000"),
        format!("ASK {{ {product} FILTER(?a + ?b + ?c + ?d + ?e + ?f + ?g < 0) }}"),
        format!("SELECT (COUNT(*) AS ?n) {{ {} }}", "[] ?p [] . ".repeat(9)),
    ] {
        let query = Query::parse(&text, None).unwrap();
        let error = cancelled_after(SOON, |it| match reasoner.query_until(&query, it) {
            Ok(Answer::Solutions(_, mut rows)) => rows.next().unwrap().unwrap_err(),
            other => other.unwrap_err(),
        });
        assert_eq!(error.kind(), ErrorKind::Cancelled);
    }
}

#[test]
fn rows_end_after_their_cancellation() {
    let (reasoner, cancellation) = (under(Profile::Simple, ""), Cancellation::new());
    let query = Query::parse("SELECT ?n { VALUES ?n { 1 2 3 } }", None).unwrap();
    let Ok(Answer::Solutions(_, mut rows)) = reasoner.query_until(&query, &cancellation) else {
        panic!("a SELECT has solutions");
    };
    assert!(rows.next().unwrap().is_ok());
    cancellation.cancel();
    assert!(rows.next().unwrap().is_err() && rows.next().is_none());
    assert!(reasoner.query(&query).is_ok());
}

#[test]
fn a_commit_changes_nothing_at_whichever_look_its_condition_holds() {
    let rule = names::document("{ ?a :with ?b . ?b :with ?c } => { ?a :meets [ :via ?b ] } .");
    let start =
        || load(Reasoner::builder().threads(1).rules("a.n3", &rule), ":x a :A ; :with :y .");
    let text = names::document(":A rdfs:subClassOf :B . :y :with :z .");
    let commit = |reasoner: &mut Reasoner, cancellation: &Cancellation| {
        let mut transaction = reasoner.transaction_until(cancellation);
        transaction.load(Source::reader("a.ttl", text.as_bytes()), &ReadOptions::new())?;
        transaction.commit().map(drop)
    };
    let mut whole = start();
    let before = state(&mut whole);
    commit(&mut whole, &Cancellation::new()).unwrap();
    for last in 0.. {
        let (mut reasoner, looks) = (start(), AtomicU32::new(0));
        let cancellation =
            Cancellation::when(move || looks.fetch_add(1, Ordering::Relaxed) == last);
        let Err(error) = commit(&mut reasoner, &cancellation) else {
            return assert!(last > 3, "it looked only {last} times");
        };
        assert_eq!((error.kind(), state(&mut reasoner)), (ErrorKind::Cancelled, before.clone()));
        commit(&mut reasoner, &Cancellation::new()).unwrap();
        assert_eq!(state(&mut reasoner), state(&mut whole));
    }
}
