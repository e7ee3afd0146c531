//! The calls that `_reasoner.py` makes. Each converts its arguments, works without the GIL, and returns data.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use pyo3::prelude::*;
use thence::Query;
use thence::oxrdf::TripleRef;
use thence_cli::show::Names;

use crate::answers::{AnswerData, ConsistencyData, EntailmentData, Presenter, ProofData};
use crate::changes::Changes;
use crate::documents::Report;
use crate::fault::Fault;
use crate::interrupt;
use crate::output::Target;
use crate::pattern::{self, Pattern};
use crate::rows::Rows;
use crate::settings::Settings;
use crate::shared::{HEAVY, LIGHT, Shared};
use crate::state::{Listing, State};
use crate::statements::Statements;

type Prefixes = BTreeMap<String, String>;

#[pyclass(frozen, module = "thence._native")]
pub(crate) struct Reasoner(Shared);

#[pymethods]
impl Reasoner {
    #[new]
    fn new(py: Python<'_>, settings: Settings) -> PyResult<Self> {
        Ok(Self(Shared::new(interrupt::apart(py, |_| State::new(settings))?)))
    }

    fn commit(&self, py: Python<'_>, changes: &Changes) -> PyResult<(Delta, Option<Report>)> {
        let steps = std::mem::take(&mut *changes.steps());
        let weight = steps.weight();
        let is_light = |state: &State| !state.is_in_arrears && state.is_light(weight);
        let (read, listing, unmatched_removals) =
            self.0.write(py, is_light, |state, cancellation| steps.commit(state, cancellation))?;
        Ok((Delta { shared: self.0.clone(), listing, unmatched_removals }, read.map(Report::from)))
    }

    fn count(&self, py: Python<'_>) -> PyResult<u64> {
        self.0.read(py, HEAVY, |state, _| Ok(state.reasoner()?.len()))
    }

    fn count_asserted(&self, py: Python<'_>) -> PyResult<u64> {
        self.0.read(py, LIGHT, |state, _| Ok(state.reasoner()?.asserted_len()))
    }

    fn has_clash(&self, py: Python<'_>) -> PyResult<bool> {
        self.0.read(py, HEAVY, |state, _| Ok(state.reasoner()?.has_clash()))
    }

    fn is_asserted(&self, triple: &Bound<'_, PyAny>) -> PyResult<bool> {
        let Some(wanted) = pattern::triple(triple)? else { return Ok(false) };
        self.0.read(triple.py(), LIGHT, move |state, _| Ok(state.reasoner()?.is_asserted(&wanted)))
    }

    fn contains(&self, pattern: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, pattern) = (pattern.py(), Pattern::read(pattern)?);
        self.0.read(py, if pattern.has_subject() { LIGHT } else { HEAVY }, move |state, _| {
            Ok(pattern.matches(state.reasoner()?).next().is_some())
        })
    }

    fn triples(&self, pattern: &Bound<'_, PyAny>) -> PyResult<Rows> {
        let (py, pattern) = (pattern.py(), Pattern::read(pattern)?);
        self.0.read(
            py,
            if pattern.has_subject() { LIGHT } else { HEAVY },
            move |state, cancellation| {
                state.table(pattern.matches(state.reasoner()?), cancellation).map(Rows::from)
            },
        )
    }

    /// Returns the number of statements, whether graph names were dropped, and the document if it has no path.
    fn write(
        &self,
        py: Python<'_>,
        target: Target,
        prefixes: Prefixes,
    ) -> PyResult<(u64, bool, Vec<u8>)> {
        self.0.read(py, HEAVY, move |state, cancellation| {
            let (written, bytes) = target.write(state.reasoner()?, prefixes, cancellation)?;
            Ok((written.statements, written.dropped_graph_names, bytes))
        })
    }

    fn query(
        &self,
        py: Python<'_>,
        text: String,
        base: Option<String>,
        prefixes: Prefixes,
    ) -> PyResult<AnswerData> {
        // Parsing cannot be cancelled, so it must not hold the reasoner.
        let (query, names) = interrupt::apart(py, move |_| {
            let names = Names::new(prefixes);
            Ok((Query::parse_with_prefixes(&text, base.as_deref(), names.prefixes())?, names))
        })?;
        self.0.read(py, HEAVY, move |state, cancellation| {
            Presenter { state, names, cancellation }
                .answer(state.reasoner()?.query_until(&query, cancellation)?)
        })
    }

    fn explain(
        &self,
        triple: &Bound<'_, PyAny>,
        prefixes: Prefixes,
    ) -> PyResult<Option<ProofData>> {
        let Some(wanted) = pattern::triple(triple)? else { return Ok(None) };
        self.0.read(triple.py(), HEAVY, move |state, cancellation| {
            let presenter = Presenter { state, names: Names::new(prefixes), cancellation };
            state.reasoner()?.explain(&wanted).map(|proof| presenter.proof(&proof)).transpose()
        })
    }

    fn check(
        &self,
        py: Python<'_>,
        limit: Option<usize>,
        prefixes: Prefixes,
    ) -> PyResult<ConsistencyData> {
        self.0.write(py, HEAVY, move |state, cancellation| {
            let found = state.ask(cancellation, |it| {
                it.check_until(limit.unwrap_or(usize::MAX), cancellation)
            })?;
            Presenter { state, names: Names::new(prefixes), cancellation }.consistency(&found)
        })
    }

    fn entails(
        &self,
        mut conclusion: PyRefMut<'_, Statements>,
        timeout: Option<f64>,
        prefixes: Prefixes,
    ) -> PyResult<EntailmentData> {
        let timeout =
            timeout.filter(|&seconds| seconds != f64::INFINITY).map(Duration::try_from_secs_f64);
        let timeout = timeout
            .transpose()
            .map_err(|_| Fault::setting("timeout must be a number of seconds"))?;
        let table = conclusion.take();
        self.0.write(conclusion.py(), HEAVY, move |state, cancellation| {
            let triples = table.quads().map(TripleRef::from);
            let found =
                state.ask(cancellation, |it| it.entails_until(triples, timeout, cancellation))?;
            Presenter { state, names: Names::new(prefixes), cancellation }.entailment(&found)
        })
    }
}

#[pyclass(frozen, module = "thence._native")]
pub(crate) struct Delta {
    shared: Shared,
    listing: Arc<Listing>,
    #[pyo3(get)]
    unmatched_removals: u64,
}

#[pymethods]
impl Delta {
    /// What was added, and what was removed.
    fn list(&self, py: Python<'_>) -> PyResult<(Rows, Rows)> {
        if self.listing.get().is_none() {
            self.shared.read(py, |state: &State| !state.is_in_arrears, State::list_delta)?;
        }
        let listed = self
            .listing
            .get()
            .ok_or_else(|| Fault::other("the delta was lost with its reasoner"))?;
        Ok(listed.clone().map(Rows::from).into())
    }
}
