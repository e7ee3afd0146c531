//! Random documents, built from the spellings at which a scanner is most likely to go wrong.

use fastrand::Rng;

pub(crate) fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// One of the usual choices or, now and then, one of the odd ones.
pub(crate) fn rarely<T: Copy>(rng: &mut Rng, [usual, odd]: [&[T]; 2]) -> T {
    let choices = if rng.u8(..40) == 0 { odd } else { usual };
    pick(rng, choices)
}

#[rustfmt::skip]
const IRIS: &[&str] = &[
    "<http://e/a>", "<http://e/b#c>", "<https://e/p?q=1&r=2>", "<http://e/a.b>", "<urn:x:y>",
    "<http://e/é>", r"<http://e/\u00E9>", r"<http://e/\U0001F600>", "<http://e/%20>", "<http://>",
    "<http://[::1]:80/>", "<http://u@e/'>", "<http://e/#>", "<mailto:a@e>", "<HTTP://E/a;b,c>",
];

#[rustfmt::skip]
const BLANKS: &[&str] = &[
    "_:a", "_:b1", "_:1", "_:a-b", "_:a.b", "_:_", "_:é", "_:a-", "_:anon0_0",
    "_:abcdef0123456789abcdef0123456789",
];

#[rustfmt::skip]
const LITERALS: &[&str] = &[
    r#""""#, r#""a""#, r#""a b . c""#, r#""\"""#, r#""\\""#, r#""\n\r\t\b\f""#, r#""\'""#,
    r#""\u0041""#, r#""\u0000""#, "\"\t\"", "\"\u{7F}\"", "\"\u{1}\"", "\"\u{FFFE}\"",
    "\"\u{FFFD}\"", "\"é😀\"", r##""# <a> {""##, r#""a"@en"#, r#""a"@en-US"#, r#""a"@en-us"#,
    r#""a"@en--ltr"#, r#""a"@x-thence-z1"#, r#""1"^^<http://e/t>"#, r#""a" @en"#,
    r#""a"^^<http://www.w3.org/2001/XMLSchema#string>"#, r#""1" ^^ <http://e/t>"#, r#""_:a""#,
];

/// Terms that N-Triples does not allow anywhere.
#[rustfmt::skip]
const FAULTY: &[&str] = &[
    "<>", "<a>", "<http://e/a b>", "<http://e/#a#b>", "<http://e/%zz>", "<http://e:x/>",
    "<http://e/{a}>", "<http://e/a", r"<http://e/\u0020>", "<http://a@b@c/>", "_:", "_:-a", "_:a:b",
    r#""a"#, r#""\x""#, r#""\uD800""#, r#""a"@"#, r#""a"@en-"#, r#""a"@1"#, r#""a"@en_US"#,
    r#""a"@abcdefghi"#, r#""a"@en--up"#, r#""a"^^<t>"#, r#""a"^^"#, r#""a"^^_:t"#, "'a'", "1", "a",
    r#""a"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#langString>"#, r#""""a""""#, ".",
];

fn resource(rng: &mut Rng) -> String {
    let choices = if rng.u8(..3) == 0 { BLANKS } else { IRIS };
    pick(rng, choices).to_owned()
}

fn object(rng: &mut Rng) -> String {
    match rng.u8(..12) {
        0 => format!("<<( {} {} {} )>>", resource(rng), pick(rng, IRIS), object(rng)),
        1..6 => resource(rng),
        _ => pick(rng, LITERALS).to_owned(),
    }
}

/// A line of N-Triples or N-Quads without its end. If `is_faulty`, it is likely to be invalid.
pub(crate) fn line(rng: &mut Rng, has_graphs: bool, is_faulty: bool) -> Vec<u8> {
    if !is_faulty && rng.u8(..12) == 0 {
        return pick(rng, &["", " \t", "# a \"comment", "#<a:s> <a:p> <a:o> ."]).into();
    }
    let subject = if rng.bool() { IRIS[0].to_owned() } else { resource(rng) };
    let mut terms = vec![subject, pick(rng, IRIS).to_owned(), object(rng)];
    terms.extend((has_graphs && rng.bool()).then(|| resource(rng)));
    let (fault, at) = (is_faulty.then(|| rng.u8(..8)), rng.usize(..terms.len()));
    match fault {
        Some(0..3) => terms[at] = pick(rng, FAULTY).to_owned(),
        Some(3) => terms.insert(at, object(rng)),
        Some(4) => terms.push(". <a:s> <a:p> <a:o>".into()),
        _ => {}
    }
    let blank = pick(rng, &[" ", " ", " ", " ", "\t", "  "]);
    let end = pick(rng, &[" .", " .", " .", ".", "\t.", " . ", " . # done"]);
    let mut line = (terms.join(blank) + end).into_bytes();
    if let Some(5..) = fault {
        damage(rng, &mut line, b"<>\"\\._:@^# -\xFF\xC3\0");
    }
    line
}

