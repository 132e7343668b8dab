//! Sizes past which a call is refused with [`Error::Limit`](crate::Error::Limit).

/// The longest query, in bytes.
pub const QUERY_BYTES: usize = 64 * 1024;
/// The most words and phrases in a query.
pub const QUERY_ELEMENTS: usize = 1024;
/// The longest ranking formula, in bytes.
pub const FORMULA_BYTES: usize = 4096;
/// The deepest nesting in a ranking formula.
pub const FORMULA_DEPTH: usize = 64;
/// The most hits that a search can rank: its offset plus k.
pub const HITS: usize = 100_000_000;
/// The largest document, in bytes of id, URL, title, text, metadata, keywords and link texts.
pub const DOCUMENT_BYTES: usize = 128 * 1024 * 1024;
