//! What can be told of the options of an index that has no record of them. For the command line,
//! which must not let an update publish what the last build left out.

use std::collections::HashSet;
use std::path::Path;

use wavetop_readers::{Place, Reader};

use super::files::Files;
use super::ledger::Ledger;
use super::source::Source;
use crate::error::Result;
use crate::names::MANIFEST;
use crate::stored::{Stored, open_all};

/// One flag shapes all URLs alike, and looking a document up is slow in format 1.
const URLS_COMPARED: usize = 16;

/// What the user has chosen for this update, and so may differ from the last build.
#[derive(Clone, Copy)]
pub struct Chosen {
    /// Any option at all.
    pub anything: bool,
    /// Which documents to read.
    pub documents: bool,
    /// How to make URLs.
    pub urls: bool,
}

/// A sign, in words, that the index in `folder` was built with options that `reader` lacks.
pub fn lost_option(reader: &Reader, folder: &Path, chosen: Chosen) -> Result<Option<String>> {
    let stored = Stored::read(folder)?;
    let ledger = Ledger::read(folder, &stored.manifest)?;
    match ledger.and_then(|ledger| reader.has_options_of(ledger.memo())) {
        Some(true) => return Ok(None),
        Some(false) if !chosen.anything => return Ok(Some("it was built with some".into())),
        _ => {}
    }
    // A file that has not changed since should give the documents that the index has.
    let (index, mut ids) = (open_all(&stored.shards)?, HashSet::new());
    index.for_each_id(|id| _ = ids.insert(id.to_owned()))?;
    let is_old = older_than_index(reader, folder);
    let mut urls_left = if chosen.urls { 0 } else { URLS_COMPARED };
    for batch in Files::new(reader, |file| is_old[file as usize]).batches() {
        let batch = batch?;
        for (document, &Place { file, .. }) in batch.documents.iter().zip(&batch.places) {
            let name = || reader.describe(Place { file, line: 0 });
            if !ids.contains(&document.id) {
                if !chosen.documents {
                    return Ok(Some(format!("it lacks {}, which is older", name())));
                }
            } else if urls_left > 0 {
                urls_left -= 1;
                if index
                    .document(&document.id)?
                    .is_some_and(|it| it.url != document.url)
                {
                    return Ok(Some(format!("it has another URL for {}", name())));
                }
            }
        }
    }
    Ok(None)
}

/// For each file, whether it was last written before the index in `folder` was.
pub(super) fn older_than_index(reader: &Reader, folder: &Path) -> Vec<bool> {
    let written = |path: &Path| {
        path.metadata()
            .ok()
            .filter(|it| it.is_file())?
            .modified()
            .ok()
    };
    let built = written(&folder.join(MANIFEST));
    let files = reader.files().map(written);
    files.map(|time| time.is_some() && time <= built).collect()
}
