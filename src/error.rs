//! Everything that can go wrong in the core.

use std::fmt;

/// The result of any fallible call in this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a build or a search failed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A store has yet to load chunks that the call needs. Load them and call again.
    Missing,
    /// The index is cut short or altered.
    Damaged(String),
    /// The index was written by a later release.
    Version {
        /// The index's format version.
        found: u32,
        /// The latest version that this release reads.
        supported: u32,
    },
    /// The query cannot be run.
    Query(String),
    /// A ranking formula is malformed, or gave a score that is not finite.
    Formula {
        /// What is wrong.
        message: String,
        /// Where, in characters from the formula's start.
        position: usize,
    },
    /// An option or a setting is unknown or out of range.
    Option(String),
    /// The index was built without what the call needs.
    Unsupported(String),
    /// One of the [`limits`](crate::limits) was passed.
    Limit(String),
    /// A document cannot be indexed.
    Input(String),
    /// The caller stopped the search.
    Interrupted,
    /// A store failed to read.
    Io(String),
}

impl Error {
    /// A stable name for the kind of error, the same in JavaScript and over HTTP.
    pub fn code(&self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Damaged(_) => "damaged",
            Self::Version { .. } => "version",
            Self::Query(_) => "query",
            Self::Formula { .. } => "formula",
            Self::Option(_) => "option",
            Self::Unsupported(_) => "unsupported",
            Self::Limit(_) => "limit",
            Self::Input(_) => "input",
            Self::Interrupted => "interrupted",
            Self::Io(_) => "io",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing => f.write_str("part of the index is not loaded yet"),
            Self::Damaged(what) => write!(f, "the index is damaged: {what}; build it again"),
            Self::Version { found, supported } => write!(
                f,
                "the index needs a Wavetop that reads format version {found}; \
                 this one reads up to version {supported}"
            ),
            Self::Formula { message, position } => {
                write!(f, "{message} (formula, character {})", position + 1)
            }
            Self::Interrupted => f.write_str("the search was interrupted"),
            Self::Query(message)
            | Self::Option(message)
            | Self::Unsupported(message)
            | Self::Limit(message)
            | Self::Input(message)
            | Self::Io(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}
