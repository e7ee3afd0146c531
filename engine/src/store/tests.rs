//! The store against plain sets, at sizes that fill pages, segments and long lists.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use itertools::Itertools;

use super::table::{SEGMENT_LISTS, Table};
use super::*;
use crate::model::{Partition, TYPE, roles_in, vocabulary};

/// Ids 100 to 103 are predicates. A third of the triples have the same subject.
fn triple(rng: &mut Rng) -> Triple {
    let mut node =
        || Id(100 + rng.u32(..40) + rng.u32(..3) * SEGMENT_LISTS as u32 + rng.u32(..2) * 64);
    let (s, o) = (node(), node());
    let p = if rng.u8(..5) == 0 { TYPE } else { Id(rng.u32(100..104)) };
    [if rng.u8(..3) == 0 { Id(100) } else { s }, p, o]
}

fn quad(rng: &mut Rng) -> Quad {
    (triple(rng), [DEFAULT_GRAPH, DEFAULT_GRAPH, Id(50_000), Id(50_001)][rng.usize(..4)])
}

fn empty() -> Store {
    Store::new(Dictionary::new(vocabulary::pinned(), 0..1 << 20), 2)
}

fn chunks(quads: &[Quad]) -> Vec<Chunk> {
    let chunk = |quads: &[Quad]| {
        let mut chunk = Chunk::default();
        quads.iter().for_each(|&quad| chunk.push(quad));
        chunk
    };
    quads.chunks(700).map(chunk).collect()
}

fn loaded(quads: &[Quad]) -> Store {
    let mut store = empty();
    store.load(chunks(quads), &Local).unwrap();
    store
}

fn quads(store: &Store) -> BTreeSet<Quad> {
    let triples = store.asserted.matching([None; 3], 2);
    triples.flat_map(|triple| store.graphs.of(triple).map(move |graph| (triple, graph))).collect()
}

/// Every way to read the asserted triples, each index among them.
fn assert_holds(store: &Store, expected: &BTreeSet<Quad>, rng: &mut Rng) {
    assert_eq!(&quads(store), expected);
    let names = expected.iter().map(|quad| quad.1).filter(|&graph| graph != DEFAULT_GRAPH);
    assert_eq!(BTreeSet::from_iter(store.graphs.names()), names.collect());
    let (asserted, all) =
        (&store.asserted, expected.iter().map(|quad| quad.0).dedup().collect_vec());
    assert_eq!(asserted.len(), all.len() as u64);
    let sizes = asserted.partitions().map(|it| (it, asserted.count(it) as usize));
    assert_eq!(
        BTreeMap::from_iter(sizes),
        all.iter().counts_by(|&it| Partition::of(it)).into_iter().collect()
    );
    for probe @ [id, ..] in std::iter::repeat_with(|| triple(rng)).take(20) {
        for bits in 0..8 {
            let pattern = [0, 1, 2].map(|at| (bits >> at & 1 == 1).then_some(probe[at]));
            let fits = |it: Triple| (0..3).all(|at| pattern[at].is_none_or(|id| id == it[at]));
            let matches = all.iter().copied().filter(|&it| fits(it)).collect_vec();
            assert_eq!(
                asserted.matching(pattern, 2).sorted().collect_vec(),
                matches,
                "{pattern:?}"
            );
            assert_eq!(
                asserted.scan(2, fits).into_iter().flatten().sorted().collect_vec(),
                matches
            );
        }
        let roles = all.iter().flat_map(|&it| roles_in(it)).filter(|it| it.0 == id);
        let found = asserted.roles(id).map(|it| (it, asserted.count_role(id, it, usize::MAX)));
        assert_eq!(
            found.sorted().collect_vec(),
            roles.counts_by(|it| it.1).into_iter().sorted().collect_vec()
        );
        assert_eq!(asserted.mentions(id), all.as_flattened().contains(&id));
    }
}

#[test]
fn a_list_stays_sorted_and_spares_its_neighbours_as_it_grows_long_and_shrinks() {
    let (mut rng, mut table, mut model) = (Rng::with_seed(1), Table::default(), BTreeSet::new());
    for insertions in [0.9, 0.5, 0.0, 0.9] {
        for _ in 0..30_000 {
            let (id, item) = (Id(rng.u32(62..66)), rng.u32(..700));
            if rng.f64() < insertions {
                assert_eq!(table.insert(id, item), model.insert((id, item)));
            } else {
                assert_eq!(table.remove(id, item), model.remove(&(id, item)));
            }
        }
        assert!(table.spans().flat_map(|span| table.items(span)).eq(model.iter().copied()));
        let some = model.range((Id(63), 10)..=(Id(63), 20)).map(|it| it.1);
        assert!(table.list(Id(63)).range(10..=20).eq(some));
        assert_eq!(matches!(table.list(Id(63)), table::List::Long(_)), insertions > 0.0);
    }
}

