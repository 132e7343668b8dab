//! The two steps of a build that reads all of its input: staging new shards, and publishing them.

use wavetop_readers::Reader;

use super::provenance::{Provenance, Published};
use super::sharder::Job;
use super::source::Source;
use super::{BuildOptions, followed_by, format_to_write};
use crate::error::Result;
use crate::output::{Output, StagedShard};
use crate::stored::StoredShard;
use crate::{Event, Summary};

/// Shards that are written and whose ids have been checked, but that are not yet part of the index.
pub struct NewShards {
    shards: Vec<StagedShard>,
    /// How many of them were taken over from an interrupted build.
    pub resumed: usize,
    provenance: Provenance,
}

impl NewShards {
    /// Builds shards of all of a source's documents. Their ids must differ from those in the `kept`
    /// shards. `reader` is the one that the source reads, if the ledger is to record its files.
    pub fn stage(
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
            format: format_to_write(&output.folder, options)?,
        };
        let mut staged = job.run(on_event)?;
        Ok(Self {
            provenance: Provenance::draft(&mut staged.ids, reader, options, output)?,
            shards: staged.shards,
            resumed: staged.resumed,
        })
    }

    /// Makes the folder's index one of the `kept` shards and these.
    pub fn publish(
        self,
        output: Output,
        kept: Vec<StoredShard>,
        options: &BuildOptions,
        on_event: &mut dyn FnMut(Event),
    ) -> Result<Published> {
        let shards = followed_by(kept, &self.shards, options)?;
        let Provenance { hidden, is_indexed } = self.provenance;
        let manifest = output.publish(&options.settings, &shards, &hidden, on_event)?;
        let summary = Summary {
            resumed: self.resumed,
            ..manifest.summary()
        };
        Ok(Published {
            summary,
            is_indexed,
        })
    }
}
