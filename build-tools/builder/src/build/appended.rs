//! The hidden file that lists the documents which were appended, so that an update keeps them.
//!
//! It holds the digest of each one's id, as a little-endian `u64`. Unlike the ledger it cannot be
//! made again from the inputs, so a bundle has it too, and it counts whatever the options.

use std::path::{Path, PathBuf};

use crate::disk;
use crate::error::Result;
use crate::manifest::Digest;
use crate::names::APPENDED;
use crate::output::Staging;

#[derive(Default)]
pub struct Appended(Vec<[u8; 8]>);

fn digest(id: &[u8]) -> [u8; 8] {
    Digest::of(id).0.to_le_bytes()
}

impl Appended {
    pub fn read(folder: &Path) -> Result<Self> {
        let bytes = disk::read(&folder.join(APPENDED))?.unwrap_or_default();
        let mut digests = bytes.as_chunks().0.to_vec();
        digests.sort_unstable();
        Ok(Self(digests))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Works only on a list that was read, since only that is sorted.
    pub fn has(&self, id: impl AsRef<[u8]>) -> bool {
        self.0.binary_search(&digest(id.as_ref())).is_ok()
    }

    /// Adds to a list that is to be drafted.
    pub fn push(&mut self, id: &[u8]) {
        self.0.push(digest(id));
    }

    /// Writes the list into the scratch folder, and gives its path. An empty list has no file.
    pub fn draft(&self, staging: &Staging) -> Result<Option<PathBuf>> {
        if self.is_empty() {
            return Ok(None);
        }
        let path = staging.scratch().join(APPENDED);
        disk::write(&path, self.0.as_flattened())?;
        Ok(Some(path))
    }
}
