//! Ascending documents with their scores so far. The loops are free of branches on the data.

use std::hint::select_unpredictable;

use crate::trees::DocNumber;

#[derive(Default)]
pub(crate) struct Candidates {
    pub docs: Vec<DocNumber>,
    pub scores: Vec<f64>,
}

impl Candidates {
    pub(super) fn len(&self) -> usize {
        self.docs.len()
    }

    pub(super) fn resize(&mut self, len: usize) {
        self.docs.resize(len, 0);
        self.scores.resize(len, 0.0);
    }

    /// Keeps those whose index and score pass.
    pub(super) fn retain(&mut self, keep: impl Fn(usize, f64) -> bool) {
        let len = self.len();
        let (docs, scores) = (&mut self.docs[..len], &mut self.scores[..len]);
        let mut kept = 0;
        for index in 0..len {
            let (doc, score) = (docs[index], scores[index]);
            (docs[kept], scores[kept]) = (doc, score);
            kept += usize::from(keep(index, score));
        }
        self.resize(kept);
    }

    /// Becomes the union of `old` and `new`. A document in both gets the sum of its scores if
    /// `add` is set, and otherwise keeps the old one.
    pub(super) fn unite(&mut self, old: &Self, new: &Self, add: bool) {
        let (mut from_old, mut from_new, mut len) = (0, 0, 0);
        self.resize(old.len() + new.len());
        let (old_scores, new_scores) = (&old.scores[..old.len()], &new.scores[..new.len()]);
        while from_old < old.len() && from_new < new.len() {
            let (a, b) = (old.docs[from_old], new.docs[from_new]);
            let pick = |take: bool, score: f64| {
                f64::from_bits(select_unpredictable(take, score.to_bits(), 0))
            };
            self.docs[len] = a.min(b);
            self.scores[len] = pick(a <= b, old_scores[from_old])
                + pick((b < a) | (add & (a == b)), new_scores[from_new]);
            from_old += usize::from(a <= b);
            from_new += usize::from(b <= a);
            len += 1;
        }
        self.resize(len);
        for (rest, from) in [(old, from_old), (new, from_new)] {
            self.docs.extend_from_slice(&rest.docs[from..]);
            self.scores.extend_from_slice(&rest.scores[from..]);
        }
    }
}
