//! Scoring functions and their bounds.
//!
//! A score is a sum: a term for each query element that the document holds, which depends on the
//! element's frequency and the document's length, and then one term for the document itself.

mod element;
mod formula;
mod scorer;

pub(crate) use element::ElementScorer;
use element::Function;
pub(crate) use formula::Interval;
use formula::{Constants, Program};
use scorer::Choice;
pub use scorer::Scorer;

use crate::query::Plan;
use crate::{Error, Occur, Result, SearchOptions};

/// A [`Scorer`] with a query's statistics filled in.
pub(crate) struct Scoring {
    /// One for each element of the plan.
    pub elements: Vec<ElementScorer>,
    document: DocumentTerm,
}

enum DocumentTerm {
    None,
    Dirichlet { query_weight: f64, mu: f64 },
    Formula(Program),
}

impl Scoring {
    pub fn new(plan: &Plan, options: &SearchOptions) -> Result<Self> {
        let choice = options.scorer.choose(plan.analyzer)?;
        let scored = |element: &&crate::query::Element| {
            element.info.occur != Occur::Excluded && element.info.df > 0
        };
        let collection = Constants {
            documents: plan.documents as f64,
            tokens: plan.tokens as f64,
            average_length: plan.tokens as f64 / plan.documents as f64,
            query_weight: plan
                .elements
                .iter()
                .filter(scored)
                .map(|e| e.info.weight)
                .sum(),
            ..Constants::default()
        };
        let lengths = Interval {
            low: 1.0,
            high: collection.tokens.max(1.0),
        };

        let elements = plan.elements.iter().map(|element| {
            let constants = Constants {
                df: element.info.df as f64,
                cf: element.info.cf as f64,
                ..collection
            };
            let weights = element.field_weights(plan.analyzer, &options.weights);
            let least = weights
                .iter()
                .filter(|&&w| w > 0.0)
                .fold(f64::MAX, |a, &b| a.min(b));
            let most = weights.iter().fold(0.0, |a: f64, &b| a.max(b)) * constants.cf;
            let frequencies = Interval {
                low: least,
                high: most.max(least),
            };
            let function = if scored(&element) {
                Function::new(&choice, &constants, frequencies, lengths)
            } else {
                Function::Zero
            };
            ElementScorer::new(function, element.info.weight, least)
        });
        let elements = elements.collect();

        let document = match choice {
            _ if collection.query_weight == 0.0 => DocumentTerm::None,
            Choice::Lmds { mu } => DocumentTerm::Dirichlet {
                query_weight: collection.query_weight,
                mu,
            },
            Choice::Formula(_, Some(formula)) => {
                DocumentTerm::Formula(formula.bind(&collection, lengths, lengths))
            }
            _ => DocumentTerm::None,
        };
        Ok(Self { elements, document })
    }

    pub fn has_document_term(&self) -> bool {
        !matches!(self.document, DocumentTerm::None)
    }

    /// Whether a longer document never has a higher document term.
    pub fn document_term_falls(&self) -> bool {
        matches!(self.document, DocumentTerm::Dirichlet { .. })
    }

    pub fn document_term(&self, length: f64) -> f64 {
        match &self.document {
            DocumentTerm::None => 0.0,
            DocumentTerm::Dirichlet { query_weight, mu } => {
                query_weight * libm::log(mu / (length + mu))
            }
            DocumentTerm::Formula(program) => program.at(1.0, length),
        }
    }

    /// Holds the document term for all of these lengths.
    #[inline]
    pub fn document_bound(&self, lengths: Interval) -> Interval {
        match &self.document {
            DocumentTerm::None => Interval {
                low: 0.0,
                high: 0.0,
            },
            DocumentTerm::Dirichlet { .. } => Interval {
                low: self.document_term(lengths.high),
                high: self.document_term(lengths.low),
            },
            DocumentTerm::Formula(program) => program.interval(lengths, lengths),
        }
    }
}

#[cold]
pub(crate) fn not_finite(length: u32) -> Error {
    Error::Formula {
        message: format!("the score is not finite for a matching document of {length} words"),
        position: 0,
    }
}
