//! Sorting with little code.
//!
//! Every distinct comparison would add a copy of the sort to the wasm binary. So hot paths pack
//! their keys into a `u128`, and all others share one sort with a dynamic comparison.

use std::cmp::Ordering;

/// The indices below `count`, in order. Equal items keep theirs.
#[inline(never)]
pub(crate) fn sorted_indices(
    count: usize,
    compare: &dyn Fn(usize, usize) -> Ordering,
) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..count).collect();
    indices.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    indices
}

pub(crate) fn sort_distinct(mut words: Vec<String>) -> Vec<String> {
    if words.len() > 1 {
        let order = sorted_indices(words.len(), &|a, b| words[a].cmp(&words[b]));
        words = order
            .into_iter()
            .map(|index| std::mem::take(&mut words[index]))
            .collect();
        words.dedup();
    }
    words
}

/// Maps floats to integers in the same order.
#[inline(always)]
pub(crate) fn ordered_bits(value: f64) -> u64 {
    // Adding zero makes -0 into +0.
    let bits = (value + 0.0).to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

#[inline(always)]
pub(crate) fn from_ordered_bits(bits: u64) -> f64 {
    f64::from_bits(bits ^ ((!bits as i64 >> 63) as u64 | 1 << 63))
}
