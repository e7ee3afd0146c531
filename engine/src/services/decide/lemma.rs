//! Entailment beyond the rules of OWL 2 RL, by assumption.
//!
//! Many axioms hold *just if* their rules do. So to prove `:A rdfs:subClassOf :B` is to run cax-sco the other
//! way: suppose that something new is an `:A`, and find that it is a `:B`, or that there is a clash. What is
//! so proved is assumed as a lemma, and the conclusion then matches in the usual way.

use std::hash::Hash;

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;
use thence_rules::{Rule, Slot};

use super::conclusion::Conclusion;
use super::inquiry::Inquiry;
use super::violation;
use crate::model::{Id, TYPE, Triple};
use crate::program::{Atom, Bindings, variables};
use crate::runtime::Error;
use crate::view::{Schema, Sort};

/// Which premise the axiom is, and all rules that it comes to.
const CONVERSES: [(usize, &[&str]); 16] = [
    (1, &["eq-diff1"]),
    (0, &["cax-sco"]),
    (0, &["cax-eqc1", "cax-eqc2"]),
    (0, &["cax-dw"]),
    (0, &["prp-spo1"]),
    (0, &["prp-eqp1", "prp-eqp2"]),
    (0, &["prp-inv1", "prp-inv2"]),
    (0, &["prp-pdw"]),
    (0, &["prp-dom"]),
    (0, &["prp-rng"]),
    (0, &["prp-fp"]),
    (0, &["prp-ifp"]),
    (0, &["prp-irp"]),
    (0, &["prp-symp"]),
    (0, &["prp-asyp"]),
    (0, &["prp-trp"]),
];

/// The class of an axiom about all pairs of a list, the property of that list, and that of each pair.
const PAIRWISE: [[&str; 3]; 4] = [
    ["owl:AllDifferent", "owl:members", "owl:differentFrom"],
    ["owl:AllDifferent", "owl:distinctMembers", "owl:differentFrom"],
    ["owl:AllDisjointClasses", "owl:members", "owl:disjointWith"],
    ["owl:AllDisjointProperties", "owl:members", "owl:propertyDisjointWith"],
];

/// Assumes the parts of a conclusion that can be proved. Stops at a goal that has no blank node and no
/// proof, and returns its number.
pub(super) fn assume_provable(
    inquiry: &mut Inquiry<'_>,
    conclusion: &Conclusion<'_>,
) -> Result<Option<usize>, Error> {
    let schema = Schema::new(inquiry.view());
    let sorts =
        conclusion.constants.iter().copied().cartesian_product([Sort::Class, Sort::Property]);
    let sorts = sorts.filter(|&(id, sort)| schema.is(id, sort)).collect();
    let goals = conclusion.goals.iter().enumerate().filter(|(_, goal)| !goal.is_about_parts);
    let goals = goals.map(|(number, goal)| (number, goal.atom)).collect_vec();
    let mut lemmas = Lemmas {
        inquiry,
        sorts,
        objects: goals
            .iter()
            .map(|&(_, [s, p, o])| ([s, p], o))
            .into_group_map()
            .into_iter()
            .collect(),
        nodes: Bindings::new(conclusion.variables),
        proved: Vec::new(),
        made: 0,
    };
    let things = lemmas.things(goals.iter().filter_map(|(_, [s, ..])| s.term().copied()));
    lemmas.inquiry.assumptions.assume(things)?;
    goals.iter().try_for_each(|&(_, atom)| lemmas.define_complement(atom))?;
    for &(number, atom) in &goals {
        let claim = lemmas.nodes.triple(atom);
        if claim.contains(&Id::NONE) {
            lemmas.prove_pairwise(atom)?;
        } else if lemmas.holds(claim)? {
            lemmas.proved.push(claim);
        } else if variables(atom).next().is_none() {
            return Ok(Some(number));
        }
    }
    let Lemmas { inquiry, mut proved, .. } = lemmas;
    proved.retain(|&triple| !inquiry.view().contains(triple));
    inquiry.assumptions.assume(proved).map(|_| None)
}

