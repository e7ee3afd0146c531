//! What the generators promise.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use itertools::Itertools;
use oxttl::{NTriplesParser, TurtleParser};
use thence_benches::vocabulary::NAMESPACE;
use thence_benches::{Chain, Generator, Lubm, Ragged, Shuffled};

fn ntriples(data: impl Generator) -> String {
    let mut bytes = Vec::new();
    data.write_ntriples(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_seed_decides_the_data() {
    let lubm = |seed| ntriples(Lubm::new(1).with_seed(seed));
    assert!(lubm(1) == lubm(1) && lubm(1) != lubm(2));
    let ragged = |seed| ntriples(Ragged::new(100).with_seed(seed));
    assert!(ragged(1) == ragged(1) && ragged(1) != ragged(2));
}

#[test]
fn lubm_is_its_schema_and_then_its_data() {
    let lubm = Lubm::new(10_000);
    let (schema, data) = (ntriples(Lubm::schema()), ntriples(lubm.without_schema()));
    assert!((10_000..20_000).contains(&data.lines().count()));
    assert!(ntriples(lubm) == schema + &data);
}

#[test]
fn less_lubm_is_a_prefix_of_more() {
    assert!(ntriples(Lubm::new(30_000)).starts_with(&ntriples(Lubm::new(10_000))));
}

#[test]
fn the_schema_declares_every_class_and_property_of_the_data() {
    let (schema, data) = (ntriples(Lubm::schema()), ntriples(Lubm::new(1).without_schema()));
    let declared: HashSet<_> = schema.lines().filter_map(|line| line.split(' ').next()).collect();
    let used: HashSet<_> = data.split(' ').filter(|term| term.contains(NAMESPACE)).collect();
    assert_eq!(used.len(), 30);
    assert!(used.is_subset(&declared), "{:?}", used.difference(&declared));
}

#[test]
fn turtle_and_ntriples_say_the_same() {
    let lubm = Lubm::new(1);
    let mut turtle = Vec::new();
    lubm.write_turtle(&mut turtle).unwrap();
    itertools::assert_equal(
        TurtleParser::new().for_slice(&turtle).map(Result::unwrap),
        NTriplesParser::new().for_slice(&ntriples(lubm)).map(Result::unwrap),
    );
}

#[test]
fn shuffling_changes_only_the_order() {
    let (plain, shuffled) = (ntriples(Lubm::new(1)), ntriples(Shuffled::new(Lubm::new(1), 0)));
    assert!(plain != shuffled);
    itertools::assert_equal(plain.lines().sorted(), shuffled.lines().sorted());
}

#[test]
fn a_closed_chain_relates_each_pair_of_classes() {
    assert_eq!(ntriples(Chain::new(10)).lines().count(), 9);
    assert_eq!(ntriples(Chain::closed(10)).lines().unique().count(), 45);
}

#[test]
fn ragged_subjects_share_no_set_of_properties() {
    let text = ntriples(Ragged::new(8_000));
    let mut properties = BTreeMap::<_, BTreeSet<_>>::new();
    for (s, p) in text.lines().filter_map(|line| line.split(' ').next_tuple()) {
        if !s.contains(NAMESPACE) {
            properties.entry(s).or_default().insert(p);
        }
    }
    assert_eq!(properties.values().unique().count(), 1_000);
}
