//! Changes an index without building all of it again.
//!
//! A shard that loses a few documents is kept, with a small shard of those beside it, whose
//! statistics searches subtract. Any other shard that loses some is *folded*: its remaining documents
//! come back out of it, and go into new shards with whatever is added.

use std::collections::HashSet;
use std::path::Path;

use wavetop_core::unstable::{Originals, has_document};
use wavetop_core::{Capacity, ShardBuilder, Target};
use wavetop_readers::Place;

use super::BuildOptions;
use super::borrowed::Amendments;
use super::ids::IdCheck;
use super::ledger::{self, Ledger};
use super::provenance::{Provenance, Published};
use super::restore::restored;
use super::sharder::Job;
use super::source::{Batches, EARLIER_INDEX, Source};
use crate::Event;
use crate::error::{Error, Result};
use crate::manifest::Summary;
use crate::output::{Output, Staging};
use crate::stored::{Index, Stored, StoredShard, open_all, write_shard};

/// A shard is folded once one in this many of its tokens has been removed. That bounds what
/// searches waste.
const REMOVED_SHARE: u64 = 16;
/// It is also folded past this many removed documents, since each change builds their shard again.
const MOST_REMOVED: usize = 1 << 14;
/// A last shard with less than one in this many of the index's tokens is folded into what is added.
const SMALL_SHARE: u64 = 32;

