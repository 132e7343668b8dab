//! The hidden file by which an update knows what the index was built from.
//!
//! ```text
//! gzipped: | digest of the code and options: u64 | the reader's memo, a line | file: u32, length: u32, id | ... |
//! after that, the digest of each manifest that it has stood beside: u64
//! ```
//!
//! It is no part of the index. If it is missing or not the manifest's, an update reads everything.

use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::{bufread::GzDecoder, write::GzEncoder};
use wavetop_core::Target;
use wavetop_readers::Reader;

use super::BuildOptions;
use super::ids::IdCheck;
use crate::disk;
use crate::error::{Context, Result};
use crate::manifest::{Digest, Manifest, to_json};
use crate::names::LEDGER;
use crate::output::{Output, Staging};
use crate::stored::Stored;

/// A bundle is published, so it holds a ledger only if updates are asked for.
pub fn is_kept(options: &BuildOptions) -> bool {
    options.update || !options.append && options.settings.target != Target::Web
}

fn digest_of(options: &BuildOptions) -> [u8; 8] {
    let shaping = (&options.settings, &options.synonyms, options.shard_tokens);
    Digest::of(&to_json(&(super::CODE, shaping, options.lean)))
        .0
        .to_le_bytes()
}

/// Finishes the check of ids, and on the way drafts the ledger of a reader, if one is given.
/// Each id is also shown to `visit`, with its file.
pub fn draft(
    reader: Option<&Reader>,
    ids: &mut IdCheck,
    mut visit: impl FnMut(&[u8], u32),
    options: &BuildOptions,
    staging: &Staging,
) -> Result<Option<PathBuf>> {
    let Some(reader) = reader.filter(|reader| reader.total_bytes().is_some()) else {
        ids.finish(|id, file| {
            visit(id, file);
            Ok(())
        })?;
        return Ok(None);
    };
    let path = staging.scratch().join(LEDGER);
    let file = disk::create(&path).cannot("write", &path)?;
    let mut out = BufWriter::new(GzEncoder::new(file, Compression::new(2)));
    let head = out
        .write_all(&digest_of(options))
        .and_then(|()| reader.write_memo(&mut out));
    head.and_then(|()| out.write_all(b"\n"))
        .cannot("write", &path)?;
    ids.finish(|id, file| {
        visit(id, file);
        let numbers = [file, id.len() as u32].map(u32::to_le_bytes);
        let written = out
            .write_all(numbers.as_flattened())
            .and_then(|()| out.write_all(id));
        written.cannot("write", &path)
    })?;
    let finish = || out.into_inner()?.finish()?.flush();
    finish().cannot("write", &path)?;
    Ok(Some(path))
}

/// A copy of the output's ledger as a draft, if it is its index's. A bundle's is dropped instead,
/// as it holds the titles and links of the documents that may be being deleted.
pub fn carry_over(output: &Output) -> Result<Option<PathBuf>> {
    let manifest = Stored::read(&output.folder)?.manifest;
    let ledger = sealed(&output.folder, &manifest)?;
    let ledger = ledger.filter(|_| manifest.settings.target != Target::Web);
    let path = output.staging.scratch().join(LEDGER);
    ledger
        .map(|bytes| disk::write_unsynced(&path, &bytes).map(|()| path))
        .transpose()
}

fn sealed(folder: &Path, manifest: &Manifest) -> Result<Option<Vec<u8>>> {
    let bytes = disk::read(&folder.join(LEDGER))?;
    Ok(bytes.filter(|bytes| bytes.ends_with(&manifest.seal())))
}

pub struct Ledger {
    bytes: Vec<u8>,
    memo_end: usize,
}

impl Ledger {
    /// A folder's ledger, if it is whole and of this manifest.
    pub fn read(folder: &Path, manifest: &Manifest) -> Result<Option<Self>> {
        Ok(sealed(folder, manifest)?.and_then(|gzipped| {
            let mut bytes = Vec::new();
            GzDecoder::new(&gzipped[..]).read_to_end(&mut bytes).ok()?;
            let memo_end = 8 + bytes.get(8..)?.iter().position(|&byte| byte == b'\n')?;
            Some(Self { bytes, memo_end })
        }))
    }

    /// Whether this code wrote it, in a build with these options.
    pub fn is_of(&self, options: &BuildOptions) -> bool {
        self.bytes.starts_with(&digest_of(options))
    }

    pub fn memo(&self) -> &[u8] {
        &self.bytes[8..self.memo_end]
    }

    /// Each document's id, and the position that its file had.
    pub fn ids(&self) -> impl Iterator<Item = (&str, u32)> {
        let mut rest = &self.bytes[self.memo_end + 1..];
        std::iter::from_fn(move || {
            let mut number = || Some(u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?));
            let (file, length) = (number()?, number()?);
            Some((
                str::from_utf8(rest.split_off(..length as usize)?).ok()?,
                file,
            ))
        })
    }
}
