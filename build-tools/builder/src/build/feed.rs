//! A cursor over documents that another thread reads ahead.

use std::sync::mpsc::{self, Receiver};
use std::thread;

use wavetop_core::{Document, Signals};
use wavetop_readers::{Batch, Place};

use super::source::Batches;
use crate::Event;
use crate::error::Result;

pub struct Feed {
    /// Gives `None` at the end, to tell that from a reader that panicked.
    batches: Option<Receiver<Option<wavetop_core::Result<Batch>>>>,
    current: Batch,
    /// How many documents of the current batch have been taken.
    taken: usize,
}

impl Feed {
    /// Runs `consume` while the next batch is being read. No more than one is read ahead.
    pub fn run<T>(batches: Batches<'_>, consume: impl FnOnce(&mut Self) -> T) -> T {
        let (sender, receiver) = mpsc::sync_channel(0);
        thread::scope(|scope| {
            scope.spawn(move || {
                let mut messages = batches.map(Some).chain([None]);
                // Sending fails once the consumer has given up.
                let _ = messages.try_for_each(|message| sender.send(message).ok());
            });
            consume(&mut Self {
                batches: Some(receiver),
                current: Batch::default(),
                taken: 0,
            })
        })
    }

    /// The next documents, with none only at the end. They stay until they are taken.
    pub fn peek(&mut self, on_event: &mut dyn FnMut(Event)) -> Result<(&[Document], &[Signals])> {
        while self.taken == self.current.documents.len()
            && let Some(batches) = &self.batches
        {
            match batches.recv().expect("the reading thread panicked") {
                Some(batch) => {
                    (self.current, self.taken) = (batch?, 0);
                    report(&mut self.current, on_event);
                }
                None => self.batches = None,
            }
        }
        let Batch {
            documents, signals, ..
        } = &self.current;
        Ok((&documents[self.taken..], &signals[self.taken..]))
    }

    /// Takes the first `count` of the documents that `peek` gave.
    pub fn take(&mut self, count: usize) -> impl Iterator<Item = ((&Document, &Signals), Place)> {
        let range = self.taken..self.taken + count;
        self.taken = range.end;
        let places = self.current.places[range.clone()].iter().copied();
        let signals = &self.current.signals[range.clone()];
        self.current.documents[range]
            .iter()
            .zip(signals)
            .zip(places)
    }

    pub fn bytes_read(&self) -> u64 {
        self.current.bytes_read
    }
}

/// Passes on what the readers had to say of a batch.
pub fn report(batch: &mut Batch, on_event: &mut dyn FnMut(Event)) {
    let skipped = batch.skipped.drain(..).map(Event::Skipped);
    let warnings = batch.warnings.drain(..).map(Event::Warning);
    let abridged = batch.abridged.drain(..).map(Event::Abridged);
    skipped.chain(abridged).chain(warnings).for_each(on_event);
}

/// Counts the events other than progress, such as warnings and skipped files. A second reading of
/// the input gives the same ones in the same order, so the count is enough not to repeat them.
#[derive(Default)]
pub struct Notes {
    reported: usize,
}

impl Notes {
    /// A listener for one reading, which passes on all but the notes that an earlier one did.
    pub fn unheard(&mut self, on_event: &mut dyn FnMut(Event)) -> impl FnMut(Event) {
        let mut heard = 0;
        move |event| {
            let is_progress = matches!(
                event,
                Event::Progress(_)
                    | Event::Sorting { .. }
                    | Event::Written { .. }
                    | Event::Resumed { .. }
            );
            if !is_progress {
                heard += 1;
                if heard <= self.reported {
                    return;
                }
                self.reported = heard;
            }
            on_event(event);
        }
    }
}
