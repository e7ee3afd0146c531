//! What the fuzz targets share: reading bytes through the loader, and comparing the results.

use std::collections::{BTreeMap, HashMap};
use std::sync::Mutex;

use oxrdf::Quad;
use thence_loader::spelling::{Parts, parts};
use thence_loader::{Batch, Error, ErrorKind, Format, Job, ReadOptions, Source, Writer};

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
    let statements = Mutex::new(Vec::new());
    let sink = |batch: &Batch| {
        let spell = |number| batch.spelling(number).to_owned();
        let spelled = batch.quads().map(|(triple, graph)| (triple.map(spell), graph.map(spell)));
        statements.lock().unwrap().extend(spelled);
        Ok(())
    };
    let job = Job { options, threads: 1, piece_bytes, share: None, sink: &sink };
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

/// The statements with blank nodes numbered by first appearance.
pub fn relabel(statements: &[Statement]) -> Vec<Statement> {
    fn term<'a>(text: &'a str, numbers: &mut HashMap<&'a str, usize>) -> String {
        match parts(text) {
            Parts::Blank(label) => {
                let next = numbers.len();
                format!("_:{}", numbers.entry(label).or_insert(next))
            }
            Parts::Triple(terms) => {
                format!("<<( {} )>>", terms.map(|t| term(t, numbers)).join(" "))
            }
            _ => text.to_owned(),
        }
    }
    let mut numbers = HashMap::new();
    let mut relabelled = Vec::new();
    for (triple, graph) in statements {
        let triple = triple.each_ref().map(|text| term(text, &mut numbers));
        relabelled.push((triple, graph.as_ref().map(|text| term(text, &mut numbers))));
    }
    relabelled
}

/// Checks that `format` refuses to write the statements, or reads them back.
pub fn check_round_trip(statements: &[Statement], format: Format, lenient: bool) {
    let mut bytes = Vec::new();
    let mut writer = Writer::new(&mut bytes, format, None, &BTreeMap::new()).unwrap();
    for (triple, graph) in statements {
        let triple = triple.each_ref().map(String::as_str);
        if let Err(error) = writer.statement(triple, graph.as_deref()) {
            return assert_eq!(error.kind, ErrorKind::Unwritable);
        }
    }
    writer.finish().unwrap();
    let text = String::from_utf8_lossy(&bytes);
    let back = read("output", &bytes, &options(format).lenient(lenient), 4096)
        .unwrap_or_else(|error| panic!("{error}\n{text}"));
    assert_eq!(relabel(&back), relabel(statements), "{text}");
}

/// Reads a document strictly, leniently and skipping. A strict reading must equal the other two,
/// and each must survive being written.
pub fn check_document(bytes: &[u8], options: &ReadOptions, format: Format) {
    let read = |options: ReadOptions| read("input", bytes, &options, 4096).ok();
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
