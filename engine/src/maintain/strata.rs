//! Orders the rules so that what a negation or an aggregate reads is settled before it is used.
//!
//! The schema has a say in that, so the strata are drawn again whenever it gains a triple. Only what
//! follows from such rules is visited, and all else is in stratum 0.

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;
use oxrdf::vocab::rdf;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{Graph, NodeIndex};
use petgraph::visit::EdgeRef;
use thence_rules::{Body, Condition, Reduction, Rule, Slot};

use crate::dataflow::Report;
use crate::model::{Id, Layer, Partition, RuleId, TYPE};
use crate::program::{Atom, Node, Program};
use crate::runtime::{Error, ErrorKind};
use crate::view::{EVERY_CLASS, View};

/// How many rules an error names.
const NAMED: usize = 8;

/// What a premise with a variable class reads.
const ANY_CLASS: Node = Node::Of(Partition::Property(TYPE));

pub(super) struct Strata {
    /// The rules that read each node, and whether they negate or aggregate it. It is empty if none does.
    readers: HashMap<Node, Vec<(usize, bool)>>,
    levels: HashMap<RuleId, u32>,
    /// The partitions whose new triples may add a dependency.
    watched: HashSet<Partition>,
    is_stale: bool,
}

impl Strata {
    pub(super) fn new(program: &Program) -> Self {
        let (book, mut readers) = (&program.rules, HashMap::<_, Vec<_>>::new());
        let is_stale = book.has_groups();
        let rest = program.terms.get(&rdf::REST.to_string());
        let edits_lists = is_stale
            && book
                .all
                .iter()
                .enumerate()
                .any(|(at, it)| book.is_own(at) && edits_list(program, it));
        for (at, rule) in book.all.iter().enumerate().filter(|it| is_stale && book.is_own(it.0)) {
            for (body, is_whole) in bodies(&rule.body, false, edits_lists) {
                for &atom in &body.premises {
                    let node = match (node(atom), rest) {
                        // The cells of a list come together with the triple that leads to it.
                        (Node::Of(it), Some(rest)) if program.is_hidden(it.term()) => {
                            Node::Of(Partition::Property(rest))
                        }
                        (Node::Of(EVERY_CLASS), _) => ANY_CLASS,
                        (Node::Every, _) => Node::Any,
                        (node, _) => node,
                    };
                    readers.entry(node).or_default().push((at, is_whole));
                }
            }
        }
        Self { readers, levels: HashMap::new(), watched: HashSet::new(), is_stale }
    }

    pub(super) fn of(&self, rule: RuleId) -> u32 {
        self.levels.get(&rule).copied().unwrap_or(0)
    }

    /// Notes that a partition has gained an asserted triple; with none, that any may have.
    #[inline]
    pub(super) fn note(&mut self, partition: Option<Partition>) {
        if !self.readers.is_empty() {
            self.is_stale |= partition.is_none_or(|it| self.watched.contains(&it));
        }
    }

    /// Notes what has come in a round.
    pub(super) fn note_report(&mut self, report: &Report) {
        if report.has(Layer::Inclusions) || report.has(Layer::Equals) {
            self.note(None);
        }
        report.origins.iter().for_each(|&((_, partition), ..)| self.note(Some(partition)));
    }

    /// Draws them, if anything has happened that may change them. Returns whether it had to.
    pub(super) fn draw(&mut self, view: View<'_>) -> Result<bool, Error> {
        if view.is_assuming() || !std::mem::take(&mut self.is_stale) {
            return Ok(false);
        }
        let mut schema = view.schema_partitions();
        let roles = view.below(schema.iter().map(|it| it.role()));
        self.watched = roles.map(Partition::giving).collect();
        // A list is schema only where an axiom leads to it.
        schema.retain(|it| !is_link(view.program, it.term()));
        let graph = self.explore(view, &schema);
        // For each node its stratum, and a rule that negates or aggregates and that it follows from.
        let mut marks = vec![(1, None); graph.node_count()];
        let mut component_of = vec![usize::MAX; graph.node_count()];
        let mut concluded = None;
        self.levels.clear();
        for (number, component) in kosaraju_scc(&graph).into_iter().rev().enumerate() {
            component.iter().for_each(|it| component_of[it.index()] = number);
            let rules = component.iter().filter_map(|&it| rule(graph[it])).sorted().collect_vec();
            let (level, origin) =
                component.iter().map(|it| marks[it.index()]).max().unwrap_or_default();
            let origin = origin.or(rules.first().copied());
            self.levels.extend(rules.iter().map(|&at| (at as RuleId, level)));
            for edge in component.iter().flat_map(|&it| graph.edges(it)) {
                if *edge.weight() && component_of[edge.target().index()] == number {
                    return Err(cycle(view, &rules, graph[edge.source()]));
                }
                let mark = &mut marks[edge.target().index()];
                *mark = (*mark).max((level + u32::from(*edge.weight()), origin));
            }
            let is_schema = |node: &Node| matches!(node, Node::Of(it) if schema.contains(it));
            concluded =
                concluded.or(origin.zip(component.iter().map(|&it| graph[it]).find(is_schema)));
        }
        let Some((rule, node)) = concluded else { return Ok(true) };
        let (name, what) = (&view.program.rules.all[rule].name, describe(view, node));
        let cause =
            "all else depends on that, so it may not follow from a negation or an aggregate";
        Err(Error::new(ErrorKind::Rules, format!("rule {name} leads to {what}: {cause}")))
    }

