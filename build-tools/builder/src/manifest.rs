//! The file that says which shards make an index.
//!
//! It is one line of JSON that ends `,"checksum":"<8 hex digits>"}`: the CRC-32 of the bytes before
//! that comma. Shards check themselves, but only this can tell that one was dropped from the list.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};
use wavetop_core::{FORMAT_VERSION, Settings, Shard, Target};
use xxhash_rust::xxh3::xxh3_64;

use crate::error::{Error, Result};
use crate::names::{CHUNKS, SHARDS};

/// Far more than a shard of the greatest size has. It caps what a manifest can make us allocate.
const MOST_CHUNKS: u32 = 1 << 22;

/// The size of an index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Documents in all shards.
    pub documents: u64,
    /// Tokens in all shards.
    pub tokens: u64,
    /// How many shards there are.
    pub shards: usize,
    /// How many of them a build took over from an interrupted one.
    pub resumed: usize,
    /// Bytes of all shards on disk, without a web bundle's runtime.
    pub bytes: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub format: u32,
    pub settings: Settings,
    pub shards: Vec<ShardEntry>,
    /// The runtime files that the build wrote beside the manifest.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub files: BTreeMap<String, Digest>,
    /// In a one-file index, the gzipped size of each chunk of each shard.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sizes: Vec<Vec<u32>>,
    /// In a one-file index, each language's stemmer in base64: the page that opens it may lack them.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub stemmers: BTreeMap<String, String>,
    /// In a one-file index with stemmers, the licences under which their code may be passed on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub notices: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ShardEntry {
    pub id: Digest,
    pub chunks: u32,
    pub documents: u64,
    pub tokens: u64,
    /// Size on disk.
    pub bytes: u64,
    /// The size of the largest sealed chunk, past which decompression stops.
    pub largest_chunk: u64,
    /// The digest of a web shard's gzipped chunks. It is needed as gzip's own check leaves out its
    /// header.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub gzip_digest: Option<Digest>,
    /// From format 2 on, the runs that the chunks after a web shard's head are named in: each one's
    /// id, and the number of its first chunk.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub runs: Vec<(Digest, u32)>,
    /// A shard of those of its documents that have been removed since.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub removal: Option<Box<ShardEntry>>,
}

impl Manifest {
    pub fn new(format: u32, settings: Settings, shards: Vec<ShardEntry>) -> Self {
        Self {
            format,
            settings,
            shards,
            files: BTreeMap::new(),
            sizes: Vec::new(),
            stemmers: BTreeMap::new(),
            notices: None,
        }
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = to_json(self);
        // The trailer ends with the closing brace.
        bytes.pop();
        bytes.extend(trailer(&bytes).bytes());
        bytes
    }

    /// The last bytes of a ledger that belongs to this manifest.
    pub fn ledger_seal(&self) -> [u8; 8] {
        Digest::of(&self.encode()).0.to_le_bytes()
    }

    /// Reads a manifest. `path` is for messages.
    pub fn decode(bytes: &[u8], path: &Path) -> Result<Self> {
        #[derive(Deserialize)]
        struct Versioned {
            format: u32,
        }
        let malformed = |cause| Error::damaged(path, format_args!("is malformed ({cause})"));

        // A later format may change everything else, the checksum included.
        let Versioned { format } = serde_json::from_slice(bytes).map_err(malformed)?;
        if format > FORMAT_VERSION {
            return Err(Error::Core(wavetop_core::Error::Version {
                found: format,
                supported: FORMAT_VERSION,
            }));
        }
        let (body, end) = bytes.split_at(bytes.len().saturating_sub(trailer(&[]).len()));
        if end != trailer(body).as_bytes() {
            return Err(Error::damaged(path, "does not match its checksum"));
        }
        let manifest: Self = serde_json::from_slice(bytes).map_err(malformed)?;
        if !manifest.is_plausible() {
            return Err(Error::damaged(path, "lists what no build writes"));
        }
        Ok(manifest)
    }

    /// A checksum is no signature, and the next build deletes the files that are named here.
    fn is_plausible(&self) -> bool {
        let is_plain = |name: &String| {
            let allowed = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
            !name.is_empty() && !name.starts_with('.') && name.chars().all(allowed)
        };
        let chunks: u64 = self.shards.iter().map(|s| u64::from(s.chunks)).sum();
        let suits_web =
            chunks <= u64::from(MOST_CHUNKS) && self.shards.iter().all(|it| it.removal.is_none());
        !self.shards.is_empty()
            && self.files.keys().all(is_plain)
            && (self.settings.target != Target::Web || suits_web)
    }

    /// Every file that belongs to the index but the manifest, by its path below the folder.
    pub fn paths(&self) -> impl Iterator<Item = String> {
        let shards = self.shards.iter().flat_map(ShardEntry::with_removal);
        let data = shards.flat_map(|shard| shard.paths(self.settings.target));
        data.chain(self.files.keys().cloned())
    }

