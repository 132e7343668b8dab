//! A compressed suffix array over word tokens, after Sadakane (the paper's CSA).
//!
//! It stores Ψ: the row of the suffix that starts one token later. Ψ increases within each term's
//! rows, so it is gap-coded, and unlike an FM-index it can be cut by row: extending a phrase by
//! one word reads only the slice for that pair of words.
//!
//! ```text
//! parts: | for each sampled row: Ψ: u32, first bit of its gaps: u32 | code | gaps |
//! gap:   | its highest bit's position, in the chunk's prefix code | the bits below that |
//! ```
//!
//! Gaps are taken modulo the number of rows, so a term's first row needs no special case.

use super::ShardReader;
use super::head::Region;
use super::rows::Rows;
use crate::bits::bytes::malformed;
use crate::bits::prefix_code::{DecodingTable, decode};
use crate::bits::{load_bits, nth_u32, partition_point};
use crate::{Result, Target};

/// Rows for each stored value. A chunk holds a multiple of it. Only a native index walks Ψ to
/// extract text, so on the web the samples can be few.
pub(crate) fn sample_rate(target: Target) -> u32 {
    match target {
        Target::Native => 128,
        Target::Web => 1024,
    }
}

impl<'a> ShardReader<'a> {
    /// One step of backward search: the rows of `term` that go on with a suffix in `rest`.
    pub fn prepend(&self, term: Rows, rest: Rows) -> Result<Rows> {
        if term.is_empty() || rest.is_empty() {
            return Ok(Rows::default());
        }
        // Both ends are sought before either can fail, so that their chunks load together.
        let (start, end) = (
            self.first_reaching(term, rest.start),
            self.first_reaching(term, rest.end),
        );
        Ok(Rows::new(start?, end?))
    }

    /// Asks a lazy store for the chunks that [`Self::prepend`] reads, and gives the rows within
    /// which its answer lies. So the next thing to fetch is known before they arrive.
    pub fn ask_to_prepend(&self, term: Rows, rest: Rows) -> Rows {
        let per_chunk = self.head.rows.per_psi_chunk;
        let [first, last] = [rest.start, rest.end].map(|target| {
            let number = self.chunk_reaching(term, target);
            let _asked = self.psi_chunk(number);
            self.first_row_of(number)
        });
        Rows::new(
            term.start.max(first),
            term.end.min(last.saturating_add(per_chunk)),
        )
    }

    /// Ψ, in a native shard.
    #[cfg(feature = "extract")]
    pub fn next_row(&self, row: u32) -> Result<u32> {
        let per_chunk = self.head.rows.per_psi_chunk;
        let chunk = self.psi_chunk((row / per_chunk) as usize)?;
        let rate = sample_rate(self.head.settings.target);
        let mut cursor = chunk.cursor((row % per_chunk / rate) as usize);
        for _ in 0..row % rate {
            cursor.advance();
        }
        Ok(cursor.value)
    }

    /// The first of a term's rows whose Ψ is `target` or more.
    fn first_reaching(&self, term: Rows, target: u32) -> Result<u32> {
        let rows = &self.head.rows;
        if term.start < rows.first_psi_row() || term.end > rows.count {
            return Err(malformed());
        }
        let number = self.chunk_reaching(term, target);
        let chunk = self.psi_chunk(number)?;
        let base = self.first_row_of(number);
        let inside = Rows::new(
            term.start.saturating_sub(base),
            (term.end - base).min(rows.per_psi_chunk),
        );
        let rate = sample_rate(self.head.settings.target);
        let block = last_below(inside, rate, target, &|block| {
            nth_u32(chunk.samples, 2 * block)
        });

        let mut cursor = chunk.cursor(block);
        let mut row = block as u32 * rate;
        let end = inside.end.min(row + rate);
        while row < end && (row < inside.start || cursor.value < target) {
            cursor.advance();
            row += 1;
        }
        Ok(base + row)
    }

