//! A web shard: each sealed chunk gzipped by itself, so that a browser can fetch it alone.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use flate2::bufread::GzDecoder;
use memmap2::Mmap;
use rayon::prelude::*;
use wavetop_core::{Shard, Store, Target, unseal};
use xxhash_rust::xxh3::Xxh3Default;

use super::gzip::Gzip;
use super::{required, runs};
use crate::disk;
use crate::error::{Error, Result};
use crate::manifest::{Digest, ShardEntry};

/// Writes a file for each chunk, and notes in `entry` how they are stored.
pub fn write(folder: &Path, shard: &Shard, entry: &mut ShardEntry) -> Result<()> {
    let chunks = pack(shard, entry)?;
    let paths = entry
        .paths(Target::Web)
        .into_iter()
        .map(|path| folder.join(path));
    // A page that repeats itself may have two runs that are the same.
    let files = BTreeMap::from_iter(paths.zip(chunks));
    files
        .par_iter()
        .try_for_each(|(path, gzipped)| disk::write_unsynced(path, gzipped))?;
    // Nothing names the shard until this returns, so a crash before then loses only these files.
    disk::sync_all(&Vec::from_iter(files.into_keys()))
}

/// Like [`write`], into memory.
pub fn pack(shard: &Shard, entry: &mut ShardEntry) -> Result<Vec<Vec<u8>>> {
    let sealed = runs::reseal(shard, &mut entry.runs)?.into_par_iter();
    let chunks: Vec<_> = sealed
        .map_init(Gzip::new, |gzip, chunk| gzip.pack(&chunk))
        .collect();
    entry.bytes = chunks.iter().map(|chunk| chunk.len() as u64).sum();
    entry.gzip_digest = Some(combine(&Vec::from_iter(
        chunks.iter().map(|it| Digest::of(it)),
    )));
    Ok(chunks)
}

fn combine(digests: &[Digest]) -> Digest {
    let mut hasher = Xxh3Default::new();
    for digest in digests {
        hasher.update(&digest.0.to_le_bytes());
    }
    Digest(hasher.digest())
}

/// Where a shard's gzipped chunks are.
#[derive(Clone)]
pub enum Gzipped {
    /// In files below this folder.
    Folder(PathBuf),
    /// In a one-file index.
    File {
        path: PathBuf,
        bytes: Arc<Mmap>,
        /// Where each chunk starts, and where the last one ends.
        bounds: Vec<usize>,
    },
}

impl Gzipped {
    pub fn chunk(&self, entry: &ShardEntry, number: u32) -> Result<Cow<'_, [u8]>> {
        Ok(match self {
            Self::Folder(_) => required(&self.path(entry, number), disk::read)?.into(),
            Self::File { bytes, bounds, .. } => {
                bytes[bounds[number as usize]..bounds[number as usize + 1]].into()
            }
        })
    }

    fn path(&self, entry: &ShardEntry, number: u32) -> PathBuf {
        match self {
            Self::Folder(folder) => folder.join(entry.chunk_path(number)),
            Self::File { path, .. } => path.clone(),
        }
    }

    /// Decompresses and checks a chunk.
    fn contents(&self, entry: &ShardEntry, number: u32, gzipped: &[u8]) -> Result<Box<[u8]>> {
        let path = self.path(entry, number);
        let mut sealed = Vec::new();
        // A chunk that is cut off at the limit fails to unseal.
        GzDecoder::new(gzipped)
            .take(entry.largest_chunk)
            .read_to_end(&mut sealed)
            .map_err(|cause| Error::damaged(&path, format_args!("({cause})")))?;
        let (id, place) = entry.chunk_name(number);
        let contents = unseal(id.0, place, &sealed);
        Ok(contents
            .map_err(|error| Error::in_file(&path, error))?
            .into())
    }

    pub fn verify(&self, entry: &ShardEntry) -> Result<()> {
        let check = |number| {
            let gzipped = self.chunk(entry, number)?;
            self.contents(entry, number, &gzipped)?;
            Ok(Digest::of(&gzipped))
        };
        let digests: Result<Vec<_>> = (0..entry.chunks).into_par_iter().map(check).collect();
        if Some(combine(&digests?)) != entry.gzip_digest {
            let (Self::Folder(path) | Self::File { path, .. }) = self;
            let what = format!("holds a chunk of shard {} with altered packing", entry.id);
            return Err(Error::damaged(path, what));
        }
        Ok(())
    }
}

/// A store that decompresses each chunk at its first use, and keeps it.
pub struct WebShard {
    gzipped: Gzipped,
    entry: ShardEntry,
    loaded: Vec<OnceLock<Box<[u8]>>>,
}

impl WebShard {
    pub fn new(gzipped: Gzipped, entry: ShardEntry) -> Self {
        let loaded = vec![OnceLock::new(); entry.chunks as usize];
        Self {
            gzipped,
            entry,
            loaded,
        }
    }

    fn load(&self, number: u32) -> Result<Box<[u8]>> {
        let gzipped = self.gzipped.chunk(&self.entry, number)?;
        self.gzipped.contents(&self.entry, number, &gzipped)
    }
}

impl Store for WebShard {
    fn chunk(&self, number: u32) -> wavetop_core::Result<&[u8]> {
        let slot = self.loaded.get(number as usize).ok_or_else(|| {
            wavetop_core::Error::Damaged(format!("shard {} has no chunk {number}", self.entry.id))
        })?;
        if let Some(contents) = slot.get() {
            return Ok(contents);
        }
        let contents = self.load(number).map_err(Error::into_core)?;
        Ok(slot.get_or_init(|| contents))
    }
}