/// Drops, changes or adds one byte.
pub(crate) fn damage(rng: &mut Rng, text: &mut Vec<u8>, bytes: &[u8]) {
    let (at, byte) = (rng.usize(..text.len()), pick(rng, bytes));
    match rng.u8(..3) {
        0 => drop(text.remove(at)),
        1 => text[at] = byte,
        _ => text.insert(at, byte),
    }
}

pub(crate) const PROLOGUE: &str =
    "@prefix : <http://e/> . PREFIX a.b: <http://f/>\n@prefix prefix: <http://g/>.\n";

#[rustfmt::skip]
const NAMES: &[&str] = &[
    ":a", ":", ":a.b", r":a\.", r":a\#b", r":it\'s", ":1", ":a:b", ":%20", "a.b:c", "prefix:a", ":é",
    "<r>", "<#f>", "<../u>", "<>", ":a..b", ":a-", r":\-a", ":a·",
];

#[rustfmt::skip]
const ABBREVIATED: &[&str] = &[
    "1", "-1.5", ".5", "false", "[]", r"'\U0001F600\''", "1.e3", "+1E-2", "true", "'a.'", "'\"'", "''", "'''a\n. '' b'''", "'1'^^:t",
    "\"\"\"\r\n# } . \\\"\"\"\"", "\"\"\"\"\"\"", "()",
];

#[rustfmt::skip]
const DIRECTIVES: &[&str] = &[
    "@prefix : <http://other/> .", "prefix : <sub/>", "@base <deeper/> .", "BASE <http://b/c/d>",
    "@prefix a.b:<#>.", "VERSION \"1.2\"", "@version '1.2' .",
];

fn gap(rng: &mut Rng) -> &'static str {
    pick(rng, &[" ", " ", " ", " ", "\n", "\r\n", "\t", "\r", " # it's a \"dot\". {\n"])
}

fn name(rng: &mut Rng) -> String {
    let choices = if rng.bool() { NAMES } else { IRIS };
    pick(rng, choices).to_owned()
}

fn turtle_object(rng: &mut Rng, depth: u8) -> String {
    match rng.u8(if depth == 0 { 4..14 } else { 0..14 }) {
        0 => format!("[{}{} ]", gap(rng), properties(rng, depth - 1)),
        1 => format!("({} {})", turtle_object(rng, depth - 1), turtle_object(rng, 0)),
        2 => format!("<<( {} {} {} )>>", resource(rng), name(rng), object(rng)),
        3 => format!("<< {} {} {} >>", name(rng), name(rng), object(rng)),
        4..7 => pick(rng, ABBREVIATED).to_owned(),
        7..10 => name(rng),
        _ => object(rng),
    }
}

fn properties(rng: &mut Rng, depth: u8) -> String {
    let verb = if rng.u8(..5) == 0 { "a".to_owned() } else { name(rng) };
    let mut text = format!("{verb}{}{}", gap(rng), turtle_object(rng, depth));
    match rng.u8(..10) {
        0 | 1 => text += &format!(",{}", turtle_object(rng, depth)),
        2 | 3 => text += &format!(";{}{}", gap(rng), properties(rng, depth)),
        4 if depth > 0 => text += &format!(" {{| {} |}}", properties(rng, 0)),
        _ => {}
    }
    text
}

/// Triples in Turtle, without the dot.
pub(crate) fn triples(rng: &mut Rng) -> String {
    let subject = if rng.bool() { name(rng) } else { resource(rng) };
    format!("{subject}{}{}", gap(rng), properties(rng, 2))
}

/// A Turtle or TriG document.
pub(crate) fn document(rng: &mut Rng, has_graphs: bool) -> String {
    let mut text = PROLOGUE.to_owned();
    for _ in 0..rng.usize(..8) {
        text += &match rng.u8(..6) {
            0 => pick(rng, DIRECTIVES).to_owned(),
            1 | 2 if has_graphs => {
                let header = pick(rng, &["", ":g", "GRAPH <g> ", "graph _:a ", "[]", "GRAPH [ ] "]);
                let inner: Vec<_> = (0..rng.usize(1..4)).map(|_| triples(rng)).collect();
                format!("{header}{{{}{}}}", inner.join(" .\n"), pick(rng, &["", ".", " . ", "\n"]))
            }
            _ => triples(rng) + pick(rng, &[".", " .", ";."]),
        };
        text += gap(rng);
    }
    text
}
