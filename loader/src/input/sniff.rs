//! Tells formats apart by their first bytes, and refuses by name what is not RDF.

use quick_xml::events::Event;
use quick_xml::name::ResolveResult;

use crate::bytes::{filled, unmarked};
use crate::lexer::{self, Lexer, Token};
use crate::xml::prologue;
use crate::{Error, ErrorKind, Format, limits, spelling};

/// How much of an input is looked at to tell what it is.
pub(super) const SAMPLE: usize = 64 << 10;

fn refuse<T>(what: &str, advice: &str) -> Result<T, Error> {
    Err(Error::new(ErrorKind::UnsupportedFormat, format!("this is {what}; {advice}")))
}

const CONVERT_OWL: &str =
    "save it as Turtle or RDF/XML, for example with Protégé or `robot convert`";
const HTML_ADVICE: &str = "if it is an error page, download the file again; if it holds RDFa, extract that to Turtle first";

/// Refuses files that wrap or stand for a document.
pub(super) fn refuse_containers(sample: &[u8]) -> Result<(), Error> {
    if sample.starts_with(b"PK\x03\x04") || sample.starts_with(b"PK\x05\x06") {
        refuse("a zip archive", "unpack it, or pipe one member in with `unzip -p`")
    } else if matches!(sample.get(257..263), Some(b"ustar\0" | b"ustar "))
        && sample[..257].contains(&0)
    {
        refuse("a tar archive", "unpack it and name the folder")
    } else if sample.starts_with(b"version https://git-lfs.github.com/spec/") {
        refuse("a Git LFS pointer, not the file itself", "run `git lfs pull`")
    } else if sample.starts_with(b"$HDT") {
        refuse("an HDT file", "convert it with `hdt2rdf`")
    } else {
        Ok(())
    }
}

/// The format of the document that starts with `sample`.
///
/// An extension such as `.ttl` is believed unless the content is plainly XML or JSON. One such as
/// `.owl` is only a guess, so the content decides. `.n3` is believed unless another format fits better.
pub(super) fn format(
    sample: &[u8],
    given: Option<Format>,
    extension: Option<&str>,
) -> Result<Format, Error> {
    let mut tokens = Lexer::starting_at(sample, Lexer::new(sample).gap().start);
    let start = tokens.next().map_or(sample.len(), |(_, span)| span.start);
    let text = &sample[start..];
    let is_xml = match is_xml(text, given == Some(Format::RdfXml)) {
        // `<head>` is an IRI too.
        Err(_) if is_trig(sample) => false,
        result => result?,
    };
    let marked = if is_xml {
        Some(Format::RdfXml)
    } else {
        refuse_owl_text(text)?;
        is_json(text).then_some(Format::JsonLd)
    };
    let named = extension.and_then(Format::from_name);
    Ok(match (given, marked, named) {
        (Some(format), ..) => format,
        // `[]` and `{ "a" ...` also start Turtle-like documents.
        (_, Some(Format::JsonLd), Some(named @ (Format::TriG | Format::N3)))
            if text.starts_with(b"{")
                && !has_key(text)
                && (named == Format::TriG || is_n3(sample)) =>
        {
            named
        }
        (_, Some(format), _) => format,
        (_, None, Some(Format::N3)) if !is_n3(sample) => match text_format(sample) {
            Format::TriG if !is_trig(sample) => Format::N3,
            format => format,
        },
        (_, None, Some(named)) if !matches!(named, Format::RdfXml | Format::JsonLd) => named,
        _ if has_n3_shorthand(sample) && is_n3(sample) => Format::N3,
        _ if has_json_lines(sample) && !is_trig(sample) => Format::JsonLd,
        _ => text_format(sample),
    })
}

