//! `wavetop show`, `stats` and `verify`: looking into an index.

use std::io::Write;
use std::path::PathBuf;

use indicatif::{HumanBytes, HumanCount};
use wavetop_core::unstable::StoredDocument;

use crate::failure::{Failure, Result};
use crate::report::sum_up;
use crate::{progress, terminal};

/// Print a document's title and text, out of the index alone
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wavetop show index guide/install.md")]
pub struct Show {
    /// An index's folder, or a .wavetop file
    #[arg(value_name = "DIR")]
    index: PathBuf,

    /// A record's id, or a file's path below the input folder
    id: String,

    /// Print the id, URL, title, text and metadata as JSON
    #[arg(long)]
    json: bool,
}

impl Show {
    pub fn run(self) -> Result {
        let document = wavetop_builder::open(&self.index)?
            .document(&self.id)?
            .ok_or_else(|| {
                Failure::Data(format!(
                    "{} has no document with the id `{}`",
                    self.index.display(),
                    self.id
                ))
            })?;
        if self.json {
            return Ok(terminal::print_json(&StoredDocument::from(document))?);
        }
        let mut out = terminal::output();
        if !document.title.is_empty() {
            writeln!(out, "{}\n", terminal::line(&document.title))?;
        }
        let text = terminal::lines(&document.text);
        writeln!(out, "{}", text.strip_suffix('\n').unwrap_or(&text))?;
        Ok(out.flush()?)
    }
}

/// Print an index's settings, counts and size by component
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wavetop stats index --json")]
pub struct Stats {
    /// An index's folder, or a .wavetop file
    #[arg(value_name = "DIR")]
    index: PathBuf,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Stats {
    pub fn run(self) -> Result {
        let stats = wavetop_builder::open(&self.index)?.stats();
        if self.json {
            return Ok(terminal::print_json(&stats)?);
        }
        let settings = &stats.settings;
        let rows = [
            ("documents", HumanCount(stats.documents).to_string()),
            ("tokens", HumanCount(stats.tokens).to_string()),
            ("terms", HumanCount(stats.terms).to_string()),
            ("shards", stats.shards.to_string()),
            ("format", stats.format.to_string()),
            ("target", settings.target.to_string()),
            ("analyzer", settings.analyzer.to_string()),
            ("layout", settings.layout.to_string()),
            (
                "max phrase",
                settings
                    .max_phrase
                    .map(|words| words.to_string())
                    .unwrap_or_default(),
            ),
            ("languages", stats.languages.join(", ")),
            ("filters", stats.filters.join(", ")),
            ("sorts", stats.sorts.join(", ")),
            ("numbers", stats.numbers.join(", ")),
            ("tags", stats.tags.join(", ")),
        ];
        let mut out = terminal::output();
        for (name, value) in rows.iter().filter(|(_, value)| !value.is_empty()) {
            writeln!(out, "{name:<12}{}", terminal::line(value))?;
        }

        let sizes = stats
            .components
            .iter()
            .map(|component| (&*component.name, component.bytes));
        let total = sizes.clone().map(|(_, bytes)| bytes).sum();
        writeln!(
            out,
            "\n{:<24}{:>12}{:>14}",
            "component", "size", "bits a token"
        )?;
        for (name, bytes) in sizes.chain([("total", total)]) {
            let bits = 8.0 * bytes as f64 / stats.tokens.max(1) as f64;
            let (name, size) = (terminal::line(name), HumanBytes(bytes).to_string());
            writeln!(out, "{name:<24}{size:>12}{bits:>14.2}")?;
        }
        Ok(out.flush()?)
    }
}

/// Check every byte of an index against its checksums
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wavetop verify index")]
pub struct Verify {
    /// An index's folder, or a .wavetop file
    #[arg(value_name = "DIR")]
    index: PathBuf,
}

impl Verify {
    pub fn run(self) -> Result {
        let spinner = progress::spinner("Checking every byte");
        let summary = wavetop_builder::verify(&self.index)?;
        drop(spinner);
        Ok(writeln!(std::io::stdout(), "ok: {}", sum_up(&summary))?)
    }
}
