//! Rank-safe top-k search on a compressed self-index.

mod analysis;
mod document;
mod error;
mod excerpt;
pub mod limits;
mod query;
mod scoring;
mod settings;

pub use document::{Document, Heading};
pub use error::{Error, Result};
pub use settings::Analyzer;
