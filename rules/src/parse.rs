//! Reads N3 into rules, and refuses whatever is not positive Datalog.
//!
//! oxttl yields a formula as quads in a graph named by a blank node, and then the statement that
//! uses it. It keeps no comments or positions, and yields `{}` just as it does `[]`, so it is fed
//! one statement of the [`outline`] at a time.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, GraphName, Literal, NamedNodeRef, Term};
use oxttl::N3Parser;
use oxttl::n3::{N3Quad, N3Term};

use crate::outline::{self, Statement};
use crate::{Error, Guard, Pattern, Rule, RuleSet, Slot};

/// Follows each statement but the last. oxttl cannot tell `<=` from an IRI until it sees a `>`,
/// and reports an escape that is cut short only after the length of a whole one and a quote.
const PADDING: &str = "\n#         \"'>\n";

/// The namespaces of built-ins, and their usual prefixes.
const BUILT_INS: [(&str, &str); 17] = [
    ("http://www.w3.org/2000/10/swap/log#", "log"),
    ("http://www.w3.org/2000/10/swap/math#", "math"),
    ("http://www.w3.org/2000/10/swap/string#", "string"),
    ("http://www.w3.org/2000/10/swap/list#", "list"),
    ("http://www.w3.org/2000/10/swap/time#", "time"),
    ("http://www.w3.org/2000/10/swap/crypto#", "crypto"),
    ("http://www.w3.org/2000/10/swap/os#", "os"),
    ("http://www.w3.org/2000/10/swap/graph#", "graph"),
    ("http://www.w3.org/2000/10/swap/set#", "set"),
    ("http://www.w3.org/2000/10/swap/db#", "db"),
    ("http://www.w3.org/2000/10/swap/sparqlCwm#", "sparql"),
    ("http://www.w3.org/2000/10/swap/xml#", "xml"),
    ("http://www.w3.org/2007/rif-builtin-action#", "act"),
    ("http://www.w3.org/2007/rif-builtin-function#", "func"),
    ("http://www.w3.org/2007/rif-builtin-predicate#", "pred"),
    ("http://eulersharp.sourceforge.net/2003/03swap/log-rules#", "e"),
    ("http://eulersharp.sourceforge.net/2003/03swap/prolog#", "prolog"),
];

const NOT_A_FORMULA: &str = "each side of => must be a formula in braces";
const STRAY_FORMULA: &str = "a formula may stand only on either side of =>";

type Formula = Vec<[N3Term; 3]>;

impl RuleSet {
    /// Parses the N3 document `text`. Rules without a name of their own are named after `file`, and
    /// the labels of blank nodes in facts start with `blank_prefix`.
    ///
    /// # Errors
    /// The first syntax error, or rule that is not positive Datalog.
    pub fn parse(
        file: &str,
        text: &str,
        base: Option<&str>,
        blank_prefix: &str,
    ) -> Result<Self, Error> {
        let parser = base.and_then(|base| N3Parser::new().with_base_iri(base).ok());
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
        statement: &Statement<'_>,
        quads: Vec<N3Quad>,
        name: &str,
    ) -> Result<(), String> {
        if statement.is_nested {
            return Err("a nested formula is not supported".into());
        }
        let (mut formulas, mut sides) = (HashMap::<N3Term, Formula>::new(), HashSet::new());
        for N3Quad { subject, predicate, object, graph_name } in quads {
            let [body, head] = match (graph_name, built_in(&predicate).as_deref()) {
                (GraphName::BlankNode(formula), _) => {
                    formulas.entry(formula.into()).or_default().push([subject, predicate, object]);
                    continue;
                }
                (_, Some("log:implies")) => [subject, object],
                (_, Some("log:isImpliedBy")) => [object, subject],
                (_, Some(other)) => return Err(unsupported(other)),
                (_, None) => {
                    self.fact([subject, predicate, object], &formulas)?;
                    continue;
                }
            };
            let mut formula = |side: N3Term| match &side {
                N3Term::Literal(literal) if *literal == Literal::from(true) => Ok(Vec::new()),
                N3Term::BlankNode(node) => {
                    sides.insert(node.clone());
                    Ok(formulas.get(&side).cloned().unwrap_or_default())
                }
                _ => Err(format!("{NOT_A_FORMULA}, not {side}")),
            };
            let is_false = head == N3Term::Literal(false.into());
            let (body, head) = (formula(body)?, (!is_false).then(|| formula(head)).transpose()?);
            if sides.len() > statement.formulas {
                return Err(format!("{NOT_A_FORMULA}, not a blank node"));
            }
            self.rule(body, head, name)?;
        }
        if sides.len() < statement.formulas { Err(STRAY_FORMULA.into()) } else { Ok(()) }
    }

    fn fact(
        &mut self,
        terms: [N3Term; 3],
        formulas: &HashMap<N3Term, Formula>,
    ) -> Result<(), String> {
        if terms.iter().any(|term| formulas.contains_key(term)) {
            return Err(STRAY_FORMULA.into());
        }
        let [subject, predicate, object] = terms.map(|term| self.constant(term));
        self.set.facts.push([subject?, predicate?, object?]);
        Ok(())
    }

