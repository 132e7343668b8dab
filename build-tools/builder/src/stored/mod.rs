//! An index as it lies on disk: a native folder, a web bundle, or one file.

mod gzip;
mod native;
pub mod one_file;
mod runs;
pub mod web;

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use wavetop_core::{Settings, ShardBuilder, Store, Target};

use crate::disk;
use crate::error::{Context, Error, Result};
use crate::manifest::{Digest, Manifest, ShardEntry, Summary};
use crate::names::MANIFEST;
use web::{Gzipped, WebShard};

/// An index opened from disk. It can be searched from many threads at once.
///
/// ```
/// use wavetop_builder::{BuildOptions, Index, build_from, open};
/// use wavetop_core::{Document, SearchOptions};
///
/// # let scratch = tempfile::tempdir()?;
/// # let folder = scratch.path();
/// let documents = || ["owl", "heron"].map(|bird| Document::new(bird, bird)).into_iter();
/// build_from(documents, folder, &BuildOptions::default(), &mut |_| {})?;
///
/// let index: &Index = &open(folder)?;
/// std::thread::scope(|scope| {
///     for bird in ["owl", "heron"] {
///         scope.spawn(move || {
///             let results = index.search(bird, &SearchOptions::default());
///             assert_eq!(results.expect("a valid query").hits[0].id, bird);
///         });
///     }
/// });
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub type Index = wavetop_core::Index<Box<dyn Store + Send + Sync>>;

/// Opens a native folder, a web bundle or a `.wavetop` file.
///
/// Only the manifest and each shard's head are read. Every other chunk is checked at first use.
pub fn open(path: &Path) -> Result<Index> {
    Stored::with(path, |stored| open_all(&stored.shards))
}

/// Opens some of an index's shards, by their positions from 0, as an index of their own.
pub fn open_shards(path: &Path, positions: &[usize]) -> Result<Index> {
    Stored::with(path, |stored| {
        let mut unused: Vec<_> = stored.shards.iter().map(Some).collect();
        let chosen = positions.iter().map(|&position| {
            let shard = unused.get_mut(position).and_then(Option::take);
            shard.ok_or_else(|| {
                Error::Usage(format!(
                    "expected distinct shards from 0 to {}, found {position}",
                    stored.shards.len() - 1
                ))
            })
        });
        open_all(chosen.collect::<Result<Vec<_>>>()?)
    })
}

/// The settings that an index was built with.
pub fn settings(path: &Path) -> Result<Settings> {
    Ok(Stored::read(path)?.manifest.settings)
}

/// The files that a search reads, the manifest's first. Fails while some are still arriving.
pub fn complete_files(path: &Path) -> Result<Vec<PathBuf>> {
    Stored::with(path, |Stored { manifest, .. }| {
        if path.is_file() {
            return Ok(vec![path.to_owned()]);
        }
        let mut files = vec![path.join(MANIFEST)];
        for shard in manifest.shards.iter().flat_map(ShardEntry::with_removal) {
            let mut bytes = 0;
            for name in shard.paths(manifest.settings.target) {
                let file = path.join(name);
                bytes += file.metadata().cannot("open", &file)?.len();
                files.push(file);
            }
            if bytes != shard.bytes {
                let sizes = format!(
                    "has {bytes} bytes of shard {}, not {}",
                    shard.id, shard.bytes
                );
                return Err(Error::damaged(path, sizes));
            }
        }
        Ok(files)
    })
}

/// Checks every byte of an index: the manifest, the shards, and a web bundle's runtime.
pub fn verify(path: &Path) -> Result<Summary> {
    Stored::with(path, |stored| {
        stored.shards.par_iter().try_for_each(StoredShard::verify)?;
        for (name, digest) in &stored.manifest.files {
            let file = path.join(name);
            if Digest::of(&required(&file, disk::read)?) != *digest {
                return Err(Error::damaged(&file, "differs from what the build wrote"));
            }
        }
        open_all(&stored.shards)?;
        Ok(stored.manifest.summary())
    })
}

/// Reads or maps a file that the manifest lists.
fn required<T>(path: &Path, load: fn(&Path) -> Result<Option<T>>) -> Result<T> {
    load(path)?.ok_or_else(|| Error::damaged(path, "is missing"))
}

/// A manifest, and where its shards are.
pub struct Stored {
    pub manifest: Manifest,
    pub shards: Vec<StoredShard>,
}

