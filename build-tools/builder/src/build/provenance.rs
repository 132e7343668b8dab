//! Where each document of a new index came from, gathered while its ids are checked.

use wavetop_readers::Reader;

use super::appended::Appended;
use super::ids::IdCheck;
use super::source::EARLIER_INDEX;
use super::{BuildOptions, ledger};
use crate::Summary;
use crate::error::Result;
use crate::output::{HiddenFiles, Output};

pub struct Provenance {
    pub hidden: HiddenFiles,
    /// For each of the reader's files, whether the index has a document of it.
    pub is_indexed: Vec<bool>,
}

/// What a build or an update has left in its folder.
pub struct Published {
    pub summary: Summary,
    /// As in [`Provenance::is_indexed`].
    pub is_indexed: Vec<bool>,
}

impl Provenance {
    /// Finishes the check of all the index's ids, and drafts the hidden files on the way, since
    /// that is the one time when every id comes by with its file. `reader` is the one that has
    /// those files.
    pub fn draft(
        ids: &mut IdCheck,
        reader: Option<&Reader>,
        options: &BuildOptions,
        output: &Output,
    ) -> Result<Self> {
        let (earlier, mut appended) = (Appended::read(&output.folder)?, Appended::default());
        let mut is_indexed = vec![false; reader.map_or(0, |it| it.files().len())];
        let visit = |id: &[u8], file: u32| {
            let is_appended = match file == EARLIER_INDEX.file {
                true => earlier.has(id),
                false => options.append,
            };
            if is_appended {
                appended.push(id);
            }
            if let Some(is_indexed) = is_indexed.get_mut(file as usize) {
                *is_indexed = true;
            }
        };
        let remembered = reader.filter(|_| ledger::is_kept(options));
        let mut ledger = ledger::draft(remembered, ids, visit, options, &output.staging)?;
        // An append leaves the record of the index's own inputs as it was.
        if options.append {
            ledger = ledger::carry_over(output)?;
        }
        let appended = appended.draft(&output.staging)?;
        Ok(Self {
            hidden: HiddenFiles { ledger, appended },
            is_indexed,
        })
    }
}
