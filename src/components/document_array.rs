//! The document of every suffix, as wavelet trees (the paper's D, WT-Dⁿ and WT-Dᴸ).
//!
//! The rows are cut into slices with a tree each. All trees split the same documents, so a range
//! that covers several slices is simply walked in all of them, and a browser fetches only the
//! slices where a phrase matches.
//!
//! With a longest phrase L, a document is kept once among the rows that share L words, and R̂
//! supplies the frequencies. A bitvector then maps rows to the entries that were kept.
//!
//! ```text
//! chunk, in parts: | tree | slice of H, or nothing | rows that were kept, given a longest phrase |
//! ```

use super::ShardReader;
use super::document_frequency::repetitions_through;
use super::head::Section;
use super::locus::{Locus, Slice};
use crate::bits::bytes::{Parts, malformed};
use crate::bits::compressed::CompressedBits;
use crate::error::gather;
use crate::trees::Span;
#[cfg(feature = "build")]
use crate::trees::wavelet::Coding;
use crate::trees::wavelet::WaveletTree;
use crate::{Layout, Result};

/// The slices that a span covers, each with its share.
pub(super) fn cut(span: Span, per_slice: u32) -> impl Iterator<Item = (usize, Span)> {
    let end = if span.is_empty() {
        0
    } else {
        span.end.div_ceil(per_slice)
    };
    (span.start / per_slice..end).map(move |slice| {
        let base = slice * per_slice;
        let share = Span::new(
            span.start.saturating_sub(base),
            (span.end - base).min(per_slice),
        );
        (slice as usize, share)
    })
}

impl<'a> ShardReader<'a> {
    /// `rows` must be all the suffixes that start with some words, and not be empty.
    pub fn locus(&self, rows: Span) -> Result<Locus<'a>> {
        let (settings, layout) = (&self.head.settings, &self.head.rows);
        let chunks = self.chunks(Section::Documents);
        if rows.start < layout.separators || rows.is_empty() || rows.end > layout.count {
            return Err(malformed());
        }
        let rows = Span::new(rows.start - layout.separators, rows.end - layout.separators);
        if rows.end.div_ceil(layout.per_tree) > chunks.count {
            return Err(malformed());
        }
        let thinned = settings.max_phrase.is_some();
        let documents = gather(cut(rows, layout.per_tree).map(|(slice, mut span)| {
            let parts = Parts::new(chunks.get(slice)?)?;
            if thinned {
                let kept = CompressedBits(parts.get(2));
                span = Span::new(kept.rank(span.start), kept.rank(span.end));
            }
            let tree = WaveletTree::new(parts.get(0))?;
            Ok(Slice { tree, span })
        }))?;

        let mut locus = Locus {
            documents,
            repetitions: None,
            thinned,
            words: Vec::new(),
            df: 0,
            cf: rows.len(),
        };

        let through = |row: u32| {
            let parts = Parts::new(chunks.get((row / layout.per_tree) as usize)?)?;
            repetitions_through(parts.get(1), row % layout.per_tree)
        };
        let repeats = if rows.len() == 1 {
            Span::default()
        } else if settings.has_document_frequencies() {
            Span::new(through(rows.start)?, through(rows.end - 1)?)
        } else {
            Span::new(locus.postings(self.root()).docs.len() as u32, rows.len())
        };
        locus.df = rows
            .len()
            .checked_sub(repeats.len())
            .ok_or_else(malformed)?;
        if settings.layout == Layout::Dr {
            locus.repetitions = Some(self.repetition_slices(repeats)?);
        }
        Ok(locus)
    }
}

/// Drops repeats among the rows of each group, and sorts the rest: a slice of the paper's Dᴸ.
/// Also tells which rows stand for the entries that are left.
#[cfg(feature = "build")]
pub(crate) fn thin(docs: &[u32], opens_group: &[bool]) -> (Vec<u32>, Vec<bool>) {
    let (mut entries, mut kept, mut group) = (Vec::new(), Vec::new(), Vec::new());
    for rows in opens_group.chunk_by(|_, &opens| !opens) {
        docs[kept.len()..][..rows.len()].clone_into(&mut group);
        group.sort_unstable();
        group.dedup();
        kept.extend((0..rows.len()).map(|row| row < group.len()));
        entries.extend(&group);
    }
    (entries, kept)
}

/// Writes one slice. `opens_group` is given if there is a longest phrase.
#[cfg(feature = "build")]
pub(crate) fn write_slice(
    docs: &[u32],
    opens_group: Option<&[bool]>,
    frequencies: Vec<u8>,
    root: crate::trees::Node,
    target: crate::Target,
) -> Vec<u8> {
    let Some(opens_group) = opens_group else {
        let coding = if target == crate::Target::Web {
            Coding::Bare
        } else {
            Coding::Mixed
        };
        return Parts::join(&[WaveletTree::write(docs, root, coding), frequencies]);
    };
    let (entries, kept) = thin(docs, opens_group);
    Parts::join(&[
        WaveletTree::write(&entries, root, Coding::Compressed),
        frequencies,
        CompressedBits::write(&kept.into_iter().collect()),
    ])
}
