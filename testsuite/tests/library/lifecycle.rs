//! Transactions that fail, files that are retracted, and reasoners among threads.

use thence::oxrdf::{BlankNode, Triple};
use thence::{Delta, ErrorKind, Profile, ReadOptions, Reasoner, Source, Transaction};
use thence_testsuite::names;

use crate::support::{change, facts, under};

#[test]
fn the_public_types_cross_threads() {
    fn crosses<T: Send + Sync>() {}
    crosses::<(Reasoner, Transaction<'_>, Delta<'_>, thence::Error, thence::Builder, thence::Query)>(
    );
    let reasoners: Vec<_> = (0..8)
        .map(|n| under(Profile::Core, &format!(":A rdfs:subClassOf :B{n} . :x a :A .")))
        .collect();
    std::thread::scope(|scope| {
        for (n, reasoner) in reasoners.iter().cycle().take(16).enumerate() {
            let class = names::turtle(&format!(":x a :B{} .", n % 8)).remove(0).object;
            scope.spawn(move || {
                assert_eq!(reasoner.matching(None, None, Some(class.as_ref())).count(), 2)
            });
        }
    });
}

#[test]
fn a_file_that_fails_halfway_leaves_no_trace() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("half.ttl");
    std::fs::write(&path, names::document(":new :p :q .\n:broken :p .")).unwrap();
    let mut reasoner = under(Profile::Core, ":x :p :y .");
    let mut transaction = reasoner.transaction();
    transaction.remove(&names::triple([":x", ":p", ":y"]));
    let error = transaction.load_path(&path).unwrap_err();
    assert_eq!(
        (error.kind(), error.file(), error.line(), error.column()),
        (ErrorKind::InvalidStatement, path.to_str(), Some(3), Some(12))
    );
    assert_eq!(transaction.commit().unwrap_err().to_string(), error.to_string());
    assert_eq!((names::distinct(reasoner.iter()), reasoner.term_count()), (facts(":x :p :y ."), 3));
    assert_eq!(change(&mut reasoner, ":x :p :z .", "").0, facts(":x :p :z ."));
}

#[test]
fn a_term_that_no_syntax_can_hold_fails_the_commit() {
    let (mut reasoner, good) = (under(Profile::Core, ""), names::triple([":x", ":p", ":y"]));
    let mut transaction = reasoner.transaction();
    transaction.insert(&good);
    transaction.insert(&Triple { subject: BlankNode::new_unchecked("two words").into(), ..good });
    assert!(transaction.commit().unwrap_err().to_string().contains("two words"));
    assert!(reasoner.is_empty());
}

#[test]
fn a_file_is_retracted_with_its_blank_nodes_and_no_others() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["one.ttl", "two.ttl"].map(|name| folder.path().join(name));
    paths
        .iter()
        .for_each(|path| std::fs::write(path, names::document("_:b :p [ :q ( 1 2 ) ] .")).unwrap());
    let mut reasoner = under(Profile::Core, "");
    for (at, path) in paths.iter().enumerate() {
        let mut transaction = reasoner.transaction();
        transaction.load_path(path).unwrap();
        assert_eq!(
            (transaction.commit().unwrap().added().count(), reasoner.len()),
            (6, 6 + 6 * at as u64)
        );
    }
    let mut transaction = reasoner.transaction();
    transaction.unload_path(&paths[0]).unwrap();
    let delta = transaction.commit().unwrap();
    assert_eq!(
        (delta.removed().count(), delta.unmatched_removals(), delta.reasoner().len()),
        (6, 0, 6)
    );
}

#[test]
fn the_last_operation_wins_across_files_and_long_transactions() {
    let (mut reasoner, text) =
        (under(Profile::Core, ":a :p :b ."), names::document(":x :p :y . :a :p :b ."));
    let many = names::turtle(
        &(0..10_000).map(|n| format!(":s{n} :p{} :hub .", n % 700)).collect::<String>(),
    );
    let mut transaction = reasoner.transaction();
    transaction.remove(&names::triple([":x", ":p", ":y"]));
    many.iter().for_each(|triple| transaction.insert(triple));
    transaction.load(Source::reader("x.ttl", text.as_bytes()), &ReadOptions::new()).unwrap();
    many[1..].iter().for_each(|triple| transaction.remove(triple));
    transaction.remove(&names::triple([":a", ":p", ":b"]));
    assert_eq!(transaction.commit().unwrap().unmatched_removals(), 1);
    assert_eq!(names::distinct(reasoner.iter()), facts(":x :p :y . :s0 :p0 :hub ."));
    drop(reasoner.transaction());
    assert_eq!(reasoner.term_count(), 6);
}

#[test]
fn a_bulk_load_has_an_exact_delta() {
    let mut reasoner = under(Profile::Rdfs, "");
    let before = names::distinct(reasoner.iter());
    let (added, removed) = change(
        &mut reasoner,
        &(0..5000).map(|n| format!(":s{n} rdf:_2 {n} .")).collect::<String>(),
        "",
    );
    assert_eq!((added, removed), (&names::distinct(reasoner.iter()) - &before, facts("")));
}

#[test]
fn terms_that_come_and_go_do_not_pile_up() {
    let mut reasoner = under(Profile::Rdfs, ":p rdfs:range :C .");
    for n in 0..300 {
        let triples = |n: i32| format!(":s{n} :p :o{n} ; rdf:_{} '{n}' ; a :Class{n} .", n + 2);
        change(&mut reasoner, &triples(n), &triples(n - 1));
        assert!(reasoner.term_count() <= 12, "{} terms", reasoner.term_count());
    }
}

#[test]
fn bad_settings_are_errors() {
    assert_eq!(Reasoner::builder().threads(0).build().unwrap_err().kind(), ErrorKind::Setting);
    let error = Reasoner::builder()
        .rules("mine.n3", names::document("{ ?x :p ?y } => { ?x :p ?z } ."))
        .build()
        .unwrap_err();
    assert_eq!(
        (error.kind(), error.file(), error.line()),
        (ErrorKind::Rules, Some("mine.n3"), Some(2))
    );
    assert!(
        "xsd:nothing".parse::<thence::Datatypes>().unwrap_err().to_string().contains("xsd:integer")
    );
}
