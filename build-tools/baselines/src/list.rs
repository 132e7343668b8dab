//! A posting list in blocks of 128, each bit-packed with SIMD-BP128.
//!
//! A block holds its documents' gaps and then their frequencies. Its last document stands outside
//! it, so that a cursor skips blocks without decoding them; frequencies are decoded on demand.

use bitpacking::{BitPacker, BitPacker4x};
use wavetop_core::unstable::Posting;
use wavetop_core::{Error, Result};

const BLOCK: usize = BitPacker4x::BLOCK_LEN;

/// The document of a cursor that has passed its last posting.
pub const END: u32 = u32::MAX;

/// Field weights make frequencies multiples of one over this.
const STEPS: f64 = 4096.0;

pub struct List {
    blocks: Vec<Block>,
    bytes: Vec<u8>,
    postings: usize,
    /// Frequencies are stored as multiples of this, which is 1 for most lists.
    unit: f64,
    /// Each posting's flat frequency, if any has one.
    flats: Vec<f64>,
    /// The postings that have a flat frequency, or are more frequent than all that have none in
    /// shorter documents. One of them has the list's greatest score, under any monotone scorer.
    pub peaks: Vec<Posting>,
}

struct Block {
    last: u32,
    start: usize,
    gap_bits: u8,
    frequency_bits: u8,
}

impl List {
    /// Packs the postings of a shard of so many documents.
    pub fn new(postings: &[Posting], documents: usize) -> Result<Self> {
        let in_shard = postings
            .last()
            .is_none_or(|last| (last.doc as usize) < documents);
        if !in_shard || !postings.is_sorted_by(|a, b| a.doc < b.doc) {
            return Err(Error::Damaged(
                "a list of documents is out of order".to_owned(),
            ));
        }
        let steps = postings
            .iter()
            .fold(0, |all, posting| all | (posting.tf * STEPS) as u64);
        let unit = 2f64.powi(steps.trailing_zeros() as i32) / STEPS;
        let mut list = Self {
            blocks: Vec::new(),
            bytes: Vec::new(),
            postings: postings.len(),
            unit,
            flats: Vec::new(),
            peaks: Vec::new(),
        };
        if postings.iter().any(|posting| posting.flat > 0.0) {
            list.flats = postings.iter().map(|posting| posting.flat).collect();
        }
        let mut most = 0.0;
        for &posting in postings {
            if posting.flat > 0.0 || posting.tf > most {
                list.peaks.push(posting);
                most = if posting.flat > 0.0 { most } else { posting.tf };
            }
        }
        if list
            .peaks
            .iter()
            .any(|peak| peak.tf / unit > f64::from(u32::MAX))
        {
            let message =
                "a weighted frequency is too large for the inverted index; lower the field weights";
            return Err(Error::Limit(message.to_owned()));
        }
        postings.chunks(BLOCK).for_each(|block| list.push(block));
        Ok(list)
    }

    fn push(&mut self, postings: &[Posting]) {
        let last = postings[postings.len() - 1].doc;
        // A short block is padded with gaps and frequencies of zero.
        let (mut docs, mut frequencies) = ([last; BLOCK], [0; BLOCK]);
        for (at, &Posting { doc, tf, .. }) in postings.iter().enumerate() {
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

    /// The posting of the current document, which must not be [`END`].
    #[inline]
    pub fn posting(&mut self) -> Posting {
        if self.frequencies_of != self.block {
            let block = &self.list.blocks[self.block];
            let bytes = &self.list.bytes[block.start + packed_size(block.gap_bits)..];
            self.codec
                .decompress(bytes, &mut self.frequencies, block.frequency_bits);
            self.frequencies_of = self.block;
        }
        Posting {
            doc: self.doc,
            tf: f64::from(self.frequencies[self.at] + 1) * self.list.unit,
            flat: self
                .list
                .flats
                .get(self.block * BLOCK + self.at)
                .copied()
                .unwrap_or(0.0),
        }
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
                .map(|at| Posting {
                    doc: at * at / 7 + at,
                    tf: f64::from(at % 9 + 1) * 0.75,
                    flat: f64::from(at % 2) / 2.0,
                })
                .collect();
            let list = List::new(&postings, 71_000).unwrap();
            let mut cursor = list.cursor();
            for &posting in &postings {
                assert_eq!(cursor.posting(), posting);
                cursor.advance();
            }
            assert_eq!(cursor.doc(), END);

            for stride in [1, 50, 9_000] {
                let mut cursor = list.cursor();
                for target in (0..71_000).step_by(stride) {
                    let expected =
                        postings.get(postings.partition_point(|posting| posting.doc < target));
                    let found = (cursor.seek(target) != END).then(|| cursor.posting());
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
        let refusal = |postings: &[(u32, f64)]| {
            let postings = postings
                .iter()
                .map(|&(doc, tf)| Posting { doc, tf, flat: 0.0 });
            List::new(&postings.collect::<Vec<_>>(), 2)
                .err()
                .map(|error| error.code())
        };
        assert_eq!(refusal(&[(1, 1.0), (0, 1.0)]), Some("damaged"));
        assert_eq!(refusal(&[(2, 1.0)]), Some("damaged"));
        assert_eq!(refusal(&[(0, 1.0 / 256.0), (1, 2e7)]), Some("limit"));
    }
}
