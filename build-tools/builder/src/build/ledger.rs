//! The hidden file by which an update knows what the index was built from.
//!
//! ```text
//! gzipped: | digest of the code and options: u64 | the reader's memo, a line | file: u32, length: u32, id | ... |
//! after that, the digest of each manifest that it has stood beside: u64
//! ```
//!
//! The ledger is no part of the index. If it is missing, or its last digest is not that of the
//! present manifest, an update reads everything.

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

/// The size of the digest with which the ledger starts.
const DIGEST_BYTES: usize = size_of::<u64>();
/// Most builds of files write a ledger, and few are ever read, so speed counts more than size.
const GZIP_LEVEL: u32 = 2;

/// Whether a build writes a ledger. A bundle is published, so it holds one only if updates are
/// asked for.
pub fn is_kept(options: &BuildOptions) -> bool {
    options.update || !options.append && options.settings.target != Target::Web
}

fn digest_of(options: &BuildOptions) -> [u8; DIGEST_BYTES] {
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
    let mut out = BufWriter::new(GzEncoder::new(file, Compression::new(GZIP_LEVEL)));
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

/// Copies the output's ledger as the draft for the next index, if it belongs to the present one.
/// A bundle's is dropped instead, since it would publish the titles and links of deleted documents.
pub fn carry_over(output: &Output) -> Result<Option<PathBuf>> {
    let manifest = Stored::read(&output.folder)?.manifest;
    let ledger = sealed(&output.folder, &manifest)?;
    let ledger = ledger.filter(|_| manifest.settings.target != Target::Web);
    let path = output.staging.scratch().join(LEDGER);
    ledger
        .map(|bytes| disk::write_unsynced(&path, &bytes).map(|()| path))
        .transpose()
}

/// The bytes of a folder's ledger, if it ends with this manifest's seal.
fn sealed(folder: &Path, manifest: &Manifest) -> Result<Option<Vec<u8>>> {
    let bytes = disk::read(&folder.join(LEDGER))?;
    Ok(bytes.filter(|bytes| bytes.ends_with(&manifest.ledger_seal())))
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
            let memo_end = DIGEST_BYTES
                + bytes
                    .get(DIGEST_BYTES..)?
                    .iter()
                    .position(|&byte| byte == b'\n')?;
            Some(Self { bytes, memo_end })
        }))
    }

    /// Whether this code wrote it, in a build with these options.
    pub fn is_of(&self, options: &BuildOptions) -> bool {
        self.bytes.starts_with(&digest_of(options))
    }

    pub fn memo(&self) -> &[u8] {
        &self.bytes[DIGEST_BYTES..self.memo_end]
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