struct Lemmas<'i, 'a> {
    inquiry: &'i mut Inquiry<'a>,
    /// The terms of the conclusion that the premise shows to be classes or properties.
    sorts: HashSet<(Id, Sort)>,
    /// Those of each subject and predicate in the conclusion.
    objects: HashMap<[Slot<Id>; 2], Vec<Slot<Id>>>,
    /// The blank nodes of the conclusion that stand for complements.
    nodes: Bindings,
    proved: Vec<Triple>,
    /// How many terms it has made up.
    made: usize,
}

impl Lemmas<'_, '_> {
    /// A term of the rules.
    fn known(&self, name: &str) -> Id {
        self.inquiry.view().well_known(name).unwrap_or(Id::NONE)
    }

    /// A term of which nothing is known. No input can spell it, since a label holds no space.
    fn make(&mut self) -> Result<Id, Error> {
        self.made += 1;
        Ok(self.inquiry.assumptions.dictionary().intern(&format!("_:some thing {}", self.made))?)
    }

    /// That each of some terms is an `owl:Thing`, as all are.
    fn things(&self, terms: impl Iterator<Item = Id>) -> Vec<Triple> {
        let thing = self.known("owl:Thing");
        terms.unique().map(|term| [term, TYPE, thing]).collect()
    }

    /// Every class has a complement.
    fn define_complement(&mut self, atom @ [s, p, o]: Atom) -> Result<(), Error> {
        let is_of_class = o.term().is_some_and(|&class| self.sorts.contains(&(class, Sort::Class)));
        if p == Slot::Term(self.known("owl:complementOf"))
            && is_of_class
            && self.nodes.term(s) == Id::NONE
        {
            let node = self.make()?;
            self.nodes.unify([s; 3], [node; 3]);
            self.sorts.insert((node, Sort::Class));
            let definition = vec![self.nodes.triple(atom), [node, TYPE, self.known("owl:Class")]];
            self.inquiry.assumptions.assume(definition)?;
        }
        Ok(())
    }

    /// Proves the axiom that an atom may give the list of, such as one of `owl:AllDifferent`.
    fn prove_pairwise(&mut self, [axiom, p, list]: Atom) -> Result<(), Error> {
        for [class, members, pairwise] in PAIRWISE.map(|names| names.map(|name| self.known(name))) {
            let types = self.objects.get(&[axiom, Slot::Term(TYPE)]);
            let is_such =
                p == Slot::Term(members) && types.is_some_and(|it| it.contains(&Slot::Term(class)));
            let Some(terms) = is_such.then(|| self.members(list)).flatten() else { continue };
            let stated = self.stated(class);
            for [a, b] in terms.iter().copied().array_combinations() {
                let is_stated =
                    a != b && stated.iter().any(|it| it.contains(&a) && it.contains(&b));
                if !is_stated && !self.holds([a, pairwise, b])? {
                    return Ok(());
                }
            }
            let [first, rest, mut cell] =
                ["rdf:first", "rdf:rest", "rdf:nil"].map(|name| self.known(name));
            for &term in terms.iter().rev() {
                let next = std::mem::replace(&mut cell, self.make()?);
                self.proved.extend([[cell, first, term], [cell, rest, next]]);
            }
            let node = self.make()?;
            self.proved.extend([[node, TYPE, class], [node, members, cell]]);
        }
        Ok(())
    }

    /// Those of a list that does not fork or loop, given the only object of a cell's property.
    fn plain_list<T: Copy + Eq + Hash>(
        &self,
        mut cell: T,
        nil: T,
        only: impl Fn(T, Id) -> Option<T>,
    ) -> Option<Vec<T>> {
        let ([first, rest], mut seen) =
            (["rdf:first", "rdf:rest"].map(|it| self.known(it)), HashSet::new());
        let mut members = Vec::new();
        while cell != nil && seen.insert(cell) {
            members.push(only(cell, first)?);
            cell = only(cell, rest)?;
        }
        (cell == nil).then_some(members)
    }

    /// Those of a list of the conclusion, if there are two or more and none is open.
    fn members(&self, list: Slot<Id>) -> Option<Vec<Id>> {
        let only = |s, p| self.objects.get(&[s, Slot::Term(p)])?.iter().copied().exactly_one().ok();
        let members = self.plain_list(list, Slot::Term(self.known("rdf:nil")), only)?;
        let members = members.into_iter().map(|slot| self.nodes.term(slot)).collect_vec();
        (members.len() > 1 && !members.contains(&Id::NONE)).then_some(members)
    }

