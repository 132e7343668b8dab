//! The chunks that have arrived, and a note of what a request asked for in vain.

use std::cell::{Cell, RefCell};

use serde::Serialize;
use wavetop_core::{Error, Result, Store};

/// Something that the client must fetch before a request can be answered.
#[derive(PartialEq, Serialize)]
#[serde(untagged)]
pub(crate) enum Need {
    /// A chunk's shard and number.
    Chunk(u32, u32),
    /// A stemmer's language.
    Stemmer(String),
}

thread_local! {
    /// The client's count of requests so far.
    pub(crate) static NOW: Cell<u64> = const { Cell::new(0) };
    pub(crate) static NEEDS: RefCell<Vec<Need>> = const { RefCell::new(Vec::new()) };
}

/// Notes a need, and gives the error that tells the core so.
pub(crate) fn lack(need: Need) -> Error {
    NEEDS.with_borrow_mut(|needs| {
        if !needs.contains(&need) {
            needs.push(need);
        }
    });
    Error::Missing
}

struct Chunk {
    number: u32,
    contents: Box<[u8]>,
    last_used: Cell<u64>,
}

/// One shard's loaded chunks, in order of number.
pub(crate) struct ChunkCache {
    shard: u32,
    chunks: Vec<Chunk>,
}

impl ChunkCache {
    pub(crate) fn new(shard: u32) -> Self {
        let chunks = Vec::new();
        Self { shard, chunks }
    }

    pub(crate) fn insert(&mut self, number: u32, contents: &[u8]) {
        let chunk = Chunk {
            number,
            contents: contents.into(),
            last_used: Cell::new(NOW.get()),
        };
        match self.position(number) {
            Ok(position) => self.chunks[position] = chunk,
            Err(position) => self.chunks.insert(position, chunk),
        }
    }

    /// The bytes of the chunks last used since `time`.
    pub(crate) fn bytes_since(&self, time: u64) -> usize {
        let recent = self
            .chunks
            .iter()
            .filter(|chunk| chunk.last_used.get() >= time);
        recent.map(|chunk| chunk.contents.len()).sum()
    }

    /// Drops the chunks last used before `time`.
    pub(crate) fn evict_before(&mut self, time: u64) {
        self.chunks.retain(|chunk| chunk.last_used.get() >= time);
    }

    fn position(&self, number: u32) -> Result<usize, usize> {
        self.chunks
            .binary_search_by_key(&number, |chunk| chunk.number)
    }
}

impl Store for ChunkCache {
    fn chunk(&self, number: u32) -> Result<&[u8]> {
        let shard = self.shard;
        let position = self.position(number);
        let chunk = &self.chunks[position.map_err(|_| lack(Need::Chunk(shard, number)))?];
        chunk.last_used.set(NOW.get());
        Ok(&chunk.contents)
    }
}
