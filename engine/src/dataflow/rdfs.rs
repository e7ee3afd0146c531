//! The fixpoint loop, with the RDFS rules that touch bulk data joined by hand.
//!
//! Each of those rules has one premise that may be any triple. Here that premise is replaced by a
//! [`Key`] or a role, so the joins are as large as the schema and no larger. Whole triples come back
//! in [`known`], and only those that some rule [`Want`]s.

use differential_dataflow::operators::arrange::arrangement::arrange_core;
use differential_dataflow::operators::iterate::Variable;
use differential_dataflow::trace::implementations::ValBatcher;
use differential_dataflow::{ExchangeData, Hashable};
use serde::{Deserialize, Serialize};
use thence_loader::Id;
use thence_rules::Semantics;
use timely::dataflow::channels::pact::{Exchange, Pipeline};
use timely::dataflow::operators::vec::Broadcast;

use super::rules::{self, Want};
use super::{Index, Inner, Input, Outer, Output, Program, Step};
use crate::model::{Diff, Head, Key, Relation, Triple};
use crate::vocabulary::{DOMAIN, PROPERTY, RANGE, RESOURCE, SUB_CLASS_OF, SUB_PROPERTY_OF, TYPE};

/// The rules of the profiles that this module and [`super::hierarchy`] run.
pub(crate) const HAND_JOINED: [&str; 9] =
    ["rdfD2", "rdfs2", "rdfs3", "rdfs4a", "rdfs4b", "rdfs5", "rdfs7", "rdfs9", "rdfs11"];

/// The predicates whose triples the schema stands for, and which are therefore not all stored.
const IMPLICIT: [Id; 3] = [TYPE, SUB_CLASS_OF, SUB_PROPERTY_OF];

/// What a triple `s p o` with some key entails.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Effect {
    /// `s q o`
    As(Id),
    /// `s a c`
    SubjectIs(Id),
    /// `o a c`
    ObjectIs(Id),
}

/// What follows for each key in use.
struct Consequences<'scope> {
    /// `(q, p)`: a triple with the predicate `p` holds with `q` too. Every `p` is its own `q`.
    supers: Index<'scope, Id, Id>,
    /// `(c, role)`: a term with this role has the type `c`.
    types: Index<'scope, Id, Head>,
    /// The classes that have an instance.
    classes: Inner<'scope, Id>,
    /// The types of the predicates and classes themselves.
    derived: Inner<'scope, Triple>,
}

/// Returns the outputs other than ancestors, and the direct links of the two hierarchies.
pub(super) fn fixpoint<'scope>(
    program: &Program,
    input: Outer<'scope, Input>,
) -> (Outer<'scope, Output>, Outer<'scope, Triple>) {
    let (outer, semantics) = (input.inner.scope(), program.semantics);
    outer.iterative::<u32, _, _>(|scope| {
        let input = input.enter(scope);
        let start = pick(&input, |input| (input == Input::Start).then_some(()));
        let given =
            pick(
                &input,
                |input| if let Input::Given(triple) = input { Some(triple) } else { None },
            );
        let used =
            pick(&input, |input| if let Input::Used(key) = input { Some(key) } else { None });
        let fed =
            pick(&input, |input| if let Input::Fed(triple) = input { Some(triple) } else { None });

        let (next_derived, derived) = Variable::new(scope, Step::new(0, 1));
        let (next_schema, schema) = Variable::new(scope, Step::new(0, 1));
        let (next_wants, wants) = Variable::new(scope, Step::new(0, 1));
        let derived: Inner<Triple> = distinct(derived.concat(given));

        let used = distinct(used.concat(derived.clone().map(Key::of)));
        let consequences = consequences(semantics, &start, &used, &schema);
        let demand = demand(semantics, &start, &consequences, wants);
        let known = known(semantics, &demand, fed.concat(derived.clone()));
        let (concluded, wanted) = rules::compile(&program.rules, &start, &known.wanted);

        next_derived.set(consequences.derived.concat(known.derived).concat(concluded));
        next_schema.set(known.schema.clone());
        next_wants.set(wanted.concat(demand.implied));

        let output = (distinct(demand.effects.map(|(key, _)| key)).map(Output::Needed))
            .concat(derived.map(Output::Derived))
            .concat(consequences.types.as_collection(|&class, &role| Output::Type(role, class)));
        let links = known.schema.filter(|&[_, p, _]| p == SUB_CLASS_OF || p == SUB_PROPERTY_OF);
        (output.leave(outer), links.leave(outer))
    })
}

