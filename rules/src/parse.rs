//! Reads N3 into rules, and refuses whatever is not positive Datalog.
//!
//! oxttl yields a formula as quads in a graph named by a blank node, and then the statement that
//! uses it. It keeps no comments or positions, so it is fed a line at a time, and those are noted here.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use oxrdf::{BlankNode, GraphName, Literal, Term};
use oxttl::N3Parser;
use oxttl::n3::{N3Quad, N3Term};

use crate::{Error, Guard, Pattern, Rule, RuleSet, Slot};

/// Every N3 built-in is under this.
const BUILT_INS: &str = "http://www.w3.org/2000/10/swap/";

type Formulas = HashMap<BlankNode, Vec<[N3Term; 3]>>;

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
        let mut reader = Reader {
            blank_prefix,
            set: Self::default(),
            formulas: Formulas::new(),
            blanks: HashMap::new(),
        };
        let (mut offset, mut comment, mut start) = (0, None, None);
        // A lone carriage return ends a line too.
        let lines = text
            .split_inclusive('\n')
            .flat_map(|line| line.split_inclusive(move |c| c == '\r' && !line.ends_with("\r\n")));
        for (number, line) in (1..).zip(lines.map(Some).chain([None])) {
            let content = line.unwrap_or_default().trim();
            match content.strip_prefix('#') {
                Some(remark) if start.is_none() => comment = comment.or(name_in(remark)),
                None if content.is_empty() => comment = None,
                None if start.is_none() => {
                    start = Some((
                        comment.take().map_or_else(|| format!("{file}:{number}"), str::to_owned),
                        offset,
                    ));
                }
                _ => {}
            }
            match line {
                Some(line) => parser.extend_from_slice(line.as_bytes()),
                None => parser.end(),
            }
            let mut has_ended = content.starts_with('@')
                || content
                    .get(..4)
                    .is_some_and(|word| ["pref", "base"].contains(&&*word.to_ascii_lowercase()));
            while let Some(quad) = parser.parse_next() {
                let quad = quad.map_err(|error| Error {
                    message: error.message().to_owned(),
                    offset: Some(error.location().start.offset as usize),
                })?;
                let (name, offset) =
                    start.clone().unwrap_or_else(|| (format!("{file}:{number}"), offset));
                has_ended = quad.graph_name.is_default_graph();
                reader.quad(quad, &name).map_err(|cause| Error {
                    message: format!("rule {name}: {cause}"),
                    offset: Some(offset),
                })?;
            }
            start = start.filter(|_| !has_ended);
            offset += line.map_or(0, str::len);
        }
        Ok(reader.set)
    }
}

/// The name in a comment such as `# uncle` or `# uncle: a parent's brother`.
fn name_in(remark: &str) -> Option<&str> {
    let name = remark.split(':').next()?.trim();
    (!name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '-' || c == '_'))
        .then_some(name)
}

struct Reader<'a> {
    blank_prefix: &'a str,
    set: RuleSet,
    /// Those read so far, and not yet used by a rule.
    formulas: Formulas,
    blanks: HashMap<BlankNode, BlankNode>,
}

