//! From query text to the elements that are ranked.
//!
//! A query is a list of clauses, one for each word or phrase that was typed. A clause has one
//! element for each reading of it, such as an identifier whole and in parts, or a word and its
//! completions. A document matches a clause if it holds any of its elements, and every element
//! that it holds adds to its score. With the plain analyzer a clause is one element, the paper's q.
//! With the text analyzer, [signals] add elements that weigh the query as a whole.
//!
//! Planning sees the whole collection, so a [`Plan`] does not depend on how it is sharded.

mod clauses;
mod correction;
mod expressions;
mod hangul;
mod lexicon;
pub(crate) mod matches;
pub(crate) mod phrases;
mod planner;
mod readings;
mod signals;
mod symbols;
pub(crate) mod syntax;
mod unspaced;
mod variants;
mod weights;

#[cfg(feature = "build")]
pub(crate) use correction::is_correctable;
pub(crate) use lexicon::{Lexicon, Stemmer};
pub(crate) use planner::Planner;
pub(crate) use weights::{PerField, Weights};

use std::ops::Range;

use crate::scoring::Defaults;
use crate::{Analyzer, Correction, ElementInfo, ElementKind, Occur};

/// A query resolved against a whole collection, with that collection's statistics.
///
/// [`Index::rank_plan`](crate::Index::rank_plan) runs it on any subset of the shards, which is
/// how a search is spread over machines. Its serialised form is for the same release alone.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan {
    pub(crate) profile: Profile,
    pub(crate) documents: u64,
    pub(crate) tokens: u64,
    /// In the query's order. The elements of a clause are next to each other.
    pub(crate) elements: Vec<Element>,
    pub(crate) corrections: Vec<Correction>,
}

/// What kind of collection a plan is for. A subset of its shards may not tell.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Profile {
    pub analyzer: Analyzer,
    /// The earliest among its shards, which all are searched by.
    pub format: u32,
    pub numbers: Vec<String>,
}

impl Profile {
    /// Whether it has the fields and the marked terms that format 2 added for text. Queries are
    /// read in the ways that came with them only then, so that a format 1 index keeps its scores.
    pub fn has_signals(&self) -> bool {
        self.analyzer == Analyzer::Text && self.format >= 2
    }

    pub fn defaults(&self) -> Defaults<'_> {
        let name = match self.analyzer {
            Analyzer::Plain => "bm25",
            Analyzer::Text if self.has_signals() => "wavetop",
            Analyzer::Text => "bm25-lucene",
        };
        Defaults {
            name,
            numbers: Some(&self.numbers),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Element {
    pub info: ElementInfo,
    pub clause: usize,
    /// On the first element of a word that a hit may lack: the word as it is shown. Else empty.
    pub label: String,
    /// It is mere grammar, which is neither marked nor missed.
    pub is_function_word: bool,
    /// The element occurs wherever one of these does, or where all do if that is its kind.
    pub sequences: Vec<Sequence>,
}

/// Consecutive positions in a text.
pub(crate) type Sequence = Vec<Slot>;

/// The terms that may stand at one position.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Slot {
    pub terms: Vec<String>,
    /// Also every term that starts with this, as none of `terms` does.
    pub prefix: Option<String>,
}

impl Slot {
    pub fn of(term: &str) -> Self {
        Self {
            terms: vec![term.to_owned()],
            prefix: None,
        }
    }
}

impl Element {
    /// Whether it is the first reading of a typed word that a hit may lack.
    pub fn is_optional_word(&self) -> bool {
        self.info.occur == Occur::Optional && !self.label.is_empty() && !self.is_function_word
    }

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
            label: String::new(),
            is_function_word: false,
            sequences,
        }
    }
}

impl Plan {
    /// The typed words that a hit may lack, each with the indices of its readings.
    pub(crate) fn optional_words(&self) -> impl Iterator<Item = (&str, Range<usize>)> {
        let mut end = 0;
        let clauses = self.elements.chunk_by(|a, b| a.clause == b.clause);
        clauses.filter_map(move |clause| {
            end += clause.len();
            let readings = end - clause.len()..end;
            clause[0]
                .is_optional_word()
                .then_some((clause[0].label.as_str(), readings))
        })
    }

    /// The elements' indices in the order in which they are looked up and their scores are added:
    /// required clauses, optional ones, bonuses, then excluded ones, the rarest first in each group.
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
                    Occur::Bonus => (2, element.info.df.into()),
                    Occur::Excluded => (3, element.info.df.into()),
                };
                keys.push(group << 120 | df << 32 | keys.len() as u128);
            }
        }
        keys.sort_unstable();
        keys.into_iter().map(|key| key as u32 as usize).collect()
    }
}