    pub fn summary(&self) -> Summary {
        let total =
            |of: fn(&ShardEntry) -> u64| self.shards.iter().map(of).fold(0, u64::saturating_add);
        let removed = |of: fn(&ShardEntry) -> u64| {
            let removals = self.shards.iter().filter_map(|it| it.removal.as_deref());
            removals.map(of).fold(0, u64::saturating_add)
        };
        let left = |of| total(of).saturating_sub(removed(of));
        Summary {
            documents: left(|shard| shard.documents),
            tokens: left(|shard| shard.tokens),
            shards: self.shards.len(),
            resumed: 0,
            bytes: total(|shard| shard.bytes).saturating_add(removed(|shard| shard.bytes)),
        }
    }
}

impl ShardEntry {
    /// Starts the entry of a shard. Its size and its runs are filled in when the shard is stored.
    pub fn new(shard: &Shard, documents: u64, tokens: u64) -> Self {
        let sizes = shard.chunks().iter().map(|chunk| chunk.len() as u64);
        Self {
            id: Digest(shard.id()),
            chunks: sizes.len() as u32,
            documents,
            tokens,
            bytes: 0,
            largest_chunk: sizes.max().unwrap_or(0),
            gzip_digest: None,
            runs: Vec::new(),
            removal: None,
        }
    }

    /// This entry, and then its removal if it has one.
    pub fn with_removal(&self) -> impl Iterator<Item = &Self> {
        std::iter::once(self).chain(self.removal.as_deref())
    }

    pub fn native_path(&self) -> String {
        format!("{SHARDS}/{}.wtop", self.id)
    }

    /// What a web shard's chunk is named and sealed by: its run's id, and its place in that run.
    pub fn chunk_name(&self, number: u32) -> (Digest, u32) {
        let mut begun = self.runs.iter().filter(|(_, first)| *first <= number);
        let (id, first) = begun.next_back().copied().unwrap_or((self.id, 0));
        (id, number - first)
    }

    pub fn chunk_path(&self, number: u32) -> String {
        let (id, place) = self.chunk_name(number);
        format!("{CHUNKS}/{id}-{place}.bin")
    }

    pub fn paths(&self, target: Target) -> Vec<String> {
        if target == Target::Web {
            (0..self.chunks).map(|n| self.chunk_path(n)).collect()
        } else {
            vec![self.native_path()]
        }
    }
}

fn trailer(body: &[u8]) -> String {
    let mut crc = flate2::Crc::new();
    crc.update(body);
    format!(r#","checksum":"{:08x}"}}"#, crc.sum())
}

pub fn to_json(record: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(record).expect("our records hold only strings, integers and lists")
}

/// A 64-bit hash, stored as hex digits because JavaScript's numbers cannot hold it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Digest(pub u64);

impl Digest {
    pub fn of(bytes: &[u8]) -> Self {
        Self(xxh3_64(bytes))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

impl From<Digest> for String {
    fn from(digest: Digest) -> Self {
        digest.to_string()
    }
}

impl TryFrom<String> for Digest {
    type Error = std::num::ParseIntError;

    fn try_from(hex: String) -> Result<Self, Self::Error> {
        u64::from_str_radix(&hex, 16).map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::MANIFEST;

    fn manifest(shards: u64) -> Manifest {
        let shard = |id| ShardEntry {
            id: Digest(id),
            chunks: 3,
            documents: 2_000_000_000,
            tokens: 2_100_000_000,
            bytes: 5_000_000_000,
            largest_chunk: 1 << 20,
            gzip_digest: None,
            runs: Vec::new(),
            removal: None,
        };
        Manifest::new(
            FORMAT_VERSION,
            Settings::default(),
            (0..shards).map(shard).collect(),
        )
    }

    fn reread(manifest: &Manifest) -> Result<Manifest> {
        Manifest::decode(&manifest.encode(), Path::new(MANIFEST))
    }

    #[test]
    fn totals_pass_32_bits() {
        let summary = reread(&manifest(20)).unwrap().summary();
        assert_eq!(summary.documents, 40_000_000_000);
        assert_eq!(summary.tokens, 42_000_000_000);
        assert_eq!(summary.bytes, 100_000_000_000);
    }

    #[test]
    fn a_valid_checksum_does_not_excuse_a_file_outside_the_folder() {
        for name in ["../notes.txt", "/notes.txt", "a\\b", "..", "c:x", ""] {
            let mut manifest = manifest(1);
            manifest.files.insert(name.into(), Digest(0));
            assert!(reread(&manifest).is_err(), "{name}");
        }
    }

    #[test]
    fn a_valid_checksum_does_not_excuse_billions_of_chunks() {
        let mut manifest = manifest(1);
        manifest.settings.target = Target::Web;
        assert!(reread(&manifest).is_ok());
        manifest.shards[0].chunks = u32::MAX;
        assert!(reread(&manifest).is_err());
    }
}
