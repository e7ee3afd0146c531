//! The fast path: statements of Turtle 1.1, as programs write them. It never rejects; see [`Builder`].

use super::context::Context;
use super::tokens::{Cursor, is_label_byte};
use crate::lexer::{self, Lexer, Token};
use crate::read::builder::{self, Builder, DEPTH, Node, Tail};
use crate::read::canonical;

/// Adds the triples of a statement, which needs no dot if it `is_in_graph`. Blanks alone will do too.
#[inline]
pub(super) fn statement(
    text: &str,
    is_in_graph: bool,
    context: &Context,
    builder: &mut Builder<'_>,
) -> Option<()> {
    let mut scanner = Scanner { cursor: Cursor::new(text), context, builder };
    if scanner.cursor.peek().is_some() {
        scanner.triples()?;
        (scanner.cursor.eat(b'.') || is_in_graph).then_some(())?;
    }
    scanner.cursor.peek().is_none().then_some(())
}

/// The graph that a header names, unless that is the default one.
pub(super) fn graph(
    header: &str,
    context: &Context,
    builder: &mut Builder<'_>,
) -> Option<Option<u32>> {
    if header.is_empty() {
        return Some(None);
    }
    let name = header.split_once(' ').filter(|(word, _)| word.eq_ignore_ascii_case("graph"));
    let mut scanner =
        Scanner { cursor: Cursor::new(name.map_or(header, |it| it.1)), context, builder };
    let graph = scanner.resource()?;
    scanner.cursor.peek().is_none().then_some(Some(graph))
}

/// What a directive declares, if that is a plain name for an absolute IRI.
pub(super) fn prefix(directive: &[u8]) -> Option<Context> {
    let text = str::from_utf8(directive).ok()?;
    let tokens = Vec::from_iter(Lexer::new(directive).map(|(token, span)| (token, text.get(span))));
    let (name, iri) = match tokens[..] {
        [(_, Some("@prefix")), (_, name), (Token::Iri, iri), (Token::Dot, _)]
        | [(_, Some("PREFIX")), (_, name), (Token::Iri, iri)] => (name?.strip_suffix(':')?, iri?),
        _ => return None,
    };
    let iri = &iri[1..iri.len() - 1];
    let is_name =
        name.bytes().all(is_label_byte) && name.bytes().take(1).all(|it| it.is_ascii_alphabetic());
    (is_name && canonical::is_iri(iri))
        .then(|| Context { base: None, prefixes: [(name.into(), iri.into())].into() })
}

struct Scanner<'s, 'b> {
    cursor: Cursor<'s>,
    context: &'s Context,
    builder: &'s mut Builder<'b>,
}

impl Scanner<'_, '_> {
    fn triples(&mut self) -> Option<()> {
        let mut subject = Node::ANONYMOUS;
        if !self.cursor.eat(b'[') {
            subject = self.resource()?.into();
        } else if self.bracketed(&mut subject, 0)?
            && matches!(self.cursor.peek(), None | Some(b'.'))
        {
            return Some(());
        }
        self.properties(&mut subject, 0)
    }

    /// Reads up to the `]` that closes a node, and says whether it had properties.
    fn bracketed(&mut self, node: &mut Node, depth: usize) -> Option<bool> {
        if self.cursor.eat(b']') {
            return Some(false);
        }
        self.properties(node, depth)?;
        self.cursor.eat(b']').then_some(true)
    }

    fn properties(&mut self, subject: &mut Node, depth: usize) -> Option<()> {
        loop {
            let predicate =
                if self.cursor.eat_word("a") { self.builder.rdf_type() } else { self.iri()? };
            self.object(subject, predicate, depth)?;
            while self.cursor.eat(b',') {
                self.object(subject, predicate, depth)?;
            }
            if !self.cursor.eat(b';') || matches!(self.cursor.peek(), None | Some(b'.' | b']')) {
                return Some(());
            }
        }
    }

    #[inline]
    fn object(&mut self, subject: &mut Node, predicate: u32, depth: usize) -> Option<()> {
        let mut object = match self.cursor.peek()? {
            b'"' | b'\'' => self.quoted()?.into(),
            b'0'..=b'9' | b'+' | b'-' | b'.' => {
                let number = self.cursor.number()?;
                self.bare(number)?.into()
            }
            b't' if self.cursor.eat_word("true") => self.bare("true")?.into(),
            b'f' if self.cursor.eat_word("false") => self.bare("false")?.into(),
            b'[' | b'(' if depth == DEPTH => return None,
            _ if self.cursor.eat(b'(') => return self.list(subject, predicate, depth + 1),
            _ if self.cursor.eat(b'[') => {
                let mut node = Node::ANONYMOUS;
                self.bracketed(&mut node, depth + 1).map(|_| node)?
            }
            _ => self.resource()?.into(),
        };
        self.builder.push(subject, predicate, &mut object);
        Some(())
    }

    fn list(&mut self, subject: &mut Node, mut predicate: u32, depth: usize) -> Option<()> {
        let (mut previous, mut cell) = (subject, None);
        while !self.cursor.eat(b')') {
            let (mut next, [first, rest]) = (Node::ANONYMOUS, self.builder.list_properties());
            self.builder.push(previous, predicate, &mut next);
            self.object(&mut next, first, depth)?;
            (previous, predicate) = (cell.insert(next), rest);
        }
        let mut nil = self.builder.nil();
        self.builder.push(previous, predicate, &mut nil);
        Some(())
    }

    #[inline]
    fn resource(&mut self) -> Option<u32> {
        if self.cursor.peek()? == b'_' {
            self.builder.blank(self.cursor.label()?)
        } else {
            self.iri()
        }
    }

    #[inline]
    fn iri(&mut self) -> Option<u32> {
        self.with_iri(|builder, halves| builder.iri(halves))
    }

    /// Hands the halves of the IRI that comes next to `make`.
    #[inline]
    fn with_iri(
        &mut self,
        make: impl FnOnce(&mut Builder<'_>, [&str; 2]) -> Option<u32>,
    ) -> Option<u32> {
        if self.cursor.peek()? == b'<' {
            let iri = builder::resolve(self.context.base.as_ref(), self.cursor.reference()?)?;
            return make(self.builder, [&iri, ""]);
        }
        let (prefix, local) = self.cursor.prefixed_name()?;
        make(self.builder, [self.context.prefixes.get(prefix)?, &local])
    }

    #[inline]
    fn quoted(&mut self) -> Option<u32> {
        let value = self.cursor.string()?;
        if self.cursor.eat_next("^^") {
            return self
                .with_iri(|builder, halves| builder.literal(&value, Tail::Datatype(halves)));
        }
        self.builder.literal(&value, self.cursor.language().map_or(Tail::Plain, Tail::Language))
    }

    fn bare(&mut self, word: &str) -> Option<u32> {
        self.builder.literal(word, Tail::Datatype([lexer::bare_datatype(word)?, ""]))
    }
}
