//! Rank-safe top-k search on a compressed self-index, after Gog and Petri, "Compact Indexes for
//! Flexible Top-k Retrieval".
//!
//! The index stores no score. Each query names its scoring function, and the answer is exactly
//! what scoring every document would give.
//!
//! # Building and searching in memory
//!
//! A [`ShardBuilder`] turns [`Document`]s into a [`Shard`]. An [`Index`] searches any number of
//! shards as one collection.
//!
//! ```
//! use wavetop_core::{
//!     Capacity, Document, Index, Scorer, SearchOptions, Settings, ShardBuilder, ShardFile,
//! };
//!
//! let mut builder = ShardBuilder::new(Settings::default(), Capacity::default())?;
//! builder.fill(&[
//!     Document::new("owls", "The grey owl nests in spring."),
//!     Document::new("mice", "Grey mice hide from the owl, the owl, the owl."),
//! ])?;
//! let bytes = builder.finish()?.to_bytes();
//! let index = Index::open(vec![ShardFile::open(bytes)?])?;
//!
//! let mut options = SearchOptions::default();
//! let results = index.search("\"grey owl\" nest", &options)?;
//! assert_eq!(results.hits[0].id, "owls");
//! assert!(results.hits[0].excerpt.contains("<mark>grey owl</mark>"));
//!
//! // Another ranking needs no other index.
//! options.scorer = Scorer::formula("tf / sqrt(len)");
//! assert_eq!(index.search("owl", &options)?.hits[0].id, "mice");
//! # Ok::<(), wavetop_core::Error>(())
//! ```
//!
//! This crate does no I/O. It reads borrowed bytes from a [`Store`]: a [`ShardFile`] over a memory
//! map, or chunks that a browser fetches on demand. `wavetop-builder` reads files, and writes and
//! opens index folders.
//!
//! # Features
//!
//! All but `js` and `typescript` are on by default.
//!
//! | feature | adds |
//! |---|---|
//! | `build` | [`ShardBuilder`] |
//! | `extract` | text and excerpts from shards built for [`Target::Native`] |
//! | `stemmers` | the Snowball stemmers; without it, see [`Index::set_stemmer`] |
//! | `serde` | options, plans and results as JSON |
//! | `typescript` | their declarations, from which the JavaScript client's types are generated |
//! | `js` | in WebAssembly, JavaScript's number parser in place of Rust's, which is large |

#![cfg_attr(wavetop_engine, feature(optimize_attribute))]

mod analysis;
mod bits;
#[cfg(feature = "build")]
mod build;
mod capabilities;
mod clock;
mod components;
mod document;
mod error;
mod example;
mod excerpt;
mod format;
mod index;
pub mod limits;
mod numbers;
mod options;
mod order;
mod query;
mod reading;
mod results;
mod scoring;
mod search;
mod settings;
mod shape;
mod signals;
mod synonyms;
mod trees;
#[doc(hidden)]
pub mod unstable;
mod whole;

#[cfg(feature = "build")]
pub use build::{Capacity, ShardBuilder};
pub use document::{Document, Heading};
pub use error::{Error, Result};
pub use format::shard_file::{Shard, ShardFile};
pub use format::{FORMAT_VERSION, Store, unseal};
pub use index::phrases::{
    Concordance, ConcordanceOptions, Continuations, Count, NextWord, Occurrence, Overlap,
    SourceDocument, Stretch,
};
pub use index::{DocumentTerm, Frequencies, Index};
pub use numbers::NumberRange;
pub use options::{Algorithm, Estimator, FieldWeights, Mode, SearchOptions, Sort};
pub use query::Plan;
pub use reading::{Block, Reading, Run};
pub use results::{
    Component, Correction, ElementInfo, ElementKind, Explanation, Fate, Hit, Occur, Part, Ranked,
    Ranking, Results, Scoring, Section, SectionExplanation, Stats, TraceNode,
};
pub use scoring::Scorer;
pub use settings::{Analyzer, Layout, Settings, Target};
pub use shape::Shape;
pub use signals::{Definition, Emphasis, SectionLinks, Signals};
pub use synonyms::Synonyms;
