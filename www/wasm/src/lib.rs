//! Wavetop's core as a WebAssembly module, for `www/client` to drive.
//!
//! Options and results cross over as the core's own serde types, so a new field needs no code here.

mod answer;
mod cache;
mod engine;
mod host;
mod options;
