//! The elements that nobody typed, and that say how well a page fits the query as a whole. The
//! manual calls them signals. They are not a document's [`Signals`](crate::Signals).
//!
//! Each kind is one row of [`RULES`]: what it weighs, how it is found, and how the rest of the
//! engine treats it. No other code tells one kind from another.

mod names;
mod words;

pub(super) use names::{Name, defined_name};

use super::readings::Group;
use super::typed::Typed;
use super::{Counting, Element, Lexicon, Nature, Sequence, Slot, Weights};
use crate::error::gather;
use crate::{ElementKind, Occur, Result, SearchOptions};

/// All that a rule may go by.
pub(super) struct Evidence<'a> {
    pub lexicon: &'a Lexicon<'a>,
    pub options: &'a SearchOptions,
    pub weights: &'a Weights,
    pub typed: &'a Typed<'a>,
    /// What the typed clauses stand for. Empty while some of that has yet to be loaded.
    pub groups: &'a [Group],
    /// The whole query, if a page defines it.
    pub name: Option<&'a Name>,
}

/// One element that a rule has found.
struct Found {
    text: String,
    /// What the rule's weight is multiplied by.
    share: f64,
    sequences: Vec<Sequence>,
    within: Option<Slot>,
}

struct Rule {
    kind: ElementKind,
    /// A rule of weight 0 is not tried.
    weight: fn(&Weights) -> f64,
    find: fn(&Evidence<'_>) -> Result<Vec<Found>>,
    occur: Occur,
    nature: Nature,
}

const RULES: [Rule; 7] = [
    // The page's title is just the query's words, or its words that are not function words.
    Rule {
        kind: ElementKind::Title,
        weight: |weights| if weights.is_fielded { 3.5 } else { 1.0 },
        find: names::titles,
        occur: Occur::Optional,
        nature: Nature::unmarked(Counting::Title),
    },
    // It defines the query, or an identifier in it.
    Rule {
        kind: ElementKind::Definition,
        weight: |weights| weights.definition,
        find: names::definitions,
        occur: Occur::Optional,
        nature: Nature::unmarked(Counting::Definition),
    },
    // It has a word in the form, and with the accents, that were typed.
    Rule {
        kind: ElementKind::Form,
        weight: |weights| weights.form,
        find: words::forms,
        occur: Occur::Bonus,
        nature: Nature::unmarked(Counting::Fields),
    },
    // It has a segment of a dotted name.
    Rule {
        kind: ElementKind::Word,
        weight: |weights| if weights.is_fielded { 0.25 } else { 0.0 },
        find: names::segments,
        occur: Occur::Optional,
        nature: Nature::TYPED,
    },
    // It has two neighbouring words of the query in a row, or all of them.
    Rule {
        kind: ElementKind::Pair,
        weight: |weights| weights.pair,
        find: words::pairs,
        occur: Occur::Optional,
        nature: Nature::implied(Counting::Fields),
    },
    // It has all of the query's words, anywhere in its text.
    Rule {
        kind: ElementKind::All,
        weight: |weights| weights.all * f64::from(weights.searches_all_text()),
        find: words::all_words,
        occur: Occur::Optional,
        nature: Nature::implied(Counting::Together),
    },
    // One of its sections has the query's words.
    Rule {
        kind: ElementKind::Section,
        weight: |weights| weights.section,
        find: words::section,
        occur: Occur::Bonus,
        nature: Nature::unmarked(Counting::BestSection),
    },
];

pub(super) fn extra_elements(evidence: &Evidence<'_>) -> Result<Vec<Element>> {
    let (least_weight, is_strict) = (evidence.typed.least_weight(), evidence.typed.is_strict());
    let mut elements = Vec::new();
    gather(RULES.iter().map(|rule| {
        // A section's score has the words' weights in it already.
        let is_section = rule.nature.counting == Counting::BestSection;
        let typed_weight = if is_section { 1.0 } else { least_weight };
        let weight = (rule.weight)(evidence.weights) * typed_weight;
        let occur = if is_strict { Occur::Bonus } else { rule.occur };
        if weight > 0.0 {
            for found in (rule.find)(evidence)? {
                let (text, weight) = (&found.text, weight * found.share);
                elements.push(Element {
                    nature: rule.nature,
                    within: found.within,
                    ..Element::new(rule.kind, text, occur, weight, found.sequences)
                });
            }
        }
        Ok(())
    }))?;
    Ok(elements)
}
