//! What follows from a graph of Python's, in one go.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use oxttl::NTriplesParser;
use pyo3::prelude::*;
use thence::oxrdf::{BlankNode, NamedNode, Term, Triple};
use thence::{Cancellation, WriteOptions};

use crate::changes::{Statements, Steps};
use crate::fault::Fault;
use crate::objects::Library;
use crate::reader::Reader;
use crate::rows::Rows;
use crate::settings::Settings;
use crate::state::State;
use crate::table::Table;
use crate::{interrupt, output};

/// As `Task` of `_expand.py`.
#[derive(FromPyObject)]
pub(crate) struct Task {
    from_oxigraph: bool,
    to_oxigraph: bool,
    lenient: bool,
    instances_only: bool,
    direct_types: bool,
}

/// The triples that follow from `statements` and are not among them, and whether the closure has a clash.
///
/// A term that came in goes out as the same object, so a store finds it by identity.
#[pyfunction]
pub(crate) fn infer(
    statements: &Bound<'_, PyAny>,
    settings: Settings,
    task: Task,
) -> PyResult<(Rows, bool)> {
    let py = statements.py();
    let mut state = State::new(interrupt::apart(py, |_| settings.build())?);
    let [from, to] = [task.from_oxigraph, task.to_oxigraph]
        .map(|it| if it { Library::Oxigraph } else { Library::Rdflib });
    let (reader, mut objects) =
        (Reader { library: from, is_lenient: task.lenient, has_graphs: false }, Vec::new());
    let given = Arc::new(reader.read(statements, |object| objects.push(object.clone()))?);
    let (inferred, origins, has_clash) = interrupt::apart(py, move |cancellation| {
        let steps = Steps(vec![(Statements::Table(given.clone()), true)]);
        state.commit(cancellation, |it, spellings| steps.stage(it, spellings, cancellation))?;
        let inferred = inferred(&state, &task, cancellation)?;
        let origins = Vec::from_iter(inferred.terms.iter().map(|it| given.terms.get_index_of(it)));
        Ok((inferred, origins, state.reasoner()?.has_clash()))
    })?;
    let known =
        origins.into_iter().map(|it| Some(objects[it.filter(|_| from == to)?].clone().unbind()));
    Ok((Rows::new(inferred.into(), to, known.collect()), has_clash))
}

/// The inferred triples that pass the filters. They are written and read back, since only writing applies those,
/// and it lists on all threads and makes no term twice.
fn inferred(state: &State, task: &Task, cancellation: &Cancellation) -> Result<Table, Fault> {
    let options = WriteOptions::new().inferred_only(true);
    let options = options.instances_only(task.instances_only).direct_types(task.direct_types);
    let (reasoner, spellings) = (state.reasoner()?, &state.spellings);
    let (_, bytes) = output::to_bytes(reasoner, &options, cancellation)?;
    let text = String::from_utf8(bytes).map_err(|cause| Fault::other(cause.to_string()))?;
    let (mut table, mut numbers) = (Table::new(3), foldhash::HashMap::default());
    for line in text.split_terminator(" .\n") {
        interrupt::check(cancellation)?;
        let mut row = [0; 3];
        for (number, spelling) in row.iter_mut().zip(line.splitn(3, ' ')) {
            *number = match numbers.entry(spelling) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => *new.insert(table.number(parse(spelling)?.into())),
            };
        }
        let [s, p, o] = row.map(|number| &table.terms[number].term);
        if spellings.has(o)
            && let Ok(triple) = Triple::from_terms(s.clone(), p.clone(), o.clone())
        {
            let [.., object] = spellings.triple(reasoner, triple);
            row[2] = table.number(object);
        }
        table.push(row.map(Some));
    }
    Ok(table)
}

/// A term of canonical N-Triples.
fn parse(spelling: &str) -> Result<Term, Fault> {
    let iri = spelling.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
    if let Some(iri) = iri.filter(|iri| !iri.contains(['<', '\\'])) {
        return Ok(NamedNode::new_unchecked(iri).into());
    } else if let Some(label) = spelling.strip_prefix("_:") {
        return Ok(BlankNode::new_unchecked(label).into());
    }
    let line = format!("_:s <a:p> {spelling} .");
    let triple = NTriplesParser::new().lenient().for_slice(&line).next().and_then(Result::ok);
    triple.map(|it| it.object).ok_or_else(|| Fault::term(format!("{spelling} is not a valid term")))
}
