//! What a reader leaves for a later one, which can then tell whose documents would come out the same
//! without reading them. For the builder; no promise to other callers.
//!
//! A page's documents follow from its own bytes and from what the site says of it. So the memo holds
//! a stamp of each, and each page's [card](crate::site::Card), from which the site is surveyed again.

use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;
use std::io::{self, Write};
use std::sync::{MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use wavetop_core::Error;
use xxhash_rust::xxh3::Xxh3Default;

use crate::Reader;
use crate::fault::{Fault, Kind};
use crate::listing::InputFile;

/// The first release put this in its digest of the options, and its memos are still asked for that.
const DIGEST_PREFIX: &str = "0.1.0";

#[derive(Serialize, Deserialize)]
struct Memo<'a> {
    /// Tells only a release from another. The builder's ledger tells any two builds of the code apart.
    version: &'a str,
    options: u64,
    marked_file: Option<usize>,
    /// Each one's stamp, the digest of its place in the site, and its card. No name is kept, since
    /// a memo may be published with a site that has left that file out.
    #[serde(borrow)]
    files: Vec<(u64, u64, Option<&'a RawValue>)>,
    /// For each file, the digests of its name and of the folders above it, innermost first.
    trails: Vec<Vec<u64>>,
    /// The files that gave some documents, and had faults too.
    partial: Vec<u32>,
}

/// How a file fell short.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flaw {
    /// It gave some of its documents, and would give the same ones again.
    Partial,
    /// It gave none, or the system failed to read it. A later reader tries again.
    Failed,
}

pub(crate) fn digest(value: impl Hash) -> u64 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.digest()
}

fn stamp(file: &InputFile) -> u64 {
    let folder = crate::pages::locale_folder(file);
    let place = (file.origin, file.is_among_documents, folder);
    digest((file.name(), file.size, file.times.both(), place))
}

fn trail(file: &InputFile) -> Vec<u64> {
    let name = file.name();
    let folders = name.rmatch_indices('/').map(|(slash, _)| &name[..slash]);
    [&*name].into_iter().chain(folders).map(digest).collect()
}

impl Reader {
    fn flaws(&self) -> MutexGuard<'_, BTreeMap<u32, Flaw>> {
        self.flaws.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn note_flaw(&self, file: u32, flaw: Flaw) {
        let mut flaws = self.flaws();
        let worst = flaws.entry(file).or_insert(flaw);
        *worst = flaw.max(*worst);
    }

    /// Whether a file is known to have given only some of its documents, here or to the reader
    /// whose memo was recalled.
    #[doc(hidden)]
    pub fn is_partial(&self, file: u32) -> bool {
        self.flaws().get(&file) == Some(&Flaw::Partial)
    }

    pub(crate) fn options_digest(&self) -> u64 {
        let options = &self.options;
        let json = serde_json::to_vec(options).unwrap_or_default();
        digest((DIGEST_PREFIX, json, options.plain, options.site_memory))
    }

    /// Writes the memo that [`Self::recall`] takes, as one line.
    #[doc(hidden)]
    pub fn write_memo(&self, out: impl Write) -> io::Result<()> {
        let site = self.site();
        let flaws = self.flaws();
        let stamp = |at, file| match flaws.get(&(at as u32)) {
            Some(Flaw::Failed) => 0,
            _ => stamp(file),
        };
        let partial = flaws.iter().filter(|(_, flaw)| **flaw == Flaw::Partial);
        let files = self.files.iter().enumerate();
        let memo = Memo {
            version: env!("CARGO_PKG_VERSION"),
            options: self.options_digest(),
            marked_file: self.selection.marked_file.get().copied().flatten(),
            files: files
                .map(|(at, file)| (stamp(at, file), site.digest(at), site.card(at)))
                .collect(),
            trails: self.files.iter().map(trail).collect(),
            partial: partial.map(|(file, _)| *file).collect(),
        };
        Ok(serde_json::to_writer(out, &memo)?)
    }

