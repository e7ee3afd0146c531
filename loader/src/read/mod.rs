//! Reads a source into batches.

mod encode;
mod jsonld;
pub(crate) mod lenient;
pub(crate) mod lexer;
pub(crate) mod lines;
mod ontology;
mod options;
mod pool;
mod report;
mod turtle;
pub(crate) mod xml;

use std::io::{Read, Seek, SeekFrom};

use sha2::{Digest, Sha256};

use self::ontology::OntologyHeader;
pub use self::options::{ReadOptions, Rejected};
pub use self::report::Loaded;
use self::report::Report;
use crate::input::{Counted, Input, LineRange};
use crate::source::Origin;
use crate::{Batch, Error, ErrorKind, Format, Source};

/// How one source is to be read, and where its statements go.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// The user's choices.
    pub options: &'a ReadOptions,
    /// How many threads may parse.
    pub threads: usize,
    /// About how many bytes of input make one batch.
    pub piece_bytes: usize,
    /// The part of the source to read, if others read the rest.
    pub share: Option<Share>,
    /// Takes each batch, on any thread and in any order.
    pub sink: &'a (dyn Fn(&Batch) -> Result<(), Error> + Sync),
}

impl Job<'_> {
    /// Small enough for a piece and its batch to stay in a core's own cache.
    pub const PIECE_BYTES: usize = 384 << 10;
}

/// One of `count` readers of the same file.
#[derive(Clone, Copy, Debug)]
pub struct Share {
    /// Which of them this is. It reads that byte range of plain N-Triples or N-Quads.
    pub index: usize,
    /// How many there are.
    pub count: usize,
    /// Whether this reader takes the file if it cannot be split.
    pub takes_whole: bool,
}

/// What the parsers know of the document that they read.
struct Document<'a> {
    job: Job<'a>,
    format: Format,
    base: Option<String>,
    blank_prefix: String,
    marks_generated: bool,
}

/// Reads `source`, and hands its statements to the job's sink.
///
/// # Errors
/// The fault that comes first in the source, other than a statement that the options skip. The
/// sink may have received any of the other statements by then.
pub fn read(source: Source<'_>, job: Job<'_>) -> Result<Loaded, Error> {
    let name = source.name.clone();
    read_unnamed(source, job).map_err(|error| error.in_file(&name))
}

fn read_unnamed(source: Source<'_>, job: Job<'_>) -> Result<Loaded, Error> {
    let options = job.options;
    let base = options.base.clone().or_else(|| source.url());
    if let Some(Err(error)) = base.as_deref().map(oxiri::Iri::parse) {
        let message =
            format!("the base '{}' is not an absolute IRI: {error}", base.unwrap_or_default());
        return Err(Error::new(ErrorKind::Syntax, message));
    }
    let (name, blank_prefix) = (source.name.clone(), source.blank_prefix());
    let (marks_generated, url) = (source.marks_generated, source.url());
    let path = match &source.origin {
        Origin::Path(path) => Some(path.clone()),
        Origin::Reader(_) => None,
    };
    let progress = options.progress.as_deref();
    let Input { format, is_guessed, mut stream, is_plain } =
        Input::open(source, options.format, progress)?;
    let mut report = Report::new(name, options, format, is_guessed);
    let has_lines = matches!(format, Format::NTriples | Format::NQuads);
    match (job.share, path) {
        (Some(share), Some(path)) if has_lines && is_plain => {
            let range = LineRange::new(&path, share)?;
            stream = Box::new(Counted { inner: range.open()?, progress });
            report.start_at(range);
        }
        (Some(Share { takes_whole: false, .. }), _) => return Ok(report.finish()),
        _ => {}
    }
    let header = OntologyHeader::default();
    let sink = |batch: &Batch| {
        header.note(batch);
        (job.sink)(batch)
    };
    let document =
        Document { job: Job { sink: &sink, ..job }, format, base, blank_prefix, marks_generated };
    match format {
        Format::NTriples | Format::NQuads => lines::read(stream, &document, &mut report)?,
        Format::Turtle | Format::TriG | Format::N3 => turtle::read(stream, &document, &mut report)?,
        Format::RdfXml => xml::read(stream, &document, &mut report)?,
        Format::JsonLd => jsonld::read(stream, &document, &mut report)?,
    }
    let (imports, mut names) = header.finish();
    names.extend(url);
    Ok(Loaded { imports, names, ..report.finish() })
}

/// A digest of how `source` would be read, and of its length and 16 samples of its bytes. Readers
/// that share a file compare these.
///
/// # Errors
/// If the source is not a regular file, or cannot be read.
pub fn fingerprint(source: &Source<'_>, options: &ReadOptions) -> Result<[u8; 32], Error> {
    let sample = || -> Result<[u8; 32], Error> {
        let path = match &source.origin {
            Origin::Path(path) if path.metadata()?.is_file() => path,
            _ => {
                return Err(Error::new(
                    ErrorKind::UnsupportedFormat,
                    "only a regular file can be read in shares",
                ));
            }
        };
        let mut file = std::fs::File::open(path)?;
        let length = file.metadata()?.len();
        let named = crate::format::extension(path);
        let mut bytes =
            format!("{length} {named:?} {} {options:?}", source.blank_prefix()).into_bytes();
        for step in 0..16 {
            file.seek(SeekFrom::Start((length.saturating_sub(4096) * step).div_ceil(15)))?;
            file.by_ref().take(4096).read_to_end(&mut bytes)?;
        }
        Ok(Sha256::digest(bytes).into())
    };
    sample().map_err(|error| error.in_file(&source.name))
}
