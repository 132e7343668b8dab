//! Cuts a stream of documents into shards, and stages each as it fills.
//!
//! Resuming trusts no file's name or date. The input is read again, and a finished shard is taken
//! over if the same documents come by, so a resumed build gives the bytes that a fresh one would.

use std::hash::Hash;

use wavetop_core::{Document, ShardBuilder};
use xxhash_rust::xxh3::Xxh3Default;

use super::feed::{Feed, Notes};
use super::ids::IdCheck;
use super::options::BuildOptions;
use super::source::Source;
use crate::error::{Error, Result};
use crate::manifest::{Digest, ShardEntry, to_json};
use crate::output::{Receipt, StagedShard, Staging};
use crate::stored::{StoredShard, write_shard};
use crate::{Event, Progress};

/// What to cut into shards, and how.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub source: &'a dyn Source,
    pub options: &'a BuildOptions,
    pub staging: &'a Staging,
    /// The shards that stay, in an append or a revision.
    pub kept: &'a [StoredShard],
    pub format: u32,
}

/// A job's shards. Their ids are yet to be checked against each other.
pub struct Staged<'a> {
    pub shards: Vec<StagedShard>,
    pub resumed: usize,
    pub ids: IdCheck<'a>,
}

impl<'a> Job<'a> {
    /// Reads the source once, or twice if an interrupted build's shard turns out to be of other
    /// documents.
    pub fn run(self, on_event: &mut dyn FnMut(Event)) -> Result<Staged<'a>> {
        let mut notes = Notes::default();
        loop {
            let mut report = notes.unheard(on_event);
            let pass = Feed::run(self.source.batches(), |feed| {
                Pass::new(self, feed, &mut report)?.run()
            });
            if let Some(staged) = pass? {
                return Ok(staged);
            }
        }
    }

    /// A digest of everything that decides a shard's bytes, apart from its documents.
    fn recipe(&self) -> Digest {
        let options = self.options;
        Digest::of(&to_json(&(
            super::CODE,
            self.format,
            &options.settings,
            &options.synonyms,
            options.memory,
            options.shard_tokens,
        )))
    }
}

/// One reading of the input.
struct Pass<'a, 'b> {
    job: Job<'a>,
    feed: &'b mut Feed,
    on_event: &'b mut dyn FnMut(Event),
    staged: Staged<'a>,
    progress: Progress,
    /// Hashes the documents that have been taken for the current shard.
    input: Xxh3Default,
}

impl<'a, 'b> Pass<'a, 'b> {
    fn new(job: Job<'a>, feed: &'b mut Feed, on_event: &'b mut dyn FnMut(Event)) -> Result<Self> {
        let mut ids = IdCheck::new(job.source, job.staging.scratch(), job.options.id_memory());
        ids.add_indexed(job.kept)?;
        Ok(Self {
            job,
            feed,
            on_event,
            staged: Staged {
                shards: Vec::new(),
                resumed: 0,
                ids,
            },
            progress: Progress {
                bytes_total: job.source.total_bytes(),
                ..Progress::default()
            },
            input: Xxh3Default::new(),
        })
    }

