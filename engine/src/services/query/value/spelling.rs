//! Keeps a literal as it is spelled on its way through an expression.
//!
//! There spareval holds a number, a boolean or a date as its value, so `6.50` comes out as `6.5`,
//! and an `xsd:byte` as an `xsd:integer`. It leaves alone a literal whose datatype it does not know.
//! So a literal that would change is sealed with such a datatype when it enters an expression, and
//! unsealed when it leaves, or when its value is needed.

use oxrdf::vocab::xsd;
use oxrdf::{Literal, LiteralRef, NamedNode, NamedNodeRef, Term, Triple};
use spareval::ExpressionTerm;

/// What a sealed datatype starts with. No IRI does.
const SEAL: &str = "sealed ";

pub(crate) fn seal(term: Term) -> Term {
    map_literal(term, seal_literal)
}

pub(crate) fn seal_literal(literal: Literal) -> Literal {
    let respelled = || Term::from(ExpressionTerm::from(Term::from(literal.clone())));
    let is_text = literal.language().is_some() || literal.datatype() == xsd::STRING;
    // To spell a decimal takes spareval far longer than to carry a seal.
    if is_text
        || literal.datatype() != xsd::DECIMAL && respelled().as_ref() == literal.as_ref().into()
    {
        return literal;
    }
    retyped(&literal, [SEAL, literal.datatype().as_str()].concat())
}

pub(crate) fn is_sealed(term: &Term) -> bool {
    match term {
        Term::Literal(literal) => literal.datatype().as_str().starts_with(SEAL),
        Term::Triple(triple) => is_sealed(&triple.object),
        _ => false,
    }
}

pub(crate) fn unseal(term: Term) -> Term {
    map_literal(term, |literal| match literal.datatype().as_str().strip_prefix(SEAL) {
        Some(datatype) => retyped(&literal, datatype.into()),
        None => literal,
    })
}

fn retyped(literal: &Literal, datatype: String) -> Literal {
    Literal::new_typed_literal(literal.value(), NamedNode::new_unchecked(datatype))
}

fn map_literal(term: Term, change: fn(Literal) -> Literal) -> Term {
    match term {
        Term::Literal(literal) => change(literal).into(),
        Term::Triple(triple) => {
            Triple { object: map_literal(triple.object, change), ..*triple }.into()
        }
        other => other,
    }
}

/// Stands for an error, where a function must see one. No term has this datatype, which is no IRI.
pub(crate) fn error() -> LiteralRef<'static> {
    LiteralRef::new_typed_literal("", NamedNodeRef::new_unchecked("an error"))
}
