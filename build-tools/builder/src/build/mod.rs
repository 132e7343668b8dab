//! From documents to an index folder, in memory that does not grow with the collection.

mod feed;
pub mod ids;
mod options;
pub mod sharder;
pub mod source;

use std::path::{Path, PathBuf};

use wavetop_core::{Analyzer, Document, FORMAT_VERSION, Settings};
use wavetop_readers::{ReadOptions, Reader};

use crate::error::{Error, Result};
use crate::manifest::{Summary, to_json};
use crate::output::Output;
use crate::stored::{Stored, StoredShard};
pub use options::{BuildOptions, Event, Progress};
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
    run(
        &open_reader(inputs, read, folder, options)?,
        folder,
        options,
        on_event,
    )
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
    run(&Generator(&documents), folder, options, on_event)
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
    read.site_memory = Some(options.site_memory());
    Ok(Reader::open(inputs, &read)?)
}

fn run(
    source: &dyn Source,
    folder: &Path,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Summary> {
    let (output, kept) = prepare(folder, options)?;
    let job = Job {
        source,
        options,
        staging: &output.staging,
        kept: &kept,
        format: format(folder, options)?,
    };
    let mut staged = job.run(on_event)?;
    staged.ids.finish()?;
    let (shards, resumed) = (staged.shards, staged.resumed);
    let manifest = output.publish(&options.settings, &kept, &shards, on_event)?;
    Ok(Summary {
        resumed,
        ..manifest.summary()
    })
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
