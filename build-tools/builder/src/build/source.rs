//! Where a build's documents come from.

use wavetop_core::{Document, Signals};
use wavetop_readers::{Batch, Place};

pub type Batches<'a> = Box<dyn Iterator<Item = wavetop_core::Result<Batch>> + Send + 'a>;

/// The place of a document that the index has already, from some input that is not known.
pub const EARLIER_INDEX: Place = Place {
    file: u32::MAX,
    line: 0,
};

pub trait Source {
    /// The documents from the first on.
    fn batches(&self) -> Batches<'_>;

    /// A place in words, for a message.
    fn describe(&self, place: Place) -> String;

    /// Whether `batches` can be called a second time, to resume a build. A pipe does not allow it.
    fn is_repeatable(&self) -> bool {
        false
    }

    /// The input's size, if that is known, for a progress bar.
    fn total_bytes(&self) -> Option<u64> {
        None
    }

    /// Where a document came from that the index has already.
    fn place_of_indexed(&self, _id: &str) -> Place {
        EARLIER_INDEX
    }
}

/// Documents that the caller makes. A place's line is the document's position.
pub struct Generator<'a, I>(pub &'a dyn Fn() -> I);

/// How much makes a batch, which is enough to keep every core busy with analysis.
pub const BATCH_BYTES: u64 = 4 << 20;

impl<I: Iterator<Item = Document> + Send> Source for Generator<'_, I> {
    fn batches(&self) -> Batches<'_> {
        let mut documents = self.0().fuse().zip(1..);
        let mut bytes_read = 0;
        Box::new(std::iter::from_fn(move || {
            let mut batch = Batch::default();
            let mut held = 0;
            while held < BATCH_BYTES
                && let Some((document, line)) = documents.next()
            {
                let bytes = document.title.len() + document.text.len();
                bytes_read += bytes as u64;
                held += (bytes + size_of::<(Document, Signals)>()) as u64;
                batch.documents.push(document);
                batch.signals.push(Signals::default());
                batch.places.push(Place { file: 0, line });
            }
            batch.bytes_read = bytes_read;
            (held > 0).then_some(Ok(batch))
        }))
    }

    fn is_repeatable(&self) -> bool {
        true
    }

    fn describe(&self, place: Place) -> String {
        format!("document {}", place.line)
    }
}
