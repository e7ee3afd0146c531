//! Writes the triples whose subjects belong to this process, asking the others for their terms.

use std::io::Write;

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;
use thence_loader::Id;

use super::post::Post;
use crate::model::{Key, Relation};
use crate::vocabulary::{DEFAULT_GRAPH, TYPE};
use crate::write::{INFERRED_GRAPH, Lister, Usual};
use crate::{Error, Reasoner, WriteOptions, Written};

/// About how many statements a process writes in one round.
const WINDOW: usize = 1 << 16;

pub(super) fn write(
    reasoner: &Reasoner,
    post: &Post<'_>,
    options: &WriteOptions,
    sink: &mut (dyn Write + Send),
) -> Result<Written, Error> {
    let (closure, placement) = (reasoner.closure(), post.placement);
    let is_own = |id| placement.owner(id) == placement.process;
    let is_foreign = |id| !is_own(id) && !closure.dictionary.is_pinned(id) && id != INFERRED_GRAPH;
    let illegal = illegal_predicates(reasoner, post)?;
    // Which of them a part uses would show only after asking for all its terms.
    let (mut writer, inferred_graph) = options.open(sink, Usual::unbound(options))?;
    let subjects = closure.units().into_iter().flat_map(|unit| closure.subjects(unit));
    let mut subjects = subjects.filter(|&id| is_own(id)).peekable();
    let (mut lister, mut quads, mut has_more) = (Lister::default(), Vec::new(), true);
    while has_more {
        quads.clear();
        while let Some(s) = subjects.next_if(|_| quads.len() < WINDOW) {
            lister.list(closure, options, s, |p| !illegal.contains(&p), &mut quads);
        }
        let terms = quads.iter().flat_map(|&([_, p, o], graph)| [p, o, graph]);
        let foreign = terms.filter(|&id| is_foreign(id)).unique().sorted_unstable().collect_vec();
        let answers;
        (answers, has_more) = post.spell(reasoner, &foreign, subjects.peek().is_some())?;
        let spellings: HashMap<Id, &str> = foreign
            .into_iter()
            .zip(answers.iter().flat_map(|answer| answer.text.lines()))
            .collect();
        let spell =
            |id| if is_foreign(id) { spellings[&id] } else { closure.dictionary.spelling(id) };
        for &(triple, graph) in &quads {
            let graph = match graph {
                DEFAULT_GRAPH => None,
                INFERRED_GRAPH => inferred_graph.as_deref(),
                named => Some(spell(named)),
            };
            writer.statement(triple.map(spell), graph)?;
            post.watch.progress();
        }
    }
    writer.finish()?;
    sink.flush()?;
    Ok(options.written(reasoner, &[lister]))
}

/// The predicates of the generalised closure that are not IRIs.
fn illegal_predicates(reasoner: &Reasoner, post: &Post<'_>) -> Result<HashSet<Id>, Error> {
    let store = &reasoner.store;
    let stored = store.derived.keys().map(|key| if let Key::Property(p) = key { p } else { TYPE });
    let above = store.schema.rows(Relation::Superproperty).flat_map(|(_, row)| row).copied();
    let predicates = stored.chain(above).sorted_unstable().dedup().collect_vec();
    let (answers, _) = post.spell(reasoner, &predicates, false)?;
    let spelled = predicates.into_iter().zip(answers.iter().flat_map(|answer| answer.text.lines()));
    let is_iri = |spelling| {
        matches!(thence_loader::spelling::parts(spelling), thence_loader::spelling::Parts::Iri(_))
    };
    Ok(spelled.filter(|&(_, spelling)| !is_iri(spelling)).map(|(p, _)| p).collect())
}
