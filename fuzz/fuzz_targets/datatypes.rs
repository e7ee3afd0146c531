//! Every value lies in a region that has a witness, and a spelling that two overlapping datatypes
//! share has one value.

#![no_main]

use std::collections::HashSet;
use std::sync::LazyLock;

use oxrdf::{Literal, LiteralRef};
use thence_rules::Datatypes;

static REGIONS: LazyLock<HashSet<Datatypes>> = LazyLock::new(|| {
    let region = |literal: &Literal| {
        let datatype = Datatypes::ALL.get(literal.datatype()).unwrap();
        Datatypes::ALL.containing(&datatype.value(literal.as_ref()).unwrap())
    };
    Datatypes::ALL.witnesses().iter().map(region).collect()
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(lexical) = str::from_utf8(data) else { return };
    let values: Vec<_> = Datatypes::ALL
        .iter()
        .map(|datatype| datatype.value(LiteralRef::new_typed_literal(lexical, datatype.iri())))
        .collect();
    for (datatype, value) in Datatypes::ALL.iter().zip(&values) {
        let Some(value) = value else { continue };
        let region = Datatypes::ALL.containing(value);
        assert!(region.has(datatype) && REGIONS.contains(&region), "{datatype}");
        for other in region.iter().filter_map(|other| values[other.index()].as_ref()) {
            assert_eq!(other, value);
        }
    }
});
