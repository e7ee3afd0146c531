//! The fixpoint loop, with the RDFS rules that touch bulk data joined by hand.
//!
//! Each of those rules has one premise that may be any triple. Here that premise is replaced by a
//! [`Key`] or a role, so the joins are as large as the schema and no larger. Whole triples come back
//! in [`known`], and only those that some rule [`Want`]s.

use thence_loader::Id;
use thence_rules::Semantics;

use super::bag::{Bag, Index};
use super::packed::{Packed, pack_as};
use super::rules::{self, Want};
use super::{Failure, Input, Outer, Output, Program};
use crate::model::{Head, Key, Relation, Triple, key_of_role};
use crate::vocabulary::{DOMAIN, PROPERTY, RANGE, RESOURCE, SUB_CLASS_OF, SUB_PROPERTY_OF, TYPE};

/// The rules of the profiles that this module and [`super::hierarchy`] run.
pub(crate) const HAND_JOINED: [&str; 9] =
    ["rdfD2", "rdfs2", "rdfs3", "rdfs4a", "rdfs4b", "rdfs5", "rdfs7", "rdfs9", "rdfs11"];

/// The predicates whose triples the schema stands for, and which are therefore not all stored.
const IMPLICIT: [Id; 3] = [TYPE, SUB_CLASS_OF, SUB_PROPERTY_OF];

/// Returns the outputs other than ancestors, and the direct links of the two hierarchies.
pub(super) fn fixpoint<'scope>(
    program: &Program,
    failure: &Failure,
    input: Outer<'scope, Input>,
) -> (Outer<'scope, Output>, Outer<'scope, Triple>) {
    let (outer, semantics) = (input.inner.scope(), program.semantics);
    outer.iterative::<u32, _, _>(|scope| {
        let input = Bag::new(input.map(Input::pack).enter(scope));
        let start = input.flat_map(|input| (input == Input::Start).then_some(()));
        let given = input
            .flat_map(|input| if let Input::Given(triple) = input { Some(triple) } else { None });
        let used =
            input.flat_map(|input| if let Input::Used(key) = input { Some(key) } else { None });
        let fed = input
            .flat_map(|input| if let Input::Fed(triple) = input { Some(triple) } else { None });

        let (next_derived, derived) = Bag::variable(scope);
        let (next_schema, schema) = Bag::variable(scope);
        let (next_wants, wants) = Bag::variable(scope);
        let derived = derived.concat(&given).distinct();

        let used = used.concat(&keys(program, &derived)).distinct();
        let consequences = consequences(semantics, &start, &used, &schema);
        let demand = demand(semantics, &start, &consequences, &wants);
        let known = known(semantics, &demand, &fed.concat(&derived));
        let (concluded, wanted) = rules::compile(&program.rules, failure, &start, &known.wanted);

        next_derived.set(&consequences.derived.concat(&known.derived).concat(&concluded));
        next_schema.set(&known.schema);
        next_wants.set(&wanted.concat(&demand.implied));

        let output = (demand.effects.map(|(key, _)| key).distinct().map(Output::Needed))
            .concat(&derived.map(Output::Derived))
            .concat(&consequences.types.0.map(|(class, role)| Output::Type(role, class)));
        let links = known.schema.filter(|&[_, p, _]| p == SUB_CLASS_OF || p == SUB_PROPERTY_OF);
        (output.collect().leave(outer), links.collect().leave(outer))
    })
}

/// The keys of some triples.
fn keys<'scope>(program: &Program, triples: &Bag<'scope, Triple>) -> Bag<'scope, Key> {
    if program.rules.iter().all(|rule| rule.premises.len() == 1) {
        return triples.map(Key::of);
    }
    // To update a record's count is to replay its history, and a deep recursion would give one key a
    // change in every iteration. Counting in two stages keeps each history short.
    let bucket = |triple @ [s, _, o]: Triple| (Key::of(triple), (s.0 ^ o.0.rotate_left(4)) % 256);
    triples.map(bucket).distinct().map(|(key, _)| key)
}

/// What follows for each key in use.
struct Consequences<'scope> {
    /// `(q, p)`: a triple with the predicate `p` holds with `q` too. Every `p` is its own `q`.
    supers: (Bag<'scope, (Id, Id)>, Index<'scope, Id, Id>),
    /// `(c, role)`: a term with this role has the type `c`.
    types: (Bag<'scope, (Id, Head)>, Index<'scope, Id, Head>),
    /// The classes that have an instance.
    classes: Bag<'scope, Id>,
    /// The types of the predicates and classes themselves.
    derived: Bag<'scope, Triple>,
}

