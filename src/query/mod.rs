//! From query text to the elements that are ranked.
//!
//! A query is a list of clauses, one for each word or phrase that was typed. A clause has one
//! element for each reading of it, such as an identifier whole and in parts, or a word and its
//! completions. A document matches a clause if it holds any of its elements, and every element
//! that it holds adds to its score. With the plain analyzer a clause is one element, the paper's q.
//! With the text analyzer, [`extra_elements`] weigh the query as a whole.
//!
//! Planning sees the whole collection, so a [`Plan`] does not depend on how it is sharded.

mod clauses;
mod correction;
mod expressions;
mod extra_elements;
mod function_words;
mod hangul;
mod lexicon;
pub(crate) mod matches;
mod operators;
pub(crate) mod part_lists;
pub(crate) mod phrases;
mod planner;
mod readings;
mod symbols;
pub(crate) mod syntax;
mod typed;
mod unspaced;
mod variants;
mod weights;

pub(crate) use clauses::phrase_too_long;
#[cfg(feature = "build")]
pub(crate) use correction::is_correctable;
pub(crate) use lexicon::{Lexicon, Stemmer};
pub(crate) use planner::Planner;
pub(crate) use weights::{DEFINED, PerField, Weights};

use std::borrow::Cow;
use std::ops::Range;

use crate::capabilities::Capabilities;
use crate::example::example;
use crate::order::sorted_indices;
use crate::scoring::Defaults;
use crate::whole::IS_WHOLE;
use crate::{Analyzer, Correction, ElementInfo, ElementKind, Occur};
use operators::conditions::Condition;

/// A query resolved against a whole collection, with that collection's statistics.
///
/// [`Index::rank_plan`](crate::Index::rank_plan) runs it on any subset of the shards, which is
/// how a search is spread over machines. Its serialised form is for the same release alone.
#[doc = example!(
    "let options = SearchOptions::default();"
    r#"let plan = index.plan("grey cat", &options)?;"#
    "let ranking = index.rank_plan(&plan, &options)?;"
    r#"assert_eq!(index.id(&ranking.hits[0])?, "mice");"#
)]
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Plan {
    pub(crate) profile: Profile,
    pub(crate) documents: u64,
    pub(crate) tokens: u64,
    /// How many sections there are besides the documents' tops.
    pub(crate) anchors: u64,
    /// In the query's order. The elements of a clause are next to each other.
    pub(crate) elements: Vec<Element>,
    pub(crate) corrections: Vec<Correction>,
    /// Whether release notes keep their scores.
    pub(crate) asks_for_notes: bool,
}

/// What kind of collection a plan is for. A subset of its shards may not tell.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Profile {
    pub analyzer: Analyzer,
    /// The earliest among its shards, which all are searched by.
    pub format: u32,
    pub can: Capabilities,
    pub numbers: Vec<String>,
}

impl Profile {
    pub fn defaults(&self) -> Defaults<'_> {
        let name = match self.analyzer {
            Analyzer::Plain => "bm25",
            Analyzer::Text if self.can.marked_terms => "wavetop",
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
    pub nature: Nature,
    /// How many sections hold its rarest word, if it counts in sections.
    pub section_df: u64,
    /// A word that every document with this element has too, if that is known.
    pub within: Option<Slot>,
    /// The element occurs wherever one of these does, unless its nature says otherwise.
    pub sequences: Vec<Sequence>,
    /// The term of the one form of its word that counts, if the others do not.
    pub form: Option<String>,
}

/// How the engine treats an element. Its kind only tells a person what it is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Nature {
    pub counting: Counting,
    /// It stands for words that a reader looks for: excerpts mark it, and sections count it.
    pub is_marked: bool,
    /// A document that has it has typed words too. So it brings in no hit, and is left out of the
    /// plan if it does not occur.
    pub is_implied: bool,
}

/// Where an element's frequency in a document comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Counting {
    /// Its occurrences, each with its field's weight.
    Fields,
    /// The document has it as its whole title.
    Title,
    /// The document defines it, surely or not.
    Definition,
    /// The document's text has all of its sequences.
    Together,
    /// It has none. Its score is that of the document's best section.
    BestSection,
    /// The document meets a condition, which adds nothing to its score.
    Condition(Condition),
}

