//! Reads N3 into rules, and refuses what has no meaning as Datalog with built-ins, negation and aggregates.
//!
//! oxttl yields a formula as quads in a graph named by a blank node, and then the statement that
//! uses it. It keeps no comments or positions, and yields `{}` just as it does `[]`, so it is fed
//! one statement of the [`outline`] at a time. [`formula`] makes a tree of those quads, and [`body`]
//! makes conditions of its built-ins.

mod body;
mod formula;
mod namespaces;
mod outline;
mod schedule;
mod walk;

use std::collections::{BTreeSet, HashMap};
use std::hash::Hasher;

use oxrdf::{BlankNode, GraphName, Literal, Term};
use oxttl::N3Parser;
use oxttl::n3::{N3Quad, N3Term};
use siphasher::sip128::{Hasher128, SipHasher13};

use self::body::Lowering;
use self::formula::{Formulas, Tree, built_in, constant};
use self::walk::Walks;
use crate::builtin::Function;
use crate::error::Error;
use crate::rule::{Condition, Expression, Operation, Pattern, Rule, RuleSet, Slot, Statement};

/// Follows each statement but the last. oxttl cannot tell `<=` from an IRI until it sees a `>`,
/// and reports an escape that is cut short only after the length of a whole one and a quote.
const PADDING: &str = "\n#         \"'>\n";

impl RuleSet {
    /// Parses the N3 document `text`. Rules without a name of their own are named after `file`, and
    /// the labels of blank nodes in facts start with `blank_prefix`.
    ///
    /// # Errors
    /// The first syntax error, or rule that is refused.
    pub fn parse(
        file: &str,
        text: &str,
        base: Option<&str>,
        blank_prefix: &str,
    ) -> Result<Self, Error> {
        // Until it is declared, N3's empty prefix is `<#>`.
        let own = |base: &str| format!("{}#", base.split('#').next().unwrap_or(base));
        let parser = base.and_then(|base| {
            N3Parser::new().with_base_iri(base).ok()?.with_prefix("", own(base)).ok()
        });
        let mut parser = parser.unwrap_or_default().low_level();
        let mut reader = Reader { blank_prefix, set: Self::default(), blanks: HashMap::new() };
        for (index, statement) in outline::statements(text).into_iter().enumerate() {
            parser.extend_from_slice(text[statement.span.clone()].as_bytes());
            if statement.span.end == text.len() {
                parser.end();
            } else {
                parser.extend_from_slice(PADDING.as_bytes());
            }
            let quads: Result<_, _> = std::iter::from_fn(|| parser.parse_next()).collect();
            let quads = quads.map_err(|error| {
                let fed = error.location().start.offset as usize;
                let offset = fed.saturating_sub(index * PADDING.len()).min(statement.span.end);
                Error { message: error.message().to_owned(), offset: Some(offset) }
            })?;
            let name =
                statement.name.map_or_else(|| format!("{file}:{}", statement.line), str::to_owned);
            reader.statement(&statement, quads, &name).map_err(|cause| Error {
                message: format!("rule {name}: {cause}"),
                offset: Some(statement.start),
            })?;
        }
        Ok(reader.set)
    }
}

struct Reader<'a> {
    blank_prefix: &'a str,
    set: RuleSet,
    blanks: HashMap<BlankNode, BlankNode>,
}

impl Reader<'_> {
    fn statement(
        &mut self,
        statement: &outline::Statement<'_>,
        quads: Vec<N3Quad>,
        name: &str,
    ) -> Result<(), String> {
        let mut formulas = Formulas::new(statement);
        for N3Quad { subject, predicate, object, graph_name } in quads {
            let [body, head] = match (graph_name, built_in(&predicate).as_deref()) {
                (GraphName::BlankNode(formula), _) => {
                    formulas.push(formula, [subject, predicate, object]);
                    continue;
                }
                (_, Some("log:implies")) => [subject, object],
                (_, Some("log:isImpliedBy")) => [object, subject],
                (_, Some(other)) => return Err(format!("a fact may not use the built-in {other}")),
                (_, None) => {
                    let [s, p, o] = [subject, predicate, object].map(|it| self.term(it, &formulas));
                    self.set.facts.push([s?, p?, o?]);
                    continue;
                }
            };
            let head = (head != N3Term::Literal(Literal::from(false))).then_some(head);
            self.rule(Tree::new(&mut formulas, &body, head.as_ref())?, name)?;
        }
        formulas.finish()
    }

    /// A term of a fact.
    fn term(&mut self, term: N3Term, formulas: &Formulas) -> Result<Term, String> {
        formulas.refuse(&term)?;
        let N3Term::BlankNode(node) = term else { return constant(term) };
        let label = format!("{}{}", self.blank_prefix, self.blanks.len());
        Ok(self
            .blanks
            .entry(node)
            .or_insert_with(|| BlankNode::new_unchecked(label))
            .clone()
            .into())
    }

    fn rule(&mut self, tree: Tree, name: &str) -> Result<(), String> {
        let Tree { variables, body: statements, head, nodes } = tree;
        let label = format!("{} {}", self.blank_prefix, self.set.rules.len());
        let mut lowering = Lowering::new(variables, Walks::new(name, label));
        let (mut body, written) = lowering.rule(&statements)?;
        let (is_constraint, conclusions) = (head.is_none(), head.unwrap_or_default());
        let used = conclusions.iter().flatten().filter_map(Slot::variable);
        let mut frontier = Vec::from_iter(used.filter(|it| !nodes.contains(it)));
        lowering.require(&frontier, &body)?;
        let (variables, walks) = lowering.finish();
        if !nodes.is_empty() {
            frontier.sort_unstable_by_key(|&it| &variables[it]);
            frontier.dedup();
            let rule = digest(&statements, &conclusions, &variables);
            body.conditions.push(Condition {
                operation: Operation::Apply(Function::Nodes { rule, count: nodes.len() }),
                inputs: frontier.into_iter().map(Slot::Variable).collect(),
                outputs: nodes.into_iter().map(Slot::Variable).collect(),
            });
        }
        if !body.premises.is_empty() || !body.conditions.is_empty() {
            let name = name.to_owned();
            self.set.rules.push(Rule {
                name,
                variables,
                body,
                written,
                conclusions,
                is_constraint,
            });
            self.set.rules.extend(walks);
        } else if is_constraint {
            return Err("a rule that concludes false needs a premise".into());
        } else if body.guards.iter().all(|guard| guard.holds(|side| side)) {
            let fact =
                |[s, p, o]: Pattern| Some([s.term()?, p.term()?, o.term()?].map(Term::clone));
            self.set.facts.extend(conclusions.into_iter().filter_map(fact));
        }
        Ok(())
    }
}

/// What tells the nodes of a rule from those of others, whatever its name and the order of its statements.
fn digest(body: &[Statement], conclusions: &[Pattern], variables: &[String]) -> u128 {
    let spell = |slot: &Slot| match slot {
        Slot::Variable(number) => format!("?{} ", variables[*number]),
        Slot::Term(term) => format!("{term} "),
    };
    let body = body.iter().map(|it| it.iter().flat_map(Expression::slots).map(spell).collect());
    let head =
        conclusions.iter().map(|it| ["=> ".to_owned(), it.iter().map(spell).collect()].concat());
    let mut hasher = SipHasher13::new();
    BTreeSet::<String>::from_iter(body.chain(head))
        .iter()
        .for_each(|it| hasher.write(it.as_bytes()));
    hasher.finish128().as_u128()
}
