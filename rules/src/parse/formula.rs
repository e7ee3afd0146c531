//! Turns the quads of a rule back into what was written: statements, with the lists and formulas that they
//! give to built-ins. Variables get their numbers here, and so do blank nodes, each in its own formula.

use std::collections::{HashMap, HashSet};

use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, Literal, NamedNodeRef, Term};
use oxttl::n3::N3Term;

use super::{namespaces, outline};
use crate::rule::{Expression, Pattern, Slot, Statement};

/// The deepest nesting of the formulas and lists in a rule.
const DEPTH: usize = 32;

const NOT_A_FORMULA: &str =
    "each side of =>, and what a negation or an aggregate looks for, must be a formula in braces";
const STRAY: &str = "a formula may stand only on either side of =>";
const NESTED: &str = "a nested formula may stand only where log:includes, log:notIncludes, log:forAllIn \
    or log:collectAllIn looks for it in the closure";

type Triple = [N3Term; 3];

/// Those of one statement of a document.
pub(super) struct Formulas {
    triples: HashMap<N3Term, Vec<Triple>>,
    /// The nodes that have been taken for formulas, and how many there should be.
    used: HashSet<N3Term>,
    written: usize,
    stray: &'static str,
}

impl Formulas {
    pub(super) fn new(statement: &outline::Statement<'_>) -> Self {
        let stray = if statement.is_nested { NESTED } else { STRAY };
        Self { triples: HashMap::new(), used: HashSet::new(), written: statement.formulas, stray }
    }

    pub(super) fn push(&mut self, formula: BlankNode, triple: Triple) {
        self.triples.entry(formula.into()).or_default().push(triple);
    }

    fn open(&mut self, term: &N3Term) -> Result<Vec<Triple>, String> {
        match term {
            N3Term::Literal(literal) if *literal == Literal::from(true) => return Ok(Vec::new()),
            N3Term::BlankNode(_) => self.used.insert(term.clone()),
            _ => return Err(format!("{NOT_A_FORMULA}, not {term}")),
        };
        if self.used.len() > self.written {
            return Err(format!("{NOT_A_FORMULA}, not a blank node"));
        }
        Ok(self.triples.get(term).cloned().unwrap_or_default())
    }

    /// An error if the term is a formula.
    pub(super) fn refuse(&self, term: &N3Term) -> Result<(), String> {
        if self.triples.contains_key(term) { Err(self.stray.into()) } else { Ok(()) }
    }

    /// An error if an empty formula has passed for a blank node.
    pub(super) fn finish(self) -> Result<(), String> {
        if self.used.len() < self.written { Err(self.stray.into()) } else { Ok(()) }
    }
}

/// One rule.
pub(super) struct Tree {
    pub(super) variables: Vec<String>,
    /// Those with a built-in come last.
    pub(super) body: Vec<Statement>,
    /// `None` for `false`.
    pub(super) head: Option<Vec<Pattern>>,
    /// The variables that stand for the blank nodes of the head.
    pub(super) nodes: Vec<usize>,
}

impl Tree {
    pub(super) fn new(
        formulas: &mut Formulas,
        body: &N3Term,
        head: Option<&N3Term>,
    ) -> Result<Self, String> {
        let (names, numbers, scopes) = Default::default();
        let mut reader = Reader { formulas, names, numbers, scopes };
        let body = reader.formula(body, 0)?;
        let known = reader.names.len();
        let head = head.map(|head| reader.head(head)).transpose()?;
        let nodes = (known..reader.names.len()).filter(|&it| reader.names[it].is_empty()).collect();
        Ok(Self { variables: reader.names, body, head, nodes })
    }
}

struct Reader<'a> {
    formulas: &'a mut Formulas,
    names: Vec<String>,
    /// A blank node has the number of its formula with it, and a variable has 0.
    numbers: HashMap<(usize, N3Term), usize>,
    scopes: usize,
}

/// A formula that is being read.
struct Scope {
    number: usize,
    depth: usize,
    /// The member and the next cell of each cell of its lists in parentheses.
    cells: HashMap<N3Term, [N3Term; 2]>,
}

