//! Builds, opens, verifies and exports Wavetop indexes on disk.
//!
//! The core turns documents into shards and searches borrowed bytes. This crate is all the I/O
//! around it: it streams a collection of any size through the core in bounded memory, replaces an
//! index folder atomically, and maps it again for search.
//!
//! ```
//! use wavetop_builder::{BuildOptions, build_from, open};
//! use wavetop_core::{Document, SearchOptions};
//!
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path();
//! let documents = [
//!     Document::new("wal", "The write-ahead log makes commits durable."),
//!     Document::new("vacuum", "Vacuum reclaims the space of dead rows."),
//! ];
//! build_from(|| documents.iter().cloned(), folder, &BuildOptions::default(), &mut |_| {})?;
//!
//! let results = open(folder)?.search("durable commit", &SearchOptions::default())?;
//! assert_eq!(results.hits[0].id, "wal");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod build;
mod disk;
#[doc(hidden)]
pub mod distributed;
mod error;
mod event;
mod export;
mod manifest;
mod names;
mod output;
mod runtime;
mod stored;

pub use build::{BuildOptions, build, build_from, compact, delete};
#[doc(hidden)]
pub use build::{
    Built, build_files, build_from_lines, in_memory::build_in_memory, open_reader, unrecorded,
};
#[doc(hidden)]
pub use disk::rename_patiently;
pub use error::{Error, Result};
pub use event::{Event, Progress};
pub use export::{export_file, export_offline};
pub use manifest::Summary;
pub use names::MANIFEST;
pub use runtime::runtime_file;
#[doc(hidden)]
pub use stored::complete_files;
pub use stored::{Index, open, open_shards, settings, verify};
