//! BM25's top ten beside tantivy's, on the same text and one thread.

use std::io::{self, PipeWriter};
use std::path::Path;
use std::thread;

use anyhow::Result;
use harness::table::{figure, spread};
use harness::timing::{self, interleave};
use native::agreement::{self, Leeway};
use native::systems::fresh_folder;
use native::systems::tantivy::{self, Contents, Tantivy};
use native::systems::wavetop::{hits, options};
use wavetop_core::{Index, Mode, Store};

/// Tantivy's times on the JSON Lines that `feed` writes, our times, and the ratio of their means.
pub fn compare(
    index: &Index<impl Store>,
    queries: &[String],
    folder: &Path,
    feed: impl FnOnce(PipeWriter) -> io::Result<()> + Send,
) -> Result<[String; 3]> {
    fresh_folder(folder)?;
    let (text, input) = io::pipe()?;
    thread::scope(|scope| {
        let feeder = scope.spawn(|| feed(input));
        tantivy::build(text, folder, Contents::Frequencies, 2)?;
        anyhow::Ok(feeder.join().expect("the feeder panicked")?)
    })?;
    let (tantivy, options) = (
        Tantivy::in_folder(folder)?,
        options("bm25-lucene", Mode::Or, 10),
    );
    let (ours, theirs) = (
        hits(index, queries, &options)?,
        tantivy.hits(queries, Mode::Or, 10)?,
    );
    agreement::check(queries, &ours, &theirs, Leeway::RoundedLengths)?;
    let systems = [
        timing::pass(|query| index.rank(query, &options)),
        tantivy.pass(Mode::Or, 10),
    ];
    let times = interleave(queries, 3, &systems)?;
    Ok([
        spread(&times[1]),
        spread(&times[0]),
        figure(times[0].mean() / times[1].mean()),
    ])
}