fn consequences<'scope>(
    semantics: Semantics,
    start: &Bag<'scope, ()>,
    used: &Bag<'scope, Key>,
    schema: &Bag<'scope, Triple>,
) -> Consequences<'scope> {
    let stated = |predicate| schema.flat_map(move |[s, p, o]| (p == predicate).then_some((s, o)));
    let properties = used.flat_map(|key| if let Key::Property(p) = key { Some(p) } else { None });
    let instances = used.flat_map(|key| {
        if let Key::Class(c) = key { Some((c, (Relation::Instance, c))) } else { None }
    });

    // rdfs7: { ?p rdfs:subPropertyOf ?q . ?x ?p ?y } => { ?x ?q ?y }
    let implicit = if semantics.has_core() { &IMPLICIT[..] } else { &[TYPE] };
    let predicates = properties.concat(&start.flat_map(move |()| implicit.iter().copied()));
    let supers = predicates.map(|p| (p, p)).climb(&stated(SUB_PROPERTY_OF).index());

    // rdfs2: { ?p rdfs:domain ?c . ?x ?p ?y } => { ?x a ?c }
    let domains = stated(DOMAIN).map(|(q, c)| (q, (Relation::Subject, c)));
    // rdfs3: { ?p rdfs:range ?c . ?x ?p ?y } => { ?y a ?c }
    let ranges = stated(RANGE).map(|(q, c)| (q, (Relation::Object, c)));
    let ends = supers.1.join(&domains.concat(&ranges).index(), |_, p, end| (p, end));
    let of_type = |end| {
        ends.flat_map(move |(p, (its_end, c))| (p == TYPE && its_end == end).then_some(((), c)))
            .index()
    };

    let mut direct = ends
        .semijoin(&properties.index_by_self())
        .map(|(p, (end, c))| (c, (end, p)))
        .concat(&instances);
    if semantics.has_rdfs() {
        // rdfs4a: { ?x ?p ?y } => { ?x a rdfs:Resource }
        // rdfs4b: { ?x ?p ?y } => { ?y a rdfs:Resource }
        // For rdf:type, its axiomatic domain and range say as much.
        let both_ends = |p| [Relation::Subject, Relation::Object].map(|end| (RESOURCE, (end, p)));
        direct = direct.concat(&properties.flat_map(both_ends));
    }
    // rdfs2 again: whatever has a type is in the domain of rdf:type.
    let typed = direct.map(|(_, role)| ((), role)).distinct().index();
    direct = direct.concat(&typed.join(&of_type(Relation::Subject), |(), role, c| (c, role)));

    // rdfs9: { ?c rdfs:subClassOf ?d . ?x a ?c } => { ?x a ?d }
    let types = direct.climb(&stated(SUB_CLASS_OF).index());
    let classes = types.0.map(|(c, _)| c).distinct();

    // rdfs3 again: whatever is a type is in the range of rdf:type.
    let mut derived = classes
        .map(|c| ((), c))
        .index()
        .join(&of_type(Relation::Object), |(), c, range| [c, TYPE, range]);
    if semantics.has_rdf() {
        // rdfD2: { ?x ?p ?y } => { ?p a rdf:Property }
        derived = derived.concat(&supers.0.map(|(q, _)| [q, TYPE, PROPERTY]));
    }
    Consequences { supers, types, classes, derived }
}

/// What a triple `s p o` with some key entails.
#[derive(Clone, Copy)]
enum Effect {
    /// `s q o`
    As(Id),
    /// `s a c`
    SubjectIs(Id),
    /// `o a c`
    ObjectIs(Id),
}

pack_as!(
    Effect,
    (u32, Id),
    |effect| match effect {
        Effect::As(q) => (0, q),
        Effect::SubjectIs(c) => (1, c),
        Effect::ObjectIs(c) => (2, c),
    },
    |(tag, id)| [Effect::As(id), Effect::SubjectIs(id), Effect::ObjectIs(id)][tag as usize]
);

/// Which whole triples the loop needs, and how they follow from stored ones.
struct Demand<'scope> {
    /// The predicates of which every triple is wanted.
    properties: Bag<'scope, Id>,
    effects: Bag<'scope, (Key, Effect)>,
    /// `(p, q)`: the triples of the implicit predicate `p` are needed under its super-property `q`.
    lifts: Bag<'scope, (Id, Id)>,
    /// What must be wanted for the above to be met.
    implied: Bag<'scope, Want>,
}

