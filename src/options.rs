//! The choices that are made with each query.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::clock::{Clock, Deadline};
use crate::example::example;
use crate::settings::named_enum;
use crate::whole::{IS_WHOLE, Whole};
use crate::{Error, NumberRange, Result, Scorer, limits};

named_enum! {
    /// How many of a query's elements a hit must hold.
    Mode, "mode" {
        /// At least one: Ranked-OR.
        #[default]
        Or = "or",
        /// All: Ranked-AND.
        And = "and",
    }
}

named_enum! {
    /// How the top k is found. Every algorithm gives the same answer.
    Algorithm, "algorithm" {
        /// Best-first descent of the document tree.
        #[default]
        Greedy = "greedy",
        /// Scores every matching document.
        Exhaustive = "exhaustive",
    }
}

named_enum! {
    /// What GREEDY knows of a node when it bounds its scores. Each adds to the one before, as far
    /// as the layout allows, and all give the same answer.
    Estimator, "estimator" {
        /// Each element's range size, and the collection's shortest document.
        Size = "size",
        /// The node's own shortest document.
        Length = "length",
        /// Each element's repetitions in the node, plus one.
        Repetitions = "repetitions",
        /// Each word's greatest frequency in the node.
        #[default]
        Maximum = "maximum",
    }
}

/// What each field and each signal counts for. The plain analyzer has one field and ignores them.
///
/// A field's weight is what an occurrence there adds to a term's frequency. A signal's multiplies
/// its score. One that is not set is off, unless the scorer is `wavetop`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[non_exhaustive]
pub struct FieldWeights {
    /// In the title.
    pub title: f64,
    /// In a heading.
    pub heading: f64,
    /// Anywhere else in the text.
    pub body: f64,
    /// In a description, a tag, alt text or the path. It is 0.5 for every scorer.
    pub keyword: Option<f64>,
    /// In the text of a link to the document.
    pub link: Option<f64>,
    /// Two neighbouring words of the query in a row.
    pub pair: Option<f64>,
    /// All of the query's words, in any order.
    pub all: Option<f64>,
    /// A definition of the name that the query is.
    pub definition: Option<f64>,
    /// The query's words in the forms that were typed.
    pub form: Option<f64>,
    /// The document's best section, in a query of two words. It counts 4.5 times in a longer one.
    pub section: Option<f64>,
    /// How much links to a section, and to its page, raise it: by this share of its score for each
    /// unit of `ln(1 + links)`. It is 0.2 for every scorer.
    pub popularity: Option<f64>,
}

impl Default for FieldWeights {
    fn default() -> Self {
        Self {
            title: 3.0,
            heading: 2.0,
            body: 1.0,
            keyword: None,
            link: None,
            pair: None,
            all: None,
            definition: None,
            form: None,
            section: None,
            popularity: None,
        }
    }
}

impl FieldWeights {
    /// Sets a weight by its name. Its range is checked with the other options.
    #[doc = example!(
        "let mut options = SearchOptions::default();"
        r#"let usual = index.search("grey owl", &options)?.hits[0].score;"#
        r#"options.weights.set("pair", 4.0)?;"#
        r#"assert!(index.search("grey owl", &options)?.hits[0].score > usual);"#
    )]
    pub fn set(&mut self, name: &str, weight: f64) -> Result<()> {
        let mut names = Vec::new();
        for (own, slot) in self.of_text() {
            names.push(own);
            *slot = if own == name { weight } else { *slot };
        }
        for (own, slot) in self.optional() {
            names.push(own);
            *slot = if own == name { Some(weight) } else { *slot };
        }
        match names.contains(&name) {
            true => Ok(()),
            false => Err(Error::unknown("field or signal", name, &names)),
        }
    }

    fn of_text(&mut self) -> [(&'static str, &mut f64); 3] {
        [
            ("title", &mut self.title),
            ("heading", &mut self.heading),
            ("body", &mut self.body),
        ]
    }

    fn optional(&mut self) -> [(&'static str, &mut Option<f64>); 8] {
        [
            ("keyword", &mut self.keyword),
            ("link", &mut self.link),
            ("pair", &mut self.pair),
            ("all", &mut self.all),
            ("definition", &mut self.definition),
            ("form", &mut self.form),
            ("section", &mut self.section),
            ("popularity", &mut self.popularity),
        ]
    }

    fn are_in_range(mut self) -> bool {
        let is_allowed = |weight: f64| (0.0..=1e3).contains(&weight);
        self.of_text().iter().all(|(_, it)| is_allowed(**it))
            && (self.optional().iter()).all(|(_, it)| it.is_none_or(is_allowed))
    }
}

/// An order by a field in place of the score. Documents that lack the field come last.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Sort {
    /// One of the documents' sort fields.
    pub field: String,
    /// Whether the greatest value comes first.
    #[cfg_attr(feature = "serde", serde(default))]
    pub descending: bool,
}

