//! Up to 64 entries of a sorted list.
//!
//! Documents are stored relative to the block's base: as a bitmap where a quarter or more of them
//! are present, and in Elias-Fano code otherwise. Either way one is found without decoding the
//! others. Repetitions (tf - 1) are stored in bit planes, so that a sum, a maximum or a
//! comparison over all entries takes one word operation a plane.
//!
//! ```text
//! | bitmap, or high bits in unary | low bits | plane 0 | plane 1 | ... |    each byte-aligned
//! ```

#[cfg(target_arch = "x86_64")]
mod avx512;
mod vectors;

use std::hint::select_unpredictable;

use super::{DocNumber, DocSet};
use crate::bits::cpu::Cpu;
use crate::bits::stream::BitWriter;
use crate::bits::{bit_length, load, load_bits, load_u64, low_mask, ones};

pub(super) const ENTRIES: u32 = 64;
/// From this many look-ups on, decoding a block with vectors beats finding each document alone.
const WORTH_DECODING: usize = 4;

/// What a list's directory knows of a block, and what follows from it.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    base: DocNumber,
    entries: u32,
    /// Zero for a bitmap.
    low_bits: u32,
    planes: u32,
    lows_at: usize,
    planes_at: usize,
}

impl Shape {
    /// For `entries` documents from `base` on that end with `last`.
    #[inline(always)]
    pub fn new(base: DocNumber, last: DocNumber, entries: u32, most_repetitions: u32) -> Self {
        let top = last.wrapping_sub(base) & (u32::MAX >> 1);
        // The fewest low bits that leave high parts below `entries`, so that they fit two words.
        let guess = bit_length(top).saturating_sub(bit_length(entries));
        let low_bits = guess + u32::from(top >> guess >= entries);
        let (low_bits, upper_bits) = if top < 4 * entries {
            (0, top + 1)
        } else {
            (low_bits, entries + (top >> low_bits))
        };
        let lows_at = upper_bits.div_ceil(8) as usize;
        Self {
            base,
            entries,
            low_bits,
            planes: bit_length(most_repetitions),
            lows_at,
            planes_at: lows_at + (entries * low_bits).div_ceil(8) as usize,
        }
    }

    #[inline(always)]
    fn plane_bytes(&self) -> usize {
        self.entries.div_ceil(8) as usize
    }

    /// The bytes that belong to R̂¹ rather than to D¹.
    #[cfg(feature = "build")]
    pub fn repetition_bytes(&self) -> usize {
        self.planes as usize * self.plane_bytes()
    }

    pub fn write(&self, docs: &[DocNumber], counts: &[u32], out: &mut Vec<u8>) {
        let mut upper = [0u8; 32];
        for (index, doc) in (0..).zip(docs) {
            let value = doc - self.base;
            let position = match self.low_bits {
                0 => value,
                low_bits => (value >> low_bits) + index,
            };
            upper[position as usize / 8] |= 1 << (position % 8);
        }
        out.extend(&upper[..self.lows_at]);
        let mut lows = BitWriter::new(out);
        for doc in docs {
            lows.put(
                u64::from(doc - self.base) & low_mask(self.low_bits),
                self.low_bits,
            );
        }
        drop(lows);
        for plane in 0..self.planes {
            let bits = counts
                .iter()
                .map(|count| u64::from((count - 1) >> plane & 1));
            let word = bits.rfold(0, |word, bit| word << 1 | bit);
            out.extend(&word.to_le_bytes()[..self.plane_bytes()]);
        }
    }
}

/// Sets of entries are words with a bit for each entry.
#[derive(Clone, Copy)]
pub(super) struct Block<'a> {
    pub shape: Shape,
    pub bytes: &'a [u8],
}

/// Sets the count of each of the first `docs` that are `last` or less, and says how many those are.
#[inline(always)]
fn fill(
    last: DocNumber,
    docs: &[DocNumber],
    counts: &mut [u32],
    count: impl Fn(DocNumber) -> u32,
) -> usize {
    let mut done = 0;
    while done < docs.len().min(counts.len()) && docs[done] <= last {
        counts[done] = count(docs[done]);
        done += 1;
    }
    done
}

