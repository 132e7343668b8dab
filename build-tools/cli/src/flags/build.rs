//! The flags that say what to index, how and where, on one machine or on many.

use std::path::{Path, PathBuf};

use clap::ValueHint;
use wavetop_builder::BuildOptions;
use wavetop_core::Target;

use super::reader::ReaderFlags;
use super::settings::SettingsFlags;
use crate::failure::{Failure, Result};

#[derive(clap::Args)]
pub struct BuildFlags {
    /// Folders or files: HTML, Markdown, text, PDF, JSON, JSON Lines, CSV, TSV, TREC or WARC,
    /// gzipped or not; `-` is standard input
    #[arg(value_name = "INPUT")]
    pub input: Vec<PathBuf>,

    /// The folder to write the index to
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

    /// The most memory to use, such as 512M or 8G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<u64>,

    /// Start a new shard after this many tokens [default: as many as fit in memory]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    shard_tokens: Option<u64>,

    #[command(flatten)]
    settings: SettingsFlags,

    #[command(flatten)]
    pub reader: ReaderFlags,
}

impl BuildFlags {
    /// Clap cannot require the input and the output, as wavetop.toml may give them.
    pub fn output(&self) -> Result<&Path> {
        let output = self.output.as_deref().filter(|_| !self.input.is_empty());
        super::local(output.ok_or_else(|| {
            Failure::Usage(
                "name what to index and where to put it: wavetop build INPUT... -o DIR".into(),
            )
        })?)
    }

    pub fn options(&self) -> Result<BuildOptions> {
        let mut options = BuildOptions::default();
        if self.append {
            options.settings = wavetop_builder::settings(self.output()?)?;
        }
        if self.web {
            options.settings.target = Target::Web;
        }
        self.settings.apply(&mut options.settings);
        if let Some(file) = &self.synonyms {
            options.synonyms = wavetop_readers::read_synonyms(file)?;
        }
        options.append = self.append;
        options.memory = self.memory.unwrap_or(options.memory);
        options.shard_tokens = self.shard_tokens;
        Ok(options)
    }
}

/// Parses a size in bytes, where K, M, G and T are powers of 1024.
fn size(text: &str) -> Result<u64, &'static str> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|_| "expected a size such as 512M or 8G")
}
