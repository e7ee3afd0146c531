//! What follows from a graph of Python's, in one go.

use std::sync::Arc;

use pyo3::prelude::*;
use thence::{Cancellation, Profile, ReadOptions, Reasoner, Source, WriteOptions};

use crate::changes::{Statements, Steps};
use crate::fault::Fault;
use crate::objects::Library;
use crate::rows::{Reader, Rows};
use crate::settings::Settings;
use crate::state::State;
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
        let reasoner = state.reasoner()?;
        let inferred = if task.instances_only || task.direct_types {
            state.table(sifted(reasoner, &task, cancellation)?.iter(), cancellation)?
        } else {
            state.table(reasoner.iter().filter(|it| !reasoner.is_asserted(it)), cancellation)?
        };
        let origins = Vec::from_iter(inferred.terms.iter().map(|it| given.terms.get_index_of(it)));
        Ok((inferred, origins, reasoner.has_clash()))
    })?;
    let known =
        origins.into_iter().map(|it| Some(objects[it.filter(|_| from == to)?].clone().unbind()));
    Ok((Rows::new(inferred.into(), to, known.collect()), has_clash))
}

/// The inferred triples that pass the filters. Only writing applies those, so they are written and read back.
fn sifted(
    reasoner: &Reasoner,
    task: &Task,
    cancellation: &Cancellation,
) -> Result<Reasoner, Fault> {
    let options = WriteOptions::new().inferred_only(true);
    let options = options.instances_only(task.instances_only).direct_types(task.direct_types);
    let (_, bytes) = output::to_bytes(reasoner, &options, cancellation)?;
    let mut kept =
        Reasoner::builder().profile(Profile::Simple).threads(reasoner.threads()).build()?;
    let mut transaction = kept.transaction_until(cancellation);
    let source = Source::reader("inferred.nt", &bytes[..]).with_own_blank_labels();
    transaction.load(source, &ReadOptions::new().lenient(true))?;
    transaction.commit()?;
    Ok(kept)
}
