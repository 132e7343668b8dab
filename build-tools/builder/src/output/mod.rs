//! Replacing the index in a folder, all at once or not at all.
//!
//! A build works in a hidden folder. Shards are named by their contents, so moving them in
//! disturbs nothing; the index changes when the manifest is renamed, and only then are the
//! earlier index's files removed.

mod lock;
mod ownership;
mod staging;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use wavetop_core::{Settings, Target};

use crate::error::{Context, Error, Result};
use crate::manifest::{Digest, Manifest};
use crate::names::{APPENDED, CHUNKS, LEDGER, MANIFEST, SHARDS, STAGING};
use crate::stored::{StoredShard, open_all};
use crate::{Event, disk, runtime};
use lock::Lock;
use ownership::{Ownership, is_page};
pub use staging::{Receipt, StagedShard, Staging};

/// Drafts, in the scratch folder, of the hidden files that go beside the manifest. Where there is
/// no draft, the earlier index's file is removed.
pub struct HiddenFiles {
    pub ledger: Option<PathBuf>,
    pub appended: Option<PathBuf>,
}

/// An index folder that one build has to itself.
pub struct Output {
    pub folder: PathBuf,
    /// Whether we made the folder, and so should not leave it behind empty.
    is_new: bool,
    /// Whether a bundle goes without the playground and the builder.
    is_lean: bool,
    pub staging: Staging,
    lock: Option<Lock>,
}

impl Output {
    /// Locks a folder, and refuses now, not after hours of work, if files are in the way.
    pub fn open(folder: &Path, target: Target, is_lean: bool) -> Result<Self> {
        if folder.metadata().is_ok_and(|found| !found.is_dir()) {
            return Err(Error::InTheWay(folder.to_owned()));
        }
        let is_new = !folder.exists();
        let root = folder.join(STAGING);
        if root.is_symlink() {
            return Err(Error::InTheWay(root));
        }
        let lock = Lock::acquire(&root).cannot("write to", folder)?;
        let output = Self {
            lock: Some(lock.ok_or_else(|| Error::Locked(folder.to_owned()))?),
            folder: folder.to_owned(),
            is_new,
            is_lean,
            staging: Staging { root },
        };
        output.staging.tidy()?;
        let ownership = output.ownership()?;
        if target == Target::Web {
            output.runtime_files(&ownership, &[], &mut |_| {})?;
        }
        Ok(output)
    }

    fn ownership(&self) -> Result<Ownership> {
        Ownership::read(&self.folder, self.staging.root.join("claims"))
    }

    /// The runtime files to write for these languages: all but the pages that are someone else's.
    fn runtime_files(
        &self,
        ownership: &Ownership,
        languages: &[String],
        on_event: &mut dyn FnMut(Event),
    ) -> Result<Vec<runtime::File>> {
        let mut files = Vec::new();
        for (name, bytes) in runtime::bundle(languages, self.is_lean) {
            let path = self.folder.join(name);
            if ownership.may_write(name, bytes)? {
                files.push((name, bytes));
            } else if is_page(name) {
                let kept = format!("kept {}, which is not as Wavetop wrote it", path.display());
                on_event(Event::Warning(kept));
            } else {
                return Err(Error::InTheWay(path));
            }
        }
        Ok(files)
    }

    /// Makes the folder's index one of these shards, and moves in those that lie elsewhere.
    pub fn publish(
        self,
        settings: &Settings,
        shards: &[StoredShard],
        HiddenFiles { ledger, appended }: &HiddenFiles,
        on_event: &mut dyn FnMut(Event),
    ) -> Result<Manifest> {
        let target = settings.target;
        let entries = shards.iter().map(|shard| shard.entry.clone()).collect();
        let stats = open_all(shards)?.stats();
        let mut manifest = Manifest::new(stats.format, settings.clone(), entries);

        // All that takes up space is written before the first move, so a full disk changes nothing.
        let scratch = self.staging.scratch();
        let mut ownership = self.ownership()?;
        if target == Target::Web {
            for (name, bytes) in self.runtime_files(&ownership, &stats.languages, on_event)? {
                disk::write(&scratch.join(name), bytes)?;
                manifest.files.insert(name.into(), Digest::of(bytes));
            }
        }
        disk::write(&scratch.join(MANIFEST), &manifest.encode())?;
        if let Some(draft) = ledger {
            // A ledger that was cut short is found out by its gzip, so it need not reach the
            // device.
            disk::append(draft, &manifest.ledger_seal())?;
        }
        ownership.claim(&manifest, &scratch)?;

        for shard in shards.iter().flat_map(StoredShard::with_removal) {
            if let Some(folder) = shard.folder().filter(|&folder| folder != self.folder) {
                self.move_in(folder, shard.entry.paths(target))?;
            }
        }
        self.move_in(&scratch, manifest.files.keys())?;
        // The list goes before the manifest, so that no appended document is ever in the index and
        // off the list.
        self.move_in(&scratch, appended.iter().map(|_| APPENDED))?;
        for below in [SHARDS, CHUNKS, "."] {
            disk::sync_folder(&self.folder.join(below));
        }
        self.move_in(&scratch, [MANIFEST])?;
        disk::sync_folder(&self.folder);

        // The new index stands, so a failure to tidy up is only a warning. The claims then stay,
        // and the next build finishes the work.
        let remembered = match ledger {
            Some(draft) => disk::rename(draft, &self.folder.join(LEDGER)),
            None => disk::remove_file(&self.folder.join(LEDGER)),
        };
        let mut swept = ownership.sweep(&manifest);
        if appended.is_none() {
            swept = swept.and(disk::remove_file(&self.folder.join(APPENDED)));
        }
        if let Err(error) = remembered.and(swept).and(self.staging.truncate(0)) {
            on_event(Event::Warning(error.to_string()));
        }
        Ok(manifest)
    }

    /// A file that is there already is left alone: tools that upload a folder go by its date, and
    /// Windows will not replace one that is mapped.
    fn move_in(&self, from: &Path, names: impl IntoIterator<Item: AsRef<Path>>) -> Result<()> {
        let names = BTreeSet::from_iter(names.into_iter().map(|name| name.as_ref().to_owned()));
        for name in names {
            let (new, place) = (from.join(&name), self.folder.join(&name));
            if !disk::are_same(&place, &new) {
                disk::rename(&new, &place)?;
            }
        }
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // Whatever stays is tidied by the next build.
        let _ = self.staging.tidy();
        self.lock = None;
        disk::remove_if_empty(&self.staging.root);
        if self.is_new {
            disk::remove_if_empty(&self.folder);
        }
    }
}
