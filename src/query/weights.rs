//! What each field and each signal counts for, once the scorer's defaults are filled in.

use super::{Counting, Element, Profile};
use crate::components::field::{EMPHASIS_STEPS, Field};
use crate::scoring::Frequency;
use crate::{Analyzer, FieldWeights};

/// A title that is the whole query counts as this many occurrences in it.
const WHOLE_TITLE_OCCURRENCES: f64 = 4.0;
/// The frequency of a definition, and what a sure one has beyond that.
pub(crate) const DEFINED: f64 = 1.0;
const SURELY_DEFINED: f64 = 11.0;

/// What one entry in each field's list adds to an element's frequency. A title's and a heading's
/// words are in the text's list too, so theirs is a difference.
pub(crate) type PerField = [Frequency; Field::COUNT];

#[derive(Clone, Copy)]
pub(crate) struct Weights {
    analyzer: Analyzer,
    /// Whether the scorer is `wavetop`, which has the signals on unless it is told otherwise, and
    /// discounts only the body by length.
    pub is_fielded: bool,
    pub body: f64,
    pub title: f64,
    pub heading: f64,
    pub link: f64,
    keyword: f64,
    pub pair: f64,
    pub all: f64,
    pub definition: f64,
    pub form: f64,
    pub section: f64,
    pub popularity: f64,
}

impl Weights {
    pub fn new(given: &FieldWeights, profile: &Profile, is_fielded: bool) -> Self {
        let (can, is_text) = (profile.can, profile.analyzer == Analyzer::Text);
        let signal = |is_held: bool, given: Option<f64>, default: f64| match is_held {
            true => given.unwrap_or(if is_fielded { default } else { 0.0 }),
            false => 0.0,
        };
        Self {
            analyzer: profile.analyzer,
            is_fielded,
            body: round(given.body),
            title: round(given.title),
            heading: round(given.heading),
            link: round(signal(is_text, given.link, 2.0)),
            keyword: round(given.keyword.unwrap_or(0.5)),
            pair: signal(is_text, given.pair, 0.25),
            all: signal(is_text, given.all, 2.0),
            definition: signal(can.marked_terms, given.definition, 3.0),
            form: signal(can.marked_terms, given.form, 0.5),
            section: signal(can.sections, given.section, 0.5),
            popularity: given.popularity.unwrap_or(0.2),
        }
    }

    /// As a caller would give them.
    pub fn in_full(&self) -> FieldWeights {
        FieldWeights {
            title: self.title,
            heading: self.heading,
            body: self.body,
            keyword: Some(self.keyword),
            link: Some(self.link),
            pair: Some(self.pair),
            all: Some(self.all),
            definition: Some(self.definition),
            form: Some(self.form),
            section: Some(self.section),
            popularity: Some(self.popularity),
        }
    }

    /// Whether a word anywhere in the text makes a match.
    pub fn searches_all_text(&self) -> bool {
        self.body.min(self.title).min(self.heading) > 0.0
    }

    pub fn per_field(&self, element: &Element) -> PerField {
        let scaled = |scaled| Frequency { scaled, flat: 0.0 };
        let beside_body = |weight| match self.is_fielded {
            true => Frequency {
                scaled: 0.0,
                flat: weight,
            },
            false => scaled(weight),
        };
        let (counting, mut weights) = (element.nature.counting, PerField::default());
        let mut set = |field: Field, weight| weights[field as usize] = weight;
        if self.analyzer == Analyzer::Plain || element.only_selects() {
            set(Field::Text, scaled(1.0));
            set(Field::Keyword, scaled(1.0));
        } else if counting == Counting::Title {
            set(
                Field::Text,
                beside_body(WHOLE_TITLE_OCCURRENCES * self.title),
            );
        } else if counting == Counting::Together {
            set(Field::Text, beside_body(1.0));
        } else if counting == Counting::Definition {
            set(Field::Text, beside_body(DEFINED));
            set(Field::SURE_DEFINITION, beside_body(SURELY_DEFINED));
        } else {
            set(Field::Text, scaled(self.body));
            set(
                Field::Title,
                beside_body(self.title).plus(scaled(self.body), -1.0),
            );
            set(
                Field::Heading,
                beside_body(self.heading).plus(scaled(self.body), -1.0),
            );
            set(Field::Link, beside_body(self.link));
            set(Field::Keyword, beside_body(self.keyword));
            set(Field::Stressed, scaled(self.body / EMPHASIS_STEPS));
            set(Field::Muted, scaled(-self.body / EMPHASIS_STEPS));
        }
        weights
    }
}

/// To 1/256, so that sums and differences of weights are exact.
fn round(weight: f64) -> f64 {
    match (weight * 256.0 + 0.5) as u32 {
        0 if weight > 0.0 => 1.0 / 256.0,
        steps => f64::from(steps) / 256.0,
    }
}