    /// Gives `None` if it used up documents on a shard that turned out to be stale. That shard is
    /// then gone, and the next pass builds it.
    fn run(mut self) -> Result<Option<Staged<'a>>> {
        let mut in_step = true;
        while in_step && let Some(receipt) = self.usable_receipt() {
            in_step = self.resume_shard(receipt)?;
        }
        self.job.staging.truncate(self.position())?;
        if !in_step {
            return Ok(None);
        }
        while !self.peek()?.is_empty() {
            self.build_shard()?;
        }
        Ok(Some(self.staged))
    }

    /// The receipt for the next shard, if an interrupted build finished it in the same way, and it
    /// is intact.
    fn usable_receipt(&self) -> Option<Receipt> {
        let job = self.job;
        let receipt = job.staging.receipt(self.position())?;
        let folder = job.staging.shard_folder(self.position());
        let target = job.options.settings.target;
        let shard = StoredShard::in_folder(&folder, receipt.entry.clone(), target);
        let fits = job.source.is_repeatable() && receipt.recipe == job.recipe();
        (fits && shard.verify().is_ok()).then_some(receipt)
    }

    /// Passes over a finished shard's documents, and tells whether they are still the same.
    fn resume_shard(&mut self, receipt: Receipt) -> Result<bool> {
        let mut left = receipt.entry.documents as usize;
        while let count @ 1.. = self.peek()?.len().min(left) {
            // Their tokens are not counted, since they are not analysed. The receipt has the total.
            self.take(count, 0)?;
            left -= count;
        }
        if self.finish_digest() != receipt.input {
            return Ok(false);
        }
        self.take(0, receipt.entry.tokens)?;
        let shard = self.push(receipt.entry);
        self.staged.resumed += 1;
        (self.on_event)(Event::Resumed { shard });
        Ok(true)
    }

    /// Gives the core documents until its shard is full or the input ends, and writes that shard.
    fn build_shard(&mut self) -> Result<()> {
        let Job {
            options,
            staging,
            format,
            ..
        } = self.job;
        let mut builder =
            ShardBuilder::for_format(options.settings.clone(), options.capacity()?, format)?;
        builder.set_synonyms(options.synonyms.clone())?;
        let mut is_full = false;
        while !is_full {
            let tokens_before = builder.tokens();
            let (offered, signals) = self.feed.peek(self.on_event)?;
            if offered.is_empty() {
                break;
            }
            let taken = builder.fill_with(offered, signals)?;
            is_full = taken < offered.len();
            self.take(taken, builder.tokens() - tokens_before)?;
        }
        let input = self.finish_digest();

        let shard = self.position();
        (self.on_event)(Event::Sorting { shard });
        let written = write_shard(
            &staging.shard_folder(shard),
            builder,
            options.settings.target,
        );
        // The core refuses a duplicate id too, but cannot say where it stands. So if the core has
        // refused, our own check gets to speak first.
        let entry = written.or_else(|error| match error {
            Error::Core(_) => self.staged.ids.finish(|_, _| Ok(())).and(Err(error)),
            error => Err(error),
        })?;
        // Only a full shard gets a receipt. One with room left would take more documents if the
        // input grew.
        if is_full && self.job.source.is_repeatable() {
            let receipt = Receipt {
                recipe: self.job.recipe(),
                input,
                entry: entry.clone(),
            };
            staging.write_receipt(shard, &receipt)?;
        }
        self.push(entry);
        (self.on_event)(Event::Written { shard });
        Ok(())
    }

    /// The current shard's position among those that the job makes.
    fn position(&self) -> usize {
        self.staged.shards.len()
    }

    fn push(&mut self, entry: ShardEntry) -> usize {
        let position = self.position();
        let folder = self.job.staging.shard_folder(position);
        self.staged.shards.push(StagedShard { folder, entry });
        position
    }

    fn peek(&mut self) -> Result<&[Document]> {
        Ok(self.feed.peek(self.on_event)?.0)
    }

    /// Counts the next documents, of so many tokens, into the current shard.
    fn take(&mut self, documents: usize, tokens: u64) -> Result<()> {
        for ((document, signals), place) in self.feed.take(documents) {
            (document, signals).hash(&mut self.input);
            self.staged.ids.add(&document.id, place)?;
        }
        self.progress.documents += documents as u64;
        self.progress.tokens += tokens;
        self.progress.bytes_read = self.feed.bytes_read();
        (self.on_event)(Event::Progress(self.progress));
        Ok(())
    }

    /// The digest of the documents taken since the last call.
    fn finish_digest(&mut self) -> Digest {
        Digest(std::mem::take(&mut self.input).digest())
    }
}
