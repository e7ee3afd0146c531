//! One face for oxttl's parsers of Turtle, TriG and N3, which are fed a statement at a time.

use std::fmt::Write as _;

use oxiri::Iri;
use oxrdf::{GraphName, NamedNodeRef, NamedOrBlankNode, Quad, QuadRef, Term};
use oxttl::n3::{LowLevelN3Parser, N3Quad, N3Term};
use oxttl::trig::LowLevelTriGParser;
use oxttl::turtle::LowLevelTurtleParser;
use oxttl::{N3Parser, TriGParser, TurtleParser, TurtleSyntaxError};

use super::context::Context;
use crate::lexer::Lexer;
use crate::read::{job::Document, lenient};
use crate::{Error, ErrorKind, Format, spelling};

/// Follows each statement. oxttl reports an escape that is cut short only once it has seen the
/// length of a whole one, and then a closing quote.
const PADDING: &[u8] = b"\n#         \"'\n";

/// Follows N3's `<-` and `<=`. oxttl takes an arrow for the start of an IRI until that proves
/// wrong, which a lenient parser may never see. This comment's bad escape proves it at once.
const AFTER_ARROW: &[u8] = b"#\\ \n";

/// One of oxttl's parsers, fed a statement at a time. After an error it must be replaced.
pub(super) struct Parser {
    syntax: Syntax,
    format: Format,
    lenient: bool,
    /// The bytes fed so far, which oxttl's offsets count.
    fed: usize,
}

enum Syntax {
    Turtle(LowLevelTurtleParser),
    TriG(LowLevelTriGParser),
    N3(LowLevelN3Parser),
}

/// The three parsers have the same methods, and no trait in common.
macro_rules! on_any {
    ($syntax:expr, $parser:ident => $body:expr) => {
        match $syntax {
            Syntax::Turtle($parser) => $body,
            Syntax::TriG($parser) => $body,
            Syntax::N3($parser) => $body,
        }
    };
}

impl Parser {
    pub(super) fn new(document: &Document<'_>, context: &Context) -> Self {
        Self::of(document.format, document.job.options.lenient, context)
    }

    fn of(format: Format, lenient: bool, context: &Context) -> Self {
        let syntax = match (format, lenient) {
            (Format::Turtle, false) => Syntax::Turtle(TurtleParser::new().low_level()),
            (Format::Turtle, true) => Syntax::Turtle(TurtleParser::new().lenient().low_level()),
            (Format::N3, false) => Syntax::N3(N3Parser::new().low_level()),
            (Format::N3, true) => Syntax::N3(N3Parser::new().lenient().low_level()),
            (_, false) => Syntax::TriG(TriGParser::new().low_level()),
            (_, true) => Syntax::TriG(TriGParser::new().lenient().low_level()),
        };
        // The context is replayed as text because `with_prefix` cannot be lenient.
        let spell =
            |iri: &str| spelling::spell(NamedNodeRef::new_unchecked(iri)).unwrap_or_default();
        let mut preamble = String::new();
        for (name, iri) in &context.prefixes {
            let _ = writeln!(preamble, "@prefix {name}: {} .", spell(iri));
        }
        preamble.extend(context.base.as_deref().map(|iri| format!("@base {} .", spell(iri))));
        let mut parser = Self { syntax, format, lenient, fed: 0 };
        let _ = parser.parse(None, preamble.as_bytes(), |_| Ok(()));
        parser
    }

    pub(super) fn is_n3(&self) -> bool {
        self.format == Format::N3
    }

    pub(super) fn context(&self) -> Context {
        on_any!(&self.syntax, parser => Context {
            base: parser.base_iri().map(|base| Iri::parse_unchecked(base.to_owned())),
            prefixes: parser.prefixes().map(|(name, iri)| (name.to_owned(), iri.to_owned())).collect(),
        })
    }

