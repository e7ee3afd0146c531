//! The fixpoint loop, with the RDFS rules that touch bulk data joined by hand.
//!
//! Each of those rules has one premise that may be any triple. Here that premise is replaced by a
//! [`Partition`] or a role, so the joins are as large as the schema and no larger. Whole triples come
//! back in [`known`], and only on [`Demand`]. The build fails if a rule is not as it is [`quote`]d here.

use thence_rules::{Semantics, quote};

use super::bag::{Bag, Index, Outer};
use super::failure::Failure;
use super::packed::{Packed, pack_as};
use super::protocol::{Input, Output};
use super::rules::{self, Demand};
use crate::model::vocabulary::{DOMAIN, PROPERTY, RANGE, RESOURCE, SUB_CLASS_OF, SUB_PROPERTY_OF};
use crate::model::{IMPLICIT, Id, Partition, Relation, Role, TYPE, Triple};
use crate::program::Program;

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
        let facts = input.flat_map(|it| if let Input::Fact(it) = it { Some(it) } else { None });
        let used = input.flat_map(|it| if let Input::Used(it) = it { Some(it) } else { None });
        let asserted =
            input.flat_map(|it| if let Input::Asserted(it) = it { Some(it) } else { None });
        let axioms = Vec::from_iter(program.initial_triples());

        let (next_derived, derived) = Bag::variable(scope);
        let (next_schema, schema) = Bag::variable(scope);
        let (next_demands, demands) = Bag::variable(scope);
        let derived = derived.concat(&facts).concat(&start.flat_map(move |()| axioms.clone()));
        let derived = derived.distinct();

        let used = used.concat(&partitions(program, &derived)).distinct();
        let consequences = consequences(semantics, &start, &used, &schema);
        let supply = supply(semantics, &start, &consequences, &demands);
        let known = known(semantics, &supply, &asserted.concat(&derived));
        let (concluded, demands) = rules::build(&program.plans, failure, &start, &known.demanded);

        next_derived.set(&consequences.derived.concat(&known.derived).concat(&concluded));
        next_schema.set(&known.schema);
        next_demands.set(&demands.concat(&supply.implied));

        let output =
            (supply.effects.map(|(partition, _)| partition).distinct().map(Output::Demand))
                .concat(&derived.map(Output::Derived))
                .concat(&consequences.types.0.map(|(class, role)| Output::Type(role, class)));
        let links = known.schema.filter(|&[_, p, _]| p == SUB_CLASS_OF || p == SUB_PROPERTY_OF);
        (output.collect().leave(outer), links.collect().leave(outer))
    })
}

/// The partitions of some triples.
fn partitions<'scope>(program: &Program, triples: &Bag<'scope, Triple>) -> Bag<'scope, Partition> {
    if program.plans.iter().all(|plan| plan.stages.len() == 1) {
        return triples.map(Partition::of);
    }
    // To update a record's count is to replay its history, and a deep recursion would change one
    // partition in every iteration. Counting in two stages keeps each history short.
    let bucket =
        |triple @ [s, _, o]: Triple| (Partition::of(triple), (s.0 ^ o.0.rotate_left(4)) % 256);
    triples.map(bucket).distinct().map(|(it, _)| it)
}

/// What follows for each partition in use.
struct Consequences<'scope> {
    /// `(q, p)`: a triple with the predicate `p` holds with `q` too. Every `p` is its own `q`.
    supers: (Bag<'scope, (Id, Id)>, Index<'scope, Id, Id>),
    /// `(c, role)`: a term with this role has the type `c`.
    types: (Bag<'scope, (Id, Role)>, Index<'scope, Id, Role>),
    /// The classes that have an instance.
    classes: Bag<'scope, Id>,
    /// The types of the predicates and classes themselves.
    derived: Bag<'scope, Triple>,
}

fn consequences<'scope>(
    semantics: Semantics,
    start: &Bag<'scope, ()>,
    used: &Bag<'scope, Partition>,
    schema: &Bag<'scope, Triple>,
) -> Consequences<'scope> {
    let stated = |predicate| schema.flat_map(move |[s, p, o]| (p == predicate).then_some((s, o)));
    let properties =
        used.flat_map(|it| if let Partition::Property(p) = it { Some(p) } else { None });
    let instances = used.flat_map(|it| {
        if let Partition::Class(c) = it { Some((c, (Relation::Instance, c))) } else { None }
    });

    quote!(rdfs7 in CORE: "{ ?p rdfs:subPropertyOf ?q . ?x ?p ?y } => { ?x ?q ?y }");
    let implicit = if semantics.has_core() { &IMPLICIT[..] } else { &[TYPE] };
    let predicates = properties.concat(&start.flat_map(move |()| implicit.iter().copied()));
    let supers = predicates.map(|p| (p, p)).reachable(&stated(SUB_PROPERTY_OF).index());

    quote!(rdfs2 in CORE: "{ ?p rdfs:domain ?c . ?x ?p ?y } => { ?x a ?c }");
    let domains = stated(DOMAIN).map(|(q, c)| (q, (Relation::Subject, c)));
    quote!(rdfs3 in CORE: "{ ?p rdfs:range ?c . ?x ?p ?y } => { ?y a ?c }");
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
        quote!(rdfs4a in RDFS: "{ ?x ?p ?y } => { ?x a rdfs:Resource }");
        quote!(rdfs4b in RDFS: "{ ?x ?p ?y } => { ?y a rdfs:Resource }");
        // For rdf:type, its axiomatic domain and range say as much.
        let both_ends = |p| [Relation::Subject, Relation::Object].map(|end| (RESOURCE, (end, p)));
        direct = direct.concat(&properties.flat_map(both_ends));
    }
    // rdfs2 again: whatever has a type is in the domain of rdf:type.
    let typed = direct.map(|(_, role)| ((), role)).distinct().index();
    direct = direct.concat(&typed.join(&of_type(Relation::Subject), |(), role, c| (c, role)));

    quote!(rdfs9 in CORE: "{ ?c rdfs:subClassOf ?d . ?x a ?c } => { ?x a ?d }");
    let types = direct.reachable(&stated(SUB_CLASS_OF).index());
    let classes = types.0.map(|(c, _)| c).distinct();

    // rdfs3 again: whatever is a type is in the range of rdf:type.
    let mut derived = classes
        .map(|c| ((), c))
        .index()
        .join(&of_type(Relation::Object), |(), c, range| [c, TYPE, range]);
    if semantics.has_rdf() {
        quote!(rdfD2 in RDF: "{ ?x ?p ?y } => { ?p a rdf:Property }");
        derived = derived.concat(&supers.0.map(|(q, _)| [q, TYPE, PROPERTY]));
    }
    Consequences { supers, types, classes, derived }
}

