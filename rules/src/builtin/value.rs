//! How built-ins read a term as a number or as text, and how they spell a number.

use std::borrow::Cow;

use oxrdf::vocab::xsd;
use oxrdf::{Literal, LiteralRef, Term};

use crate::number::{Number, NumberType, spell_exact};

pub(super) fn literal(term: &Term) -> Option<LiteralRef<'_>> {
    if let Term::Literal(literal) = term { Some(literal.as_ref()) } else { None }
}

pub(super) fn is_string(literal: LiteralRef<'_>) -> bool {
    literal.datatype() == xsd::STRING || literal.language().is_some()
}

/// That of a numeric literal, or of a string that spells one. A float is read as a double.
pub(super) fn number(term: &Term) -> Option<Number> {
    let literal = literal(term)?;
    let read = |datatype| Number::parse(LiteralRef::new_typed_literal(literal.value(), datatype));
    match literal.datatype() {
        xsd::STRING => [xsd::INTEGER, xsd::DECIMAL, xsd::DOUBLE].into_iter().find_map(read),
        xsd::FLOAT => read(xsd::DOUBLE),
        datatype => read(datatype),
    }
}

pub(super) fn double(number: Number) -> Option<f64> {
    if let Number::Double(value) = number.cast(NumberType::Double)? { Some(value) } else { None }
}

/// That of a literal. A number or a boolean is spelled as XPath casts it, whatever its own spelling.
pub(super) fn text(term: &Term) -> Option<Cow<'_, str>> {
    let literal = literal(term)?;
    Some(match (literal.datatype(), literal.value()) {
        (xsd::BOOLEAN, "0") => "false".into(),
        (xsd::BOOLEAN, "1") => "true".into(),
        (xsd::STRING, text) => text.into(),
        (_, text) => match number(term) {
            Some(Number::Integer(n) | Number::Decimal(n)) => spell_exact(&n).into(),
            Some(Number::Double(n)) if n == 0.0 || (1e-6..1e6).contains(&n.abs()) => {
                n.to_string().into()
            }
            Some(Number::Double(n)) => scientific(n).replace('e', "E").into(),
            _ => text.into(),
        },
    })
}

/// The same, or that of an IRI.
pub(super) fn text_or_iri(term: &Term) -> Option<Cow<'_, str>> {
    if let Term::NamedNode(iri) = term { Some(iri.as_str().into()) } else { text(term) }
}

/// As Turtle would abbreviate it: a decimal has a point, and a double an exponent too.
pub(super) fn spell(number: Number) -> Term {
    let (text, datatype) = match number {
        Number::Integer(n) => (spell_exact(&n), xsd::INTEGER),
        Number::Decimal(n) if n.is_integer() => (spell_exact(&n) + ".0", xsd::DECIMAL),
        Number::Decimal(n) => (spell_exact(&n), xsd::DECIMAL),
        Number::Float(n) => (scientific(n.into()), xsd::DOUBLE),
        Number::Double(n) => (scientific(n), xsd::DOUBLE),
    };
    Literal::new_typed_literal(text, datatype).into()
}

fn scientific(value: f64) -> String {
    match format!("{value:e}") {
        text if value.is_infinite() => text.to_uppercase(),
        text if text.contains('.') => text,
        text => text.replace('e', ".0e"),
    }
}
