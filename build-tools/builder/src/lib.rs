//! Builds, opens, verifies and exports Wavetop indexes on disk.
//!
//! The core turns documents into shards and searches borrowed bytes. This crate is all the I/O
//! around it: it streams a collection of any size through the core in bounded memory, replaces an
//! index folder atomically, and maps it again for search.
//!
//! # Indexing files
//!
//! [`build`](fn@build) reads files and folders, and [`open`] gives an [`Index`] to search. The last
//! argument of a build hears each [`Event`], such as progress or a file that was skipped.
//!
//! ```
//! use std::fs;
//! use wavetop_builder::{BuildOptions, build, open};
//! use wavetop_core::SearchOptions;
//! use wavetop_readers::ReadOptions;
//!
//! # let scratch = tempfile::tempdir()?;
//! # let (notes, folder) = (scratch.path().join("notes"), scratch.path().join("index"));
//! # fs::create_dir(&notes)?;
//! fs::write(notes.join("wal.md"), "The write-ahead log makes commits durable.")?;
//! let (inputs, read) = ([notes.clone()], ReadOptions::default());
//! let mut options = BuildOptions::default();
//! build(&inputs, &read, &folder, &options, &mut |_| {})?;
//!
//! let results = open(&folder)?.search("durable commit", &SearchOptions::default())?;
//! assert_eq!(results.hits[0].id, "wal.md");
//!
//! // An update reads only the files that are new or changed.
//! fs::write(notes.join("vacuum.md"), "Vacuum reclaims the space of dead rows.")?;
//! options.update = true;
//! let summary = build(&inputs, &read, &folder, &options, &mut |_| {})?;
//! assert_eq!(summary.documents, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Indexing your own documents
//!
//! [`build_from`] takes documents from an iterator. However an index was built, [`delete`] removes
//! documents from it, [`compact`] frees their space, and [`verify`] checks every byte.
//!
//! ```
//! use wavetop_builder::{BuildOptions, build_from, delete, verify};
//! use wavetop_core::Document;
//!
//! # let scratch = tempfile::tempdir()?;
//! # let folder = scratch.path();
//! let documents = [
//!     Document::new("wal", "The write-ahead log makes commits durable."),
//!     Document::new("vacuum", "Vacuum reclaims the space of dead rows."),
//! ];
//! let options = BuildOptions::default();
//! build_from(|| documents.iter().cloned(), folder, &options, &mut |_| {})?;
//!
//! delete(folder, &["vacuum".into()], &options, &mut |_| {})?;
//! assert_eq!(verify(folder)?.documents, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # For the web
//!
//! With [`Target::Web`](wavetop_core::Target::Web) in [`BuildOptions::settings`], the folder is a
//! bundle for any static host, with a search page. [`export_file`] and [`export_offline`] pack such
//! a bundle into one file.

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
