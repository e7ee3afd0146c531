//! Which statements a document has about a subject.

use super::options::WriteOptions;
use crate::model::{DEFAULT_GRAPH, Id, Quad, vocabulary::INFERRED_GRAPH};
use crate::view::{Expander, View};

/// Appends them, and returns the number of triples looked at. That includes those whose predicates
/// are illegal, which are all in [`INFERRED_GRAPH`].
#[inline]
pub(super) fn list(
    view: View<'_>,
    options: &WriteOptions,
    expander: &mut Expander,
    s: Id,
    out: &mut Vec<Quad>,
) -> u64 {
    let (mut triples, has_graphs) = (0, options.format.has_graphs());
    expander.expand(view, s, |triple, is_asserted| {
        triples += 1;
        match (is_asserted, options.inferred_only) {
            (false, _) => out.push((triple, INFERRED_GRAPH)),
            (true, false) if has_graphs => {
                out.extend(view.graphs().of(triple).map(|it| (triple, it)))
            }
            (true, false) => out.push((triple, DEFAULT_GRAPH)),
            (true, true) => {}
        }
    });
    triples
}
