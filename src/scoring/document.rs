//! The term that a score has once, for the document itself.

use super::formula::{Constants, Interval, Program};
use super::scorer::{Choice, Family};

/// A function of a document's length and numbers. The default is zero.
#[derive(Default)]
pub(crate) struct DocumentTerm {
    /// The query's weight and μ, for the term of `lmds`.
    dirichlet: Option<(f64, f64)>,
    formula: Option<Program>,
}

impl DocumentTerm {
    pub fn new(choice: &Choice, constants: &Constants) -> Self {
        Self {
            dirichlet: match choice.family {
                Family::Lmds { mu } => Some((constants.query_weight, mu)),
                _ => None,
            },
            formula: choice
                .document
                .as_ref()
                .map(|formula| formula.bind(constants)),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.dirichlet.is_none() && self.formula.is_none()
    }

    /// Whether it depends on the length alone, and a longer document never has a higher one.
    pub fn falls_with_length(&self) -> bool {
        self.formula.is_none()
    }

    /// `number` gives the document's value of each of [`Choice::numbers`].
    #[inline]
    pub fn at(&self, length: f64, number: &dyn Fn(usize) -> f64) -> f64 {
        let own = self
            .formula
            .as_ref()
            .map_or(0.0, |formula| formula.of_document(length, number));
        self.smoothing(length) + own
    }

    /// Holds the term of every document whose length and numbers are in these ranges.
    #[inline]
    pub fn bound(&self, lengths: Interval, numbers: &dyn Fn(usize) -> Interval) -> Interval {
        let own = self
            .formula
            .as_ref()
            .map_or(Interval::point(0.0), |formula| {
                formula.of_document(lengths, numbers).finite_or_unbounded()
            });
        Interval {
            low: self.smoothing(lengths.high) + own.low,
            high: self.smoothing(lengths.low) + own.high,
        }
    }

    #[inline]
    fn smoothing(&self, length: f64) -> f64 {
        self.dirichlet
            .map_or(0.0, |(weight, mu)| weight * libm::log(mu / (length + mu)))
    }
}
