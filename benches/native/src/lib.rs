//! Wavetop and its peers, each behind the few calls that the benchmarks make.
#![allow(missing_docs)]

pub mod agreement;
pub mod python;
pub mod systems;
