//! The memo that a reader leaves for a later one, so that an update reads only the files that need
//! it. It is for the builder, and no promise to other callers.
//!
//! A page's documents follow from its own bytes and from what the site says of it. So the memo holds
//! a digest for each of the two. It also holds each page's [card](crate::site::Card), from which
//! the site is surveyed again without reading the page.

use std::collections::HashMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use wavetop_core::Error;

use crate::Reader;
use crate::digest::digest;
use crate::fault::{Fault, Kind};
use crate::flaws::Flaw;
use crate::listing::InputFile;

/// Stands for the stamp of a file that failed. It matches no file, so that one is read again.
const NO_STAMP: u64 = 0;

#[derive(Serialize, Deserialize)]
struct Memo<'a> {
    /// The release that wrote the memo. Two builds of one release are told apart by the builder.
    version: &'a str,
    /// The digest of the options.
    options: u64,
    /// The position of a page that has `data-pagefind-body`, if any has.
    marked_file: Option<usize>,
    /// For each file, its [`stamp`], the digest of what the site says of it, and its card. No name
    /// is kept, since a memo may be published with a site that has left that file out.
    #[serde(borrow)]
    files: Vec<(u64, u64, Option<&'a RawValue>)>,
    /// For each file, its [`trail`].
    trails: Vec<Vec<u64>>,
    /// The files that gave some documents, and had faults too.
    partial: Vec<u32>,
}

/// A digest that changes when a file does, or when it would be read in another way.
fn stamp(file: &InputFile) -> u64 {
    let folder = crate::pages::locale_folder(file);
    let place = (file.origin, file.is_among_documents, folder);
    digest((file.name(), file.size, file.times.both(), place))
}

/// The digests of a file's name and of the folders above it, innermost first.
fn trail(file: &InputFile) -> Vec<u64> {
    let name = file.name();
    let folders = name.rmatch_indices('/').map(|(slash, _)| &name[..slash]);
    [&*name].into_iter().chain(folders).map(digest).collect()
}

impl Reader {
    /// Whether a file is known to have given only some of its documents, here or to the reader
    /// whose memo was recalled.
    #[doc(hidden)]
    pub fn is_partial(&self, file: u32) -> bool {
        self.flaws.lock().get(&file) == Some(&Flaw::Partial)
    }

    /// Writes the memo that [`Self::recall`] takes, as one line.
    #[doc(hidden)]
    pub fn write_memo(&self, out: impl Write) -> io::Result<()> {
        let site = self.parser.site();
        let flaws = self.flaws.lock();
        let stamp = |at, file| match flaws.get(&(at as u32)) {
            Some(Flaw::Failed) => NO_STAMP,
            _ => stamp(file),
        };
        let partial = flaws.iter().filter(|(_, flaw)| **flaw == Flaw::Partial);
        let files = self.parser.files.iter().enumerate();
        let memo = Memo {
            version: env!("CARGO_PKG_VERSION"),
            options: self.parser.options.digest(),
            marked_file: self.parser.selection.marked_file.get().copied().flatten(),
            files: files
                .map(|(at, file)| (stamp(at, file), site.digest(at), site.card(at)))
                .collect(),
            trails: self.parser.files.iter().map(trail).collect(),
            partial: partial.map(|(file, _)| *file).collect(),
        };
        Ok(serde_json::to_writer(out, &memo)?)
    }

    /// Gives for each file of an earlier reader its position here, if it would give the same
    /// documents. The list is empty if the memo is of no use. This must be called before anything
    /// is read.
    #[doc(hidden)]
    pub fn recall(&self, memo: &[u8]) -> Vec<Option<u32>> {
        let memo = serde_json::from_slice::<Memo>(memo).ok();
        let ours = (env!("CARGO_PKG_VERSION"), self.parser.options.digest());
        let Some(memo) = memo.filter(|memo| (memo.version, memo.options) == ours) else {
            return Vec::new();
        };
        let by_stamp: HashMap<u64, usize> = (self.parser.files.iter().enumerate())
            .filter(|(_, file)| !file.is_pipe())
            .map(|(at, file)| (stamp(file), at))
            .collect();
        // For each of the memo's files, its position here if its own bytes are unchanged.
        let positions: Vec<Option<usize>> = (memo.files.iter())
            .map(|(stamp, ..)| by_stamp.get(stamp).copied())
            .collect();
        if !self.marks_bodies_as_before(memo.marked_file, &positions) {
            return Vec::new();
        }
        for &earlier in &memo.partial {
            if let Some(&Some(at)) = positions.get(earlier as usize) {
                self.flaws.note(at as u32, Flaw::Partial);
            }
        }
        let files = || positions.iter().zip(&memo.files);
        let cards = files().filter_map(|(&at, &(_, _, card))| Some((at?, card?.to_owned())));
        let site = self.parser.survey(cards.collect());
        files()
            .map(|(at, &(_, said_then, _))| at.filter(|&at| site.digest(at) == said_then))
            .map(|at| at.map(|at| at as u32))
            .collect()
    }

    /// Once any page has `data-pagefind-body`, those without it are left out. So the first mark, or
    /// the loss of the last, may change what every page gives.
    fn marks_bodies_as_before(
        &self,
        marked_then: Option<usize>,
        positions: &[Option<usize>],
    ) -> bool {
        let selection = &self.parser.selection;
        let mut is_changed = vec![true; self.parser.files.len()];
        for &at in positions.iter().flatten() {
            is_changed[at] = false;
        }
        // If no page had the mark, only one that has changed since can have it now.
        let is_suspected = |at: usize| is_changed[at] || marked_then.is_some();
        let still_marked = marked_then.and_then(|earlier| *positions.get(earlier)?);
        let marked =
            still_marked.or_else(|| selection.find_marked_body(&self.parser.files, is_suspected));
        selection.marked_file.get_or_init(|| marked).is_some() == marked_then.is_some()
    }

    /// Whether an earlier reader had these options. `None` if its memo does not say.
    #[doc(hidden)]
    pub fn has_options_of(&self, memo: &[u8]) -> Option<bool> {
        #[derive(Deserialize)]
        struct Head {
            options: u64,
        }
        let head: Head = serde_json::from_slice(memo).ok()?;
        Some(head.options == self.parser.options.digest())
    }

    /// For each file of an earlier reader, whatever its options, what stands in its place here: a
    /// file of the same name, or an entry with the name of a folder above it, such as a dead link.
    #[doc(hidden)]
    pub fn successors(&self, memo: &[u8]) -> Option<Vec<Option<u32>>> {
        let memo: Memo = serde_json::from_slice(memo).ok()?;
        // Two input folders may each have a file of one name. Those are paired in order.
        let mut by_name: HashMap<u64, Vec<u32>> = HashMap::new();
        for (at, file) in self.parser.files.iter().enumerate().rev() {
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
        let file = &self.parser.files[file as usize];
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
