//! Bits and bytes: unaligned loads, variable-length codes, and bitvectors with rank.
//!
//! Nothing here can fail or panic on bad bytes. Checksums reject damage before it gets this far;
//! whatever lies past the end of a slice reads as zero.

pub(crate) mod bare;
pub(crate) mod bytes;
pub(crate) mod compressed;
pub(crate) mod cpu;
pub(crate) mod lanes;
pub(crate) mod plain;
pub(crate) mod prefix_code;
pub(crate) mod stream;
#[cfg(test)]
mod tests;

/// The `N` bytes at `at`, padded with zeros.
#[inline(always)]
pub(crate) fn load<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    #[cold]
    #[inline(never)]
    fn padded<const N: usize>(tail: &[u8]) -> [u8; N] {
        let mut array = [0; N];
        array[..tail.len()].copy_from_slice(tail);
        array
    }
    let tail = bytes.get(at..).unwrap_or_default();
    tail.first_chunk().copied().unwrap_or_else(|| padded(tail))
}

#[inline(always)]
pub(crate) fn load_u64(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(load(bytes, at))
}

/// Entry `index` of an array of little-endian `u32`s.
#[inline(always)]
pub(crate) fn nth_u32(bytes: &[u8], index: usize) -> u32 {
    u32::from_le_bytes(load(bytes, index.wrapping_mul(4)))
}

/// At least 57 bits, starting at bit `at`.
#[inline(always)]
pub(crate) fn load_bits(bytes: &[u8], at: usize) -> u64 {
    load_u64(bytes, at / 8) >> (at % 8)
}

/// A word with its lowest `count` bits set.
#[inline(always)]
pub(crate) fn low_mask(count: u32) -> u64 {
    if count < 64 { (1 << count) - 1 } else { !0 }
}

/// How many bits `value` needs.
#[inline(always)]
pub(crate) fn bit_length(value: u32) -> u32 {
    32 - value.leading_zeros()
}

/// The positions of a word's set bits, lowest first.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros());
        word &= word.wrapping_sub(1);
        position
    })
}

/// The first index in `range` that is not `before`, given that those that are come first.
#[inline(always)]
pub(crate) fn partition_point(
    range: std::ops::Range<usize>,
    mut before: impl FnMut(usize) -> bool,
) -> usize {
    let (mut base, mut size) = (range.start, range.len());
    if size == 0 {
        return base;
    }
    while size > 1 {
        let half = size / 2;
        base = std::hint::select_unpredictable(before(base + half), base + half, base);
        size -= half;
    }
    base + usize::from(before(base))
}