fn demand<'scope>(
    semantics: Semantics,
    start: &Bag<'scope, ()>,
    Consequences { supers, types, classes, .. }: &Consequences<'scope>,
    wants: &Bag<'scope, Want>,
) -> Demand<'scope> {
    let wants = wants.distinct();
    let properties =
        wants.flat_map(|want| if let Want::Property(p) = want { Some(p) } else { None });
    let wanted_classes =
        wants.flat_map(|want| if let Want::Class(c) = want { Some(c) } else { None });

    let parts = (supers.0.map(|(q, _)| (Want::Everything, Want::Property(q))))
        .concat(&classes.map(|c| (Want::Property(TYPE), Want::Class(c))));
    let parts = parts.semijoin(&wants.index_by_self()).map(|(_, part)| part);

    // What is said through a sub-property of rdf:type or of a schema property is always needed.
    let always: &[Id] = if semantics.has_core() {
        &[TYPE, SUB_CLASS_OF, SUB_PROPERTY_OF, DOMAIN, RANGE]
    } else {
        &[]
    };
    let heard = properties
        .filter(move |p| !always.contains(p))
        .concat(&start.flat_map(move |()| always.iter().copied()));
    let routes = supers.1.join(&heard.index_by_self(), |q, p, ()| (p, q));
    let lifts = routes.filter(|(p, q)| p != q && IMPLICIT.contains(p));

    let as_property =
        routes.filter(|&(p, _)| p != TYPE).map(|(p, q)| (Key::Property(p), Effect::As(q)));
    let as_type = types.1.join(&wanted_classes.index_by_self(), |c, role, ()| {
        let effect =
            if role.0 == Relation::Object { Effect::ObjectIs(c) } else { Effect::SubjectIs(c) };
        (key_of_role(role), effect)
    });
    let implied = parts.concat(&lifts.map(|(p, _)| Want::Property(p)));
    Demand { properties, effects: as_property.concat(&as_type), lifts, implied }
}

/// The whole triples of the closure that the loop knows.
struct Known<'scope> {
    /// Domains, ranges and the direct links of the hierarchies.
    schema: Bag<'scope, Triple>,
    /// At least all that are wanted.
    wanted: Bag<'scope, Triple>,
    /// Those that have to be stored, since they give roles or links that no stored triple gives.
    derived: Bag<'scope, Triple>,
}

fn known<'scope>(
    semantics: Semantics,
    demand: &Demand<'scope>,
    stored: &Bag<'scope, Triple>,
) -> Known<'scope> {
    let stored = stored.map(|triple @ [s, _, o]| (Key::of(triple), (s, o))).index_spread();
    let entailed =
        stored.join(&demand.effects.index_everywhere(), |_, (s, o), effect| match effect {
            Effect::As(q) => ([s, q, o], q == TYPE),
            Effect::SubjectIs(c) => ([s, TYPE, c], false),
            Effect::ObjectIs(c) => ([o, TYPE, c], false),
        });
    let new_types = entailed.flat_map(|(triple, is_new_type)| is_new_type.then_some(triple));
    let entailed =
        entailed.flat_map(|(triple, is_new_type)| (!is_new_type).then_some(triple)).distinct();

    let is_link = move |p| semantics.has_core() && (p == SUB_CLASS_OF || p == SUB_PROPERTY_OF);
    let schema = entailed.filter(move |&[_, p, _]| {
        is_link(p) || semantics.has_core() && (p == DOMAIN || p == RANGE)
    });

    // rdfs5 and rdfs11, in the loop only if a rule reads their conclusions.
    let links = schema
        .flat_map(move |[s, p, o]| is_link(p).then_some((p, (s, o))))
        .semijoin(&demand.properties.index_by_self());
    let steps = links.map(|(p, (s, o))| ((p, s), (p, o))).index();
    let (paths, _) = links.map(|(p, (s, o))| ((p, o), s)).climb(&steps);
    let wanted =
        entailed.filter(move |&[_, p, _]| !is_link(p)).concat(&paths.map(|((p, o), s)| [s, p, o]));

    // rdfs7 again, for the triples that are not stored.
    let implicit = wanted.flat_map(|[s, p, o]| IMPLICIT.contains(&p).then_some((p, (s, o))));
    let lifted = implicit.index().join(&demand.lifts.index(), |_, (s, o), q| [s, q, o]);
    Known { schema, wanted, derived: new_types.concat(&lifted) }
}
