//! Brings an index in line with its inputs, and reads only the files that need it.
//!
//! A document stays if its file is unchanged, if its file cannot be reached, or if it was appended
//! and no input has its id. All others go, and the files that are not current are read.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use wavetop_core::FORMAT_VERSION;
use wavetop_readers::{Place, Reader};

use super::BuildOptions;
use super::appended::Appended;
use super::files::Files;
use super::ledger::Ledger;
use super::new_shards::NewShards;
use super::provenance::{Provenance, Published};
use super::renames::{Claims, Had, Precedent, Renames};
use super::revision::{Folding, Revision};
use super::source::{Batches, EARLIER_INDEX, Source};
use super::unrecorded::older_than_index;
use crate::Event;
use crate::error::{Error, Result};
use crate::output::Output;
use crate::stored::{Index, Stored, open_all};

pub struct Update<'a> {
    /// The input files, of which those that have to be read are wanted.
    files: Files<'a>,
    stored: Stored,
    index: Index,
    documents: Documents,
    /// Whether this code wrote the index, with these options, so that its shards may stay.
    keeps_shards: bool,
    warnings: Vec<String>,
}

/// The index's documents.
struct Documents {
    by_id: HashMap<String, Indexed>,
    /// For each file, whether it is older than the index. Set if no ledger says where documents are from.
    is_old: Option<Vec<bool>>,
}

#[derive(Clone, Copy, Default)]
struct Indexed {
    /// The position of its file in today's list, if that is known.
    file: Option<u32>,
    stays: bool,
}

impl<'a> Update<'a> {
    /// `None` if there is no index to update.
    pub fn plan(reader: &'a Reader, folder: &Path, options: &BuildOptions) -> Result<Option<Self>> {
        let appended = Appended::read(folder)?;
        let opened = Stored::read(folder).and_then(|it| Ok((open_all(&it.shards)?, it)));
        let (index, stored) = match opened {
            Err(Error::NoIndex(_)) => return Ok(None),
            // A fresh build mends a damaged index, but would lose the documents that were appended.
            Err(Error::Core(wavetop_core::Error::Damaged(_))) if appended.is_empty() => {
                return Ok(None);
            }
            opened => opened?,
        };
        let mut by_id = HashMap::new();
        index.for_each_id(|id| _ = by_id.insert(id.to_owned(), Indexed::default()))?;
        let ledger = Ledger::read(folder, &stored.manifest)?;
        let is_whole = stored
            .manifest
            .paths()
            .all(|name| folder.join(name).exists());
        let usable = ledger.as_ref().filter(|it| is_whole && it.is_of(options));

        let listed = || ledger.iter().flat_map(Ledger::ids);

        // For each of the ledger's files, its position today if it would give the same documents.
        let mut unchanged = usable.map_or(Vec::new(), |it| reader.recall(it.memo()));
        // A document that was deleted by its id comes back while its file is there.
        for (_, file) in listed().filter(|(id, _)| !by_id.contains_key(*id) || appended.has(id)) {
            if let Some(position) = unchanged.get_mut(file as usize) {
                *position = None;
            }
        }
        let mut files = Files::all(reader);
        for &file in unchanged.iter().flatten() {
            files.wanted[file as usize] = false;
        }

        // For each of the ledger's files, what stands in its place today, changed or not.
        let successors = ledger.as_ref().and_then(|it| reader.successors(it.memo()));
        for (id, file) in listed().filter(|(id, _)| !appended.has(id)) {
            let today = |positions: &[Option<u32>]| *positions.get(file as usize)?;
            if let Some(document) = by_id.get_mut(id) {
                document.stays = today(&unchanged).is_some();
                document.file = today(&unchanged).or_else(|| today(successors.as_ref()?));
            }
        }
        let is_old = successors
            .is_none()
            .then(|| older_than_index(reader, folder));
        let mut update = Self {
            files,
            stored,
            index,
            documents: Documents { by_id, is_old },
            keeps_shards: usable.is_some(),
            warnings: Vec::new(),
        };
        let untraced = update.keep_unreachable();
        let claims = update.claims(&appended)?;
        update.keep_appended(&appended, &claims);
        update.files.renames = Renames::settle(reader, &claims, &update.documents);
        update
            .warnings
            .extend(update.files.renames.warnings(reader));
        match untraced {
            Some(cause) if update.loses_any(&claims) => Err(Error::input(format!(
                "{cause}; the documents that this update would drop may be from there, so bring it \
                 back, or remove or exclude it"
            ))),
            _ => Ok(Some(update)),
        }
    }

    /// The positions of the files that have to be read.
    fn changed(&self) -> impl Iterator<Item = u32> {
        (0..)
            .zip(&self.files.wanted)
            .filter_map(|(file, &is)| is.then_some(file))
    }

    /// A file that cannot be reached may be on a disk that is unplugged, which is no reason to drop
    /// its documents. Gives the fault of such a file if nothing says which documents those are.
    fn keep_unreachable(&mut self) -> Option<wavetop_core::Error> {
        let reader = self.files.reader;
        let faults = self
            .changed()
            .filter_map(|file| Some((file, reader.why_unreachable(file)?)));
        let (mut unreachable, mut untraced) = (HashSet::new(), None);
        for (file, fault) in Vec::from_iter(faults) {
            unreachable.insert(file);
            if self.documents.is_old.is_none() {
                continue;
            } else if !reader.is_page(file) {
                untraced.get_or_insert(fault);
            } else if let Some(page) = self.documents.by_id.get_mut(&reader.name(file)) {
                page.file = Some(file);
            }
        }
        let mut kept = 0;
        for document in self.documents.by_id.values_mut() {
            if document.file.is_some_and(|it| unreachable.contains(&it)) {
                (document.stays, kept) = (true, kept + 1);
            }
        }
        self.warn_of(kept, "kept, as their files cannot be reached");
        untraced
    }

