//! `wavetop delete` and `compact`: changing an index without its inputs.

use std::path::PathBuf;

use crate::failure::Result;
use crate::flags::SizeFlags;
use crate::report::{Report, sum_up};
use crate::terminal;

/// Remove documents from an index
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wavetop delete index drafts/plan.md letter.docx")]
pub struct Delete {
    /// An index's folder
    #[arg(value_name = "DIR")]
    index: PathBuf,
    /// Records' ids, or files' paths below the input folder
    #[arg(value_name = "ID", required = true)]
    ids: Vec<String>,
    #[command(flatten)]
    size: SizeFlags,
}

impl Delete {
    pub fn run(self) -> Result {
        let mut report = Report::start("Deleting", false);
        let hear = &mut |event| report.hear(event);
        let summary = wavetop_builder::delete(&self.index, &self.ids, &self.size.options(), hear)?;
        drop(report);
        terminal::note(&format!(
            "Left in {}: {}",
            self.index.display(),
            sum_up(&summary)
        ));
        Ok(())
    }
}

/// Merge an index's shards, and free the space of its deleted documents
#[derive(clap::Args)]
#[command(after_help = "Example:\n  wavetop compact index --memory 8G")]
pub struct Compact {
    /// An index's folder
    #[arg(value_name = "DIR")]
    index: PathBuf,
    #[command(flatten)]
    size: SizeFlags,
}

impl Compact {
    pub fn run(self) -> Result {
        let mut report = Report::start("Compacting", false);
        let hear = &mut |event| report.hear(event);
        let summary = wavetop_builder::compact(&self.index, &self.size.options(), hear)?;
        drop(report);
        terminal::note(&format!(
            "Compacted {}: {}",
            self.index.display(),
            sum_up(&summary)
        ));
        Ok(())
    }
}
