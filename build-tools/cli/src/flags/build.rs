//! The flags that say what to index, how and where, on one machine or on many.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use wavetop_builder::BuildOptions;
use wavetop_core::Target;

use super::reader::ReaderFlags;
use super::settings::SettingsFlags;
use crate::failure::{Failure, Result};

/// The folder that sites keep their index in. The server answers below it as well as at the root.
pub const INDEX_FOLDER: &str = "wavetop";

#[derive(clap::Args)]
pub struct BuildFlags {
    /// Folders or files: web pages, Markdown, text, PDF, Office files, books, mail, notebooks, JSON,
    /// tables, TREC or WARC, compressed or not; `-` is standard input
    #[arg(value_name = "INPUT")]
    pub input: Vec<PathBuf>,

    /// The folder to write the index to [default with --web: `wavetop` in the input folder]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: Option<PathBuf>,

    /// Write a folder for any static host: the index, the runtime and a search page
    #[arg(long)]
    web: bool,

    /// Add to the index in DIR instead of replacing it
    #[arg(long)]
    append: bool,

    /// Rules such as `car, automobile` or `k8s => kubernetes`, one to a line
    #[arg(long, value_name = "FILE", value_hint = ValueHint::AnyPath)]
    synonyms: Option<PathBuf>,

    #[command(flatten)]
    shape: ShapeFlags,
    #[command(flatten)]
    settings: SettingsFlags,

    #[command(flatten)]
    pub reader: ReaderFlags,
}

impl BuildFlags {
    /// The output folder.
    pub fn output(&self) -> Result<PathBuf> {
        super::local(&self.place()?).map(Path::to_owned)
    }

    /// The output, which may be a URL. Clap cannot require it or the input, as wavetop.toml may give them.
    pub fn place(&self) -> Result<PathBuf> {
        match (&self.input[..], &self.output) {
            ([_, ..], Some(output)) => Ok(output.clone()),
            ([site], None) if self.web && site.is_dir() => Ok(site.join(INDEX_FOLDER)),
            _ => Err(Failure::Usage(
                "name what to index and where to put it: wavetop build INPUT... -o DIR".into(),
            )),
        }
    }

    /// An `update`, like an append, has the index's own settings unless flags say otherwise.
    pub fn options(&self, update: bool) -> Result<BuildOptions> {
        let mut options = self.shape.size.options();
        options.lean = self.shape.lean;
        if self.append {
            options.settings = wavetop_builder::settings(&self.output()?)?;
        } else if update {
            options.settings = wavetop_builder::settings(&self.output()?).unwrap_or_default();
        }
        if self.web {
            options.settings.target = Target::Web;
        }
        self.settings.apply(&mut options.settings);
        if let Some(file) = &self.synonyms {
            options.synonyms = wavetop_readers::read_synonyms(file)?;
        } else if update && let Ok(index) = wavetop_builder::open(&self.output()?) {
            options.synonyms = index.synonyms().unwrap_or_default();
        }
        (options.append, options.update) = (self.append, update);
        Ok(options)
    }
}

/// The flags that shape an index's files, and that it does not hold among its settings.
#[derive(clap::Args)]
pub struct ShapeFlags {
    /// With --web: leave out the playground, and the builder that indexes a visitor's own files
    #[arg(long)]
    lean: bool,
    #[command(flatten)]
    size: SizeFlags,
}

/// The flags that say how large a new shard may be.
#[derive(clap::Args)]
pub struct SizeFlags {
    /// The most memory to use, such as 512M or 8G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<u64>,
    /// Start a new shard after this many tokens [default: as many as fit in memory]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    shard_tokens: Option<u64>,
}

impl SizeFlags {
    pub fn options(&self) -> BuildOptions {
        let mut options = BuildOptions::default();
        options.memory = self.memory.unwrap_or(options.memory);
        options.shard_tokens = self.shard_tokens;
        options
    }
}

/// Parses a size in bytes, where K, M, G and T are powers of 1024.
fn size(text: &str) -> Result<u64, &'static str> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|_| "expected a size such as 512M or 8G")
}
