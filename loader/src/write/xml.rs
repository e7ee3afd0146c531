//! Writes RDF/XML.
//!
//! oxrdfxml's serializer writes ill-formed XML for a class or predicate that has no XML name, for
//! a label that starts with a digit and for control characters, and loses carriage returns.

use hashbrown::HashMap;

use super::grammar::{Grammar, Place, Refusal};
use crate::spelling::{Parts, Suffix, parts, unescape};
use crate::xml::name::{RDF, SYNTAX_NAMES, is_name_char, is_name_start};

pub(super) struct RdfXml {
    /// Prefixes by namespace.
    prefixes: HashMap<String, String>,
    head: String,
}

impl RdfXml {
    pub(super) fn new<'a>(given: impl Iterator<Item = (&'a str, &'a str)>) -> Self {
        let mut prefixes = HashMap::from([(RDF.to_owned(), "rdf".to_owned())]);
        let mut head =
            format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<rdf:RDF xmlns:rdf=\"{RDF}\"");
        for (name, iri) in given {
            let is_taken = ["", "rdf", "its", "ns"].contains(&name)
                || name.to_ascii_lowercase().starts_with("xml");
            let mut declaration = format!("\n    xmlns:{name}");
            if !(is_taken || is_reserved(iri) || prefixes.contains_key(iri))
                && push_value(&mut declaration, iri).is_ok()
            {
                head += &declaration;
                prefixes.insert(iri.into(), name.into());
            }
        }
        Self { prefixes, head: head + ">\n" }
    }

    fn element(&self, out: &mut String, predicate: &str, object: &str) -> Result<(), Refusal> {
        let iri = unescape(&predicate[1..predicate.len() - 1]);
        let tail = iri.trim_end_matches(is_name_char).len();
        let start = iri[tail..]
            .find(is_name_start)
            .ok_or("a predicate that does not end in an XML name")?;
        let (namespace, local) = iri.split_at(tail + start);
        if is_reserved(namespace) || namespace == RDF && SYNTAX_NAMES.contains(&local) {
            return Err("a predicate that is part of its syntax");
        }
        let declared = self.prefixes.get(namespace);
        let prefix = declared.map_or("ns", String::as_str);
        out.extend(["<", prefix, ":", local]);
        if declared.is_none() {
            out.push_str(" xmlns:ns");
            push_value(out, namespace)?;
        }
        match parts(object) {
            Parts::Iri(_) | Parts::Blank(_) => {
                push_node(out, "resource", object)?;
                out.push_str("/>");
                return Ok(());
            }
            Parts::Literal(lexical, suffix) => {
                if !object.ends_with('"') {
                    push_suffix(out, suffix)?;
                }
                out.push('>');
                push_escaped(out, &unescape(lexical), false)?;
            }
            Parts::Triple([subject, predicate, object]) => {
                out.push_str(" rdf:version=\"1.2\" rdf:parseType=\"Triple\"><rdf:Description");
                push_node(out, "about", subject)?;
                out.push('>');
                self.element(out, predicate, object)?;
                out.push_str("</rdf:Description>");
            }
        }
        out.extend(["</", prefix, ":", local, ">"]);
        Ok(())
    }
}

impl Grammar for RdfXml {
    fn head(&self, out: &mut String) {
        out.push_str(&self.head);
    }

    fn open_node(&self, out: &mut String, subject: &str, _: bool) -> Result<(), Refusal> {
        out.push_str("  <rdf:Description");
        push_node(out, "about", subject).map(|()| out.push_str(">\n"))
    }

    fn property(
        &self,
        out: &mut String,
        [p, o]: [&str; 2],
        _: Place,
        _: bool,
    ) -> Result<(), Refusal> {
        out.push_str("    ");
        self.element(out, p, o).map(|()| out.push('\n'))
    }

    fn close_node(&self, out: &mut String) {
        out.push_str("  </rdf:Description>\n");
    }

    fn tail(&self, out: &mut String) {
        out.push_str("</rdf:RDF>\n");
    }
}

fn is_reserved(namespace: &str) -> bool {
    ["http://www.w3.org/2000/xmlns/", "http://www.w3.org/XML/1998/namespace"].contains(&namespace)
}

/// Appends the attributes that give a literal its datatype or its language.
fn push_suffix(out: &mut String, suffix: Suffix<'_>) -> Result<(), Refusal> {
    match suffix {
        Suffix::Datatype(datatype) => {
            out.push_str(" rdf:datatype");
            return push_value(out, &unescape(datatype));
        }
        Suffix::Language(tag, direction) => {
            out.extend([" xml:lang=\"", tag, "\""]);
            out.extend(direction.map(|direction| format!(
                " rdf:version=\"1.2\" xmlns:its=\"http://www.w3.org/2005/11/its\" its:version=\"2.0\" its:dir=\"{direction}\""
            )));
        }
    }
    Ok(())
}

/// Appends the attribute that names an IRI or a blank node.
fn push_node(out: &mut String, attribute: &str, term: &str) -> Result<(), Refusal> {
    let Some(label) = term.strip_prefix("_:") else {
        out.extend([" rdf:", attribute]);
        return push_value(out, &unescape(&term[1..term.len() - 1]));
    };
    // A label may start with a digit, and an XML name may not.
    let is_escaped = label.starts_with(|c: char| c.is_ascii_digit() || c == '_');
    out.extend([" rdf:nodeID=\"", if is_escaped { "_" } else { "" }, label, "\""]);
    Ok(())
}

/// Appends what follows the name of an attribute.
fn push_value(out: &mut String, value: &str) -> Result<(), Refusal> {
    out.push_str("=\"");
    push_escaped(out, value, true).map(|()| out.push('"'))
}

fn push_escaped(out: &mut String, text: &str, in_attribute: bool) -> Result<(), Refusal> {
    // 0xEF starts U+FFFE and U+FFFF. A fold, unlike a search, is vectorised.
    let is_special =
        |byte| [b'<', b'>', b'&', b'"', 0xEF].iter().fold(byte < b' ', |is, &it| is | (byte == it));
    if !text.bytes().fold(false, |found, byte| found | is_special(byte)) {
        out.push_str(text);
        return Ok(());
    }
    for c in text.chars() {
        match c {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '"' | '\t' | '\n' if !in_attribute => out.push(c),
            '"' | '\t' | '\n' | '\r' => out.push_str(&format!("&#{};", u32::from(c))),
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => return Err("a character that XML forbids"),
            _ => out.push(c),
        }
    }
    Ok(())
}
