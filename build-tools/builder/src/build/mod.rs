//! From documents to an index folder, in memory that does not grow with the collection.
//!
//! A file takes this way:
//!
//! 1. [`open_reader`] lists it, and [`prepare`] locks the output folder.
//! 2. [`Files`] has the readers parse it, and [`feed`] hands on their batches from another thread.
//! 3. [`sharder`] gives its documents to the core's `ShardBuilder`, and writes each shard that is
//!    full into a hidden folder.
//! 4. [`ids`] checks that no id occurs twice, and [`provenance`] notes which file gave which.
//! 5. [`Output::publish`] moves the shards in, and replaces the manifest.
//!
//! An [`update`] first works out which files have to take that way. A [`revision`] then removes the
//! documents that they replace.

mod appended;
mod borrowed;
mod feed;
pub mod files;
pub mod ids;
pub mod in_memory;
mod ledger;
mod new_shards;
mod options;
pub mod provenance;
mod renames;
mod restore;
mod revision;
pub mod sharder;
pub mod source;
pub mod unrecorded;
mod update;

use std::path::{Path, PathBuf};

use wavetop_core::{Analyzer, Document, FORMAT_VERSION, Settings, Target};
use wavetop_readers::{ReadOptions, Reader};

use crate::Event;
use crate::error::{Error, Result};
use crate::manifest::{Summary, to_json};
use crate::output::{Output, StagedShard};
use crate::stored::{Stored, StoredShard};
use files::Files;
use new_shards::NewShards;
pub use options::BuildOptions;
use provenance::Published;
pub use revision::{compact, delete};
use source::{Generator, Source};
use update::Update;

/// Names this very code, by a digest of its sources that the build script makes. Shards and ledgers
/// record it, so that a build never takes over the work of code that might have done it
/// differently.
pub const CODE: &str = concat!(env!("CARGO_PKG_VERSION"), " ", env!("WAVETOP_CODE"));

/// The first format whose pages are read as parts of a site. Before it, each stood for itself.
const FORMAT_WITH_SITES: u32 = 2;
/// The first format that holds a page's boost.
const FORMAT_WITH_BOOSTS: u32 = 3;
/// The first format in which a native index has the file filters and all front matter unasked.
const FORMAT_WITH_PRIVATE_FIELDS: u32 = 3;

/// An index that was built of files. For the command line; no promise to other callers.
pub struct Built {
    /// Its size.
    pub summary: Summary,
    /// The files.
    pub reader: Reader,
    /// For each of them, whether the index has a document of it.
    pub is_indexed: Vec<bool>,
}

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
    Ok(build_files(inputs, read, folder, options, on_event)?.summary)
}

