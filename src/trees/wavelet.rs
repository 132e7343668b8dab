//! A wavelet tree over a sequence of documents, for ranges that are not sorted (the paper's WT-D
//! and WT-R̂).
//!
//! Each level keeps all of its zeros before all of its ones, as in Claude and Navarro's wavelet
//! matrix. The nodes are the tree's, but `expand` takes two ranks and no node borders. It needs
//! a bit a level for each entry, plus what the bitvectors add or save.
//!
//! ```text
//! parts: | bits of height 1 | bits of height 2 | ... | zeros and flags for each height: u32 |
//! ```

use super::{DocNumber, Node, Postings, Span};
use crate::Result;
use crate::bits::bare::BareBits;
use crate::bits::bytes::Parts;
use crate::bits::compressed::CompressedBits;
use crate::bits::cpu::kernel;
use crate::bits::nth_u32;
use crate::bits::plain::PlainBits;
#[cfg(feature = "build")]
use crate::bits::stream::BitSequence;
use crate::whole::IS_WHOLE;

/// Set beside a level's count of zeros if its bitvector is compressed.
const COMPRESSED: u32 = 1 << 31;
/// Set there if it is bare.
const BARE: u32 = 1 << 30;

/// Which of a tree's bitvectors are compressed.
#[cfg(feature = "build")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coding {
    /// None, and no rank data stands among the bits, since gzip will find their runs.
    Bare,
    /// Those near the root, if it pays. A search takes few ranks there, and their bits are skewed,
    /// as most tokens are in the longest documents.
    Mixed,
    Compressed,
}

#[cfg(feature = "build")]
impl Coding {
    const LEVELS_NEAR_ROOT: usize = 4;

    /// The bitvector, and its flag.
    fn write(self, bits: &BitSequence, depth: usize) -> (Vec<u8>, u32) {
        if self == Self::Bare {
            return (BareBits::write(bits), BARE);
        }
        let tried =
            self == Self::Compressed || self == Self::Mixed && depth < Self::LEVELS_NEAR_ROOT;
        let pays =
            |bytes: &Vec<u8>| self == Self::Compressed || bytes.len() * 8 < bits.len * 9 / 10;
        match tried.then(|| CompressedBits::write(bits)).filter(pays) {
            Some(bytes) => (bytes, COMPRESSED),
            None => (PlainBits::write(bits), 0),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct WaveletTree<'a> {
    levels: Parts<'a>,
    zeros: &'a [u8],
}

/// The nodes of one height that a walk has reached, each with a tag of the walk's choosing.
#[derive(Default)]
pub(crate) struct Frontier {
    current: Vec<(u32, Span)>,
    next: Vec<(u32, Span)>,
}

impl<'a> WaveletTree<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let levels = Parts::of("a wavelet tree", bytes)?;
        Ok(Self {
            levels,
            zeros: levels.get(levels.len().saturating_sub(1)),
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
        let zeros = nth_u32(self.zeros, bit as usize);
        Level {
            bits: self.levels.get(bit as usize),
            zeros: zeros & !(COMPRESSED | BARE),
            flags: zeros & (COMPRESSED | BARE),
        }
    }

    #[cfg(feature = "build")]
    pub fn write(docs: &[DocNumber], root: Node, coding: Coding) -> Vec<u8> {
        let mut levels = vec![Vec::new(); root.height as usize];
        let mut zero_counts = vec![[0; 4]; root.height as usize];
        let mut docs = docs.to_vec();
        let mut right = vec![0; docs.len()];
        for bit in (0..root.height as usize).rev() {
            let mut bits = BitSequence::default();
            bits.pad_to(docs.len());
            let zeros = partition(&mut docs, &mut right, bit, &mut bits.words);
            let ones = docs.len() - zeros;
            docs[zeros..].copy_from_slice(&right[..ones]);
            let (bytes, flag) = coding.write(&bits, root.height as usize - 1 - bit);
            (levels[bit], zero_counts[bit]) = (bytes, (zeros as u32 | flag).to_le_bytes());
        }
        levels.push(zero_counts.concat());
        Parts::join(&levels)
    }
}

/// Sets `words` to one bit of each document. Those with a zero move to the front, and the others
/// to `right`, in their order. Says how many have a zero.
#[cfg(feature = "build")]
fn partition(
    docs: &mut [DocNumber],
    right: &mut [DocNumber],
    bit: usize,
    words: &mut [u64],
) -> usize {
    let mut zeros = 0;
    kernel!(
        |_| for (word, start) in words.iter_mut().zip((0..).step_by(64)) {
            let run = start..docs.len().min(start + 64);
            let places = docs[run.clone()].iter().enumerate();
            *word = places.fold(0, |word, (place, doc)| {
                word | u64::from(doc >> bit & 1) << place
            });
            for index in run {
                // Writing each document to both sides saves a branch.
                let doc = docs[index];
                docs[zeros] = doc;
                right[index - zeros] = doc;
                zeros += (!doc >> bit & 1) as usize;
            }
        }
    );
    zeros
}

struct Level<'a> {
    bits: &'a [u8],
    zeros: u32,
    flags: u32,
}

impl Level<'_> {
    #[inline(always)]
    fn split(&self, span: Span) -> [Span; 2] {
        let (before, through) = if IS_WHOLE && self.flags == 0 {
            PlainBits(self.bits).ranks(span.start, span.end)
        } else if !IS_WHOLE || self.flags == BARE {
            let bits = BareBits(self.bits);
            (bits.rank(span.start), bits.rank(span.end))
        } else {
            let bits = CompressedBits(self.bits);
            (bits.rank(span.start), bits.rank(span.end))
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
