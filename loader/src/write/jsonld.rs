//! Writes expanded JSON-LD. It has no context: a prefix named like a scheme would change the meaning of IRIs.
//!
//! Every escape in a spelling is one of JSON too, so text is copied as it is.

use super::grammar::{Grammar, Place, Refusal};
use crate::spelling::{Parts, Suffix, parts};

pub(super) struct JsonLd;

/// The IRI or the blank node, as it stands between quotes.
fn id(term: &str) -> &str {
    if term.starts_with('<') { &term[1..term.len() - 1] } else { term }
}

impl Grammar for JsonLd {
    fn head(&self, out: &mut String) {
        out.push('[');
    }

    fn open_node(&self, out: &mut String, subject: &str, _: bool) -> Result<(), Refusal> {
        out.extend([r#"{"@id":""#, id(subject), "\""]);
        Ok(())
    }

    fn property(
        &self,
        out: &mut String,
        [p, o]: [&str; 2],
        place: Place,
        _: bool,
    ) -> Result<(), Refusal> {
        match place {
            Place::First => out.extend([",\"", id(p), "\":[{"]),
            Place::NewPredicate => out.extend(["],\"", id(p), "\":[{"]),
            Place::SamePredicate => out.push_str(",{"),
        }
        let Parts::Literal(lexical, suffix) = parts(o) else {
            out.extend([r#""@id":""#, id(o), "\"}"]);
            return Ok(());
        };
        match suffix {
            Suffix::Datatype(_) if o.ends_with('"') => {}
            Suffix::Datatype(datatype) => out.extend([r#""@type":""#, datatype, "\","]),
            Suffix::Language(tag, direction) => {
                out.extend([r#""@language":""#, tag, "\","]);
                out.extend(direction.map(|direction| format!(r#""@direction":"{direction}","#)));
            }
        }
        out.extend([r#""@value":""#, lexical, "\"}"]);
        Ok(())
    }

    fn close_node(&self, out: &mut String) {
        out.push_str("]}");
    }

    fn open_graph(&self, out: &mut String, name: &str) {
        out.extend([r#"{"@id":""#, id(name), r#"","@graph":["#]);
    }

    fn close_graph(&self, out: &mut String) {
        out.push_str("]}");
    }

    fn separator(&self, out: &mut String) {
        out.push(',');
    }

    fn tail(&self, out: &mut String) {
        out.push_str("]\n");
    }

    fn may_repeat_predicates(&self) -> bool {
        false
    }
}
