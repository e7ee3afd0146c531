//! Compression, character encodings, pipes and bases.

use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use thence_loader::ErrorKind::{InvalidStatement, Io, Syntax, UnsupportedFormat};
use thence_loader::{Batch, Error, ErrorKind, Format, Job, ReadOptions, Source};

use crate::sniffing::twins;
use crate::support::{COMPRESSIONS, Reading, compress, rdf_xml, skipping, strict};

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

fn numbered(count: usize) -> String {
    (0..count).map(|number| format!("<a:s> <a:p> \"{number}\" .\n")).collect()
}

/// Hands over one byte at a time, and is interrupted before each.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        (&mut self.0).take(1).read(buffer)
    }
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(io::ErrorKind::ConnectionReset, "the line is down"))
    }
}

#[test]
fn a_file_as_people_save_it_reads_as_its_clean_twin() {
    for (extension, text) in twins() {
        let marked = format!("\u{FEFF}{text}");
        let mut variants = vec![
            marked.clone().into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.trim_end().into(),
            format!("\n \r\n{}", text.replace('\n', "\n\n")).into_bytes(),
            ("\n".repeat(100_000) + &text).into_bytes(),
            format!("\u{FEFF}{marked}").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
        ];
        variants.extend(COMPRESSIONS.map(|(compression, _)| compress(&variants[4], compression)));
        let own = format!("x.{extension}");
        for bytes in variants {
            assert_eq!(strict().lines(&own, &bytes), strict().lines(&own, &text), "{bytes:?}");
            let trickled = strict().source(Source::reader("-", Trickle(&bytes, false))).unwrap();
            assert_eq!(trickled.lines(), strict().lines(&own, &text), "{bytes:?}");
        }
    }
}

#[test]
fn an_interrupted_read_is_tried_again_anywhere_in_a_document() {
    let lines = numbered(4000);
    let xml = rdf_xml(&"<e:C rdf:about='http://e/subject'/>\n".repeat(4000));
    for text in [lines.clone(), format!("BASE <a:>\n{lines}"), xml] {
        let packed = COMPRESSIONS.map(|(compression, _)| compress(&text, compression));
        for bytes in packed.into_iter().chain([utf16(&text, u16::to_le_bytes), text.into()]) {
            let read = strict().source(Source::reader("-", Trickle(&bytes, false))).unwrap();
            assert_eq!(read.statements.len(), 4000);
        }
    }
}

#[test]
fn joined_files_may_each_start_with_a_byte_order_mark() {
    for name in ["x.nt", "x.ttl"] {
        assert_eq!(strict().lines(name, "\u{FEFF}<a:s> <a:p> <a:o> .\n".repeat(3)).len(), 3);
    }
    let parts = [
        "<a:s> <a:p> <a:o> <a:g> .\n",
        "# a b c\n@prefix : <a:> . :s :p :o . # d e f\n",
        "{\"@id\": \"a:s\", \"a:p\": 1}\n",
    ];
    for part in parts {
        let text = format!("\u{FEFF}{part}\u{FEFF}").repeat(3);
        for reading in strict().cuts(&mut fastrand::Rng::with_seed(0)) {
            assert_eq!(reading.lines("-", &text).len(), 3);
            assert_eq!(reading.lines("-", utf16(&text, u16::to_be_bytes)).len(), 3);
        }
    }
}

#[test]
fn an_empty_file_is_an_empty_graph() {
    for &format in Format::ALL {
        for text in ["", "\u{FEFF}", " \n"] {
            assert_eq!(strict().format(format).lines("x", text), [""; 0]);
            assert_eq!(strict().lines(&format!("x.{}", format.name()), text), [""; 0]);
        }
    }
}

