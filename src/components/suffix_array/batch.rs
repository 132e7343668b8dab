//! Reads Ψ for many rows at once, which is how a native shard spells out its text.
//!
//! One value alone is slow. It costs two cache misses, for its sample and for its gaps, and each
//! gap can be decoded only after the one before. So every stage is done for all rows in turn, and
//! the processor works on some while it waits for others.

use super::{CLOSE_SAMPLE_RATE as RATE, Cursor, PsiChunk};
use crate::Result;
use crate::bits::cpu::{kernel, prefetch};
use crate::components::ShardReader;

/// How many chunks are kept open.
const OPEN_CHUNKS: usize = 256;

pub(crate) struct Psi<'a> {
    shard: ShardReader<'a>,
    /// Each with its number, in the place that its number gives it.
    chunks: Vec<Option<(u32, PsiChunk<'a>)>>,
    cursors: Vec<Cursor<'a>>,
    /// The rows' places, from the farthest from its sample to the nearest.
    order: Vec<usize>,
}

impl<'a> Psi<'a> {
    /// For a shard that has a model of its text.
    pub fn new(shard: ShardReader<'a>) -> Self {
        Self {
            shard,
            chunks: vec![None; OPEN_CHUNKS],
            cursors: Vec::new(),
            order: Vec::new(),
        }
    }

    /// Replaces each row by its Ψ.
    pub fn advance(&mut self, rows: &mut [u32]) -> Result<()> {
        let per_chunk = self.shard.head.rows.per_psi_chunk;
        let block = |row: u32| (row % per_chunk / RATE) as usize;
        self.cursors.clear();
        kernel!(|_| {
            for &row in &*rows {
                let chunk = self.open(row / per_chunk)?;
                prefetch(chunk.samples, chunk.sample_bit(block(row)) / 8);
            }
            let at_least = self.order_by_distance(rows);
            for at in 0..rows.len() {
                let row = rows[self.order[at]];
                let cursor = self.open(row / per_chunk)?.cursor(block(row));
                let (first, gaps) = (cursor.bit as usize / 8, (row % RATE) as usize);
                // A gap seldom takes more than two bytes, and a load takes eight.
                prefetch(cursor.gaps, first);
                prefetch(cursor.gaps, first + 2 * gaps + 7);
                self.cursors.push(cursor);
            }
            for &moving in &at_least[1..] {
                for cursor in &mut self.cursors[..moving] {
                    cursor.advance();
                }
            }
            for (cursor, &place) in self.cursors.iter().zip(&self.order) {
                rows[place] = cursor.value;
            }
            Ok(())
        })
    }

    /// Sets `order` by counting. For each distance, it gives how many rows are at least that far
    /// from their samples.
    #[inline(always)]
    fn order_by_distance(&mut self, rows: &[u32]) -> [usize; RATE as usize] {
        let mut next_places = [0; RATE as usize];
        for row in rows {
            next_places[(row % RATE) as usize] += 1;
        }
        let mut farther = 0;
        for count in next_places.iter_mut().rev() {
            farther += std::mem::replace(count, farther);
        }
        self.order.resize(rows.len(), 0);
        for (place, row) in rows.iter().enumerate() {
            let next = &mut next_places[(row % RATE) as usize];
            self.order[*next] = place;
            *next += 1;
        }
        next_places
    }

    #[inline(always)]
    fn open(&mut self, number: u32) -> Result<&PsiChunk<'a>> {
        let kept = &mut self.chunks[number as usize % OPEN_CHUNKS];
        kept.take_if(|(open, _)| *open != number);
        match kept {
            Some((_, chunk)) => Ok(chunk),
            None => Ok(&kept
                .insert((number, self.shard.psi_chunk(number as usize)?))
                .1),
        }
    }
}
