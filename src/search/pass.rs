//! Scores a node's documents in one pass over its operands, the rarest first.
//!
//! An operand brings in new candidates only while it and the later ones could lift them to the
//! threshold, and then only those of its entries that repeat often enough, or stand in a field
//! such as a title. That is MaxScore, over the node's stored maxima. Otherwise it is just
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

use super::operand::{Found, Operand};
use super::tally::Tally;
use super::{Role, Search};
use crate::Result;
use crate::order::kth_greatest;
use crate::scoring::not_finite;
use crate::trees::{Node, Span};

/// The buffers of a pass, which are kept from node to node.
#[derive(Default)]
pub(super) struct Pass {
    pub candidates: Candidates,
    /// Which candidates hold the clause that is being looked up.
    held: Vec<bool>,
    pub found: Found,
    /// The documents that the current operand was found in, and what it adds to each.
    scored: Candidates,
    merged: Candidates,
    tally: Tally,
    lengths: Vec<f64>,
    keys: Vec<u128>,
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
        if pass.found.scaled.capacity() <= MOST_KEPT {
            SPARE.set(Some(pass));
        }
        result
    }

    /// Leaves among the candidates every hit in the node whose sum reaches the threshold, with its
    /// score. Any other that is left has a sum below the threshold. Where sections count, they
    /// have their elements' scores and hopes instead, and have yet to be [settled](super::settle).
    pub fn score(
        &mut self,
        search: &Search<'_>,
        (node, spans): (Node, &[Span]),
        limits: &[Limit],
        mut threshold: f64,
        k: usize,
    ) -> Result<()> {
        let first_threshold = threshold;
        let sums_are_scores = search.sections.is_none() && search.standing.is_none();
        let may_raise = sums_are_scores && search.only_gains();
        self.candidates.resize(0);
        self.held.clear();
        let tallied = search.operands_to_tally(node, limits, threshold);
        for operand in &search.operands[..tallied] {
            operand.list(node, spans, 1, &mut self.found);
            self.score_found(search, operand, operand.hope);
            self.tally.add(node, &self.scored);
        }
        if tallied > 0 {
            self.tally.drain(node, &mut self.candidates);
        }
        for (place, (operand, limit)) in
            search.operands.iter().zip(limits).enumerate().skip(tallied)
        {
            search.options.check_interrupt()?;
            let leads = place < search.leaders;
            if !leads && self.candidates.len() == 0 {
                return Ok(());
            }
            let least = match limit.least {
                Some(_) if threshold > first_threshold => {
                    search.least_count(operand, node, limit, threshold)
                }
                least => least,
            };
            // Listing all of the operand's documents finds those of the candidates too.
            let look_up = limit.is_present && least != Some(1) && self.candidates.len() > 0;
            self.found.places.clear();
            if look_up {
                self.add_to_candidates(search, operand, (node, spans), operand.hope);
            }
            if let Some(least) = least {
                operand.list(node, spans, least, &mut self.found);
                self.score_found(search, operand, operand.hope);
                self.admit(look_up);
            }

            if !leads && matches!(operand.role, Role::Required { .. } | Role::Excluded) {
                self.held.resize(self.candidates.len(), false);
                for &place in &self.found.places {
                    self.held[place as usize] = true;
                }
                if operand.role == (Role::Required { closes: false }) {
                    continue;
                }
                let wanted = operand.role != Role::Excluded;
                self.candidates.keep_flagged(&self.held, wanted);
                self.held.clear();
            }
            if may_raise
                && limit.is_present
                && self.candidates.len() >= k
                && place + 1 < limits.len()
            {
                threshold = self.sure_score(search, node, k, threshold);
            }
            let may_drop = search.monotone || place + 1 >= search.leaders;
            if may_drop && limit.rest < threshold {
                self.candidates.keep_reaching(limit.rest, threshold);
            }
        }
        if search.sections.is_none() {
            self.finish(search, threshold)?;
            self.apply_standing(search);
        }
        Ok(())
    }

    /// A score that `k` candidates are sure to reach, if that is above the threshold. What the later
    /// operands add can only raise theirs.
    fn sure_score(&mut self, search: &Search<'_>, node: Node, k: usize, threshold: f64) -> f64 {
        let document = search.document.bound(node, search.lengths_in(node)).low;
        let sums = self.candidates.scores.iter().copied();
        let above = sums.filter(|sum| sum + document > threshold);
        let Some(sum) = kth_greatest(above, k, &mut self.keys) else {
            return threshold;
        };
        threshold.max(sum + document - SLACK * (sum.abs() + document.abs()))
    }

    /// Turns the candidates' sums into their scores.
    pub fn apply_standing(&mut self, search: &Search<'_>) {
        let Candidates { docs, scores } = &mut self.candidates;
        if let Some(standing) = search.standing {
            for (score, &doc) in scores.iter_mut().zip(&*docs) {
                *score *= standing.factor(doc);
            }
        }
    }

    /// Looks an operand up for the candidates, and adds its score and a hope to those that hold it.
    pub fn add_to_candidates(
        &mut self,
        search: &Search<'_>,
        operand: &Operand<'_>,
        (node, spans): (Node, &[Span]),
        hope: f64,
    ) {
        operand.look_up(node, spans, &self.candidates.docs, &mut self.found);
        self.score_found(search, operand, hope);
        for (&place, score) in self.found.places.iter().zip(&self.scored.scores) {
            self.candidates.scores[place as usize] += score;
        }
    }

    /// Works out what the operand adds to each document that it was found in.
    fn score_found(&mut self, search: &Search<'_>, operand: &Operand<'_>, hope: f64) {
        let Candidates { docs, scores } = &mut self.scored;
        swap(docs, &mut self.found.postings.docs);
        self.lengths.resize(docs.len(), 0.0);
        search.lengths.get_all(docs, &mut self.lengths);
        scores.resize(docs.len(), 0.0);
        operand
            .scorer
            .score_all(self.found.frequencies(), &self.lengths, scores);
        if hope > 0.0 {
            scores.iter_mut().for_each(|score| *score += hope);
        }
    }

    /// Makes candidates of the documents that were just scored. Those that already are candidates
    /// have been `looked_up`, or get their score here.
    fn admit(&mut self, looked_up: bool) {
        if self.candidates.len() == 0 {
            swap(&mut self.candidates, &mut self.scored);
        } else if self.scored.len() > 0 {
            self.merged
                .unite(&self.candidates, &self.scored, !looked_up);
            swap(&mut self.candidates, &mut self.merged);
        }
    }

    /// Adds the document term, and refuses a score that is not finite.
    pub fn finish(&mut self, search: &Search<'_>, threshold: f64) -> Result<()> {
        let Candidates { docs, scores } = &mut self.candidates;
        let document = search.document;
        if !document.term.is_zero() {
            // Documents come in order of length, so most share the term of the one before. A term
            // that falls with length need not be computed for one that fails even with that.
            let falls = document.term.falls_with_length();
            let mut last = (u32::MAX, f64::INFINITY);
            for (score, &doc) in scores.iter_mut().zip(&*docs) {
                let length = search.lengths.get(doc);
                let fails = *score + last.1 + SLACK * (score.abs() + last.1.abs()) < threshold;
                if (length != last.0 || !document.goes_by_length()) && !(falls && fails) {
                    last = (length, document.score(doc, length));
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
