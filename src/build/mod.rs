//! Builds one shard in memory.
//!
//! Documents are [analysed](batch) in parallel and appended to a [`Collection`] of tokens. From
//! that, [`assemble`] writes the vocabulary's lists while the suffixes are sorted, and then all
//! that depends on their order.

mod acronyms;
mod alphabet;
mod assemble;
mod attributes;
mod batch;
pub(crate) mod check;
mod collection;
mod cuts;
mod definitions;
mod entries;
mod interner;
mod layout;
mod lists;
mod parts;
mod remainders;
#[cfg(test)]
mod running_example;
mod sections;
mod suffixes;
mod terms;
mod text_model;
mod word_rules;
mod words;

use rayon::prelude::*;

use crate::analysis::Lexer;
use crate::capabilities::Capabilities;
use crate::components::lengths::MAX_DOCUMENTS;
use crate::{Document, Error, FORMAT_VERSION, Result, Settings, Shard, Signals, Synonyms, limits};
use batch::Batch;
use collection::Collection;
use words::Words;

/// The text that one task analyses: enough for its words to repeat, and to stay in cache.
const BATCH_BYTES: usize = 512 * 1024;
/// The most memory that the vocabularies of batches keep between them.
const SPARE_BYTES: u64 = 128 << 20;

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

/// A document with its signals.
type Input<'a> = (&'a Document, &'a Signals);

/// All but the documents that decides a shard's bytes.
#[derive(Clone)]
struct Recipe {
    settings: Settings,
    format: u32,
    can: Capabilities,
    synonyms: Synonyms,
}

impl Recipe {
    fn lexer(&self) -> Lexer {
        Lexer::new(self.settings.analyzer, self.can)
    }
}

/// Builds a [`Shard`], on all threads of rayon's pool.
///
/// The same documents in the same order give the same bytes, however they are batched and
/// whatever the number of threads.
///
/// ```
/// use wavetop_core::{Capacity, Document, Settings, ShardBuilder};
///
/// let documents = ["a", "b", "c"].map(|id| Document::new(id, "four words of text"));
/// let mut capacity = Capacity::default();
/// capacity.tokens = 8;
///
/// // A full builder takes no more, so the rest go into the next shard.
/// let (mut rest, mut shards) = (&documents[..], Vec::new());
/// while !rest.is_empty() {
///     let mut builder = ShardBuilder::new(Settings::default(), capacity)?;
///     rest = &rest[builder.fill(rest)?..];
///     shards.push(builder.finish()?);
/// }
/// assert_eq!(shards.len(), 2);
/// # Ok::<(), wavetop_core::Error>(())
/// ```
pub struct ShardBuilder {
    recipe: Recipe,
    capacity: Capacity,
    collection: Collection,
    /// The vocabularies of earlier batches. A later batch that takes one over finds most of its
    /// words stemmed and numbered already.
    spare_words: Vec<Words>,
}

impl ShardBuilder {
    /// An empty shard.
    pub fn new(settings: Settings, capacity: Capacity) -> Result<Self> {
        Self::for_format(settings, capacity, FORMAT_VERSION)
    }

    /// An empty shard of an earlier format, to be appended to an index of that format.
    #[doc(hidden)]
    pub fn for_format(settings: Settings, capacity: Capacity, format: u32) -> Result<Self> {
        crate::format::check_version(format)?;
        settings.check()?;
        if cfg!(target_family = "wasm") && settings.target != crate::Target::Web {
            let message = "WebAssembly builds only with `target` web";
            return Err(Error::Unsupported(message.to_owned()));
        }
        Ok(Self {
            recipe: Recipe {
                can: Capabilities::of(format, &settings),
                settings,
                format,
                synonyms: Synonyms::default(),
            },
            capacity,
            collection: Collection::new(),
            spare_words: Vec::new(),
        })
    }

    /// Stores synonyms in the shard. An index applies those of all its shards to all its documents.
    pub fn set_synonyms(&mut self, synonyms: Synonyms) -> Result<()> {
        if !self.recipe.can.marked_terms && !synonyms.pairs().is_empty() {
            let message = "synonyms need the text analyzer, and an index of format 2 or later";
            return Err(Error::Unsupported(message.to_owned()));
        }
        self.recipe.synonyms = synonyms;
        Ok(())
    }

