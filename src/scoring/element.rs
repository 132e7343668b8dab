//! What one query element adds to a score, and the most that it can add in a node.

use libm::log;

use super::formula::{Constants, Interval, Program};
use super::scorer::Choice;
use crate::bits::cpu::kernel;

/// The paper's w_dq times its w_Qq, less the factor f_Qq.
pub(super) enum Function {
    Zero,
    /// `scale * tf / (tf + base + slope * length)`
    Bm25 {
        scale: f64,
        base: f64,
        slope: f64,
    },
    TfIdf {
        idf: f64,
        damped: Tabled,
    },
    Lmds {
        rate: f64,
        smoothed: Tabled,
    },
    Freq,
    Formula(Program),
}

impl Function {
    pub fn new(choice: &Choice, constants: &Constants, tf: Interval, length: Interval) -> Self {
        let &Constants { documents, df, .. } = constants;
        match *choice {
            Choice::Bm25 { k1, b, lucene } => {
                let odds = (documents - df + 0.5) / (df + 0.5);
                let idf = if lucene {
                    log(1.0 + odds)
                } else {
                    log(odds).max(1e-6)
                };
                Self::Bm25 {
                    scale: (k1 + 1.0) * idf,
                    base: k1 * (1.0 - b),
                    slope: k1 * b / constants.average_length,
                }
            }
            Choice::TfIdf => Self::TfIdf {
                idf: log(1.0 + documents / df),
                damped: Tabled::new(damp),
            },
            Choice::Lmds { mu } => {
                let rate = constants.tokens / (mu * constants.cf);
                let smoothed = Tabled::new(|tf| smooth(tf, rate));
                Self::Lmds { rate, smoothed }
            }
            Choice::Freq => Self::Freq,
            Choice::Formula(ref formula, _) => Self::Formula(formula.bind(constants, tf, length)),
        }
    }
}

/// Field weights can make a frequency less than 1, where `1 + ln` would turn negative.
fn damp(tf: f64) -> f64 {
    if tf < 1.0 { tf } else { 1.0 + log(tf) }
}

fn smooth(tf: f64, rate: f64) -> f64 {
    log(tf * rate + 1.0)
}

/// A function's values at the frequencies that nearly all postings have.
pub(super) struct Tabled([f64; 16]);

impl Tabled {
    fn new(function: impl Fn(f64) -> f64) -> Self {
        Self(std::array::from_fn(|tf| function(tf as f64)))
    }

    #[inline(always)]
    fn get(&self, tf: f64) -> Option<f64> {
        let whole = tf as u32;
        self.0
            .get(whole as usize)
            .copied()
            .filter(|_| f64::from(whole) == tf)
    }
}

pub(crate) struct ElementScorer {
    function: Function,
    /// The paper's f_Qq.
    weight: f64,
    least_tf: f64,
}

impl ElementScorer {
    /// For what selects documents and adds nothing.
    pub const ZERO: Self = Self::new(Function::Zero, 0.0, 1.0);

    pub(super) const fn new(function: Function, weight: f64, least_tf: f64) -> Self {
        Self {
            function,
            weight,
            least_tf,
        }
    }

    #[inline]
    pub fn score(&self, tf: f64, length: f64) -> f64 {
        self.weight
            * match &self.function {
                Function::Zero => 0.0,
                &Function::Bm25 { scale, base, slope } => bm25(scale, base, slope, tf, length),
                Function::TfIdf { idf, damped } => {
                    damped.get(tf).unwrap_or_else(|| damp(tf)) * idf / length
                }
                Function::Lmds { rate, smoothed } => {
                    smoothed.get(tf).unwrap_or_else(|| smooth(tf, *rate))
                }
                Function::Freq => tf,
                Function::Formula(program) => program.at(tf, length),
            }
    }

    /// The same bits as [`Self::score`] gives, in loops that use vector instructions.
    pub fn score_all(&self, tfs: &[f64], lengths: &[f64], scores: &mut [f64]) {
        let inputs = tfs.iter().zip(lengths);
        match &self.function {
            &Function::Bm25 { scale, base, slope } => {
                let weight = self.weight;
                kernel!(
                    |_| for (score, (&tf, &length)) in scores.iter_mut().zip(inputs) {
                        *score = weight * bm25(scale, base, slope, tf, length);
                    }
                );
            }
            Function::Formula(program) => {
                program.evaluate(tfs, lengths, scores);
                for score in scores {
                    *score *= self.weight;
                }
            }
            _ => {
                for (score, (&tf, &length)) in scores.iter_mut().zip(inputs) {
                    *score = self.score(tf, length);
                }
            }
        }
    }

    /// Whether it is never negative, never falls with tf and never rises with length.
    pub fn is_monotone(&self) -> bool {
        match &self.function {
            Function::Formula(program) => program.is_monotone(),
            _ => true,
        }
    }

    /// Holds what it adds to any document with these lengths and no higher tf, or without it.
    pub fn bound(&self, most_tf: f64, lengths: Interval) -> Interval {
        match &self.function {
            Function::Formula(program) if !program.is_monotone() => {
                let tfs = Interval {
                    low: self.least_tf.min(most_tf),
                    high: most_tf,
                };
                let Interval { low, high } = program.interval(tfs, lengths);
                Interval {
                    low: self.weight * low.min(0.0),
                    high: self.weight * high.max(0.0),
                }
            }
            _ => Interval {
                low: 0.0,
                high: self.at_most(most_tf, lengths.low),
            },
        }
    }

    /// If it is monotone: no document with no higher tf and no less length gets more.
    pub fn at_most(&self, tf: f64, length: f64) -> f64 {
        match &self.function {
            Function::Formula(program) => {
                self.weight * program.upper_bound(Interval::point(tf), Interval::point(length))
            }
            _ => self.score(tf, length),
        }
    }

    /// If it is monotone: no document with no lower tf and no more length gets less.
    pub fn at_least(&self, tf: f64, length: f64) -> f64 {
        match &self.function {
            Function::Formula(program) => {
                self.weight * program.lower_bound(Interval::point(tf), Interval::point(length))
            }
            _ => self.score(tf, length),
        }
    }
}

/// The fraction is taken first, so that with k1 = 0 all frequencies tie exactly.
#[inline(always)]
fn bm25(scale: f64, base: f64, slope: f64, tf: f64, length: f64) -> f64 {
    scale * (tf / (tf + (base + slope * length)))
}
