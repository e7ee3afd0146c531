//! Seeded stratified programs, and data for them. Each property and class has its stratum in its name, and
//! the engine is told nothing of that.

use fastrand::Rng;
use itertools::Itertools;
use thence::Profile;

use crate::names::{self, Fact, Name};
use crate::reference::stratified::{Clause, Item, number};

const STRATA: usize = 4;
const THINGS: [Name; 3] = [":a", ":b", ":c"];

/// Draws rules and triples.
pub struct Programs {
    /// The source of all choices.
    pub rng: Rng,
    profile: Profile,
    variables: usize,
}

impl Programs {
    /// The schema that it draws is what `profile` reads.
    pub fn new(seed: u64, profile: Profile) -> Self {
        Self { rng: Rng::with_seed(seed), profile, variables: 0 }
    }

    fn pick(&mut self, names: &[Name]) -> Name {
        names[self.rng.usize(..names.len())]
    }

    /// `:p` relates things, `:v` gives them numbers, and `:C` is a class.
    fn named(kind: &str, stratum: usize) -> Name {
        names::keep(&format!(":{kind}{stratum}"))
    }

    fn fresh(&mut self) -> Name {
        self.variables += 1;
        names::keep(&format!("?x{}", self.variables))
    }

    fn small(&mut self) -> Name {
        number(self.rng.i64(0..4))
    }

    /// A triple of the data or of the schema. The second kind never leads to a lower stratum.
    pub fn fact(&mut self) -> Fact {
        let low = self.rng.usize(..STRATA).min(self.rng.usize(..STRATA));
        let (high, [a, b]) = (self.rng.usize(low..STRATA), [(); 2].map(|()| self.pick(&THINGS)));
        let ([p, v, class], property) =
            (["p", "v", "C"].map(|it| Self::named(it, low)), self.pick(&["p", "v"]));
        let has_owl = self.profile == Profile::RdfsPlus;
        match self.rng.u8(..20) {
            0 => [class, "rdfs:subClassOf", Self::named("C", high)],
            1 => [Self::named(property, low), "rdfs:subPropertyOf", Self::named(property, high)],
            2 => [
                Self::named(property, low),
                self.pick(&["rdfs:domain", "rdfs:range"]),
                Self::named("C", high),
            ],
            3 if has_owl => [a, "owl:sameAs", b],
            4 if has_owl => {
                [p, "rdf:type", self.pick(&["owl:TransitiveProperty", "owl:SymmetricProperty"])]
            }
            10..15 => [a, v, self.small()],
            15.. => [a, "rdf:type", class],
            _ => [a, p, b],
        }
    }

    /// The rules of each stratum.
    pub fn strata(&mut self) -> Vec<Vec<Clause>> {
        (0..STRATA).map(|at| (0..self.rng.usize(..3)).map(|_| self.clause(at)).collect()).collect()
    }

    fn clause(&mut self, stratum: usize) -> Clause {
        // A rule that makes a node reads only lower strata, and so ends.
        let makes = stratum > 0 && self.rng.u8(..5) == 0;
        let mut bound = [Vec::new(), Vec::new()];
        let mut body = self.body(stratum - usize::from(makes), stratum, &mut bound, 0);
        let [p, v, class] = ["p", "v", "C"].map(|it| Self::named(it, stratum));
        let [x, y] = [(); 2].map(|()| self.thing(&bound));
        let head = match (self.rng.u8(..3), bound[1].last()) {
            _ if makes => vec![[x, p, "_:new"], ["_:new", ":of", y], ["_:new", "rdf:type", class]],
            (_, Some(&value)) if self.rng.u8(..4) > 0 => {
                body.push(Item::Test([value, "math:lessThan", number(9)]));
                body.push(Item::Test([value, "math:notLessThan", number(-2)]));
                vec![[x, v, value]]
            }
            (0, _) => vec![[x, p, y]],
            _ => vec![[x, "rdf:type", class]],
        };
        Clause { body, head }
    }

    fn thing(&mut self, [things, _]: &[Vec<Name>; 2]) -> Name {
        if things.is_empty() || self.rng.u8(..8) == 0 {
            self.pick(&THINGS)
        } else {
            self.pick(things)
        }
    }

    fn value(&mut self, [_, values]: &[Vec<Name>; 2]) -> Name {
        if values.is_empty() || self.rng.u8(..4) == 0 { self.small() } else { self.pick(values) }
    }

