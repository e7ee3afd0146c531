//! The rule parser accepts only N3, and yields only rules whose premises bind every variable.

#![no_main]

use std::collections::BTreeSet;

use oxrdf::Term;
use oxttl::N3Parser;
use thence_fuzz::BASE;
use thence_rules::{RuleSet, Slot};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(data) = str::from_utf8(data) else { return };
    let text =
        format!("@prefix : <a:> . @prefix log: <http://www.w3.org/2000/10/swap/log#> .\n{data}");
    let parser = N3Parser::new().with_base_iri(BASE).unwrap();
    let is_n3 = parser.for_slice(&text).all(|quad| quad.is_ok());
    let set = match RuleSet::parse("input", &text, Some(BASE), "b") {
        Ok(set) => set,
        Err(error) => {
            assert!(error.offset.unwrap() <= text.len());
            return assert!(!is_n3 || error.message.starts_with("rule "), "{error}");
        }
    };
    assert!(is_n3);
    for rule in set.rules {
        assert!(!rule.premises.is_empty());
        let bound: BTreeSet<_> =
            rule.premises.iter().flatten().filter_map(Slot::variable).collect();
        assert_eq!(bound, (0..rule.variables.len()).collect());
        let sides = rule.guards.iter().flat_map(|guard| &guard.sides);
        for slot in rule.conclusions.iter().flatten().chain(sides) {
            assert!(slot.variable().is_none_or(|number| number < rule.variables.len()));
            assert!(!matches!(slot, Slot::Term(Term::BlankNode(_))));
        }
    }
});
