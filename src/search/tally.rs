//! A sum for each document of a node.
//!
//! Merging each of many lists into the candidates takes time in the square of their number. Adding
//! them up here takes one step for each entry.

use super::candidates::Candidates;
use crate::bits::ones;
use crate::trees::{DocNumber, Node};

/// Fewer lists are merged as quickly.
pub(super) const WORTH_TALLYING: usize = 6;
/// The sums of a larger node would not stay in the cache.
pub(super) const GREATEST_HEIGHT: u32 = 16;

/// All is zero between uses.
#[derive(Default)]
pub(super) struct Tally {
    sums: Vec<f64>,
    /// A bit for each document that has been added to.
    held: Vec<u64>,
}

impl Tally {
    pub fn add(&mut self, node: Node, scored: &Candidates) {
        if self.held.len() < words(node) {
            self.held.resize(words(node), 0);
            self.sums.resize(64 * words(node), 0.0);
        }
        for (doc, score) in scored.docs.iter().zip(&scored.scores) {
            let place = (doc & ((1 << node.height) - 1)) as usize;
            self.sums[place] += score;
            self.held[place / 64] |= 1 << (place % 64);
        }
    }

    /// Moves the sums to the end of `out`.
    pub fn drain(&mut self, node: Node, out: &mut Candidates) {
        for (start, word) in (0..).step_by(64).zip(&mut self.held).take(words(node)) {
            for place in ones(std::mem::take(word)).map(|bit| -> DocNumber { start + bit }) {
                out.docs.push(node.first + place);
                out.scores
                    .push(std::mem::take(&mut self.sums[place as usize]));
            }
        }
    }
}

fn words(node: Node) -> usize {
    (1usize << node.height).div_ceil(64)
}
