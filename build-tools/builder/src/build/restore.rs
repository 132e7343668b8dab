//! Reads documents back out of a shard, as they went in.

use rayon::prelude::*;
use wavetop_core::unstable::Originals;
use wavetop_readers::Batch;

use super::source::{BATCH_BYTES, Batches};
use crate::stored::Index;

/// About how much memory a restored document takes, for itself and for each of its tokens.
const DOCUMENT_BYTES: u64 = 512;
const TOKEN_BYTES: u64 = 8;

/// The documents of a shard that have these numbers, which must ascend.
pub fn restored<'a>(index: &'a Index, shard: usize, docs: &'a [u32]) -> Batches<'a> {
    let originals = Originals::new(index, shard);
    let labels = match originals.labels(|doc| docs.binary_search(&doc).is_ok()) {
        Ok(labels) => labels,
        Err(error) => return Box::new(std::iter::once(Err(error))),
    };
    let mut rest = docs;
    Box::new(std::iter::from_fn(move || {
        let mut bytes = 0;
        let fitting = rest.iter().take_while(|&&doc| {
            let has_room = bytes < BATCH_BYTES;
            bytes += DOCUMENT_BYTES + TOKEN_BYTES * u64::from(originals.length(doc));
            has_room
        });
        let run = rest
            .split_off(..fitting.count())
            .filter(|run| !run.is_empty())?;
        let run = run.par_iter().map(|&doc| originals.restore(doc, &labels));
        Some(run.collect::<wavetop_core::Result<Vec<_>>>().map(|run| {
            let mut batch = Batch::default();
            (batch.documents, batch.signals) = run.into_iter().unzip();
            batch
        }))
    }))
}