/// How to run a query. Start from the defaults, and set what differs.
///
/// ```
/// use wavetop_core::{Mode, SearchOptions};
///
/// let mut second_page = SearchOptions::default();
/// (second_page.offset, second_page.mode) = (10, Mode::And);
/// second_page.filters.insert("colour".into(), vec!["red".into(), "blue".into()]);
/// assert!(second_page.check().is_ok());
///
/// second_page.weights.title = -1.0;
/// assert!(second_page.check().is_err());
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(optional_fields))]
#[cfg_attr(feature = "serde", serde(default, deny_unknown_fields))]
#[cfg_attr(feature = "serde", serde(rename_all = "camelCase"))]
#[non_exhaustive]
pub struct SearchOptions {
    /// How many hits to return.
    pub k: usize,
    /// How many of the best hits to pass over.
    pub offset: usize,
    /// Whether a hit needs one element or all.
    pub mode: Mode,
    /// The scoring function.
    pub scorer: Scorer,
    /// Whether quotes, `+`, `-` and all other operators are mere text.
    pub literal: bool,
    /// Whether `AND`, `OR`, `NOT`, `word*`, `=word`, `word^2`, `title:` and the like are operators.
    /// Turn it off for prose that may hold them by chance.
    pub operators: bool,
    /// Whether the last word may be unfinished.
    pub prefix: bool,
    /// Whether strongly associated words are joined into phrases.
    pub mwe: bool,
    /// The least ratio of joint to independent probability at which words are joined.
    pub mwe_threshold: f64,
    /// Whether a word that the index lacks is replaced by a near one.
    pub correct: bool,
    /// The weights of fields and signals.
    pub weights: FieldWeights,
    /// For each filter, the values of which a hit must have one.
    pub filters: BTreeMap<String, Vec<String>>,
    /// For each of the documents' numbers, the range that a hit's must be in.
    #[cfg_attr(
        feature = "typescript",
        ts(type = "Record<string, string | [number | null, number | null]>")
    )]
    #[cfg_attr(wavetop_small, serde(deserialize_with = "crate::whole::unread"))]
    pub ranges: BTreeMap<String, NumberRange>,
    /// A BCP 47 tag that a hit's language must be, or start with: `pt` takes in `pt-BR`.
    pub language: Option<String>,
    /// Whether to count all matches, in total and by filter value. This visits every match.
    pub counts: bool,
    /// An order other than by score. This visits every match.
    #[cfg_attr(wavetop_small, serde(deserialize_with = "crate::whole::unread"))]
    pub sort: Option<Sort>,
    /// Whether hits get an excerpt and a section.
    pub excerpts: bool,
    /// How many of the first hits also get their other matching sections. Each costs up to two
    /// more passages.
    pub sections: usize,
    /// Whether each matching section is a hit of its own. Counts are still of documents, and so
    /// are the hits of [`Index::rank`](crate::Index::rank).
    pub by_section: bool,
    /// Whether hits get their score element by element.
    pub explain: bool,
    /// Whether the result lists the nodes that GREEDY met.
    pub trace: bool,
    /// How the top k is found.
    pub algorithm: Algorithm,
    /// How GREEDY bounds a node.
    pub estimator: Estimator,
    /// Whether GREEDY descends to single documents, as in the paper, rather than scoring small
    /// nodes in one pass.
    pub leaves: bool,
    /// Scores the root in one pass, so that a benchmark can tell what splitting nodes saves.
    #[doc(hidden)]
    #[cfg_attr(feature = "serde", serde(skip))]
    pub one_pass: bool,
    /// Whether all threads of rayon's pool share the shards. It takes the feature `build`.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub parallel: bool,
    /// After how many milliseconds the search ends with the error `interrupted`.
    pub timeout: Option<f64>,
    /// Set it from another thread to end the search with [`Error::Interrupted`].
    #[cfg_attr(feature = "serde", serde(skip))]
    pub interrupt: Option<Arc<AtomicBool>>,
    /// When `timeout` runs out, in the copy that a search makes as it starts.
    #[cfg_attr(feature = "serde", serde(skip))]
    deadline: Option<Deadline>,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            k: 10,
            offset: 0,
            mode: Mode::default(),
            scorer: Scorer::default(),
            literal: false,
            operators: true,
            prefix: false,
            mwe: false,
            mwe_threshold: 10.0,
            correct: true,
            weights: FieldWeights::default(),
            filters: BTreeMap::new(),
            ranges: BTreeMap::new(),
            language: None,
            counts: false,
            sort: None,
            excerpts: true,
            sections: 0,
            by_section: false,
            explain: false,
            trace: false,
            algorithm: Algorithm::default(),
            estimator: Estimator::default(),
            leaves: false,
            one_pass: false,
            parallel: false,
            timeout: None,
            interrupt: None,
            deadline: None,
        }
    }
}

