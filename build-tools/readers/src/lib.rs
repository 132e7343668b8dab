//! Turns users' files into Wavetop's [`Document`](wavetop_core::Document)s.
//!
//! A *page* (HTML, Markdown, PDF, Word and so on) is a file that makes one document. A *collection*
//! (JSON, a table, a mailbox, TREC, WARC) is a stream of records that make one each. A [`Reader`]
//! lists the files, cuts collections into records on one thread, and parses pages and records on all.
//!
//! ```
//! use wavetop_readers::{ReadOptions, Reader};
//!
//! let site = tempfile::tempdir()?;
//! std::fs::write(site.path().join("owls.md"), "# Owls\nThey hunt *at night*.")?;
//!
//! let reader = Reader::open(&[site.path().into()], &ReadOptions::default())?;
//! let batch = reader.batches().next().expect("one batch")?;
//! assert_eq!(batch.documents[0].id, "owls.md");
//! assert_eq!(batch.documents[0].title, "Owls");
//! assert_eq!(batch.documents[0].text, "They hunt at night.");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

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
