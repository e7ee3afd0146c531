//! The N-Triples and N-Quads fast path keeps just the lines that oxttl does, in the same spelling.

#![no_main]

use oxrdf::GraphName;
use oxttl::{NQuadsParser, NTriplesParser, TurtleParser};
use thence_fuzz::{Statement, check_round_trip, is_refusal, options, read, small_piece, spell};
use thence_loader::Format;

fn oxttl(line: &[u8], format: Format) -> Option<Vec<Statement>> {
    let line = str::from_utf8(line).ok()?;
    let line = line.trim_start_matches('\u{FEFF}');
    // oxttl knows this directive only in Turtle, which has more ways to quote it.
    if let Some(rest) = line.trim_ascii_start().strip_prefix("VERSION") {
        let is_short =
            rest.trim_start().starts_with('"') && !rest.trim_start().starts_with("\"\"\"");
        let mut ends = line.match_indices('"').map(|(at, _)| at + 1);
        // The blank tells an empty string from the start of a long one.
        let is_whole = |text: String| TurtleParser::new().for_slice(&text).next().is_none();
        let end = ends.find(|&end| is_whole(format!("{} ", &line[..end])))?;
        let is_alone = NTriplesParser::new().for_slice(&line[end..]).next().is_none();
        return (is_short && is_alone).then(Vec::new);
    }
    let quads: Result<Vec<_>, _> = if format.has_graphs() {
        NQuadsParser::new().for_slice(line).collect()
    } else {
        let triples = NTriplesParser::new().for_slice(line);
        triples.map(|triple| Ok(triple?.in_graph(GraphName::DefaultGraph))).collect()
    };
    Some(quads.ok()?.iter().map(spell).collect())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // The first line keeps the input from being taken for another encoding or an archive.
    let text = [b"<a:s> <a:p> <a:o> .\n", data].concat();
    let format = if data.len().is_multiple_of(2) { Format::NQuads } else { Format::NTriples };
    let lines: Vec<_> =
        text.split(|byte| b"\r\n".contains(byte)).map(|line| oxttl(line, format)).collect();
    let skipping = options(format).skip_invalid(|_| Ok(()));
    let kept = read("input", &text, &skipping, small_piece(data));
    if is_refusal(&kept) {
        return;
    }
    assert_eq!(read("input", &text, &options(format), 4096).is_ok(), !lines.contains(&None));
    assert_eq!(kept.unwrap(), lines.into_iter().flatten().flatten().collect::<Vec<_>>());
    check_round_trip(&read("input", &text, &skipping.lenient(true), 4096).unwrap(), format, true);
});
