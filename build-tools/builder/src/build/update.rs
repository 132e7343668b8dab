//! Brings an index in line with its inputs, and reads only the files that need it.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use wavetop_readers::{Place, Reader};

use super::ledger::{self, Ledger};
use super::revision::{Folding, Revision};
use super::source::{Batches, EARLIER_INDEX, Source};
use super::{BuildOptions, Event};
use crate::error::{Error, Result};
use crate::manifest::Summary;
use crate::output::Output;
use crate::stored::{Index, Stored, open_all};

pub struct Update<'a> {
    reader: &'a Reader,
    stored: Stored,
    index: Index,
    /// For each file, whether its documents stay as they are.
    is_current: Vec<bool>,
    /// The ids of those documents, with their files.
    staying: HashMap<String, u32>,
}

impl<'a> Update<'a> {
    /// `None` if everything has to be read: there is no index yet, or no ledger for it.
    pub fn plan(reader: &'a Reader, folder: &Path, options: &BuildOptions) -> Result<Option<Self>> {
        let opened = Stored::read(folder).and_then(|it| Ok((open_all(&it.shards)?, it)));
        let (index, stored) = match opened {
            Err(Error::NoIndex(_) | Error::Core(wavetop_core::Error::Damaged(_))) => {
                return Ok(None);
            }
            opened => opened?,
        };
        let mut indexed = HashSet::new();
        index.for_each_id(|id| _ = indexed.insert(id.to_owned()))?;
        refuse_unlisted(reader, &indexed)?;
        if stored
            .manifest
            .paths()
            .any(|name| !folder.join(name).exists())
        {
            return Ok(None);
        }
        let Some(ledger) = Ledger::read(folder, &stored.manifest, options)? else {
            return Ok(None);
        };

        let mut moved = reader.recall(ledger.memo());
        // A document that was deleted by its id comes back while its file is there.
        for (_, file) in ledger.ids().filter(|(id, _)| !indexed.contains(*id)) {
            moved.get_mut(file as usize).map(Option::take);
        }
        let mut is_current = vec![false; reader.files().len()];
        moved
            .iter()
            .flatten()
            .for_each(|&file| is_current[file as usize] = true);
        let staying = ledger.ids().filter_map(|(id, file)| {
            let file = (*moved.get(file as usize)?)?;
            Some((indexed.take(id)?, file))
        });
        let staying: HashMap<_, _> = staying.collect();
        Ok((!staying.is_empty()).then_some(Self {
            reader,
            stored,
            index,
            is_current,
            staying,
        }))
    }

    pub fn run(
        self,
        output: Output,
        options: &BuildOptions,
        on_event: &mut dyn FnMut(Event),
    ) -> Result<Summary> {
        let before = self.stored.manifest.summary();
        let files = self.is_current.iter().filter(|&&is| !is).count();
        let dropped = before.documents.saturating_sub(self.staying.len() as u64);
        on_event(Event::Updating { files, dropped });
        if (files, dropped) == (0, 0) {
            return Ok(before);
        }
        let revision = Revision {
            stored: &self.stored,
            index: &self.index,
            options,
            goes: &|id| !self.staying.contains_key(id),
            folding: Folding::SmallShards,
        };
        revision.publish(output, Some(&self), on_event, |ids, staging| {
            ledger::draft(Some(self.reader), ids, options, staging)
        })
    }
}

/// A folder that cannot be listed may be on a disk that is not there, and is no reason to drop its
/// documents. The ids of records do not say where they came from, so any may be in a real folder.
fn refuse_unlisted(reader: &Reader, indexed: &HashSet<String>) -> Result<()> {
    for (name, is_folder, error) in reader.unlisted() {
        let is_below = |id: &String| id.strip_prefix(&name).is_some_and(|it| it.starts_with('/'));
        if is_folder || indexed.iter().any(is_below) {
            return Err(error.into());
        }
    }
    Ok(())
}

impl Source for Update<'_> {
    fn batches(&self) -> Batches<'_> {
        Box::new(
            self.reader
                .batches_of(|file| !self.is_current[file as usize]),
        )
    }

    fn total_bytes(&self) -> Option<u64> {
        self.reader.total_bytes()
    }

    fn describe(&self, place: Place) -> String {
        self.reader.describe(place)
    }

    fn place_of_indexed(&self, id: &str) -> Place {
        let file = self.staying.get(id);
        file.map_or(EARLIER_INDEX, |&file| Place { file, line: 0 })
    }
}
