//! An uncompressed bitvector whose rank data shares a cache line with its bits.
//!
//! It adds 6.7% to the bits and holds under 2²⁴ ones. A rank costs one cache miss and four
//! popcounts; a select is a binary search over the lines.
//!
//! ```text
//! line: | ones before the line: 24 | ones in its first 224 bits: 8 | 480 bits |
//! ```

use super::cpu::Cpu;
#[cfg(feature = "build")]
use super::stream::BitSequence;
use super::{load, load_bits, load_u64, low_mask, nth_u32, partition_point};

const LINE_BYTES: usize = 64;
const HEADER_BITS: u32 = 32;
const LINE_BITS: u32 = 512 - HEADER_BITS;
const BEFORE_MASK: u32 = (1 << 24) - 1;

#[derive(Clone, Copy)]
pub(crate) struct PlainBits<'a>(pub &'a [u8]);

impl PlainBits<'_> {
    /// How many ones come before `position`.
    #[inline(always)]
    pub fn rank(&self, position: u32) -> u32 {
        let line = (position / LINE_BITS) as usize * LINE_BYTES;
        let bit = position % LINE_BITS + HEADER_BITS;
        let header = u32::from_le_bytes(load(self.0, line));
        let half: [u8; 32] = load(self.0, line + (bit / 256) as usize * 32);
        // In the first half the header's own ones are counted with the bits.
        let before_half = if bit < 256 {
            header.count_ones().wrapping_neg()
        } else {
            header >> 24
        };
        let mut rank = (header & BEFORE_MASK).wrapping_add(before_half);
        for word in 0..4 {
            let mask = low_mask((bit % 256).saturating_sub(word * 64));
            rank = rank.wrapping_add((load_u64(&half, word as usize * 8) & mask).count_ones());
        }
        rank
    }

    /// The ranks of two positions, the lesser first. Most nodes of a tree are short, and for those
    /// the second is one popcount more.
    #[inline(always)]
    pub fn ranks(&self, start: u32, end: u32) -> (u32, u32) {
        let (before, bit, length) = (self.rank(start), start % LINE_BITS, end.wrapping_sub(start));
        if length > 56 || bit + length > LINE_BITS {
            return (before, self.rank(end));
        }
        let first = (start / LINE_BITS) as usize * 8 * LINE_BYTES + (HEADER_BITS + bit) as usize;
        (
            before,
            before.wrapping_add((load_bits(self.0, first) & low_mask(length)).count_ones()),
        )
    }

    /// The position of the one that has `rank` ones before it.
    pub fn select(&self, rank: u32) -> u32 {
        let before = |line: usize| nth_u32(self.0, line * LINE_BYTES / 4) & BEFORE_MASK;
        let lines = self.0.len() / LINE_BYTES;
        let line = partition_point(0..lines, |line| before(line) <= rank).saturating_sub(1);
        let mut left = rank.wrapping_sub(before(line));
        let start = (line as u32).wrapping_mul(LINE_BITS);
        for index in 0..8 {
            let header = if index == 0 { low_mask(HEADER_BITS) } else { 0 };
            let word = load_u64(self.0, line * LINE_BYTES + index as usize * 8) & !header;
            if left < word.count_ones() {
                return start
                    .wrapping_add(index * 64 + Cpu::PORTABLE.select(word, left) - HEADER_BITS);
            }
            left -= word.count_ones();
        }
        start
    }

    #[cfg(feature = "build")]
    pub fn write(bits: &BitSequence) -> Vec<u8> {
        // One line more than the bits may need, so that a rank at their end finds a header.
        let lines = bits.len / LINE_BITS as usize + 1;
        let mut bytes = Vec::with_capacity(lines * LINE_BYTES);
        let mut before = 0;
        for line in 0..lines {
            let start = line * LINE_BITS as usize;
            let mut words: [u64; 8] = std::array::from_fn(|index| match index {
                0 => bits.window(start) << HEADER_BITS,
                _ => bits.window(start + index * 64 - HEADER_BITS as usize),
            });
            let count = |words: &[u64]| words.iter().map(|word| word.count_ones()).sum::<u32>();
            let (first, second) = (count(&words[..4]), count(&words[4..]));
            debug_assert!(before <= BEFORE_MASK);
            words[0] |= u64::from(before | first << 24);
            before += first + second;
            for word in words {
                bytes.extend(word.to_le_bytes());
            }
        }
        bytes
    }
}