    /// The ids that the changed files give. A page's is its name, so a page is read for this only if
    /// another document has that id, to learn whether it makes one at all.
    fn claims(&self, appended: &Appended) -> Result<Claims> {
        let (reader, mut claims) = (self.files.reader, Claims::new());
        let read = |claims: &mut Claims, wanted: HashSet<u32>| -> Result<()> {
            for batch in Files::new(reader, |file| wanted.contains(&file)).batches() {
                let batch = batch?;
                for (document, place) in batch.documents.into_iter().zip(batch.places) {
                    claims.entry(document.id).or_default().push(place.file);
                }
            }
            Ok(())
        };
        // A pipe can be read only once.
        let is_file = Vec::from_iter(reader.files().map(Path::is_file));
        let files = self.changed().filter(|&file| is_file[file as usize]);
        let (mut pages, collections): (HashSet<_>, _) = files.partition(|&it| reader.is_page(it));
        read(&mut claims, collections)?;
        pages.retain(|&page| {
            let id = reader.name(page);
            claims.contains_key(&id) || self.documents.is_taken(&id) || appended.has(&id)
        });
        read(&mut claims, pages)?;
        Ok(claims)
    }

    fn keep_appended(&mut self, appended: &Appended, claims: &Claims) {
        let mut replaced = 0;
        for (id, document) in &mut self.documents.by_id {
            if appended.has(id) {
                (document.stays, document.file) = (!claims.contains_key(id), None);
                replaced += u64::from(!document.stays);
            }
        }
        self.warn_of(
            replaced,
            "once appended, and now replaced by inputs with their ids",
        );
    }

    fn warn_of(&mut self, documents: u64, fate: &str) {
        if documents > 0 {
            self.warnings.push(format!("documents {fate}: {documents}"));
        }
    }

    /// Whether some document goes that no input gives again.
    fn loses_any(&self, claims: &Claims) -> bool {
        let names = self.changed().map(|file| self.files.reader.name(file));
        let renamed = self.files.renames.changes().map(|(_, id)| id.clone());
        let given: HashSet<String> = names.chain(renamed).collect();
        let mut documents = self.documents.by_id.iter();
        documents.any(|(id, it)| !it.stays && !claims.contains_key(id) && !given.contains(id))
    }

    /// Carries out the plan. If nothing has changed, nothing is written.
    pub fn run(
        self,
        output: Output,
        options: &BuildOptions,
        on_event: &mut dyn FnMut(Event),
    ) -> Result<Published> {
        let (reader, wanted) = (self.files.reader, &self.files.wanted);
        for warning in &self.warnings {
            on_event(Event::Warning(warning.clone()));
        }
        let unread = (0..wanted.len() as u32).filter(|&file| !wanted[file as usize]);
        for file in unread.filter(|&file| reader.is_partial(file)) {
            let cause = "it has not changed since a build could not read all of it";
            on_event(Event::Skipped(reader.skip(Place { file, line: 0 }, cause)));
        }
        let staying = || self.documents.by_id.values().filter(|it| it.stays);
        if staying().next().is_none() {
            let new = NewShards::stage(&self.files, Some(reader), &output, &[], options, on_event)?;
            return new.publish(output, Vec::new(), options, on_event);
        }
        let files = self.changed().count();
        let dropped = (self.documents.by_id.len() - staying().count()) as u64;
        on_event(Event::Updating { files, dropped });
        if (files, dropped) == (0, 0) && self.keeps_shards {
            let mut is_indexed = vec![false; wanted.len()];
            for file in staying().filter_map(|it| it.file) {
                is_indexed[file as usize] = true;
            }
            let summary = self.stored.manifest.summary();
            return Ok(Published {
                summary,
                is_indexed,
            });
        }
        let (folding, format) = match self.keeps_shards {
            true => (Folding::SmallShards, self.stored.manifest.format),
            false => (Folding::All, FORMAT_VERSION),
        };
        let revision = Revision {
            stored: &self.stored,
            index: &self.index,
            options,
            goes: &|id| !self.documents.is_taken(id),
            amendments: &Default::default(),
            folding,
            format,
        };
        revision.publish(output, Some(&self), on_event, |ids, output| {
            Provenance::draft(ids, Some(reader), options, output)
        })
    }
}

impl Precedent for Documents {
    fn is_taken(&self, id: &str) -> bool {
        self.by_id.get(id).is_some_and(|document| document.stays)
    }

    fn had(&self, file: u32, id: &str, with_path: &str) -> Had {
        let [bare, long] = [id, with_path].map(|id| self.by_id.get(id));
        let is_own = |it: Option<&Indexed>| it.is_some_and(|it| it.file == Some(file));
        match &self.is_old {
            None if is_own(bare) => Had::Id,
            None if is_own(long) => Had::OnlyWithPath,
            Some(_) if long.is_some() => Had::OnlyWithPath,
            Some(is_old) if bare.is_some() && is_old[file as usize] => Had::Id,
            _ => Had::Neither,
        }
    }
}

impl Source for Update<'_> {
    fn batches(&self) -> Batches<'_> {
        self.files.batches()
    }

    fn total_bytes(&self) -> Option<u64> {
        self.files.total_bytes()
    }

    fn describe(&self, place: Place) -> String {
        self.files.describe(place)
    }

    fn place_of_indexed(&self, id: &str) -> Place {
        let file = self.documents.by_id.get(id).and_then(|it| it.file);
        file.map_or(EARLIER_INDEX, |file| Place { file, line: 0 })
    }
}
