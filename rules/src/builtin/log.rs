//! The `log:` built-ins that take terms apart and put them together.

use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode, Term};

use super::definition::{BuiltIn, Meaning, Row};
use super::value::{is_string, literal, text};

/// The two guards come first.
pub(super) static ALL: &[BuiltIn] = &[
    BuiltIn::test("log:equalTo", |a, b| Some(a == b)),
    BuiltIn::test("log:notEqualTo", |a, b| Some(a != b)),
    BuiltIn::of_term("log:uri", Meaning::Term(|it| iri_text(&it[0]))).with_inverse(iri),
    BuiltIn::of_list("log:dtlit", 2..=2, Meaning::Term(typed)).with_inverse(typed_parts),
    BuiltIn::of_list("log:langlit", 2..=2, Meaning::Term(tagged)).with_inverse(tagged_parts),
    BuiltIn::of_term("log:rawType", Meaning::Term(|it| Some(raw_type(&it[0])))),
];

fn iri_text(term: &Term) -> Option<Term> {
    if let Term::NamedNode(iri) = term { Some(Literal::from(iri.as_str()).into()) } else { None }
}

fn iri(text: &Term) -> Option<Row> {
    let text = literal(text).filter(|&it| is_string(it))?.value();
    Some(vec![NamedNode::new(text).ok()?.into()])
}

fn typed(parts: &[Term]) -> Option<Term> {
    let [lexical, Term::NamedNode(datatype)] = parts else { return None };
    let needs_tag = [rdf::LANG_STRING, rdf::DIR_LANG_STRING].contains(&datatype.as_ref());
    let lexical = text(lexical).filter(|_| !needs_tag)?;
    Some(Literal::new_typed_literal(lexical, datatype.clone()).into())
}

fn typed_parts(term: &Term) -> Option<Row> {
    let literal = literal(term).filter(|it| it.language().is_none())?;
    Some(vec![Literal::from(literal.value()).into(), literal.datatype().into()])
}

fn tagged(parts: &[Term]) -> Option<Term> {
    let literal = Literal::new_language_tagged_literal(text(&parts[0])?, text(&parts[1])?);
    literal.ok().map(Term::from)
}

fn tagged_parts(term: &Term) -> Option<Row> {
    let literal = literal(term)?;
    Some([literal.value(), literal.language()?].map(|it| Literal::from(it).into()).into())
}

fn raw_type(term: &Term) -> Term {
    let name = match term {
        Term::NamedNode(iri) if *iri == rdf::NIL => return rdf::LIST.into(),
        Term::Literal(_) => "Literal",
        _ => "Other",
    };
    NamedNode::new_unchecked(format!("http://www.w3.org/2000/10/swap/log#{name}")).into()
}