#[test]
fn bytes_that_are_not_utf_8_are_an_error_with_their_position() {
    for name in ["x.nt", "x.ttl"] {
        let text = b"<a:s> <a:p> \"a\" .\n<a:s> <a:p> \"caf\xE9\" .\n";
        strict().refuses(name, text, InvalidStatement, ":2:17: these bytes are not UTF-8");
    }
    strict().refuses(
        "x.jsonld",
        b"{\n\"a:p\": \"\xE9\"}",
        Syntax,
        ":2:9: these bytes are not UTF-8",
    );
    let mut xml = rdf_xml("\n<e:C>\n<e:p>?</e:p></e:C>").into_bytes();
    xml.iter_mut().filter(|byte| **byte == b'?').for_each(|byte| *byte = 0xE9);
    strict().refuses("x.rdf", xml, Syntax, ":3:6: these bytes are not UTF-8");
}

#[test]
fn utf_32_is_refused_by_name_with_or_without_a_mark() {
    for text in ["<a:s> <a:p> <a:o> .", "\u{FEFF}<a:s> <a:p> <a:o> ."] {
        for to_bytes in [u32::to_le_bytes, u32::to_be_bytes] {
            let bytes: Vec<u8> = text.chars().map(u32::from).flat_map(to_bytes).collect();
            strict().refuses("x.nt", bytes, UnsupportedFormat, "UTF-32");
        }
    }
}

#[test]
fn bad_utf_16_is_an_error_on_its_line_however_deep_in_the_file() {
    for (count, end) in [(2, "\n"), (9000, "\n"), (9000, "\r"), (9000, "\r\n")] {
        let mut bytes = utf16(&numbered(count).replace('\n', end), u16::to_le_bytes);
        bytes.extend([0x00, 0xD8, b'a', 0]);
        for name in ["x.nt", "x.ttl"] {
            let words = format!(":{}: these bytes are not valid UTF-16LE", count + 1);
            Reading { piece_bytes: 1000, ..skipping() }.refuses(name, &bytes, Syntax, &words);
        }
    }
}

#[test]
fn every_member_of_a_compressed_file_is_read_whatever_its_name() {
    for (compression, _) in COMPRESSIONS {
        let members = ["<a:s> <a:p> <a:1> .\n<a:s> <a", "", ":p> <a:2> .\n"];
        let bytes = members.map(|member| compress(member, compression)).concat();
        assert_eq!(strict().lines("x.nt", bytes), ["<a:s> <a:p> <a:1>", "<a:s> <a:p> <a:2>"]);
    }
    assert_eq!(strict().lines("x.nt.gz", numbered(2)).len(), 2);
}

#[test]
fn zeros_after_a_member_are_padding_and_anything_else_is_an_error() {
    for (compression, _) in COMPRESSIONS {
        let member = compress(numbered(2), compression);
        for zeros in [1, 3, 512, 300_000].map(|count| vec![0; count]) {
            let padded = [&member[..], &zeros, &member, &zeros].concat();
            assert_eq!(strict().lines("x.nt", &padded).len(), 4);
            let trickled = strict().source(Source::reader("-", Trickle(&padded, false)));
            assert_eq!(trickled.unwrap().statements.len(), 4);
            for garbage in [&b"\n"[..], b"<a:s> <a:p> <a:o> .\n", &member[..8]] {
                for start in [&member, &padded] {
                    skipping().refuses("x.nt", [start, garbage].concat(), Syntax, "or damaged");
                }
            }
        }
    }
}

#[test]
fn a_truncated_archive_is_an_error_even_when_skipping() {
    for (compression, extension) in COMPRESSIONS {
        let name = format!("x.nt.{extension}");
        let small = compress(numbered(3), compression);
        for length in 0..small.len() {
            skipping().refuses(&name, &small[..length], Syntax, "truncated");
        }
        let large = compress(numbered(20_000), compression);
        let reading = Reading { threads: 3, piece_bytes: 4096, ..skipping() };
        reading.refuses(&name, &large[..large.len() - 1], Syntax, "truncated");
    }
}

