//! Random JSON-LD: mostly what the scanner takes, with near misses and what could mislead the splitter.

use fastrand::Rng;

use crate::generate::{pick, rarely};

pub(crate) const REMOTE: (&str, &str) = (
    "http://e/context",
    r#"{"@context": {"far": {"@id": "http://e/far", "@type": "@id"}, "e": "http://remote/"}}"#,
);

#[rustfmt::skip]
const DEFINITIONS: [&[&str]; 2] = [
    &[
        r#""e": "http://e/""#, r#""e": "http://e/x""#, r#""e": {"@id": "http://e/x", "@prefix": true}"#, r#""f": "e:f#""#,
        r#""p": "e:p""#, r#""p": {"@id": "e:p", "@type": "@id"}"#, r#""q": "p""#, r#""q": {"@id": "a:q", "@type": "e:t"}"#,
        r#""q": {"@id": "a:q", "@container": "@list"}"#, r#""p": {"@id": "a:p", "@container": "@set", "@language": "FR"}"#,
        r#""p": {"@language": null}"#, r#""e:p": {"@type": "@id"}"#, r#""id": "@id", "type": "@type""#, r#""@language": "de""#,
        r#""@base": "sub/""#, r#""@version": 1.1"#, r#""@protected": false"#, r#""http": "a:not/""#, r#""C": "http://e/C""#,
        r#""http://e/p": {"@type": "http://www.w3.org/2001/XMLSchema#double"}"#, r#""v": "@value", "l": "@list""#,
    ],
    &[
        r#""p": null"#, r#""q": {"@reverse": "a:q"}"#, r#""p": {"@id": "a:p", "@type": "@vocab"}"#, r#""p": {"@id": "a:p", "@type": "@json"}"#,
        r#""q": {"@id": "a:q", "@container": "@language"}"#, r#""C": {"@id": "a:C", "@context": {"p": "a:scoped"}}"#, r#""@base": null"#,
        r#""@direction": "rtl""#, r#""p": "q", "q": "p""#, r#""e": "_:""#, r#""p": 1"#, r#""@propagate": false"#, r#""id": {"@id": "@id"}"#,
        r#""e": {"@id": "http://e/", "@prefix": false}"#, r#""p": "p""#, r#""q": {"@id": "a:q", "@type": "@none"}"#, r#""_": "a:u/""#,
    ],
];

#[rustfmt::skip]
const NAMES: [&[&str]; 2] = [
    &["http://e/a", "e:a", "f:", "a:b", "_:a", "_:b", "_:anon0_0", "#f", "", "../u", "C", "p", "é", r"http:\/\/e\/\u0061", "_:a b"],
    &["a b", "@x", "id", ":", "e://x", "a/b:c", "_:", "http://e/%zz", "@id", "_:abcdef0123456789abcdef0123456789"],
];

#[rustfmt::skip]
const VALUES: [&[&str]; 2] = [
    &[
        r#""a""#, r#""],[{\"\\""#, r#""é\n\uD83D\uDE00\u007f""#, "1", "-120", "0", "true", "1.5", "-0.0250", "100.01", "0.1",
        r#"{"@value": "a"}"#, r#"{"@value": 10}"#, r#"{"@language": "en-GB", "@value": "a"}"#, r#"{"@value": "1", "@type": "e:t"}"#,
        r#"{"@type": "http://www.w3.org/2001/XMLSchema#string", "@value": false}"#, r#"{"@type": "C", "v": 2.5}"#, "{}",
    ],
    &[
        "null", "1.0", "1e3", "-0", "1.5e1", "12345678901234567890123", "0.12345678901234567890123", "[[1]]", r#"{"@value": null}"#,
        r#"{"@value": 1, "@language": "en"}"#, r#"{"@value": "a", "@language": "en_US"}"#, r#"{"@value": "a", "a:p": 1}"#,
        r#"{"@value": "a", "@type": "_:t"}"#, r#"{"@set": [1]}"#, r#"{"@language": "en"}"#, r#"{"@value": "a", "@value": "b"}"#,
        r#"{"@value": "a", "@language": ""}"#, r#"{"@list": [1], "@id": "a:l"}"#, r#""\uD800""#, r#"{"@value": "a", "@type": ["a:t"]}"#,
    ],
];

