//! The term objects of rdflib and of pyoxigraph. They are read here, and made by a Python module for each.

use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyString, PyTuple, PyType};
use pyo3::{exceptions::PyUnicodeEncodeError, intern};
use thence::oxrdf::vocab::xsd;
use thence::oxrdf::{Literal, NamedNode, Term, Triple};

use crate::fault::Fault;
use crate::term::{Spelled, Spelling, blank_id, blank_node, tagged};

type Object<'py> = Bound<'py, PyAny>;

/// The library refuses deeper triple terms too. This keeps them off the stack.
const DEEPEST: usize = 128;

/// How many characters of an object an error shows.
const SHOWN: usize = 600;

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Library {
    #[default]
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

struct Module {
    module: Py<PyModule>,
    classes: [Py<PyType>; 4],
}

impl Library {
    fn module(self, py: Python<'_>) -> PyResult<&'static Module> {
        static MODULES: [PyOnceLock<Module>; 2] = [const { PyOnceLock::new() }; 2];
        MODULES[self as usize].get_or_try_init(py, || {
            let module = py.import(["thence._rdflib", "thence._oxigraph"][self as usize])?;
            Ok(Module { classes: module.getattr("CLASSES")?.extract()?, module: module.unbind() })
        })
    }

    fn class(self, object: &Object<'_>) -> PyResult<Option<Class>> {
        let all = [Class::Iri, Class::Blank, Class::Literal, Class::Triple];
        let classes = all.into_iter().zip(&self.module(object.py())?.classes);
        let (py, own) = (object.py(), object.get_type());
        // rdflib's classes are abstract ones, so to ask for a subclass is slow.
        let exact = classes.clone().find(|(_, class)| own.is(*class));
        let derived = || classes.clone().find(|it| own.is_subclass(it.1.bind(py)).unwrap_or(false));
        Ok(exact.or_else(derived).map(|(class, _)| class))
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
                let parts =
                    PyTuple::new(object.py(), object.try_iter()?.collect::<PyResult<Vec<_>>>()?)?;
                let misfit = || invalid(object, "is not a valid triple term");
                let parts: [Object<'_>; 3] = parts.extract().map_err(|_| misfit())?;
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
        if let Some(mut tag) =
            object.getattr(intern!(py, "language"))?.extract::<Option<String>>()?
        {
            if self == Self::Oxigraph {
                let direction = object.getattr(intern!(py, "direction"))?;
                if !direction.is_none() {
                    tag = format!("{tag}--{}", self.text(&direction)?);
                }
            }
            return Ok(tagged(value, &tag));
        }
        let datatype = object.getattr(intern!(py, "datatype"))?;
        if datatype.is_none() {
            return Ok(Literal::new_simple_literal(value).into());
        }
        let datatype = NamedNode::new_unchecked(self.text(&datatype)?);
        let spelling = (self == Self::Rdflib && datatype == xsd::STRING).then_some(Spelling::Typed);
        Ok(Spelled { term: Literal::new_typed_literal(value, datatype).into(), spelling })
    }

    pub(crate) fn make<'py>(
        self,
        py: Python<'py>,
        Spelled { term, spelling }: &Spelled,
    ) -> PyResult<Object<'py>> {
        let module = self.module(py)?.module.bind(py);
        match term {
            Term::NamedNode(iri) => module.call_method1(intern!(py, "iri"), (iri.as_str(),)),
            Term::BlankNode(node) => module.call_method1(intern!(py, "blank"), (blank_id(node),)),
            Term::Literal(literal) => {
                let tag = match (spelling, literal.language().zip(literal.direction())) {
                    (Some(Spelling::Tag(tag)), _) => Some(tag.to_string()),
                    (_, Some((language, direction))) => Some(format!("{language}--{direction}")),
                    _ => literal.language().map(Into::into),
                };
                let is_typed =
                    tag.is_none() && (spelling.is_some() || literal.datatype() != xsd::STRING);
                let datatype = is_typed.then(|| literal.datatype().as_str());
                module.call_method1(intern!(py, "literal"), (literal.value(), tag, datatype))
            }
            Term::Triple(triple) => {
                let Triple { subject, predicate, object } = (**triple).clone();
                let [s, p, o] =
                    [subject.into(), predicate.into(), object.into()].map(|it| self.make(py, &it));
                module.call_method1(intern!(py, "triple"), (s?, p?, o?))
            }
        }
    }
}

/// The name of a graph as a term, or `None` for the default graph.
pub(crate) fn graph_name<'py>(graph: &Object<'py>) -> PyResult<Object<'py>> {
    let py = graph.py();
    Library::Rdflib.module(py)?.module.bind(py).call_method1(intern!(py, "graph_name"), (graph,))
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
