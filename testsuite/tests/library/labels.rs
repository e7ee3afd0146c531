//! Blank node labels: a written one stays, and a generated one, or a rule file's, gives way.

use itertools::Itertools;
use thence::{Cancellation, Profile, ReadOptions, Reasoner, Source};
use thence_testsuite::names::{self, Facts};

use crate::support::{change, facts, under};

/// Loads or unloads a document that keeps its labels, and returns what was added and removed.
fn apply(reasoner: &mut Reasoner, is_load: bool, name: &str, text: &str) -> (Facts, Facts) {
    let (mut transaction, text) = (reasoner.transaction(), names::document(text));
    let source = Source::reader(name, text.as_bytes()).with_own_blank_labels();
    let read = if is_load { thence::Transaction::load } else { thence::Transaction::unload };
    read(&mut transaction, source, &ReadOptions::new()).unwrap();
    let delta = transaction.commit().unwrap();
    (names::distinct(delta.added()), names::distinct(delta.removed()))
}

fn closure(turtle: &str) -> Facts {
    names::distinct(under(Profile::Simple, turtle).iter())
}

fn with_rules() -> Reasoner {
    let rules = names::document("_:n :from :rules . { ?x :from :rules } => { ?x a :Ruled } .");
    Reasoner::builder().profile(Profile::Simple).rules("a.n3", rules).build().unwrap()
}

#[test]
fn every_written_label_stays() {
    let written =
        "_:anon0_0 :p _:anon_anon0_0, _:anonymous, _:anon_x61, <<( _:anon1_0 :p _:anon0_g1 )>> .";
    assert_eq!(closure(written), facts(written));
    assert_eq!(closure("[] :p [] ."), facts("_:anon0_0 :p _:anon0_1 ."));
}

#[test]
fn a_generated_label_gives_way_wherever_the_written_one_stands() {
    assert_eq!(closure("[] :p 1 . _:anon0_0 :p 2 ."), facts("_:anon0_0_1 :p 1 . _:anon0_0 :p 2 ."));
    assert_eq!(
        closure("_:anon0_0 :p _:anon0_0_1 . :s :p <<( [] :p 1 )>> ."),
        facts("_:anon0_0 :p _:anon0_0_1 . :s :p <<( _:anon0_0_2 :p 1 )>> .")
    );
    let nested = ":s :p <<( :s :p <<( _:anon0_0 :p 1 )>> )>> .";
    assert_eq!(
        closure(&format!("[] :p 1 . {nested}")),
        facts(&format!("_:anon0_0_1 :p 1 . {nested}"))
    );
}

#[test]
fn a_saved_closure_and_its_source_can_be_one_large_file() {
    let source: String = (0..30_000).map(|n| format!("[] :p ( {n} ) .\n")).collect();
    let first = under(Profile::Simple, &source);
    let saved = first.iter().map(|triple| format!("{triple} .\n")).join("");
    let both = under(Profile::Simple, &(source + &saved));
    assert_eq!((first.len(), both.len()), (90_000, 180_000));
    assert!(first.iter().all(|triple| both.contains(&triple)));
}

#[test]
fn unlabelled_nodes_of_two_documents_differ_and_each_can_be_unloaded() {
    let mut reasoner = under(Profile::Simple, "");
    change(&mut reasoner, "_:anon0_0 :p 0 .", "");
    let [one, two] =
        ["one.ttl", "two.ttl"].map(|name| apply(&mut reasoner, true, name, "[] :p 1 .").0);
    assert_eq!([&one, &two], [&facts("_:anon0_0_1 :p 1 ."), &facts("_:anon0_0_2 :p 1 .")]);
    assert_eq!(apply(&mut reasoner, true, "one.ttl", "[] :p 1 ."), Default::default());
    assert_eq!(apply(&mut reasoner, false, "two.ttl", "[] :p 1 .").1, two);
    assert_eq!(apply(&mut reasoner, false, "one.ttl", "[] :p 1 .").1, one);
    drop(reasoner.transaction());
    assert_eq!((reasoner.len(), reasoner.term_count()), (1, 3));
}

#[test]
fn a_node_of_a_rule_file_gives_way_and_the_delta_says_so() {
    for earlier in ["", ":x :p _:r1_0 ."] {
        let mut reasoner = with_rules();
        change(&mut reasoner, earlier, "");
        let (before, data) =
            (names::distinct(reasoner.iter()), "_:r1_0 :from :data, <<( _:r1_0 :p _:r1_0_1 )>> .");
        let (added, removed) = apply(&mut reasoner, true, "a.ttl", data);
        let moved =
            format!("_:r1_0_2 :from :rules ; a :Ruled . {}", earlier.replace("r1_0", "r1_0_2"));
        assert_eq!((added, removed), (facts(&format!("{data} {moved}")), before));
        assert_eq!(change(&mut reasoner, "_:r1_0_2 a :Ruled .", ""), Default::default());
        assert_eq!(apply(&mut reasoner, false, "a.ttl", data).1, facts(data));
    }
}

#[test]
fn a_node_of_a_rule_file_keeps_its_label_unless_a_commit_takes_it() {
    let (mut reasoner, text) = (with_rules(), names::document("_:r1_0 :from :data ."));
    let (before, cancellation) = (names::distinct(reasoner.iter()), Cancellation::new());
    let mut transaction = reasoner.transaction_until(&cancellation);
    let source = Source::reader("a.ttl", text.as_bytes()).with_own_blank_labels();
    transaction.load(source, &ReadOptions::new()).unwrap();
    cancellation.cancel();
    transaction.commit().unwrap_err();
    apply(&mut reasoner, false, "a.ttl", "_:r1_0 :from :data .");
    assert_eq!(names::distinct(reasoner.iter()), before);
}
