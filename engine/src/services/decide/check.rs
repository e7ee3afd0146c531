//! Decides consistency, from the [violations](super::violation) of rules and an [audit](super::audit) of terms.

use itertools::Itertools;

use super::audit::Audit;
use super::clash::Consistency;
use super::denotation::Denotations;
use super::inquiry::Inquiry;
use super::{unapplied, violation};
use crate::maintain::Assumptions;
use crate::runtime::{Cancellation, Error};
use crate::services::proof::Prover;
use crate::store::Site;
use crate::view::View;

/// Counts the clashes, and describes at most `limit`.
pub(crate) fn check(assumptions: Assumptions<'_>, limit: usize) -> Result<Consistency, Error> {
    let unapplied = unapplied::owl_terms(assumptions.view());
    let found = Inquiry::run(assumptions, |inquiry| {
        if inquiry.view().program.semantics.has_owl() {
            let denotations = Denotations::new(inquiry, &[])?;
            inquiry.assumptions.assume(inquiry.identities(&denotations, &[], false))?;
        }
        inquiry.report(limit)
    })?;
    Ok(Consistency { unapplied, ..found })
}

/// Whether the closure shows a clash with nothing assumed. Values count only under OWL, and where `site` has them all.
pub(crate) fn has_clash(view: View<'_>, site: &dyn Site) -> bool {
    let has_fault = || Audit::new(view, Cancellation::NEVER).is_ok_and(|it| !it.faults.is_empty());
    violation::exists(view) || view.program.semantics.has_owl() && !site.is_shared() && has_fault()
}

impl Inquiry<'_> {
    pub(super) fn report(&self, limit: usize) -> Result<Consistency, Error> {
        let (view, cancellation) = (self.view(), self.assumptions.cancellation);
        let (audit, mut prover) = (Audit::new(view, cancellation)?, Prover::new(view));
        let (violations, faults) = (violation::all(self)?, audit.distinct(self, &mut prover));
        let total = violations.len() + faults.len();
        let clashes = (0..total.min(limit)).map(|at| {
            cancellation.check().map(|()| match violations.get(at) {
                Some(violation) => violation.describe(self, &mut prover),
                None => audit.describe(faults[at - violations.len()], self, &mut prover),
            })
        });
        Ok(Consistency {
            total: total as u64,
            clashes: clashes.try_collect()?,
            unapplied: Vec::new(),
        })
    }

    /// Assumes the datatypes that terms must be in, until there are no more. Returns whether nothing clashes.
    pub(super) fn settle(&mut self) -> Result<bool, Error> {
        while !violation::exists(self.view()) {
            let Audit { faults, implied, .. } =
                Audit::new(self.view(), self.assumptions.cancellation)?;
            if !faults.is_empty() || !self.assumptions.assume(implied)? {
                return Ok(faults.is_empty());
            }
        }
        Ok(false)
    }
}