    fn constant(&mut self, term: N3Term) -> Result<Term, String> {
        match term {
            N3Term::Variable(variable) => Err(format!("no premise binds {variable}")),
            N3Term::BlankNode(node) => {
                let label = format!("{}{}", self.blank_prefix, self.blanks.len());
                Ok(self
                    .blanks
                    .entry(node)
                    .or_insert_with(|| BlankNode::new_unchecked(label))
                    .clone()
                    .into())
            }
            N3Term::NamedNode(iri) => Ok(iri.into()),
            N3Term::Literal(literal)
                if literal.language().is_none()
                    && [rdf::LANG_STRING, rdf::DIR_LANG_STRING].contains(&literal.datatype()) =>
            {
                Err(format!("{literal} needs a language tag"))
            }
            N3Term::Literal(literal) => Ok(literal.into()),
            N3Term::Triple(_) => Err("a triple term is not supported".into()),
        }
    }

    /// A rule with no head concludes `false`.
    fn rule(&mut self, body: Formula, head: Option<Formula>, name: &str) -> Result<(), String> {
        let (guards, premises): (Vec<_>, Vec<_>) =
            body.into_iter().partition(|[_, predicate, _]| built_in(predicate).is_some());
        // In a premise, a blank node is a variable.
        let (mut variables, mut names) = (HashMap::new(), Vec::new());
        for term in premises
            .iter()
            .flatten()
            .filter(|term| matches!(term, N3Term::Variable(_) | N3Term::BlankNode(_)))
        {
            if let Entry::Vacant(entry) = variables.entry(term.clone()) {
                entry.insert(names.len());
                names.push(
                    if let N3Term::Variable(it) = term { it.as_str() } else { "" }.to_owned(),
                );
            }
        }
        if head.is_none() && premises.is_empty() {
            return Err("a rule that concludes false needs a premise".into());
        }
        let mut slot = |term: N3Term| match (variables.get(&term), &term) {
            (Some(&number), _) => Ok(Slot::Variable(number)),
            (None, N3Term::BlankNode(_)) => {
                Err("no premise binds a blank node in a guard".to_owned())
            }
            (None, _) => self.constant(term).map(Slot::Term),
        };
        let mut rule = Rule {
            name: name.to_owned(),
            variables: names,
            premises: Vec::new(),
            guards: Vec::new(),
            conclusions: Vec::new(),
            is_constraint: head.is_none(),
        };
        for [left, predicate, right] in guards {
            let is_equal = match built_in(&predicate).unwrap_or_default().as_str() {
                "log:equalTo" => true,
                "log:notEqualTo" => false,
                other => return Err(unsupported(other)),
            };
            // A list that equals a term is one of the data, which its cells find as premises do.
            let lists = [&left, &right].into_iter().filter(|side| is_list(side, &premises)).count();
            if lists > usize::from(is_equal) {
                return Err("a guard compares terms, and cannot compare lists".into());
            }
            rule.guards.push(Guard { sides: [slot(left)?, slot(right)?], is_equal });
        }
        let mut pattern = |[s, p, o]: [N3Term; 3]| -> Result<Pattern, String> {
            Ok([slot(s)?, slot(p)?, slot(o)?])
        };
        rule.premises = premises.into_iter().map(&mut pattern).collect::<Result<_, _>>()?;
        for conclusion in head.into_iter().flatten() {
            if conclusion.iter().any(|term| matches!(term, N3Term::BlankNode(_))) {
                return Err("a conclusion may not hold a blank node or a list".into());
            }
            if let Some(built_in) = built_in(&conclusion[1]) {
                return Err(format!("a conclusion may not use the built-in {built_in}"));
            }
            rule.conclusions.push(pattern(conclusion)?);
        }
        self.add(rule);
        Ok(())
    }

    /// A rule without premises states facts.
    fn add(&mut self, rule: Rule) {
        if !rule.premises.is_empty() {
            self.set.rules.push(rule);
        } else if rule.guards.iter().all(|guard| guard.holds(|side| side)) {
            self.set.facts.extend(rule.conclusions.into_iter().filter_map(
                |pattern| match pattern {
                    [Slot::Term(s), Slot::Term(p), Slot::Term(o)] => Some([s, p, o]),
                    _ => None,
                },
            ));
        }
    }
}

/// Whether a term stands for a list in parentheses. oxttl spells one out as cells, with random ids.
fn is_list(term: &N3Term, formula: &Formula) -> bool {
    let is_random = |node: &BlankNode| node.as_ref().unique_id().is_some_and(|id| id >> 64 != 0);
    let has = |p: NamedNodeRef<'_>| {
        formula
            .iter()
            .any(|[s, its, _]| s == term && matches!(its, N3Term::NamedNode(it) if *it == p))
    };
    matches!(term, N3Term::BlankNode(node) if is_random(node)) && has(rdf::FIRST) && has(rdf::REST)
}

/// The prefixed name of a built-in.
fn built_in(predicate: &N3Term) -> Option<String> {
    let N3Term::NamedNode(iri) = predicate else { return None };
    BUILT_INS.iter().find_map(|(namespace, prefix)| {
        Some(format!("{prefix}:{}", iri.as_str().strip_prefix(namespace)?))
    })
}

fn unsupported(built_in: &str) -> String {
    format!(
        "the built-in {built_in} is not supported; only log:equalTo and log:notEqualTo are, in premises"
    )
}
