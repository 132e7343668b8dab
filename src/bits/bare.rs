//! An uncompressed bitvector with its rank data apart, for gzip to find the runs in its bits.
//!
//! It adds 0.8% to the bits. A rank costs up to 64 popcounts.
//!
//! ```text
//! | blocks: u32 | ones before each block of 4096 bits: u32 | bits |
//! ```

#[cfg(feature = "build")]
use super::stream::BitSequence;
use super::{load_u64, low_mask, nth_u32};

const BLOCK_WORDS: usize = 64;

#[derive(Clone, Copy)]
pub(crate) struct BareBits<'a>(pub &'a [u8]);

impl BareBits<'_> {
    /// How many ones come before `position`.
    pub fn rank(&self, position: u32) -> u32 {
        let start = (nth_u32(self.0, 0) as usize)
            .saturating_add(1)
            .saturating_mul(4);
        let bits = self.0.get(start..).unwrap_or_default();
        let word = position as usize / 64;
        let block = word / BLOCK_WORDS;
        let mut ones = (load_u64(bits, 8 * word) & low_mask(position % 64)).count_ones();
        let whole = bits.as_chunks().0.get(block * BLOCK_WORDS..word);
        for &word in whole.unwrap_or_default() {
            ones += u64::from_le_bytes(word).count_ones();
        }
        nth_u32(self.0, 1 + block).wrapping_add(ones)
    }

    #[cfg(feature = "build")]
    pub fn write(bits: &BitSequence) -> Vec<u8> {
        // One word more than the bits may need, so that a rank at their end finds its block.
        let words: Vec<u64> = (0..=bits.len / 64)
            .map(|word| bits.window(64 * word))
            .collect();
        let blocks = words.chunks(BLOCK_WORDS);
        let mut bytes = (blocks.len() as u32).to_le_bytes().to_vec();
        let mut before = 0u32;
        for block in blocks {
            bytes.extend(before.to_le_bytes());
            before += block.iter().map(|word| word.count_ones()).sum::<u32>();
        }
        bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()));
        bytes
    }
}
