//! Compression in blocks, against the libraries' own readers and writers.

use std::io::Read;

use fastrand::Rng;
use thence_loader::{Compression, ErrorKind, Format};

use crate::support::{
    COMPRESSIONS, Reading, Statement, compress, skipping, strict, write, write_parts,
};

/// About so many bytes of statements, in order. Runs of four bytes are what bzip2's first stage makes longer.
fn statements(bytes: usize) -> Vec<Statement> {
    let rng = &mut Rng::with_seed(0);
    let mut runs = || String::from_iter((0..240).map(|_| rng.alphanumeric().to_string().repeat(4)));
    let triple = |number| [format!("<a:{number:06}>"), "<a:p>".into(), format!("\"{}\"", runs())];
    (0..bytes / 982).map(triple).map(|triple| (triple, None)).collect()
}

/// As a reader has it that stops after the first member.
fn first_member(packed: &[u8], compression: Compression) -> Vec<u8> {
    let mut decoder: Box<dyn Read> = match compression {
        Compression::Gzip => Box::new(flate2::read::GzDecoder::new(packed)),
        Compression::Bzip2 => Box::new(bzip2::read::BzDecoder::new(packed)),
        Compression::Xz => Box::new(liblzma::read::XzDecoder::new(packed)),
        _ => Box::new(zstd::Decoder::new(packed).unwrap().single_frame()),
    };
    let mut text = Vec::new();
    decoder.read_to_end(&mut text).unwrap();
    text
}

#[test]
fn output_is_one_member_with_the_same_bytes_on_any_number_of_threads() {
    for statements in [0, 1000, 3_000_000].map(statements) {
        let text = write(&statements, Format::NTriples, None, &[]).unwrap();
        for (compression, _) in COMPRESSIONS {
            let write = |size, threads| {
                let parts = Vec::from_iter(statements.chunks(size));
                write_parts(&parts, Format::NTriples, Some(compression), &[], threads).unwrap()
            };
            let packed = write(usize::MAX, 1);
            assert!(first_member(&packed, compression) == text, "{compression:?}");
            assert!(write(77, 3) == packed, "{compression:?}");
            let read = Reading { threads: 3, ..strict() }.bytes("x.nt", &packed).unwrap();
            assert!(read.statements == statements, "{compression:?}");
        }
    }
}

#[test]
fn damage_to_any_part_of_bzip2_is_an_error() {
    let text = write(&statements(250_000), Format::NTriples, None, &[]).unwrap();
    let (packed, rng) = (compress(&text, Compression::Bzip2), &mut Rng::with_seed(0));
    let reading = Reading { threads: 3, ..skipping() };
    let ends = (4..14).chain(packed.len() - 11..packed.len() - 1);
    for at in ends.chain(std::iter::repeat_with(|| rng.usize(999..packed.len() - 1)).take(20)) {
        let mut flipped = packed.clone();
        flipped[at] ^= 1 << (at % 8);
        reading.refuses("x.nt", flipped, ErrorKind::Syntax, "bzip2 data is truncated or damaged");
        reading.refuses("x.nt.bz2", &packed[..at], ErrorKind::Syntax, "truncated");
    }
}

/// A block starts with a map of the bytes that it uses, 16 to a row, so those can spell a mark.
#[test]
fn the_bits_of_a_mark_inside_a_block_of_bzip2_do_not_end_it() {
    for mark in [0x3141_5926_5359_u64, 0x1772_4538_5090] {
        let used = (0..48)
            .filter(|bit| mark >> (47 - bit) & 1 == 1)
            .map(|bit| char::from(b'@' + bit as u8));
        let text = format!("<x:> <x:> <x:> . # {}\n", String::from_iter(used)).repeat(9000);
        let packed = compress(&text, Compression::Bzip2);
        let bits = String::from_iter(packed.iter().map(|byte| format!("{byte:08b}")));
        assert!(bits[100..bits.len() - 100].matches(&format!("{mark:048b}")).count() > 3);
        for threads in [1, 3] {
            let read = Reading { threads, ..strict() }.bytes("x.nt", packed.repeat(2)).unwrap();
            assert_eq!(read.statements.len(), 18_000);
        }
    }
}
