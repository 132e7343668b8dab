//! Turns users' files into Wavetop's [`Document`](wavetop_core::Document)s.
//!
//! A *page* (HTML, Markdown, PDF, Word and so on) is a file that makes one document. A *collection*
//! (JSON, a table, a mailbox, TREC, WARC) is a stream of records that make one each.
//!
//! To index files, `wavetop_builder::build` needs only [`ReadOptions`] from here. Use a [`Reader`]
//! yourself to see what would be indexed, or to change documents on their way.
//!
//! # Reading a folder
//!
//! [`Reader::open`] lists the files, and [`Reader::batches`] parses them on all cores, a few
//! megabytes at a time. A page's id is its path below the folder, and a record brings its own.
//!
//! ```
//! use std::fs;
//! use wavetop_readers::{ReadOptions, Reader};
//!
//! let notes = tempfile::tempdir()?;
//! fs::write(notes.path().join("owls.md"), "# Owls\nThey hunt *at night*.")?;
//! fs::write(notes.path().join("waders.csv"), "id,text\nheron,It stands still.")?;
//!
//! let reader = Reader::open(&[notes.path().into()], &ReadOptions::default())?;
//! let mut documents = Vec::new();
//! for batch in reader.batches() {
//!     documents.extend(batch?.documents);
//! }
//! assert_eq!(documents[0].id, "owls.md");
//! assert_eq!(documents[0].title, "Owls");
//! assert_eq!(documents[0].text, "They hunt at night.");
//! assert_eq!(documents[1].id, "heron");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # What makes no document
//!
//! A file of no known format is [passed over](Reader::passed_over) by the listing. A damaged file
//! in a folder is [skipped](Batch::skipped), so that it does not stop the rest. A damaged file that
//! was named as an input is an error, and [`ReadOptions::strict`] makes every one so.
//!
//! ```
//! use std::fs;
//! use wavetop_readers::{ReadOptions, Reader, SkipReason};
//!
//! let notes = tempfile::tempdir()?;
//! let letter = notes.path().join("letter.pdf");
//! fs::write(&letter, "This is no PDF.")?;
//! fs::write(notes.path().join("photo.png"), "")?;
//!
//! let reader = Reader::open(&[notes.path().into()], &ReadOptions::default())?;
//! assert_eq!(reader.passed_over()[0].kind, ".png");
//! let batch = reader.batches().next().expect("one batch")?;
//! assert_eq!(batch.skipped[0].reason, SkipReason::Unreadable);
//!
//! let reader = Reader::open(&[letter], &ReadOptions::default())?;
//! assert!(reader.batches().next().expect("an error").is_err());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`read_topics`] and [`read_synonyms`] read the two kinds of input that hold no documents.

// A file takes this way: `listing` finds it, `jobs` cuts it into pieces on one thread, and `parser`
// hands each piece to `pages` or `records` on any thread. `site` adds what the other pages say of a
// page, and `batches` puts the results in order and decides what becomes of faults.

mod batch;
mod batches;
mod boosts;
mod digest;
mod draft;
mod encoding;
mod fault;
mod fields;
mod file_filters;
mod flaws;
mod format;
#[cfg(test)]
mod fuzz;
mod generators;
mod jobs;
pub mod limits;
mod listing;
mod lookahead;
mod markup;
mod memo;
mod numbers;
mod options;
mod pages;
mod parser;
mod reader;
mod records;
mod secrets;
mod site;
mod source;
mod synonyms;
mod topics;
mod url;

pub use batch::{Batch, PassedOver, Place, SkipReason, Skipped};
pub use batches::Batches;
pub use format::Format;
#[doc(hidden)]
pub use listing::Exclusions;
pub use options::ReadOptions;
pub use reader::Reader;
pub use synonyms::read_synonyms;
pub use topics::{Topic, read_topics};

#[doc(hidden)]
pub use pages::markdown::markdown_html;
