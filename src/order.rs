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

/// Puts the key of a rank in its place, with the lesser ones before it, and gives it. The keys must
/// be distinct. Compiled for size, the library's selection is a median of medians: larger and slower.
pub(crate) fn select(mut keys: &mut [u128], mut rank: usize) -> u128 {
    loop {
        // A pivot at a scattered place, since keys come in long runs.
        let last = keys.len() - 1;
        keys.swap(
            (keys[0] as usize ^ last).wrapping_mul(0x9e37_79b9) % keys.len(),
            last,
        );
        let (pivot, mut lesser) = (keys[last], 0);
        for at in 0..=last {
            let key = keys[at];
            (keys[at], keys[lesser]) = (keys[lesser], key);
            lesser += usize::from(key <= pivot);
        }
        match lesser - 1 {
            place if place == rank => return pivot,
            place if place > rank => keys = &mut keys[..place],
            _ => (keys, rank) = (&mut keys[lesser..], rank - lesser),
        }
    }
}

/// The `k`-th greatest of some scores, if there are so many. `keys` is a buffer to work in.
pub(crate) fn kth_greatest(
    scores: impl Iterator<Item = f64>,
    k: usize,
    keys: &mut Vec<u128>,
) -> Option<f64> {
    // Each key ends in its place, since selecting among many equal keys takes quadratic time.
    let key = |(score, place): (f64, u128)| u128::from(!ordered_bits(score)) << 64 | place;
    keys.clear();
    keys.extend(scores.zip(0..).map(key));
    (keys.len() >= k).then(|| from_ordered_bits(!(select(keys, k - 1) >> 64) as u64))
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

#[cfg(test)]
mod tests {
    #[test]
    fn the_kth_greatest_score_counts_each_of_those_that_tie() {
        let kth = |k| super::kth_greatest([1.5, -2.0, 7.0, 1.5].into_iter(), k, &mut Vec::new());
        assert_eq!(
            [1, 2, 3, 4, 5].map(kth),
            [Some(7.0), Some(1.5), Some(1.5), Some(-2.0), None]
        );
    }

    #[test]
    fn selection_parts_the_keys_at_every_rank() {
        let mut random = fastrand::Rng::with_seed(1);
        for (count, rank) in (1..70).flat_map(|count| (0..count).map(move |rank| (count, rank))) {
            let mut keys = Vec::from_iter(0..count as u128);
            random.shuffle(&mut keys);
            assert_eq!(super::select(&mut keys, rank), rank as u128);
            keys[..=rank].sort_unstable();
            assert!(keys[..=rank].iter().copied().eq(0..=rank as u128));
        }
    }
}