    /// For each file of an earlier reader, its position here if it gives the same documents. Empty
    /// if the memo is of no use. It must be called before anything is read.
    #[doc(hidden)]
    pub fn recall(&self, memo: &[u8]) -> Vec<Option<u32>> {
        let memo = serde_json::from_slice::<Memo>(memo).ok();
        let ours = (env!("CARGO_PKG_VERSION"), self.options_digest());
        let Some(memo) = memo.filter(|memo| (memo.version, memo.options) == ours) else {
            return Vec::new();
        };
        let files = self.files.iter().enumerate();
        let by_stamp: HashMap<_, _> = files
            .filter(|(_, file)| !file.is_pipe())
            .map(|(at, file)| (stamp(file), at))
            .collect();
        let moved = memo
            .files
            .iter()
            .map(|(stamp, ..)| by_stamp.get(stamp).copied());
        let moved: Vec<Option<usize>> = moved.collect();
        let mut is_new = vec![true; self.files.len()];
        moved.iter().flatten().for_each(|&at| is_new[at] = false);

        let find = |at: usize| is_new[at] || memo.marked_file.is_some();
        let still_marked = memo.marked_file.and_then(|old| *moved.get(old)?);
        let marked = still_marked.or_else(|| self.selection.find_marked_body(&self.files, find));
        if self.selection.marked_file.get_or_init(|| marked).is_some() != memo.marked_file.is_some()
        {
            return Vec::new();
        }

        for at in memo
            .partial
            .iter()
            .filter_map(|&old| *moved.get(old as usize)?)
        {
            self.note_flaw(at as u32, Flaw::Partial);
        }
        let cards = moved.iter().zip(&memo.files);
        let cards = cards.filter_map(|(at, (.., card))| Some(((*at)?, (*card)?.to_owned())));
        let site = self.survey(cards.collect());
        let unchanged = moved.iter().zip(&memo.files);
        unchanged
            .map(|(at, (_, then, _))| Some(at.filter(|&at| site.digest(at) == *then)? as u32))
            .collect()
    }

    /// Whether an earlier reader had these options. `None` if its memo does not say.
    #[doc(hidden)]
    pub fn has_options_of(&self, memo: &[u8]) -> Option<bool> {
        #[derive(Deserialize)]
        struct Head {
            options: u64,
        }
        let head: Head = serde_json::from_slice(memo).ok()?;
        Some(head.options == self.options_digest())
    }

    /// For each file of an earlier reader, whatever its options, what stands in its place here: a
    /// file of the same name, or an entry with the name of a folder above it, such as a dead link.
    #[doc(hidden)]
    pub fn successors(&self, memo: &[u8]) -> Option<Vec<Option<u32>>> {
        let memo: Memo = serde_json::from_slice(memo).ok()?;
        // Two input folders may each have a file of one name. Those are paired in order.
        let mut by_name: HashMap<u64, Vec<u32>> = HashMap::new();
        for (at, file) in self.files.iter().enumerate().rev() {
            let namesakes = by_name.entry(digest(file.name())).or_default();
            namesakes.push(at as u32);
        }
        let mut take = |name: &u64| match by_name.get_mut(name)? {
            namesakes if namesakes.len() > 1 => namesakes.pop(),
            last => last.first().copied(),
        };
        let trails = memo.trails.iter();
        Some(trails.map(|it| it.iter().find_map(&mut take)).collect())
    }

    /// Why the system will not list or open a file, as when its disk is unplugged.
    #[doc(hidden)]
    pub fn why_unreachable(&self, file: u32) -> Option<Error> {
        let file = &self.files[file as usize];
        // Opening a pipe could block for ever.
        let refusal = || {
            file.size
                .and_then(|_| std::fs::File::open(&file.path).err())
        };
        let listed = file.fault.as_deref().cloned();
        let fault = listed.or_else(|| refusal().map(Fault::from))?;
        (fault.kind == Kind::Io).then(|| fault.into_error(&file.path))
    }
}
