//! The blank nodes that conclusions make. A label is a digest of the rule and of its terms, so it is the
//! same on every run. If a document has written such a label, all give way by a suffix: their *variant*.

use std::hash::Hasher;

use oxrdf::{BlankNode, Term};
use siphasher::sip128::{Hasher128, SipHasher13};

use super::definition::Row;

const PREFIX: &str = "made";
const DIGITS: usize = 32;

pub(super) fn make(rule: u128, count: usize, terms: &[Term], variant: u32) -> Row {
    let mut hasher = SipHasher13::new_with_key(&rule.to_le_bytes());
    terms.iter().for_each(|term| hasher.write(format!("{term}\n").as_bytes()));
    let suffix = if variant == 0 { String::new() } else { format!("_{variant}") };
    let mut next = || {
        hasher.write(b".");
        format!("{PREFIX}{:0DIGITS$x}{suffix}", hasher.finish128().as_u128())
    };
    (0..count).map(|_| BlankNode::new_unchecked(next()).into()).collect()
}

/// The variant of a label, if it is such as a rule makes.
pub fn made_variant(label: &str) -> Option<u32> {
    match label.strip_prefix(PREFIX)?.get(DIGITS..)? {
        "" => Some(0),
        suffix => suffix.strip_prefix('_')?.parse().ok(),
    }
}