impl Reader<'_> {
    fn quad(
        &mut self,
        N3Quad { subject, predicate, object, graph_name }: N3Quad,
        name: &str,
    ) -> Result<(), String> {
        let is_formula = |term: &N3Term| matches!(term, N3Term::BlankNode(node) if self.formulas.contains_key(node));
        let has_formula = [&subject, &predicate, &object].into_iter().any(is_formula);
        match (graph_name, built_in(&predicate)) {
            (GraphName::BlankNode(_), Some("log#implies")) => {
                return Err("a nested rule is not supported".into());
            }
            (GraphName::BlankNode(_), _) if has_formula => {
                return Err("a nested formula is not supported".into());
            }
            (GraphName::BlankNode(formula), _) => {
                self.formulas.entry(formula).or_default().push([subject, predicate, object])
            }
            (_, Some("log#implies")) => self.rule(&subject, &object, name)?,
            (_, Some("log#isImpliedBy")) => self.rule(&object, &subject, name)?,
            (_, Some(other)) => return Err(unsupported(other)),
            _ if has_formula => return Err("a formula may stand only on either side of =>".into()),
            _ => {
                let fact =
                    [self.constant(subject)?, self.constant(predicate)?, self.constant(object)?];
                self.set.facts.push(fact);
            }
        }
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
            N3Term::Literal(literal) => Ok(literal.into()),
            N3Term::Triple(_) => Err("a triple term is not supported".into()),
        }
    }

    fn formula(&mut self, term: &N3Term) -> Result<Vec<[N3Term; 3]>, String> {
        match term {
            N3Term::BlankNode(node) => Ok(self.formulas.remove(node).unwrap_or_default()),
            N3Term::Literal(literal) if *literal == Literal::from(true) => Ok(Vec::new()),
            _ => Err(format!("each side of => must be a formula in braces, not {term}")),
        }
    }

    fn rule(&mut self, body: &N3Term, head: &N3Term, name: &str) -> Result<(), String> {
        let (body, head) = (self.formula(body)?, self.formula(head)?);
        let (guards, premises): (Vec<_>, Vec<_>) =
            body.into_iter().partition(|[_, predicate, _]| built_in(predicate).is_some());
        // In a premise, a blank node is a variable.
        let mut variables = HashMap::new();
        for term in premises
            .iter()
            .flatten()
            .filter(|term| matches!(term, N3Term::Variable(_) | N3Term::BlankNode(_)))
        {
            let next = variables.len();
            if let Entry::Vacant(entry) = variables.entry(term.clone()) {
                entry.insert(next);
            }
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
            variables: variables.len(),
            premises: Vec::new(),
            guards: Vec::new(),
            conclusions: Vec::new(),
        };
        for [left, predicate, right] in guards {
            let is_equal = match built_in(&predicate).unwrap_or_default() {
                "log#equalTo" => true,
                "log#notEqualTo" => false,
                other => return Err(unsupported(other)),
            };
            rule.guards.push(Guard { sides: [slot(left)?, slot(right)?], is_equal });
        }
        let mut pattern = |[s, p, o]: [N3Term; 3]| -> Result<Pattern, String> {
            Ok([slot(s)?, slot(p)?, slot(o)?])
        };
        rule.premises = premises.into_iter().map(&mut pattern).collect::<Result<_, _>>()?;
        for conclusion in head {
            if conclusion.iter().any(|term| matches!(term, N3Term::BlankNode(_))) {
                return Err("a conclusion may not hold a blank node, a list or a formula".into());
            }
            if built_in(&conclusion[1]).is_some() {
                return Err(format!("a conclusion may not use the built-in {}", conclusion[1]));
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
        } else if rule
            .guards
            .iter()
            .all(|guard| (guard.sides[0] == guard.sides[1]) == guard.is_equal)
        {
            self.set.facts.extend(rule.conclusions.into_iter().filter_map(
                |pattern| match pattern {
                    [Slot::Term(s), Slot::Term(p), Slot::Term(o)] => Some([s, p, o]),
                    _ => None,
                },
            ));
        }
    }
}

fn built_in(predicate: &N3Term) -> Option<&str> {
    let N3Term::NamedNode(iri) = predicate else { return None };
    let name = iri.as_str().strip_prefix(BUILT_INS)?;
    // Vocabularies such as pim/contact live there too, and are plain data.
    let namespaces = ["log", "math", "string", "list", "time", "crypto", "os", "graph", "set"];
    namespaces.contains(&name.split_once('#')?.0).then_some(name)
}

fn unsupported(built_in: &str) -> String {
    format!(
        "the built-in {} is not supported; only log:equalTo and log:notEqualTo are, in premises",
        built_in.replace('#', ":")
    )
}
