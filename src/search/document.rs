//! The document term, over one shard's numbers.

use crate::components::numbers::Column;
use crate::scoring::{DocumentTerm, Interval};
use crate::trees::{DocNumber, Node};

#[derive(Clone, Copy)]
pub(crate) struct DocumentScorer<'a> {
    pub term: &'a DocumentTerm,
    /// One for each number that the term reads.
    pub columns: &'a [&'a Column],
}

impl DocumentScorer<'_> {
    /// Whether documents of one length have one term.
    pub fn goes_by_length(&self) -> bool {
        self.columns.is_empty()
    }

    #[inline]
    pub fn score(&self, doc: DocNumber, length: u32) -> f64 {
        self.term.at(length.max(1).into(), &|number| {
            self.columns[number].get(doc)
        })
    }

    /// Holds the term of every document in a node that has one of these lengths.
    #[inline]
    pub fn bound(&self, node: Node, lengths: Interval) -> Interval {
        self.term.bound(lengths, &|number| {
            let [low, high] = self.columns[number].range(node);
            Interval { low, high }
        })
    }
}