/// Whether `text` is XML that may be RDF/XML. Other XML, and HTML, are refused. RDF/XML need not
/// mention the RDF namespace, but such a document is read only if it `is_vouched` for.
fn is_xml(text: &[u8], is_vouched: bool) -> Result<bool, Error> {
    let starts = |prefix: &str| {
        text.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix.as_bytes()))
    };
    if ["<!doctype html", "<html>", "<html ", "<html\n", "<html\r", "<head>", "<body>"]
        .into_iter()
        .any(starts)
    {
        return refuse("an HTML page", HTML_ADVICE);
    }
    // An IRI holds no space, so a tag with attributes is not one.
    let tag = text
        .strip_prefix(b"<")
        .unwrap_or_default()
        .split(|&byte| byte == b'>')
        .next()
        .unwrap_or_default();
    let has_namespace =
        tag.split(u8::is_ascii_whitespace).skip(1).any(|word| word.starts_with(b"xmlns"));
    if !(["<?xml ", "<?xml\n", "<?xml\r", "<?xml\t", "<?xml-", "<!--", "<!DOCTYPE", "<rdf:RDF"]
        .into_iter()
        .any(starts)
        || has_namespace
        || starts_with_instruction(text))
    {
        return Ok(false);
    }
    let mut reader = quick_xml::NsReader::from_reader(prologue::skip(text));
    let (namespace, root) = loop {
        match reader.read_resolved_event() {
            Ok((ResolveResult::Bound(namespace), Event::Start(root) | Event::Empty(root))) => {
                break (namespace.into_inner(), root);
            }
            Ok((_, Event::Start(root) | Event::Empty(root))) => break (&b""[..], root),
            Ok((_, Event::Eof)) | Err(_) => return Ok(true),
            Ok(_) => {}
        }
    };
    let is_rdf = root.attributes().flatten().any(|a| a.key.local_name().as_ref() == b"about");
    match (root.local_name().as_ref(), namespace) {
        (b"Ontology", _) if !is_rdf && !root.name().as_ref().contains(&b':') => {
            refuse("OWL/XML, which is not RDF/XML", CONVERT_OWL)
        }
        (b"Ontology", _)
            if root.attributes().flatten().any(|a| a.key.as_ref() == b"ontologyIRI") =>
        {
            refuse("OWL/XML, which is not RDF/XML", CONVERT_OWL)
        }
        (b"html" | b"HTML", _) => refuse("an HTML page", HTML_ADVICE),
        (b"TriX" | b"trix", _) => refuse("TriX", "convert it to TriG or N-Quads"),
        (name, _)
            if !is_vouched
                && name != b"RDF"
                && memchr::memmem::find(text, b"22-rdf-syntax-ns#").is_none() =>
        {
            let what = format!(
                "XML with the root <{}> and no RDF namespace",
                String::from_utf8_lossy(name)
            );
            refuse(&what, "if it is RDF/XML all the same, name the format")
        }
        _ => Ok(true),
    }
}

/// Whether `text` starts with a processing instruction, and not with an IRI such as `<?page=2>`.
fn starts_with_instruction(text: &[u8]) -> bool {
    let is_before_markup = |length: usize| {
        matches!(text[length..].trim_ascii_start(), [] | [b'<', ..]) && !is_trig(text)
    };
    text.starts_with(b"<?")
        && (!text.contains(&b'>') || prologue::markup_length(text).is_some_and(is_before_markup))
}

fn refuse_owl_text(text: &[u8]) -> Result<(), Error> {
    let after = |word: &str| text.strip_prefix(word.as_bytes()).map(<[u8]>::trim_ascii_start);
    match (after("Prefix"), after("Ontology")) {
        (Some([b'(', ..]), _) | (_, Some([b'(', ..])) => {
            refuse("OWL functional syntax, which is not RDF", CONVERT_OWL)
        }
        _ if text.starts_with(b"Prefix: ")
            && memchr::memmem::find(text, b"\nOntology:").is_some() =>
        {
            refuse("OWL Manchester syntax, which is not RDF", CONVERT_OWL)
        }
        _ => Ok(()),
    }
}

fn is_json(text: &[u8]) -> bool {
    let inner = text.get(1..).unwrap_or_default().trim_ascii();
    match text.first() {
        Some(b'{') => inner.starts_with(b"\"") || inner == b"}",
        Some(b'[') => inner.starts_with(b"{") || inner == b"]",
        _ => false,
    }
}