fn consequences<'scope>(
    semantics: Semantics,
    start: &Inner<'scope, ()>,
    used: &Inner<'scope, Key>,
    schema: &Inner<'scope, Triple>,
) -> Consequences<'scope> {
    let stated = |predicate| {
        pick(schema, move |[s, p, o]| (p == predicate).then_some((s, o))).arrange_by_key()
    };
    let properties = pick(used, |key| if let Key::Property(p) = key { Some(p) } else { None });

    // rdfs7: { ?p rdfs:subPropertyOf ?q . ?x ?p ?y } => { ?x ?q ?y }
    let implicit = if semantics.has_core() { &IMPLICIT[..] } else { &[TYPE] };
    let itself = properties
        .clone()
        .concat(start.clone().flat_map(move |()| implicit.iter().copied()))
        .map(|p| (p, p));
    let supers = climb(itself, stated(SUB_PROPERTY_OF));

    // rdfs2: { ?p rdfs:domain ?c . ?x ?p ?y } => { ?x a ?c }
    let domains =
        supers.clone().join_core(stated(DOMAIN), |_, &p, &c| Some((p, (Relation::Subject, c))));
    // rdfs3: { ?p rdfs:range ?c . ?x ?p ?y } => { ?y a ?c }
    let ranges =
        supers.clone().join_core(stated(RANGE), |_, &p, &c| Some((p, (Relation::Object, c))));
    let ends = domains.concat(ranges);
    let of_type = |end| {
        pick(&ends, move |(p, (its_end, c))| (p == TYPE && its_end == end).then_some(((), c)))
    };
    let (type_domains, type_ranges) = (of_type(Relation::Subject), of_type(Relation::Object));

    let mut direct = ends.semijoin(properties.clone()).map(|(p, (end, c))| (c, (end, p)));
    direct = direct.concat(pick(used, |key| {
        if let Key::Class(c) = key { Some((c, (Relation::Instance, c))) } else { None }
    }));
    if semantics.has_rdfs() {
        // rdfs4a: { ?x ?p ?y } => { ?x a rdfs:Resource }
        // rdfs4b: { ?x ?p ?y } => { ?y a rdfs:Resource }
        // For rdf:type, its axiomatic domain and range say as much.
        direct =
            direct.concat(properties.flat_map(|p| {
                [(RESOURCE, (Relation::Subject, p)), (RESOURCE, (Relation::Object, p))]
            }));
    }
    // rdfs2 again: whatever has a type is in the domain of rdf:type.
    let typed = distinct(direct.clone().map(|(_, role)| ((), role)));
    direct = direct.concat(typed.join_map(type_domains, |(), &role, &c| (c, role)));

    // rdfs9: { ?c rdfs:subClassOf ?d . ?x a ?c } => { ?x a ?d }
    let types = climb(direct, stated(SUB_CLASS_OF));
    let classes = distinct(types.clone().as_collection(|&c, _| c));

    // rdfs3 again: whatever is a type is in the range of rdf:type.
    let mut derived =
        classes.clone().map(|c| ((), c)).join_map(type_ranges, |(), &c, &range| [c, TYPE, range]);
    if semantics.has_rdf() {
        // rdfD2: { ?x ?p ?y } => { ?p a rdf:Property }
        derived = derived.concat(supers.clone().as_collection(|&q, _| [q, TYPE, PROPERTY]));
    }
    Consequences { supers, types, classes, derived }
}

/// Which whole triples the loop needs, and how they follow from stored ones.
struct Demand<'scope> {
    /// The predicates of which every triple is wanted.
    properties: Inner<'scope, Id>,
    effects: Inner<'scope, (Key, Effect)>,
    /// `(p, q)`: the triples of the implicit predicate `p` are needed under its super-property `q`.
    lifts: Inner<'scope, (Id, Id)>,
    /// What must be wanted for the above to be met.
    implied: Inner<'scope, Want>,
}

fn demand<'scope>(
    semantics: Semantics,
    start: &Inner<'scope, ()>,
    Consequences { supers, types, classes, .. }: &Consequences<'scope>,
    wants: Inner<'scope, Want>,
) -> Demand<'scope> {
    let wants = distinct(wants);
    let properties = pick(&wants, |want| if let Want::Property(p) = want { Some(p) } else { None });
    let wanted_classes =
        pick(&wants, |want| if let Want::Class(c) = want { Some(c) } else { None });

    let parts = (supers.clone().as_collection(|&q, _| (Want::Everything, Want::Property(q))))
        .concat(classes.clone().map(|c| (Want::Property(TYPE), Want::Class(c))));
    let parts = parts.semijoin(wants).map(|(_, part)| part);

    // What is said through a sub-property of rdf:type or of a schema property is always needed.
    let always: &[Id] = if semantics.has_core() {
        &[TYPE, SUB_CLASS_OF, SUB_PROPERTY_OF, DOMAIN, RANGE]
    } else {
        &[]
    };
    let heard = distinct(
        properties.clone().concat(start.clone().flat_map(move |()| always.iter().copied())),
    );
    let routes = supers.clone().join_core(heard.arrange_by_self(), |&q, &p, ()| Some((p, q)));
    let lifts = routes.clone().filter(|(p, q)| p != q && IMPLICIT.contains(p));

    let as_property =
        routes.filter(|&(p, _)| p != TYPE).map(|(p, q)| (Key::Property(p), Effect::As(q)));
    let as_type = types.clone().join_core(wanted_classes.arrange_by_self(), |&c, &role, ()| {
        let effect =
            if role.0 == Relation::Object { Effect::ObjectIs(c) } else { Effect::SubjectIs(c) };
        Some((crate::model::key_of_role(role), effect))
    });
    let implied = parts.concat(lifts.clone().map(|(p, _)| Want::Property(p)));
    Demand { properties, effects: as_property.concat(as_type), lifts, implied }
}