fn joined(rng: &mut Rng, most: usize, mut one: impl FnMut(&mut Rng) -> String) -> String {
    let parts = Vec::from_iter((0..rng.usize(..=most)).map(|_| one(rng)));
    parts.join(pick(rng, &[",", ", ", " ,\n", ",\r\n"]))
}

fn context(rng: &mut Rng) -> String {
    let local = |rng: &mut Rng| {
        let vocabulary = rarely(rng, [&["http://v/", "http://v/#"], &["", "v"]]);
        let definitions = (0..rng.usize(..5)).map(|_| format!(", {}", rarely(rng, DEFINITIONS)));
        format!(r#"{{"@vocab": "{vocabulary}"{}}}"#, String::from_iter(definitions))
    };
    let value = match rng.u8(..8) {
        0 => format!(r#"["{}", {}]"#, REMOTE.0, local(rng)),
        1 => format!("[{}, {}]", local(rng), local(rng)),
        _ => local(rng),
    };
    format!(r#""@context": {value}"#)
}

fn value(rng: &mut Rng, depth: usize) -> String {
    match rng.u8(if depth == 0 { 2..8 } else { 0..8 }) {
        0 => node(rng, depth - 1, Vec::new()),
        1 => format!(r#"{{"@list": [{}]}}"#, joined(rng, 2, |rng| value(rng, depth - 1))),
        2 | 3 => format!("\"{}\"", rarely(rng, NAMES)),
        _ => rarely(rng, VALUES).into(),
    }
}

fn node(rng: &mut Rng, depth: usize, mut members: Vec<String>) -> String {
    if rng.u8(..4) > 0 {
        members.push(format!(
            r#""{}": "{}""#,
            rarely(rng, [&["@id"], &["id"]]),
            rarely(rng, NAMES)
        ));
    }
    match rng.u8(..12) {
        0 | 1 => members.push(format!(r#""@type": "{}""#, rarely(rng, NAMES))),
        2 => members.push(format!(r#""@type": ["{}", "a:T"]"#, rarely(rng, NAMES))),
        3 if depth > 0 => members.push(format!(
            r#""@graph": [{}]"#,
            joined(rng, 2, |rng| node(rng, depth - 1, Vec::new()))
        )),
        _ => {}
    }
    for _ in 0..rng.usize(..3) {
        let usual = ["http://e/p", "e:p", "f:g", "a:p"];
        let key = if rng.bool() {
            pick(rng, &usual)
        } else {
            rarely(rng, [&["p", "q", "a:p"], &["far", "type", "l", "_:p", "a b", "@index", "@id"]])
        };
        let value = if rng.bool() {
            value(rng, depth)
        } else {
            format!("[{}]", joined(rng, 2, |rng| value(rng, depth)))
        };
        members.push(format!(r#""{key}": {value}"#));
    }
    rng.shuffle(&mut members);
    format!("{{{}}}", members.join(", "))
}

pub(crate) fn document(rng: &mut Rng) -> String {
    let own = context(rng);
    let with_context = |rng: &mut Rng| {
        let context = if rng.bool() { own.clone() } else { context(rng) };
        node(rng, 1, vec![context])
    };
    match rng.u8(..6) {
        0 => format!("[{}]", joined(rng, 4, with_context)),
        1 => {
            Vec::from_iter((0..4).map(|_| with_context(rng).replace(['\r', '\n'], " "))).join("\n")
        }
        _ => {
            let nodes = joined(rng, 4, |rng| {
                let context = Vec::from_iter((rng.u8(..20) == 0).then(|| context(rng)));
                node(rng, 2, context)
            });
            let mut members = vec![own.clone(), format!(r#""@graph" : [{nodes}]"#)];
            members
                .extend((rng.u8(..4) == 0).then(|| format!(r#""@id": "{}""#, rarely(rng, NAMES))));
            members.extend((rng.u8(..20) == 0).then(|| r#""a:p": [1]"#.into()));
            rng.shuffle(&mut members);
            format!("{{{}}}", members.join(",\n"))
        }
    }
}