impl Block<'_> {
    /// How many entries are below `doc`, and whether the next one is `doc`. It must lie between
    /// the block's base and its last document.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    #[cfg_attr(wavetop_engine, optimize(speed))]
    pub fn find(&self, cpu: Cpu, doc: DocNumber) -> (u32, bool) {
        let value = doc.wrapping_sub(self.shape.base);
        if self.shape.low_bits == 0 {
            let mut below = 0;
            for word in 0..4 {
                let mask = low_mask(value.saturating_sub(word * 64));
                below += (self.word(word) & mask).count_ones();
            }
            return (below, load_bits(self.bytes, value as usize) & 1 == 1);
        }

        let high = (value >> self.shape.low_bits) % ENTRIES;
        let low = value & low_mask(self.shape.low_bits) as u32;
        // With a zero put before the unary code, the bucket for `high` starts at zero `high`.
        let upper = u128::from_le_bytes(load(self.bytes, 0));
        let zeros = !(upper << 1);
        let position = select_wide(cpu, [zeros as u64, (zeros >> 64) as u64], high);
        let first = position.wrapping_sub(high) % ENTRIES;
        let end = first + (upper.wrapping_shr(position) as u64).trailing_ones();
        // Most buckets hold two entries at most, and those are passed without a branch.
        let mut index = first;
        for _ in 0..2 {
            index += u32::from((index < end) & (self.low(index) < low));
        }
        while (index < end) & (self.low(index) < low) {
            index += 1;
        }
        (index, (index < end) & (self.low(index) == low))
    }

    /// The document of one entry.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn doc(&self, cpu: Cpu, index: u32) -> DocNumber {
        let words = [self.word(0), self.word(1)];
        let value = if self.shape.low_bits > 0 {
            let high = select_wide(cpu, words, index).wrapping_sub(index);
            high << self.shape.low_bits | self.low(index)
        } else {
            match index.checked_sub(words[0].count_ones() + words[1].count_ones()) {
                None => select_wide(cpu, words, index),
                Some(rest) => 128 + select_wide(cpu, [self.word(2), self.word(3)], rest),
            }
        };
        self.shape.base.wrapping_add(value)
    }

    /// Sets `counts` to the frequency of each of the first `docs` that are `last` or less, and
    /// says how many those are. None may be below the block's base.
    #[inline(always)]
    pub fn count_each(
        &self,
        cpu: Cpu,
        last: DocNumber,
        docs: &[DocNumber],
        counts: &mut [u32],
        scratch: &mut [[u32; ENTRIES as usize]; 2],
    ) -> usize {
        #[cfg(target_arch = "x86_64")]
        if cpu.has_avx512() {
            // SAFETY: `cpu` is proof of the features.
            let (all, frequencies) =
                unsafe { (avx512::docs(self), avx512::to_array(avx512::counts(self))) };
            return fill(
                last,
                docs,
                counts,
                #[inline(always)]
                |doc| {
                    // SAFETY: as above.
                    let entry = unsafe { avx512::equal(&all, doc) }.trailing_zeros();
                    let frequency = frequencies[(entry % ENTRIES) as usize];
                    select_unpredictable(entry < self.shape.entries, frequency, 0)
                },
            );
        }
        if cpu.has_vectors() && docs.get(WORTH_DECODING - 1).is_some_and(|&doc| doc <= last) {
            let [all, frequencies] = scratch;
            let block = vectors::Searchable::new(cpu, self, all);
            vectors::counts(cpu, self, frequencies);
            return fill(
                last,
                docs,
                counts,
                #[inline(always)]
                |doc| {
                    let (entry, found) = block.find(cpu, doc);
                    select_unpredictable(found, frequencies[entry], 0)
                },
            );
        }
        fill(
            last,
            docs,
            counts,
            #[inline(always)]
            |doc| match self.find(cpu, doc) {
                (entry, true) => self.count(entry),
                _ => 0,
            },
        )
    }

    /// The documents and the frequencies of all entries.
    #[inline(always)]
    pub fn decode(
        &self,
        cpu: Cpu,
        docs: &mut [u32; ENTRIES as usize],
        counts: &mut [u32; ENTRIES as usize],
    ) {
        #[cfg(target_arch = "x86_64")]
        if cpu.has_avx512() {
            // SAFETY: `cpu` is proof of the features.
            (*docs, *counts) = unsafe {
                (
                    avx512::to_array(avx512::docs(self)),
                    avx512::to_array(avx512::counts(self)),
                )
            };
            return;
        }
        if cpu.has_vectors() {
            vectors::docs(cpu, self, docs);
            vectors::counts(cpu, self, counts);
        } else {
            self.docs(docs);
            self.counts(counts);
        }
    }

    /// If it is a bitmap, adds its documents to a set and says so.
    #[inline(always)]
    pub fn add_bitmap_to(&self, last: DocNumber, set: &mut DocSet) -> bool {
        let Shape { base, low_bits, .. } = self.shape;
        let bits = if low_bits == 0 {
            last.wrapping_sub(base).min(255) + 1
        } else {
            0
        };
        for word in 0..bits.div_ceil(64) {
            set.insert_bits(
                base.wrapping_add(64 * word),
                self.word(word) & low_mask(bits - 64 * word),
            );
        }
        bits > 0
    }

    #[inline(always)]
    fn docs(&self, out: &mut [u32; ENTRIES as usize]) {
        let Shape { base, low_bits, .. } = self.shape;
        let out = &mut out[..self.shape.entries as usize];
        let mut slots = out.iter_mut();
        for word in 0..self.shape.lows_at.div_ceil(8) as u32 {
            for (position, slot) in ones(self.word(word)).zip(&mut slots) {
                *slot = word * 64 + position;
            }
        }
        if low_bits > 0 {
            for (index, slot) in (0..).zip(out.iter_mut()) {
                *slot = slot.wrapping_sub(index) << low_bits | self.low(index);
            }
        }
        for slot in out {
            *slot = slot.wrapping_add(base);
        }
    }

    /// The frequency of one entry.
    #[inline(always)]
    pub fn count(&self, index: u32) -> u32 {
        let mut repetitions = 0;
        for plane in 0..self.shape.planes {
            repetitions |= (self.plane(plane).wrapping_shr(index) as u32 & 1) << plane;
        }
        repetitions.saturating_add(1)
    }

    #[inline(always)]
    fn counts(&self, out: &mut [u32; ENTRIES as usize]) {
        out.fill(1);
        for plane in 0..self.shape.planes {
            let word = self.plane(plane);
            let halves = [word as u32, (word >> 32) as u32];
            for (half, out) in halves.into_iter().zip(out.as_chunks_mut::<32>().0) {
                for (index, count) in out.iter_mut().enumerate() {
                    let bit = if half & 1 << index == 0 {
                        0
                    } else {
                        1 << plane
                    };
                    *count = count.wrapping_add(bit);
                }
            }
        }
    }

    /// The sum of the repetitions of a set of entries.
    #[inline(always)]
    pub fn repetitions(&self, set: u64) -> u32 {
        let mut sum = 0u32;
        for plane in 0..self.shape.planes {
            sum = sum.wrapping_add((self.plane(plane) & set).count_ones() << plane);
        }
        sum
    }

    /// The most repetitions of any one of a set of entries.
    #[inline(always)]
    pub fn most_repetitions(&self, mut set: u64) -> u32 {
        let mut most = 0;
        for plane in (0..self.shape.planes).rev() {
            let leaders = set & self.plane(plane);
            most |= u32::from(leaders != 0) << plane;
            set = if leaders == 0 { set } else { leaders };
        }
        most
    }

    /// The set of entries with `least` repetitions or more, which the planes must be able to hold.
    #[inline(always)]
    pub fn repeating(&self, least: u32) -> u64 {
        let mut set = !0;
        for plane in 0..self.shape.planes {
            let bits = self.plane(plane);
            set = if least >> plane & 1 == 1 {
                set & bits
            } else {
                set | bits
            };
        }
        set
    }

    #[inline(always)]
    fn word(&self, index: u32) -> u64 {
        load_u64(self.bytes, index as usize * 8)
    }

    #[inline(always)]
    fn low(&self, index: u32) -> u32 {
        let bit = self.shape.lows_at * 8 + (index * self.shape.low_bits) as usize;
        load_bits(self.bytes, bit) as u32 & low_mask(self.shape.low_bits) as u32
    }

    #[inline(always)]
    fn plane(&self, plane: u32) -> u64 {
        load_u64(
            self.bytes,
            self.shape.planes_at + plane as usize * self.shape.plane_bytes(),
        )
    }
}

#[inline(always)]
fn select_wide(cpu: Cpu, words: [u64; 2], rank: u32) -> u32 {
    let first = words[0].count_ones();
    let (word, rank, offset) = select_unpredictable(
        rank < first,
        (words[0], rank, 0),
        (words[1], rank.wrapping_sub(first), 64),
    );
    offset + cpu.select(word, rank)
}
