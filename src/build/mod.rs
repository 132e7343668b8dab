//! Builds one shard in memory.
//!
//! Documents are [analysed](batch) in parallel and appended to a [`Collection`] of tokens. From
//! that, [`assemble`] writes the vocabulary's lists while the suffixes are sorted, and then all
//! that depends on their order.

mod assemble;
mod batch;
mod collection;
mod cuts;
mod interner;
mod lists;
#[cfg(test)]
mod running_example;
mod suffixes;
mod terms;
mod words;

use rayon::prelude::*;

use crate::components::lengths::MAX_DOCUMENTS;
use crate::components::records::SAME_AS_ID;
use crate::{Document, Error, Result, Settings, Shard, limits};
use batch::Batch;
use collection::Collection;

/// The text that one task analyses: enough for its words to repeat, and to stay in cache.
const BATCH_BYTES: usize = 512 * 1024;
/// Leaves room below 2³¹ for one more document, whose headings may be indexed twice.
const MAX_SYMBOLS: usize = (1 << 31) - 5 * limits::DOCUMENT_BYTES;

/// When a shard is full. The document that fills it may take it past either figure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Capacity {
    /// Its tokens.
    pub tokens: u64,
    /// The bytes of memory that building it takes at the peak.
    pub memory: u64,
}

/// As large as a shard may be.
impl Default for Capacity {
    fn default() -> Self {
        Self {
            tokens: u64::MAX,
            memory: u64::MAX,
        }
    }
}

/// Builds a [`Shard`], on all threads of rayon's pool.
///
/// The same documents in the same order give the same bytes, however they are batched and
/// whatever the number of threads.
pub struct ShardBuilder {
    settings: Settings,
    capacity: Capacity,
    collection: Collection,
}

impl ShardBuilder {
    /// An empty shard.
    pub fn new(settings: Settings, capacity: Capacity) -> Result<Self> {
        settings.check()?;
        Ok(Self {
            settings,
            capacity,
            collection: Collection::new(),
        })
    }

    /// Takes documents from the front of `documents` until the shard is full, and says how many.
    /// An empty shard takes at least one. Some megabytes at a time keep all threads busy.
    pub fn fill(&mut self, documents: &[Document]) -> Result<usize> {
        let mut taken = 0;
        while taken < documents.len() && !self.is_full() {
            // A token takes a few bytes, so little is analysed beyond what a small shard can hold.
            let room = self
                .capacity
                .tokens
                .saturating_sub(self.tokens())
                .saturating_mul(4);
            let room = room.min(self.capacity.memory.saturating_sub(self.memory()) / 8);
            let wave = leading(
                &documents[taken..],
                room.min(64 * BATCH_BYTES as u64) as usize,
            );
            wave.iter().try_for_each(check)?;

            let mut rest = wave;
            let slices: Vec<&[Document]> = std::iter::from_fn(|| {
                let slice = leading(rest, BATCH_BYTES);
                rest = &rest[slice.len()..];
                Some(slice).filter(|slice| !slice.is_empty())
            })
            .collect();
            let settings = &self.settings;
            let batches: Vec<_> = slices
                .par_iter()
                .map(|slice| Batch::analyse(slice, settings))
                .collect();
            for (slice, mut batch) in slices.into_iter().zip(batches) {
                for (index, document) in slice.iter().enumerate() {
                    if self.is_full() {
                        return Ok(taken);
                    }
                    self.collection.append(document, &mut batch, index);
                    taken += 1;
                }
            }
        }
        Ok(taken)
    }

    /// How many documents it has taken.
    pub fn documents(&self) -> u64 {
        self.collection.documents.len() as u64
    }

    /// The sum of their lengths.
    pub fn tokens(&self) -> u64 {
        self.collection.length
    }

    /// Sorts the suffixes and writes every component.
    pub fn finish(self) -> Result<Shard> {
        if self.documents() == 0 {
            return Err(Error::Input("there are no documents to index".to_owned()));
        }
        assemble::assemble(self.collection, self.settings).map(Shard::seal)
    }

    fn memory(&self) -> u64 {
        self.collection.peak_memory(&self.settings)
    }

    fn is_full(&self) -> bool {
        self.documents() > 0
            && (self.tokens() >= self.capacity.tokens
                || self.memory() >= self.capacity.memory
                || self.documents() >= MAX_DOCUMENTS.into()
                || self.collection.symbols() >= MAX_SYMBOLS)
    }
}

/// The first documents, up to the one that brings their text to `bytes`.
fn leading(documents: &[Document], bytes: usize) -> &[Document] {
    let mut sum = 0;
    let last = documents.iter().position(|document| {
        sum += document.title.len() + document.text.len() + 1;
        sum >= bytes
    });
    &documents[..last.map_or(documents.len(), |last| last + 1)]
}

fn check(document: &Document) -> Result<()> {
    let Document { id, text, .. } = document;
    let meta: usize = document
        .meta
        .iter()
        .map(|(name, value)| name.len() + value.len())
        .sum();
    let bytes = id.len() + document.url.len() + document.title.len() + text.len() + meta;
    if bytes > limits::DOCUMENT_BYTES {
        return Err(Error::Limit(format!(
            "document {id:?} has {bytes} bytes; the limit is {}",
            limits::DOCUMENT_BYTES
        )));
    }
    let mut end = 0;
    for heading in &document.headings {
        if heading.span.start < end || text.get(heading.span.clone()).is_none() {
            return Err(Error::Input(format!(
                "document {id:?} has a heading at {:?}, which is out of order or not within its text",
                heading.span
            )));
        }
        end = heading.span.end;
    }
    if document.url == SAME_AS_ID {
        return Err(Error::Input(format!(
            "the URL of document {id:?} is a zero byte"
        )));
    }
    Ok(())
}
