//! A posting list in blocks of 128, each bit-packed with SIMD-BP128.
//!
//! A block holds its documents' gaps and then their frequencies. Its last document stands outside
//! it, so that a cursor skips blocks without decoding them; frequencies are decoded on demand.

use bitpacking::{BitPacker, BitPacker4x};
use wavetop_core::{Error, Result};

const BLOCK: usize = BitPacker4x::BLOCK_LEN;

/// The document of a cursor that has passed its last posting.
pub const END: u32 = u32::MAX;

/// Field weights make frequencies multiples of one over this.
const STEPS: f64 = 256.0;

pub struct List {
    blocks: Vec<Block>,
    bytes: Vec<u8>,
    postings: usize,
    /// Frequencies are stored as multiples of this, which is 1 for most lists.
    unit: f64,
    /// The `(tf, length)` of each posting that is more frequent than all in shorter documents.
    /// One of them has the list's greatest score, under any monotone scorer.
    pub peaks: Vec<(f64, u32)>,
}

struct Block {
    last: u32,
    start: usize,
    gap_bits: u8,
    frequency_bits: u8,
}

impl List {
    /// Packs `(doc, tf)` pairs, given the length of every document in the shard.
    pub fn new(postings: &[(u32, f64)], lengths: &[u32]) -> Result<Self> {
        let in_shard = postings
            .last()
            .is_none_or(|&(doc, _)| (doc as usize) < lengths.len());
        if !in_shard || !postings.is_sorted_by(|a, b| a.0 < b.0) {
            return Err(Error::Damaged(
                "a list of documents is out of order".to_owned(),
            ));
        }
        let steps = postings
            .iter()
            .fold(0, |all, &(_, tf)| all | (tf * STEPS) as u64);
        let unit = 2f64.powi(steps.trailing_zeros() as i32) / STEPS;
        let mut list = Self {
            blocks: Vec::new(),
            bytes: Vec::new(),
            postings: postings.len(),
            unit,
            peaks: Vec::new(),
        };
        for &(doc, tf) in postings {
            if list.peaks.last().is_none_or(|&(most, _)| tf > most) {
                list.peaks.push((tf, lengths[doc as usize]));
            }
        }
        if list
            .peaks
            .last()
            .is_some_and(|&(most, _)| most / unit > f64::from(u32::MAX))
        {
            let message =
                "a weighted frequency is too large for the inverted index; lower the field weights";
            return Err(Error::Limit(message.to_owned()));
        }
        postings.chunks(BLOCK).for_each(|block| list.push(block));
        Ok(list)
    }

    fn push(&mut self, postings: &[(u32, f64)]) {
        let (last, _) = postings[postings.len() - 1];
        // A short block is padded with gaps and frequencies of zero.
        let (mut docs, mut frequencies) = ([last; BLOCK], [0; BLOCK]);
        for (at, &(doc, tf)) in postings.iter().enumerate() {
            (docs[at], frequencies[at]) = (doc, ((tf / self.unit) as u32).saturating_sub(1));
        }
        let (codec, before, start) = (
            BitPacker4x::new(),
            self.before(self.blocks.len()),
            self.bytes.len(),
        );
        let (gap_bits, frequency_bits) = (
            codec.num_bits_sorted(before, &docs),
            codec.num_bits(&frequencies),
        );
        self.bytes.resize(
            start + packed_size(gap_bits) + packed_size(frequency_bits),
            0,
        );
        let (gaps, rest) = self.bytes[start..].split_at_mut(packed_size(gap_bits));
        codec.compress_sorted(before, &docs, gaps, gap_bits);
        codec.compress(&frequencies, rest, frequency_bits);
        self.blocks.push(Block {
            last,
            start,
            gap_bits,
            frequency_bits,
        });
    }

    /// The document from which a block's first gap counts.
    fn before(&self, block: usize) -> u32 {
        block
            .checked_sub(1)
            .map_or(0, |previous| self.blocks[previous].last)
    }

    /// A cursor on the first posting.
    pub fn cursor(&self) -> Cursor<'_> {
        let mut cursor = Cursor {
            list: self,
            codec: BitPacker4x::new(),
            block: 0,
            at: 0,
            doc: END,
            docs: [END; BLOCK + 1],
            frequencies: [0; BLOCK],
            frequencies_of: usize::MAX,
        };
        cursor.enter(0);
        cursor
    }
}

