//! Scores a node's documents in one pass over its operands, the rarest first.
//!
//! An operand brings in new candidates only while it and the later ones could lift them to the
//! threshold, and then only those of its entries that repeat often enough. Otherwise it is just
//! looked up for the candidates that there are. After each operand, those that can no longer
//! reach the threshold are dropped.
//!
//! A dropped document may come in again through a later operand, without its earlier scores. That
//! is harmless if none of those is negative, since it then scores too little a second time. If
//! one may be, nothing is dropped while documents can still come in.

use std::cell::Cell;
use std::mem::swap;

use super::bounds::{Limit, SLACK};
use super::candidates::Candidates;
use super::{Operand, Role, Search};
use crate::Result;
use crate::bits::cpu::kernel;
use crate::bits::ones;
use crate::scoring::not_finite;
use crate::trees::wavelet::Frontier;
use crate::trees::{Node, Postings, Span};

/// The buffers of a pass, which are kept from node to node.
#[derive(Default)]
pub(super) struct Pass {
    pub candidates: Candidates,
    /// Which candidates hold the clause that is being looked up.
    held: Vec<bool>,
    /// The documents that the current operand was found in, and what it adds to each.
    found: Candidates,
    /// Where each of `found` is among the candidates, after a look-up.
    places: Vec<u32>,
    merged: Candidates,
    postings: Postings,
    counts: Vec<u32>,
    tfs: Vec<f64>,
    lengths: Vec<f64>,
    frontier: Frontier,
}

/// Where a pass is working.
#[derive(Clone, Copy)]
struct Visit<'a> {
    search: &'a Search<'a>,
    node: Node,
    spans: &'a [Span],
}

thread_local! {
    static SPARE: Cell<Option<Box<Pass>>> = const { Cell::new(None) };
}

