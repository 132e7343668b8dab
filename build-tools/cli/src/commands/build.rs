//! `wavetop build`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use indicatif::{HumanBytes, ProgressBar};
use wavetop_builder::{Event, Summary};
use wavetop_readers::SkipReason;

use crate::failure::Result;
use crate::flags::{self, BuildFlags};
use crate::progress;
use crate::server::{Server, ServerFlags, Site};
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
    #[command(flatten)]
    flags: BuildFlags,

    /// Then serve a search page, and the indexed pages that its hits link to
    #[arg(long, help_heading = None)]
    serve: bool,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = flags::thread_count, help_heading = None)]
    threads: Option<usize>,

    /// Read options from this file [default: wavetop.toml, if there is one]
    #[arg(long, value_name = "FILE", help_heading = None)]
    config: Option<PathBuf>,

    /// Ignore wavetop.toml
    #[arg(long, conflicts_with = "config", help_heading = None)]
    no_config: bool,

    #[command(flatten)]
    server: ServerFlags,
}

impl Build {
    pub fn run(self) -> Result {
        let (output, options) = (self.flags.output()?, self.flags.options()?);

        // Bound first, so that a taken port does not waste a long build.
        let server = self.serve.then(|| Server::bind(self.server)).transpose()?;
        let threads = flags::threads_or_cores(self.threads);
        flags::start_threads(threads)?;

        let started = Instant::now();
        let bar = progress::spinner("Listing files");
        let mut skipped = BTreeMap::new();
        let summary = wavetop_builder::build(
            &self.flags.input,
            &self.flags.reader.options(),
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

        server.map_or(Ok(()), |server| {
            let site = Site::indexed(&self.flags.input, &self.flags.reader.options())?;
            server.run(output, site, threads)
        })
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
