//! Which statements a document has about a subject.

use super::options::WriteOptions;
use crate::model::{DEFAULT_GRAPH, Id, Quad, TYPE, vocabulary::INFERRED_GRAPH};
use crate::view::{DirectTypes, Expander, Schema, View};

pub(super) struct Statements<'a> {
    pub(super) view: View<'a>,
    options: &'a WriteOptions,
    /// If it is to be left out.
    schema: Option<Schema<'a>>,
}

/// What one thread keeps from subject to subject.
#[derive(Default)]
pub(super) struct Scratch {
    expander: Expander,
    types: Vec<Id>,
    direct: DirectTypes,
}

impl<'a> Statements<'a> {
    pub(super) fn new(view: View<'a>, options: &'a WriteOptions) -> Self {
        Self { view, options, schema: options.instances_only.then(|| Schema::new(view)) }
    }

    /// Appends them, and returns the number of triples looked at. That includes those that it appends
    /// with illegal predicates, which are all in [`INFERRED_GRAPH`].
    #[inline]
    pub(super) fn list(&self, scratch: &mut Scratch, s: Id, out: &mut Vec<Quad>) -> u64 {
        let (&Self { view, options, .. }, Scratch { expander, types, direct }) = (self, scratch);
        let (mut triples, has_graphs, start) = (0, options.format.has_graphs(), out.len());
        if self.schema.as_ref().is_some_and(|schema| schema.has(s)) {
            expander.expand(view, s, |[_, p, _], _| {
                triples += u64::from(view.dictionary.kind(p).is_predicate())
            });
            return triples;
        }
        types.clear();
        expander.expand(view, s, |triple @ [_, p, o], is_asserted| {
            triples += 1;
            if options.direct_types && p == TYPE {
                types.push(o);
            }
            match (is_asserted, options.inferred_only) {
                (false, _) => out.push((triple, INFERRED_GRAPH)),
                (true, false) if has_graphs => {
                    out.extend(view.graphs().of(triple).map(|it| (triple, it)))
                }
                (true, false) => out.push((triple, DEFAULT_GRAPH)),
                (true, true) => {}
            }
        });
        if !types.is_empty() {
            let direct = direct.of(view, types);
            let is_indirect =
                |&mut ([_, p, o], _): &mut Quad| p == TYPE && direct.binary_search(&o).is_err();
            out.extract_if(start.., is_indirect).for_each(drop);
        }
        triples
    }
}
