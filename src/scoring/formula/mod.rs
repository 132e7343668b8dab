//! Ranking formulas of the caller's own.
//!
//! A [`Formula`] is parsed once for a query and bound once for each element, which leaves a
//! [`Program`] over tf and length. One interpreter runs it on three kinds of value: a number, an
//! [`Interval`] that bounds it, and a shape that may prove it monotone. Another scores in bulk.

mod block;
mod expression;
mod interval;
mod parser;
mod shape;
#[cfg(test)]
mod tests;

use crate::Result;
use expression::{Expression, Variable};
pub(crate) use interval::Interval;

/// What a formula scores.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// One query element in a document that holds it.
    Element,
    /// A hit as a whole: there is no tf, df or cf.
    Document,
}

/// The variables that are the same in every document.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Constants {
    pub average_length: f64,
    pub df: f64,
    pub cf: f64,
    /// The paper's N.
    pub documents: f64,
    /// The paper's n.
    pub tokens: f64,
    /// The paper's m.
    pub query_weight: f64,
}

/// A parsed formula.
#[derive(Clone, Debug)]
pub(crate) struct Formula(Expression);

impl Formula {
    pub fn parse(text: &str, scope: Scope) -> Result<Self> {
        parser::parse(text, scope).map(Self)
    }

    /// Fixes the constants. The intervals hold every tf and length that the program will be given;
    /// the tighter they are, the more formulas are proved monotone.
    pub fn bind(&self, constants: &Constants, tf: Interval, len: Interval) -> Program {
        let expression = self.0.substitute(&|variable| match variable {
            Variable::Tf | Variable::Length => None,
            Variable::AverageLength => Some(constants.average_length),
            Variable::Df => Some(constants.df),
            Variable::Cf => Some(constants.cf),
            Variable::Documents => Some(constants.documents),
            Variable::Tokens => Some(constants.tokens),
            Variable::QueryWeight => Some(constants.query_weight),
        });
        Program {
            monotone: shape::is_monotone(&expression, tf, len),
            expression,
        }
    }
}

/// A function of tf and length.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    expression: Expression,
    monotone: bool,
}

impl Program {
    /// Fills `out` with the values at the first `out.len()` entries of `tf` and `len`.
    pub fn evaluate(&self, tf: &[f64], len: &[f64], out: &mut [f64]) {
        block::evaluate(&self.expression, tf, len, out);
    }

    /// The same bits as [`evaluate`](Self::evaluate) gives.
    pub fn at(&self, tf: f64, len: f64) -> f64 {
        self.expression.run(&tf, &len)
    }

    /// Holds every value in the box, or is unbounded if one of them may not be finite.
    pub fn bound(&self, tf: Interval, len: Interval) -> Interval {
        if self.monotone {
            return Interval {
                low: self.at(tf.low, len.high),
                high: self.at(tf.high, len.low),
            };
        }
        self.expression.run(&tf, &len).finite_or_unbounded()
    }

    /// It is proved finite, never negative, never falling with tf and never rising with length.
    pub fn is_monotone(&self) -> bool {
        self.monotone
    }
}
