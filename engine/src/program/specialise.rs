//! The plans that feed the specialised operators, for each [`Shape`].

use itertools::Itertools;
use thence_rules::Slot;

use super::bindings::{Atom, NOTHING, variables};
use super::clause::{Clause, Division, selector, used};
use super::compile::Compiler;
use super::laws::Laws;
use super::plan::{Cargo, Consumer, Head, Plan, Premise, Relation, Source, meta};
use super::shape::{RoleOf, Shape};
use crate::model::{Id, Side, TYPE};

impl Compiler<'_> {
    /// Replaces `?a T ?b . ?b T ?a`, where `T` is transitive, by one premise that needs no closure of `T`.
    pub(super) fn name_cycles(&mut self, clause: &mut Clause) {
        let is_cycle = |laws: &Laws, [a, p, b]: Atom, back: Atom| {
            a != b && back == [b, p, a] && p.term().is_some_and(|p| laws.transitive.contains(p))
        };
        while let Some([at, other]) =
            (0..clause.premises.len()).array_combinations().find(|&[at, other]| {
                is_cycle(&self.laws, clause.premises[at].atom, clause.premises[other].atom)
            })
        {
            let Slot::Term(p) = clause.premises.remove(other).atom[1] else { return };
            if !self.plans.cycles.contains_key(&p) {
                let hidden = self.hidden();
                self.plans.cycles.insert(p, (hidden, clause.rule));
                let link = [Slot::Variable(0), Slot::Term(hidden), Slot::Variable(1)];
                self.close(&clause.bare(2), Vec::new(), link);
            }
            clause.premises[at].atom[1] = Slot::Term(self.plans.cycles[&p].0);
        }
    }

    /// Where a profile's rule joins with a hierarchy, lets it read only the paths from the terms that another
    /// premise has. Those are few: the fillers of restrictions, say, among all classes.
    pub(super) fn narrow_paths(&mut self, clause: &mut Clause) {
        for at in 0..if clause.is_lazy { clause.premises.len() } else { 0 } {
            let Premise { source, atom: link @ [from, p, to], is_spelled } = clause.premises[at];
            // Only the links of such a property have its loops too.
            let is_hierarchy = p.term().is_some_and(|p| self.plans.cycles.contains_key(p));
            let mut others =
                clause.premises.iter().filter(|it| it.atom[1] != p && selector(it.atom).is_none());
            let Some(&start) = others.find(|it| it.atom.contains(&from) && !it.atom.contains(&to))
            else {
                continue;
            };
            if !is_hierarchy
                || source != Source::Closure
                || is_spelled
                || variables(link).unique().count() < 2
            {
                continue;
            }
            let (paths, next) = (Slot::Term(self.hidden()), Slot::Variable(clause.variables));
            let plain = Clause { is_lazy: true, ..clause.bare(clause.variables + 1) };
            let premises = vec![start, Premise::new(Source::Links, link)];
            let heads = vec![Head::Fact(Relation::Derived, [from, paths, to])];
            self.stage(&plain, Vec::new(), Plan { premises, heads, ..Plan::default() });
            let premises = [[from, paths, to], [to, p, next]]
                .map(|it| Premise::new(Source::Closure, it))
                .into();
            self.compile(Clause { premises, heads: vec![[from, paths, next]], ..plain });
            clause.premises[at].atom[1] = paths;
        }
    }

    /// Stages what a clause of this shape needs in place of its join.
    pub(super) fn specialise(
        &mut self,
        mut clause: Clause,
        Division { mut schema, .. }: Division,
        shape: Shape,
    ) {
        // As in rdfs7 and rdfs9. Inclusions are followed to their ends, so the links of a hierarchy suffice.
        if let (&Shape::Inclusion { from, to }, [link], []) =
            (&shape, &mut schema[..], &clause.guards[..])
            && let [a, Slot::Term(_), b] = link.atom
            && (from.0 == to.0
                && link.source == Source::Closure
                && link.atom[1] != Slot::Term(TYPE))
            && [[a, b], [b, a]].contains(&[from.1, to.1])
            && variables(link.atom).unique().count() == 2
        {
            clause
                .premises
                .iter_mut()
                .filter(|it| *it == link)
                .for_each(|it| it.source = Source::Links);
            link.source = Source::Links;
        }
        // A variable predicate may turn out to be `rdf:type`, which makes a rule of another shape.
        let open = shape.properties().into_iter().filter_map(|slot| slot.variable());
        let open = open.filter(|it| !clause.untyped.contains(it)).unique().collect_vec();
        for typed in open.iter().copied().powerset().skip(1) {
            let untyped = open.iter().copied().filter(|it| !typed.contains(it)).collect_vec();
            self.compile(clause.case(&typed, &untyped));
        }
        let clause = clause.case(&[], &open);
        match shape {
            Shape::Inclusion { from, to } => self.include(&clause, schema, from, to),
            Shape::Transitive { link } => self.close(&clause, schema, link),
            Shape::Irreflexive { link: link @ [x, p, z] } => {
                let path =
                    Premise::new(Source::Closure, [x, Slot::Term(self.paths(&clause, p)), z]);
                let premises = vec![Premise { is_spelled: true, ..path }];
                let heads = vec![Head::Fact(Relation::Derived, link)];
                self.stage(&clause, schema, Plan { premises, heads, ..Plan::default() });
            }
            Shape::Linear { role, label, ends, edge } => {
                self.carry(&clause, schema, role, label, ends, edge)
            }
            Shape::Overlap { link, types } => self.overlap(&clause, link, types),
            Shape::Key { half, key, member, predicate, is_strict } => {
                let fixed = half.iter().flat_map(|it| variables(it.atom)).unique();
                let division = clause.divide();
                let key = fixed.filter(|it| division.fixed.contains(it)).chain(key).collect();
                let heads = vec![Head::Member { key, member, predicate, is_strict }];
                let plain = Clause { guards: Vec::new(), ..clause };
                self.stage(&plain, schema, Plan { premises: half, heads, ..Plan::default() });
            }
        }
    }

    /// The schema only demands its classes. One join then takes each type as it comes, and goes on by the other
    /// types of its term or by the links of its class, whichever are fewer.
    fn overlap(&mut self, clause: &Clause, link: Premise, types: [Premise; 2]) {
        let demand = Relation::Demand(Consumer::Join(Source::Closure));
        let heads = types.map(|it| Head::Fact(demand, [NOTHING, it.atom[1], it.atom[2]])).into();
        let premises = vec![link, used(types[0].atom), used(types[1].atom)];
        self.stage(clause, Vec::new(), Plan { premises, heads, ..Plan::default() });
        let heads = clause.heads.iter().map(|&head| Head::Fact(Relation::Derived, head)).collect();
        let (rule, variables, premises) =
            (clause.rule, clause.variables, vec![link, types[0], types[1]]);
        self.add_root(Plan {
            rule,
            variables,
            premises,
            heads,
            is_passive: true,
            ..Plan::default()
        });
    }

    /// The schema concludes inclusions.
    fn include(&mut self, clause: &Clause, mut schema: Vec<Premise>, from: RoleOf, to: RoleOf) {
        let head = |from_side, to_side| {
            Head::Fact(Relation::Inclusion(from_side, to_side), [from.1, NOTHING, to.1])
        };
        let mut heads = vec![head(from.0, to.0)];
        heads.extend((to.0 != Side::Instance).then(|| head(from.0.opposite(), to.0.opposite())));
        let is_bound = |it| schema.iter().any(|premise| variables(premise.atom).contains(&it));
        if from.1.variable().is_some_and(|it| !is_bound(it)) {
            let predicate =
                if from.0 == Side::Instance { meta::USED_CLASS } else { meta::USED_PROPERTY };
            schema.push(Premise::meta(from.1, predicate, NOTHING));
        }
        self.stage(clause, Vec::new(), Plan { premises: schema, heads, ..Plan::default() });
    }

    /// The store gets the links of a transitive property. Its paths are spelled out only for a rule that reads them.
    fn close(&mut self, clause: &Clause, mut schema: Vec<Premise>, link: Atom) {
        let plan = |heads| Plan {
            premises: vec![Premise::new(Source::Links, link)],
            heads,
            ..Plan::default()
        };
        self.stage(clause, schema.clone(), plan(vec![Head::Fact(Relation::Link, link)]));
        schema.push(Premise::meta(link[1], meta::PATHS_READ, NOTHING));
        let relations =
            [Relation::Edge(Cargo::Path), Relation::Supplied(Consumer::Carrier(Cargo::Path))];
        self.stage(clause, schema, plan(relations.map(|it| Head::Fact(it, link)).into()));
    }

    /// A hidden property that is the transitive closure of a constant one.
    fn paths(&mut self, clause: &Clause, property: Slot<Id>) -> Id {
        let (paths, plain) = (self.hidden(), clause.bare(2));
        self.include_property(&plain, property, Slot::Term(paths));
        self.close(&plain, Vec::new(), [Slot::Variable(0), Slot::Term(paths), Slot::Variable(1)]);
        paths
    }

    fn include_property(&mut self, clause: &Clause, from: Slot<Id>, to: Slot<Id>) {
        self.include(clause, Vec::new(), (Side::Subject, from), (Side::Subject, to));
    }

    /// The edge premises conclude the edges of a graph, along which a role is carried.
    fn carry(
        &mut self,
        clause: &Clause,
        schema: Vec<Premise>,
        (side, mut id): RoleOf,
        label: Slot<Id>,
        [x, y]: [usize; 2],
        mut edge: Vec<Premise>,
    ) {
        let (x, y) = (Slot::Variable(x), Slot::Variable(y));
        let atom = |id, label| match side {
            Side::Instance => [x, Slot::Term(TYPE), id],
            Side::Subject => [x, id, label],
            Side::Object => [label, id, x],
        };
        if side != Side::Instance && label.term().is_some() {
            // Only one label is carried, so its triples get a property of their own.
            let own = Slot::Term(self.hidden());
            let plain = clause.bare(clause.variables);
            let premises = vec![Premise {
                is_spelled: true,
                ..Premise::new(Source::Closure, atom(id, label))
            }];
            let heads = vec![Head::Fact(Relation::Derived, atom(own, label))];
            self.stage(&plain, Vec::new(), Plan { premises, heads, ..Plan::default() });
            self.include_property(&plain, own, id);
            id = own;
        } else if let ([link], [], [], Slot::Term(q)) =
            (&mut edge[..], &schema[..], &clause.guards[..], id)
            && let [from, Slot::Term(p), to] = link.atom
            && (side != Side::Instance && side.order(y, x) == (from, to))
            && self.laws.inclusions.contains(&(p, q))
        {
            // The linear way to write a transitive closure. The paths need not be carried, only the rest.
            let (paths, rest) = (self.paths(clause, link.atom[1]), self.hidden());
            self.plans.exempt.insert(rest, [p, paths]);
            for [from, to] in [[paths, q], [q, rest], [rest, q]] {
                self.include_property(clause, Slot::Term(from), Slot::Term(to));
            }
            (link.atom[1], id) = (Slot::Term(paths), Slot::Term(rest));
        }
        // What is carried goes on to the end of a path, so the links of the edges suffice.
        if let [link] = &mut edge[..]
            && clause.guards.iter().flat_map(|it| it.sides).all(|side| side != x && side != y)
            && link.atom[1] != Slot::Term(TYPE)
        {
            link.source = Source::Links;
        }
        let (cargo, seeds) = (Cargo::Role(side), atom(id, label));
        let mut demands = vec![(Consumer::Carrier(cargo), seeds)];
        let is_spelled = edge.iter().any(|it| it.is_spelled) && self.laws.equality.is_some();
        demands.extend(is_spelled.then_some((Consumer::Spelling, seeds)));
        let heads = vec![Head::Fact(Relation::Edge(cargo), [x, id, y])];
        self.stage(clause, schema, Plan { premises: edge, heads, demands, ..Plan::default() });
    }
}
