//! From documents to an index folder, in memory that does not grow with the collection.

mod feed;
pub mod ids;
pub mod in_memory;
pub mod ledger;
mod options;
mod revision;
pub mod sharder;
pub mod source;
mod update;

use std::path::{Path, PathBuf};

use wavetop_core::{Analyzer, Document, FORMAT_VERSION, Settings};
use wavetop_readers::{ReadOptions, Reader};

use crate::error::{Error, Result};
use crate::manifest::{Summary, to_json};
use crate::output::{Output, StagedShard};
use crate::stored::{Stored, StoredShard};
pub use options::{BuildOptions, Event, Progress};
pub use revision::{compact, delete};
use sharder::Job;
use source::{Generator, Source};

/// Indexes files and folders into `folder`, on rayon's global pool.
///
/// An index that the folder holds stays whole until the new one replaces it, whatever happens to
/// the build. Shards that an interrupted build finished are used again. No file is overwritten or
/// removed that a build did not write.
pub fn build(
    inputs: &[PathBuf],
    read: &ReadOptions,
    folder: &Path,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Summary> {
    let reader = open_reader(inputs, read, folder, options)?;
    report_passed_over(&reader, on_event);
    // That is how a disk looks when it is not mounted.
    let is_empty = |input: &&PathBuf| input.read_dir().is_ok_and(|mut all| all.next().is_none());
    if let Some(input) = inputs.iter().filter(|_| options.update).find(is_empty) {
        let cause = "holds no documents; mount it, or leave it out to drop those that it had";
        return Err(Error::input(format!("{} {cause}", input.display())));
    }
    let (output, kept) = prepare(folder, options)?;
    if options.update
        && let Some(update) = update::Update::plan(&reader, folder, options)?
    {
        return update.run(output, options, on_event);
    }
    let remembered = ledger::is_kept(options).then_some(&reader);
    run(&reader, remembered, output, kept, options, on_event)
}

/// Like [`build`], for documents that the caller makes.
///
/// `documents` must give the same ones each time: it is called again if an interrupted build's
/// shards turn out to be of others.
pub fn build_from<I: Iterator<Item = Document> + Send>(
    documents: impl Fn() -> I,
    folder: &Path,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Summary> {
    if options.update {
        return Err(Error::Usage(
            "only a build from files can be an update".into(),
        ));
    }
    let (output, kept) = prepare(folder, options)?;
    run(
        &Generator(&documents),
        None,
        output,
        kept,
        options,
        on_event,
    )
}

/// Lists the inputs, without the output folder if it lies among them.
pub fn open_reader(
    inputs: &[PathBuf],
    read: &ReadOptions,
    folder: &Path,
    options: &BuildOptions,
) -> Result<Reader> {
    let mut read = read.clone();
    read.leave_out.push(folder.to_owned());
    read.plain |= options.settings.analyzer == Analyzer::Plain || format(folder, options)? < 2;
    read.keeps_cards |= ledger::is_kept(options);
    read.site_memory = Some(options.site_memory());
    Ok(Reader::open(inputs, &read)?)
}

pub fn report_passed_over(reader: &Reader, on_event: &mut dyn FnMut(Event)) {
    reader
        .passed_over()
        .iter()
        .cloned()
        .map(Event::PassedOver)
        .for_each(on_event);
}

/// Builds all of a source's documents. A ledger is written for the reader that is `remembered`.
fn run(
    source: &dyn Source,
    remembered: Option<&Reader>,
    output: Output,
    kept: Vec<StoredShard>,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Summary> {
    let job = Job {
        source,
        options,
        staging: &output.staging,
        kept: &kept,
        format: format(&output.folder, options)?,
    };
    let mut staged = job.run(on_event)?;
    let ledger = ledger::draft(remembered, &mut staged.ids, options, &output.staging)?;
    let (shards, resumed) = (staged.shards, staged.resumed);
    let shards = followed_by(kept, &shards, options)?;
    let manifest = output.publish(&options.settings, &shards, ledger, on_event)?;
    Ok(Summary {
        resumed,
        ..manifest.summary()
    })
}

/// An index's shards once a build has added its own, of which there must be some.
pub fn followed_by(
    mut kept: Vec<StoredShard>,
    staged: &[StagedShard],
    options: &BuildOptions,
) -> Result<Vec<StoredShard>> {
    if staged.is_empty() {
        return Err(Error::input("the input holds no documents"));
    }
    kept.extend(
        staged
            .iter()
            .map(|shard| shard.stored(options.settings.target)),
    );
    Ok(kept)
}

/// The format to write. What is appended is in the index's own, so that its scores stay those of
/// one build of all its documents.
pub fn format(folder: &Path, options: &BuildOptions) -> Result<u32> {
    match options.append {
        true => Ok(Stored::read(folder)?.manifest.format),
        false => Ok(FORMAT_VERSION),
    }
}

/// Checks the options and takes the folder. Also gives the shards that an append keeps.
pub fn prepare(folder: &Path, options: &BuildOptions) -> Result<(Output, Vec<StoredShard>)> {
    options.settings.check()?;
    options.capacity()?;
    let output = Output::open(folder, options.settings.target)?;
    if !options.append {
        return Ok((output, Vec::new()));
    }
    let Stored { manifest, shards } = Stored::read(folder)?;
    if manifest.settings != options.settings {
        let show = |settings: &Settings| String::from_utf8_lossy(&to_json(settings)).into_owned();
        return Err(Error::Usage(format!(
            "appending needs the index's own settings, {}, not {}",
            show(&manifest.settings),
            show(&options.settings)
        )));
    }
    Ok((output, shards))
}