    /// Those of each axiom of the premise that is of this class. Its pairs need no proof.
    fn stated(&self, class: Id) -> Vec<HashSet<Id>> {
        let view = self.inquiry.view();
        let objects = move |s, p| view.matching([Some(s), Some(p), None]).map(|[.., o]| o);
        let properties =
            PAIRWISE.iter().filter(|it| self.known(it[0]) == class).map(|it| self.known(it[1]));
        let axioms = view.matching([None, Some(TYPE), Some(class)]).cartesian_product(properties);
        let lists = axioms.flat_map(|([axiom, ..], p)| objects(axiom, p));
        let only = |s, p| objects(s, p).exactly_one().ok();
        lists
            .filter_map(|it| self.plain_list(it, self.known("rdf:nil"), only))
            .map(HashSet::from_iter)
            .collect()
    }

    fn holds(&mut self, claim @ [s, p, o]: Triple) -> Result<bool, Error> {
        let view = self.inquiry.view();
        if view.contains(claim) {
            return Ok(true);
        }
        let complement = Some(self.known("owl:complementOf"));
        let opposites = view.matching([Some(o), complement, None]).map(|[.., class]| class);
        let opposites =
            opposites.chain(view.matching([None, complement, Some(o)]).map(|[class, ..]| class));
        let opposites = opposites.filter(|_| p == TYPE).collect_vec();
        let converse = CONVERSES.iter().find_map(|&(at, names)| {
            let rules =
                view.program.rules.all.iter().filter(|rule| names.contains(&&rule.name[..]));
            let rules = rules
                .take(names.len())
                .map(|rule| Some((rule.clone(), self.bind(rule, at, claim)?)));
            Some((at, rules.collect::<Option<Vec<_>>>()?))
        });
        for class in opposites {
            if self.follows(vec![[s, TYPE, class]], None)? {
                return Ok(true);
            }
        }
        let Some((at, rules)) = converse else { return Ok(false) };
        for (mut rule, mut bindings) in rules {
            rule.body.premises.remove(at);
            for slot in (0..rule.variables.len()).map(Slot::Variable) {
                bindings.unify([slot; 3], [self.make()?; 3]);
            }
            let mut supposed =
                rule.body.premises.iter().map(|&atom| bindings.triple(atom)).collect_vec();
            let ends = supposed.iter().flat_map(|&[s, p, o]| [s, if p == TYPE { s } else { o }]);
            supposed.extend(self.things(ends));
            let expected = (!rule.is_constraint).then(|| bindings.triple(rule.conclusions[0]));
            if !self.follows(supposed, expected)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Matches a claim to a premise, if what the rule takes for classes and properties are known to be so.
    fn bind(&self, rule: &Rule<Id>, at: usize, claim: Triple) -> Option<Bindings> {
        let mut bindings = Bindings::new(rule.variables.len());
        bindings.unify(rule.body.premises[at], claim).then_some(())?;
        let mut selectors = rule.body.premises.iter().chain(&rule.conclusions).map(|&[_, p, o]| {
            if p == Slot::Term(TYPE) { (o, Sort::Class) } else { (p, Sort::Property) }
        });
        let is_known = |(slot, sort): (Slot<Id>, _)| {
            slot.term().is_some() || self.sorts.contains(&(bindings.term(slot), sort))
        };
        selectors.all(is_known).then_some(bindings)
    }

    /// Whether to suppose some triples gives a clash, or else what is expected.
    fn follows(&mut self, supposed: Vec<Triple>, expected: Option<Triple>) -> Result<bool, Error> {
        self.inquiry.check_time()?;
        let kept = self.inquiry.assumptions.len();
        self.inquiry.assumptions.assume(supposed)?;
        let view = self.inquiry.view();
        let follows = violation::exists(view)
            || expected.is_some_and(|it| view.contains(it))
            || !self.inquiry.settle()?
            || expected.map_or(Ok(false), |it| self.holds(it))?;
        self.inquiry.assumptions.truncate(kept).map(|()| follows)
    }
}
