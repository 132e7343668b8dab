//! Ascending documents with their scores so far.
//!
//! Whether a document stays, or which list it comes from, is a coin toss for the processor, so
//! no loop here branches on it.

use crate::bits::cpu::kernel;
use crate::bits::ones;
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

    /// Keeps those whose flag is `wanted`.
    pub(super) fn keep_flagged(&mut self, flags: &[bool], wanted: bool) {
        let mut kept = 0;
        for (index, &flag) in flags.iter().enumerate() {
            (self.docs[kept], self.scores[kept]) = (self.docs[index], self.scores[index]);
            kept += usize::from(flag == wanted);
        }
        self.resize(kept);
    }

    /// Keeps those that `more` would lift to the threshold.
    pub(super) fn keep_reaching(&mut self, more: f64, threshold: f64) {
        let len = self.len();
        let (docs, scores) = (&mut self.docs[..len], &mut self.scores[..len]);
        let mut kept = 0;
        kernel!(|_| {
            for start in (0..len).step_by(64) {
                let mut reaching = 0;
                for (bit, score) in scores[start..len.min(start + 64)].iter().enumerate() {
                    reaching |= u64::from(score + more >= threshold) << bit;
                }
                for index in ones(reaching).map(|bit| start + bit as usize) {
                    (docs[kept], scores[kept]) = (docs[index], scores[index]);
                    kept += 1;
                }
            }
        });
        self.resize(kept);
    }

    /// Becomes the union of `old` and `new`. A document in both gets the sum of its scores if
    /// `add` is set, and otherwise keeps the old one.
    #[cfg_attr(wavetop_engine, optimize(speed))]
    pub(super) fn unite(&mut self, old: &Self, new: &Self, add: bool) {
        let room = old.len() + new.len();
        self.resize(room);
        let (docs, scores) = (&mut self.docs[..room], &mut self.scores[..room]);
        let (old_scores, new_scores) = (&old.scores[..old.len()], &new.scores[..new.len()]);
        let (mut from_old, mut from_new, mut len) = (0, 0, 0);
        let below = |a: DocNumber, b: DocNumber| ((i64::from(a) - i64::from(b)) >> 63) as u64;
        let masked = |score: f64, mask: u64| f64::from_bits(score.to_bits() & mask);
        // The compiler turns masks back into branches, which would be mispredicted half the time,
        // unless it cannot see how they are made.
        let keep_old = std::hint::black_box(if add { 0 } else { !0 });
        let all = std::hint::black_box(!0);
        while let (Some(&a), Some(&b)) = (old.docs.get(from_old), new.docs.get(from_new)) {
            let (take_old, take_new) = (below(b, a) ^ all, below(a, b) ^ all);
            docs[len] = a.min(b);
            scores[len] = masked(old_scores[from_old], take_old)
                + masked(new_scores[from_new], take_new & !(take_old & keep_old));
            from_old += take_old as usize & 1;
            from_new += take_new as usize & 1;
            len += 1;
        }
        self.resize(len);
        for (rest, from) in [(old, from_old), (new, from_new)] {
            self.docs.extend_from_slice(&rest.docs[from..]);
            self.scores.extend_from_slice(&rest.scores[from..]);
        }
    }
}
