//! A native shard: one file, mapped into memory.

use std::path::Path;

use memmap2::Mmap;
use wavetop_core::{Shard, ShardFile};

use super::required;
use crate::disk;
use crate::error::{Context, Error, Result};
use crate::manifest::ShardEntry;

/// Writes the shard's file, and notes its size in `entry`.
pub fn write(folder: &Path, shard: &Shard, entry: &mut ShardEntry) -> Result<()> {
    let path = folder.join(entry.native_path());
    disk::write_with(&path, |out| shard.write_to(out))?;
    entry.bytes = path.metadata().cannot("read", &path)?.len();
    Ok(())
}

pub fn open(folder: &Path, entry: &ShardEntry) -> Result<ShardFile<Mmap>> {
    let path = folder.join(entry.native_path());
    let bytes = required(&path, disk::map)?;
    if bytes.len() as u64 != entry.bytes {
        let sizes = format!("has {} bytes, not {}", bytes.len(), entry.bytes);
        return Err(Error::damaged(&path, sizes));
    }
    let file = ShardFile::open(bytes).map_err(|error| Error::in_file(&path, error))?;
    if file.id() != entry.id.0 {
        return Err(Error::damaged(&path, "holds another shard"));
    }
    Ok(file)
}

pub fn verify(folder: &Path, entry: &ShardEntry) -> Result<()> {
    let verdict = open(folder, entry)?.verify();
    verdict.map_err(|error| Error::in_file(&folder.join(entry.native_path()), error))
}
