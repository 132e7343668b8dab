//! Which files in a folder are Wavetop's to replace or remove.
//!
//! They are those that the manifest lists. While one manifest gives way to the next, the folder
//! holds files of both, so every manifest concerned is first written to a file of claims. A build that is
//! killed then leaves nothing that the next one cannot account for.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::disk;
use crate::error::{Error, Result};
use crate::manifest::{Digest, Manifest};
use crate::names::{CHUNKS, MANIFEST, SHARDS};

pub struct Ownership {
    folder: PathBuf,
    claims: PathBuf,
    manifests: Vec<Manifest>,
}

impl Ownership {
    pub fn read(folder: &Path, claims: PathBuf) -> Result<Self> {
        let lines = disk::read(&claims)?.unwrap_or_default();
        let lines = lines.split(|&byte| byte == b'\n');
        let mut manifests: Vec<_> = lines
            .filter_map(|line| Manifest::decode(line, &claims).ok())
            .collect();

        let path = folder.join(MANIFEST);
        if let Some(bytes) = disk::read(&path)? {
            match Manifest::decode(&bytes, &path) {
                Ok(manifest) => manifests.push(manifest),
                // Building again mends a damaged index. Its list of files cannot be trusted, so
                // they stay.
                Err(_) if holds_shards(folder) => {}
                Err(_) => return Err(Error::InTheWay(path)),
            }
        }
        Ok(Self {
            folder: folder.to_owned(),
            claims,
            manifests,
        })
    }

    /// Whether writing `bytes` to a runtime file would lose nothing of anyone else's.
    pub fn may_write(&self, name: &str, bytes: &[u8]) -> Result<bool> {
        Ok(match disk::read(&self.folder.join(name))? {
            Some(found) => found == bytes || self.wrote(name, &found),
            None => true,
        })
    }

    /// A page that was edited has become its editor's. Any other changed file is merely damaged.
    fn wrote(&self, name: &str, found: &[u8]) -> bool {
        let mut digests = self.manifests.iter().filter_map(|m| m.files.get(name));
        digests.any(|&digest| !is_page(name) || digest == Digest::of(found))
    }

    /// Enters a manifest among the claims, before any of its files is moved into the folder.
    pub fn claim(&mut self, manifest: &Manifest, scratch: &Path) -> Result<()> {
        self.manifests.push(manifest.clone());
        let lines: Vec<_> = self.manifests.iter().map(Manifest::encode).collect();
        let draft = scratch.join("claims");
        disk::write(&draft, &lines.join(&b'\n'))?;
        disk::rename(&draft, &self.claims)
    }

    /// Removes every file of ours that the current manifest does not list, and then the claims.
    pub fn sweep(&self, current: &Manifest) -> Result<()> {
        let kept: BTreeSet<_> = current.paths().collect();
        let listed: BTreeSet<_> = self.manifests.iter().flat_map(Manifest::paths).collect();
        for name in listed.difference(&kept) {
            let path = self.folder.join(name);
            if !is_page(name) || disk::read(&path)?.is_some_and(|page| self.wrote(name, &page)) {
                disk::remove_file(&path)?;
            }
        }
        for folder in [SHARDS, CHUNKS] {
            if listed
                .iter()
                .any(|name| Path::new(name).starts_with(folder))
            {
                disk::remove_if_empty(&self.folder.join(folder));
            }
        }
        disk::remove_file(&self.claims)
    }
}

/// A bundle works without its pages, their styles and their logo, and a site may well have its own.
pub fn is_page(name: &str) -> bool {
    [".html", ".css", ".svg"]
        .iter()
        .any(|ending| name.ends_with(ending))
}

/// Whether a folder has a file named as a shard or as a shard's head.
fn holds_shards(folder: &Path) -> bool {
    const ID_DIGITS: usize = 16;
    [(SHARDS, ".wtop"), (CHUNKS, "-0.bin")]
        .iter()
        .any(|(below, ending)| {
            let entries = folder.join(below).read_dir().into_iter().flatten();
            entries.flatten().any(|entry| {
                let name = entry.file_name();
                let id = name.to_str().and_then(|name| name.strip_suffix(ending));
                id.is_some_and(|id| id.len() == ID_DIGITS && u64::from_str_radix(id, 16).is_ok())
            })
        })
}