    /// Parses one statement, inside the graph that `header` opens if there is one. An error comes
    /// with its offset in `text`, if it has one.
    pub(super) fn feed(
        &mut self,
        header: Option<&[u8]>,
        text: &[u8],
        emit: impl FnMut(QuadRef<'_>) -> Result<(), Error>,
    ) -> Result<(), (Error, Option<usize>)> {
        self.parse(header, text, emit).map_err(|(error, offset)| {
            (error.forgivable(!self.lenient && self.is_kept_leniently(header, text)), offset)
        })
    }

    fn is_kept_leniently(&self, header: Option<&[u8]>, text: &[u8]) -> bool {
        let mut parser = Self::of(self.format, true, &self.context());
        parser.parse(header, text, lenient::check_kept).is_ok() && parser.ends_cleanly()
    }

    fn parse(
        &mut self,
        header: Option<&[u8]>,
        text: &[u8],
        mut emit: impl FnMut(QuadRef<'_>) -> Result<(), Error>,
    ) -> Result<(), (Error, Option<usize>)> {
        if let Some(header) = header {
            self.extend(&[header, b"{ "]);
        }
        let (start, lenient) = (self.fed, self.lenient);
        let arrows = self.extend_statement(text);
        self.extend(&[if header.is_some() { b"\n}" } else { b"" }, PADDING]);
        let misread = |error: TurtleSyntaxError| {
            let fed = error.location().start.offset as usize;
            let added = AFTER_ARROW.len() * arrows.partition_point(|&end| end <= fed);
            (
                Error::new(ErrorKind::InvalidStatement, error.message()),
                fed.checked_sub(start + added).map(|offset| offset.min(text.len())),
            )
        };
        loop {
            let quad = match &mut self.syntax {
                Syntax::TriG(parser) => parser.parse_next().map(|quad| quad.map(Ok)),
                Syntax::Turtle(parser) => parser
                    .parse_next()
                    .map(|triple| Ok(Ok(triple?.in_graph(GraphName::DefaultGraph)))),
                Syntax::N3(parser) => {
                    parser.parse_next().map(|quad| quad.map(|quad| as_data(quad, lenient)))
                }
            };
            let Some(quad) = quad else { return Ok(()) };
            quad.map_err(misread)?
                .and_then(|quad| emit(quad.as_ref()))
                .map_err(|error| (error, None))?;
        }
    }

    /// Whether oxttl holds nothing back. It waits in silence for the rest of what it has begun.
    pub(super) fn ends_cleanly(mut self) -> bool {
        on_any!(&mut self.syntax, parser => {
            parser.end();
            parser.parse_next().is_none()
        })
    }

    /// Feeds `text` as oxttl needs it, and returns how much had been fed after each arrow.
    fn extend_statement(&mut self, text: &[u8]) -> Vec<usize> {
        let (mut arrows, mut copied) = (Vec::new(), 0);
        if self.is_n3() {
            for (_, span) in Lexer::new(text).with_arrows(true) {
                if let arrow @ (b"<-" | b"<=") = &text[span.clone()] {
                    self.extend_terms(&text[copied..span.start]);
                    self.extend(&[arrow, AFTER_ARROW]);
                    arrows.push(self.fed);
                    copied = span.end;
                }
            }
        }
        self.extend_terms(&text[copied..]);
        arrows
    }

    fn extend_terms(&mut self, text: &[u8]) {
        let text = if self.lenient { lenient::disguise_tags(text) } else { text.into() };
        self.extend(&[&text]);
    }

    fn extend(&mut self, parts: &[&[u8]]) {
        for part in parts {
            on_any!(&mut self.syntax, parser => parser.extend_from_slice(part));
            self.fed += part.len();
        }
    }
}

pub(super) fn beyond_rdf() -> Error {
    Error::new(ErrorKind::RulesAsData, "N3 formulas and variables belong in rules, not in data")
}

fn as_data(quad: N3Quad, lenient: bool) -> Result<Quad, Error> {
    let term = |term| match term {
        N3Term::NamedNode(iri) => Ok(Term::from(iri)),
        N3Term::BlankNode(node) => Ok(node.into()),
        N3Term::Literal(literal) if lenient => Ok(literal.into()),
        N3Term::Literal(literal) => {
            lenient::check_tagged(literal.as_ref()).map(|()| literal.into())
        }
        N3Term::Triple(triple) => Ok(Term::Triple(triple)),
        N3Term::Variable(_) => Err(beyond_rdf()),
    };
    if !quad.graph_name.is_default_graph() {
        return Err(beyond_rdf());
    }
    match (NamedOrBlankNode::try_from(term(quad.subject)?), term(quad.predicate)?) {
        (Ok(subject), Term::NamedNode(predicate)) => {
            Ok(Quad::new(subject, predicate, term(quad.object)?, quad.graph_name))
        }
        _ => {
            let message = "RDF needs an IRI or a blank node as subject, and an IRI as predicate";
            Err(Error::new(ErrorKind::InvalidStatement, message))
        }
    }
}