    /// A term for a thing (0) or a number (1), which may be a new variable.
    fn term(&mut self, sort: usize, bound: &mut [Vec<Name>; 2], novelty: u8) -> Name {
        match (bound[sort].is_empty() || self.rng.u8(..10) < novelty, sort) {
            (true, _) => bound[sort].push_mut(self.fresh()),
            (false, 0) => self.thing(bound),
            (false, _) => self.value(bound),
        }
    }

    /// Its premises are of the strata up to `most`, and what it negates of those below `stratum`. `bound` has
    /// the variables for things and for numbers.
    fn body(
        &mut self,
        most: usize,
        stratum: usize,
        bound: &mut [Vec<Name>; 2],
        depth: u8,
    ) -> Vec<Item> {
        let mut items = Vec::new();
        for _ in 0..[0, 1, 1, 1, 1, 2, 2, 2, 2, 3][self.rng.usize(..10)] {
            let (of, subject) =
                (self.rng.usize(..=most).min(self.rng.usize(..=most)), self.term(0, bound, 3));
            items.push(Item::Triple(match self.rng.u8(..3) {
                0 => [subject, Self::named("p", of), self.term(0, bound, 7)],
                1 => [subject, Self::named("v", of), self.term(1, bound, 7)],
                _ => [subject, "rdf:type", Self::named("C", of)],
            }));
        }
        for _ in 0..self.rng.u8(..3).saturating_sub(depth / 2) + u8::from(depth == 0) {
            let (below, mut inner) = (stratum.saturating_sub(1), bound.clone());
            let nested = |it: &mut Self, inner: &mut _| it.body(below, stratum, inner, depth + 1);
            items.push(match self.rng.u8(..if stratum > 0 && depth < 2 { 10 } else { 4 }) {
                0 => Item::Test([
                    self.thing(bound),
                    self.pick(&["log:notEqualTo", "log:equalTo"]),
                    self.thing(bound),
                ]),
                1 => {
                    let test = self.pick(&["math:equalTo", "math:lessThan", "math:notLessThan"]);
                    Item::Test([self.value(bound), test, self.value(bound)])
                }
                2 | 3 => {
                    let function = self.pick(&["math:sum", "math:difference", "math:product"]);
                    Item::Compute(
                        function,
                        [self.value(bound), self.value(bound)],
                        self.term(1, bound, 8),
                    )
                }
                4..7 => Item::Absent(nested(self, &mut inner)),
                7 => Item::ForAll(nested(self, &mut inner), nested(self, &mut inner)),
                _ => {
                    let function = self.pick(&["list:length", "math:sum", "math:min", "math:max"]);
                    let (body, value) = (nested(self, &mut inner), self.value(&inner));
                    Item::Collect(function, value, body, self.term(1, bound, 9))
                }
            });
        }
        items
    }

    /// The program in N3, with its rules and their statements in any order.
    pub fn text(&mut self, strata: &[Vec<Clause>]) -> String {
        let rule = |it: &Clause| {
            format!(
                "{} => {{ {} }} .\n",
                self.formula(&it.body),
                it.head.iter().map(|it| it.join(" ")).join(" . ")
            )
        };
        let mut rules = strata.iter().flatten().map(rule).collect_vec();
        self.rng.shuffle(&mut rules);
        names::document(&rules.concat())
    }

    fn formula(&mut self, body: &[Item]) -> String {
        let mut statements = Vec::new();
        for item in body {
            let statement = match item {
                Item::Triple(fact) | Item::Test(fact) => fact.join(" "),
                Item::Compute(function, [a, b], result) => format!("({a} {b}) {function} {result}"),
                Item::Absent(body) => format!("?scope log:notIncludes {}", self.formula(body)),
                Item::ForAll(all, then) => {
                    format!("({} {}) log:forAllIn []", self.formula(all), self.formula(then))
                }
                Item::Collect(function, value, body, result) => {
                    let list = self.fresh();
                    statements.push(format!("{list} {function} {result}"));
                    format!("({value} {} {list}) log:collectAllIn _:closure", self.formula(body))
                }
            };
            statements.push(statement);
        }
        self.rng.shuffle(&mut statements);
        format!("{{ {} }}", statements.join(" . "))
    }
}
