//! Stores that stand in for a network, and for damage that a checksum missed.

use std::cell::RefCell;
use std::collections::BTreeSet;

use wavetop_core::{Error, Result, Shard, Store, unseal};

/// A shard's chunks, no longer under their checksums.
#[derive(Clone)]
pub struct Unchecked(pub Vec<Vec<u8>>);

impl Unchecked {
    pub fn new(shard: &Shard) -> Self {
        let chunks = (0..).zip(shard.chunks());
        Self(
            chunks
                .map(|(number, sealed)| unseal(shard.id(), number, sealed).unwrap().to_vec())
                .collect(),
        )
    }
}

impl Store for Unchecked {
    fn chunk(&self, number: u32) -> Result<&[u8]> {
        let chunk = self.0.get(number as usize).map(Vec::as_slice);
        chunk.ok_or_else(|| Error::Damaged("no such chunk".into()))
    }
}

/// Starts with the head alone, and notes what else it is asked for.
pub struct Lazy<'a> {
    all: &'a Unchecked,
    pub loaded: BTreeSet<u32>,
    wanted: RefCell<BTreeSet<u32>>,
}

impl<'a> Lazy<'a> {
    pub fn new(all: &'a Unchecked) -> Self {
        Self {
            all,
            loaded: [0].into(),
            wanted: RefCell::default(),
        }
    }

    /// Loads what was asked for, and returns how many chunks that was.
    pub fn fetch(&mut self) -> usize {
        let wanted = self.wanted.take();
        self.loaded.extend(&wanted);
        wanted.len()
    }
}

impl Store for Lazy<'_> {
    fn chunk(&self, number: u32) -> Result<&[u8]> {
        if self.loaded.contains(&number) {
            return self.all.chunk(number);
        }
        self.wanted.borrow_mut().insert(number);
        Err(Error::Missing)
    }
}
