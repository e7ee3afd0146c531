//! Reads one source, by the parser of its format.

use oxiri::Iri;

use super::job::{Document, Job};
use super::ontology::OntologyHeader;
use super::report::{Loaded, Report};
use super::{jsonld, lines, turtle, xml};
use crate::bytes::Counted;
use crate::input::{Input, LineRange, Share};
use crate::source::Origin;
use crate::{Batch, Error, ErrorKind, Format, Source};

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
    let url = source.url();
    let parse = |base: &str| {
        Iri::parse(base.to_owned()).map_err(|error| {
            let message = format!("the base '{base}' is not an absolute IRI: {error}");
            Error::new(ErrorKind::Syntax, message)
        })
    };
    let base = options.base.as_deref().or(url.as_deref()).map(parse).transpose()?;
    let (name, blank_prefix) = (source.name.clone(), source.blank_prefix());
    let marks_generated = source.marks_generated;
    let path = match &source.origin {
        Origin::Path(path) => Some(path.clone()),
        Origin::Reader(_) => None,
    };
    let progress = options.progress.as_deref();
    let Input { format, is_guessed, mut stream, is_plain } =
        Input::open(source, options.format, progress, job.threads)?;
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
