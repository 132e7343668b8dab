//! A whole build in memory and on one thread, for the browser. No promise to other callers.

use std::path::PathBuf;

use wavetop_core::{Capacity, FORMAT_VERSION, Index, Settings, ShardBuilder, Store, unseal};
use wavetop_readers::Reader;

use super::files::Files;
use super::source::Source;
use crate::error::{Error, Result};
use crate::manifest::{Manifest, ShardEntry};
use crate::stored::{one_file, web};
use crate::{Event, Progress};

/// Phones give a page little more, and WebAssembly's memory never shrinks.
const MEMORY: u64 = 768 << 20;

/// Gives the bytes of a one-file index. `runtime` gives the runtime's files by name.
pub fn build_in_memory(
    reader: &Reader,
    settings: Settings,
    runtime: &dyn Fn(&str) -> Option<Vec<u8>>,
    on_event: &mut dyn FnMut(Event),
) -> Result<Vec<u8>> {
    super::report_passed_over(reader, on_event);
    // With no limit on its memory, the search for clashes never needs a folder.
    Files::all(reader).without_clashes(PathBuf::new(), u64::MAX, on_event, |files, on_event| {
        build(files, settings.clone(), runtime, on_event)
    })
}

fn build(
    files: &Files,
    settings: Settings,
    runtime: &dyn Fn(&str) -> Option<Vec<u8>>,
    on_event: &mut dyn FnMut(Event),
) -> Result<Vec<u8>> {
    let capacity = Capacity {
        memory: MEMORY,
        ..Capacity::default()
    };
    let mut builder = ShardBuilder::new(settings.clone(), capacity)?;
    for batch in files.batches() {
        let mut batch = batch?;
        super::feed::report(&mut batch, on_event);
        if builder.fill_with(&batch.documents, &batch.signals)? < batch.documents.len() {
            let (words, memory) = (builder.tokens(), MEMORY >> 20);
            return Err(Error::Core(wavetop_core::Error::Limit(format!(
                "{words} words fill the {memory} MiB that a build may take here; \
                 the command line, `wavetop build`, has no such limit"
            ))));
        }
        on_event(Event::Progress(Progress {
            documents: builder.documents(),
            tokens: builder.tokens(),
            bytes_read: batch.bytes_read,
            bytes_total: files.total_bytes(),
        }));
    }
    on_event(Event::Sorting { shard: 0 });
    let (documents, tokens) = (builder.documents(), builder.tokens());
    let shard = builder.finish()?;
    let mut entry = ShardEntry::new(&shard, documents, tokens);
    let chunks = web::pack(&shard, &mut entry)?;
    let head = Head(unseal(shard.id(), 0, &shard.chunks()[0])?);
    let languages = Index::open(vec![head])?.stats().languages;
    let manifest = Manifest::new(FORMAT_VERSION, settings, vec![entry]);
    one_file::join(manifest, &[chunks], languages, runtime)
}

/// A shard's first chunk, which is all that opening it reads.
struct Head<'a>(&'a [u8]);

impl Store for Head<'_> {
    fn chunk(&self, number: u32) -> wavetop_core::Result<&[u8]> {
        (number == 0)
            .then_some(self.0)
            .ok_or(wavetop_core::Error::Missing)
    }
}
