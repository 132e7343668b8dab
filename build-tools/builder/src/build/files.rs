//! A reader's files as a build's source.
//!
//! One odd file in a folder must not stop the rest. The readers see to that for faults that they
//! can find. This adds the two that they cannot: a document that the core refuses, and an id that
//! is in use.

use std::path::PathBuf;

use wavetop_core::unstable::check_document;
use wavetop_readers::{Batch, Place, Reader};

use super::feed::Notes;
use super::ids::IdCheck;
use super::renames::{NoPrecedent, Renames};
use super::source::{Batches, Source};
use crate::Event;
use crate::error::{Error, Result};

pub struct Files<'a> {
    pub reader: &'a Reader,
    /// For each file, whether to read it.
    pub wanted: Vec<bool>,
    pub renames: Renames,
}

impl<'a> Files<'a> {
    pub fn new(reader: &'a Reader, wanted: impl Fn(u32) -> bool) -> Self {
        Self {
            reader,
            wanted: (0..reader.files().len() as u32).map(wanted).collect(),
            renames: Renames::default(),
        }
    }

    pub fn all(reader: &'a Reader) -> Self {
        Self::new(reader, |_| true)
    }

    /// Runs a build. If it fails because documents of a folder share an id, they get new ids and it
    /// is run again. Looking for such clashes first would make every build read its input twice.
    ///
    /// The search for them spills to `scratch` whenever it holds `memory` bytes.
    pub fn without_clashes<T>(
        mut self,
        scratch: PathBuf,
        memory: u64,
        on_event: &mut dyn FnMut(Event),
        build: impl Fn(&Self, &mut dyn FnMut(Event)) -> Result<T>,
    ) -> Result<T> {
        let mut notes = Notes::default();
        let outcome = build(&self, &mut notes.unheard(on_event));
        let mut files = 0..self.wanted.len() as u32;
        let may_be_clash = matches!(outcome, Err(Error::Core(wavetop_core::Error::Input(_))))
            && files.any(|file| self.reader.forgives(file))
            && self.is_repeatable();
        if !may_be_clash {
            return outcome;
        }
        let claims = IdCheck::new(&self, scratch, memory).clashes()?;
        self.renames = Renames::settle(self.reader, &claims, &NoPrecedent);
        if self.renames.is_empty() {
            return outcome;
        }
        let warnings = self.renames.warnings(self.reader);
        warnings.map(Event::Warning).for_each(&mut *on_event);
        build(&self, &mut notes.unheard(on_event))
    }
}

impl Source for Files<'_> {
    fn batches(&self) -> Batches<'_> {
        let mut rename = self.renames.apply();
        let batches = self.reader.batches_of(|file| self.wanted[file as usize]);
        Box::new(batches.map(move |batch| {
            let mut batch = batch?;
            drop_refused(self.reader, &mut batch);
            rename(&mut batch);
            Ok(batch)
        }))
    }

    fn is_repeatable(&self) -> bool {
        self.total_bytes().is_some()
    }

    fn total_bytes(&self) -> Option<u64> {
        self.reader.total_bytes()
    }

    fn describe(&self, place: Place) -> String {
        self.reader.describe(place)
    }
}

/// Skips the documents that the core would refuse, if their files' faults are forgiven.
pub fn drop_refused(reader: &Reader, batch: &mut Batch) {
    let mut at = 0;
    while let Some(&place) = batch.places.get(at) {
        match check_document(&batch.documents[at], &batch.signals[at]) {
            Err(error) if reader.forgives(place.file) => {
                batch.documents.remove(at);
                batch.signals.remove(at);
                batch.places.remove(at);
                batch.skipped.push(reader.skip(place, &error.to_string()));
            }
            _ => at += 1,
        }
    }
}