#[test]
fn a_failing_reader_ends_the_reading_even_when_skipping() {
    let lines = numbered(9000);
    let xml = rdf_xml(&"<e:C rdf:about='http://e/s'/>".repeat(9000));
    let json = format!("[{}", "{\"a:p\": 1},".repeat(9000));
    let packed = compress(&lines, COMPRESSIONS[0].0);
    let blocks = compress(numbered(30_000), COMPRESSIONS[1].0);
    let starts = [
        ("x.nt", lines.as_bytes()),
        ("x.ttl", lines.as_bytes()),
        ("x.rdf", &xml.as_bytes()[..100_000]),
        ("x.rdf", &xml.as_bytes()[..xml.len() - 100]),
        ("x.jsonld", json.as_bytes()),
        ("x.nt.bz2", &blocks[..blocks.len() - 20]),
        ("x.nt.gz", &packed[..packed.len() / 2]),
    ];
    for (name, start) in starts {
        let error = skipping().source(Source::reader(name, start.chain(Broken))).unwrap_err();
        assert_eq!(error.kind, Io(io::ErrorKind::ConnectionReset), "{error}");
        assert!(error.to_string().contains("the line is down"), "{error}");
    }
}

#[test]
fn an_error_from_the_sink_or_the_handler_ends_the_reading() {
    let text = numbered(1000);
    let sink = |_: &Batch| Err(Error::new(ErrorKind::Limit, "full"));
    let options = ReadOptions::new();
    let job = Job { piece_bytes: 100, ..Job::new(&options, 3, &sink) };
    let error = thence_loader::read(Source::reader("x.nt", text.as_bytes()), job).unwrap_err();
    assert_eq!(error.to_string(), "x.nt: full");
    let full = strict().with(|all| all.skip_invalid(|_| Err(io::ErrorKind::StorageFull.into())));
    assert_eq!(full.bytes("x.nt", "junk").unwrap_err().kind, Io(io::ErrorKind::StorageFull));
}

#[test]
fn a_missing_file_is_named() {
    let error = strict().source(Source::path("no/such.nt")).unwrap_err();
    assert_eq!(error.kind, Io(io::ErrorKind::NotFound));
    assert!(error.to_string().starts_with("no/such.nt: "));
}

#[cfg(unix)]
#[test]
fn a_fifo_is_read_whole_on_several_threads() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("pipe.nt");
    assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
    std::thread::scope(|scope| {
        scope.spawn(|| std::fs::write(&path, numbered(20_000)).unwrap());
        let reading = Reading { threads: 3, piece_bytes: 4096, ..strict() };
        assert_eq!(reading.source(Source::path(&path)).unwrap().statements.len(), 20_000);
    });
}

#[test]
fn relative_iris_resolve_against_the_base_else_the_url_of_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let baseless = Reading { options: ReadOptions::new(), ..strict() };
    let documents = [
        ("ttl", "<#s> <http://e/p> 'o' .".to_owned()),
        ("rdf", rdf_xml("<rdf:Description rdf:about='#s' e:p='o'/>")),
        ("jsonld", r##"{"@id": "#s", "http://e/p": "o"}"##.to_owned()),
    ];
    for (extension, text) in documents {
        let path = folder.path().join(format!("a b#é.{extension}"));
        std::fs::write(&path, &text).unwrap();
        let subject = |reading: &Reading| {
            reading.source(Source::path(&path)).unwrap().statements[0].0[0].clone()
        };
        assert_eq!(subject(&strict()), "<http://example.org/base/#s>");
        let own = subject(&baseless);
        assert!(own.starts_with("<file:///"), "{own}");
        assert!(own.ends_with(&format!("/a%20b%23%C3%A9.{extension}#s>")), "{own}");
        baseless.refuses("-", &text, InvalidStatement, "IRI");
    }
    strict().with(|options| options.base("up/")).refuses("x.ttl", "", Syntax, "the base 'up/'");
}

#[test]
fn progress_counts_the_bytes_before_decompression() {
    let bytes = compress(numbered(9000), COMPRESSIONS[0].0);
    let progress = Arc::new(AtomicU64::new(0));
    strict().with(|options| options.progress(progress.clone())).lines("x.nt.gz", &bytes);
    assert_eq!(progress.load(Ordering::Relaxed), bytes.len() as u64);
}
