//! Which documents repeat at each node of the suffix tree (the paper's R, R̂ and WT-R̂).
//!
//! Two suffixes of one document that are next to each other among that document's suffixes make
//! one repetition, at their lowest common ancestor. A range's repetitions in a node of the
//! document tree, plus one, bound the frequency in every document below it.
//!
//! Each chunk is a wavelet tree on compressed bitvectors over one slice of R̂.

use std::ops::Range;

use super::ShardReader;
use super::document_array::cut;
use super::head::Region;
use super::locus::Slice;
use crate::Result;
use crate::error::gather;
use crate::trees::wavelet::WaveletTree;

impl<'a> ShardReader<'a> {
    pub(super) fn repetition_slices(&self, range: Range<u32>) -> Result<Vec<Slice<'a>>> {
        let (chunks, per_tree) = (self.chunks(Region::Repetitions), self.head.rows.per_tree);
        if let Some(last) = range.end.checked_sub(1) {
            chunks.check((last / per_tree) as usize)?;
        }
        gather(cut(range, per_tree).map(|(slice, span)| {
            let tree = WaveletTree::new(chunks.get(slice)?)?;
            Ok(Slice { tree, span })
        }))
    }
}

/// Reports each repetition as a border and a document, if its node is `least_depth` words deep
/// or more. Border `i` lies before row `i`, and `depths[i]` words are shared across it.
#[cfg(feature = "build")]
pub(crate) fn find_repetitions(
    docs: &[u32],
    depths: &[u32],
    documents: u32,
    least_depth: u32,
    mut report: impl FnMut(usize, u32),
) {
    // One past the row where each document was last seen, or 0.
    let mut seen = vec![0u32; documents as usize];
    // The borders that are shallower than all later ones. The first that follows a row is that
    // row's lowest common ancestor with the current one.
    let mut ancestors: Vec<(u32, u32)> = Vec::new();
    for (row, (&doc, &depth)) in (0..).zip(docs.iter().zip(depths)) {
        while ancestors.pop_if(|top| top.1 >= depth).is_some() {}
        ancestors.push((row, depth));
        let after = std::mem::replace(&mut seen[doc as usize], row + 1);
        let shallow = ancestors
            .iter()
            .take_while(|top| top.1 < least_depth)
            .last();
        if after > shallow.map_or(0, |top| top.0) {
            let ancestor = ancestors.partition_point(|top| top.0 < after);
            report(ancestors[ancestor].0 as usize, doc);
        }
    }
}

/// Sorts the repetitions inside each group of rows, which makes R̂ into the paper's R̂ᴸ.
#[cfg(feature = "build")]
pub(crate) fn sort_groups(mut repeated: &mut [u32], per_border: &[u32], opens_group: &[bool]) {
    let mut border = 0;
    for rows in opens_group.chunk_by(|_, &opens| !opens) {
        // The border before a group's first row belongs to a shorter phrase.
        let inside: u32 = per_border[border + 1..border + rows.len()].iter().sum();
        let (group, rest) = repeated[per_border[border] as usize..].split_at_mut(inside as usize);
        group.sort_unstable();
        repeated = rest;
        border += rows.len();
    }
}