/// Removes documents from the index in `folder`. If any id is not there, nothing is removed.
/// The texts of their links leave the pages that they led to.
///
/// Of the options, only those for memory and the size of shards count.
pub fn delete(
    folder: &Path,
    ids: &[String],
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Summary> {
    revise(folder, ids, Folding::None, options, on_event)
}

/// Writes the index in `folder` again in as few shards as fit, without its removed documents.
///
/// Of the options, only those for memory and the size of shards count.
pub fn compact(
    folder: &Path,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Summary> {
    revise(folder, &[], Folding::All, options, on_event)
}

fn revise(
    folder: &Path,
    ids: &[String],
    folding: Folding,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Summary> {
    if folder.is_file() {
        let advice = "a one-file index cannot be changed; change its folder, and export that again";
        return Err(Error::Usage(advice.into()));
    }
    let output = Output::open(
        folder,
        crate::settings(folder)?.target,
        super::is_lean(folder),
    )?;
    let stored = Stored::read(folder)?;
    let index = open_all(&stored.shards)?;
    let mut absent: HashSet<&str> = ids.iter().map(String::as_str).collect();
    index.for_each_id(|id| _ = absent.remove(id))?;
    if let Some(id) = ids.iter().find(|id| absent.contains(id.as_str())) {
        return Err(Error::input(format!("no document has the id {id:?}")));
    }
    let ids: HashSet<&str> = ids.iter().map(String::as_str).collect();
    let options = BuildOptions {
        settings: stored.manifest.settings.clone(),
        synonyms: index.synonyms()?,
        append: false,
        lean: false,
        ..options.clone()
    };
    let goes = |id: &str| ids.contains(id);
    let amendments = Amendments::find(&index, &goes)?;
    // The ledger goes if it would call amended pages current. A compaction also drops one that
    // still holds the titles of deleted pages.
    let has_deleted = |it: Ledger| {
        it.ids()
            .any(|(id, _)| !has_document(&index, id).unwrap_or(false))
    };
    let drops_ledger = !amendments.is_empty()
        || folding == Folding::All
            && Ledger::read(folder, &stored.manifest)?.is_some_and(has_deleted);
    let revision = Revision {
        stored: &stored,
        index: &index,
        options: &options,
        goes: &goes,
        amendments: &amendments,
        folding,
        format: stored.manifest.format,
    };
    let revised = revision.publish(output, None, on_event, |ids, output| {
        let mut provenance = Provenance::draft(ids, None, &options, output)?;
        if !drops_ledger {
            provenance.hidden.ledger = ledger::carry_over(output)?;
        }
        Ok(provenance)
    });
    Ok(revised?.summary)
}

/// Which shards are folded besides those that have to be.
#[derive(Clone, Copy, PartialEq)]
pub enum Folding {
    None,
    /// The small ones at the end are folded, so that updates do not add a shard each.
    SmallShards,
    All,
}

pub struct Revision<'a> {
    pub stored: &'a Stored,
    pub index: &'a Index,
    pub options: &'a BuildOptions,
    /// Whether the document with an id is to be removed.
    pub goes: &'a dyn Fn(&str) -> bool,
    /// The documents that these touch leave their shards too, and are added again.
    pub amendments: &'a Amendments,
    pub folding: Folding,
    /// The format of the new shards.
    pub format: u32,
}

/// What becomes of a shard, and of its documents by their numbers.
#[derive(Default)]
struct Fate {
    staying: Vec<u32>,
    /// These include the documents that were removed earlier, and those that are amended.
    going: Vec<u32>,
    amended: Vec<u32>,
    /// Whether any document goes that had not been removed before.
    loses_more: bool,
    is_folded: bool,
}

impl Revision<'_> {
    /// Removes what goes, builds shards of what is folded and of what is `added`, and publishes
    /// them. `finish_ids` is called before that last step, to end the check of all the index's ids.
    pub fn publish(
        &self,
        output: Output,
        added: Option<&(dyn Source + Sync)>,
        on_event: &mut dyn FnMut(Event),
        finish_ids: impl FnOnce(&mut IdCheck, &Output) -> Result<Provenance>,
    ) -> Result<Published> {
        let (mut shards, mut folded) = (Vec::new(), Vec::new());
        for (position, fate) in self.fates()?.into_iter().enumerate() {
            if fate.is_folded {
                let mut docs = [fate.staying, fate.amended].concat();
                docs.sort_unstable();
                folded.push((position, docs));
                continue;
            } else if !fate.amended.is_empty() {
                folded.push((position, fate.amended));
            }
            let mut shard = self.stored.shards[position].clone();
            if fate.loses_more {
                shard.set_removal(self.write_removal(position, &fate.going, &output.staging)?);
            }
            shards.push(shard);
        }
        let source = Folded {
            index: self.index,
            shards: folded,
            amendments: self.amendments,
            added,
        };
        let job = Job {
            source: &source,
            options: self.options,
            staging: &output.staging,
            kept: &shards,
            format: self.format,
        };
        let mut staged = job.run(on_event)?;
        let provenance = finish_ids(&mut staged.ids, &output)?;
        let (settings, written) = (&self.options.settings, staged.shards);
        shards.extend(written.iter().map(|shard| shard.stored(settings.target)));
        if shards.is_empty() {
            return Err(Error::input(
                "that would leave no documents, and an index needs one; remove its folder instead",
            ));
        }
        let manifest = output.publish(settings, &shards, &provenance.hidden, on_event)?;
        Ok(Published {
            summary: manifest.summary(),
            is_indexed: provenance.is_indexed,
        })
    }

    fn fates(&self) -> Result<Vec<Fate>> {
        let entries = &self.stored.manifest.shards;
        let mut fates = Vec::new();
        for (position, entry) in entries.iter().enumerate() {
            let (originals, mut fate) = (Originals::new(self.index, position), Fate::default());
            originals.for_each(|doc, id, was_removed| {
                let is_amended = !was_removed && self.amendments.touch(id);
                fate.amended.extend(is_amended.then_some(doc));
                let goes = is_amended || !was_removed && (self.goes)(id);
                fate.loses_more |= goes;
                match goes || was_removed {
                    true => fate.going.push(doc),
                    false => fate.staying.push(doc),
                }
            })?;
            let gone: u64 = fate
                .going
                .iter()
                .map(|&doc| u64::from(originals.length(doc)))
                .sum();
            let is_few = gone * REMOVED_SHARE < entry.tokens && fate.going.len() <= MOST_REMOVED;
            fate.is_folded = self.folding == Folding::All
                || fate.loses_more && !(is_few && originals.can_remove(&fate.going)?);
            fates.push(fate);
        }
        if self.folding == Folding::SmallShards {
            // A browser pays for every shard in each search, so on the web all count as small.
            let total = self.stored.manifest.summary().tokens;
            let is_web = self.options.settings.target == Target::Web;
            let (small, mut gathered) = (if is_web { total } else { total / SMALL_SHARE }, 0);
            for (fate, entry) in fates.iter_mut().zip(entries).rev() {
                if entry.tokens > small.max(gathered) {
                    break;
                }
                (fate.is_folded, gathered) = (true, gathered + entry.tokens);
            }
        }
        // A shard that goes whole may be the only one with some synonyms, which a new one must take.
        let has_synonyms = self.options.synonyms != Default::default();
        if has_synonyms && fates.iter().any(|fate| fate.staying.is_empty()) {
            let left = fates.iter_mut().filter(|fate| !fate.staying.is_empty());
            if let Some(smallest) = left.min_by_key(|fate| (!fate.is_folded, fate.staying.len())) {
                smallest.is_folded = true;
            }
        }
        Ok(fates)
    }

    fn write_removal(&self, shard: usize, docs: &[u32], staging: &Staging) -> Result<StoredShard> {
        let settings = &self.options.settings;
        let mut builder =
            ShardBuilder::for_format(settings.clone(), Capacity::default(), self.format)?;
        for batch in restored(self.index, shard, docs) {
            let batch = batch?;
            builder.fill_with(&batch.documents, &batch.signals)?;
        }
        let folder = staging.scratch().join(format!("removal-{shard}"));
        let entry = write_shard(&folder, builder, settings.target)?;
        Ok(StoredShard::in_folder(&folder, entry, settings.target))
    }
}

/// What stays of the shards that are folded, what is amended, and then what is added.
struct Folded<'a> {
    index: &'a Index,
    shards: Vec<(usize, Vec<u32>)>,
    amendments: &'a Amendments,
    added: Option<&'a (dyn Source + Sync)>,
}

impl Source for Folded<'_> {
    fn batches(&self) -> Batches<'_> {
        let shards = self.shards.iter();
        let batches = shards.flat_map(|(shard, docs)| restored(self.index, *shard, docs));
        let placed = batches.map(|batch| {
            let mut batch = batch?;
            for (document, signals) in batch.documents.iter_mut().zip(&mut batch.signals) {
                self.amendments.apply(document, signals);
            }
            let places = batch
                .documents
                .iter()
                .map(|it| self.place_of_indexed(&it.id));
            batch.places = places.collect();
            Ok(batch)
        });
        Box::new(placed.chain(self.added.into_iter().flat_map(Source::batches)))
    }

    fn total_bytes(&self) -> Option<u64> {
        self.added?.total_bytes()
    }

    fn describe(&self, place: Place) -> String {
        self.added
            .map(|added| added.describe(place))
            .unwrap_or_default()
    }

    fn place_of_indexed(&self, id: &str) -> Place {
        self.added
            .map_or(EARLIER_INDEX, |added| added.place_of_indexed(id))
    }
}
