//! One build in processes that share no file system. The Spark job brings each its own files, and
//! carries shards and ids between them and an object store.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use wavetop_core::{FORMAT_VERSION, Target};
use wavetop_readers::{Place, ReadOptions, Reader};

use crate::build::files::drop_refused;
use crate::build::ids::IdCheck;
use crate::build::sharder::Job;
use crate::build::source::{Batches, Source};
use crate::build::{open_reader, report_passed_over};
use crate::error::{Context, Error, Result};
use crate::manifest::{Manifest, ShardEntry};
use crate::output::Staging;
use crate::{BuildOptions, Event, Summary};

/// A task's inputs.
#[derive(Deserialize)]
pub struct Split {
    inputs: Vec<PathBuf>,
    /// The number of its first file among those of all tasks.
    first: u32,
}

/// What a task made.
#[derive(Serialize, Deserialize)]
pub struct Part {
    entries: Vec<ShardEntry>,
    /// Where each file of the index lies now, by its path in the index.
    files: BTreeMap<String, PathBuf>,
    ids: PathBuf,
    /// The input files, by their numbers.
    names: BTreeMap<u32, String>,
}

/// Refuses what needs the index's folder at hand.
pub fn check(options: &BuildOptions) -> Result<()> {
    options.settings.check()?;
    options.check()?;
    match options.append || options.settings.target == Target::Web {
        true => Err(Error::Usage(
            "--append and --web need paths, and take no URL".into(),
        )),
        false => Ok(()),
    }
}

/// Builds the shards of all of a task's files in `staging`.
pub fn stage(
    split: &Split,
    read: &ReadOptions,
    staging: &Path,
    options: &BuildOptions,
    on_event: &mut dyn FnMut(Event),
) -> Result<Part> {
    std::fs::create_dir(staging).cannot("create", staging)?;
    let reader = open_reader(&split.inputs, read, staging, options)?;
    report_passed_over(&reader, on_event);
    let job = Job {
        source: &Numbered(&reader, split.first),
        options,
        staging: &Staging {
            root: staging.to_owned(),
        },
        kept: &[],
        format: FORMAT_VERSION,
    };
    let mut staged = job.run(on_event)?;
    let files = staged.shards.iter().map(|shard| {
        let path = shard.entry.native_path();
        (path.clone(), shard.folder.join(path))
    });
    let name = |file| reader.describe(Place { file, line: 0 });
    Ok(Part {
        files: files.collect(),
        ids: staged.ids.save()?,
        entries: staged.shards.into_iter().map(|shard| shard.entry).collect(),
        names: (0..reader.files().len() as u32)
            .map(|file| (split.first + file, name(file)))
            .collect(),
    })
}

/// The manifest of all parts, unless two of their ids are the same.
pub fn join(
    parts: Vec<Part>,
    scratch: &Path,
    options: &BuildOptions,
) -> Result<(Vec<u8>, Summary)> {
    let names = Names(parts.iter().flat_map(|part| part.names.clone()).collect());
    let (mut ids, mut entries) = (
        IdCheck::new(&names, scratch.to_owned(), options.id_memory()),
        Vec::new(),
    );
    for part in parts {
        ids.add_run(part.ids);
        entries.extend(part.entries);
    }
    ids.finish(|_, _| Ok(()))?;
    if entries.is_empty() {
        return Err(Error::input("the input holds no documents"));
    }
    let manifest = Manifest::new(FORMAT_VERSION, options.settings.clone(), entries);
    Ok((manifest.encode(), manifest.summary()))
}

/// A reader whose files are numbered from some number on.
struct Numbered<'a>(&'a Reader, u32);

impl Source for Numbered<'_> {
    fn batches(&self) -> Batches<'_> {
        Box::new(self.0.batches().of_a_part().map(|batch| {
            let mut batch = batch?;
            drop_refused(self.0, &mut batch);
            batch
                .places
                .iter_mut()
                .for_each(|place| place.file += self.1);
            Ok(batch)
        }))
    }

    fn describe(&self, Place { file, line }: Place) -> String {
        self.0.describe(Place {
            file: file.wrapping_sub(self.1),
            line,
        })
    }
}

/// The files of all tasks, of which only the names are at hand.
struct Names(BTreeMap<u32, String>);

impl Source for Names {
    fn batches(&self) -> Batches<'_> {
        Box::new(std::iter::empty())
    }

    fn describe(&self, Place { file, line }: Place) -> String {
        let name = self.0.get(&file).map_or("an unknown file", String::as_str);
        if line == 0 {
            name.into()
        } else {
            format!("{name}:{line}")
        }
    }
}