impl Stored {
    pub fn read(path: &Path) -> Result<Self> {
        if path.metadata().cannot("open", path)?.is_file() {
            return one_file::read(path);
        }
        let file = path.join(MANIFEST);
        let bytes = disk::read(&file)?.ok_or_else(|| Error::NoIndex(path.to_owned()))?;
        let manifest = Manifest::decode(&bytes, &file)?;
        let locate = |entry| StoredShard::in_folder(path, entry, manifest.settings.target);
        let shards = manifest.shards.iter().cloned().map(locate).collect();
        Ok(Self { manifest, shards })
    }

    /// Reads an index and works on it. A build that ends meanwhile removes the shards that the
    /// manifest named, so a failure under a changed manifest is tried again.
    fn with<T>(path: &Path, work: impl Fn(&Self) -> Result<T>) -> Result<T> {
        let mut stored = Self::read(path)?;
        loop {
            let error = match work(&stored) {
                Err(error) => error,
                done => return done,
            };
            let current = Self::read(path)?;
            if current.manifest.encode() == stored.manifest.encode() {
                return Err(error);
            }
            stored = current;
        }
    }
}

/// Opens shards as one index.
pub fn open_all<'a>(shards: impl IntoIterator<Item = &'a StoredShard>) -> Result<Index> {
    let shards = Vec::from_iter(shards);
    let stores = shards.iter().map(|shard| shard.store());
    let mut index = Index::open(stores.collect::<Result<_>>()?)?;
    for (position, shard) in shards.iter().enumerate() {
        if let Some(removal) = &shard.removal {
            index.remove(position, removal.store()?)?;
        }
    }
    Ok(index)
}

/// One shard on disk.
#[derive(Clone)]
pub struct StoredShard {
    pub entry: ShardEntry,
    pub location: Location,
    /// Where the entry's removal is.
    pub removal: Option<Box<Self>>,
}

#[derive(Clone)]
pub enum Location {
    /// One file below this folder.
    Native(PathBuf),
    Web(Gzipped),
}

impl StoredShard {
    pub fn in_folder(folder: &Path, entry: ShardEntry, target: Target) -> Self {
        let location = if target == Target::Web {
            Location::Web(Gzipped::Folder(folder.to_owned()))
        } else {
            Location::Native(folder.to_owned())
        };
        let locate = |removal: Box<ShardEntry>| Box::new(Self::in_folder(folder, *removal, target));
        Self {
            removal: entry.removal.clone().map(locate),
            entry,
            location,
        }
    }

    /// This shard, and then its removal if it has one.
    pub fn with_removal(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.removal.as_deref())
    }

    pub fn set_removal(&mut self, removal: Self) {
        self.entry.removal = Some(Box::new(removal.entry.clone()));
        self.removal = Some(Box::new(removal));
    }

    /// The folder below which its files are, unless it is part of a one-file index.
    pub fn folder(&self) -> Option<&Path> {
        match &self.location {
            Location::Native(folder) | Location::Web(Gzipped::Folder(folder)) => Some(folder),
            Location::Web(Gzipped::File { .. }) => None,
        }
    }

    fn store(&self) -> Result<Box<dyn Store + Send + Sync>> {
        Ok(match &self.location {
            Location::Native(folder) => Box::new(native::open(folder, &self.entry)?),
            Location::Web(chunks) => Box::new(WebShard::new(chunks.clone(), self.entry.clone())),
        })
    }

    pub fn verify(&self) -> Result<()> {
        self.removal.as_deref().map_or(Ok(()), Self::verify)?;
        match &self.location {
            Location::Native(folder) => native::verify(folder, &self.entry),
            Location::Web(chunks) => chunks.verify(&self.entry),
        }
    }
}

/// Has the core sort and encode a shard, which is most of the work of a build, and writes it below
/// a folder.
pub fn write_shard(folder: &Path, builder: ShardBuilder, target: Target) -> Result<ShardEntry> {
    let (documents, tokens) = (builder.documents(), builder.tokens());
    let shard = &builder.finish()?;
    let mut entry = ShardEntry::new(shard, documents, tokens);
    if target == Target::Web {
        web::write(folder, shard, &mut entry)?;
    } else {
        native::write(folder, shard, &mut entry)?;
    }
    Ok(entry)
}
