//! One term's range of WT-D¹ and WT-R̂¹, run-coded.
//!
//! In D¹ and R̂¹ a term's range is sorted, so its bits in every node of the wavelet trees are one
//! run of zeros and one of ones. It is enough to store the sorted documents and how often each
//! repeats: the paper's `expand` becomes a search for the right child's first document.
//!
//! Entries are coded in [blocks](super::block). The directory adds 1.1 bits an entry, and holds
//! each block's most repetitions, which bound any scorer.
//!
//! ```text
//! one block:   | 2 * entries + any repeats: varint | last: varint | most: u8, if any | block |
//! more blocks: | 2 * entries: varint | lasts: u32... | starts: u32... | mosts: u8... | blocks |
//! ```

use std::ops::Range;

use super::block::{Block, ENTRIES, Shape};
use super::{DocNumber, DocSet, Postings, Span};
use crate::bits::bytes::{Put, Reader};
use crate::bits::cpu::{Cpu, kernel};
use crate::bits::{bit_length, low_mask, nth_u32, ones, partition_point};
use crate::{Error, Result};

#[derive(Clone, Copy, Default)]
pub(crate) struct SortedList<'a> {
    len: u32,
    last: DocNumber,
    lasts: &'a [u8],
    starts: &'a [u8],
    mosts: &'a [u8],
    blocks: &'a [u8],
}

