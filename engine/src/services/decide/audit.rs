//! Finds the terms that cannot denote anything, by their datatypes and values.

use hashbrown::{HashMap, HashSet};
use itertools::Either::{Left, Right};
use itertools::Itertools;
use oxrdf::Term;
use thence_rules::{Datatype, Datatypes, Profile};

use super::clash::{Clash, ClashKind};
use super::inquiry::{Inquiry, Meaning};
use crate::model::{Id, Kind, Partition, Role, Side, TYPE, Triple, vocabulary};
use crate::runtime::{Cancellation, Error, parallel};
use crate::services::proof::Prover;
use crate::view::View;

/// A clash that has not been described yet.
#[derive(Clone, Copy)]
pub(super) struct Fault {
    id: Id,
    kind: ClashKind,
    datatypes: Datatypes,
    /// The `owl:sameAs` triple that cannot hold.
    equality: Option<Triple>,
}

/// One pass over all terms.
pub(super) struct Audit<'a> {
    view: View<'a>,
    /// The recognised datatypes among the types that each role gives.
    by_role: HashMap<Role, Datatypes>,
    /// `owl:sameAs`, if the profile gives it a meaning.
    same_as: Option<Id>,
    pub(super) faults: Vec<Fault>,
    /// The datatypes that terms must be in because of those that they are in.
    pub(super) implied: Vec<Triple>,
}

impl<'a> Audit<'a> {
    pub(super) fn new(view: View<'a>, cancellation: &Cancellation) -> Result<Self, Error> {
        let (semantics, recognised) = (view.program.semantics, view.program.semantics.recognised());
        let mut audit = Self {
            view,
            by_role: HashMap::new(),
            same_as: view
                .program
                .equality
                .map(|it| it.predicate)
                .filter(|_| matches!(semantics.profile, Profile::RdfsPlus | Profile::OwlRl)),
            faults: Vec::new(),
            implied: Vec::new(),
        };
        if recognised == Datatypes::NONE {
            return Ok(audit);
        }
        // Under simple and D-entailment, `rdf:type` is a property like any other.
        for datatype in recognised.iter().filter(|_| semantics.profile != Profile::Simple) {
            for role in view.below([(Side::Instance, vocabulary::id_of(datatype))]) {
                let datatypes = audit.by_role.entry(role).or_insert(Datatypes::NONE);
                *datatypes = datatypes.with(datatype);
            }
        }
        // Nothing can be wrong with a plain string or a node, unless the graph says something of a datatype.
        let is_given = |(&role, given): (&Role, &Datatypes)| {
            let partition = Partition::giving(role);
            given.iter().any(|it| role != (Side::Instance, vocabulary::id_of(it)))
                || view.asserted().count(partition) + view.derived().count(partition) > 0
        };
        let has_ranges = audit.by_role.iter().any(is_given);
        let is_suspect = |&(id, kind): &(Id, Kind)| match vocabulary::datatype_of(kind, recognised)
        {
            _ if has_ranges || !view.is_alone(id) => true,
            Some(Datatype::STRING) => {
                view.dictionary.spelling(id).bytes().any(|it| it == b'\\' || it == 0xEF)
            }
            other => other.is_some() || kind == Kind::Triple,
        };
        let terms: Vec<Id> = view.dictionary.terms().filter(is_suspect).map(|(id, _)| id).collect();
        let found = parallel::fold(
            view.threads,
            terms.chunks(4096),
            |(faults, implied): &mut (Vec<_>, Vec<_>), ids| {
                let ids = if cancellation.is_cancelled() { &[] } else { ids };
                for &root in ids.iter().filter(|&&id| view.representative(id) == id) {
                    audit.examine_equals(root, recognised, faults, implied);
                }
            },
        );
        for (faults, implied) in found {
            audit.faults.extend(faults);
            audit.implied.extend(implied);
        }
        cancellation.check().map(|()| audit)
    }

    /// Holds each literal against the first, by spelling, of the values that it is equal to. So a set of
    /// equals with *n* values has *n* - 1 clashes.
    fn examine_equals(
        &self,
        root: Id,
        recognised: Datatypes,
        faults: &mut Vec<Fault>,
        implied: &mut Vec<Triple>,
    ) {
        let view = self.view;
        let (mut equals, mut first) = (view.equals(root), None);
        equals.sort_unstable_by_key(|&id| view.dictionary.spelling(id));
        let meanings = equals.iter().map(|&id| Meaning::of(view, id, recognised)).collect_vec();
        // Values that differ would also put each other in datatypes that nobody wrote.
        let mut values = meanings.iter().filter_map(Meaning::value);
        let is_torn = self.same_as.is_some() && !values.all_equal();
        let roles = if is_torn {
            Left(equals.iter().flat_map(|&id| view.own_roles(id)))
        } else {
            Right(view.roles(root))
        };
        let types =
            roles.filter_map(|role| self.by_role.get(&role)).flat_map(|it| it.iter()).collect();
        for (&id, meaning) in equals.iter().zip(meanings) {
            let mut fault = self.examine(id, &meaning, types, recognised, implied);
            match (meaning, &first, self.same_as) {
                (Meaning::Value(value), None, _) => first = Some((id, value)),
                (Meaning::Value(value), Some((other, its_value)), Some(same_as))
                    if value != *its_value =>
                {
                    let (kind, equality) =
                        (ClashKind::DifferentValues, Some([id, same_as, *other]));
                    fault.get_or_insert(Fault { id, kind, datatypes: Datatypes::NONE, equality });
                }
                _ => {}
            }
            faults.extend(fault.filter(|_| view.mentions(id)));
        }
    }

