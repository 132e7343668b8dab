//! What an index folder holds, and what each thing is called.
//!
//! ```text
//! wavetop.json         the manifest, which lists the shards
//! shards/<id>.wtop     a native index's shards
//! data/<id>-<n>.bin    a web bundle's chunks; its runtime stands beside the manifest
//! .wavetop-inputs      the ledger, which says what the index was built from
//! .wavetop-appended    the list of the documents that were appended
//! .wavetop-build/      the work of a build that is running, or was interrupted
//! ```

/// The name of the manifest in an index folder.
pub const MANIFEST: &str = "wavetop.json";
pub const SHARDS: &str = "shards";
pub const CHUNKS: &str = "data";
pub const LEDGER: &str = ".wavetop-inputs";
pub const APPENDED: &str = ".wavetop-appended";
pub const STAGING: &str = ".wavetop-build";
