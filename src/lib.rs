//! Rank-safe top-k search on a compressed self-index.

mod document;
mod error;
pub mod limits;

pub use document::{Document, Heading};
pub use error::{Error, Result};