impl SearchOptions {
    /// Refuses options that no index could run. Every search does so too.
    pub fn check(&self) -> Result<()> {
        self.check_ranges()?;
        self.scorer.check()
    }

    /// All but the scorer, which a search checks as it compiles it.
    pub(crate) fn check_ranges(&self) -> Result<()> {
        let is_experiment =
            self.algorithm != Algorithm::Greedy || self.estimator != Estimator::Maximum;
        Whole::required_if(is_experiment || self.mwe || self.explain || self.trace)?;
        if self.k.saturating_add(self.offset) > limits::HITS {
            return Err(Error::Limit(format!(
                "k plus the offset may be at most {}",
                limits::HITS
            )));
        }
        for (name, range) in self.ranges() {
            if !(..=range.high).contains(&range.low) {
                return Err(Error::Option(format!(
                    "the range of \"{name}\" ends before it starts"
                )));
            }
        }
        if let Some(tag) = &self.language
            && !tag
                .trim_ascii()
                .starts_with(|c: char| c.is_ascii_alphabetic())
        {
            return Err(Error::Option(format!(
                "expected a language such as de or pt-BR, found \"{tag}\""
            )));
        }
        if !self.weights.are_in_range() {
            let message = "field weights must be between 0 and 1000";
            return Err(Error::Option(message.to_owned()));
        }
        if self.timeout.is_some_and(|time| !(0.0..).contains(&time)) {
            let message = "`timeout` must be a number of milliseconds, 0 or more";
            return Err(Error::Option(message.to_owned()));
        }
        if !(0.0..=f64::MAX).contains(&self.mwe_threshold) {
            let message = "the threshold for multi-word expressions must be finite, and 0 or more";
            return Err(Error::Option(message.to_owned()));
        }
        Ok(())
    }

    pub(crate) fn reads_operators(&self) -> bool {
        self.operators && !self.literal
    }

    /// The small engine never has any, and so drops the code for them.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = (&String, &NumberRange)> {
        IS_WHOLE.then_some(&self.ranges).into_iter().flatten()
    }

    /// Whether a query without words lists the documents that the options choose.
    pub(crate) fn lists_documents(&self) -> bool {
        self.ranges().next().is_some() || self.filters.values().any(|values| !values.is_empty())
    }

    /// These options, with their timeout running from now.
    pub(crate) fn started(&self, clock: Option<Clock>) -> Result<Cow<'_, Self>> {
        Whole::required_if(self.timeout.is_some())?;
        Ok(match self.timeout.filter(|_| IS_WHOLE) {
            None => Cow::Borrowed(self),
            Some(timeout) => Cow::Owned(Self {
                deadline: Some(Deadline::after(timeout, clock)?),
                ..self.clone()
            }),
        })
    }

    pub(crate) fn check_interrupt(&self) -> Result<()> {
        match (&self.interrupt, self.deadline) {
            (Some(flag), _) if flag.load(Ordering::Relaxed) => Err(Error::Interrupted),
            (_, Some(deadline)) if IS_WHOLE && deadline.has_passed() => Err(Error::Interrupted),
            _ => Ok(()),
        }
    }
}
