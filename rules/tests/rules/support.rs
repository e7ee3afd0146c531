//! Datatypes and literals by their prefixed names.

use oxrdf::LiteralRef;
use thence_rules::{Datatype, Datatypes, Value};

/// The datatypes with these names between blanks. A name without a prefix is XSD's.
pub(crate) fn set(names: &str) -> Datatypes {
    names.split_whitespace().map(datatype).collect()
}

pub(crate) fn datatype(name: &str) -> Datatype {
    let name = if name.contains(':') { name.to_owned() } else { format!("xsd:{name}") };
    name.parse::<Datatypes>().unwrap().iter().next().unwrap()
}

pub(crate) fn value(name: &str, lexical: &str) -> Option<Value> {
    let datatype = datatype(name);
    datatype.value(LiteralRef::new_typed_literal(lexical, datatype.iri()))
}

/// Checks which spellings a datatype has.
#[track_caller]
pub(crate) fn spellings(name: &str, valid: &[&str], invalid: &[&str]) {
    for lexical in valid {
        assert!(value(name, lexical).is_some(), "{lexical:?} is a {name}");
    }
    for lexical in invalid {
        assert!(value(name, lexical).is_none(), "{lexical:?} is no {name}");
    }
}

/// Checks that spellings have the same value just when they are in the same group.
#[track_caller]
pub(crate) fn groups(name: &str, groups: &[&[&str]]) {
    let mut all = Vec::new();
    for (group, lexicals) in groups.iter().enumerate() {
        for lexical in *lexicals {
            let Some(value) = value(name, lexical) else { panic!("{lexical:?} is a {name}") };
            all.push((group, lexical, value));
        }
    }
    for (group, lexical, value) in &all {
        for (other_group, other, other_value) in &all {
            assert_eq!(value == other_value, group == other_group, "{lexical:?} and {other:?}");
        }
    }
}