    fn examine(
        &self,
        id: Id,
        meaning: &Meaning,
        types: Datatypes,
        recognised: Datatypes,
        implied: &mut Vec<Triple>,
    ) -> Option<Fault> {
        let view = self.view;
        let fault = |kind, datatypes| {
            (datatypes != Datatypes::NONE).then_some(Fault { id, kind, datatypes, equality: None })
        };
        if matches!(meaning, Meaning::IllTyped) || view.dictionary.kind(id) == Kind::Triple {
            let term = innermost(view.term(id));
            if let (Meaning::IllTyped, Term::Literal(literal)) =
                (Meaning::of_term(&term, recognised), &term)
            {
                let datatype = recognised.get(literal.datatype());
                return fault(ClashKind::IllTyped, datatype.into_iter().collect());
            }
        }
        if let Meaning::Value(value) = meaning {
            let outside = types.iter().filter(|datatype| !datatype.contains(value)).collect();
            return fault(ClashKind::OutsideDatatype, outside);
        }
        let types = Some(types).filter(|&types| types != Datatypes::NONE && view.mentions(id))?;
        let Some(all) = types.implied() else {
            return fault(ClashKind::DisjointDatatypes, fewest_disjoint(types));
        };
        let new = all.iter().filter(|&datatype| {
            view.program.semantics.typing().has(datatype) && !types.has(datatype)
        });
        implied.extend(new.map(|datatype| [id, TYPE, vocabulary::id_of(datatype)]));
        None
    }

    /// The faults in order. Of the witnesses that fail for one reason, one is enough.
    pub(super) fn distinct(&self, inquiry: &Inquiry<'_>, prover: &mut Prover<'_>) -> Vec<Fault> {
        let (mut faults, mut reasons) = (self.faults.clone(), HashSet::new());
        faults.sort_unstable_by_key(|fault| self.view.dictionary.spelling(fault.id));
        faults.retain(|&fault| {
            !inquiry.witnesses.contains(&fault.id)
                || reasons.insert(inquiry.blame(self.causes(fault, prover)))
        });
        faults
    }

    pub(super) fn describe(
        &self,
        fault: Fault,
        inquiry: &Inquiry<'_>,
        prover: &mut Prover<'_>,
    ) -> Clash {
        let (view, term) = (self.view, self.view.term(fault.id));
        let rule = match fault.kind {
            ClashKind::OutsideDatatype => Some("dt-not-type"),
            ClashKind::DifferentValues => Some("dt-diff"),
            _ => None,
        };
        Clash {
            equal_to: fault.equality.map(|[.., other]| view.term(other)),
            kind: fault.kind,
            term: if fault.kind == ClashKind::IllTyped { innermost(term) } else { term },
            datatypes: fault.datatypes.iter().map(|it| it.iri().into_owned()).collect(),
            causes: inquiry.blame(self.causes(fault, prover)),
            rule: rule.filter(|_| view.program.semantics.has_owl()).map(str::to_owned),
            premises: Vec::new(),
            bindings: Vec::new(),
            conditions: Vec::new(),
        }
    }

    fn causes(&self, fault: Fault, prover: &mut Prover<'_>) -> Vec<Triple> {
        let Fault { id, kind, datatypes, equality } = fault;
        let view = self.view;
        let asserted = |pattern| view.asserted().matching(pattern, view.threads);
        let mut causes = Vec::new();
        if kind == ClashKind::IllTyped {
            causes.extend(asserted([None, None, Some(id)]));
        } else {
            let is_culprit = |role: &Role| {
                self.by_role
                    .get(role)
                    .is_some_and(|given| given.iter().any(|one| datatypes.has(one)))
            };
            causes.extend(view.roles(id).filter(is_culprit).flat_map(|role| match role {
                (Side::Subject, p) => asserted([Some(id), Some(p), None]),
                (Side::Object, p) => asserted([None, Some(p), Some(id)]),
                (_, class) => asserted([Some(id), Some(TYPE), Some(class)]),
            }));
            let typings = datatypes.iter().map(|datatype| [id, TYPE, vocabulary::id_of(datatype)]);
            causes.extend(prover.causes(typings.chain(equality)));
        }
        causes
    }
}

/// The object at the bottom of a triple term, or any other term itself.
fn innermost(mut term: Term) -> Term {
    while let Term::Triple(triple) = term {
        term = triple.object;
    }
    term
}

/// Datatypes that are disjoint, less those without which the rest still are.
fn fewest_disjoint(datatypes: Datatypes) -> Datatypes {
    datatypes.iter().fold(datatypes, |kept, candidate: Datatype| {
        let others: Datatypes = kept.iter().filter(|&datatype| datatype != candidate).collect();
        if others.implied().is_none() { others } else { kept }
    })
}
