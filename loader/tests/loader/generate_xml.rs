//! Random RDF/XML: mostly what the scanner takes, with near misses and what could mislead the splitter.

use fastrand::Rng;

use crate::generate::{pick, rarely};

#[rustfmt::skip]
const PROLOGUES: &[&str] = &[
    "<!DOCTYPE r [<!ENTITY e 'http://e/'><!ENTITY n '&e;n#'>]>",
    "<?xml version='1.0'?>\r\n<!-- <e:C> --><!DOCTYPE r [\n<!ENTITY e 'a:&#38;#9;'><!ENTITY n 'x\ny'><!ENTITY m '<a/>'>]>\n",
];

#[rustfmt::skip]
const ROOT_ATTRIBUTES: &[&str] = &[
    "", "", " xml:base='http://b/c/d#f'", " xml:lang='de'", " xmlns='http://d/'", " rdf:version='1.2'", " e:p='v'",
    " xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://www.w3.org/1999/02/22-rdf-syntax-ns#'",
];

#[rustfmt::skip]
const REFERENCES: [&[&str]; 2] = [
    &["http://e/a", "http://e/b", "#f", "", "../u", "&e;x", "&n;", "a:b&amp;c", "http://e/é", "http://e/x/../y", "//h"],
    &["a b", "http://e/a>", "&m;", "&u;", "&", "a\tb", "http://e/%zz", ":", "http://e/\\u0020"],
];

#[rustfmt::skip]
const TEXTS: [&[&str]; 2] = [
    &["", "a", " ", "\n", "a\r\nb\r", "&lt;&#10;&#x1F600;", "é\"'\\", "&e;", "<![CDATA[</e:p>]]]>", "<!-- </e:C> -->", "]]>", "\u{FFFE}"],
    &["&#0;", "&#xD83D;&#xDE00;", "&n", "<?pi </e:C> ?>", "<!-->-->", "<?>?>", "<!x>", "<b>x</b>", "\u{1}"],
];

#[rustfmt::skip]
const ATTRIBUTES: [&[&str]; 2] = [
    &[
        "", "", "", "", "", "", " xml:lang='en-GB'", " xml:lang=''", " e:q='a > b/'", "\n e:r=\"it's\" e:s=''", " ",
        " xmlns:e='http://other/'", " xmlns='http://inner/'",
    ],
    &[
        " xml:lang='en_US'", " xml:lang='en--ltr'", " xml:base='sub/'", " rdf:type='a:T'", " rdf:value='v'", " q='1'", " e:q = 'x'",
        " rdf:ID='s'", " xmlns:e=''", " xmlns:xml='a:'", " xml:space='preserve'", " about='a:x'", " e:q='\n'", " rdf:li='x'",
        " xmlns:i='http://www.w3.org/2005/11/its' i:dir='rtl'", " xmlns:o='http://www.w3.org/1999/02/22-rdf-syntax-ns#abo' o:ut='a:y'",
        " xmlns:xmlp='a:' xmlp:q='1'", "e:q='1'",
    ],
];

const LABELS: [&[&str]; 2] =
    [&["a", "b", "a.", "anon0_0", "abcdef0123456789abcdef0123456789"], &["1", "", "a:b"]];

fn gap(rng: &mut Rng) -> &'static str {
    rarely(
        rng,
        [
            &["", "", "\n  ", "\r\n", "\r", "<!--é<a>-->", "<![CDATA[ ]]>"],
            &["x", "&#32;", "<?pi?>", "\u{C}"],
        ],
    )
}

fn element(rng: &mut Rng, name: &str, attributes: &str, content: &str) -> String {
    let start = format!("<{name}{attributes}{}", rarely(rng, ATTRIBUTES));
    if content.is_empty() && rng.bool() {
        return start + "/>";
    }
    format!("{start}>{content}</{name}{}>", rarely(rng, [&[""], &[" ", "x"]]))
}

fn several(rng: &mut Rng, most: usize, mut one: impl FnMut(&mut Rng) -> String) -> String {
    String::from_iter((0..rng.usize(..=most)).map(|_| gap(rng).to_owned() + &one(rng))) + gap(rng)
}

fn node(rng: &mut Rng, depth: usize) -> String {
    let name = rarely(
        rng,
        [
            &["rdf:Description", "e:C", "e:é", "rdf:Seq"],
            &["C", "rdf:li", "u:C", "e:", "rdf:RDF", "xml:C"],
        ],
    );
    let id = match rng.u8(..6) {
        0 => String::new(),
        1 => format!(" rdf:nodeID='{}'", rarely(rng, LABELS)),
        2 => format!(" rdf:ID='i{}'", rng.u8(..12)),
        _ => format!(" rdf:about=\"{}\"", rarely(rng, REFERENCES)),
    };
    let properties = several(rng, depth + 1, |rng| property(rng, depth));
    element(rng, name, &id, &properties)
}

fn property(rng: &mut Rng, depth: usize) -> String {
    let name = rarely(
        rng,
        [
            &["e:p", "e:p", "e:o", "rdf:li", "rdf:type"],
            &["p", "rdf:Description", "rdf:about", ":p"],
        ],
    );
    let text = |rng: &mut Rng| [rarely(rng, TEXTS), rarely(rng, TEXTS)].concat();
    let (attributes, content) = match rng.u8(if depth == 0 { 3..10 } else { 0..10 }) {
        0 => (String::new(), [gap(rng), &node(rng, depth - 1), gap(rng)].concat()),
        1 => (" rdf:parseType='Resource'".into(), several(rng, 2, |rng| property(rng, depth - 1))),
        2 => (" rdf:parseType='Collection'".into(), several(rng, 2, |rng| node(rng, depth - 1))),
        3 | 4 => (format!(" rdf:resource='{}'", rarely(rng, REFERENCES)), gap(rng).into()),
        5 => (format!(" rdf:nodeID='{}'", rarely(rng, LABELS)), String::new()),
        6 => {
            let odd = ["http://www.w3.org/1999/02/22-rdf-syntax-ns#langString", "a b"];
            let datatype =
                rarely(rng, [&["a:t", "#t", "http://www.w3.org/2001/XMLSchema#string"], &odd]);
            (format!(" rdf:datatype='{datatype}'"), text(rng))
        }
        _ => (rarely(rng, [&[""], &[" rdf:parseType='Literal'"]]).into(), text(rng)),
    };
    element(rng, name, &attributes, &content)
}

pub(crate) fn document(rng: &mut Rng) -> String {
    let start = format!(
        "{}<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='http://e/'{}>",
        pick(rng, PROLOGUES),
        pick(rng, ROOT_ATTRIBUTES)
    );
    let children = several(rng, 4, |rng| node(rng, 2));
    let sequel = if rng.u8(..10) == 0 { document(rng) } else { gap(rng).into() };
    format!("{start}<e:First rdf:about='a:first'/>{children}</rdf:RDF>{sequel}")
}
