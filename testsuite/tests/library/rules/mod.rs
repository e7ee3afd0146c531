//! Rules that negate, compute, count and make terms.

mod aggregates;
mod built_ins;
mod random;
mod strata;
mod terms;

use thence::{Builder, Error, Profile, Reasoner};
use thence_testsuite::names::{self, Facts};

use crate::support::{change, facts, load};

fn builder(profile: Profile, rules: &str) -> Builder {
    Reasoner::builder().profile(profile).threads(2).rules("own.n3", names::document(rules))
}

/// What some rules infer from some data, with no profile.
fn inferred(rules: &str, data: &str) -> Facts {
    &names::distinct(load(builder(Profile::Simple, rules), data).iter()) - &facts(data)
}

/// Commits some Turtle that is to be refused, and checks that nothing has changed.
#[track_caller]
fn refusal(reasoner: &mut Reasoner, insert: &str) -> Error {
    drop(reasoner.transaction());
    let before = (names::distinct(reasoner.iter()), reasoner.term_count());
    let mut transaction = reasoner.transaction();
    names::turtle(insert).iter().for_each(|triple| transaction.insert(triple));
    let error = transaction.commit().map(drop).expect_err(insert);
    assert_eq!((names::distinct(reasoner.iter()), reasoner.term_count()), before);
    error
}

/// Checks what a commit adds and removes beside its own triples.
#[track_caller]
fn follows(reasoner: &mut Reasoner, [insert, remove]: [&str; 2], [added, removed]: [&str; 2]) {
    let expected = (facts(&[insert, added].concat()), facts(&[remove, removed].concat()));
    assert_eq!(change(reasoner, insert, remove), expected);
}
