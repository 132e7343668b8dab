//! One build in many processes that share a file system. The Spark job's half in Rust; no promise
//! to other callers. [`unshared`] is for processes that share none.
//!
//! Each task stages the shards of some input files in a folder of its own, which nobody else looks
//! at unless the task succeeds. So a task may fail or run twice. The driver then publishes one
//! [`Part`] for each split.

pub mod unshared;

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use wavetop_readers::{ReadOptions, Reader};

use crate::build::files::Files;
use crate::build::ids::IdCheck;
use crate::build::provenance::Provenance;
use crate::build::sharder::Job;
use crate::build::{CODE, followed_by, format_to_write, open_reader, prepare, report_passed_over};
use crate::error::{Context, Error, Result};
use crate::manifest::{Digest, to_json};
use crate::output::{StagedShard, Staging};
use crate::stored::Stored;
use crate::{BuildOptions, Event, Summary, disk};

/// Consecutive input files, for one task.
#[derive(Debug, Serialize, Deserialize)]
pub struct Split {
    files: Range<u32>,
    /// Of the whole listing, without which the files' numbers mean nothing.
    listing: Digest,
}

/// What a task made of its split.
#[derive(Debug, Serialize, Deserialize)]
pub struct Part {
    split: Split,
    shards: Vec<StagedShard>,
    ids: PathBuf,
}

/// A build, as every one of its processes sets it up.
pub struct Build {
    reader: Reader,
    listing: Digest,
    folder: PathBuf,
    options: BuildOptions,
}

impl Build {
    /// Lists the inputs.
    pub fn new(
        inputs: &[PathBuf],
        read: &ReadOptions,
        folder: &Path,
        options: BuildOptions,
    ) -> Result<Self> {
        let mut read = read.clone();
        read.keeps_cards = true;
        let reader = open_reader(inputs, &read, folder, &options)?;
        let listing = reader.fingerprint().ok_or_else(|| {
            Error::Usage("a distributed build reads files, not a pipe or standard input".into())
        })?;
        Ok(Self {
            reader,
            listing: Digest::of(&to_json(&(CODE, listing))),
            folder: folder.to_owned(),
            options,
        })
    }

    /// Refuses options or an output folder that `publish` would refuse.
    pub fn check(&self) -> Result<()> {
        prepare(&self.folder, &self.options).map(drop)
    }

    /// Reads all pages for what they say of each other, so that no task has to.
    pub fn survey(&self, memo: &Path) -> Result<()> {
        disk::write_with(memo, |out| self.reader.write_memo(out))
    }

    /// Takes over what [`Self::survey`] has found.
    pub fn recall(&self, memo: &Path) -> Result<()> {
        self.reader
            .recall(&std::fs::read(memo).cannot("read", memo)?);
        Ok(())
    }

    /// Cuts the input into at most `count` splits of about equal size.
    pub fn splits(&self, count: u32) -> Result<Vec<Split>> {
        // A file that cannot be read is for its task to report.
        let size = |path: &Path| path.metadata().map_or(1, |file| file.len().max(1));
        let sizes: Vec<u64> = self.reader.files().map(size).collect();
        let share = sizes.iter().sum::<u64>().div_ceil(count.max(1).into());

        let mut splits: Vec<Split> = Vec::new();
        let (mut start, mut current) = (0, None);
        for (file, size) in (0..).zip(sizes) {
            // A file goes to the share in which its middle lies.
            let wanted = Some((start + size / 2) / share);
            match splits.last_mut() {
                Some(last) if current == wanted => last.files.end += 1,
                _ => splits.push(Split {
                    files: file..file + 1,
                    listing: self.listing,
                }),
            }
            (start, current) = (start + size, wanted);
        }
        Ok(splits)
    }

    /// Builds a split's shards in `staging`, a new folder on the output's file system.
    pub fn stage(
        &self,
        split: Split,
        staging: &Path,
        on_event: &mut dyn FnMut(Event),
    ) -> Result<Part> {
        self.check_listing(&split)?;
        std::fs::create_dir(staging).cannot("create", staging)?;
        let source = Files::new(&self.reader, |file| split.files.contains(&file));
        let job = Job {
            source: &source,
            options: &self.options,
            staging: &Staging {
                root: staging.to_owned(),
            },
            kept: &[],
            format: format_to_write(&self.folder, &self.options)?,
        };
        let mut staged = job.run(on_event)?;
        Ok(Part {
            split,
            ids: staged.ids.save()?,
            shards: staged.shards,
        })
    }

    /// Makes the output folder's index of one part for each split, in order.
    pub fn publish(&self, parts: Vec<Part>, on_event: &mut dyn FnMut(Event)) -> Result<Summary> {
        report_passed_over(&self.reader, on_event);
        let (output, kept) = prepare(&self.folder, &self.options)?;
        let scratch = output.staging.scratch();
        let files = Files::all(&self.reader);
        let mut ids = IdCheck::new(&files, scratch, self.options.id_memory());
        ids.add_indexed(&kept)?;

        let incomplete = || Error::input("the parts do not cover each input file exactly once");
        let mut shards = Vec::new();
        let mut covered = 0;
        for part in parts {
            self.check_listing(&part.split)?;
            if part.split.files.start != covered {
                return Err(incomplete());
            }
            covered = part.split.files.end;
            ids.add_run(part.ids);
            shards.extend(part.shards);
        }
        if covered as usize != self.reader.files().len() {
            return Err(incomplete());
        }
        let provenance = Provenance::draft(&mut ids, None, &self.options, &output)?;
        let shards = followed_by(kept, &shards, &self.options)?;
        let manifest = output.publish(
            &self.options.settings,
            &shards,
            &provenance.hidden,
            on_event,
        )?;
        Ok(manifest.summary())
    }

    fn check_listing(&self, split: &Split) -> Result<()> {
        if split.listing == self.listing {
            return Ok(());
        }
        Err(Error::input(
            "the input files changed during the build, or they or Wavetop differ between machines",
        ))
    }
}

/// The ids of an index's shards, by which processes can tell that they see the same one.
pub fn shard_ids(index: &Path) -> Result<Vec<String>> {
    let shards = Stored::read(index)?.manifest.shards;
    let with_removals = shards
        .iter()
        .map(|shard| shard.with_removal().map(|it| it.id.to_string()).collect());
    Ok(with_removals.collect())
}
