//! Names a web shard's chunks by their contents, so that a redeploy leaves most files as they are.
//!
//! A hash for each chunk would be a long list that every visitor downloads. So neighbours share one:
//! a run ends at a chunk that its own contents pick, and an edit renames only the runs that it touches.

use wavetop_core::unstable::seal_all;
use wavetop_core::{Shard, unseal};

use crate::error::Result;
use crate::manifest::Digest;

/// Gives the shard's chunks, each sealed as one of its run, and lists the runs. The head keeps the
/// shard's own seal, and so does every chunk of format 1.
pub fn reseal(shard: &Shard, runs: &mut Vec<(Digest, u32)>) -> Result<Vec<Vec<u8>>> {
    let mut chunks = shard.chunks().to_vec();
    if shard.format() < 2 {
        return Ok(chunks);
    }
    let length = usual_length(chunks.len());
    // The first chunk of the run that is being gathered. Chunk 0 is the head.
    let mut first = 1;
    for number in 1..chunks.len() {
        let contents = unseal(shard.id(), number as u32, &shard.chunks()[number])?;
        // This cuts off the shard's seal, which follows the contents.
        chunks[number].truncate(contents.len());
        if Digest::of(contents).0.is_multiple_of(length) || number + 1 == chunks.len() {
            runs.push((Digest(seal_all(&mut chunks[first..=number])), first as u32));
            first = number + 1;
        }
    }
    Ok(chunks)
}

/// How many chunks a run has on average: a power of two near half the root of their number. It
/// grows in few steps, since each step renames most files.
fn usual_length(chunks: usize) -> u64 {
    1 << (chunks.ilog2() / 2).saturating_sub(1)
}
