//! OASIS XML catalogues, as Protégé writes them: which file stands for an IRI.

use std::path::{Path, PathBuf};

use oxiri::Iri;
use percent_encoding::percent_decode_str;
use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use crate::{Error, ErrorKind, file_url};

type Parsed<T> = Result<T, Box<dyn std::error::Error>>;

pub(super) struct Catalog {
    pub(super) path: PathBuf,
    entries: Vec<Entry>,
    /// Those to try after this one.
    pub(super) next: Vec<PathBuf>,
}

struct Entry {
    name: String,
    /// Whether it is for all IRIs that start with its name, and their rest is to follow its URL.
    is_prefix: bool,
    url: String,
}

/// An ontology is often imported by its namespace, or the other way round.
pub(super) fn bare(iri: &str) -> &str {
    iri.trim_end_matches(['#', '/'])
}

/// The file that a URL names, if it is of this machine.
pub(super) fn local_path(url: &str) -> Option<PathBuf> {
    let path = url.split('#').next()?.strip_prefix("file:")?;
    let path = path.strip_prefix("//localhost").or(path.strip_prefix("//")).unwrap_or(path);
    Some(
        percent_decode_str(path)
            .decode_utf8()
            .ok()
            .filter(|it| it.starts_with('/'))?
            .as_ref()
            .into(),
    )
}

impl Catalog {
    pub(super) fn read(path: &Path) -> Result<Self, Error> {
        let in_file = |error: Error| error.in_file(&path.display().to_string());
        let text = std::fs::read(path).map_err(|error| in_file(error.into()))?;
        let mut catalog = Self { path: path.to_owned(), entries: Vec::new(), next: Vec::new() };
        let mut reader = Reader::from_reader(&text[..]);
        reader.config_mut().expand_empty_elements = true;
        catalog.parse(&mut reader).map_err(|cause| {
            let offset = (reader.buffer_position() as usize).min(text.len());
            in_file(
                Error::new(ErrorKind::Syntax, format!("this is no XML catalogue: {cause}"))
                    .at(&text, offset),
            )
        })?;
        Ok(catalog)
    }

    fn parse(&mut self, reader: &mut Reader<&[u8]>) -> Parsed<()> {
        let own = Iri::parse(file_url(&self.path).ok_or("it has no URL")?)?;
        let (mut bases, mut has_root) = (Vec::<Iri<String>>::new(), false);
        loop {
            let element = match reader.read_event()? {
                Event::Start(element) => element,
                Event::End(_) => {
                    bases.pop();
                    continue;
                }
                Event::Eof if has_root && bases.is_empty() => return Ok(()),
                Event::Eof => return Err("it ends too early".into()),
                _ => continue,
            };
            let base = bases.last().unwrap_or(&own);
            let base =
                base.resolve_unchecked(&attribute(&element, "xml:base")?.unwrap_or_default());
            let required = |name| -> Parsed<_> {
                Ok(attribute(&element, name)?.ok_or(format!("an entry lacks its {name}"))?)
            };
            let url = |name| required(name).map(|it| base.resolve_unchecked(&it).into_inner());
            let mut add = |name, is_prefix, target| -> Parsed<()> {
                self.entries.push(Entry { name: required(name)?, is_prefix, url: url(target)? });
                Ok(())
            };
            match element.local_name().as_ref() {
                b"catalog" => has_root = true,
                _ if !has_root => return Err("its root is not <catalog>".into()),
                b"uri" => add("name", false, "uri")?,
                b"system" => add("systemId", false, "uri")?,
                b"rewriteURI" => add("uriStartString", true, "rewritePrefix")?,
                b"nextCatalog" => self.next.extend(local_path(&url("catalog")?)),
                _ => {}
            }
            bases.push(base);
        }
    }

    /// The URL of the first entry for just this IRI, or else of that with the longest prefix of it.
    pub(super) fn resolve(&self, iri: &str) -> Option<String> {
        let is_exact = |it: &&Entry| !it.is_prefix && bare(&it.name) == bare(iri);
        let rewritten = || {
            let rests = self.entries.iter().filter(|it| it.is_prefix);
            let rests = rests.filter_map(|it| Some((it, iri.strip_prefix(&it.name)?)));
            rests.min_by_key(|(_, rest)| rest.len()).map(|(it, rest)| format!("{}{rest}", it.url))
        };
        self.entries.iter().find(is_exact).map(|it| it.url.clone()).or_else(rewritten)
    }
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Parsed<Option<String>> {
    let Some(attribute) = element.try_get_attribute(name)? else { return Ok(None) };
    Ok(Some(quick_xml::escape::unescape(str::from_utf8(&attribute.value)?)?.into_owned()))
}
