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
//! chunk, in parts: | tree | slice of DF, or nothing | rows that were kept, given a longest phrase |
//! ```

use std::ops::Range;

use super::ShardReader;
use super::document_frequency::{FREQUENT, of_frequent, repetitions_through};
use super::head::Region;
use super::locus::{Locus, Slice};
use super::rows::Rows;
#[cfg(feature = "build")]
use crate::bits::bytes::Parts;
use crate::bits::compressed::CompressedBits;
use crate::error::{check_range, gather};
use crate::trees::Span;
#[cfg(feature = "build")]
use crate::trees::wavelet::Coding;
use crate::trees::wavelet::WaveletTree;
use crate::whole::IS_WHOLE;
use crate::{Layout, Result};

/// The slices that a range of an array covers, each with the range's span in that slice's root.
pub(super) fn cut(range: Range<u32>, per_slice: u32) -> impl Iterator<Item = (usize, Span)> {
    let end = if range.is_empty() {
        0
    } else {
        range.end.div_ceil(per_slice)
    };
    (range.start / per_slice..end).map(move |slice| {
        let base = slice * per_slice;
        let share = Span::new(
            range.start.saturating_sub(base),
            (range.end - base).min(per_slice),
        );
        (slice as usize, share)
    })
}

impl<'a> ShardReader<'a> {
    /// Asks a lazy store for the trees of some rows, unless they are too many to fetch on a guess.
    pub fn ask_for_documents(&self, rows: Rows) {
        const MOST_SLICES: u32 = 6;
        let layout = &self.head.rows;
        let [start, end] = [rows.start, rows.end].map(|row| row.saturating_sub(layout.separators));
        if rows.len() / layout.per_tree < MOST_SLICES {
            for (slice, _) in cut(start..end, layout.per_tree) {
                let _asked = self.chunks(Region::Documents).get(slice);
            }
        }
    }

    /// `rows` must be all the suffixes that start with some words, and not be empty.
    pub fn locus(&self, rows: Rows) -> Result<Locus<'a>> {
        let (settings, layout) = (&self.head.settings, &self.head.rows);
        layout.check(rows, layout.separators)?;
        let cf = rows.len();
        check_range("a phrase's count of rows", 1..=layout.count, cf)?;
        let entries = rows.start - layout.separators..rows.end - layout.separators;
        let last_slice = (entries.end - 1) / layout.per_tree;
        self.chunks(Region::Documents).check(last_slice as usize)?;
        let thinned = IS_WHOLE && settings.max_phrase.is_some();
        let documents = gather(
            cut(entries.clone(), layout.per_tree).map(|(slice, mut span)| {
                let parts = self.slice(Region::Documents, slice)?;
                if thinned {
                    let kept = CompressedBits(parts.get(2));
                    span = Span::new(kept.rank(span.start), kept.rank(span.end));
                }
                let tree = WaveletTree::new(parts.get(0))?;
                Ok(Slice { tree, span })
            }),
        )?;

        let mut locus = Locus {
            documents,
            repetitions: None,
            thinned,
            words: Vec::new(),
            df: 0,
            cf,
        };
        if IS_WHOLE && self.head.can.frequent_phrases && cf >= FREQUENT {
            let parts = self.slice(
                Region::Documents,
                (entries.start / layout.per_tree) as usize,
            )?;
            locus.df = of_frequent(parts.get(1), rows)
                .filter(|&df| df <= cf)
                .unwrap_or(0);
        }
        if !IS_WHOLE || !self.head.can.all_frequencies {
            return Ok(locus);
        }

        let through = |entry: u32| {
            let parts = self.slice(Region::Documents, (entry / layout.per_tree) as usize)?;
            repetitions_through(parts.get(1), entry % layout.per_tree)
        };
        let repeats = match cf {
            1 => 0..0,
            _ => through(entries.start)?..through(entries.end - 1)?,
        };
        check_range("a phrase's repetitions", 0..=cf, repeats.len() as u32)?;
        locus.df = cf - repeats.len() as u32;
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
