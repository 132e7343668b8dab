//! Zstandard's library is in C, so in WebAssembly there are web shards alone.

use crate::{Error, Result};

pub(crate) struct Dictionary;

impl Dictionary {
    pub fn new(_: &[u8]) -> Result<Self> {
        Ok(Self)
    }
}

pub(crate) fn unpack(_: &[u8], _: Option<&Dictionary>) -> Result<Vec<u8>> {
    let message = "the text of a native index cannot be read here; build it with `target` web";
    Err(Error::Unsupported(message.to_owned()))
}

#[cfg(feature = "build")]
pub(crate) fn train(_: &[&[u8]]) -> Vec<u8> {
    unreachable!("the builder refuses a native target")
}

#[cfg(feature = "build")]
pub(crate) fn pack_each(_: &[impl AsRef<[u8]>], _: &[u8], _: i32) -> Vec<Vec<u8>> {
    unreachable!("the builder refuses a native target")
}
