//! Writes RDF/XML.
//!
//! oxrdfxml's serializer writes ill-formed XML for a class or predicate that has no XML name, for
//! a label that starts with a digit and for control characters, and loses carriage returns.

use std::fmt::Write as _;
use std::io::{self, Write};

use hashbrown::HashMap;

use crate::spelling::{Parts, Suffix, parts, unescape};
use crate::xml::name::{is_name_char, is_name_start};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/// Names in the RDF namespace that are syntax, and so cannot be predicates.
const SYNTAX_NAMES: [&str; 12] = [
    "RDF",
    "Description",
    "li",
    "ID",
    "about",
    "parseType",
    "resource",
    "nodeID",
    "datatype",
    "aboutEach",
    "aboutEachPrefix",
    "bagID",
];

/// What RDF/XML cannot express.
type Refusal = &'static str;

pub(super) struct XmlWriter {
    /// Prefixes by namespace.
    prefixes: HashMap<String, String>,
    subject: String,
    out: String,
}

impl XmlWriter {
    pub(super) fn start<'a>(
        sink: &mut impl Write,
        given: impl Iterator<Item = (&'a String, &'a String)>,
    ) -> io::Result<Self> {
        let mut prefixes = HashMap::from([(RDF.to_owned(), "rdf".to_owned())]);
        write!(sink, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF xmlns:rdf=\"{RDF}\"")?;
        for (name, iri) in given {
            let is_taken = ["", "rdf", "its", "ns"].contains(&name.as_str())
                || name.to_ascii_lowercase().starts_with("xml");
            if let (false, Ok(escaped)) =
                (is_taken || is_reserved(iri) || prefixes.contains_key(iri), escape(iri, true))
            {
                write!(sink, "\n    xmlns:{name}=\"{escaped}\"")?;
                prefixes.insert(iri.clone(), name.clone());
            }
        }
        sink.write_all(b">\n")?;
        Ok(Self { prefixes, subject: String::new(), out: String::new() })
    }

    /// The text that adds a triple to the document.
    pub(super) fn triple(
        &mut self,
        [subject, predicate, object]: [&str; 3],
    ) -> Result<&str, Refusal> {
        self.out.clear();
        if subject != self.subject {
            let close = self.close();
            let _ = writeln!(self.out, "{close}  <rdf:Description {}>", node("about", subject)?);
            subject.clone_into(&mut self.subject);
        }
        self.out.push_str("    ");
        self.property(predicate, object)?;
        self.out.push('\n');
        Ok(&self.out)
    }

    pub(super) fn finish(self) -> String {
        format!("{}</rdf:RDF>\n", self.close())
    }

    fn close(&self) -> &'static str {
        if self.subject.is_empty() { "" } else { "  </rdf:Description>\n" }
    }

    fn property(&mut self, predicate: &str, object: &str) -> Result<(), Refusal> {
        let iri = unescape(&predicate[1..predicate.len() - 1]);
        let tail = iri.trim_end_matches(is_name_char).len();
        let split = tail
            + iri[tail..]
                .find(is_name_start)
                .ok_or("a predicate that does not end in an XML name")?;
        let (namespace, local) = iri.split_at(split);
        if is_reserved(namespace) || namespace == RDF && SYNTAX_NAMES.contains(&local) {
            return Err("a predicate that is part of its syntax");
        }
        let (name, declaration) = match self.prefixes.get(namespace) {
            Some(prefix) => (format!("{prefix}:{local}"), String::new()),
            None => (format!("ns:{local}"), format!(" xmlns:ns=\"{}\"", escape(namespace, true)?)),
        };
        let _ = write!(self.out, "<{name}{declaration}");
        let _ = match parts(object) {
            Parts::Iri(_) | Parts::Blank(_) => write!(self.out, " {}/>", node("resource", object)?),
            Parts::Literal(lexical, suffix) => {
                let attributes = match suffix {
                    Suffix::Datatype(_) if object.ends_with('"') => String::new(),
                    Suffix::Datatype(datatype) => {
                        format!(" rdf:datatype=\"{}\"", escape(&unescape(datatype), true)?)
                    }
                    Suffix::Language(tag, None) => format!(" xml:lang=\"{tag}\""),
                    Suffix::Language(tag, Some(direction)) => format!(
                        " xml:lang=\"{tag}\" rdf:version=\"1.2\" xmlns:its=\"http://www.w3.org/2005/11/its\" its:version=\"2.0\" its:dir=\"{direction}\""
                    ),
                };
                write!(self.out, "{attributes}>{}</{name}>", escape(&unescape(lexical), false)?)
            }
            Parts::Triple([subject, predicate, object]) => {
                let _ = write!(
                    self.out,
                    " rdf:version=\"1.2\" rdf:parseType=\"Triple\"><rdf:Description {}>",
                    node("about", subject)?
                );
                self.property(predicate, object)?;
                write!(self.out, "</rdf:Description></{name}>")
            }
        };
        Ok(())
    }
}

fn is_reserved(namespace: &str) -> bool {
    ["http://www.w3.org/2000/xmlns/", "http://www.w3.org/XML/1998/namespace"].contains(&namespace)
}

/// The attribute that names an IRI or a blank node.
fn node(attribute: &str, term: &str) -> Result<String, Refusal> {
    Ok(match term.strip_prefix("_:") {
        // A label may start with a digit, and an XML name may not.
        Some(label) if label.starts_with(|c: char| c.is_ascii_digit() || c == '_') => {
            format!("rdf:nodeID=\"_{label}\"")
        }
        Some(label) => format!("rdf:nodeID=\"{label}\""),
        None => {
            format!("rdf:{attribute}=\"{}\"", escape(&unescape(&term[1..term.len() - 1]), true)?)
        }
    })
}

fn escape(text: &str, in_attribute: bool) -> Result<String, Refusal> {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '"' | '\t' | '\n' if !in_attribute => escaped.push(c),
            '"' | '\t' | '\n' | '\r' => escaped.push_str(&format!("&#{};", u32::from(c))),
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => return Err("a character that XML forbids"),
            _ => escaped.push(c),
        }
    }
    Ok(escaped)
}
