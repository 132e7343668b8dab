//! A wavelet tree over a sequence of documents, for ranges that are not sorted (the paper's WT-D
//! and WT-R̂).
//!
//! Each level keeps all of its zeros before all of its ones, as in Claude and Navarro's wavelet
//! matrix. The nodes are the tree's, but `expand` takes two ranks and no node borders. It needs
//! a bit a level for each entry, plus what the bitvectors add or save.
//!
//! ```text
//! parts: | bits of height 1 | bits of height 2 | ... | zeros of each height: u32 |
//! ```

use super::{DocNumber, Node, Postings, Span};
use crate::Result;
use crate::bits::bytes::Parts;
use crate::bits::compressed::CompressedBits;
use crate::bits::cpu::kernel;
use crate::bits::nth_u32;
use crate::bits::plain::PlainBits;

/// How a tree's bitvectors are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coding {
    Plain,
    Compressed,
}

#[derive(Clone, Copy)]
pub(crate) struct WaveletTree<'a> {
    levels: Parts<'a>,
    zeros: &'a [u8],
    coding: Coding,
}

/// The nodes of one height that a walk has reached, each with a tag of the walk's choosing.
#[derive(Default)]
pub(crate) struct Frontier {
    current: Vec<(u32, Span)>,
    next: Vec<(u32, Span)>,
}

impl<'a> WaveletTree<'a> {
    pub fn new(bytes: &'a [u8], coding: Coding) -> Result<Self> {
        let levels = Parts::new(bytes)?;
        Ok(Self {
            levels,
            zeros: levels.get(levels.len().saturating_sub(1)),
            coding,
        })
    }

    /// Maps a span in a node to its children: the paper's `expand`.
    pub fn split(&self, node: Node, span: Span) -> [Span; 2] {
        kernel!(|_| self.level(node.height - 1).split(span))
    }

    /// Appends the documents that occur `least` times or more in `span`.
    ///
    /// The walk goes level by level, so that the cache misses of a level's nodes overlap.
    pub fn collect(
        &self,
        node: Node,
        span: Span,
        least: u32,
        frontier: &mut Frontier,
        out: &mut Postings,
    ) {
        let least = least.max(1);
        let Frontier { current, next } = frontier;
        current.clear();
        current.extend((span.len() >= least).then_some((node.first, span)));
        kernel!(|_| for bit in (0..node.height).rev() {
            let level = self.level(bit);
            next.resize(2 * current.len(), Default::default());
            let mut kept = 0;
            for &(first, span) in current.iter() {
                for (side, span) in (0..).zip(level.split(span)) {
                    next[kept] = (first | side << bit, span);
                    kept += usize::from(span.len() >= least);
                }
            }
            next.truncate(kept);
            std::mem::swap(current, next);
        });
        for &(doc, span) in current.iter() {
            out.push(doc, span.len());
        }
    }

    /// Adds how often each of `docs` occurs in `span` to `counts`.
    pub fn count(
        &self,
        node: Node,
        span: Span,
        docs: &[DocNumber],
        frontier: &mut Frontier,
        counts: &mut [u32],
    ) {
        let paths = &mut frontier.current;
        paths.clear();
        if !span.is_empty() {
            paths.extend((0..docs.len() as u32).map(|index| (index, span)));
        }
        kernel!(|_| for bit in (0..node.height).rev() {
            let level = self.level(bit);
            let mut kept = 0;
            for path in 0..paths.len() {
                let (index, span) = paths[path];
                let span = level.split(span)[(docs[index as usize] >> bit & 1) as usize];
                paths[kept] = (index, span);
                kept += usize::from(!span.is_empty());
            }
            paths.truncate(kept);
        });
        for &(index, span) in paths.iter() {
            counts[index as usize] = counts[index as usize].saturating_add(span.len());
        }
    }

    #[inline(always)]
    fn level(&self, bit: u32) -> Level<'a> {
        Level {
            bits: self.levels.get(bit as usize),
            zeros: nth_u32(self.zeros, bit as usize),
            coding: self.coding,
        }
    }

    #[cfg(feature = "build")]
    pub fn write(docs: &[DocNumber], root: Node, coding: Coding) -> Vec<u8> {
        let mut levels = vec![Vec::new(); root.height as usize];
        let mut zero_counts = vec![[0; 4]; root.height as usize];
        let mut docs = docs.to_vec();
        let mut right = vec![0; docs.len()];
        for bit in (0..root.height as usize).rev() {
            let mut bits = crate::bits::stream::BitSequence::default();
            bits.pad_to(docs.len());
            for (word, docs) in bits.words.iter_mut().zip(docs.chunks(64)) {
                *word = docs
                    .iter()
                    .rfold(0, |word, doc| word << 1 | u64::from(doc >> bit & 1));
            }
            // A stable partition without branches: each document is written to both sides.
            let mut zeros = 0;
            for index in 0..docs.len() {
                let doc = docs[index];
                docs[zeros] = doc;
                right[index - zeros] = doc;
                zeros += (!doc >> bit & 1) as usize;
            }
            let ones = docs.len() - zeros;
            docs[zeros..].copy_from_slice(&right[..ones]);
            zero_counts[bit] = (zeros as u32).to_le_bytes();
            levels[bit] = match coding {
                Coding::Plain => PlainBits::write(&bits),
                Coding::Compressed => CompressedBits::write(&bits),
            };
        }
        levels.push(zero_counts.concat());
        Parts::join(&levels)
    }
}

struct Level<'a> {
    bits: &'a [u8],
    zeros: u32,
    coding: Coding,
}

impl Level<'_> {
    #[inline(always)]
    fn split(&self, span: Span) -> [Span; 2] {
        let (before, through) = match self.coding {
            Coding::Plain => {
                let bits = PlainBits(self.bits);
                (bits.rank(span.start), bits.rank(span.end))
            }
            Coding::Compressed => {
                let bits = CompressedBits(self.bits);
                (bits.rank(span.start), bits.rank(span.end))
            }
        };
        // The children share out the span whatever the bytes say, so no walk can grow.
        let ones = through.wrapping_sub(before).min(span.len());
        let (left, right) = (
            span.start.wrapping_sub(before),
            self.zeros.wrapping_add(before),
        );
        [
            Span::new(left, left.wrapping_add(span.len() - ones)),
            Span::new(right, right.wrapping_add(ones)),
        ]
    }
}
