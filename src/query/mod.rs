//! From query text to the elements that are ranked.
//!
//! A query is a list of clauses, one for each word or phrase that was typed. A clause has one
//! element for each reading of it, such as an identifier whole and in parts, or a word and its
//! completions. A document matches a clause if it holds any of its elements, and every element
//! that it holds adds to its score. With the plain analyzer a clause is one element, the paper's q.
//!
//! Planning sees the whole collection, so a [`Plan`] does not depend on how it is sharded.

mod clauses;
mod correction;
mod expressions;
mod lexicon;
pub(crate) mod matches;
mod planner;
mod readings;
mod syntax;

#[cfg(feature = "build")]
pub(crate) use correction::is_correctable;
pub(crate) use lexicon::{Lexicon, Stemmer};
pub(crate) use planner::plan;

use crate::{Analyzer, Correction, ElementInfo, ElementKind, FieldWeights, Occur};

/// A query resolved against a whole collection, with that collection's statistics.
///
/// [`Index::rank_plan`](crate::Index::rank_plan) runs it on any subset of the shards, which is
/// how a search is spread over machines. Its serialised form is for the same release alone.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan {
    pub(crate) analyzer: Analyzer,
    pub(crate) documents: u64,
    pub(crate) tokens: u64,
    /// In the query's order. The elements of a clause are next to each other.
    pub(crate) elements: Vec<Element>,
    pub(crate) corrections: Vec<Correction>,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Element {
    pub info: ElementInfo,
    pub clause: usize,
    /// The element occurs wherever one of these does.
    pub sequences: Vec<Sequence>,
}

/// Consecutive positions in a text.
pub(crate) type Sequence = Vec<Slot>;

/// The terms that may stand at one position.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Slot {
    pub terms: Vec<String>,
    /// Also every term that starts with this, as none of `terms` does.
    pub prefix: Option<String>,
}

impl Slot {
    fn of(term: &str) -> Self {
        Self {
            terms: vec![term.to_owned()],
            prefix: None,
        }
    }
}

/// A title that is the whole query counts as this many occurrences in it.
const WHOLE_TITLE_OCCURRENCES: f64 = 4.0;

impl Element {
    fn new(
        kind: ElementKind,
        text: &str,
        occur: Occur,
        weight: f64,
        sequences: Vec<Sequence>,
    ) -> Self {
        Self {
            info: ElementInfo {
                text: text.to_owned(),
                kind,
                occur,
                weight,
                ..ElementInfo::default()
            },
            clause: 0,
            sequences,
        }
    }

    /// What an occurrence in the body, the title and a heading adds to the element's frequency.
    ///
    /// Weights are rounded to 1/256, so that their sums and differences are exact.
    pub fn field_weights(&self, analyzer: Analyzer, weights: &FieldWeights) -> [f64; 3] {
        let round = |weight: f64| match (weight * 256.0 + 0.5) as u32 {
            0 if weight > 0.0 => 1.0 / 256.0,
            steps => f64::from(steps) / 256.0,
        };
        if analyzer == Analyzer::Plain || self.info.occur == Occur::Excluded {
            [1.0; 3]
        } else if self.info.kind == ElementKind::Title {
            [WHOLE_TITLE_OCCURRENCES * round(weights.title); 3]
        } else {
            [weights.body, weights.title, weights.heading].map(round)
        }
    }
}

impl Plan {
    /// The elements' indices in the order in which they are looked up and their scores are added:
    /// required clauses, optional ones, then excluded ones, and the rarest first in each group.
    /// It is the same in every shard, node and layout, and so is every bit of a score.
    pub(crate) fn evaluation_order(&self) -> Vec<usize> {
        let mut keys = Vec::with_capacity(self.elements.len());
        for clause in self.elements.chunk_by(|a, b| a.clause == b.clause) {
            let in_all: u128 = clause
                .iter()
                .map(|element| u128::from(element.info.df))
                .sum();
            for element in clause {
                let (group, df) = match element.info.occur {
                    Occur::Required => (0, in_all),
                    Occur::Optional => (1, element.info.df.into()),
                    Occur::Excluded => (2, element.info.df.into()),
                };
                keys.push(group << 120 | df << 32 | keys.len() as u128);
            }
        }
        keys.sort_unstable();
        keys.into_iter().map(|key| key as u32 as usize).collect()
    }
}
