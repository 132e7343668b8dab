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

use std::mem::swap;

use super::bounds::Limit;
use super::candidates::Candidates;
use super::{Operand, Role, Search};
use crate::Result;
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
struct Scope<'a> {
    search: &'a Search<'a>,
    node: Node,
    spans: &'a [Span],
}

impl Pass {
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
        let scope = Scope {
            search,
            node,
            spans,
        };
        self.candidates.resize(0);
        self.held.clear();
        for (place, (operand, limit)) in search.operands.iter().zip(limits).enumerate() {
            let leads = place < search.leaders;
            if !leads && self.candidates.len() == 0 {
                return Ok(());
            }
            let least = search.least_count(place, node, limit, threshold);
            // Listing all of the operand's documents finds those of the candidates too.
            let look_up = limit.count > 0 && least != Some(1) && self.candidates.len() > 0;
            self.places.clear();
            for listing in [false, true] {
                match least {
                    Some(least) if listing => {
                        operand.main.collect(
                            node,
                            spans,
                            least,
                            &mut self.frontier,
                            &mut self.postings,
                        );
                    }
                    _ if look_up && !listing => self.look_up(scope, operand),
                    _ => continue,
                }
                self.weigh(scope, operand, listing);
                if listing {
                    self.admit(look_up);
                } else {
                    for (&place, score) in self.places.iter().zip(&self.found.scores) {
                        self.candidates.scores[place as usize] += score;
                    }
                }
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
                self.candidates
                    .retain(|place, _| self.held[place] == wanted);
                self.held.clear();
            }
            let may_drop = search.monotone || place + 1 >= search.leaders;
            if may_drop && limit.later < threshold {
                self.candidates
                    .retain(|_, score| score + limit.later >= threshold);
            }
        }
        self.finish(search)
    }

    /// Leaves the operand's postings among the candidates, and their places there.
    fn look_up(&mut self, scope: Scope<'_>, operand: &Operand<'_>) {
        let Postings { docs, counts } = &mut self.postings;
        let wanted = &self.candidates.docs;
        operand
            .main
            .count(scope.node, scope.spans, wanted, &mut self.frontier, counts);
        docs.resize(wanted.len(), 0);
        self.places.resize(wanted.len(), 0);
        let mut kept = 0;
        for (place, &doc) in wanted.iter().enumerate() {
            let count = counts[place];
            (docs[kept], counts[kept], self.places[kept]) = (doc, count, place as u32);
            kept += usize::from(count > 0);
        }
        docs.truncate(kept);
        counts.truncate(kept);
        self.places.truncate(kept);
    }

    /// Turns the postings into `found`, with what the operand adds to each document.
    fn weigh(&mut self, scope: Scope<'_>, operand: &Operand<'_>, listing: bool) {
        let Scope {
            search,
            node,
            spans,
        } = scope;
        swap(&mut self.found.docs, &mut self.postings.docs);
        let docs = &mut self.found.docs;
        self.tfs.resize(docs.len(), 0.0);
        for (tf, &count) in self.tfs.iter_mut().zip(&self.postings.counts) {
            *tf = operand.main.weight * f64::from(count);
        }
        for field in &operand.fields {
            field.count(node, spans, docs, &mut self.frontier, &mut self.counts);
            for (tf, &count) in self.tfs.iter_mut().zip(&self.counts) {
                *tf += field.weight * f64::from(count);
            }
        }
        // An occurrence in a field of weight zero is no match.
        if !operand.fields.is_empty() && self.tfs.iter().any(|&tf| tf <= 0.0) {
            keep_weighted(docs, &self.tfs);
            if !listing {
                keep_weighted(&mut self.places, &self.tfs);
            }
            self.tfs.retain(|&tf| tf > 0.0);
        }

        self.lengths.resize(docs.len(), 0.0);
        for (length, &doc) in self.lengths.iter_mut().zip(&*docs) {
            *length = search.lengths.get(doc).into();
        }
        self.found.scores.resize(docs.len(), 0.0);
        operand
            .scorer
            .score_all(&self.tfs, &self.lengths, &mut self.found.scores);
    }

    /// Makes candidates of `found`. Those that already are have been `looked_up`, or not.
    fn admit(&mut self, looked_up: bool) {
        if self.candidates.len() == 0 {
            swap(&mut self.candidates, &mut self.found);
        } else if self.found.len() > 0 {
            self.merged.unite(&self.candidates, &self.found, !looked_up);
            swap(&mut self.candidates, &mut self.merged);
        }
    }

    /// Adds the document term, and refuses a score that is not finite.
    fn finish(&mut self, search: &Search<'_>) -> Result<()> {
        let Candidates { docs, scores } = &mut self.candidates;
        if search.scoring.has_document_term() {
            // Documents come in order of length, so most share the term of the one before.
            let mut last = (u32::MAX, 0.0);
            for (score, &doc) in scores.iter_mut().zip(&*docs) {
                let length = search.lengths.get(doc);
                if length != last.0 {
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

#[cold]
fn keep_weighted(values: &mut Vec<u32>, tfs: &[f64]) {
    let mut tfs = tfs.iter();
    values.retain(|_| tfs.next().is_some_and(|&tf| tf > 0.0));
}
