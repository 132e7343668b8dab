//! The k best documents so far, and the score that a further one must reach.
//!
//! Documents arrive in batches, so a buffer that is cut back by selection beats a heap.

use super::candidates::Candidates;
use crate::order::{from_ordered_bits, ordered_bits, select};
use crate::trees::DocNumber;

pub(super) struct Top {
    k: usize,
    /// Ascending keys are descending scores, then ascending documents: by length, then by id.
    keys: Vec<u128>,
    /// The number of keys at which they are next cut back.
    room: usize,
    threshold: f64,
}

impl Top {
    /// `k` must be at least 1.
    pub fn new(k: usize, floor: f64) -> Self {
        Self {
            k,
            keys: Vec::new(),
            room: k,
            threshold: floor,
        }
    }

    /// No document that scores less is among the k best.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    pub fn k(&self) -> usize {
        self.k
    }

    /// Takes note that k documents score this much or more.
    pub fn raise(&mut self, threshold: f64) {
        self.threshold = self.threshold.max(threshold);
    }

    pub fn offer(&mut self, candidates: &Candidates) {
        self.keys.reserve(candidates.len());
        for (&doc, &score) in candidates.docs.iter().zip(&candidates.scores) {
            if score >= self.threshold {
                self.keys
                    .push(u128::from(!ordered_bits(score)) << 64 | u128::from(doc));
            }
        }
        if self.keys.len() >= self.room {
            let last = select(&mut self.keys, self.k - 1);
            self.keys.truncate(self.k);
            self.threshold = decode(last).1;
            self.room = self.k + self.k / 4 + 1;
        }
    }

    pub fn finish(mut self) -> impl Iterator<Item = (DocNumber, f64)> {
        self.keys.sort_unstable();
        self.keys.into_iter().take(self.k).map(decode)
    }
}

fn decode(key: u128) -> (DocNumber, f64) {
    (key as DocNumber, from_ordered_bits(!(key >> 64) as u64))
}
