//! Writes statements, given as spellings, in any format.

mod xml;

use std::collections::BTreeMap;
use std::io::{BufWriter, Write};

use oxjsonld::{JsonLdSerializer, WriterJsonLdSerializer};
use oxrdf::{GraphName, NamedNode, Quad, Term};
use oxttl::TriGSerializer;
use oxttl::trig::LowLevelTriGSerializer;

use self::xml::XmlWriter;
use crate::compression::Encoder;
use crate::spelling::{self, Parts, Suffix};
use crate::{Compression, Error, ErrorKind, Format};

/// Appends a line of N-Triples or N-Quads.
#[inline]
pub fn push_line(out: &mut Vec<u8>, triple: [&str; 3], graph: Option<&str>) {
    for term in triple.into_iter().chain(graph) {
        out.extend_from_slice(term.as_bytes());
        out.push(b' ');
    }
    out.extend_from_slice(b".\n");
}

/// Writes one document. Statements with the same subject and graph should come together.
pub struct Writer<'a> {
    format: Format,
    syntax: Syntax<'a>,
}

type Sink<'a> = BufWriter<Encoder<&'a mut (dyn Write + Send)>>;

enum Syntax<'a> {
    Lines(Sink<'a>, Vec<u8>),
    /// Without graph names, TriG is Turtle.
    TriG(Sink<'a>, LowLevelTriGSerializer),
    Xml(Sink<'a>, XmlWriter),
    JsonLd(WriterJsonLdSerializer<Sink<'a>>),
}

impl<'a> Writer<'a> {
    /// Starts a document. Prefixes that the format cannot declare are left out.
    ///
    /// # Errors
    /// If the sink fails.
    pub fn new(
        sink: &'a mut (dyn Write + Send),
        format: Format,
        compression: Option<Compression>,
        prefixes: &BTreeMap<String, String>,
    ) -> Result<Self, Error> {
        let mut sink = BufWriter::with_capacity(64 << 10, Encoder::new(sink, compression)?);
        let prefixes = prefixes.iter().filter(|(name, iri)| is_prefix(name, iri));
        let syntax = match format {
            Format::NTriples | Format::NQuads => Syntax::Lines(sink, Vec::new()),
            Format::Turtle | Format::TriG | Format::N3 => {
                let declare = |serializer: TriGSerializer, (name, iri): (&String, &String)| {
                    serializer.with_prefix(name, iri)
                };
                let serializer =
                    { prefixes }.try_fold(TriGSerializer::new(), declare).unwrap_or_default();
                Syntax::TriG(sink, serializer.low_level())
            }
            Format::RdfXml => {
                let writer = XmlWriter::start(&mut sink, prefixes)?;
                Syntax::Xml(sink, writer)
            }
            // No context: a prefix named like a scheme would change the meaning of IRIs.
            Format::JsonLd => Syntax::JsonLd(JsonLdSerializer::new().for_writer(sink)),
        };
        Ok(Self { format, syntax })
    }

    /// Writes a legal triple, in a named graph or the default one.
    ///
    /// # Errors
    /// If the format cannot express the statement, or the sink fails.
    pub fn statement(&mut self, triple: [&str; 3], graph: Option<&str>) -> Result<(), Error> {
        let format = self.format;
        let refuse = |cause: &str| {
            let message = format!("{format} cannot express {cause}, in: {}", triple.join(" "));
            Error::new(ErrorKind::Unwritable, message)
        };
        if graph.is_some() && !format.has_graphs() {
            return Err(refuse("a named graph"));
        }
        if matches!(format, Format::N3 | Format::JsonLd) && triple[2].starts_with("<<") {
            return Err(refuse("a triple term"));
        }
        if !matches!(self.syntax, Syntax::Lines(..))
            && !triple.into_iter().chain(graph).all(is_absolute)
        {
            return Err(refuse("an IRI without a scheme"));
        }
        match &mut self.syntax {
            Syntax::Lines(sink, line) => {
                line.clear();
                push_line(line, triple, graph);
                sink.write_all(line)?;
            }
            // The serializer writes IRIs as they are, so they stay escaped.
            Syntax::TriG(sink, serializer) => serializer
                .serialize_quad(&quad(triple, graph, &|iri| NamedNode::new_unchecked(iri)), sink)?,
            Syntax::Xml(sink, writer) => {
                sink.write_all(writer.triple(triple).map_err(refuse)?.as_bytes())?
            }
            Syntax::JsonLd(serializer) => {
                let quad =
                    quad(triple, graph, &|iri| NamedNode::new_unchecked(spelling::unescape(iri)));
                serializer.serialize_quad(&quad)?;
            }
        }
        Ok(())
    }

    /// Writes text made by [`push_line`].
    ///
    /// # Errors
    /// If the format is not one of lines, or the sink fails.
    pub fn lines(&mut self, lines: &[u8]) -> Result<(), Error> {
        match &mut self.syntax {
            Syntax::Lines(sink, _) => Ok(sink.write_all(lines)?),
            _ => Err(Error::new(
                ErrorKind::Unwritable,
                format!("{} is not made of lines", self.format),
            )),
        }
    }

    /// Ends the document, and flushes.
    ///
    /// # Errors
    /// If the sink fails.
    pub fn finish(self) -> Result<(), Error> {
        let sink = match self.syntax {
            Syntax::Lines(sink, _) => sink,
            Syntax::TriG(mut sink, mut serializer) => {
                serializer.finish(&mut sink).map(|()| sink)?
            }
            Syntax::Xml(mut sink, writer) => {
                sink.write_all(writer.finish().as_bytes()).map(|()| sink)?
            }
            Syntax::JsonLd(serializer) => {
                let mut sink = serializer.finish()?;
                sink.write_all(b"\n").map(|()| sink)?
            }
        };
        Ok(sink.into_inner().map_err(|error| error.into_error())?.finish()?)
    }
}

fn is_prefix(name: &str, iri: &str) -> bool {
    let is_name = name.bytes().next().is_none_or(|first| first.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'-');
    is_name && oxiri::Iri::parse(iri).is_ok()
}

/// Whether every IRI in a term has a scheme. One without would be resolved when it is read back.
fn is_absolute(term: &str) -> bool {
    match spelling::parts(term) {
        Parts::Iri(iri) | Parts::Literal(_, Suffix::Datatype(iri)) => {
            spelling::has_scheme(iri.as_bytes())
        }
        Parts::Triple(terms) => terms.into_iter().all(is_absolute),
        Parts::Blank(_) | Parts::Literal(..) => true,
    }
}

fn quad(triple: [&str; 3], graph: Option<&str>, iri: &impl Fn(&str) -> NamedNode) -> Quad {
    spelling::parse_triple_with(triple, iri).in_graph(
        match graph.map(|graph| spelling::parse_with(graph, iri)) {
            Some(Term::NamedNode(iri)) => iri.into(),
            Some(Term::BlankNode(node)) => node.into(),
            _ => GraphName::DefaultGraph,
        },
    )
}