    /// All that follows from the rules that negate or aggregate. An edge says whether it is such a use.
    fn explore(&self, view: View<'_>, schema: &[Partition]) -> Graph<Node, bool> {
        let (mut graph, mut indexes) = (Graph::new(), HashMap::new());
        let mut index =
            |graph: &mut Graph<_, _>, it| *indexes.entry(it).or_insert_with(|| graph.add_node(it));
        for &(rule, _) in self.readers.values().flatten().filter(|it| it.1).sorted() {
            index(&mut graph, Node::Rule(rule));
        }
        let read = || {
            let read = self
                .readers
                .keys()
                .filter_map(|it| if let Node::Of(it) = it { Some(*it) } else { None });
            read.sorted()
        };
        for from in (0..).map(NodeIndex::new) {
            let Some(&at) = graph.node_weight(from) else { break };
            let mut next = Vec::new();
            match at {
                Node::Rule(at) => {
                    next.extend(view.program.rules.all[at].conclusions.iter().map(|&it| node(it)))
                }
                Node::Any => {}
                Node::Every => next.extend(
                    read().chain(schema.iter().copied()).chain([EVERY_CLASS]).map(Node::Of),
                ),
                Node::Of(partition) => {
                    let is_class = |it: &Partition| matches!(it, Partition::Class(_));
                    let all = (partition == EVERY_CLASS).then(|| read().filter(is_class));
                    next.extend(
                        view.dependents(partition)
                            .into_iter()
                            .chain(all.into_iter().flatten())
                            .map(Node::Of),
                    );
                    let is_shown = !view.program.is_hidden(partition.term());
                    next.extend(is_shown.then_some(if is_class(&partition) {
                        ANY_CLASS
                    } else {
                        Node::Any
                    }));
                }
            }
            let readers = self.readers.get(&at).into_iter().flatten();
            let readers = readers.map(|&(rule, is_whole)| (Node::Rule(rule), is_whole));
            for (to, is_whole) in next.into_iter().map(|it| (it, false)).chain(readers) {
                let to = index(&mut graph, to);
                graph.add_edge(from, to, is_whole);
            }
        }
        graph
    }
}

/// A body and those in it, each with whether it is negated or aggregated. To read a whole list is that only
/// where some rule may change one.
fn bodies(body: &Body<Id>, is_whole: bool, edits_lists: bool) -> Vec<(&Body<Id>, bool)> {
    let groups = body.conditions.iter().filter_map(Condition::group);
    let inner = groups.flat_map(|group| {
        let is_plain = matches!(group.reduction, Reduction::List(_)) && !edits_lists;
        bodies(&group.body, is_whole || !is_plain, edits_lists)
    });
    inner.chain([(body, is_whole)]).collect()
}

/// Whether a term is one of the two properties of the cells of a list.
fn is_link(program: &Program, id: Id) -> bool {
    [rdf::FIRST, rdf::REST].iter().any(|it| program.terms.get(&it.to_string()) == Some(id))
}

/// Whether a rule may give a member or a next cell to a cell that it has not just made.
fn edits_list(program: &Program, rule: &Rule<Id>) -> bool {
    let last = rule.body.conditions.last();
    let made = last.filter(|it| it.makes_nodes());
    rule.conclusions.iter().any(|[s, p, _]| {
        p.term().is_none_or(|&p| is_link(program, p))
            && made.is_none_or(|it| !it.outputs.contains(s))
    })
}

/// What a conclusion adds to.
fn node([_, p, o]: Atom) -> Node {
    match p {
        Slot::Term(TYPE) => Node::Of(Partition::Class(o.term().copied().unwrap_or(Id::NONE))),
        Slot::Term(p) => Node::Of(Partition::Property(p)),
        Slot::Variable(_) => Node::Every,
    }
}

fn rule(node: Node) -> Option<usize> {
    if let Node::Rule(at) = node { Some(at) } else { None }
}

fn describe(view: View<'_>, node: Node) -> String {
    match node {
        ANY_CLASS => "the types of any class".into(),
        Node::Of(Partition::Class(id)) => {
            format!("the instances of {}", view.dictionary.spelling(id))
        }
        Node::Of(Partition::Property(id)) => {
            format!("the triples of {}", view.dictionary.spelling(id))
        }
        _ => "the triples of any predicate".into(),
    }
}

fn cycle(view: View<'_>, rules: &[usize], read: Node) -> Error {
    let names = rules.iter().map(|&at| &view.program.rules.all[at].name).unique().collect_vec();
    let mut list = names.iter().take(NAMED).join(", ");
    list.extend(names.len().checked_sub(NAMED + 1).map(|more| format!(" and {} more", more + 1)));
    let (noun, what) = (if names.len() == 1 { "rule" } else { "rules" }, describe(view, read));
    let kinds = if matches!(read, Node::Of(it) if is_link(view.program, it.term())) {
        "a function of a whole list, a negation or an aggregate"
    } else {
        "a negation or an aggregate"
    };
    let cause = format!("{kinds} of {what} would depend on itself");
    Error::new(ErrorKind::Rules, format!("{noun} {list}: {cause}"))
}