/// The whole triples of the closure that the loop knows.
struct Known<'scope> {
    /// Domains, ranges and the direct links of the hierarchies.
    schema: Inner<'scope, Triple>,
    /// At least all that are wanted.
    wanted: Inner<'scope, Triple>,
    /// Those that have to be stored, since they give roles or links that no stored triple gives.
    derived: Inner<'scope, Triple>,
}

fn known<'scope>(
    semantics: Semantics,
    demand: &Demand<'scope>,
    stored: Inner<'scope, Triple>,
) -> Known<'scope> {
    // Keys are hot, so triples are spread by subject and every worker has every effect.
    let by_subject = Exchange::new(|((_, (s, _)), ..): &((Key, (Id, Id)), Step, Diff)| s.hashed());
    let stored = stored.map(|triple @ [s, _, o]| (Key::of(triple), (s, o)));
    let stored: Index<Key, (Id, Id)> =
        arrange_core(stored.inner, by_subject, "Stored", ValBatcher::new);
    let effects = demand.effects.clone().inner.broadcast();
    let effects: Index<Key, Effect> = arrange_core(effects, Pipeline, "Effects", ValBatcher::new);
    let entailed = stored.join_core(effects, |_, &(s, o), &effect| {
        Some(match effect {
            Effect::As(q) => ([s, q, o], q == TYPE),
            Effect::SubjectIs(c) => ([s, TYPE, c], false),
            Effect::ObjectIs(c) => ([o, TYPE, c], false),
        })
    });
    let new_types = pick(&entailed, |(triple, is_new_type)| is_new_type.then_some(triple));
    let entailed =
        distinct(pick(&entailed, |(triple, is_new_type)| (!is_new_type).then_some(triple)));

    let is_link = move |p| semantics.has_core() && (p == SUB_CLASS_OF || p == SUB_PROPERTY_OF);
    let schema = entailed.clone().filter(move |&[_, p, _]| {
        is_link(p) || semantics.has_core() && (p == DOMAIN || p == RANGE)
    });

    // rdfs5 and rdfs11, in the loop only if a rule reads their conclusions.
    let links = pick(&schema, move |[s, p, o]| is_link(p).then_some((p, (s, o))))
        .semijoin(demand.properties.clone());
    let steps = links.clone().map(|(p, (s, o))| ((p, s), (p, o))).arrange_by_key();
    let paths =
        climb(links.map(|(p, (s, o))| ((p, o), s)), steps).as_collection(|&(p, o), &s| [s, p, o]);
    let wanted = entailed.filter(move |&[_, p, _]| !is_link(p)).concat(paths);

    // rdfs7 again, for the triples that are not stored.
    let implicit = pick(&wanted, |[s, p, o]| IMPLICIT.contains(&p).then_some((p, (s, o))));
    let lifted = implicit.join_map(demand.lifts.clone(), |_, &(s, o), &q| [s, q, o]);
    Known { schema, wanted, derived: new_types.concat(lifted) }
}

/// Carries each `(node, value)` of `from` along `links`, as far as they go.
fn climb<'scope, N, V>(
    from: Inner<'scope, (N, V)>,
    links: Index<'scope, N, N>,
) -> Index<'scope, N, V>
where
    N: ExchangeData + Copy + std::hash::Hash,
    V: ExchangeData + Copy + std::hash::Hash,
{
    let (next, carried) = Variable::new(from.inner.scope(), Step::new(0, 1));
    let reached = distinct(from.concat(carried)).arrange_by_key();
    next.set(reached.clone().join_core(links, |_, &value, &node| Some((node, value))));
    reached
}

fn distinct<D: ExchangeData + std::hash::Hash>(collection: Inner<'_, D>) -> Inner<'_, D> {
    collection.distinct_core()
}

fn pick<'scope, D: Clone + 'static, E: Clone + 'static>(
    collection: &Inner<'scope, D>,
    choose: impl Fn(D) -> Option<E> + 'static,
) -> Inner<'scope, E> {
    collection.clone().flat_map(choose)
}
