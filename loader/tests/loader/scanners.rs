//! Our own scanners and splitters, against the libraries reading each document in one go.

use fastrand::Rng;
use thence_loader::Format;

use crate::support::{Reading, canonical, lenient, skipping, strict};
use crate::{generate, generate_json, generate_xml};

/// The dataset, the number of statements, how many were skipped and the prefixes; or else the fault.
fn outcome(reading: &Reading, format: Format, text: &[u8]) -> Result<String, String> {
    let (url, context) = generate_json::REMOTE;
    let reading = reading.clone().format(format).with(|options| options.context(url, context));
    // oxjsonld gives no places. Ours are a search for what its message quotes, which scanned nodes may have too.
    let is_exact = |_: &u64| format != Format::JsonLd;
    match reading.bytes("x", text) {
        Ok(read) => {
            let lines = Vec::from_iter(read.rejected.iter().map(|(line, _)| line.filter(is_exact)));
            let dataset = canonical(&read.statements).join("\n");
            let prefixes =
                Some(read.loaded.prefixes).filter(|_| !dataset.is_empty() && lines.is_empty());
            Ok(format!("{dataset}\n{} {lines:?} {prefixes:?}", read.statements.len()))
        }
        Err(_) if format == Format::JsonLd => Err(String::new()),
        Err(error) => {
            let place = error.place.map(|place| (place.line, place.column));
            Err(format!("{:?} {place:?} {}", error.kind, error.is_forgivable))
        }
    }
}

/// Says whether the document is valid.
#[track_caller]
fn assert_agree(
    reading: &Reading,
    format: Format,
    text: &[u8],
    cuts: impl Iterator<Item = Reading>,
) -> bool {
    let expected = outcome(&Reading { scans: false, ..reading.clone() }, format, text);
    for cut in cuts {
        assert_eq!(
            outcome(&cut, format, text),
            expected,
            "{cut:?}\n{}",
            String::from_utf8_lossy(text)
        );
    }
    expected.is_ok()
}

fn document(rng: &mut Rng, format: Format) -> Vec<u8> {
    let (text, bytes) = match format {
        Format::RdfXml => (generate_xml::document(rng), &b"<>/\"'&;!?-=: \n\xFF"[..]),
        Format::JsonLd => (generate_json::document(rng), &b"{}[]\",:\\@ \n\xFF"[..]),
        _ => {
            (generate::document(rng, format.has_graphs()), &b"<>\"'\\.:;,@#{}[]()%^_ \n1e\xFF"[..])
        }
    };
    let mut text = text.into_bytes();
    if rng.u8(..4) == 0 {
        generate::damage(rng, &mut text, bytes);
    }
    text
}

/// `THENCE_TEST_SEEDS` asks for more.
fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("THENCE_TEST_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn assert_random_documents_agree(format: Format) {
    let mut valid = 0;
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let text = document(rng, format);
        for reading in [skipping(), lenient()] {
            assert_agree(&reading, format, &text, reading.cuts(rng).skip(2));
        }
        valid += u64::from(assert_agree(&strict(), format, &text, strict().cuts(rng)));
    }
    let all = seeds(1500).end;
    assert!(valid > all / 5 && valid < all * 9 / 10, "{valid} of {all} are valid");
}

#[test]
fn random_turtle_reads_as_without_the_scanner() {
    [Format::Turtle, Format::TriG, Format::N3].into_iter().for_each(assert_random_documents_agree);
}

#[test]
fn random_rdf_xml_reads_as_without_the_scanner() {
    assert_random_documents_agree(Format::RdfXml);
}

#[test]
fn random_json_ld_reads_as_without_the_scanner() {
    assert_random_documents_agree(Format::JsonLd);
}

#[test]
fn a_document_may_be_cut_into_pieces_or_cut_short_at_every_offset() {
    for format in [Format::Turtle, Format::TriG, Format::RdfXml, Format::JsonLd] {
        for seed in 0..12 {
            let text = document(&mut Rng::with_seed(seed), format);
            let cuts = (1..text.len()).map(|piece_bytes| Reading { piece_bytes, ..skipping() });
            assert_agree(&skipping(), format, &text, cuts);
            for end in 0..text.len() {
                let cut = Reading { piece_bytes: 50, ..strict() };
                assert_agree(&strict(), format, &text[..end], [cut].into_iter());
            }
        }
    }
}

#[test]
fn one_fault_in_json_ld_has_the_same_place_wherever_the_borders_fall() {
    let nodes = |middle: &str| {
        let good = r#"{"@id": "a:s", "a:p": "é]"}, "#.repeat(5);
        format!("[\n{good}\r\n{good}{middle},\n{good}{{}}]")
    };
    let faults = [
        r#"{"@id": "a:b c", "a:p": 1}"#,
        r#"{"key": 1}"#,
        r#"{"a:p" 1}"#,
        "",
        "{} {}",
        r#"{"a:p": [1}]"#,
        "{}}",
        "{",
    ];
    for list in faults.map(nodes) {
        for text in [
            format!("{{\"@context\": {{}},\n\"@graph\": {list}}}"),
            list.replace(['\r', '\n'], ""),
            list,
        ] {
            let place = |reading: Reading| {
                let place = reading.bytes("x.jsonld", &text).unwrap_err().place.unwrap();
                (place.line.unwrap(), place.column.unwrap())
            };
            let expected = place(Reading { scans: false, ..strict() });
            for piece_bytes in 1..text.len() {
                assert_eq!(
                    place(Reading { piece_bytes, ..strict() }),
                    expected,
                    "{piece_bytes}: {text}"
                );
            }
        }
    }
}