/// What a triple `s p o` of some partition entails.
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

/// Which whole triples are demanded, and how they follow from stored ones.
struct Supply<'scope> {
    /// The predicates of which every triple is demanded.
    properties: Bag<'scope, Id>,
    effects: Bag<'scope, (Partition, Effect)>,
    /// `(p, q)`: the triples of the implicit predicate `p` are demanded under its super-property `q`.
    inherited: Bag<'scope, (Id, Id)>,
    /// What must be demanded for the above to be met.
    implied: Bag<'scope, Demand>,
}

fn supply<'scope>(
    semantics: Semantics,
    start: &Bag<'scope, ()>,
    Consequences { supers, types, classes, .. }: &Consequences<'scope>,
    demands: &Bag<'scope, Demand>,
) -> Supply<'scope> {
    let demands = demands.distinct();
    let properties =
        demands.flat_map(|it| if let Demand::Property(p) = it { Some(p) } else { None });
    let demanded_classes =
        demands.flat_map(|it| if let Demand::Class(c) = it { Some(c) } else { None });

    let parts = (supers.0.map(|(q, _)| (Demand::Everything, Demand::Property(q))))
        .concat(&classes.map(|c| (Demand::Property(TYPE), Demand::Class(c))));
    let parts = parts.semijoin(&demands.index_by_self()).map(|(_, part)| part);

    // What is said through a sub-property of rdf:type or of a schema property is always demanded.
    let always: &[Id] = if semantics.has_core() {
        &[TYPE, SUB_CLASS_OF, SUB_PROPERTY_OF, DOMAIN, RANGE]
    } else {
        &[]
    };
    let read = properties
        .filter(move |p| !always.contains(p))
        .concat(&start.flat_map(move |()| always.iter().copied()));
    let routes = supers.1.join(&read.index_by_self(), |q, p, ()| (p, q));
    let inherited = routes.filter(|(p, q)| p != q && IMPLICIT.contains(p));

    let as_property =
        routes.filter(|&(p, _)| p != TYPE).map(|(p, q)| (Partition::Property(p), Effect::As(q)));
    let as_type = types.1.join(&demanded_classes.index_by_self(), |c, role, ()| {
        let effect =
            if role.0 == Relation::Object { Effect::ObjectIs(c) } else { Effect::SubjectIs(c) };
        (Partition::giving(role), effect)
    });
    let implied = parts.concat(&inherited.map(|(p, _)| Demand::Property(p)));
    Supply { properties, effects: as_property.concat(&as_type), inherited, implied }
}

/// The whole triples of the closure that the loop knows.
struct Known<'scope> {
    /// Domains, ranges and the direct links of the hierarchies.
    schema: Bag<'scope, Triple>,
    /// At least all that are demanded.
    demanded: Bag<'scope, Triple>,
    /// Those that have to be stored, since they give roles or links that no stored triple gives.
    derived: Bag<'scope, Triple>,
}

fn known<'scope>(
    semantics: Semantics,
    supply: &Supply<'scope>,
    stored: &Bag<'scope, Triple>,
) -> Known<'scope> {
    let stored = stored.map(|triple @ [s, _, o]| (Partition::of(triple), (s, o))).index_spread();
    let entailed =
        stored.join(&supply.effects.index_everywhere(), |_, (s, o), effect| match effect {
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
        .semijoin(&supply.properties.index_by_self());
    let steps = links.map(|(p, (s, o))| ((p, s), (p, o))).index();
    let (paths, _) = links.map(|(p, (s, o))| ((p, o), s)).reachable(&steps);
    let demanded =
        entailed.filter(move |&[_, p, _]| !is_link(p)).concat(&paths.map(|((p, o), s)| [s, p, o]));

    // rdfs7 again, for the triples that are not stored.
    let implicit = demanded.flat_map(|[s, p, o]| IMPLICIT.contains(&p).then_some((p, (s, o))));
    let inherited = implicit.index().join(&supply.inherited.index(), |_, (s, o), q| [s, q, o]);
    Known { schema, demanded, derived: new_types.concat(&inherited) }
}
