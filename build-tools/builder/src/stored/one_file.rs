//! A web bundle's index as one file.
//!
//! ```text
//! ┌────────────┬───────────────┬─────────────────────────┬─────────────────────────┐
//! │ "WAVETOP1" │ header length │ header: the manifest,   │ gzipped chunks, shard   │
//! │            │ u32           │ with each chunk's size  │ after shard             │
//! └────────────┴───────────────┴─────────────────────────┴─────────────────────────┘
//! ```

use std::path::Path;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::web::Gzipped;
use super::{Location, Stored, StoredShard, open_all, required};
use crate::disk;
use crate::error::{Error, Result};
use crate::manifest::Manifest;
use crate::runtime::{STEMMER_NOTICES, runtime_file};

pub const MAGIC: &[u8] = b"WAVETOP1";

/// Packs a web index, whose chunks are checked on the way.
pub fn pack(stored: &Stored) -> Result<Vec<u8>> {
    let mut shards = Vec::new();
    for shard in &stored.shards {
        let Location::Web(chunks) = &shard.location else {
            return Err(Error::Usage(
                "only a web index can be exported; build it with --web".into(),
            ));
        };
        shard.verify()?;
        let read = |number| Ok(chunks.chunk(&shard.entry, number)?.into_owned());
        shards.push((0..shard.entry.chunks).map(read).collect::<Result<_>>()?);
    }
    let Manifest {
        format,
        settings,
        shards: entries,
        ..
    } = stored.manifest.clone();
    let languages = open_all(&stored.shards)?.stats().languages;
    let runtime = |name: &str| runtime_file(name).map(<[u8]>::to_vec);
    join(
        Manifest::new(format, settings, entries),
        &shards,
        languages,
        &runtime,
    )
}

/// The file for each shard's gzipped chunks. `runtime` gives the runtime's files by name.
pub fn join(
    mut manifest: Manifest,
    shards: &[Vec<Vec<u8>>],
    languages: Vec<String>,
    runtime: &dyn Fn(&str) -> Option<Vec<u8>>,
) -> Result<Vec<u8>> {
    let size = |bytes: &Vec<u8>| {
        let size = u32::try_from(bytes.len());
        size.map_err(|_| Error::input("the index has a chunk or a header of over 4 GiB"))
    };
    for chunks in shards {
        manifest
            .sizes
            .push(chunks.iter().map(size).collect::<Result<_>>()?);
    }
    for language in languages {
        if let Some(stemmer) = runtime(&format!("stem-{language}.wasm")) {
            manifest.stemmers.insert(language, STANDARD.encode(stemmer));
        }
    }
    let notices = runtime(STEMMER_NOTICES).filter(|_| !manifest.stemmers.is_empty());
    manifest.notices = notices.map(|text| String::from_utf8_lossy(&text).into_owned());
    let header = manifest.encode();
    let mut file = [MAGIC, &size(&header)?.to_le_bytes(), &header].concat();
    shards
        .iter()
        .flatten()
        .for_each(|chunk| file.extend_from_slice(chunk));
    Ok(file)
}

pub fn read(path: &Path) -> Result<Stored> {
    let bytes = Arc::new(required(path, disk::map)?);
    let wrong_size = || Error::damaged(path, "is not of the size that its header gives");

    let rest = bytes.strip_prefix(MAGIC);
    let rest = rest.ok_or_else(|| Error::NoIndex(path.to_owned()))?;
    let (length, rest) = rest.split_first_chunk().ok_or_else(wrong_size)?;
    let (header, chunks) = rest
        .split_at_checked(u32::from_le_bytes(*length) as usize)
        .ok_or_else(wrong_size)?;
    let manifest = Manifest::decode(header, path)?;

    let counts = manifest.shards.iter().map(|shard| shard.chunks as usize);
    let total: u64 = manifest.sizes.iter().flatten().map(|&n| u64::from(n)).sum();
    if !counts.eq(manifest.sizes.iter().map(Vec::len)) || total != chunks.len() as u64 {
        return Err(wrong_size());
    }

    let mut end = bytes.len() - chunks.len();
    let mut shards = Vec::new();
    for (entry, sizes) in manifest.shards.iter().zip(&manifest.sizes) {
        let mut bounds = vec![end];
        for &size in sizes {
            end += size as usize;
            bounds.push(end);
        }
        shards.push(StoredShard {
            entry: entry.clone(),
            location: Location::Web(Gzipped::File {
                path: path.to_owned(),
                bytes: Arc::clone(&bytes),
                bounds,
            }),
            removal: None,
        });
    }
    Ok(Stored { manifest, shards })
}