    fn chunk_reaching(&self, term: Rows, target: u32) -> usize {
        let rows = &self.head.rows;
        let sample = |chunk: usize| rows.psi_samples.get(chunk).copied().unwrap_or(0);
        let [start, end] =
            [term.start, term.end].map(|row| row.saturating_sub(rows.first_psi_row()));
        last_below(Rows::new(start, end), rows.per_psi_chunk, target, &sample)
    }

    fn first_row_of(&self, chunk: usize) -> u32 {
        let rows = &self.head.rows;
        (chunk as u32)
            .saturating_mul(rows.per_psi_chunk)
            .saturating_add(rows.first_psi_row())
    }

    fn psi_chunk(&self, number: usize) -> Result<PsiChunk<'a>> {
        let parts = self.slice(Region::Psi, number)?;
        Ok(PsiChunk {
            samples: parts.get(0),
            code: parts.get(1).first_chunk().ok_or_else(malformed)?,
            gaps: parts.get(2),
            rows: self.head.rows.count,
        })
    }
}

/// Of the pieces of `step` rows that a term's rows touch, the last whose sample is below `target`.
/// Samples are in order only within the term, so its first piece is never compared.
fn last_below(term: Rows, step: u32, target: u32, sample: &dyn Fn(usize) -> u32) -> usize {
    let later = (term.start / step + 1) as usize..term.end.div_ceil(step) as usize;
    partition_point(later, |piece| sample(piece) < target) - 1
}

struct PsiChunk<'a> {
    samples: &'a [u8],
    code: &'a DecodingTable,
    gaps: &'a [u8],
    rows: u32,
}

impl PsiChunk<'_> {
    fn cursor(&self, block: usize) -> Cursor<'_> {
        Cursor {
            chunk: self,
            value: nth_u32(self.samples, 2 * block),
            bit: nth_u32(self.samples, 2 * block + 1),
        }
    }
}

struct Cursor<'a> {
    chunk: &'a PsiChunk<'a>,
    value: u32,
    bit: u32,
}

impl Cursor<'_> {
    #[inline(always)]
    fn advance(&mut self) {
        let bits = load_bits(self.chunk.gaps, self.bit as usize);
        let (width, length) = decode(self.chunk.code, bits);
        let gap = ((bits >> length) & ((1 << width) - 1)) as u32 | 1 << width;
        let sum = self.value.wrapping_add(gap);
        self.value = sum.min(sum.wrapping_sub(self.chunk.rows));
        self.bit = self.bit.wrapping_add(length + width);
    }
}

/// Writes one chunk of Ψ, out of `rows` in all.
#[cfg(feature = "build")]
pub(crate) fn write_psi(psi: &[u32], rows: u32, target: Target) -> Vec<u8> {
    use crate::bits::bytes::Parts;
    use crate::bits::prefix_code::PrefixCode;
    use crate::bits::stream::BitWriter;

    let gap = |pair: &[u32]| {
        let gap = pair[1].wrapping_sub(pair[0]);
        gap.min(gap.wrapping_add(rows))
    };
    let mut widths = [0; 32];
    for pair in psi.windows(2) {
        widths[gap(pair).ilog2() as usize] += 1;
    }
    let code = PrefixCode::new(&widths);

    let (mut samples, mut gaps) = (Vec::new(), Vec::new());
    let mut writer = BitWriter::new(&mut gaps);
    for block in psi.chunks(sample_rate(target) as usize) {
        samples.extend(block[0].to_le_bytes());
        samples.extend((writer.position() as u32).to_le_bytes());
        for gap in block.windows(2).map(gap) {
            let width = gap.ilog2();
            let (bits, length) = code.codes[width as usize];
            writer.put(u64::from(gap ^ 1 << width) << length | bits, length + width);
        }
    }
    drop(writer);
    Parts::join(&[&samples[..], &code.table, &gaps])
}