fn packed_size(bits: u8) -> usize {
    BitPacker4x::compressed_block_size(bits)
}

/// A place in a list, which only moves forwards.
pub struct Cursor<'a> {
    pub list: &'a List,
    codec: BitPacker4x,
    block: usize,
    at: usize,
    doc: u32,
    /// The block's documents, then [`END`].
    docs: [u32; BLOCK + 1],
    frequencies: [u32; BLOCK],
    /// The block that `frequencies` was decoded from.
    frequencies_of: usize,
}

impl Cursor<'_> {
    #[inline]
    pub fn doc(&self) -> u32 {
        self.doc
    }

    /// The frequency in the current document, which must not be [`END`].
    #[inline]
    pub fn tf(&mut self) -> f64 {
        if self.frequencies_of != self.block {
            let block = &self.list.blocks[self.block];
            let bytes = &self.list.bytes[block.start + packed_size(block.gap_bits)..];
            self.codec
                .decompress(bytes, &mut self.frequencies, block.frequency_bits);
            self.frequencies_of = self.block;
        }
        f64::from(self.frequencies[self.at] + 1) * self.list.unit
    }

    /// Moves to the next posting.
    #[inline]
    pub fn advance(&mut self) {
        self.at += 1;
        self.doc = self.docs[self.at];
        if self.doc == END {
            self.enter(self.block + 1);
        }
    }

    /// Moves to the first document that is not before `target`, and returns it.
    #[inline]
    pub fn seek(&mut self, target: u32) -> u32 {
        if self.doc < target {
            let blocks = &self.list.blocks[self.block..];
            let passed = blocks
                .iter()
                .take_while(|block| block.last < target)
                .count();
            if passed > 0 {
                self.enter(self.block + passed);
            }
            if self.doc < target {
                self.at = self.docs[..BLOCK].partition_point(|&doc| doc < target);
                self.doc = self.docs[self.at];
            }
        }
        self.doc
    }

    fn enter(&mut self, number: usize) {
        (self.block, self.at, self.doc) = (number, 0, END);
        let list = self.list;
        if let Some(block) = list.blocks.get(number) {
            self.codec.decompress_sorted(
                list.before(number),
                &list.bytes[block.start..],
                &mut self.docs[..BLOCK],
                block.gap_bits,
            );
            self.docs[BLOCK.min(list.postings - number * BLOCK)..].fill(END);
            self.doc = self.docs[0];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cursors_give_back_lists_of_lengths_around_the_blocks() {
        for count in [0, 1, 2, 127, 128, 129, 255, 256, 257, 700] {
            let postings: Vec<_> = (0..count)
                .map(|at| (at * at / 7 + at, f64::from(at % 9 + 1) * 0.75))
                .collect();
            let list = List::new(&postings, &vec![1; 71_000]).unwrap();
            let mut cursor = list.cursor();
            for &posting in &postings {
                assert_eq!((cursor.doc(), cursor.tf()), posting);
                cursor.advance();
            }
            assert_eq!(cursor.doc(), END);

            for stride in [1, 50, 9_000] {
                let mut cursor = list.cursor();
                for target in (0..71_000).step_by(stride) {
                    let expected = postings.get(postings.partition_point(|&(doc, _)| doc < target));
                    let found = (cursor.seek(target) != END).then(|| (cursor.doc(), cursor.tf()));
                    assert_eq!(
                        found.as_ref(),
                        expected,
                        "{count} postings, target {target}"
                    );
                }
            }
        }
    }

    #[test]
    fn what_cannot_be_packed_is_refused() {
        let refusal =
            |postings: &[(u32, f64)]| List::new(postings, &[1, 1]).err().map(|error| error.code());
        assert_eq!(refusal(&[(1, 1.0), (0, 1.0)]), Some("damaged"));
        assert_eq!(refusal(&[(2, 1.0)]), Some("damaged"));
        assert_eq!(refusal(&[(0, 1.0 / 256.0), (1, 2e7)]), Some("limit"));
    }
}
