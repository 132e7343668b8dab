//! `wavetop build`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use clap::ValueHint;
use indicatif::{HumanBytes, ProgressBar};
use wavetop_builder::{BuildOptions, Event, Summary};
use wavetop_core::Target;
use wavetop_readers::SkipReason;

use crate::failure::{Failure, Result};
use crate::flags::{self, ReaderFlags, SettingsFlags};
use crate::progress;
use crate::server::{Server, ServerFlags};
use crate::terminal::{self, count};

/// Index folders and files of documents
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  wavetop build docs -o index --web --serve
  wavetop build public -o public/wavetop --web --exclude-selector .sidebar
  wavetop build books.csv -o index --text-field summary --filter-field genre
  wavetop build crawl -o index --analyzer plain --memory 8G

Any flag may also stand in a wavetop.toml, as in `exclude = [\"drafts/**\"]`.")]
pub struct Build {
    /// Folders or files: HTML, Markdown, text, PDF, JSON, JSON Lines, CSV, TSV, TREC or WARC,
    /// gzipped or not; `-` is standard input
    #[arg(value_name = "INPUT")]
    input: Vec<PathBuf>,

    /// The folder to write the index to
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    output: Option<PathBuf>,

    /// Write a folder for any static host: the index, the runtime and a search page
    #[arg(long)]
    web: bool,

    /// Then serve a search page, and the input folders that its hits link to
    #[arg(long)]
    serve: bool,

    /// Add to the index in DIR instead of replacing it
    #[arg(long)]
    append: bool,

    /// The most memory to use, such as 512M or 8G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    memory: Option<u64>,

    /// Start a new shard after this many tokens [default: as many as fit in memory]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    shard_tokens: Option<u64>,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = flags::thread_count)]
    threads: Option<usize>,

    /// Read options from this file [default: wavetop.toml, if there is one]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// Ignore wavetop.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,

    #[command(flatten)]
    settings: SettingsFlags,

    #[command(flatten)]
    reader: ReaderFlags,

    #[command(flatten)]
    server: ServerFlags,
}

impl Build {
    pub fn run(self) -> Result {
        // Clap cannot require these two, as wavetop.toml may give them.
        let Some(output) = self.output.as_ref().filter(|_| !self.input.is_empty()) else {
            return Err(Failure::Usage(
                "name what to index and where to put it: wavetop build INPUT... -o DIR".into(),
            ));
        };
        let mut options = BuildOptions::default();
        if self.append {
            options.settings = wavetop_builder::settings(output)?;
        }
        if self.web {
            options.settings.target = Target::Web;
        }
        self.settings.apply(&mut options.settings);
        options.append = self.append;
        options.memory = self.memory.unwrap_or(options.memory);
        options.shard_tokens = self.shard_tokens;

        // Bound first, so that a taken port does not waste a long build.
        let server = self.serve.then(|| Server::bind(self.server)).transpose()?;
        let threads = flags::threads_or_cores(self.threads);
        flags::start_threads(threads)?;

        let started = Instant::now();
        let bar = progress::spinner("Listing files");
        let mut skipped = BTreeMap::new();
        let summary = wavetop_builder::build(
            &self.input,
            &self.reader.options(),
            output,
            &options,
            &mut |event| show(&bar, event, &mut skipped),
        );
        drop(bar);
        // Also after a failure: it may be why there were no documents.
        if !skipped.is_empty() {
            let counts: Vec<_> = skipped
                .iter()
                .map(|(reason, count)| format!("{count} {reason}"))
                .collect();
            terminal::note(&format!("Skipped: {}", counts.join(", ")));
        }
        let summary = summary?;
        if summary.resumed > 0 {
            let shards = count(summary.resumed as u64, "shard");
            terminal::note(&format!("Resumed with {shards} from an interrupted build"));
        }
        let seconds = started.elapsed().as_secs_f64();
        terminal::note(&format!(
            "Built {} in {seconds:.1} s: {}",
            output.display(),
            sum_up(&summary)
        ));

        let sites: Vec<_> = self
            .input
            .into_iter()
            .filter(|input| input.exists())
            .collect();
        server.map_or(Ok(()), |server| server.run(output, &sites, threads))
    }
}

/// An index's size, in a few words.
pub fn sum_up(summary: &Summary) -> String {
    format!(
        "{}, {}, {}, {}",
        count(summary.documents, "document"),
        count(summary.tokens, "token"),
        count(summary.shards as u64, "shard"),
        HumanBytes(summary.bytes)
    )
}

fn show(bar: &ProgressBar, event: Event, skipped: &mut BTreeMap<SkipReason, u64>) {
    match event {
        Event::Progress(read) => {
            bar.set_style(progress::reading_style(read.bytes_total.is_some()));
            if let Some(total) = read.bytes_total {
                bar.set_length(total);
            }
            bar.set_position(read.bytes_read);
            bar.set_message(count(read.documents, "document"));
        }
        Event::Sorting { shard } => bar.set_message(format!("sorting shard {}", shard + 1)),
        Event::Skipped(skip) => {
            *skipped.entry(skip.reason).or_default() += 1;
            if skip.reason == SkipReason::Unreadable {
                bar.suspend(|| terminal::warning(&format!("skipped {}", skip.message)));
            }
        }
        Event::Warning(message) => bar.suspend(|| terminal::warning(&message)),
        _ => {}
    }
}

/// Parses a size in bytes, where K, M, G and T are powers of 1024.
pub fn size(text: &str) -> Result<u64, &'static str> {
    let size = parse_size::Config::new().with_binary().parse_size(text);
    size.map_err(|_| "expected a size such as 512M or 8G")
}
