//! The caller's choice of scoring function.

use super::formula::{Formula, Subject};
use crate::{Analyzer, Error, Result};

const NAMES: [&str; 5] = ["bm25", "bm25-lucene", "tfidf", "lmds", "freq"];

/// A built-in scoring function with its parameters, or a formula.
///
/// The default is `bm25` on an index with the plain analyzer, and otherwise `bm25-lucene`, which
/// does not discard words that are in most documents. A function ignores the parameters of others.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[cfg_attr(
    feature = "serde",
    serde(remote = "Self", default, deny_unknown_fields)
)]
#[non_exhaustive]
pub struct Scorer {
    /// `bm25`, `bm25-lucene`, `tfidf`, `lmds` or `freq`.
    pub name: Option<String>,
    /// How slowly BM25 saturates: 0 or more, by default 1.2.
    pub k1: Option<f64>,
    /// How much BM25 discounts length: 0 to 1, by default 0.75.
    pub b: Option<f64>,
    /// The smoothing of `lmds`: above 0, by default 2500.
    pub mu: Option<f64>,
    /// What each query element that a document holds adds to its score.
    pub formula: Option<String>,
    /// What is added once to the sum of `formula`.
    pub document: Option<String>,
}

/// A [`Scorer`] that has been checked.
pub(super) enum Choice {
    Bm25 { k1: f64, b: f64, lucene: bool },
    TfIdf,
    Lmds { mu: f64 },
    Freq,
    Formula(Formula, Option<Formula>),
}

impl Scorer {
    /// A built-in function with its default parameters.
    pub fn named(name: impl Into<String>) -> Self {
        Self {
            name: Some(name.into()),
            ..Self::default()
        }
    }

    /// A formula over `tf`, `len`, `avglen`, `df`, `cf`, `N` and `n`.
    pub fn formula(text: impl Into<String>) -> Self {
        Self {
            formula: Some(text.into()),
            ..Self::default()
        }
    }

    /// Sets a parameter by its name. Its range is checked with the other options.
    pub fn set(&mut self, name: &str, value: f64) -> Result<()> {
        match name {
            "k1" => self.k1 = Some(value),
            "b" => self.b = Some(value),
            "mu" => self.mu = Some(value),
            _ => return Err(Error::unknown("parameter", name, &["k1", "b", "mu"])),
        }
        Ok(())
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.choose(Analyzer::Plain).map(drop)
    }

    pub(super) fn choose(&self, analyzer: Analyzer) -> Result<Choice> {
        let refuse = |message: &str| Err(Error::Option(message.to_owned()));
        let k1 = self.k1.unwrap_or(1.2);
        let b = self.b.unwrap_or(0.75);
        let mu = self.mu.unwrap_or(2500.0);
        // The far ends keep every built-in score finite.
        if !(0.0..=1e100).contains(&k1) {
            return refuse("k1 must be a number from 0 to 1e100");
        } else if !(0.0..=1.0).contains(&b) {
            return refuse("b must be a number from 0 to 1");
        } else if !(1e-100..=1e100).contains(&mu) {
            return refuse("mu must be a number above 0, from 1e-100 to 1e100");
        }

        let bm25 = |lucene| Ok(Choice::Bm25 { k1, b, lucene });
        match (self.name.as_deref(), &self.formula, &self.document) {
            (None, Some(formula), document) => Ok(Choice::Formula(
                Formula::parse(formula, Subject::Element)?,
                document.as_deref().map(parse_document_term).transpose()?,
            )),
            (Some(_), Some(_), _) => refuse("give a scorer's name or a formula, not both"),
            (_, None, Some(_)) => refuse("a per-document term needs a formula to go with it"),
            (None, ..) => bm25(analyzer != Analyzer::Plain),
            (Some("bm25"), ..) => bm25(false),
            (Some("bm25-lucene"), ..) => bm25(true),
            (Some("tfidf"), ..) => Ok(Choice::TfIdf),
            (Some("lmds"), ..) => Ok(Choice::Lmds { mu }),
            (Some("freq"), ..) => Ok(Choice::Freq),
            (Some(name), ..) => Err(Error::unknown("scorer", name, &NAMES)),
        }
    }
}

fn parse_document_term(text: &str) -> Result<Formula> {
    Formula::parse(text, Subject::Document).map_err(|mut error| {
        if let Error::Formula { message, .. } = &mut error {
            message.insert_str(0, "document formula: ");
        }
        error
    })
}

/// In JSON a scorer is an object, or just a name.
#[cfg(feature = "serde")]
mod json {
    use serde::de::{self, value::MapAccessDeserializer};

    use super::Scorer;

    impl serde::Serialize for Scorer {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            Self::serialize(self, serializer)
        }
    }

    impl<'de> serde::Deserialize<'de> for Scorer {
        fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_any(NameOrFields)
        }
    }

    struct NameOrFields;

    impl<'de> de::Visitor<'de> for NameOrFields {
        type Value = Scorer;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("a scorer's name, or an object with a name or a formula")
        }

        fn visit_str<E: de::Error>(self, name: &str) -> Result<Scorer, E> {
            Ok(Scorer::named(name))
        }

        fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<Scorer, A::Error> {
            Scorer::deserialize(MapAccessDeserializer::new(map))
        }
    }
}
