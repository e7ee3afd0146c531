//! Proofs, clashes and results as plain data for `_answers.py`, with the text that the command would print.

use std::io;

use pyo3::prelude::*;
use thence::oxrdf::Term;
use thence::{Answer, Cancellation, Clash, Consistency, Entailment, Proof};
use thence_cli::show::{self, Names, printable};

use crate::fault::Fault;
use crate::rows::Rows;
use crate::state::State;
use crate::table::Table;

#[derive(IntoPyObject)]
pub(crate) struct ProofData {
    text: String,
    triples: Rows,
    steps: Vec<StepData>,
}

#[derive(IntoPyObject)]
struct StepData {
    claim: String,
    reason: &'static str,
    rule: Option<String>,
    /// Counted from 1.
    premises: Vec<usize>,
    conditions: Vec<String>,
}

#[derive(IntoPyObject)]
struct ClashData {
    text: String,
    kind: &'static str,
    rule: Option<String>,
    /// One row, of one term.
    term: Rows,
    premises: Rows,
    causes: Rows,
}

#[derive(IntoPyObject)]
pub(crate) struct ConsistencyData {
    text: String,
    total: u64,
    clashes: Vec<ClashData>,
    unapplied: Vec<String>,
}

#[derive(IntoPyObject)]
pub(crate) struct EntailmentData {
    text: String,
    holds: bool,
    unmatched: Rows,
    clash: Option<ClashData>,
}

#[derive(IntoPyObject)]
pub(crate) enum AnswerData {
    #[pyo3(transparent)]
    Boolean(bool),
    Solutions(Vec<String>, Rows),
    #[pyo3(transparent)]
    Graph(Rows),
}

pub(crate) struct Presenter<'a> {
    pub(crate) state: &'a State,
    pub(crate) names: Names,
    pub(crate) cancellation: &'a Cancellation,
}

impl Presenter<'_> {
    pub(crate) fn proof(&self, proof: &Proof) -> Result<ProofData, Fault> {
        let steps = proof.steps().iter().map(|step| {
            let (reason, rule, premises) = show::proof::grounds(step);
            let conditions = show::proof::conditions(step).iter();
            StepData {
                claim: self.names.terms(step.triple.each_ref().map(Term::as_ref)),
                reason,
                rule: rule.map(printable),
                premises,
                conditions: conditions.map(|it| self.names.statement(it)).collect(),
            }
        });
        Ok(ProofData {
            text: text(|out| show::proof::text(out, &self.names, proof))?,
            triples: self.rows(proof.steps().iter().map(|step| step.triple.clone()))?,
            steps: steps.collect(),
        })
    }

    pub(crate) fn consistency(&self, found: &Consistency) -> Result<ConsistencyData, Fault> {
        Ok(ConsistencyData {
            text: text(|out| show::clash::report(out, &self.names, found, "limit=None"))?,
            total: found.total,
            clashes: found.clashes.iter().map(|it| self.clash(it)).collect::<Result<_, _>>()?,
            unapplied: found.unapplied.iter().map(|it| it.as_str().into()).collect(),
        })
    }

    pub(crate) fn entailment(&self, found: &Entailment) -> Result<EntailmentData, Fault> {
        let unmatched = if let Entailment::NotEntailed(part) = found { &part[..] } else { &[] };
        let clash = if let Entailment::Inconsistent(clash) = found { Some(clash) } else { None };
        Ok(EntailmentData {
            text: text(|out| show::entailment::text(out, [&self.names; 2], found))?,
            holds: found.holds(),
            unmatched: self.state.table(unmatched.to_vec(), self.cancellation)?.into(),
            clash: clash.map(|it| self.clash(it)).transpose()?,
        })
    }

    pub(crate) fn answer(&self, answer: Answer<'_>) -> Result<AnswerData, Fault> {
        let &Self { state, cancellation, .. } = self;
        Ok(match answer {
            Answer::Boolean(answer) => AnswerData::Boolean(answer),
            Answer::Solutions(variables, rows) => {
                let spell = |cell: Option<Term>| cell.map(|term| state.spellings.term(term));
                let rows = rows.map(|row| Ok(row?.into_iter().map(spell)));
                let table = Table::collect(variables.len(), rows, cancellation)?;
                AnswerData::Solutions(
                    variables.into_iter().map(|it| it.into_string()).collect(),
                    table.into(),
                )
            }
            Answer::Graph(triples) => {
                let table = itertools::process_results(triples, |it| state.table(it, cancellation));
                AnswerData::Graph(table??.into())
            }
        })
    }

    fn clash(&self, clash: &Clash) -> Result<ClashData, Fault> {
        Ok(ClashData {
            text: text(|out| show::clash::text(out, &self.names, clash))?,
            kind: show::clash::kind(clash),
            rule: clash.rule.clone(),
            term: self.rows([[clash.term.clone()]])?,
            premises: self.rows(clash.premises.clone())?,
            causes: self.state.table(clash.causes.clone(), self.cancellation)?.into(),
        })
    }

    fn rows<const N: usize>(
        &self,
        rows: impl IntoIterator<Item = [Term; N]>,
    ) -> Result<Rows, Fault> {
        let rows = rows.into_iter().map(|row| Ok(row.map(|term| self.state.spellings.term(term))));
        Table::collect(N, rows, self.cancellation).map(Rows::from)
    }
}

fn text(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> io::Result<String> {
    let mut bytes = Vec::new();
    write(&mut bytes).map(|()| String::from_utf8_lossy(&bytes).trim_end().into())
}