impl<'a> SortedList<'a> {
    /// No bytes make the empty list.
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let mut list = Self::default();
        if bytes.is_empty() {
            return Ok(list);
        }
        let mut reader = Reader::of("a list of documents", bytes);
        let header = reader.u32()?;
        list.len = header / 2;
        if list.len == 0 {
            return Err(Error::absent("a list of documents", "a document"));
        } else if list.len <= ENTRIES {
            list.last = reader.u32()?;
            list.mosts = reader.take(header as usize % 2)?;
        } else {
            let blocks = list.len.div_ceil(ENTRIES) as usize;
            list.lasts = reader.take(4 * blocks)?;
            list.starts = reader.take(4 * blocks)?;
            list.mosts = reader.take(blocks)?;
            list.last = nth_u32(list.lasts, blocks - 1);
        }
        list.blocks = reader.rest;
        Ok(list)
    }

    pub fn write(docs: &[DocNumber], counts: &[u32], out: &mut Vec<u8>) {
        let Some(&last) = docs.last() else { return };
        let most = |counts: &[u32]| round_up(counts.iter().fold(1, |a, &b| a.max(b)) - 1);
        let len = docs.len() as u32;
        if len <= ENTRIES {
            let most = most(counts);
            out.put_varint(2 * len + u32::from(most > 0));
            out.put_varint(last);
            out.extend((most > 0).then_some(most));
            if len > 1 || most > 0 {
                Shape::new(0, last, len, rounded(most)).write(docs, counts, out);
            }
            return;
        }
        out.put_varint(2 * len);
        let (directory, blocks) = (out.len(), len.div_ceil(ENTRIES) as usize);
        out.resize(directory + 9 * blocks, 0);
        let mut base = 0;
        let pieces = docs
            .chunks(ENTRIES as usize)
            .zip(counts.chunks(ENTRIES as usize));
        for (block, (docs, counts)) in pieces.enumerate() {
            let (last, most) = (docs[docs.len() - 1], most(counts));
            let start = (out.len() - directory - 9 * blocks) as u32;
            out[directory + 4 * block..][..4].copy_from_slice(&last.to_le_bytes());
            out[directory + 4 * (blocks + block)..][..4].copy_from_slice(&start.to_le_bytes());
            out[directory + 8 * blocks + block] = most;
            Shape::new(base, last, docs.len() as u32, rounded(most)).write(docs, counts, out);
            base = last + 1;
        }
    }

    pub fn len(&self) -> u32 {
        self.len
    }

    /// The list's span in the root.
    pub fn all(&self) -> Span {
        Span::new(0, self.len)
    }

    /// The bytes that belong to R̂¹ rather than to D¹.
    #[cfg(feature = "build")]
    pub fn repetition_bytes(&self) -> usize {
        let blocks = blocks(self.all()).map(|block| self.block(block).shape.repetition_bytes());
        self.mosts.len() + blocks.sum::<usize>()
    }

    /// The document at a position.
    pub fn doc(&self, position: u32) -> Option<DocNumber> {
        (position < self.len).then(|| match self.is_bare() {
            true => self.last,
            false => self
                .block((position / ENTRIES) as usize)
                .doc(Cpu::PORTABLE, position % ENTRIES),
        })
    }

    /// The position of the first entry of `span` that is `doc` or more.
    pub fn seek(&self, span: Span, doc: DocNumber) -> u32 {
        kernel!(|cpu| {
            let blocks = blocks(span);
            let block = partition_point(blocks.clone(), |block| self.last_of(block) < doc);
            if block == blocks.end {
                return span.end;
            }
            let is_first = self.is_bare() || doc < self.base_of(block);
            let below = if is_first {
                0
            } else {
                self.block(block).find(cpu, doc).0
            };
            (block as u32 * ENTRIES + below)
                .max(span.start)
                .min(span.end)
        })
    }

    /// A bound on the frequencies in a span, exact for low ones.
    pub fn max_count(&self, span: Span) -> u32 {
        if span.is_empty() {
            return 0;
        }
        kernel!(|_| {
            let blocks = blocks(span);
            let inner = self
                .mosts
                .get(blocks.start + 1..blocks.end - 1)
                .unwrap_or_default();
            let mut most = rounded(inner.iter().fold(0, |a, &b| a.max(b)));
            for edge in [blocks.start, blocks.end - 1] {
                if self.most_of(edge) > most {
                    most = most.max(self.block(edge).most_repetitions(within(span, edge)));
                }
            }
            most.saturating_add(1)
        })
    }

    /// The repetitions before each block, for [`Self::repetitions`].
    pub fn repetition_sums(&self) -> Vec<u32> {
        let mut sum = 0u32;
        let mut sums = vec![0];
        for block in blocks(self.all()) {
            sum = sum.wrapping_add(self.block(block).repetitions(within(self.all(), block)));
            sums.push(sum);
        }
        sums
    }

    /// The size of the range in WT-R̂¹ that goes with `span` in WT-D¹.
    pub fn repetitions(&self, sums: &[u32], span: Span) -> u32 {
        let before = |position: u32| {
            let block = (position / ENTRIES) as usize;
            let inside = match position % ENTRIES {
                0 => 0,
                entries => self.block(block).repetitions(low_mask(entries)),
            };
            sums[block].wrapping_add(inside)
        };
        before(span.end).wrapping_sub(before(span.start))
    }

    /// Appends the entries of `span` whose frequency is `least` or more.
    pub fn collect(&self, span: Span, least: u32, out: &mut Postings) {
        if self.is_bare() {
            if !span.is_empty() && least <= 1 {
                out.push(self.last, 1);
            }
            return;
        }
        let least = least.saturating_sub(1);
        kernel!(|cpu| {
            let [mut docs, mut counts] = [[0; ENTRIES as usize]; 2];
            for number in blocks(span).filter(|&number| self.most_of(number) >= least) {
                let (block, set) = (self.block(number), within(span, number));
                if least > 0 {
                    for index in ones(set & block.repeating(least)) {
                        out.push(block.doc(cpu, index), block.count(index));
                    }
                    continue;
                }
                block.decode(cpu, &mut docs, &mut counts);
                let range = set.trailing_zeros() as usize..64 - set.leading_zeros() as usize;
                out.docs.extend_from_slice(&docs[range.clone()]);
                out.counts.extend_from_slice(&counts[range]);
            }
        });
    }

    /// Adds all of its documents to a set.
    pub fn add_to(&self, set: &mut DocSet) {
        const ENTRIES_AT_ONCE: u32 = 1024;
        let (mut found, mut start) = (Postings::default(), 0);
        for number in blocks(self.all()) {
            let (from, end) = (
                number as u32 * ENTRIES,
                self.len.min((number as u32 + 1) * ENTRIES),
            );
            let is_added =
                !self.is_bare() && self.block(number).add_bitmap_to(self.last_of(number), set);
            if is_added || end == self.len || end - start >= ENTRIES_AT_ONCE {
                found.clear();
                self.collect(
                    Span::new(start, if is_added { from } else { end }),
                    1,
                    &mut found,
                );
                set.insert_all(&found.docs);
                start = end;
            }
        }
    }

    /// Sets `counts` to the frequency of each of `docs`, where they start at zero. The documents
    /// must ascend, and lie in the node that `span` belongs to.
    pub fn count(&self, span: Span, docs: &[DocNumber], counts: &mut [u32]) {
        if self.is_bare() {
            if let (false, Ok(index)) = (span.is_empty(), docs.binary_search(&self.last)) {
                counts[index] = 1;
            }
            return;
        }
        kernel!(|cpu| {
            let (mut blocks, mut done, mut scratch) = (blocks(span), 0, [[0; _]; 2]);
            while let Some(&doc) = docs.get(done) {
                blocks.start = self.skip_to(doc, blocks.clone());
                let Some(number) = blocks.next() else { return };
                let (block, last) = (self.block(number), self.last_of(number));
                done +=
                    block.count_each(cpu, last, &docs[done..], &mut counts[done..], &mut scratch);
            }
        });
    }

    /// The first of `blocks` that may hold `doc`. It is usually among the next few, which are
    /// compared all at once.
    #[inline(always)]
    fn skip_to(&self, doc: DocNumber, mut blocks: Range<usize>) -> usize {
        const NEAR: usize = 16;
        let lasts = self
            .lasts
            .as_chunks()
            .0
            .get(blocks.start..)
            .unwrap_or_default();
        if let Some(near) = lasts.first_chunk::<NEAR>() {
            let below: u32 = near
                .iter()
                .map(|&last| u32::from(u32::from_le_bytes(last) < doc))
                .sum();
            blocks.start += below as usize;
            if (below as usize) < NEAR {
                return blocks.start;
            }
        }
        partition_point(blocks, |block| self.last_of(block) < doc)
    }

    /// Half of all terms occur once. Their header says it all, and they have no block.
    #[inline(always)]
    fn is_bare(&self) -> bool {
        self.blocks.is_empty()
    }

    #[inline(always)]
    fn last_of(&self, block: usize) -> DocNumber {
        let last = self.lasts.as_chunks().0.get(block);
        last.map_or(self.last, |&last| u32::from_le_bytes(last))
    }

    #[inline(always)]
    fn base_of(&self, block: usize) -> DocNumber {
        block
            .checked_sub(1)
            .map_or(0, |previous| self.last_of(previous).wrapping_add(1))
    }

    #[inline(always)]
    fn most_of(&self, block: usize) -> u32 {
        rounded(*self.mosts.get(block).unwrap_or(&0))
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn block(&self, block: usize) -> Block<'a> {
        let entries = (self.len - block as u32 * ENTRIES).min(ENTRIES);
        let start = self
            .starts
            .as_chunks()
            .0
            .get(block)
            .map_or(0, |&at| u32::from_le_bytes(at));
        Block {
            shape: Shape::new(
                self.base_of(block),
                self.last_of(block),
                entries,
                self.most_of(block),
            ),
            bytes: self.blocks.get(start as usize..).unwrap_or_default(),
        }
    }
}

/// The blocks that a span touches.
#[inline(always)]
fn blocks(span: Span) -> Range<usize> {
    let end = if span.is_empty() {
        0
    } else {
        span.end.div_ceil(ENTRIES)
    };
    (span.start / ENTRIES).min(end) as usize..end as usize
}

/// The set of a block's entries that lie in a span.
#[inline(always)]
fn within(span: Span, block: usize) -> u64 {
    let first = block as u32 * ENTRIES;
    low_mask(span.end.saturating_sub(first)) & !low_mask(span.start.saturating_sub(first))
}

/// Fits a number in a byte by keeping its four leading bits, and taking the others as ones.
fn round_up(value: u32) -> u8 {
    let shift = bit_length(value).saturating_sub(4);
    (shift * 8 + (value >> shift)) as u8
}

#[inline(always)]
fn rounded(code: u8) -> u32 {
    let shift = (u32::from(code) / 8).saturating_sub(1);
    ((u64::from(u32::from(code) - shift * 8 + 1) << shift) - 1) as u32
}
