//! The dictionary.

use std::collections::HashMap;

use fastrand::Rng;
use thence_loader::{Batch, Dictionary, ErrorKind, Id, Kind};

fn batch(terms: impl IntoIterator<Item = impl AsRef<str>>) -> Batch {
    let mut batch = Batch::default();
    for term in terms {
        batch.term(term.as_ref());
    }
    batch
}

#[test]
fn it_agrees_with_a_plain_map_while_terms_come_and_go() {
    let rng = &mut Rng::with_seed(0);
    let mut dictionary = Dictionary::new(Batch::default(), 0..u32::MAX);
    let mut model = HashMap::new();
    for _ in 0..100_000 {
        let term = format!("<http://example.org/{}>", rng.u32(..2000));
        assert_eq!(dictionary.get(&term), model.get(&term).copied());
        if rng.bool() {
            let id = dictionary.intern(&term).unwrap();
            assert_eq!(*model.entry(term).or_insert(id), id);
        } else if let Some(id) = model.remove(&term) {
            assert_eq!(dictionary.spelling(id), term);
            dictionary.release(id);
            assert_eq!(dictionary.kind(id), Kind::Vacant);
        }
    }
    let listed = dictionary.terms().map(|(id, _)| (dictionary.spelling(id).to_owned(), id));
    assert_eq!(listed.collect::<HashMap<_, _>>(), model);
    assert_eq!(dictionary.len(), model.len());
    assert!(model.values().all(|id| id.0 < 4000), "ids are used again");
}

#[test]
fn threads_that_intern_the_same_term_get_the_same_id() {
    let terms = batch((0..5000).map(|number| format!("_:b{number}")));
    let mut dictionary = Dictionary::new(batch(["_:b7"]), 0..u32::MAX);
    let interner = dictionary.interner();
    let [first, second, third] = std::thread::scope(|scope| {
        [(); 3]
            .map(|()| scope.spawn(|| interner.intern(&terms).unwrap()))
            .map(|t| t.join().unwrap())
    });
    assert!(first == second && second == third);
    assert_eq!(first[7], Id(0));
    assert!(first.iter().map(|&id| dictionary.spelling(id)).eq(terms.terms()));
    assert_eq!(dictionary.take_fresh().count(), 4999);
    assert_eq!(dictionary.take_fresh().next(), None);
}

#[test]
fn running_out_of_ids_is_an_error() {
    let mut dictionary = Dictionary::new(Batch::default(), 100..200);
    let results: Vec<_> =
        (0..101).map(|number| dictionary.intern(&format!("_:b{number}"))).collect();
    assert!(results.iter().flatten().all(|id| (100..200).contains(&id.0)));
    let error = results.into_iter().find_map(Result::err).unwrap();
    assert_eq!(error.kind, ErrorKind::Limit);
    assert!(error.to_string().contains("100 distinct terms"), "{error}");
}

#[test]
fn the_kind_of_a_term_follows_from_its_spelling() {
    let rdf = |name| format!("<http://www.w3.org/1999/02/22-rdf-syntax-ns#{name}>");
    let pinned = ["<http://www.w3.org/2001/XMLSchema#string>", &rdf("langString"), "<a:t>"];
    let mut dictionary = Dictionary::new(batch(pinned), 0..u32::MAX);
    let cases = [
        (&*rdf("_10"), Kind::Membership),
        (&rdf("_01"), Kind::Iri),
        (&rdf("_"), Kind::Iri),
        ("_:a", Kind::Blank),
        ("<<( <a:s> <a:p> \"a\" )>>", Kind::Triple),
        (r#""a\"@en""#, Kind::Literal(0)),
        ("\"a\"@en", Kind::Literal(1)),
        ("\"a\"^^<a:t>", Kind::Literal(2)),
        ("\"a\"^^<a:u>", Kind::OtherLiteral),
    ];
    for (term, kind) in cases {
        let id = dictionary.intern(term).unwrap();
        assert_eq!(dictionary.kind(id), kind, "{term}");
    }
}