impl Reader<'_> {
    fn head(&mut self, formula: &N3Term) -> Result<Vec<Pattern>, String> {
        self.scopes += 1;
        let (triples, scope) = (self.formulas.open(formula)?, self.scopes);
        let pattern = |triple: Triple| {
            let pattern = self.pattern(&triple, scope)?;
            let refusal = |name| Err(format!("a conclusion may not use the built-in {name}"));
            built_in(&triple[1]).map_or(Ok(pattern), refusal)
        };
        triples.into_iter().map(pattern).collect()
    }

    fn formula(&mut self, formula: &N3Term, depth: usize) -> Result<Vec<Statement>, String> {
        self.scopes += 1;
        let triples = self.formulas.open(formula)?;
        let scope = Scope { number: self.scopes, depth, cells: cells(&triples) };
        let (calls, plain): (Vec<_>, Vec<_>) =
            triples.iter().partition(|it| built_in(&it[1]).is_some());
        let (mut given, mut pending) = (HashSet::new(), Vec::new());
        for [s, p, o] in &calls {
            let is_equal = match built_in(p).as_deref() {
                Some("log:equalTo") => true,
                Some("log:notEqualTo") => false,
                _ => {
                    pending.extend([s, o]);
                    continue;
                }
            };
            // A list that equals a term is one of the data, which its cells find as premises do.
            if [s, o].iter().filter(|it| scope.cells.contains_key(it)).count() > is_equal.into() {
                return Err("a guard compares terms, and cannot compare lists".into());
            }
        }
        while let Some(cell) = pending.pop() {
            pending
                .extend(scope.cells.get(cell).filter(|_| given.insert(cell)).into_iter().flatten());
        }
        let mut statements = Vec::new();
        for triple in plain.into_iter().filter(|it| !given.contains(&it[0])) {
            statements.push(self.pattern(triple, scope.number)?.map(Expression::Slot));
        }
        for triple in calls {
            statements.push(self.call(triple, &scope)?);
        }
        Ok(statements)
    }

    fn call(&mut self, triple @ [s, p, o]: &Triple, scope: &Scope) -> Result<Statement, String> {
        let name = built_in(p).unwrap_or_default();
        let (members, depth) = (scope.members(s).unwrap_or_default(), deeper(scope.depth)?);
        let mut formula = |term| self.formula(term, depth).map(Expression::Formula);
        let (subject, object) = match (&name[..], &members[..]) {
            ("log:equalTo" | "log:notEqualTo", _) => {
                return Ok(self.pattern(triple, scope.number)?.map(Expression::Slot));
            }
            ("log:includes" | "log:notIncludes", _) => (None, Some(formula(o)?)),
            ("log:forAllIn", [all, then]) => {
                (Some(Expression::List(vec![formula(all)?, formula(then)?])), None)
            }
            ("log:collectAllIn", [template, pattern, list]) => {
                let pattern = formula(pattern)?;
                let [template, list] = [template, list].map(|it| self.argument(it, scope, depth));
                (Some(Expression::List(vec![template?, pattern, list?])), None)
            }
            ("log:forAllIn", _) => return Err(format!("{name} takes a list of two formulas")),
            ("log:collectAllIn", _) => {
                return Err(format!("{name} takes a list of a term, a formula and a variable"));
            }
            _ => (None, None),
        };
        let mut plain = |term| self.argument(term, scope, depth);
        Ok([subject.map_or_else(|| plain(s), Ok)?, plain(p)?, object.map_or_else(|| plain(o), Ok)?])
    }

    fn argument(
        &mut self,
        term: &N3Term,
        scope: &Scope,
        depth: usize,
    ) -> Result<Expression, String> {
        let Some(members) = scope.members(term) else {
            return self.slot(term, scope.number).map(Expression::Slot);
        };
        let members = members.into_iter().map(|it| self.argument(it, scope, deeper(depth)?));
        members.collect::<Result<_, _>>().map(Expression::List)
    }

    fn pattern(&mut self, [s, p, o]: &Triple, scope: usize) -> Result<Pattern, String> {
        Ok([self.slot(s, scope)?, self.slot(p, scope)?, self.slot(o, scope)?])
    }

    fn slot(&mut self, term: &N3Term, scope: usize) -> Result<Slot, String> {
        self.formulas.refuse(term)?;
        let (scope, name) = match term {
            N3Term::Variable(variable) => (0, variable.as_str()),
            N3Term::BlankNode(_) => (scope, ""),
            _ => return constant(term.clone()).map(Slot::Term),
        };
        let number = *self.numbers.entry((scope, term.clone())).or_insert(self.names.len());
        self.names.extend((number == self.names.len()).then(|| name.to_owned()));
        Ok(Slot::Variable(number))
    }
}