/// Like [`build`], and tells what became of the files.
pub fn build_files(
    inputs: &[PathBuf],
    read: &ReadOptions,
    folder: &Path,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Built> {
    let reader = open_reader(inputs, read, folder, options)?;
    report_passed_over(&reader, on_event);
    if options.update {
        refuse_empty_folders(inputs)?;
    }
    let (output, kept) = prepare(folder, options)?;
    let Published {
        summary,
        is_indexed,
    } = if options.update
        && let Some(update) = Update::plan(&reader, folder, options)?
    {
        update.run(output, options, on_event)?
    } else {
        build_all(&reader, output, kept, options, on_event)?
    };
    Ok(Built {
        summary,
        reader,
        is_indexed,
    })
}

/// A disk that is not mounted looks like an empty folder, and an update would drop all its
/// documents.
fn refuse_empty_folders(inputs: &[PathBuf]) -> Result<()> {
    let is_empty = |input: &&PathBuf| input.read_dir().is_ok_and(|mut all| all.next().is_none());
    if let Some(input) = inputs.iter().find(is_empty) {
        let cause = "holds no documents; mount it, or leave it out to drop those that it had";
        return Err(Error::input(format!("{} {cause}", input.display())));
    }
    Ok(())
}

/// Reads every one of a reader's files.
fn build_all(
    reader: &Reader,
    output: Output,
    kept: Vec<StoredShard>,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Published> {
    let stage = |files: &Files, on_event: &mut dyn FnMut(Event)| {
        let mut new = NewShards::stage(files, Some(reader), &output, &kept, options, on_event)?;
        // With new ids this is a second attempt. Shards that it took over from the first must not
        // be reported as those of an interrupted build.
        if !files.renames.is_empty() {
            new.resumed = 0;
        }
        Ok(new)
    };
    let (scratch, memory) = (output.staging.scratch(), options.id_memory());
    let new = Files::all(reader).without_clashes(scratch, memory, on_event, stage)?;
    new.publish(output, kept, options, on_event)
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
    build_source(&Generator(&documents), folder, options, on_event)
}

/// Like [`build`], for a stream of JSON Lines. For the Python package; no promise to other callers.
pub fn build_from_lines(
    lines: Box<dyn std::io::Read + Send>,
    read: &ReadOptions,
    folder: &Path,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Summary> {
    let reader = Reader::of_lines(lines, &read_options(read, folder, options)?)?;
    build_source(&Files::all(&reader), folder, options, on_event)
}

/// Builds from something other than files, of which no ledger can be kept.
fn build_source(
    source: &dyn Source,
    folder: &Path,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Summary> {
    let (output, kept) = prepare(folder, options)?;
    let new = NewShards::stage(source, None, &output, &kept, options, on_event)?;
    Ok(new.publish(output, kept, options, on_event)?.summary)
}

/// Lists the inputs, without the output folder if it lies among them.
pub fn open_reader(
    inputs: &[PathBuf],
    read: &ReadOptions,
    folder: &Path,
    options: &BuildOptions,
) -> Result<Reader> {
    Ok(Reader::open(inputs, &read_options(read, folder, options)?)?)
}

/// The user's way of reading, with what the index and the kind of build add to it.
fn read_options(read: &ReadOptions, folder: &Path, options: &BuildOptions) -> Result<ReadOptions> {
    let mut read = read.clone();
    read.leave_out.push(folder.to_owned());
    // What is appended to an index of an earlier format is read as the rest of it was.
    let format = format_to_write(folder, options)?;
    read.plain |= options.settings.analyzer == Analyzer::Plain || format < FORMAT_WITH_SITES;
    if format < FORMAT_WITH_BOOSTS && !read.boost.is_empty() {
        let cause = format!("an index of format {format} cannot hold a boost; build it again");
        return Err(Error::input(cause));
    }
    read.is_private =
        options.settings.target != Target::Web && format >= FORMAT_WITH_PRIVATE_FIELDS;
    read.keeps_cards |= ledger::is_kept(options);
    read.doubts_empty_links = options.update;
    read.site_memory = Some(options.site_memory());
    Ok(read)
}

pub fn report_passed_over(reader: &Reader, on_event: &mut dyn FnMut(Event)) {
    for file in reader.passed_over() {
        on_event(Event::PassedOver(file.clone()));
    }
}

/// The shards that are kept, and then the new ones. A build that has made none is refused.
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

/// What is appended is written in the index's own format, so that its scores stay those of
/// one build of all its documents.
pub fn format_to_write(folder: &Path, options: &BuildOptions) -> Result<u32> {
    match options.append {
        true => Ok(Stored::read(folder)?.manifest.format),
        false => Ok(FORMAT_VERSION),
    }
}

fn is_lean(folder: &Path) -> bool {
    Stored::read(folder).is_ok_and(|stored| crate::runtime::is_lean(&stored.manifest))
}

/// Checks the options and locks the folder. Also gives the shards that an append keeps.
pub fn prepare(folder: &Path, options: &BuildOptions) -> Result<(Output, Vec<StoredShard>)> {
    options.settings.check()?;
    options.check()?;
    let is_lean = options.lean || options.append && is_lean(folder);
    let output = Output::open(folder, options.settings.target, is_lean)?;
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
