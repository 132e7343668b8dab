//! Everything that can go wrong in the core.

use std::borrow::Borrow;
use std::cell::Cell;
use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::whole::IS_WHOLE;

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a build or a search failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A store has yet to load chunks that the call needs. Load them and call again.
    #[error("part of the index is not loaded yet")]
    Missing,
    /// The index is cut short or altered.
    #[error("the index is damaged: {0}; build it again")]
    Damaged(String),
    /// The index was written by a later release.
    #[error(
        "the index needs a Wavetop that reads format version {found}; \
         this one reads up to version {supported}"
    )]
    Version {
        /// The index's format version.
        found: u32,
        /// The latest version that this release reads.
        supported: u32,
    },
    /// The query cannot be run.
    #[error("{0}")]
    Query(String),
    /// The query's operators cannot be read.
    #[error("{message} (query, character {})", position + 1)]
    Syntax {
        /// What is wrong.
        message: String,
        /// Where, in characters from the query's start.
        position: usize,
    },
    /// A ranking formula is malformed, or gave a score that is not finite.
    #[error("{message} (formula, character {})", position + 1)]
    Formula {
        /// What is wrong.
        message: String,
        /// Where, in characters from the formula's start.
        position: usize,
    },
    /// An option or a setting is unknown or out of range.
    #[error("{0}")]
    Option(String),
    /// The index was built without what the call needs.
    #[error("{0}")]
    Unsupported(String),
    /// One of the [`limits`](crate::limits) was passed.
    #[error("{0}")]
    Limit(String),
    /// A document cannot be indexed.
    #[error("{0}")]
    Input(String),
    /// The caller stopped the search, or its timeout ran out.
    #[error("the search was interrupted")]
    Interrupted,
    /// A store failed to read.
    #[error("{0}")]
    Io(String),
}

impl Error {
    /// A stable name for the kind of error, the same in JavaScript and over HTTP.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Damaged(_) => "damaged",
            Self::Version { .. } => "version",
            Self::Query(_) | Self::Syntax { .. } => "query",
            Self::Formula { .. } => "formula",
            Self::Option(_) => "option",
            Self::Unsupported(_) => "unsupported",
            Self::Limit(_) => "limit",
            Self::Input(_) => "input",
            Self::Interrupted => "interrupted",
            Self::Io(_) => "io",
        }
    }

    /// Where in the query or the formula the fault is, in characters from its start.
    pub fn position(&self) -> Option<usize> {
        match self {
            Self::Syntax { position, .. } | Self::Formula { position, .. } => Some(*position),
            _ => None,
        }
    }

    #[cold]
    pub(crate) fn damaged(what: &str) -> Self {
        Self::Damaged(what.to_owned())
    }

    /// A structure that passed its checksum, and still is not what the format says.
    ///
    /// Only a faulty writer makes one. So the small engine has none of these messages, and leaves
    /// it to the whole one to tell what is wrong.
    #[inline(always)]
    pub(crate) fn malformed(structure: &str, expected: impl Display, found: impl Display) -> Self {
        #[cold]
        fn describe(structure: &str, expected: &dyn Display, found: &dyn Display) -> Error {
            Error::Damaged(format!(
                "in {structure}, expected {expected} but found {found}"
            ))
        }
        match IS_WHOLE {
            true => describe(structure, &expected, &found),
            false => Self::Missing,
        }
    }

    #[cfg_attr(wavetop_small, inline(always))]
    #[cfg_attr(not(wavetop_small), cold, inline(never))]
    pub(crate) fn cut_short(structure: &str, expected_bytes: usize, found: usize) -> Self {
        Self::malformed(
            structure,
            format_args!("a remaining length of {expected_bytes}"),
            found,
        )
    }

    #[cfg_attr(wavetop_small, inline(always))]
    #[cfg_attr(not(wavetop_small), cold, inline(never))]
    pub(crate) fn out_of_range(structure: &str, allowed: RangeInclusive<u64>, found: u64) -> Self {
        let (least, most) = allowed.into_inner();
        Self::malformed(
            structure,
            format_args!("a number from {least} to {most}"),
            found,
        )
    }

    /// A structure lacks something that another one refers to.
    #[inline(always)]
    pub(crate) fn absent(structure: &str, expected: impl Display) -> Self {
        Self::malformed(structure, expected, "none")
    }

    /// An option that names none of its choices.
    pub(crate) fn unknown<S: Borrow<str>>(what: &str, name: &str, choices: &[S]) -> Self {
        Self::Option(if choices.is_empty() {
            format!("unknown {what} \"{name}\"; the index has none")
        } else {
            format!(
                "unknown {what} \"{name}\"; use one of: {}",
                choices.join(", ")
            )
        })
    }
}

/// Refuses a number of a structure's that the rest of the index does not allow.
#[inline(always)]
pub(crate) fn check_range(structure: &str, allowed: RangeInclusive<u32>, found: u32) -> Result<()> {
    if allowed.contains(&found) {
        return Ok(());
    }
    let (least, most) = allowed.into_inner();
    Err(Error::out_of_range(
        structure,
        least.into()..=most.into(),
        found.into(),
    ))
}

/// Collects results, but goes on past [`Error::Missing`], so that a lazy store hears of every
/// chunk that can be fetched in the same round trip.
pub(crate) fn gather<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    // One copy for each type of item, and not for each caller, keeps the wasm small.
    #[inline(never)]
    fn drain<T>(expected: usize, next: &mut dyn FnMut() -> Option<Result<T>>) -> Result<Vec<T>> {
        let mut values = Vec::with_capacity(expected.min(64));
        let mut missing = false;
        while let Some(result) = next() {
            match result {
                Ok(value) => values.push(value),
                Err(Error::Missing) => missing = true,
                Err(error) => return Err(error),
            }
        }
        if missing {
            Err(Error::Missing)
        } else {
            Ok(values)
        }
    }
    let mut results = results.into_iter();
    drain(results.size_hint().0, &mut || results.next())
}

/// Does for steps of different kinds what [`gather`] does for like ones: the work goes on past a
/// missing chunk with an empty value, and fails at its end.
#[derive(Default)]
pub(crate) struct Deferred {
    is_missing: Cell<bool>,
}

impl Deferred {
    pub fn bear<T: Default>(&self, result: Result<T>) -> Result<T> {
        match result {
            Err(Error::Missing) => {
                self.is_missing.set(true);
                Ok(T::default())
            }
            result => result,
        }
    }

    /// Whether every value so far is real.
    pub fn is_whole(&self) -> bool {
        !self.is_missing.get()
    }

    pub fn finish(self) -> Result<()> {
        self.is_whole().then_some(()).ok_or(Error::Missing)
    }
}