#[test]
fn a_bulk_load_and_the_changes_after_it_keep_every_index_exact() {
    let mut rng = Rng::with_seed(2);
    let first = std::iter::repeat_with(|| quad(&mut rng)).take(6000).collect_vec();
    let (mut store, mut model) = (loaded(&first), BTreeSet::from_iter(first));
    assert!(matches!(store.asserted.list(Id(100)), table::List::Long(_)));
    for kept in [0.7, 0.2, 0.0] {
        assert_holds(&store, &model, &mut rng);
        let new = (0..1000).map(|_| (quad(&mut rng), kept > 0.0)).collect_vec();
        let old = model.iter().map(|&quad| (quad, rng.f64() < kept)).collect_vec();
        for (quad @ (triple, _), is_in) in old.into_iter().chain(new) {
            let is_change = if is_in { model.insert(quad) } else { model.remove(&quad) };
            let graphs = model.range((triple, Id::MIN)..=(triple, Id::MAX)).count();
            let is_alone = graphs == usize::from(is_in);
            assert_eq!(store.set_asserted(quad, is_in), is_change.then_some(is_alone));
        }
    }
    assert_holds(&store, &BTreeSet::new(), &mut rng);
}

#[test]
fn a_merge_keeps_every_index_exact_and_can_be_taken_back() {
    let mut rng = Rng::with_seed(4);
    for (sizes, has_graphs) in
        [([20, 9000, 9000], true), ([6000, 3, 800], false), ([900, 900, 900], true)]
    {
        let mut one = |graph| (triple(&mut rng), if has_graphs { graph } else { DEFAULT_GRAPH });
        let graphs = [DEFAULT_GRAPH, Id(50_000), DEFAULT_GRAPH, Id(50_001)].into_iter().cycle();
        let [first, more @ ..] =
            sizes.map(|size| graphs.clone().take(size).map(&mut one).collect_vec());
        let (mut store, mut model) = (loaded(&first), BTreeSet::from_iter(first.clone()));
        store.checkpoint();
        let before = store.asserted.len();
        for quads in more {
            assert_holds(&store, &model, &mut rng);
            let mut chunks = chunks(&quads);
            let fresh = store.prepare(&mut chunks);
            store.merge(fresh);
            chunks
                .iter()
                .flat_map(Chunk::quads)
                .for_each(|it| assert_ne!(store.set_asserted(it, true), Some(true)));
            model.extend(quads);
        }
        assert_holds(&store, &model, &mut rng);
        assert_eq!(store.journal.triples().count() as u64, store.asserted.len() - before);
        store.roll_back();
        assert_holds(&store, &first.into_iter().collect(), &mut rng);
    }
}

#[test]
fn a_rollback_returns_to_the_checkpoint() {
    let mut rng = Rng::with_seed(3);
    let first = std::iter::repeat_with(|| quad(&mut rng)).take(3000).collect_vec();
    let mut store = loaded(&first);
    store.roll_back();
    assert_holds(&store, &BTreeSet::new(), &mut rng);

    let (mut store, derived) = (loaded(&first), [Id(7); 3]);
    store.set(Layer::Derived, vec![vec![derived]], true);
    store.checkpoint();
    assert_holds(&store, &first.iter().copied().collect(), &mut rng);
    for _ in 0..5000 {
        let quad = if rng.bool() { first[rng.usize(..first.len())] } else { quad(&mut rng) };
        store.set_asserted(quad, rng.bool());
    }
    let many = (10..10 + 2 * BULK as u32).map(|id| [Id(id); 3]).collect_vec();
    store.set(Layer::Derived, vec![many], true);
    assert_eq!(store.layer(Layer::Derived).len(), 1 + 2 * BULK);
    store.set(Layer::Derived, vec![vec![derived]], false);
    store.roll_back();
    assert_holds(&store, &first.into_iter().collect(), &mut rng);
    assert_eq!(store.layer(Layer::Derived).matching([None; 3], 1).collect_vec(), [derived]);
    assert_eq!(store.journal.len(), Some(0));
}

#[test]
fn a_checkpoint_frees_the_terms_that_nothing_mentions() {
    let mut store = empty();
    let [s, o, graph, _unused] =
        ["<a:s>", "<a:o>", "<a:g>", "<a:u>"].map(|term| store.dictionary.intern(term).unwrap());
    let terms = |store: &mut Store| {
        store.checkpoint();
        store.dictionary.len()
    };
    store.set_asserted(([s, TYPE, o], graph), true);
    store.set(Layer::Derived, vec![vec![[s, TYPE, s]]], true);
    assert_eq!(terms(&mut store), 3);
    store.set_asserted(([s, TYPE, o], graph), false);
    assert_eq!((terms(&mut store), store.dictionary.get("<a:s>")), (1, Some(s)));
    store.set(Layer::Derived, vec![vec![[s, TYPE, s]]], false);
    assert_eq!(terms(&mut store), 0);
}
