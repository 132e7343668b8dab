//! Wavetop's core as a WebAssembly module, for `www/client` to drive.
//!
//! Every byte here is downloaded before the first search, so the module has no generated glue and
//! no serde: a request comes in as a tagged value, and its answer goes out as JSON.

mod abi;
mod answers;
mod cache;
mod engine;
mod json;
mod options;
mod value;
