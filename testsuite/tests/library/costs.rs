//! Which rule the triples and the work are credited to.

use std::collections::BTreeMap;

use thence::{Profile, Reasoner};
use thence_testsuite::names;

use crate::support::{lines, load, under};

fn triples(reasoner: &Reasoner) -> BTreeMap<String, u64> {
    let costs = reasoner.rule_costs().into_iter().filter(|cost| cost.triples > 0);
    costs.map(|cost| (cost.name, cost.triples)).collect()
}

#[test]
fn triples_that_are_never_stored_are_credited_to_the_rules_as_written() {
    let reasoner = under(
        Profile::RdfsPlus,
        ":A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :p rdfs:domain :A ; owl:inverseOf :q .
         :x :p :y . :t a owl:TransitiveProperty . :a :t :b . :b :t :c . :c :t :d .
         :m owl:sameAs :n . :m :name 'M' . :n :name 'N' .",
    );
    let expected = [
        ("rdfs11", 1),
        ("rdfs2", 1),
        ("rdfs9", 2),
        ("prp-inv1", 1),
        ("prp-trp", 3),
        ("eq-trans", 3),
        ("eq-rep-s", 2),
    ];
    assert_eq!(triples(&reasoner), expected.map(|(name, count)| (name.to_owned(), count)).into());
}

#[test]
fn a_rule_that_repeats_its_work_has_more_matches_than_triples() {
    let rules = "# shops\n{ ?x :buys ?y . ?y :from ?z } => { ?x :shops ?z } .
                 # sells\n{ ?y :from ?z . ?z a :Shop } => { ?z :sells ?y } .
                 # idle\n{ ?x :never ?y } => { ?x :shops ?y } . :shop a :Shop .";
    let builder =
        Reasoner::builder().profile(Profile::Simple).rules("own.n3", names::document(rules));
    let reasoner = load(builder, &lines(50, |n| format!(":x :buys :y{n} . :y{n} :from :shop .")));
    let costs = reasoner.rule_costs();
    let of = |name| costs.iter().find(|it| it.name == name).map(|it| (it.matches, it.triples));
    assert_eq!(["shops", "sells", "axioms"].map(of), [(50, 1), (50, 50), (0, 1)].map(Some));
    assert!(of("idle").is_none_or(|cost| cost == (0, 0)));
}