/// Whether the first string in `text` is followed by a colon and a space, quote or bracket.
fn has_key(text: &[u8]) -> bool {
    let after = text.splitn(3, |&byte| byte == b'"').nth(2).unwrap_or_default().trim_ascii_start();
    matches!(after, [b':', b' ' | b'"' | b'{' | b'[', ..])
}

/// Whether at least half of the lines start a JSON object, though the first may be broken.
fn has_json_lines(sample: &[u8]) -> bool {
    let is_object = |line: &&[u8]| {
        line.strip_prefix(b"{").is_some_and(|inner| inner.trim_ascii_start().starts_with(b"\""))
    };
    let objects = filled(sample).filter(is_object).count();
    objects > 0 && 2 * objects >= filled(sample).count()
}

/// Whether `sample` has a token that N3 has for data, and Turtle lacks.
fn has_n3_shorthand(sample: &[u8]) -> bool {
    Lexer::new(sample).with_arrows(true).any(|(_, span)| match &sample[span.clone()] {
        b"<-" | b"is" | b"has" | b"id" | b"!" => true,
        b"=" => !sample[span.end..].starts_with(b">"),
        b"^" => !sample[span.end..].starts_with(b"^") && !sample[..span.start].ends_with(b"^"),
        _ => false,
    })
}

/// N-Quads if most lines of `sample` are whole statements, else TriG, which includes Turtle.
fn text_format(sample: &[u8]) -> Format {
    let (mut statements, mut others) = (0, 0);
    let mut lines = sample.split(|&byte| byte == b'\n' || byte == b'\r').map(unmarked).peekable();
    while let Some(line) = lines.next() {
        let tokens: Vec<_> = Lexer::new(line).collect();
        let is_term = |(token, span): &(Token, std::ops::Range<usize>)| match token {
            Token::Word => line[span.clone()].starts_with(b"_:"),
            Token::Iri => spelling::has_scheme(&line[span.start + 1..span.end]),
            Token::Other => b"^()".contains(&line[span.start]),
            Token::String => {
                line[span.clone()].starts_with(b"\"") && !line[span.clone()].starts_with(b"\"\"\"")
            }
            Token::OpenTriple => line.get(span.end) == Some(&b'('),
            _ => matches!(token, Token::At | Token::CloseTriple),
        };
        match tokens.split_last() {
            None => {}
            Some(_) if lexer::is_version(line) => {}
            Some(_) if is_directive(&line[tokens[0].1.clone()]) => return Format::TriG,
            Some(((Token::Dot, _), terms)) if terms.len() >= 3 && terms.iter().all(is_term) => {
                statements += 1
            }
            // The last line may have been cut short.
            Some(_) if lines.peek().is_none() && is_cut(sample) => {}
            Some(_) => others += 1,
        }
    }
    // A few broken lines do not make a dump Turtle, but valid Turtle must never be taken for lines.
    if statements > 0 && (others == 0 || (statements >= others && !is_trig(sample))) {
        Format::NQuads
    } else {
        Format::TriG
    }
}

fn is_directive(word: &[u8]) -> bool {
    word.starts_with(b"@")
        || word.eq_ignore_ascii_case(b"prefix")
        || word.eq_ignore_ascii_case(b"base")
}

/// Whether more may follow `sample`, which may have lost a byte-order mark.
fn is_cut(sample: &[u8]) -> bool {
    sample.len() + 3 >= SAMPLE
}

/// Whether one of oxttl's parsers, which have no trait in common, finds no fault in a sample.
macro_rules! accepts {
    ($parser:ty, $sample:expr) => {{
        let mut parser = <$parser>::new().with_base_iri("a:/").unwrap_or_default().low_level();
        parser.extend_from_slice($sample);
        if !is_cut($sample) {
            parser.end();
        }
        std::iter::from_fn(|| parser.parse_next()).all(|result| result.is_ok())
    }};
}

fn is_trig(sample: &[u8]) -> bool {
    !lexer::nests_deeper(sample, limits::TRIPLE_TERM_DEPTH) && accepts!(oxttl::TriGParser, sample)
}

fn is_n3(sample: &[u8]) -> bool {
    accepts!(oxttl::N3Parser, sample)
}
