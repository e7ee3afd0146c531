//! Says how a triple that is not stored follows from others that are nearer to stored ones. A search that
//! knew only the rules would lose itself among the paths and the equals.

use std::hash::Hash;

use hashbrown::HashMap;
use itertools::Itertools;
use smallvec::{SmallVec, smallvec};

use super::closure::View;
use crate::model::{Id, Layer, Role, Side, TYPE, Triple, subject_role, walk};

/// Triples of the closure that are probably premises of one inference.
pub(crate) type Hint = SmallVec<[Triple; 2]>;

pub(crate) struct Guide<'a> {
    view: View<'a>,
    /// For a triple of a transitive property or of equality, the next term on a shortest way.
    hops: HashMap<Triple, Id>,
    /// For a term and a class, the subclass by which it has that.
    subclasses: HashMap<(Id, Id), Id>,
}

/// A shortest path of at least one edge, from one of `starts` to `end`, backwards.
fn route<N: Copy + Eq + Hash, I: Iterator<Item = N>>(
    starts: &[N],
    end: N,
    successors: impl Fn(N) -> I,
) -> Option<Vec<N>> {
    let mut before = HashMap::new();
    for node in walk(starts.iter().copied(), &successors) {
        successors(node).for_each(|next| _ = before.entry(next).or_insert(node));
        if let Some(&last) = before.get(&end) {
            starts.iter().for_each(|start| _ = before.remove(start));
            let rest = std::iter::successors(Some(last), |node| before.get(node).copied());
            return Some([end].into_iter().chain(rest).collect());
        }
    }
    None
}

impl<'a> Guide<'a> {
    pub(crate) fn new(view: View<'a>) -> Self {
        Self { view, hops: HashMap::new(), subclasses: HashMap::new() }
    }

    /// For a triple of the closure, the best first. `is_direct` tells the stored equations that need no others.
    pub(crate) fn hints(
        &mut self,
        goal @ [s, p, o]: Triple,
        is_direct: impl Fn(Triple) -> bool,
    ) -> Vec<Hint> {
        let view = self.view;
        let (same, is_stored) = (
            view.program.equality.map_or(Id::NONE, |it| it.predicate),
            view.derived().contains(goal),
        );
        if p == same && !(is_stored && is_direct(goal)) {
            // One that the rules found at a representative is a short cut, which rests on the long way round.
            let hint = self.of_equation(goal, is_direct);
            return hint
                .or_else(|| self.of_equation(goal, |_| true).filter(|_| !is_stored))
                .into_iter()
                .collect();
        } else if is_stored {
            return Vec::new();
        }
        match self.names(goal) {
            [name, _] if name != s => vec![smallvec![[name, same, s], [name, p, o]]],
            [_, name] if name != o => vec![smallvec![[name, same, o], [s, p, name]]],
            _ if p == TYPE => self.of_type(s, o).into_iter().collect(),
            _ => self.of_path(goal).unwrap_or_default(),
        }
    }

    /// The equals of a triple's subject and object of which it holds by itself, or else their representatives.
    pub(crate) fn names(&self, [s, p, o]: Triple) -> [Id; 2] {
        let view = self.view;
        if view.is_alone(s) && (p == TYPE || view.is_alone(o)) {
            return [s, o];
        }
        let (root, target) = (view.representative(o), subject_role(p, o));
        let holds = |id: Id| {
            let roles = view.own_roles(id).chain(view.typing_roles(id));
            let mut roles = roles.filter(|&it| view.above([it]).contains(&target));
            if p == TYPE {
                return roles.next().map(|_| [id, o]);
            }
            let others = roles
                .cartesian_product(Layer::STORED)
                .flat_map(|(role, layer)| view.neighbours(layer, id, role));
            let equals = others.filter(|&other| view.representative(other) == root);
            equals.min_by_key(|&other| other != o).map(|other| [id, other])
        };
        let found = holds(s).or_else(|| view.equals(s).into_iter().find_map(holds));
        found.unwrap_or([view.representative(s), root])
    }

    fn of_type(&mut self, s: Id, class: Id) -> Option<Hint> {
        let view = self.view;
        if !self.subclasses.contains_key(&(s, class)) {
            let up = |role| view.inclusions(role).map(|inclusion| inclusion.to);
            let route = route(&view.own_roles(s).collect_vec(), (Side::Instance, class), up)?;
            let classes = route.into_iter().take_while(|role: &Role| role.0 == Side::Instance);
            self.subclasses
                .extend(classes.tuple_windows().map(|(above, below)| ((s, above.1), below.1)));
        }
        Some(smallvec![[s, TYPE, *self.subclasses.get(&(s, class))?]])
    }

    fn of_equation(
        &mut self,
        goal @ [s, p, o]: Triple,
        admits: impl Fn(Triple) -> bool,
    ) -> Option<Hint> {
        let (view, admits) = (self.view, &admits);
        let equated = move |id| {
            let places = Layer::STORED.into_iter().cartesian_product([Side::Subject, Side::Object]);
            places.flat_map(move |(layer, side)| {
                view.neighbours(layer, id, (side, p)).filter(move |&other| {
                    let (s, o) = side.order(id, other);
                    other != id && (layer == Layer::Asserted || admits([s, p, o]))
                })
            })
        };
        let next = self.hop(goal, equated)?;
        Some(if next == o { smallvec![[o, p, s]] } else { smallvec![[s, p, next], [next, p, o]] })
    }

    fn of_path(&mut self, goal @ [s, p, o]: Triple) -> Option<Vec<Hint>> {
        let (view, target) = (self.view, (Side::Subject, p));
        if view.above(view.stored_between(s, o)).contains(&target) {
            return None;
        }
        let roles = view.link_roles(s).filter(|&role| view.above([role]).contains(&target));
        roles.sorted_by_key(|&role| role != target).find_map(|role @ (side, q)| {
            if role != target && !view.program.is_hidden(q) {
                let (from, to) = side.order(s, o);
                return view.paths(s, role).contains(&o).then(|| vec![smallvec![[from, q, to]]]);
            }
            let next = self.hop(goal, |id| view.neighbours(Layer::Links, id, role))?;
            // A rule may extend a path at both ends, or only at one.
            let mut hints = vec![smallvec![[s, p, next], [next, p, o]], smallvec![[next, p, o]]];
            if role != target {
                let hops =
                    std::iter::successors(Some(s), |&id| self.hops.get(&[id, p, o]).copied());
                let last = hops.take(self.hops.len() + 1).take_while(|&id| id != o).last();
                hints.extend(last.map(|last| smallvec![[s, p, last]]));
            }
            (next != o).then_some(hints)
        })
    }

    fn hop<I: Iterator<Item = Id>>(
        &mut self,
        goal @ [s, p, o]: Triple,
        successors: impl Fn(Id) -> I,
    ) -> Option<Id> {
        if !self.hops.contains_key(&goal) {
            let hops = route(&[s], o, successors)?.into_iter().tuple_windows();
            self.hops.extend(hops.map(|(next, id)| ([id, p, o], next)));
        }
        self.hops.get(&goal).copied()
    }
}
