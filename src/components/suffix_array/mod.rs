//! A compressed suffix array over word tokens, after Sadakane (the paper's CSA).
//!
//! It stores Ψ: the row of the suffix that starts one token later. Ψ increases within each term's
//! rows, so it is gap-coded, and unlike an FM-index it can be cut by row: extending a phrase by
//! one word reads only the slice for that pair of words.
//!
//! ```text
//! parts: | for each sampled row: Ψ, and the first bit of its gaps | code | gaps |
//! gap:   | its highest bit's position, in the chunk's prefix code | the bits below that |
//! ```
//!
//! Gaps are taken modulo the number of rows, so a term's first row needs no special case. The two
//! numbers of a sample take 32 bits each, or where samples are close, as few as the chunk needs.

#[cfg(feature = "extract")]
pub(super) mod batch;

use super::ShardReader;
use super::document_array::cut;
use super::head::Region;
use super::rows::Rows;
use crate::bits::bytes::array;
use crate::bits::prefix_code::{DecodingTable, decode_number};
use crate::bits::{bit_length, load_bits, low_mask, partition_point};
use crate::capabilities::Capabilities;
use crate::whole::IS_WHOLE;
use crate::{Result, Target};

/// Rows for each stored value. A chunk holds a multiple of it. Spelling out a text takes a value of
/// Ψ for each word, and only a native index does that, so on the web the samples can be few.
pub(crate) fn sample_rate(can: Capabilities, target: Target) -> u32 {
    match target {
        Target::Web => 1024,
        Target::Native if can.text_model => CLOSE_SAMPLE_RATE,
        Target::Native => 128,
    }
}

const CLOSE_SAMPLE_RATE: u32 = 32;

/// The bits of a sample's two numbers, given the shard's rows and the bytes of the chunk's gaps.
fn sample_widths(can: Capabilities, rows: u32, gaps: &[u8]) -> [u32; 2] {
    match IS_WHOLE && can.text_model {
        true => [
            bit_length(rows),
            bit_length((gaps.len() as u32).saturating_mul(8)),
        ],
        false => [32, 32],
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

    /// Asks a lazy store for all chunks of Ψ that some rows touch.
    pub fn ask_for_psi(&self, rows: Rows) {
        let layout = &self.head.rows;
        let [start, end] =
            [rows.start, rows.end].map(|row| row.saturating_sub(layout.first_psi_row()));
        for (number, _) in cut(start..end, layout.per_psi_chunk) {
            let _asked = self.psi_chunk(number);
        }
    }

    /// One value of Ψ, for a row that starts with a word.
    pub fn psi_at(&self, row: u32) -> Result<u32> {
        let rows = &self.head.rows;
        rows.check(Rows::new(row, row), rows.first_psi_row())?;
        let place = row - rows.first_psi_row();
        let chunk = self.psi_chunk((place / rows.per_psi_chunk) as usize)?;
        let inside = place % rows.per_psi_chunk;
        let rate = sample_rate(self.head.can, self.head.settings.target);
        let mut cursor = chunk.cursor((inside / rate) as usize);
        (0..inside % rate).for_each(|_| cursor.advance());
        Ok(cursor.value)
    }

    /// The first of a term's rows whose Ψ is `target` or more.
    fn first_reaching(&self, term: Rows, target: u32) -> Result<u32> {
        let rows = &self.head.rows;
        rows.check(term, rows.first_psi_row())?;
        let number = self.chunk_reaching(term, target);
        let chunk = self.psi_chunk(number)?;
        let base = self.first_row_of(number);
        let inside = Rows::new(
            term.start.saturating_sub(base),
            (term.end - base).min(rows.per_psi_chunk),
        );
        let rate = sample_rate(self.head.can, self.head.settings.target);
        let block = last_below(inside, rate, target, &|block| chunk.cursor(block).value);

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
            code: array("a slice of the suffix array", parts.get(1))?,
            gaps: parts.get(2),
            widths: sample_widths(self.head.can, self.head.rows.count, parts.get(2)),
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

#[derive(Clone, Copy)]
struct PsiChunk<'a> {
    samples: &'a [u8],
    code: &'a DecodingTable,
    gaps: &'a [u8],
    widths: [u32; 2],
    rows: u32,
}

impl<'a> PsiChunk<'a> {
    #[inline(always)]
    fn sample_bit(&self, block: usize) -> usize {
        block.wrapping_mul((self.widths[0] + self.widths[1]) as usize)
    }

    #[inline(always)]
    fn cursor(&self, block: usize) -> Cursor<'a> {
        let [of_value, of_bit] = self.widths;
        let start = self.sample_bit(block);
        let field = |at: usize, width: u32| (load_bits(self.samples, at) & low_mask(width)) as u32;
        Cursor {
            code: self.code,
            gaps: self.gaps,
            rows: self.rows,
            value: field(start, of_value),
            bit: field(start.wrapping_add(of_value as usize), of_bit),
        }
    }
}

/// A row of a chunk: its value of Ψ, and the bit at which the gap to the next value starts.
#[derive(Clone, Copy)]
struct Cursor<'a> {
    code: &'a DecodingTable,
    gaps: &'a [u8],
    rows: u32,
    value: u32,
    bit: u32,
}

impl Cursor<'_> {
    #[inline(always)]
    fn advance(&mut self) {
        let (gap, length) = decode_number(self.code, load_bits(self.gaps, self.bit as usize));
        let sum = self.value.wrapping_add(gap);
        self.value = sum.min(sum.wrapping_sub(self.rows));
        self.bit = self.bit.wrapping_add(length);
    }
}

/// Writes one chunk of Ψ, out of `rows` in all.
#[cfg(feature = "build")]
pub(crate) fn write_psi(psi: &[u32], rows: u32, can: Capabilities, target: Target) -> Vec<u8> {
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
    for block in psi.chunks(sample_rate(can, target) as usize) {
        samples.push([block[0], writer.position() as u32]);
        for gap in block.windows(2).map(gap) {
            let (bits, length) = code.of_number(gap);
            writer.put(bits, length);
        }
    }
    drop(writer);

    let (widths, mut packed) = (sample_widths(can, rows, &gaps), Vec::new());
    let mut writer = BitWriter::new(&mut packed);
    for (number, width) in samples
        .into_iter()
        .flat_map(|sample| sample.into_iter().zip(widths))
    {
        writer.put(number.into(), width);
    }
    drop(writer);
    Parts::join(&[&packed[..], &code.table, &gaps])
}
