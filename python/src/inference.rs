//! What follows from a graph of Python's, in one go.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use oxttl::NTriplesParser;
use pyo3::prelude::*;
use thence::oxrdf::{BlankNode, NamedNode, Term, Triple};
use thence::{Cancellation, WriteOptions};

use crate::changes::{Step, Steps};
use crate::fault::Fault;
use crate::rows::Rows;
use crate::settings::Settings;
use crate::state::State;
use crate::statements::Statements;
use crate::table::Table;
use crate::{interrupt, output};

/// The triples that follow from `statements` and are not among them, and whether the closure has a clash.
///
/// If it `keeps_objects`, a term that came in goes out as the same object.
#[pyfunction]
pub(crate) fn infer(
    mut statements: PyRefMut<'_, Statements>,
    settings: Settings,
    keeps_objects: bool,
    instances_only: bool,
    direct_types: bool,
) -> PyResult<(Rows, bool)> {
    let (py, given) = (statements.py(), Arc::new(statements.take()));
    let options = WriteOptions::new()
        .inferred_only(true)
        .instances_only(instances_only)
        .direct_types(direct_types);
    let (inferred, origins, has_clash) = interrupt::apart(py, move |cancellation| {
        let mut state = State::new(settings)?;
        Steps(vec![(Step::Table(given.clone()), true)]).commit(&mut state, cancellation)?;
        let inferred = written(&state, &options, cancellation)?;
        let origins = Vec::from_iter(inferred.terms.iter().map(|it| given.terms.get_index_of(it)));
        Ok((inferred, origins, state.reasoner()?.has_clash()))
    })?;
    let known = origins.into_iter().map(|it| statements.object(py, it.filter(|_| keeps_objects)?));
    Ok((Rows::new(inferred.into(), known.collect()), has_clash))
}

/// The triples that `options` select. They are written and read back, since only writing applies its filters, and
/// it lists on all threads and makes no term twice.
fn written(
    state: &State,
    options: &WriteOptions,
    cancellation: &Cancellation,
) -> Result<Table, Fault> {
    let (reasoner, spellings) = (state.reasoner()?, &state.spellings);
    let (_, bytes) = output::to_bytes(reasoner, options, cancellation)?;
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
