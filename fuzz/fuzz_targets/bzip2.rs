//! Cutting bzip2 into blocks accepts what the library does in one go, and yields the same text.

#![no_main]

use std::io::Read;

use bzip2::Compression;
use bzip2::read::{BzEncoder, MultiBzDecoder};
use thence_fuzz::{options, read};
use thence_loader::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&[high, low, flip, cut], text)) = data.split_first_chunk() else { return };
    // The bytes that a block uses decide whether it holds a false mark. Each member has a statement.
    let mut packed = Vec::new();
    for (number, comment) in text.split(|byte| b"\r\n".contains(byte)).take(4).enumerate() {
        let member = [format!("<a:s> <a:p> <a:{number}> .\n#").as_bytes(), comment, b"\n"].concat();
        BzEncoder::new(&member[..], Compression::fast()).read_to_end(&mut packed).unwrap();
    }
    // The first ten bytes say that this is bzip2.
    let at = 10 + usize::from(u16::from_be_bytes([high, low])) % (packed.len() - 10);
    packed[at] ^= flip.saturating_sub(127);
    packed.truncate((packed.len() + 200).saturating_sub(cut.max(200).into()).max(10));

    let options = options(Format::NTriples).skip_invalid(|_| Ok(()));
    let (mut text, ours) = (Vec::new(), read("input", &packed, &options, 4096));
    let theirs = MultiBzDecoder::new(&packed[..]).read_to_end(&mut text);
    assert_eq!(ours.ok(), theirs.ok().and_then(|_| read("input", &text, &options, 4096).ok()));
});
