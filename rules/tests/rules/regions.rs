//! Sets of datatypes: their names, and how their value spaces overlap.

use std::collections::HashSet;

use oxrdf::Literal;
use thence_rules::{Datatype, Datatypes};

use crate::support::{set, value};

/// Which of `recognised` have the value of each of their witnesses.
fn regions(recognised: Datatypes) -> Vec<Datatypes> {
    let region = |literal: &Literal| {
        let datatype = recognised.get(literal.datatype()).expect("the datatype is recognised");
        recognised.containing(&datatype.value(literal.as_ref()).expect("a witness is well-typed"))
    };
    recognised.witnesses().iter().map(region).collect()
}

#[test]
fn a_list_names_datatypes_by_prefix_or_iri() {
    let parse = |list: &str| list.parse::<Datatypes>().unwrap();
    assert_eq!((parse("all"), parse("none")), (Datatypes::ALL, Datatypes::NONE));
    let list = "rdf:JSON, <http://www.w3.org/2001/XMLSchema#int>,xsd:int";
    let names: Vec<_> = parse(list).iter().map(|datatype| datatype.to_string()).collect();
    assert_eq!(names, ["xsd:int", "rdf:JSON"]);
    for datatype in Datatypes::ALL.iter() {
        assert_eq!(parse(datatype.iri().as_str()), Datatypes::NONE.with(datatype));
        assert_eq!(Datatype::from_index(datatype.index()), Some(datatype));
    }
    assert_eq!(Datatype::from_index(Datatypes::ALL.iter().count()), None);
}

#[test]
fn an_unknown_name_is_an_error_that_lists_the_known_ones() {
    for name in ["xsd:Integer", "integer", "xsd:QName", ""] {
        let message = format!("xsd:int,{name}").parse::<Datatypes>().unwrap_err().message;
        assert!(message.starts_with(&format!("unknown datatype '{name}'")), "{message}");
        assert!(message.contains("xsd:integer, ") && message.ends_with("rdf:JSON"), "{message}");
    }
}

#[test]
fn each_datatype_alone_has_one_witness() {
    assert!(Datatypes::NONE.witnesses().is_empty());
    for datatype in Datatypes::ALL.iter() {
        let alone = Datatypes::NONE.with(datatype);
        assert_eq!(regions(alone), [alone], "{datatype}");
    }
}

#[test]
fn overlapping_datatypes_have_a_witness_for_each_region() {
    let found = regions(set("byte unsignedByte boolean"));
    let expected = ["byte", "unsignedByte", "byte unsignedByte", "boolean"].map(set);
    assert_eq!(found.len(), expected.len());
    assert_eq!(HashSet::<_>::from_iter(found), expected.into());
}

#[test]
fn every_integer_and_short_string_is_in_the_region_of_a_witness() {
    let known: HashSet<_> = regions(Datatypes::ALL).into_iter().collect();
    let near = |power: u32| [-1, 0, 1].map(|step| (1_i128 << power) + step);
    let integers =
        (0..100).flat_map(near).flat_map(|n| [n, -n]).map(|n| ("integer", n.to_string()));
    let letters = ["", "a", "1", "-", "_", ":", " ", "\t", "!", "é"];
    let pairs = letters.into_iter().flat_map(|a| letters.map(|b| format!("{a}{b}")));
    let strings = pairs.flat_map(|ab| letters.map(|c| ("string", format!("{ab}{c}"))));
    for (name, lexical) in integers.chain(strings) {
        let region = Datatypes::ALL.containing(&value(name, &lexical).unwrap());
        assert!(known.contains(&region), "{lexical:?}");
    }
}

#[test]
fn datatypes_imply_those_that_have_all_their_common_values() {
    let small = "decimal integer nonNegativeInteger long int short \
                 unsignedLong unsignedInt unsignedShort unsignedByte";
    let cases = [
        ("", ""),
        ("decimal", ""),
        ("int", "decimal integer long"),
        ("unsignedInt", "decimal integer nonNegativeInteger long unsignedLong"),
        ("unsignedByte", small),
        ("byte positiveInteger", small),
        ("nonNegativeInteger nonPositiveInteger", &format!("{small} byte")),
        ("language", "string normalizedString token NMTOKEN Name NCName"),
        ("NMTOKEN", "string normalizedString token"),
        ("dateTimeStamp", "dateTime"),
        ("yearMonthDuration dayTimeDuration", "duration"),
    ];
    for (given, further) in cases {
        assert_eq!(set(given).implied(), Some(set(&format!("{given} {further}"))), "{given}");
    }
}

#[test]
fn disjoint_datatypes_imply_nothing() {
    let cases = [
        "float double",
        "decimal double",
        "string anyURI",
        "string rdf:langString",
        "rdf:langString rdf:dirLangString",
        "hexBinary base64Binary",
        "date dateTime",
        "positiveInteger nonPositiveInteger",
        "negativeInteger unsignedLong",
        "rdf:JSON boolean",
    ];
    for given in cases {
        assert_eq!(set(given).implied(), None, "{given}");
    }
}
