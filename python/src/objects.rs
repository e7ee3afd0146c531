//! The term objects of rdflib and of pyoxigraph. They are read here, and described for Python to make.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyType};
use pyo3::{IntoPyObjectExt, exceptions::PyUnicodeEncodeError, intern};
use thence::oxrdf::vocab::xsd;
use thence::oxrdf::{Literal, NamedNode, Term, Triple};

use crate::fault::Fault;
use crate::term::{Spelled, Spelling, blank_id, blank_node, tagged};

type Object<'py> = Bound<'py, PyAny>;

/// The library refuses deeper triple terms too. This keeps them off the stack.
const DEEPEST: usize = 128;

/// How many characters of an object an error shows.
const SHOWN: usize = 600;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Library {
    Rdflib,
    Oxigraph,
}

/// In the order of each module's `CLASSES`.
#[derive(Clone, Copy)]
enum Class {
    Iri,
    Blank,
    Literal,
    Triple,
}

impl Library {
    fn class(self, object: &Object<'_>) -> PyResult<Option<Class>> {
        static CLASSES: [PyOnceLock<[Py<PyType>; 4]>; 2] = [const { PyOnceLock::new() }; 2];
        let (py, module) = (object.py(), ["thence._rdflib", "thence._oxigraph"][self as usize]);
        let classes = CLASSES[self as usize]
            .get_or_try_init(py, || py.import(module)?.getattr("CLASSES")?.extract())?;
        let find = |own: &Object<'_>| {
            let at = classes.iter().position(|class| own.is(class))?;
            Some([Class::Iri, Class::Blank, Class::Literal, Class::Triple][at])
        };
        let own = object.get_type();
        Ok(find(own.as_any()).or_else(|| own.mro().iter().find_map(|base| find(&base))))
    }

    pub(crate) fn read(self, object: &Object<'_>) -> PyResult<Spelled> {
        self.read_within(object, 0).map_err(|error| {
            match error.is_instance_of::<PyUnicodeEncodeError>(object.py()) {
                true => invalid(object, "is not valid Unicode: it has a lone surrogate"),
                false => error,
            }
        })
    }

    fn read_within(self, object: &Object<'_>, depth: usize) -> PyResult<Spelled> {
        let Some(class) = self.class(object)? else {
            return Err(invalid(
                object,
                "is not an RDF term: expected a URIRef, a BNode or a Literal",
            ));
        };
        Ok(match class {
            Class::Iri => NamedNode::new_unchecked(self.text(object)?).into(),
            Class::Blank => blank_node(&self.text(object)?).into(),
            Class::Literal => self.literal(object)?,
            Class::Triple if depth == DEEPEST => {
                return Err(Fault::term(format!("triple terms nest deeper than {DEEPEST}")).into());
            }
            Class::Triple => {
                let parts = object.try_iter()?.collect::<PyResult<Vec<_>>>()?;
                let misfit = || invalid(object, "is not a valid triple term");
                let parts: [Object<'_>; 3] = parts.try_into().map_err(|_| misfit())?;
                let [s, p, o] = parts.map(|it| self.read_within(&it, depth + 1).map(|it| it.term));
                Triple::from_terms(s?, p?, o?).map_err(|_| misfit())?.into()
            }
        })
    }

    fn text(self, object: &Object<'_>) -> PyResult<String> {
        match self {
            Self::Rdflib => Ok(object.cast::<PyString>()?.to_str()?.into()),
            Self::Oxigraph => object.getattr(intern!(object.py(), "value"))?.extract(),
        }
    }

    fn literal(self, object: &Object<'_>) -> PyResult<Spelled> {
        let (py, value) = (object.py(), self.text(object)?);
        // rdflib's properties would run Python, so its slots are read.
        let (language, datatype) = match self {
            Self::Rdflib => (intern!(py, "_language"), intern!(py, "_datatype")),
            Self::Oxigraph => (intern!(py, "language"), intern!(py, "datatype")),
        };
        if let Some(mut tag) = object.getattr(language)?.extract::<Option<String>>()? {
            if self == Self::Oxigraph {
                let direction = object.getattr(intern!(py, "direction"))?;
                if !direction.is_none() {
                    tag = format!("{tag}--{}", self.text(&direction)?);
                }
            }
            return Ok(tagged(value, &tag));
        }
        let datatype = object.getattr(datatype)?;
        if datatype.is_none() {
            return Ok(Literal::new_simple_literal(value).into());
        }
        let datatype = NamedNode::new_unchecked(self.text(&datatype)?);
        let spelling = (self == Self::Rdflib && datatype == xsd::STRING).then_some(Spelling::Typed);
        Ok(Spelled { term: Literal::new_typed_literal(value, datatype).into(), spelling })
    }
}

/// A tuple of the name of a function in `_rdflib.py` and in `_oxigraph.py`, and its arguments.
pub(crate) fn describe<'py>(
    py: Python<'py>,
    Spelled { term, spelling }: &Spelled,
) -> PyResult<Object<'py>> {
    match term {
        Term::NamedNode(iri) => (intern!(py, "iri"), iri.as_str()).into_bound_py_any(py),
        Term::BlankNode(node) => {
            (intern!(py, "blank"), blank_id(node), node.as_str()).into_bound_py_any(py)
        }
        Term::Literal(literal) => {
            let tag = match (spelling, literal.language().zip(literal.direction())) {
                (Some(Spelling::Tag(tag)), _) => Some(tag.to_string()),
                (_, Some((language, direction))) => Some(format!("{language}--{direction}")),
                _ => literal.language().map(Into::into),
            };
            let is_typed =
                tag.is_none() && (spelling.is_some() || literal.datatype() != xsd::STRING);
            let datatype = is_typed.then(|| literal.datatype().as_str());
            (intern!(py, "literal"), literal.value(), tag, datatype).into_bound_py_any(py)
        }
        Term::Triple(triple) => {
            let Triple { subject, predicate, object } = (**triple).clone();
            let [s, p, o] =
                [subject.into(), predicate.into(), object.into()].map(|it| describe(py, &it));
            (intern!(py, "triple"), s?, p?, o?).into_bound_py_any(py)
        }
    }
}

/// The name of rdflib's graph, which may be given for it, unless it is the default graph.
pub(crate) fn graph_name(graph: Object<'_>) -> Option<Object<'_>> {
    let name = match graph.is_none() || graph.is_instance_of::<PyString>() {
        true => graph,
        false => graph.getattr(intern!(graph.py(), "identifier")).unwrap_or(graph),
    };
    let is_default = name.extract::<&str>().is_ok_and(|it| it == "urn:x-rdflib:default");
    (!name.is_none() && !is_default).then_some(name)
}

/// An error that shows `object`, and then says what is wrong with it.
pub(crate) fn invalid(object: &Object<'_>, flaw: &str) -> PyErr {
    Fault::term(format!("{} {flaw}", shown(object))).into()
}

pub(crate) fn shown(object: &Object<'_>) -> String {
    let text = object.repr().map_or_else(|_| "an object".into(), |it| it.to_string());
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text,
    }
}
