//! A bitvector in about its zero-order entropy, after Raman, Raman and Rao, decoded on the fly as
//! Navarro and Providel propose.
//!
//! Each block of 63 bits is stored as its class, the number of its ones, and its offset among all
//! blocks of that class. Classes and samples add 16% of the bits' number. A rank costs two cache
//! misses, a scan of up to 15 classes and the decoding of one block.
//!
//! ```text
//! | groups: u32 | group 0 | group 1 | ... | offsets |
//! group: | ones before: u32 | first offset's bit: u32 | 16 classes of 6 bits |
//! ```

use std::sync::OnceLock;

#[cfg(feature = "build")]
use super::stream::{BitSequence, BitWriter};
use super::{load, low_mask, nth_u32};

const BLOCK_BITS: u32 = 63;
const GROUP_BLOCKS: u32 = 16;
const GROUP_BYTES: usize = 20;
const CLASS_BITS: u32 = 6;

struct Binomials {
    /// `choose[k][n]` is n choose k.
    choose: Vec<[u64; 64]>,
    /// The width of an offset of each class.
    widths: [u32; 64],
}

fn binomials() -> &'static Binomials {
    static TABLE: OnceLock<Binomials> = OnceLock::new();
    TABLE.get_or_init(|| {
        let mut choose = vec![[0; 64]; 64];
        choose[0] = [1; 64];
        for k in 1..64 {
            for n in 1..64 {
                choose[k][n] = choose[k][n - 1] + choose[k - 1][n - 1];
            }
        }
        let widths = std::array::from_fn(|class| 64 - (choose[class][63] - 1u64).leading_zeros());
        Binomials { choose, widths }
    })
}

#[derive(Clone, Copy)]
pub(crate) struct CompressedBits<'a>(pub &'a [u8]);

impl CompressedBits<'_> {
    /// How many ones come before `position`.
    pub fn rank(&self, position: u32) -> u32 {
        let Binomials { choose, widths } = binomials();
        let block = position / BLOCK_BITS;
        let group: [u8; GROUP_BYTES] =
            load(self.0, 4 + (block / GROUP_BLOCKS) as usize * GROUP_BYTES);
        let (mut rank, mut bit) = (nth_u32(&group, 0), nth_u32(&group, 1));
        let mut classes = u128::from_le_bytes(load(&group, 4)) >> 32;
        for _ in 0..block % GROUP_BLOCKS {
            let class = classes as usize % 64;
            rank = rank.wrapping_add(class as u32);
            bit = bit.wrapping_add(widths[class]);
            classes >>= CLASS_BITS;
        }

        let mut class = classes as usize % 64;
        let offsets = (nth_u32(self.0, 0) as usize).wrapping_mul(GROUP_BYTES);
        let window = load(self.0, offsets.wrapping_add(4 + bit as usize / 8));
        let mut offset =
            (u128::from_le_bytes(window) >> (bit % 8)) as u64 & low_mask(widths[class]);
        // Strip the ones at and above the position; the class that remains counts those below.
        for place in (position % BLOCK_BITS..BLOCK_BITS).rev() {
            if class == 0 {
                break;
            }
            if let Some(rest) = offset.checked_sub(choose[class][place as usize]) {
                offset = rest;
                class -= 1;
            }
        }
        rank.wrapping_add(class as u32)
    }

    #[cfg(feature = "build")]
    pub fn write(bits: &BitSequence) -> Vec<u8> {
        let Binomials { choose, widths } = binomials();
        let groups = bits.len / (BLOCK_BITS * GROUP_BLOCKS) as usize + 1;
        let mut bytes = (groups as u32).to_le_bytes().to_vec();
        let mut offset_bytes = Vec::new();
        let mut offsets = BitWriter::new(&mut offset_bytes);
        let mut rank = 0u32;
        for group in 0..groups {
            bytes.extend(rank.to_le_bytes());
            bytes.extend((offsets.position() as u32).to_le_bytes());
            let mut classes = BitWriter::new(&mut bytes);
            for block in group * GROUP_BLOCKS as usize..(group + 1) * GROUP_BLOCKS as usize {
                let word = bits.window(block * BLOCK_BITS as usize) & low_mask(BLOCK_BITS);
                let places = super::ones(word).enumerate();
                let offset = places
                    .map(|(nth, place)| choose[nth + 1][place as usize])
                    .sum();
                classes.put(word.count_ones().into(), CLASS_BITS);
                offsets.put(offset, widths[word.count_ones() as usize]);
                rank += word.count_ones();
            }
        }
        drop(offsets);
        bytes.extend(offset_bytes);
        bytes
    }
}
