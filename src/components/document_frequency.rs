//! Document frequency of any suffix range, after Sadakane (the paper's DF and H).
//!
//! H holds, in unary, how many documents repeat at each border between two rows: under 2n bits.
//! A range's df is its size less the repetitions inside it, which costs two selects. Repetitions
//! at nodes that no query reaches, such as the root, are left out, so H also maps into R̂.
//!
//! ```text
//! slice, in parts: | bits | repetitions before the slice: u32 |
//! ```

use crate::Result;
use crate::bits::bytes::Parts;
use crate::bits::nth_u32;
use crate::bits::plain::PlainBits;

/// The repetitions at all borders up to the one before `row`, which counts from the slice's start.
pub(super) fn repetitions_through(slice: &[u8], row: u32) -> Result<u32> {
    let parts = Parts::new(slice)?;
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
