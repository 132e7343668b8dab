//! What is fixed when an index is built.

/// How text becomes terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Analyzer {
    /// For people: folding, stemming, identifiers by their parts, and scripts without spaces.
    Text,
    /// Lower-cased runs of letters and digits.
    Plain,
}
