//! Where a build keeps its work until all of it is done.
//!
//! ```text
//! shard-0/, shard-1/, ...   a shard's files, laid out as in an index folder, and its receipt
//! scratch/                  what no later build can use: runs of ids, drafts of files
//! ```

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use wavetop_core::Target;

use crate::disk;
use crate::error::{Context, Result};
use crate::manifest::{Digest, ShardEntry, to_json};
use crate::stored::StoredShard;

const SHARD_PREFIX: &str = "shard-";
const RECEIPT: &str = "receipt.json";

pub struct Staging {
    pub root: PathBuf,
}

/// A shard that is written but not yet part of an index.
#[derive(Debug, Serialize, Deserialize)]
pub struct StagedShard {
    pub folder: PathBuf,
    pub entry: ShardEntry,
}

impl StagedShard {
    pub fn stored(&self, target: Target) -> StoredShard {
        StoredShard::in_folder(&self.folder, self.entry.clone(), target)
    }
}

/// Says that a shard is whole, and what it was made from.
#[derive(Serialize, Deserialize)]
pub struct Receipt {
    /// The digest of the code and the options that shaped it.
    pub recipe: Digest,
    /// The digest of its documents.
    pub input: Digest,
    pub entry: ShardEntry,
}

impl Staging {
    pub fn scratch(&self) -> PathBuf {
        self.root.join("scratch")
    }

    pub fn shard_folder(&self, position: usize) -> PathBuf {
        self.root.join(format!("{SHARD_PREFIX}{position}"))
    }

    /// `None` also for a receipt that was cut short.
    pub fn receipt(&self, position: usize) -> Option<Receipt> {
        let bytes = fs::read(self.shard_folder(position).join(RECEIPT)).ok()?;
        serde_json::from_slice(&bytes).ok()
    }

    pub fn write_receipt(&self, position: usize, receipt: &Receipt) -> Result<()> {
        let path = self.shard_folder(position).join(RECEIPT);
        disk::write(&path, &to_json(receipt))
    }

    /// Removes the shards from a position on.
    pub fn truncate(&self, shards: usize) -> Result<()> {
        for entry in fs::read_dir(&self.root).cannot("list", &self.root)? {
            let path = entry.cannot("list", &self.root)?.path();
            if position_of(&path).is_some_and(|position| position >= shards) {
                disk::remove_tree(&path)?;
            }
        }
        Ok(())
    }

    /// Removes all but the shards that a later build could resume from.
    pub fn tidy(&self) -> Result<()> {
        disk::remove_tree(&self.scratch())?;
        self.truncate((0..).take_while(|&n| self.receipt(n).is_some()).count())
    }
}

fn position_of(shard_folder: &Path) -> Option<usize> {
    let name = shard_folder.file_name()?.to_str()?;
    name.strip_prefix(SHARD_PREFIX)?.parse().ok()
}
