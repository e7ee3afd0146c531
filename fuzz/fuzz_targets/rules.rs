//! The rule parser accepts only N3, and yields only rules whose bodies bind what they use.

#![no_main]

use std::collections::BTreeSet;

use oxttl::N3Parser;
use thence_fuzz::BASE;
use thence_rules::{Body, Condition, Context, Operation, RuleSet, Slot};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(data) = str::from_utf8(data) else { return };
    let prefixes = ["log", "math", "string", "list", "time"]
        .map(|it| format!("@prefix {it}: <http://www.w3.org/2000/10/swap/{it}#> ."));
    let text = format!("@prefix : <a:> . {}\n{data}", prefixes.concat());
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
        assert!(!rule.body.premises.is_empty() || !rule.body.conditions.is_empty());
        let bound = bound(&rule.body, BTreeSet::new());
        assert!(bound.iter().all(|&number| number < rule.variables.len()));
        assert!(
            rule.conclusions
                .iter()
                .flatten()
                .filter_map(Slot::variable)
                .all(|it| bound.contains(&it))
        );
    }
});

/// The variables of a body, which must bind each before it uses it. A function of constants must not panic.
fn bound(body: &Body, mut known: BTreeSet<usize>) -> BTreeSet<usize> {
    let has = |known: &BTreeSet<_>, slots: &[Slot]| {
        slots.iter().filter_map(Slot::variable).all(|it| known.contains(&it))
    };
    known.extend(body.premises.iter().flatten().filter_map(Slot::variable));
    assert!(body.guards.iter().all(|guard| has(&known, &guard.sides)));
    for Condition { operation, inputs, outputs } in &body.conditions {
        assert!(has(&known, inputs));
        match (operation, inputs.iter().map(|it| it.term().cloned()).collect::<Option<Vec<_>>>()) {
            (Operation::Reduce(group), _) => {
                let key = inputs.iter().filter_map(Slot::variable).collect();
                assert!(has(&bound(&group.body, key), &group.values));
            }
            (Operation::Apply(function), Some(terms)) => {
                _ = function.apply(&terms, &Context::new(4096, 0))
            }
            _ => {}
        }
        known.extend(outputs.iter().filter_map(Slot::variable));
    }
    known
}
