//! What a caller can choose about a build.

use wavetop_core::{Capacity, Settings, Synonyms, Target};

use crate::error::{Error, Result};

const MIB: u64 = 1 << 20;
/// The program itself and the batches on their way from the readers.
const FIXED_MEMORY: u64 = 96 * MIB;

/// How to build an index.
///
/// ```
/// use wavetop_builder::{BuildOptions, build_from};
/// use wavetop_core::Document;
///
/// # let scratch = tempfile::tempdir()?;
/// # let folder = scratch.path();
/// let mut options = BuildOptions::default();
/// options.memory = 512 << 20;
/// let owl = || [Document::new("owl", "It hunts at night.")].into_iter();
/// build_from(owl, folder, &options, &mut |_| {})?;
///
/// options.append = true;
/// let heron = || [Document::new("heron", "It stands still.")].into_iter();
/// let summary = build_from(heron, folder, &options, &mut |_| {})?;
/// assert_eq!((summary.documents, summary.shards), (2, 2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BuildOptions {
    /// What kind of index to make. A web target makes the folder a bundle for a static host.
    pub settings: Settings,
    /// The most bytes of memory to use, which decides how large a shard gets. 2 GiB by default.
    pub memory: u64,
    /// Starts a new shard after this many tokens, if memory has not done so before.
    pub shard_tokens: Option<u64>,
    /// Keeps the folder's index, which must have the same settings, and adds shards to it.
    pub append: bool,
    /// Brings the folder's index in line with the inputs, and reads only the files that need it.
    pub update: bool,
    /// What a query's words also stand for. An append adds these to those that the index has.
    pub synonyms: Synonyms,
    /// Leaves the playground and the browser's builder out of a web bundle. A bundle that is appended
    /// to, deleted from or compacted stays lean without this.
    pub lean: bool,
}

impl Default for BuildOptions {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            memory: 2048 * MIB,
            shard_tokens: None,
            append: false,
            update: false,
            synonyms: Synonyms::default(),
            lean: false,
        }
    }
}

impl BuildOptions {
    /// Refuses choices that make no sense. The settings have a check of their own.
    pub(crate) fn check(&self) -> Result<()> {
        if self.memory < MIB {
            let found = self.memory;
            return Err(Error::Usage(format!(
                "a build needs at least 1 MiB of memory, not {found} bytes"
            )));
        }
        if self.append && self.update {
            return Err(Error::Usage("a build appends or updates, not both".into()));
        }
        if self.lean && self.settings.target != Target::Web {
            return Err(Error::Usage("only a web bundle can be lean".into()));
        }
        if self.shard_tokens == Some(0) {
            return Err(Error::Usage("a shard must hold at least 1 token".into()));
        }
        Ok(())
    }

    /// The size of a shard: what memory is left once the rest of the build has its share. It is
    /// never less than a quarter, so that a build with little memory still gets on.
    pub(crate) fn capacity(&self) -> Result<Capacity> {
        self.check()?;
        let left =
            (self.memory - self.id_memory() - self.site_memory()).saturating_sub(FIXED_MEMORY);
        Ok(Capacity {
            tokens: self.shard_tokens.unwrap_or(u64::MAX),
            memory: left.max(self.memory / 4),
        })
    }

    /// The share of memory for the first pass over a site's pages.
    pub(crate) fn site_memory(&self) -> u64 {
        (self.memory / 16).min(1024 * MIB)
    }

    /// The duplicate check's share of memory.
    pub(crate) fn id_memory(&self) -> u64 {
        (self.memory / 32).min(64 * MIB)
    }
}
