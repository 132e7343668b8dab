//! What a reader leaves for a later one, which can then tell whose documents would come out the same
//! without reading them. For the builder; no promise to other callers.
//!
//! A page's documents follow from its own bytes and from what the site says of it. So the memo holds
//! a stamp of each, and each page's [card](crate::site::Card), from which the site is surveyed again.

use std::collections::HashMap;
use std::hash::Hash;
use std::io::{self, Write};
use std::sync::PoisonError;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use wavetop_core::Error;
use xxhash_rust::xxh3::Xxh3Default;

use crate::Reader;
use crate::fault::Kind;
use crate::listing::InputFile;

#[derive(Serialize, Deserialize)]
struct Memo<'a> {
    options: u64,
    marked_file: Option<usize>,
    /// Each one's stamp, the digest of its place in the site, and its card. No name is kept, since
    /// a memo may be published with a site that has left that file out.
    #[serde(borrow)]
    files: Vec<(u64, u64, Option<&'a RawValue>)>,
}

pub(crate) fn digest(value: impl Hash) -> u64 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.digest()
}

fn stamp(file: &InputFile) -> u64 {
    let folder = crate::pages::locale_folder(file);
    digest((file.name(), file.size, file.times, file.origin, folder))
}

impl Reader {
    pub(crate) fn options_digest(&self) -> u64 {
        let options = &self.options;
        let json = serde_json::to_vec(options).unwrap_or_default();
        digest((
            env!("CARGO_PKG_VERSION"),
            json,
            options.plain,
            options.site_memory,
        ))
    }

    /// Writes the memo that [`Self::recall`] takes, as one line.
    #[doc(hidden)]
    pub fn write_memo(&self, out: impl Write) -> io::Result<()> {
        let site = self.site();
        let failed = self.failed.lock().unwrap_or_else(PoisonError::into_inner);
        let stamp = |at, file| if failed.contains(&at) { 0 } else { stamp(file) };
        let files = self.files.iter().enumerate();
        let memo = Memo {
            options: self.options_digest(),
            marked_file: self.selection.marked_file.get().copied().flatten(),
            files: files
                .map(|(at, file)| (stamp(at, file), site.digest(at), site.card(at)))
                .collect(),
        };
        Ok(serde_json::to_writer(out, &memo)?)
    }

    /// For each file of an earlier reader, its position here if it gives the same documents. Empty
    /// if the memo is of no use. It must be called before anything is read.
    #[doc(hidden)]
    pub fn recall(&self, memo: &[u8]) -> Vec<Option<u32>> {
        let memo = serde_json::from_slice::<Memo>(memo).ok();
        let Some(memo) = memo.filter(|memo| memo.options == self.options_digest()) else {
            return Vec::new();
        };
        let files = self.files.iter().enumerate();
        let by_stamp: HashMap<_, _> = files
            .filter(|(_, file)| file.size.is_some())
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

        let cards = moved.iter().zip(&memo.files);
        let cards = cards.filter_map(|(at, (.., card))| Some(((*at)?, (*card)?.to_owned())));
        let site = self.survey(cards.collect());
        let unchanged = moved.iter().zip(&memo.files);
        unchanged
            .map(|(at, (_, then, _))| Some(at.filter(|&at| site.digest(at) == *then)? as u32))
            .collect()
    }

    /// The folders and files that could not be listed: each one's name, whether it is surely a
    /// folder, and the error.
    #[doc(hidden)]
    pub fn unlisted(&self) -> impl Iterator<Item = (String, bool, Error)> {
        self.files.iter().filter_map(|file| {
            let fault = file.fault.clone().filter(|fault| fault.kind == Kind::Io)?;
            Some((
                file.name(),
                file.path.is_dir(),
                fault.into_error(&file.path),
            ))
        })
    }
}
