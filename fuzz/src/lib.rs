//! What the fuzz targets share: reading bytes through the loader, and comparing the results.

use std::collections::{BTreeMap, HashMap};
use std::sync::Mutex;

use oxrdf::Quad;
use thence_loader::spelling::{Parts, parts};
use thence_loader::{
    Batch, Error, ErrorKind, Format, Job, Part, ReadOptions, Source, Syntax, Writer,
};

pub const BASE: &str = "http://example.org/base/";

/// The spellings of a triple and of its graph.
pub type Statement = ([String; 3], Option<String>);

pub fn options(format: Format) -> ReadOptions {
    ReadOptions::new().format(format).base(BASE)
}

/// A size of piece that varies with the input, so that the borders fall everywhere.
pub fn small_piece(bytes: &[u8]) -> usize {
    1 + bytes.len() % 37
}

/// The statements of a document, in order. An error must name it, and be safe for a terminal.
pub fn read(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
    piece_bytes: usize,
) -> Result<Vec<Statement>, Error> {
    read_by(name, bytes, options, piece_bytes, true)
}

fn read_by(
    name: &str,
    bytes: &[u8],
    options: &ReadOptions,
    piece_bytes: usize,
    scans: bool,
) -> Result<Vec<Statement>, Error> {
    let statements = Mutex::new(Vec::new());
    let sink = |batch: &Batch| {
        let spell = |number| batch.spelling(number).to_owned();
        let spelled = batch.quads().map(|(triple, graph)| (triple.map(spell), graph.map(spell)));
        statements.lock().unwrap().extend(spelled);
        Ok(())
    };
    let job = Job { piece_bytes, scans, ..Job::new(options, 1, &sink) };
    let loaded = thence_loader::read(Source::reader(name, bytes).with_own_blank_labels(), job)
        .inspect_err(|error| check_message(name, error))?;
    let statements = statements.into_inner().unwrap();
    assert_eq!(loaded.statements, statements.len() as u64);
    Ok(statements)
}

pub fn check_message(name: &str, error: &Error) {
    let shown = error.to_string();
    assert!(shown.starts_with(name), "{shown:?}");
    assert!(!shown.contains(|c: char| c.is_control() && c != '\n'), "{shown:?}");
}

/// Whether the loader refused the input for a reason that oxttl does not know.
pub fn is_refusal<T>(result: &Result<T, Error>) -> bool {
    let kind = result.as_ref().err().map(|error| error.kind);
    matches!(kind, Some(ErrorKind::Limit | ErrorKind::UnsupportedFormat))
}

/// A quad as oxrdf spells it.
pub fn spell(quad: &Quad) -> Statement {
    let graph = (!quad.graph_name.is_default_graph()).then(|| quad.graph_name.to_string());
    ([quad.subject.to_string(), quad.predicate.to_string(), quad.object.to_string()], graph)
}

/// A statement with other labels for its blank nodes.
fn rename<'a>(
    (triple, graph): &'a Statement,
    label: &mut dyn FnMut(&'a str) -> usize,
) -> Statement {
    fn term<'a>(text: &'a str, label: &mut dyn FnMut(&'a str) -> usize) -> String {
        match parts(text) {
            Parts::Blank(old) => format!("_:{}", label(old)),
            Parts::Triple(terms) => format!("<<( {} )>>", terms.map(|t| term(t, label)).join(" ")),
            _ => text.to_owned(),
        }
    }
    (triple.each_ref().map(|text| term(text, label)), graph.as_ref().map(|text| term(text, label)))
}

/// The statements with blank nodes numbered by first appearance.
pub fn relabel(statements: &[Statement]) -> Vec<Statement> {
    let mut numbers = HashMap::new();
    let mut number = |label| {
        let next = numbers.len();
        *numbers.entry(label).or_insert(next)
    };
    statements.iter().map(|statement| rename(statement, &mut number)).collect()
}

/// What isomorphic datasets have in common, in whatever order they come: their statements without
/// labels, and those around each blank node.
pub fn outline(statements: &[Statement]) -> Vec<Vec<Statement>> {
    let mut groups = HashMap::<_, Vec<_>>::new();
    for statement in statements {
        let mut labels = Vec::new();
        let nameless = rename(statement, &mut |label| {
            labels.push(label);
            0
        });
        groups.entry(None).or_default().push(nameless);
        for label in labels {
            let marked = rename(statement, &mut |other| usize::from(other == label));
            groups.entry(Some(label)).or_default().push(marked);
        }
    }
    let mut groups = Vec::from_iter(groups.into_values());
    groups.iter_mut().for_each(|group| group.sort());
    groups.sort();
    groups
}

/// Checks that our scanner and its splitter read a document as the library does alone, or fail where it does.
fn check_scanner(bytes: &[u8], options: &ReadOptions, format: Format) {
    let outcome = |piece_bytes, scans| {
        let outcome = read_by("input", bytes, options, piece_bytes, scans);
        // oxjsonld gives no places, and finds one of several faults.
        outcome.map(|all| outline(&all)).map_err(|error| {
            let place = error.place.map(|place| (place.line, place.column));
            (format != Format::JsonLd).then_some((error.kind, place))
        })
    };
    let expected = outcome(Job::PIECE_BYTES, false);
    for piece_bytes in [Job::PIECE_BYTES, small_piece(bytes)] {
        match (outcome(piece_bytes, true), &expected) {
            // Whether a bad statement starts a rule shows only as far as its piece goes.
            (Err(_), Err(Some((ErrorKind::RulesAsData, _)))) if piece_bytes < bytes.len() => {}
            (found, _) => assert_eq!(found, expected, "in pieces of {piece_bytes}"),
        }
    }
}

/// Checks that `format` refuses to write the statements, or reads them back.
pub fn check_round_trip(statements: &[Statement], format: Format, lenient: bool) {
    let mut bytes = Vec::new();
    let syntax = Syntax::new(format, &BTreeMap::new());
    let mut part = Part::new(&syntax);
    for (triple, graph) in statements {
        let triple = triple.each_ref().map(String::as_str);
        if let Err(error) = part.push(triple, graph.as_deref()) {
            return assert_eq!(error.kind, ErrorKind::Unwritable);
        }
    }
    let mut writer = Writer::new(&mut bytes, &syntax, None, 1).unwrap();
    writer.append(&mut part).unwrap();
    writer.finish().unwrap();
    let text = String::from_utf8_lossy(&bytes);
    let back = read("output", &bytes, &options(format).lenient(lenient), 4096)
        .unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(outline(&back), outline(statements), "{text}");
}

/// Reads a document strictly, leniently and skipping. A strict reading must equal the other two,
/// and each must be the library's, and survive being written.
pub fn check_document(bytes: &[u8], options: &ReadOptions, format: Format) {
    let read = |options: ReadOptions| {
        check_scanner(bytes, &options, format);
        read("input", bytes, &options, 4096).ok()
    };
    let strict = read(options.clone());
    let lenient = read(options.clone().lenient(true));
    let skipping = read(options.clone().skip_invalid(|_| Ok(())));
    if strict.is_some() {
        assert_eq!(strict, lenient);
        assert_eq!(strict, skipping);
    }
    for (statements, is_lenient) in [(skipping, false), (lenient, true)] {
        for output in [Format::NQuads, format] {
            statements.iter().for_each(|all| check_round_trip(all, output, is_lenient));
        }
    }
}
