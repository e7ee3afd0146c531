//! RDF Patch.

use thence_loader::patch::{Brackets, Operation, Reader, push_row};
use thence_loader::{Error, ErrorKind, ReadOptions};

fn rows_with(text: &[u8], options: &ReadOptions) -> Result<Vec<Operation>, Error> {
    let mut reader = Reader::new(text, "-", options);
    std::iter::from_fn(|| reader.next_row().transpose()).collect()
}

fn rows(text: impl AsRef<[u8]>) -> Result<Vec<Operation>, Error> {
    rows_with(text.as_ref(), &ReadOptions::new())
}

#[track_caller]
fn object(term: &str) -> String {
    match rows(format!("A <a:s> <a:p> {term} .")).unwrap().as_slice() {
        [Operation::Add([.., object], None)] => object.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn every_kind_of_row_is_read() {
    let text = "\u{FEFF}H id <uuid:0686c69d-8f89> .\r\nTX .\n\n# a comment\nPA \"e\" \"http://e/\" .\n\
                PA e: <http://e/> .\nPD \"e\" .\nA <a:s> <a:p> \"a . b\" . # why\n\
                D\t<a:s> <a:p> <a:o> <a:g>.\nTC .\nTB .\nZ .\nTA .";
    let triple = |object: &str| ["<a:s>", "<a:p>", object].map(str::to_owned);
    let expected = [
        Operation::Begin,
        Operation::Add(triple("\"a . b\""), None),
        Operation::Delete(triple("<a:o>"), Some("<a:g>".into())),
        Operation::Commit,
        Operation::Begin,
        Operation::Abort,
    ];
    assert_eq!(rows(text).unwrap(), expected);
}

#[test]
fn terms_are_read_as_jena_writes_them() {
    let xsd = |lexical, name| format!("\"{lexical}\"^^<http://www.w3.org/2001/XMLSchema#{name}>");
    assert_eq!(object("-12"), xsd("-12", "integer"));
    assert_eq!(object("1.50"), xsd("1.50", "decimal"));
    assert_eq!(object("1.0e0"), xsd("1.0e0", "double"));
    assert_eq!(object("true"), xsd("true", "boolean"));
    assert_eq!(object(&xsd("a", "string")), "\"a\"");
    assert_eq!(object("\"\\u00E9\"@en-GB"), "\"é\"@en-gb");
    assert_eq!(object("<_:b1>"), "_:b1");
    assert_eq!(object("<< <_:b> <a:p> 1 >>"), format!("<<( _:b <a:p> {} )>>", xsd("1", "integer")));
    assert_eq!(object("<<(_:b <a:p> <a:o>)>>"), "<<( _:b <a:p> <a:o> )>>");
    let default = rows("A <a:s> <a:p> <a:o> <urn:x-arq:DefaultGraph> .").unwrap();
    assert_eq!(default, rows("A <a:s> <a:p> <a:o> .").unwrap());
}

#[test]
fn a_label_is_written_as_it_was_read() {
    for term in
        ["_:b", "_:wrapped-x", "<_:-5f2:17a:-7ffe>", "<_:wrapped-2d>", "<<( <_:a/b> <a:p> _:c )>>"]
    {
        let mut row = Vec::new();
        push_row(&mut row, b'D', ["<a:s>", "<a:p>", &object(term)], Brackets::WhereNeeded);
        assert_eq!(String::from_utf8(row).unwrap(), format!("D <a:s> <a:p> {term} .\n"));
    }
    assert_ne!(object("<_:->"), object("_:wrapped-2d"));
}

#[test]
fn a_bad_row_names_its_line_and_column() {
    let long = format!("A <a:s> <a:p> <a:o> <a:g> {}.", "<a:x> ".repeat(2000));
    let cases: [(&[u8], &str); 21] = [
        (b"X <a:s> <a:p> <a:o> .", "-:2:1: a row must start with"),
        (b"A <_:a/b> <p> <a:o> .", "-:2:11: "),
        (b"A 1 <a:p> <a:o> .", "-:2:3: "),
        (b"A <a:s> <a:p> .", "-:2:15: "),
        (b"A <a:s> <a:p> <a:o>", "-:2:"),
        (b"A <a:s> <a:p> \"\xFF\" .", "not UTF-8"),
        (b"A", "the row has no terms"),
        (b"TC <a:s> .", "-:2:4: this row takes no terms"),
        (b"TC . TCP .", "-:2:6: a row must start with"),
        (b"A <a:s>\r\n\r <a:p> junk .", "-:4:8: "),
        (b"A <a:s> <a:p> <a:o>\nTC .", "-:2:20: the row does not end in a dot"),
        (b"A <a:s> <a:p> '''open .", "-:2:15: this is not closed"),
        (b"H .", "-:2:3: a header needs a name"),
        (b"H id\nTC .", "-:2:5: a header needs a value"),
        (b"H id 1 A <a:s> <a:p> <a:o> .", "-:2:8: "),
        (b"H id <a:x> <a:y> .", "only one value"),
        (b"PA <a:> <a:> .", "-:2:4: a prefix must be written as"),
        (b"PA x:y <a:> .", "a prefix must be written as"),
        (b"PA x <a b> .", "-:2:6: a prefix needs a valid IRI"),
        (b"PD x TC .", "-:2:6: only a graph may follow a prefix"),
        (long.as_bytes(), "-:2:27: "),
    ];
    for (row, words) in cases {
        let error = rows([b"TX .\n", row, b"\n"].concat()).unwrap_err();
        assert!(error.to_string().contains(words), "no '{words}' in: {error}");
        assert_eq!(error.kind, ErrorKind::InvalidStatement, "{error}");
    }
}

#[test]
fn triple_terms_nest_to_the_limit_and_no_deeper() {
    let term = |depth| format!("{}<a:o>{}", "<<( <a:s> <a:p> ".repeat(depth), " )>>".repeat(depth));
    assert_eq!(object(&term(128)), term(128));
    assert_eq!(rows(format!("A <a:s> <a:p> {} .", term(129))).unwrap_err().kind, ErrorKind::Limit);
}

#[test]
fn reading_goes_on_after_a_skipped_row() {
    let handler = |row: &thence_loader::Rejected<'_>| {
        assert_eq!((row.line(), row.text()), (Some(1), &b"A junk ."[..]));
        Ok(())
    };
    for (options, skips) in
        [(ReadOptions::new(), false), (ReadOptions::new().skip_invalid(handler), true)]
    {
        let mut reader = Reader::new(&b"A junk .\nTC .\n"[..], "-", &options);
        let error = reader.next_row().unwrap_err();
        assert_eq!(reader.skip(error).is_ok(), skips);
        assert_eq!(reader.next_row().unwrap(), Some(Operation::Commit));
        assert_eq!(reader.fault(ErrorKind::Syntax, "why").to_string(), "-:2: why");
    }
}

#[test]
fn nothing_is_read_beyond_the_row() {
    let mut input = &b"TC .\nTX .\n"[..];
    Reader::new(&mut input, "-", &ReadOptions::new()).next_row().unwrap();
    assert_eq!(input, b"TX .\n");
}

#[test]
fn lenient_keeps_ill_formed_iris_and_tags() {
    let row = b"A <a:b c> <a:p> \"a\"@en_US .";
    assert!(rows(row).is_err());
    let triple = [r"<a:b\u0020c>", "<a:p>", "\"a\"@en_us"].map(str::to_owned);
    assert_eq!(
        rows_with(row, &ReadOptions::new().lenient(true)).unwrap(),
        [Operation::Add(triple, None)]
    );
}

#[test]
fn a_label_in_angle_brackets_is_one_term() {
    for term in ["<_:a>z", "<_:-5f:1>z", "<_:a _:g>", "<_:a .#>", "<_:>"] {
        let error = rows(format!("A <a:s> <a:p> {term} .")).expect_err(term);
        assert_eq!(error.kind, ErrorKind::InvalidStatement, "{error}");
    }
    assert_eq!(
        rows("A <a:s> <a:p> <_:o><_:g>.").unwrap(),
        rows("A <a:s> <a:p> _:o _:g .").unwrap()
    );
}

#[test]
fn rows_are_the_same_however_their_tokens_are_laid_out() {
    let tokens = "H id <uuid:1> . H 'n' \"x\"@en . TX . PA x: <rel/> <a:g> . PA \"\" \"a:\" . PD x _:g . \
                  A <a:s> <a:p> \"TC.\" . D _:b <a:p> <<( <_:c> <a:p> 1.5 )>> <a:g> . Z . TC .";
    let expected = rows(tokens.replace(" . ", " .\n")).unwrap();
    assert_eq!(expected.len(), 4);
    let gaps = [" ", "\t", "\n", "\r\n", "\r", "\n\n  ", " # TA .\n", "\n\u{FEFF}"];
    for seed in 0..500 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let text: String =
            tokens.split(' ').flat_map(|token| [token, gaps[rng.usize(..gaps.len())]]).collect();
        let input = std::io::BufReader::with_capacity(rng.usize(1..9), text.as_bytes());
        let options = ReadOptions::new();
        let mut reader = Reader::new(input, "-", &options);
        let found: Result<Vec<_>, _> =
            std::iter::from_fn(|| reader.next_row().transpose()).collect();
        assert_eq!(found.map_err(|error| error.to_string()).as_ref(), Ok(&expected), "{text:?}");
        let lines = text.replace("\r\n", "\n").matches(['\n', '\r']).count() as u64;
        assert_eq!(
            rows(format!("{text} junk")).unwrap_err().place.unwrap().line,
            Some(lines + 1),
            "{text:?}"
        );
    }
}

