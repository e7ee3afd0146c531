//! RDF Patch.
//!
//! `text` holds the lines that have arrived, `reader` cuts their tokens into rows, and `terms`
//! reads what a row says. `label` deals with the blank node labels that only a patch can hold.

mod label;
mod reader;
mod terms;
mod text;

pub use self::label::Brackets;
pub use self::reader::{Operation, Reader};
use crate::spelling::{self, Parts};

/// Appends a row with this code, `b'A'` or `b'D'`.
pub fn push_row(out: &mut Vec<u8>, code: u8, triple: [&str; 3], brackets: Brackets) {
    out.extend([code, b' ']);
    triple.into_iter().for_each(|term| push_term(out, term, brackets));
    out.extend(b".\n");
}

fn push_term(out: &mut Vec<u8>, term: &str, brackets: Brackets) {
    if let Some(label) = term.strip_prefix("_:") {
        label::push(out, label, brackets);
    } else if term.starts_with("<<")
        && let Parts::Triple(terms) = spelling::parts(term)
    {
        out.extend(b"<<( ");
        terms.into_iter().for_each(|term| push_term(out, term, brackets));
        out.extend(b")>>");
    } else {
        out.extend(term.bytes());
    }
    out.push(b' ');
}
