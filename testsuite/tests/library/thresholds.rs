//! Graphs that are large, wide or odd enough for the engine to change its method, held against the
//! reference. Each test names the constants that it must stay beyond.

use thence::Profile;
use thence_testsuite::random::seeds;

use crate::support::{Setup, follows_shares, lines};

/// More sub-properties than a subject has roles, and fewer once enough are retracted.
#[test]
fn a_property_with_many_sub_properties() {
    let below = lines(40, |n| {
        let (parent, s, o) = ([":top", ":middle"][n % 2], n % 3, n % 5);
        format!(":p{n} rdfs:subPropertyOf {parent} . :s{s} :p{n} :o{o} . :s{s} :other :o{n} .\n")
    });
    let turtle = below
        + ":middle rdfs:subPropertyOf :top ; rdfs:domain :C . :C rdfs:subClassOf :D .
           rdf:type rdfs:subPropertyOf :top . rdfs:subClassOf rdfs:subPropertyOf :middle .";
    for (seed, profile) in itertools::iproduct!(seeds(2), [Profile::Core, Profile::Rdfs]) {
        follows_shares(Setup::new(seed, profile, 1), &turtle, &[0.9, 0.3, 1.0]);
    }
}

/// Beyond `MANY_ROLES`, with classes that few of its roles give, and one that all do.
#[test]
fn a_subject_with_many_predicates() {
    let turtle = lines(60, |n| {
        format!(":hub :p{n} :o . :p{n} rdfs:domain :C{}, :D{} .", n / 2, n % 3)
    }) + ":D0 rdfs:subClassOf :E . :D1 rdfs:subClassOf :E . :hub owl:sameAs :twin . :twin a :C3 .";
    for (seed, profile) in itertools::iproduct!(seeds(2), [Profile::Rdfs, Profile::RdfsPlus]) {
        follows_shares(Setup::new(seed, profile, 1), &turtle, &[0.9, 0.8, 0.95, 0.7, 0.3, 1.0]);
    }
}

/// Beyond `SCANS`: each link is schema only by the one before it, and so takes a round of its own.
#[test]
fn a_schema_that_unfolds_over_many_rounds() {
    let links = lines(20, |n| {
        format!(":p{} :p{n} rdfs:subPropertyOf . :a{n} :p{n} :b{n} . :x :a{n} :y{n} .\n", n + 1)
    });
    let turtle = links + ":p0 rdfs:subPropertyOf rdfs:subPropertyOf . :b19 rdfs:range :C .";
    for seed in seeds(2) {
        let setup = Setup::new(seed, Profile::Core, 1);
        follows_shares(setup, &turtle, &[0.95, 1.0, 0.0, 0.97, 1.0]);
    }
}

/// Commits on both sides of `CHEAP` and of `BULK`, with a subject beyond `LONGEST_PACKED`.
#[test]
fn commits_of_thousands_of_triples() {
    let data = lines(3000, |n| format!(":hub :p :n{n} . :n{n} :q{} 'text {}' .\n", n % 3, n / 2));
    let turtle = data
        + ":p rdfs:range :C ; rdfs:subPropertyOf :r . :q1 rdfs:domain :D . :C rdfs:subClassOf :E .";
    for (seed, profile) in seeds(2).zip([Profile::Core, Profile::Rdfs].into_iter().cycle()) {
        let shares = [0.999, 0.1, 1.0, 0.0, 0.9];
        follows_shares(Setup::new(seed, profile, 1), &turtle, &shares);
    }
}

/// Beyond `BULK`, into a store that has a few triples, while others go: with partitions that the dataflow
/// reads already or comes to, and terms that have facts of their own.
#[test]
fn a_large_insertion_into_a_store_that_is_not_empty() {
    let data = lines(1700, |n| {
        format!(
            ":n{n} :key :k{} ; :part :n{} ; rdf:_{} '{n}'^^xsd:int .\n",
            n / 2,
            n / 4 * 4,
            n % 9 + 1
        )
    });
    let turtle = data
        + ":key a owl:InverseFunctionalProperty . :part a owl:TransitiveProperty ; rdfs:domain :C .
           rdfs:member rdfs:range :D .";
    for (seed, profile) in seeds(2).zip([Profile::RdfsPlus, Profile::Rdfs].into_iter().cycle()) {
        follows_shares(Setup::new(seed, profile, 1), &turtle, &[0.05, 0.95, 0.1, 1.0]);
    }
}
