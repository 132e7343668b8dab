//! Rank-safe top-k search on a compressed self-index.

mod analysis;
mod document;
mod error;
pub mod limits;
mod query;
mod settings;

pub use document::{Document, Heading};
pub use error::{Error, Result};
pub use settings::Analyzer;
