//! Document frequency of any suffix range, after Sadakane (the paper's DF and H).
//!
//! H holds, in unary, how many documents repeat at each border between two rows: under 2n bits.
//! A range's df is its size less the repetitions inside it, which costs two selects. Repetitions
//! at nodes that no query reaches, such as the root, are left out, so H also maps into R̂.
//!
//! The default layout needs no R̂, and from format 3 on it has no H either. A rare phrase is quickly
//! listed, so it stores the answers for the frequent ones alone.
//!
//! ```text
//! slice of H, in parts: | bits | repetitions before the slice: u32 |
//! frequent phrases:     | for each range that starts in the slice: start, end, df: u32 each |
//! ```

use super::rows::Rows;
use crate::Result;
use crate::bits::bytes::Parts;
use crate::bits::plain::PlainBits;
use crate::bits::{nth_u32, partition_point};

/// A phrase is frequent from this many occurrences on.
pub(crate) const FREQUENT: u32 = 64;

/// The document frequency of a range, if it is among a slice's frequent phrases.
pub(super) fn of_frequent(slice: &[u8], rows: Rows) -> Option<u32> {
    let range = |at: usize| (nth_u32(slice, 3 * at), nth_u32(slice, 3 * at + 1));
    let at = partition_point(0..slice.len() / 12, |at| range(at) < (rows.start, rows.end));
    (range(at) == (rows.start, rows.end)).then(|| nth_u32(slice, 3 * at + 2))
}

/// `ranges` are in order, and `docs` is D from row 0 on.
#[cfg(feature = "build")]
pub(crate) fn write_frequent(ranges: &[Rows], docs: &[u32], documents: u32) -> Vec<u8> {
    // For each document, the last range that had it, counted from 1.
    let mut seen = vec![0u32; documents as usize];
    let entries = (1..).zip(ranges).map(|(at, rows)| {
        let own = docs[rows.start as usize..rows.end as usize].iter();
        let df = own
            .filter(|&&doc| std::mem::replace(&mut seen[doc as usize], at) != at)
            .count();
        [rows.start, rows.end, df as u32]
    });
    entries.flatten().flat_map(u32::to_le_bytes).collect()
}

/// The repetitions at all borders up to the one before `row`, which counts from the slice's start.
pub(super) fn repetitions_through(slice: &[u8], row: u32) -> Result<u32> {
    let parts = Parts::of("a slice of DF", slice)?;
    let zeros = PlainBits(parts.get(0)).select(row).wrapping_sub(row);
    Ok(nth_u32(parts.get(1), 0).wrapping_add(zeros))
}

/// H for borders with these numbers of repetitions.
#[cfg(feature = "build")]
pub(crate) fn unary(repetitions: &[u32]) -> crate::bits::stream::BitSequence {
    let mut bits = crate::bits::stream::BitSequence::default();
    for &count in repetitions {
        bits.push_unary(count as usize);
    }
    bits
}

#[cfg(feature = "build")]
pub(crate) fn write_slice(repetitions: &[u32], before: u32) -> Vec<u8> {
    Parts::join(&[
        &PlainBits::write(&unary(repetitions))[..],
        &before.to_le_bytes(),
    ])
}
