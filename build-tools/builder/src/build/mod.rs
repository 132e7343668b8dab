//! From documents to an index folder, in memory that does not grow with the collection.

mod appended;
mod borrowed;
mod feed;
pub mod files;
pub mod ids;
pub mod in_memory;
mod ledger;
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
pub use options::BuildOptions;
use provenance::Provenance;
pub use revision::{compact, delete};
use sharder::Job;
use source::{Generator, Source};

/// Stands for the code that reads and writes, so that no work of other code is taken over. The build
/// script makes the digest.
pub const CODE: &str = concat!(env!("CARGO_PKG_VERSION"), " ", env!("WAVETOP_CODE"));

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
    // That is how a disk looks when it is not mounted.
    let is_empty = |input: &&PathBuf| input.read_dir().is_ok_and(|mut all| all.next().is_none());
    if let Some(input) = inputs.iter().filter(|_| options.update).find(is_empty) {
        let cause = "holds no documents; mount it, or leave it out to drop those that it had";
        return Err(Error::input(format!("{} {cause}", input.display())));
    }
    let (output, kept) = prepare(folder, options)?;
    let plan = || update::Update::plan(&reader, folder, options);
    let (summary, is_indexed) = match options.update.then(plan).transpose()?.flatten() {
        Some(update) => update.run(output, options, on_event)?,
        None => {
            let spill = (output.staging.scratch(), options.id_memory());
            let files = Files::new(&reader, |_| true);
            let draft = files.without_clashes(spill, on_event, |files, on_event| {
                let mut draft =
                    Draft::stage(files, Some(&reader), &output, &kept, options, on_event)?;
                // What the first attempt left is no interrupted build's.
                if files.renames.changes().next().is_some() {
                    draft.resumed = 0;
                }
                Ok(draft)
            })?;
            draft.publish(output, kept, options, on_event)?
        }
    };
    Ok(Built {
        summary,
        reader,
        is_indexed,
    })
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
    let draft = Draft::stage(
        &Generator(&documents),
        None,
        &output,
        &kept,
        options,
        on_event,
    )?;
    Ok(draft.publish(output, kept, options, on_event)?.0)
}

/// Like [`build`], for a stream of JSON Lines. For the Python package; no promise to other callers.
pub fn build_from_lines(
    lines: Box<dyn std::io::Read + Send>,
    read: &ReadOptions,
    folder: &Path,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Summary> {
    let reader = Reader::of_lines(lines, &suited(read, folder, options)?)?;
    let (output, kept) = prepare(folder, options)?;
    let records = Files::new(&reader, |_| true);
    let draft = Draft::stage(&records, None, &output, &kept, options, on_event)?;
    Ok(draft.publish(output, kept, options, on_event)?.0)
}

/// Lists the inputs, without the output folder if it lies among them.
pub fn open_reader(
    inputs: &[PathBuf],
    read: &ReadOptions,
    folder: &Path,
    options: &BuildOptions,
) -> Result<Reader> {
    Ok(Reader::open(inputs, &suited(read, folder, options)?)?)
}

/// The user's way of reading, with what the index and the kind of build add to it.
fn suited(read: &ReadOptions, folder: &Path, options: &BuildOptions) -> Result<ReadOptions> {
    let mut read = read.clone();
    read.leave_out.push(folder.to_owned());
    let format = format(folder, options)?;
    read.plain |= options.settings.analyzer == Analyzer::Plain || format < 2;
    if format < 3 && !read.boost.is_empty() {
        let cause = format!("an index of format {format} cannot hold a boost; build it again");
        return Err(Error::input(cause));
    }
    // What is appended to an index of an earlier format is read as the rest of it was.
    read.is_private = options.settings.target != Target::Web && format >= 3;
    read.keeps_cards |= ledger::is_kept(options);
    read.doubts_empty_links = options.update;
    read.site_memory = Some(options.site_memory());
    Ok(read)
}

pub fn report_passed_over(reader: &Reader, on_event: &mut dyn FnMut(Event)) {
    reader
        .passed_over()
        .iter()
        .cloned()
        .map(Event::PassedOver)
        .for_each(on_event);
}

/// New shards whose ids have been checked, ready to be published.
struct Draft {
    shards: Vec<StagedShard>,
    resumed: usize,
    provenance: Provenance,
}

impl Draft {
    /// Builds all of a source's documents, which may be those of a `reader`.
    fn stage(
        source: &dyn Source,
        reader: Option<&Reader>,
        output: &Output,
        kept: &[StoredShard],
        options: &BuildOptions,
        on_event: &mut dyn FnMut(Event),
    ) -> Result<Self> {
        let job = Job {
            source,
            options,
            staging: &output.staging,
            kept,
            format: format(&output.folder, options)?,
        };
        let mut staged = job.run(on_event)?;
        Ok(Self {
            provenance: Provenance::draft(&mut staged.ids, reader, options, output)?,
            shards: staged.shards,
            resumed: staged.resumed,
        })
    }

    /// Also says of each of the reader's files whether the index has a document of it.
    fn publish(
        self,
        output: Output,
        kept: Vec<StoredShard>,
        options: &BuildOptions,
        on_event: &mut dyn FnMut(Event),
    ) -> Result<(Summary, Vec<bool>)> {
        let shards = followed_by(kept, &self.shards, options)?;
        let manifest = output.publish(
            &options.settings,
            &shards,
            &self.provenance.hidden,
            on_event,
        )?;
        let summary = Summary {
            resumed: self.resumed,
            ..manifest.summary()
        };
        Ok((summary, self.provenance.is_indexed))
    }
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

fn is_lean(folder: &Path) -> bool {
    Stored::read(folder).is_ok_and(|stored| crate::runtime::is_lean(&stored.manifest))
}

/// Checks the options and takes the folder. Also gives the shards that an append keeps.
pub fn prepare(folder: &Path, options: &BuildOptions) -> Result<(Output, Vec<StoredShard>)> {
    options.settings.check()?;
    options.capacity()?;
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
