//! N-Triples and N-Quads.

use fastrand::Rng;
use oxrdf::GraphName;
use oxttl::{NQuadsParser, NTriplesParser};
use thence_loader::ErrorKind::InvalidStatement;
use thence_loader::{Compression, Format, ReadOptions, Share, Source, fingerprint};

use crate::generate::{self, pick};
use crate::support::{Reading, Statement, compress, lenient, skipping, spell, strict};

/// A random document, and what oxttl makes of each of its lines.
struct Case {
    format: Format,
    text: Vec<u8>,
    statements: Vec<Statement>,
    rejected: Vec<(Option<u64>, Vec<u8>)>,
}

fn case(rng: &mut Rng) -> Case {
    let (format, faults) = (pick(rng, &[Format::NTriples, Format::NQuads]), pick(rng, &[0, 1, 5]));
    let mut case = Case { format, text: Vec::new(), statements: Vec::new(), rejected: Vec::new() };
    let count = rng.u64(1..25);
    for number in 1..=count {
        let is_faulty = rng.u8(..10) < faults;
        let line = generate::line(rng, format.has_graphs(), is_faulty);
        let quads: Result<Vec<_>, _> = if format.has_graphs() {
            NQuadsParser::new().for_slice(&line).collect()
        } else {
            let triples = NTriplesParser::new().for_slice(&line);
            triples.map(|triple| triple.map(|t| t.in_graph(GraphName::DefaultGraph))).collect()
        };
        // oxttl does not look inside comments, but the whole document must be UTF-8.
        match quads.ok().filter(|_| str::from_utf8(&line).is_ok()) {
            Some(quads) => case.statements.extend(quads.iter().map(spell)),
            None => case.rejected.push((Some(number), line.clone())),
        }
        let end = match pick(rng, &["\n", "\n", "\n", "\r\n", "\r"]) {
            _ if number == count && rng.bool() => "",
            "\n" if line.is_empty() => "\r\n",
            end => end,
        };
        case.text.extend(line.iter().chain(end.as_bytes()));
    }
    case.statements.sort();
    case
}

#[test]
fn each_line_is_accepted_rejected_and_spelled_as_by_oxttl_wherever_the_borders_fall() {
    let (mut accepted, mut rejected) = (0, 0);
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let case = case(rng);
        let context = format!("seed {seed}:\n{}", String::from_utf8_lossy(&case.text));
        for reading in skipping().format(case.format).cuts(rng) {
            let read = reading.bytes("x", &case.text).expect(&context);
            assert_eq!(read.statements, case.statements, "{context}");
            assert_eq!(read.rejected, case.rejected, "{context}");
            let stopped = Reading { skips: false, ..reading }.bytes("x", &case.text).err();
            let line = stopped.map(|error| error.place.unwrap().line);
            assert_eq!(line, case.rejected.first().map(|(line, _)| *line), "{context}");
        }
        accepted += case.statements.len();
        rejected += case.rejected.len();
    }
    assert!(accepted > 10_000 && rejected > 2000, "{accepted} accepted, {rejected} rejected");
}

#[test]
fn lenient_reading_changes_nothing_that_is_valid() {
    for seed in 0..500 {
        let case = case(&mut Rng::with_seed(seed));
        if case.rejected.is_empty() {
            let read = lenient().format(case.format).bytes("x", &case.text).unwrap();
            assert_eq!(read.statements, case.statements, "seed {seed}");
        }
    }
}

#[test]
fn shares_hold_each_line_once_and_know_its_number() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("dump");
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let case = case(rng);
        let mark: &[u8] = if rng.bool() { b"\xEF\xBB\xBF" } else { b"" };
        std::fs::write(&path, [mark, &case.text].concat()).unwrap();
        let count = pick(rng, &[1, 2, 3, 7, 40]);
        let (mut statements, mut rejected) = (Vec::new(), Vec::new());
        for index in 0..count {
            let share = Some(Share { index, count, takes_whole: index == 0 });
            let reading = Reading { share, piece_bytes: 100, ..skipping().format(case.format) };
            let read = reading.source(Source::path(&path).with_own_blank_labels()).unwrap();
            statements.extend(read.statements);
            rejected.extend(read.rejected);
        }
        statements.sort();
        assert_eq!((statements, rejected), (case.statements, case.rejected), "seed {seed}");
    }
}

#[test]
fn shares_are_even_and_a_file_that_cannot_be_split_goes_to_one_reader() {
    let folder = tempfile::tempdir().unwrap();
    let text = "<a:s> <a:p> <a:o> .\n".repeat(299);
    let files = [
        ("a.nt", text.clone().into_bytes(), [100, 100, 99]),
        ("a.ttl", text.clone().into_bytes(), [0, 299, 0]),
        ("a.nt.gz", compress(&text, Compression::Gzip), [0, 299, 0]),
    ];
    for (name, bytes, expected) in files {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        let counts = [0, 1, 2].map(|index| {
            let share = Some(Share { index, count: 3, takes_whole: index == 1 });
            Reading { share, ..strict() }.source(Source::path(&path)).unwrap().statements.len()
        });
        assert_eq!(counts, expected, "{name}");
    }
}

