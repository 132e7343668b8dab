//! The most that any document in a node can score (the paper's s_v).
//!
//! A node gives the least and greatest length, and each source gives a bound on its frequency.
//! Every scorer's bound follows from those, so the index needs to know none of them.

use super::{Operand, Role, Search};
use crate::Estimator;
use crate::bits::partition_point;
use crate::scoring::Interval;
use crate::trees::{Node, Span};

/// Bounds are raised by this share of their terms' size, which is far more than rounding can
/// take from a sum, so a document that ties with the k-th is never pruned.
pub(super) const SLACK: f64 = 1e-11;

/// What is known of one operand in one node.
#[derive(Clone, Copy, Default)]
pub(super) struct Limit {
    /// The most occurrences in one document; 0 if there are none.
    pub count: u32,
    /// The most that titles and headings add to its frequency.
    pub from_fields: f64,
    /// The most that it adds to a score.
    pub own: f64,
    /// The most that all later operands and the document term add.
    pub later: f64,
    /// The fewest occurrences with which it can lift a document that no earlier operand holds to
    /// the threshold, if it leads and any number can.
    pub least: Option<u32>,
}

impl Search<'_> {
    /// A hit holds a word, so it is never empty.
    pub(super) fn lengths_in(&self, node: Node) -> Interval {
        let (first, last) = match self.options.estimator {
            Estimator::Size if node.height > 0 => (0, self.documents),
            _ => (node.first, node.end() - 1),
        };
        Interval {
            low: self.lengths.get(first).max(1).into(),
            high: self.lengths.get(last).max(1).into(),
        }
    }

    /// Fills in the operands' limits and gives the node's bound, unless it can hold no hit.
    pub(super) fn estimate(&self, node: Node, spans: &[Span], limits: &mut [Limit]) -> Option<f64> {
        let estimator = self.options.estimator;
        let lengths = self.lengths_in(node);
        let document = self.scoring.document_bound(lengths);
        let mut size = document.high.abs().max(document.low.abs());
        let (mut led, mut held) = (false, false);
        for (place, (operand, limit)) in self.operands.iter().zip(&mut *limits).enumerate() {
            *limit = Limit::default();
            let count = operand.main.most(spans, estimator);
            if count > 0 {
                for field in operand.fields.iter().filter(|field| field.weight > 0.0) {
                    limit.from_fields += field.weight * f64::from(field.most(spans, estimator));
                }
                let tf = operand.frequency(count, limit);
                if tf > 0.0 {
                    let adds = operand.scorer.bound(tf, lengths);
                    (limit.count, limit.own) = (count, adds.high);
                    size += adds.high - adds.low;
                }
            }
            led |= place < self.leaders && limit.count > 0;
            if let Role::Required { closes } = operand.role {
                held |= limit.count > 0;
                if closes && !std::mem::take(&mut held) {
                    return None;
                }
            }
        }
        // An infinite bound keeps the node alive until the score that is not finite is found.
        let mut bound = if size.is_finite() {
            document.high + SLACK * size
        } else {
            f64::INFINITY
        };
        for limit in limits.iter_mut().rev() {
            limit.later = bound;
            bound += limit.own;
        }
        led.then_some(bound)
    }

    /// A score that k documents are sure to reach, found without scoring any: a word's first k
    /// documents are no longer than the last of them, and hold the word at least once.
    pub(super) fn starting_threshold(&self, k: usize) -> f64 {
        let mut threshold = f64::NEG_INFINITY;
        if !self.monotone
            || self
                .operands
                .iter()
                .any(|operand| operand.role != Role::Optional)
        {
            return threshold;
        }
        for operand in &self.operands {
            let tf = operand.main.weight
                + operand
                    .fields
                    .iter()
                    .fold(0.0, |least, field| field.weight.min(least));
            if let Some(doc) = operand.main.nth_document(k - 1).filter(|_| tf > 0.0) {
                let high = self.lengths.get(doc).max(1).into();
                let own = operand.scorer.at_least(tf, high);
                let document = self.scoring.document_bound(Interval { low: 1.0, high }).low;
                threshold = threshold.max(own + document - SLACK * (own + document.abs()));
            }
        }
        threshold
    }

    /// Works out how many occurrences each leader needs in a node that is about to be visited.
    pub(super) fn set_least_counts(&self, node: Node, limits: &mut [Limit], threshold: f64) {
        for (operand, limit) in self.operands[..self.leaders].iter().zip(limits) {
            limit.least = self.least_count(operand, node, limit, threshold);
        }
    }

    fn least_count(
        &self,
        operand: &Operand<'_>,
        node: Node,
        limit: &Limit,
        threshold: f64,
    ) -> Option<u32> {
        if limit.count == 0 || limit.own + limit.later < threshold {
            return None;
        }
        if !self.monotone || limit.later >= threshold {
            return Some(1);
        }
        let length = self.lengths_in(node).low;
        let too_few = |count: usize| {
            let tf = operand.frequency(count as u32, limit);
            tf <= 0.0 || operand.scorer.at_most(tf, length) + limit.later < threshold
        };
        // The answer is nearly always small, and a formula is slow to evaluate.
        let (most, mut enough) = (limit.count as usize, 1);
        while enough < most && too_few(enough) {
            enough *= 2;
        }
        Some(partition_point(enough / 2 + 1..enough.min(most), too_few) as u32)
    }
}

impl Operand<'_> {
    /// The highest frequency that this many occurrences can have.
    fn frequency(&self, count: u32, limit: &Limit) -> f64 {
        self.main.weight * f64::from(count) + limit.from_fields
    }
}