#[test]
fn a_string_may_have_any_of_turtles_quotes_and_hides_the_rows_in_it() {
    assert_eq!(object(r#"'a "b" \''"#), r#""a \"b\" '""#);
    assert_eq!(object("\"\"\"a\r\nTC .\n\\\"\"\"\n\"\"\"@en"), r#""a\r\nTC .\n\"\"\"\n"@en"#);
    assert_eq!(object("''"), "\"\"");
}

#[test]
fn reading_resumes_at_a_line_that_starts_with_a_keyword_and_keeps_all_before_it() {
    for bad in [
        "A <a:s>\n junk\n <a:o> . Z .",
        "junk\n  <a:s> <a:p> <a:o> .\nAdd . D .",
        "A <a:s> <a:p> \"open\nclosed\" .",
        "A <a:s> <a:p> \"\"\" .",
        "A <a:s> <a:p> <a:o>",
    ] {
        let kept = std::sync::Arc::new(std::sync::Mutex::new(Vec::new()));
        let keep = kept.clone();
        let options = ReadOptions::new().skip_invalid(move |row| {
            keep.lock().unwrap().extend(row.text().iter().copied());
            Ok(())
        });
        let text = format!("{bad}\n TC .\n");
        let mut reader = Reader::new(text.as_bytes(), "-", &options);
        let error = reader.next_row().unwrap_err();
        reader.skip(error).unwrap();
        assert_eq!(reader.next_row().unwrap(), Some(Operation::Commit), "{bad}");
        let tokens = |text: &str| text.replace(char::is_whitespace, "");
        assert_eq!(tokens(str::from_utf8(&kept.lock().unwrap()).unwrap()), tokens(bad));
    }
}

#[test]
fn another_encoding_is_refused_as_such() {
    let wide = |width: usize, at: usize| {
        b"TX .\n".map(|byte| (0..width).map(move |n| byte * u8::from(n == at)))
    };
    for (width, at) in [(2, 0), (2, 1), (4, 0), (4, 3)] {
        let error = rows(Vec::from_iter(wide(width, at).into_iter().flatten())).unwrap_err();
        assert_eq!(error.to_string(), "-:1: a patch must be UTF-8, and not compressed");
    }
}