    /// Takes documents from the front of `documents` until the shard is full, and says how many.
    /// An empty shard takes at least one. Some megabytes at a time keep all threads busy.
    pub fn fill(&mut self, documents: &[Document]) -> Result<usize> {
        self.fill_with(documents, &[])
    }

    /// Like [`Self::fill`], with each document's signals. Documents past the last of those have none.
    pub fn fill_with(&mut self, documents: &[Document], signals: &[Signals]) -> Result<usize> {
        let none = Signals::default();
        let mut inputs = documents
            .iter()
            .zip(signals.iter().chain(std::iter::repeat(&none)));
        let mut taken = 0;
        while taken < documents.len() && !self.is_full() {
            // A token takes a few bytes, so little is analysed beyond what a small shard can hold.
            let room = self
                .capacity
                .tokens
                .saturating_sub(self.tokens())
                .saturating_mul(4);
            let room = room.min(self.capacity.memory.saturating_sub(self.memory()) / 8);
            let mut room = room.clamp(1, 64 * BATCH_BYTES as u64) as usize;
            let mut slices = Vec::new();
            while room > 0
                && let slice = leading(&mut inputs, room.min(BATCH_BYTES))
                && !slice.is_empty()
            {
                slice
                    .iter()
                    .try_for_each(|input| check::check(input, self.recipe.can))?;
                room = room.saturating_sub(BATCH_BYTES);
                slices.push(slice);
            }
            // Appending takes one thread, so the others analyse the next slices meanwhile.
            let (recipe, mut ready) = (self.recipe.clone(), Vec::new());
            for next in slices.chunks(rayon::current_num_threads()).chain([&[][..]]) {
                let mut words = || {
                    self.spare_words
                        .pop()
                        .unwrap_or_else(|| Words::new(&recipe))
                };
                let next = Vec::from_iter(next.iter().map(|slice| (&slice[..], words())));
                let analyse = |(slice, words)| (slice, Batch::analyse(slice, words, &recipe));
                let (appended, analysed) = rayon::join(
                    || self.append(ready),
                    || next.into_par_iter().map(analyse).collect(),
                );
                (taken, ready) = (taken + appended, analysed);
            }
        }
        Ok(taken)
    }

    /// Takes analysed documents until it is full, and says how many.
    fn append(&mut self, batches: Vec<(&[Input<'_>], Batch)>) -> usize {
        let before = self.documents();
        for (slice, mut batch) in batches {
            for (index, &input) in slice.iter().enumerate() {
                if !self.is_full() {
                    self.collection
                        .append(input, &mut batch, index, &self.recipe);
                }
            }
            // Up to two batches for each thread are under way.
            let most = (self.capacity.memory / 8).min(SPARE_BYTES)
                / (2 * rayon::current_num_threads() as u64);
            if batch.words.memory() <= most {
                self.spare_words.push(batch.words);
            }
        }
        (self.documents() - before) as usize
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
        drop(self.spare_words);
        let chunks = assemble::assemble(self.collection, &self.recipe)?;
        Ok(Shard::seal(self.recipe.format, chunks))
    }

    fn memory(&self) -> u64 {
        self.collection.peak_memory(&self.recipe.settings)
    }

    fn is_full(&self) -> bool {
        self.documents() > 0
            && (self.tokens() >= self.capacity.tokens
                || self.memory() >= self.capacity.memory
                || self.documents() >= MAX_DOCUMENTS.into()
                || self.collection.symbols() >= MAX_SYMBOLS)
    }
}

/// Takes the next documents, up to the one that brings their text to `bytes`.
fn leading<'a>(inputs: &mut impl Iterator<Item = Input<'a>>, bytes: usize) -> Vec<Input<'a>> {
    let (mut taken, mut sum) = (Vec::new(), 0);
    while sum < bytes
        && let Some(input) = inputs.next()
    {
        sum += input.0.title.len() + input.0.text.len() + 1;
        taken.push(input);
    }
    taken
}
