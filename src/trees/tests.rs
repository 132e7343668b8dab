//! Both codings, walked down to every leaf and compared with the entries that they were made of.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::sorted_list::SortedList;
use super::wavelet::{Coding, Frontier, WaveletTree};
use super::{DocSet, Node, Postings, Span};
use crate::bits::cpu::on_every_cpu;

type Entries = BTreeMap<u32, u32>;

fn expected(entries: &Entries, node: Node, least: u32) -> Postings {
    let kept = entries
        .range(node.first..node.end())
        .filter(|&(_, &count)| count >= least);
    let (docs, counts) = kept.map(|(&doc, &count)| (doc, count)).unzip();
    Postings { docs, counts }
}

/// Some documents of a node, present and absent, with their counts.
fn probes(entries: &Entries, node: Node, rng: &mut Rng) -> Postings {
    let present = entries.range(node.first..node.end()).map(|(&doc, _)| doc);
    let mut docs: Vec<u32> = present.filter(|_| rng.u8(..4) == 0).collect();
    docs.extend((0..rng.usize(..80)).map(|_| rng.u32(node.first..node.end())));
    docs.sort_unstable();
    docs.dedup();
    let counts = docs
        .iter()
        .map(|doc| entries.get(doc).copied().unwrap_or(0))
        .collect();
    Postings { docs, counts }
}

/// Clusters of any density, so that one list mixes bitmaps with wide and narrow Elias-Fano blocks.
fn random_entries(rng: &mut Rng, len: usize, most_count_bits: u32) -> Entries {
    let (mut entries, mut doc, mut widest_gap, mut count_bits) = (Entries::new(), 0, 1, 0);
    for _ in 0..len {
        if rng.u8(..50) == 0 {
            (widest_gap, count_bits) = (1 << rng.u32(..13), rng.u32(..=most_count_bits));
        }
        doc += rng.u32(..widest_gap);
        entries.insert(doc, rng.u32(1..=1 << count_bits));
        doc += 1;
    }
    entries
}

fn root_of(entries: &Entries) -> Node {
    Node::root(entries.last_key_value().map_or(1, |(&doc, _)| doc + 1))
}

#[test]
fn a_sorted_list_is_a_wavelet_tree() {
    on_every_cpu(|| {
        let rng = &mut Rng::with_seed(3);
        for len in [0, 1, 1, 2, 9, 63, 64, 65, 127, 128, 129, 700, 1500].repeat(4) {
            let entries = random_entries(rng, len, 18);
            let (root, mut bytes) = (root_of(&entries), Vec::new());
            let all = expected(&entries, root, 1);
            SortedList::write(&all.docs, &all.counts, &mut bytes);
            let list = SortedList::new(&bytes).unwrap();
            let sums = list.repetition_sums();
            let mut set = DocSet::empty(root.end());
            list.add_to(&mut set);
            assert_eq!(set.len(), all.docs.len() as u64);
            assert!(all.docs.iter().all(|&doc| set.contains(doc)));

            let mut states = vec![(root, list.all())];
            while let Some((node, span)) = states.pop() {
                let inside = expected(&entries, node, 1);
                assert_eq!(span.len() as usize, inside.docs.len());
                let Some(&most) = inside.counts.iter().max() else {
                    continue;
                };
                assert!((most..=most + most / 8).contains(&list.max_count(span)));
                assert_eq!(
                    list.repetitions(&sums, span) + span.len(),
                    inside.counts.iter().sum::<u32>()
                );
                for least in [1, 2, rng.u32(1..=most), most + 1] {
                    let mut found = Postings::default();
                    list.collect(span, least, &mut found);
                    assert_eq!(found, expected(&entries, node, least));
                }
                let probes = probes(&entries, node, rng);
                let mut counts = vec![0; probes.docs.len()];
                list.count(span, &probes.docs, &mut counts);
                assert_eq!(counts, probes.counts);
                if node.height > 0 && (span.len() > 4 || rng.bool()) {
                    let [left, right] = node.children();
                    let middle = list.seek(span, right.first);
                    states.push((left, Span::new(span.start, middle)));
                    states.push((right, Span::new(middle, span.end)));
                }
            }
        }
    });
}

#[test]
fn a_wavelet_tree_lists_and_counts_any_range() {
    let (rng, frontier) = (&mut Rng::with_seed(4), &mut Frontier::default());
    for (len, coding) in [1, 2, 64, 200].into_iter().flat_map(|len| {
        [Coding::Bare, Coding::Mixed, Coding::Compressed].map(|coding| (len, coding))
    }) {
        let all = random_entries(rng, len, 4);
        let root = root_of(&all);
        let mut sequence: Vec<u32> = all
            .iter()
            .flat_map(|(&doc, &count)| vec![doc; count as usize])
            .collect();
        rng.shuffle(&mut sequence);
        let bytes = WaveletTree::write(&sequence, root, coding);
        let tree = WaveletTree::new(&bytes).unwrap();

        let range = sequence.len() / 4..sequence.len();
        let mut entries = Entries::new();
        for &doc in &sequence[range.clone()] {
            *entries.entry(doc).or_default() += 1;
        }
        let mut states = vec![(root, Span::new(range.start as u32, range.end as u32))];
        while let Some((node, span)) = states.pop() {
            for least in [1, 3] {
                let mut found = Postings::default();
                tree.collect(node, span, least, frontier, &mut found);
                assert_eq!(found, expected(&entries, node, least));
            }
            let probes = probes(&entries, node, rng);
            let mut counts = vec![0; probes.docs.len()];
            tree.count(node, span, &probes.docs, frontier, &mut counts);
            assert_eq!(counts, probes.counts);
            if node.height > 0 && !span.is_empty() {
                states.extend(node.children().into_iter().zip(tree.split(node, span)));
            }
        }
    }
}