impl Nature {
    /// That of the words which were typed, and of their other readings.
    const TYPED: Self = Self {
        counting: Counting::Fields,
        is_marked: true,
        is_implied: false,
    };

    const fn unmarked(counting: Counting) -> Self {
        Self {
            counting,
            is_marked: false,
            is_implied: false,
        }
    }

    const fn implied(counting: Counting) -> Self {
        Self {
            is_implied: true,
            ..Self::unmarked(counting)
        }
    }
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

    pub fn counts_in_sections(&self) -> bool {
        self.nature.is_marked && !self.is_function_word && self.info.occur != Occur::Excluded
    }

    pub fn condition(&self) -> Option<Condition> {
        match self.nature.counting {
            Counting::Condition(condition) if IS_WHOLE => Some(condition),
            _ => None,
        }
    }

    /// Whether it decides which documents are hits, and adds nothing to their scores.
    pub fn only_selects(&self) -> bool {
        self.info.occur == Occur::Excluded || self.condition().is_some()
    }

    /// The sequences whose occurrences are its frequency.
    fn counted(&self) -> Cow<'_, [Sequence]> {
        match self.form.as_deref().filter(|_| IS_WHOLE) {
            Some(form) => Cow::Owned(vec![vec![Slot::of(form)]]),
            None => Cow::Borrowed(&self.sequences),
        }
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
            nature: Nature::TYPED,
            section_df: 0,
            within: None,
            sequences,
            form: None,
        }
    }
}

impl Plan {
    /// The element that stands for the best section, if that counts.
    pub(crate) fn section_element(&self) -> Option<usize> {
        let mut elements = self.elements.iter();
        elements.position(|element| element.nature.counting == Counting::BestSection)
    }

    /// An element's df among sections.
    pub(crate) fn sections_with(&self, element: usize) -> u64 {
        let sections = self.documents + self.anchors;
        self.elements[element].section_df.max(1).min(sections)
    }

    /// An element that every document has which has this one.
    pub(crate) fn host_of(&self, element: usize) -> Option<usize> {
        let word = std::slice::from_ref(self.elements[element].within.as_ref()?);
        let is_host = |it: &Element| it.nature == Nature::TYPED && *it.counted() == [word];
        self.elements.iter().position(is_host)
    }

    /// Whether more than one clause was typed that is neither excluded nor a function word.
    pub(crate) fn has_several_words(&self) -> bool {
        let is_typed = |it: &&Element| !it.label.is_empty() && it.counts_in_sections();
        self.elements.iter().filter(is_typed).count() > 1
    }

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

    /// Whether a required clause only narrows down what the other clauses find, as `ext:pdf` does.
    /// A hit then still needs one of those, as it does under a filter.
    pub(crate) fn only_narrows(&self, clause: &[Element]) -> bool {
        let finds = |it: &Element| {
            it.condition().is_none() && matches!(it.info.occur, Occur::Optional | Occur::Required)
        };
        !clause.iter().any(finds) && self.elements.iter().any(finds)
    }

    /// The elements' indices in the order in which they are looked up and their scores are added.
    /// It is the same in every shard, node and layout, and so is every bit of a score.
    pub(crate) fn evaluation_order(&self) -> Vec<usize> {
        // An element's turn, and then its df, so that the rarest of a turn comes first.
        let mut keys = Vec::with_capacity(self.elements.len());
        for clause in self.elements.chunk_by(|a, b| a.clause == b.clause) {
            // A required clause stays together, so its elements share one df.
            let of_clause = (clause.iter()).fold(0u64, |sum, it| sum.saturating_add(it.info.df));
            keys.extend(clause.iter().map(|element| match element.info.occur {
                Occur::Required if self.only_narrows(clause) => (Turn::Narrowing, of_clause),
                Occur::Required => (Turn::Required, of_clause),
                Occur::Optional => (Turn::Optional, element.info.df),
                Occur::Bonus => (Turn::Bonus, element.info.df),
                Occur::Excluded => (Turn::Excluded, element.info.df),
            }));
        }
        sorted_indices(keys.len(), &|a, b| keys[a].cmp(&keys[b]))
    }
}

/// The groups of elements, in the order of their evaluation.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Required,
    Optional,
    Bonus,
    Narrowing,
    Excluded,
}