impl Pass {
    /// Lends the buffers of this thread's last search. Growing new ones would take a tenth of a
    /// typical query's time.
    pub fn reusing<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        const MOST_KEPT: usize = 1 << 16;
        let mut pass = SPARE.take().unwrap_or_default();
        let result = work(&mut pass);
        if pass.tfs.capacity() <= MOST_KEPT {
            SPARE.set(Some(pass));
        }
        result
    }

    /// Leaves among the candidates every hit in the node that reaches the threshold, with its
    /// score. Any other that is left has a score below the threshold.
    pub fn score(
        &mut self,
        search: &Search<'_>,
        node: Node,
        spans: &[Span],
        limits: &[Limit],
        threshold: f64,
    ) -> Result<()> {
        let visit = Visit {
            search,
            node,
            spans,
        };
        self.candidates.resize(0);
        self.held.clear();
        for (place, (operand, limit)) in search.operands.iter().zip(limits).enumerate() {
            search.options.check_interrupt()?;
            let leads = place < search.leaders;
            if !leads && self.candidates.len() == 0 {
                return Ok(());
            }
            let least = limit.least;
            // Listing all of the operand's documents finds those of the candidates too.
            let look_up = limit.count > 0 && least != Some(1) && self.candidates.len() > 0;
            self.places.clear();
            if look_up {
                self.look_up(visit, operand);
            }
            if let Some(least) = least {
                self.admit(visit, operand, least, look_up);
            }

            if !leads && operand.role != Role::Optional {
                self.held.resize(self.candidates.len(), false);
                for &place in &self.places {
                    self.held[place as usize] = true;
                }
                if operand.role == (Role::Required { closes: false }) {
                    continue;
                }
                let wanted = operand.role != Role::Excluded;
                self.candidates.keep_flagged(&self.held, wanted);
                self.held.clear();
            }
            let may_drop = search.monotone || place + 1 >= search.leaders;
            if may_drop && limit.later < threshold {
                self.candidates.keep_reaching(limit.later, threshold);
            }
        }
        self.finish(search, threshold)
    }

    /// Adds the operand's scores to the candidates that hold it, and notes their places.
    fn look_up(&mut self, visit: Visit<'_>, operand: &Operand<'_>) {
        let Postings { docs, counts } = &mut self.postings;
        let wanted = &self.candidates.docs;
        operand.main.count(
            visit.node,
            visit.spans,
            wanted,
            &mut self.frontier,
            &mut self.counts,
        );
        docs.clear();
        counts.clear();
        kernel!(|_| {
            for (start, run) in (0..).step_by(64).zip(self.counts.chunks(64)) {
                let mut held = 0;
                for (bit, &count) in run.iter().enumerate() {
                    held |= u64::from(count > 0) << bit;
                }
                for bit in ones(held) {
                    self.places.push(start + bit);
                    docs.push(wanted[(start + bit) as usize]);
                    counts.push(run[bit as usize]);
                }
            }
        });
        if self.places.is_empty() {
            return;
        }
        self.weigh(visit, operand, true);
        for (&place, score) in self.places.iter().zip(&self.found.scores) {
            self.candidates.scores[place as usize] += score;
        }
    }

    /// Makes candidates of the operand's documents with `least` occurrences or more. Those that
    /// already are candidates have been `looked_up`, or get their score here.
    fn admit(&mut self, visit: Visit<'_>, operand: &Operand<'_>, least: u32, looked_up: bool) {
        operand.main.collect(
            visit.node,
            visit.spans,
            least,
            &mut self.frontier,
            &mut self.postings,
        );
        self.weigh(visit, operand, false);
        if self.candidates.len() == 0 {
            swap(&mut self.candidates, &mut self.found);
        } else if self.found.len() > 0 {
            self.merged.unite(&self.candidates, &self.found, !looked_up);
            swap(&mut self.candidates, &mut self.merged);
        }
    }

    /// Turns the postings into `found`, with what the operand adds to each document.
    fn weigh(&mut self, visit: Visit<'_>, operand: &Operand<'_>, with_places: bool) {
        let Visit {
            search,
            node,
            spans,
        } = visit;
        swap(&mut self.found.docs, &mut self.postings.docs);
        let docs = &mut self.found.docs;
        self.tfs.clear();
        self.tfs.resize(docs.len(), 0.0);
        add_weighted(&mut self.tfs, operand.main.weight, &self.postings.counts);
        for field in &operand.fields {
            field.count(node, spans, docs, &mut self.frontier, &mut self.counts);
            add_weighted(&mut self.tfs, field.weight, &self.counts);
        }
        // An occurrence in a field of weight zero is no match.
        if !operand.fields.is_empty() && self.tfs.iter().any(|&tf| tf <= 0.0) {
            keep_weighted(docs, &self.tfs);
            if with_places {
                keep_weighted(&mut self.places, &self.tfs);
            }
            self.tfs.retain(|&tf| tf > 0.0);
        }

        self.lengths.resize(docs.len(), 0.0);
        search.lengths.get_all(docs, &mut self.lengths);
        self.found.scores.resize(docs.len(), 0.0);
        operand
            .scorer
            .score_all(&self.tfs, &self.lengths, &mut self.found.scores);
    }

    /// Adds the document term, and refuses a score that is not finite.
    fn finish(&mut self, search: &Search<'_>, threshold: f64) -> Result<()> {
        let Candidates { docs, scores } = &mut self.candidates;
        if search.scoring.has_document_term() {
            // Documents come in order of length, so most share the term of the one before. A term
            // that falls with length need not be computed for one that fails even with that.
            let falls = search.scoring.document_term_falls();
            let mut last = (u32::MAX, f64::INFINITY);
            for (score, &doc) in scores.iter_mut().zip(&*docs) {
                let length = search.lengths.get(doc);
                let fails = *score + last.1 + SLACK * (score.abs() + last.1.abs()) < threshold;
                if length != last.0 && !(falls && fails) {
                    last = (length, search.scoring.document_term(length.into()));
                }
                *score += last.1;
            }
        }
        match scores.iter().position(|score| !score.is_finite()) {
            Some(place) => Err(not_finite(search.lengths.get(docs[place]))),
            None => Ok(()),
        }
    }
}

pub(super) fn add_weighted(tfs: &mut [f64], weight: f64, counts: &[u32]) {
    kernel!(|_| for (tf, &count) in tfs.iter_mut().zip(counts) {
        *tf += weight * f64::from(count);
    });
}

#[cold]
fn keep_weighted(values: &mut Vec<u32>, tfs: &[f64]) {
    let mut tfs = tfs.iter();
    values.retain(|_| tfs.next().is_some_and(|&tf| tf > 0.0));
}