impl Scope {
    /// Those of a list in parentheses that is not empty.
    fn members<'a>(&'a self, mut cell: &'a N3Term) -> Option<Vec<&'a N3Term>> {
        let mut members = Vec::new();
        while let Some([member, next]) = self.cells.get(cell) {
            members.push(member);
            cell = next;
        }
        Some(members).filter(|members| !members.is_empty())
    }
}

fn deeper(depth: usize) -> Result<usize, String> {
    let deeper = Some(depth + 1).filter(|&depth| depth <= DEPTH);
    deeper.ok_or_else(|| format!("formulas and lists are nested deeper than the limit of {DEPTH}"))
}

/// oxttl spells a list in parentheses out as cells with random ids. What is written `[ … ]` has such an id too,
/// and is a cell if it has just those two triples and leads to `rdf:nil`.
fn cells(triples: &[Triple]) -> HashMap<N3Term, [N3Term; 2]> {
    let is =
        |term: &N3Term, iri: NamedNodeRef<'_>| matches!(term, N3Term::NamedNode(it) if *it == iri);
    let is_random = |node: &BlankNode| node.as_ref().unique_id().is_some_and(|id| id >> 64 != 0);
    let mut about = HashMap::<&N3Term, Vec<&Triple>>::new();
    for triple in triples.iter().filter(|it| built_in(&it[1]).is_none()) {
        if matches!(&triple[0], N3Term::BlankNode(node) if is_random(node)) {
            about.entry(&triple[0]).or_default().push(triple);
        }
    }
    let (mut before, mut pending) = (HashMap::new(), Vec::new());
    for (cell, triples) in about {
        let object = |p| triples.iter().find(|it| is(&it[1], p)).map(|it| &it[2]);
        let (Some(member), Some(next), 2) = (object(rdf::FIRST), object(rdf::REST), triples.len())
        else {
            continue;
        };
        if is(next, rdf::NIL) {
            pending.push([cell, member, next]);
        } else {
            before.insert(next, [cell, member, next]);
        }
    }
    let mut cells = HashMap::new();
    while let Some([cell, member, next]) = pending.pop() {
        pending.extend(before.remove(cell));
        cells.insert(cell.clone(), [member.clone(), next.clone()]);
    }
    cells
}

/// The prefixed name of a built-in.
pub(super) fn built_in(predicate: &N3Term) -> Option<String> {
    if let N3Term::NamedNode(iri) = predicate { namespaces::built_in(iri) } else { None }
}

/// An IRI or a literal.
pub(super) fn constant(term: N3Term) -> Result<Term, String> {
    match term {
        N3Term::NamedNode(iri) => Ok(iri.into()),
        N3Term::Literal(literal)
            if literal.language().is_none()
                && [rdf::LANG_STRING, rdf::DIR_LANG_STRING].contains(&literal.datatype()) =>
        {
            Err(format!("{literal} needs a language tag"))
        }
        N3Term::Literal(literal) => Ok(literal.into()),
        N3Term::Triple(_) => Err("a triple term is not supported".into()),
        N3Term::Variable(_) | N3Term::BlankNode(_) => Err(format!("no premise binds {term}")),
    }
}
