//! The k best documents of a shard so far.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use wavetop_core::Ranked;

pub struct Top {
    k: usize,
    /// The worst is on top.
    heap: BinaryHeap<Entry>,
    threshold: f64,
}

impl Top {
    /// `k` must be at least 1.
    pub fn new(k: usize) -> Self {
        Self {
            k,
            heap: BinaryHeap::with_capacity(k.min(1024)),
            threshold: f64::NEG_INFINITY,
        }
    }

    /// The score that a further document must beat. Documents arrive in the order that breaks
    /// ties, so to equal it is not enough.
    #[inline]
    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    /// Takes a document that beats the threshold.
    pub fn insert(&mut self, doc: u32, length: u32, score: f64) {
        // Adding zero turns a negative zero, which would sort apart, into the other one.
        let entry = Entry {
            score: score + 0.0,
            doc,
            length,
        };
        if self.heap.len() < self.k {
            self.heap.push(entry);
        } else if let Some(mut worst) = self.heap.peek_mut() {
            *worst = entry;
        }
        if let Some(worst) = self.heap.peek().filter(|_| self.heap.len() == self.k) {
            self.threshold = worst.score;
        }
    }

    /// The best first.
    pub fn into_hits(self, shard: u32) -> impl Iterator<Item = Ranked> {
        let mut entries = self.heap.into_vec();
        entries.sort_unstable();
        entries
            .into_iter()
            .map(move |Entry { score, doc, length }| Ranked {
                shard,
                doc,
                length,
                score,
            })
    }
}

/// Ordered by rank: the lesser entry is the better hit.
#[derive(PartialEq)]
struct Entry {
    score: f64,
    doc: u32,
    length: u32,
}

impl Eq for Entry {}

impl Ord for Entry {
    fn cmp(&self, other: &Self) -> Ordering {
        other
            .score
            .total_cmp(&self.score)
            .then(self.doc.cmp(&other.doc))
    }
}

impl PartialOrd for Entry {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