#[test]
fn a_fingerprint_follows_the_bytes_and_the_options() {
    let folder = tempfile::tempdir().unwrap();
    let print = |name: &str, text: &str, options: &ReadOptions| {
        std::fs::write(folder.path().join(name), text).unwrap();
        fingerprint(&Source::path(folder.path().join(name)).with_blank_scope(1), options).unwrap()
    };
    let plain = ReadOptions::new();
    let first = print("a.nt", "one", &plain);
    assert_eq!(first, print("b.nt", "one", &plain));
    assert_ne!(first, print("a.nt", "two", &plain));
    assert_ne!(first, print("a.nt", "one", &plain.clone().lenient(true)));
    assert!(fingerprint(&Source::reader("-", &b""[..]), &plain).is_err());
}

#[test]
fn a_bad_line_neither_yields_its_triple_nor_swallows_the_next() {
    let bad = ["<a:s> <a:p> <a:bad> . junk", "<a:s> <a:p> <a:open", "<a:s> <a:p> <a:no-dot>"];
    for line in bad {
        let text = format!("{line}\n<a:s> <a:p> <a:good> .\n");
        let read = skipping().bytes("x.nt", text).unwrap();
        assert_eq!(read.lines(), ["<a:s> <a:p> <a:good>"]);
        assert_eq!(read.rejected_texts(), [line]);
    }
}

#[test]
fn an_error_gives_line_and_column_and_escapes_what_it_quotes() {
    let text = "<a:s> <a:p> <a:o> .\r\n<a:é> <a:p> <a:\u{1B}[2J> .\n";
    let shown = strict().bytes("x.nt", text).unwrap_err().to_string();
    assert!(shown.starts_with("x.nt:2:13: "), "{shown}");
    assert!(shown.ends_with("  | <a:é> <a:p> <a:\\u001B[2J> .\n  |             ^"), "{shown}");
    assert!(!shown.contains('\u{1B}'));
}

#[test]
fn relative_iris_are_invalid_even_with_a_base() {
    strict().refuses("x.nt", "<> <a:p> <a:o> .\n", InvalidStatement, "x.nt:1:1");
    strict().refuses("x.nq", "<a:s> <a:p> <a:o> <g> .\n", InvalidStatement, "x.nq:1:19");
}

#[test]
fn a_graph_name_in_n_triples_suggests_n_quads() {
    strict().refuses("x.nt", "<a:s> <a:p> <a:o> <a:g> .\n", InvalidStatement, "is this N-Quads?");
}

#[test]
fn lenient_keeps_ill_formed_iris_and_tags() {
    let text = "<http://e/a b> <http://e/{p}> \"x\"@en_US .\n<r> <a:p> \"y\"@abcdefghi .\n";
    let kept =
        [r#"<http://e/a\u0020b> <http://e/\u007Bp\u007D> "x"@en_us"#, r#"<r> <a:p> "y"@abcdefghi"#];
    assert_eq!(lenient().lines("x.nt", text), kept);
}

#[test]
fn lenient_keeps_no_other_fault() {
    let objects = [
        "\"open",
        r#""\x""#,
        r#""\uD800""#,
        r#""\uDE00\uD83D""#,
        r#""\uD83D\u0041""#,
        r#""\uD83D\u""#,
        r"<a:\uD83D>",
        "_:",
        "\"a\"@",
        "<a:o> <a:g> <a:h>",
    ];
    for object in objects {
        for name in ["x.nq", "x.ttl"] {
            let text = format!("<a:s> <a:p> {object} .\n\n");
            lenient().refuses(name, &text, InvalidStatement, ":1:");
            assert!(!strict().bytes(name, &text).unwrap_err().is_forgivable, "{text}");
        }
    }
}

#[test]
fn a_version_line_states_nothing_wherever_it_stands() {
    let part = "VERSION \"1.2\"\n\u{FEFF} VERSION\"1.2-basic\" # c\r\n<a:s> <a:p> <a:o> <a:g> .\n";
    for reading in strict().cuts(&mut Rng::with_seed(0)) {
        for name in ["x.nq", "-"] {
            assert_eq!(reading.lines(name, part.repeat(2)), ["<a:s> <a:p> <a:o> <a:g>"; 2]);
        }
        assert_eq!(reading.lines("x.nt", part.replace("<a:g>", "")), ["<a:s> <a:p> <a:o>"]);
    }
    for rest in ["", "1.2", "'1.2'", r#""""1.2""""#, r#""1.2" ."#, r#""\x""#, r#""1.2"#] {
        strict().refuses(
            "x.nt",
            format!("VERSION {rest}\n"),
            InvalidStatement,
            "1:1: VERSION takes",
        );
    }
}
