//! `rdf:XMLLiteral` and `rdf:JSON`.

use crate::support::{groups, spellings};

const XML: &str = "rdf:XMLLiteral";
const JSON: &str = "rdf:JSON";

#[test]
fn an_xml_literal_is_balanced_and_self_contained() {
    spellings(
        XML,
        &["", "text", "<a/><b/>", "a<b>&lt;&#65;</b>", "<x:a xmlns:x='u'/>", "<a xml:lang='en'/>"],
        &["<", "&", "<a>", "</a>", "<a></b>", "<a b=c/>", "<a b='1' b='2'/>", "<x:a/>", "&nbsp;"],
    );
    spellings(
        XML,
        &["<!-- < -->", "<?pi <?>", "<![CDATA[<&]]>", ">"],
        &["]]>", "\0", "&#0;", "<!-- -- -->", "<?xml version='1.0'?><a/>", "<!DOCTYPE a><a/>"],
    );
    spellings(XML, &[], &["</fragment><fragment>", "</fragment><!--", "<a b='<'/>", "<a x:b=''/>"]);
    spellings(XML, &[], &["&#xD800;", "&#x110000;", "<a b='&#xD800;'/>"]);
}

#[test]
fn xml_literals_are_equal_when_their_nodes_are() {
    groups(
        XML,
        &[
            &["<a b='1' c='2'/>", "<a  c=\"2\"\nb='&#49;'></a >"],
            &["<a b='2' c='1'/>"],
            &["<a/><b/>"],
            &["<b/><a/>"],
            &["<a><b/></a>"],
            &["<a/>"],
            &["<a> </a>"],
            &["<a><!--c--></a>"],
            &["<a><!--d--></a>"],
            &["<a><?c d?></a>"],
            &["<a xmlns='u'/>"],
            &["<x:a xmlns:x='u'/>"],
            &["<y:a xmlns:y='u'/>"],
            &["a&gt;\n", "&#x61;>\r\n"],
            &[""],
        ],
    );
}

#[test]
fn xml_may_be_deep_or_wide() {
    let deep = format!("{}{}", "<a b='/>'><!--</a>-->".repeat(20_000), "</a>".repeat(20_000));
    let wide = format!("<!---->{}", "<a/><b></b>".repeat(100_000));
    let too_deep = format!("{}{}", "<a>".repeat(1_000_000), "</a>".repeat(1_000_000));
    spellings(XML, &[&deep, &wide, &too_deep], &[&deep[..deep.len() - 4]]);
}

#[test]
fn a_json_literal_is_one_value() {
    spellings(
        JSON,
        &["null", " true\n", "-0.5e+3", "\"\"", "[]", r#"{"":{"":[]}}"#, r#""\uD83D\uDE00""#],
        &["", " ", "1 2", "[1,]", r#"{"a":1,}"#, "{a:1}", "'a'", "[", "]", "[}", r#"{"a"}"#],
    );
    let scalars =
        ["01", "+1", "1.", ".5", "1e", "-", "NaN", "True", "\"\n\"", r#""\x""#, "\u{FEFF}1"];
    spellings(JSON, &[], &scalars);
}

#[test]
fn a_json_literal_is_i_json() {
    let repeated = [r#"{"a":1,"a":1}"#, r#"[{"a":1,"b":2,"\u0061":3}]"#];
    spellings(JSON, &[r#"{"a":{"a":1},"b":{"a":1}}"#], &repeated);
    let characters = [r#""\uD800""#, r#""\uFFFF""#, "{\"\u{FDD0}\":1}", r#""\uD83F\uDFFE""#];
    spellings(JSON, &[r#""\u0000\uFFFD""#], &characters);
}

#[test]
fn json_objects_are_unordered_and_numbers_are_doubles() {
    groups(
        JSON,
        &[
            &[r#"{"a":1,"b":[{"c":2,"d":3}]}"#, r#"{ "b": [{"d":3, "c":2.0}], "\u0061": 1e0 }"#],
            &[r#"{"a":[{"c":2,"d":3}],"b":1}"#],
            &["[1,2]"],
            &["[2,1]"],
            &["[[1],2]"],
            &["[[1,2]]"],
            &["[12]"],
            &[r#"["a","b"]"#],
            &[r#"["a\",\"b"]"#],
            &["0", "0.0", "1e-400"],
            &["-0"],
            &["9007199254740992", "9007199254740992.5", "9007199254740993"],
            &["1e400", "1E401"],
            &["\"1\""],
            &["1"],
            &["null"],
            &["\"null\""],
            &["[]"],
            &["{}"],
        ],
    );
}

#[test]
fn json_may_nest_to_any_depth() {
    let nested = |core| format!("{}{core}{}", r#"[{"a":"#.repeat(100_000), "}]".repeat(100_000));
    let [one, same, two] = ["1", "1.0", "2"].map(|core| crate::support::value(JSON, &nested(core)));
    assert!(one.is_some() && two.is_some());
    assert!(one == same && one != two);
}
