//! What the new defaults, counts and errors mean.

use thence::{
    Builder, Cancellation, ClashKind, Error, ErrorKind, Profile, ReadOptions, Reasoner, Source,
    find_imports,
};

const PREFIXES: &str = "@prefix : <a:> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix math: <http://www.w3.org/2000/10/swap/math#> .";

fn source(turtle: &str) -> Source<'static> {
    Source::reader("a.ttl", std::io::Cursor::new(format!("{PREFIXES}{turtle}")))
}

fn load(builder: Builder, turtle: &str) -> Result<Reasoner, Error> {
    let mut reasoner = builder.build()?;
    let mut transaction = reasoner.transaction();
    transaction.load_all([source(turtle)], &ReadOptions::new())?;
    transaction.commit()?;
    Ok(reasoner)
}

#[test]
fn owl_recognises_its_datatypes_and_an_inconsistent_graph_still_closes() {
    let owl = || Reasoner::builder().profile(Profile::OwlRl);
    assert_eq!((Profile::OwlRl.name(), load(owl(), "").unwrap().len()), ("owl-rl", 48));
    for (turtle, kind, rule) in [
        (":A owl:disjointWith :B . :x a :A, :B .", ClashKind::Rule, "cax-dw"),
        (":p a owl:FunctionalProperty . :x :p 1, 2 .", ClashKind::DifferentValues, "dt-diff"),
    ] {
        let mut reasoner = load(owl(), turtle).unwrap();
        assert!(reasoner.has_clash());
        let clash = reasoner.check(1).unwrap().clashes.remove(0);
        assert_eq!((clash.kind, clash.rule.as_deref()), (kind, Some(rule)));
    }
}

#[test]
fn rules_may_make_a_chain_of_a_thousand_terms_and_not_of_two_thousand() {
    let count_to = |end: u32| {
        let rule = format!(
            "{{ :a :n ?n . ?n math:lessThan {end} . (?n 1) math:sum ?m }} => {{ :a :n ?m }} ."
        );
        Reasoner::builder().profile(Profile::Simple).rules("a.n3", format!("{PREFIXES}{rule}"))
    };
    let reasoner = load(count_to(1000), ":a :n 0 .").unwrap();
    assert_eq!(reasoner.rule_costs().iter().map(|it| it.triples).sum::<u64>(), 1000);
    assert_eq!(load(count_to(2000), ":a :n 0 .").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(load(count_to(2000).max_term_chain(3000), ":a :n 0 .").unwrap().len(), 2001);
}

#[test]
fn a_cancelled_commit_and_a_missing_import_have_their_kinds() {
    let mut reasoner = Reasoner::builder().build().unwrap();
    let error = reasoner.transaction_until(&Cancellation::when(|| true)).commit().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    let error =
        find_imports(vec![source(":a owl:imports :b .")], &[], &ReadOptions::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::MissingImport);
}
