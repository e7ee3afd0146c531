//! Finds the terms that cannot denote anything.

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;
use oxrdf::{NamedNode, Term};
use thence_rules::{Datatype, Datatypes, Profile};

use super::inquiry::{Inquiry, Meaning};
use super::unapplied;
use crate::maintain::Assumptions;
use crate::model::{Id, Kind, Role, Side, TYPE, Triple, vocabulary};
use crate::runtime::{Error, parallel};
use crate::services::proof::Prover;

/// What [`Reasoner::check`](crate::Reasoner::check) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Consistency {
    /// How many clashes there are.
    pub total: u64,
    /// As many of them as were asked for, in the order of their terms' spellings.
    pub clashes: Vec<Clash>,
    /// The terms of OWL that the graph uses and no rule reads, in order. A clash that needs their
    /// meaning is not found.
    pub unapplied: Vec<NamedNode>,
}

impl Consistency {
    /// Whether there is no clash.
    pub fn is_consistent(&self) -> bool {
        self.total == 0
    }
}

/// A term that cannot denote anything, which makes the graph inconsistent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clash {
    /// What is wrong.
    pub kind: ClashKind,
    /// The term. If the schema puts a whole datatype inside one that lacks some of its values, this
    /// is one of those values, which need not occur in the graph.
    pub term: Term,
    /// For [`ClashKind::DifferentValues`], the literal that it came out equal to.
    pub equal_to: Option<Term>,
    /// The datatypes that it should be in, and cannot be.
    pub datatypes: Vec<NamedNode>,
    /// The asserted triples that use the term in this way, and those that one derivation of each
    /// type, or of the equality, rests on.
    pub causes: Vec<oxrdf::Triple>,
}

/// The classes of [`Clash`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClashKind {
    /// A literal's text is not in the lexical space of its datatype.
    IllTyped,
    /// A range or a type puts a literal in a datatype that lacks its value.
    OutsideDatatype,
    /// A term is in datatypes that have no value in common.
    DisjointDatatypes,
    /// A literal is `owl:sameAs` another whose value differs.
    DifferentValues,
}

/// Counts the clashes, and describes at most `limit`.
pub(crate) fn check(assumptions: Assumptions<'_>, limit: usize) -> Result<Consistency, Error> {
    let unapplied = unapplied::owl_terms(assumptions.view());
    let found = Inquiry::run(assumptions, |inquiry| inquiry.audit()?.report(limit))?;
    Ok(Consistency { unapplied, ..found })
}

/// A clash that has not been described yet.
#[derive(Clone, Copy)]
struct Fault {
    id: Id,
    kind: ClashKind,
    datatypes: Datatypes,
    /// The `owl:sameAs` triple that cannot hold.
    equality: Option<Triple>,
}

/// One pass over all terms.
pub(super) struct Audit<'a> {
    inquiry: &'a Inquiry<'a>,
    /// The recognised datatypes among the types that each role gives.
    by_role: HashMap<Role, Datatypes>,
    /// `owl:sameAs`, if the profile gives it a meaning.
    same_as: Option<Id>,
    faults: Vec<Fault>,
    /// The datatypes that terms must be in because of those that they are in.
    pub(super) implied: Vec<Triple>,
}

impl Inquiry<'_> {
    pub(super) fn audit(&self) -> Result<Audit<'_>, Error> {
        let (view, semantics) = (self.view(), self.view().program.semantics);
        let recognised = semantics.recognised();
        let mut audit = Audit {
            inquiry: self,
            by_role: HashMap::new(),
            same_as: view
                .program
                .equality
                .map(|it| it.predicate)
                .filter(|_| semantics.profile == Profile::RdfsPlus),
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
        let terms: Vec<Id> = view.dictionary.terms().map(|(id, _)| id).collect();
        let found = parallel::fold(
            view.threads,
            terms.chunks(4096),
            |(faults, implied): &mut (Vec<_>, Vec<_>), ids| {
                let ids = if self.assumptions.cancellation.is_cancelled() { &[] } else { ids };
                for &root in ids.iter().filter(|&&id| view.representative(id) == id) {
                    audit.examine_equals(root, recognised, faults, implied);
                }
            },
        );
        for (faults, implied) in found {
            audit.faults.extend(faults);
            audit.implied.extend(implied);
        }
        self.assumptions.cancellation.check().map(|()| audit)
    }
}

impl Audit<'_> {
    /// Holds each literal against the first, by spelling, of the values that it is equal to. So a set of
    /// equals with *n* values has *n* - 1 clashes.
    fn examine_equals(
        &self,
        root: Id,
        recognised: Datatypes,
        faults: &mut Vec<Fault>,
        implied: &mut Vec<Triple>,
    ) {
        let view = self.inquiry.view();
        let roles = view.roles(root).filter_map(|role| self.by_role.get(&role));
        let types = roles.flat_map(|datatypes| datatypes.iter()).collect();
        let (mut equals, mut first) = (view.equals(root), None);
        equals.sort_unstable_by_key(|&id| view.dictionary.spelling(id));
        for id in equals {
            let meaning = Meaning::of(view, id, recognised);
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
        let view = self.inquiry.view();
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

    pub(super) fn report(&self, limit: usize) -> Result<Consistency, Error> {
        let view = self.inquiry.view();
        let mut prover = Prover::new(view);
        let mut faults = self.faults.clone();
        faults.sort_unstable_by_key(|fault| view.dictionary.spelling(fault.id));
        // Of the witnesses that fail for one reason, one is enough.
        let mut reasons = HashSet::new();
        faults.retain(|&fault| {
            !self.inquiry.witnesses.contains(&fault.id)
                || reasons.insert(self.causes(fault, &mut prover))
        });
        let clashes = faults.iter().take(limit).map(|&fault| {
            self.inquiry.assumptions.cancellation.check()?;
            let (term, causes) = (view.term(fault.id), self.causes(fault, &mut prover));
            Ok(Clash {
                equal_to: fault.equality.map(|[.., other]| view.term(other)),
                kind: fault.kind,
                term: if fault.kind == ClashKind::IllTyped { innermost(term) } else { term },
                datatypes: fault.datatypes.iter().map(|it| it.iri().into_owned()).collect(),
                causes: causes.into_iter().map(|triple| view.triple(triple)).collect(),
            })
        });
        let clashes = clashes.collect::<Result<_, Error>>()?;
        Ok(Consistency { total: faults.len() as u64, clashes, unapplied: Vec::new() })
    }

    fn causes(&self, fault: Fault, prover: &mut Prover<'_>) -> Vec<Triple> {
        let Fault { id, kind, datatypes, equality } = fault;
        let view = self.inquiry.view();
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
            let proofs = typings.chain(equality).filter_map(|triple| prover.prove(triple));
            causes
                .extend(proofs.flatten().filter(|line| line.is_asserted()).map(|line| line.triple));
        }
        causes.retain(|triple| !self.inquiry.assumptions.contains(*triple));
        causes.into_iter().sorted_unstable_by_key(|&triple| view.spell(triple)).dedup().collect()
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
