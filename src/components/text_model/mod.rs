//! Spells a passage out of the suffix array, which is the only place where a native shard has the
//! order of its words.
//!
//! Ψ gives the row of each word, and the row gives its term. What is left is a *piece* of
//! [spelling marks](super::spelling_marks) for each word: the text before it, its case and its
//! ending. The shard numbers all pieces, the commonest first. A common term has a short code for
//! the few pieces that it mostly has, and any other piece is given by its number. That takes
//! about five bits a word.
//!
//! ```text
//! chunk 0, in parts: | terms by row | the code of pieces' numbers | each page's first number: u32 |
//! each page, packed: | length: varint | piece | length: varint | piece | ...
//! ```

pub(crate) mod terms_by_row;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::OnceLock;

use super::ShardReader;
use super::head::Region;
use super::passages::PASSAGE;
use super::spelling_marks::spell;
use super::suffix_array::batch::Psi;
use crate::bits::bytes::{Parts, Reader, array};
use crate::bits::prefix_code::{DecodingTable, LONGEST, decode_number};
use crate::bits::{load_bits, nth_u32, partition_point};
use crate::error::gather;
use crate::format::packing::unpack;
use crate::{Error, Result};
use terms_by_row::{Term, TermsByRow};

/// A passage stores the row of one token in so many. Ψ is walked from all of those at once, since
/// one walk alone would only wait for memory.
pub(crate) const STRIDE: usize = 64;
/// Among a term's usual pieces, this number says that the piece's own number follows.
pub(crate) const OTHER_PIECE: u32 = 0;
/// A usual piece is given by 16 bits: its number, and in the lowest ones the length of its code.
pub(crate) const LENGTH_BITS: u32 = 3;

const MODEL: &str = "the model of the text";

#[cold]
fn absent(piece: u32) -> Error {
    Error::absent(MODEL, format_args!("piece {piece}"))
}

/// Some pieces, unpacked.
pub(crate) struct Page {
    bytes: Vec<u8>,
    /// Where each one stands in those.
    pieces: Vec<Range<u32>>,
}

/// Up to [`STRIDE`] tokens, numbered through all the passages that are read together.
struct Stride {
    tokens: Range<usize>,
    first_row: u32,
}

/// A passage as it is stored, but for its strides.
struct Coded<'a> {
    tokens: Range<usize>,
    /// Those of its pieces.
    codes: &'a [u8],
}

impl<'a> Coded<'a> {
    /// Numbers its tokens from `first` on, and appends its strides.
    fn read(bytes: &'a [u8], first: usize, strides: &mut Vec<Stride>) -> Result<Self> {
        let mut reader = Reader::of(PASSAGE, bytes);
        let tokens = first..first.saturating_add(reader.u32()? as usize);
        for start in tokens.clone().step_by(STRIDE) {
            strides.push(Stride {
                tokens: start..tokens.end.min(start.saturating_add(STRIDE)),
                first_row: reader.u32()?,
            });
        }
        let codes = reader.rest;
        Ok(Self { tokens, codes })
    }
}

struct Pieces<'a> {
    shard: ShardReader<'a>,
    code: &'a DecodingTable,
    first_numbers: &'a [u8],
    pages: &'a [OnceLock<Page>],
}

impl<'a> ShardReader<'a> {
    /// Each passage's frame, and its text through the last word: the CSA's `extract`. Several
    /// passages take far less time together than one after another.
    pub(super) fn spell_by_model(&self, passages: &[&[u8]]) -> Result<Vec<(&'a [u8], Vec<u8>)>> {
        let chunks = self.chunks(Region::TextModel);
        let model = Parts::of(MODEL, chunks.get(0)?)?;
        let terms = TermsByRow::new(model.get(0))?;
        let first_numbers = model.get(2);
        let unread = || Vec::from_iter((0..first_numbers.len() / 4).map(|_| OnceLock::new()));
        let pieces = Pieces {
            shard: *self,
            code: array(MODEL, model.get(1))?,
            first_numbers,
            pages: self.decoded.pages.get_or_init(unread),
        };

        let (mut strides, mut tokens) = (Vec::new(), 0);
        let passages = gather(passages.iter().map(|bytes| {
            let passage = Coded::read(bytes, tokens, &mut strides)?;
            tokens = passage.tokens.end;
            Ok(passage)
        }))?;
        let rows = self.walk(strides, tokens)?;
        gather(passages.into_iter().map(|passage| {
            let mut words = rows[passage.tokens].to_vec();
            words.retain(|&row| row >= self.head.rows.separators);
            pieces.spell(&terms.find_all(&words)?, passage.codes)
        }))
    }

    /// The rows of so many tokens, which the strides cover.
    fn walk(&self, mut strides: Vec<Stride>, tokens: usize) -> Result<Vec<u32>> {
        strides.sort_unstable_by_key(|stride| Reverse(stride.tokens.len()));
        let (mut all, mut psi) = (vec![0; tokens], Psi::new(*self));
        let mut rows = Vec::from_iter(strides.iter().map(|stride| stride.first_row));
        for step in 0..STRIDE {
            for (stride, &row) in strides.iter().zip(&rows) {
                all[stride.tokens.start + step] = row;
            }
            rows.truncate(strides.partition_point(|stride| stride.tokens.len() > step + 1));
            psi.advance(&mut rows)?;
        }
        Ok(all)
    }
}

impl<'a> Pieces<'a> {
    /// A passage's frame and text, given its terms and the codes of its pieces.
    fn spell(&self, terms: &[Term<'_>], codes: &[u8]) -> Result<(&'a [u8], Vec<u8>)> {
        let (mut bit, mut text) = (0, Vec::with_capacity(10 * terms.len() + 32));
        let frame = self.next(&[], codes, &mut bit)?;
        for term in terms {
            let piece = self.next(term.usual_pieces, codes, &mut bit)?;
            spell(piece, &mut text, |text| term.append_to(text))?;
        }
        Ok((frame, text))
    }

    /// The piece whose code starts at `bit`, which is moved past it. The codes of a term's `usual`
    /// pieces are canonical, so they follow from their order and their lengths.
    #[inline(always)]
    fn next(&self, usual: &[u8], codes: &[u8], bit: &mut usize) -> Result<&'a [u8]> {
        let bits = load_bits(codes, *bit);
        let mut place = u32::from((bits as u8).reverse_bits() >> (8 - LONGEST));
        let (mut number, mut length) = (OTHER_PIECE, 0);
        for &choice in usual.as_chunks().0 {
            let choice = u32::from(u16::from_le_bytes(choice));
            (number, length) = (choice >> LENGTH_BITS, choice % (1 << LENGTH_BITS));
            match place.checked_sub(1 << (LONGEST - length)) {
                Some(later) => place = later,
                None => break,
            }
        }
        if number == OTHER_PIECE {
            let (own, more) = decode_number(self.code, bits >> length);
            (number, length) = (own, length + more);
        }
        *bit += length as usize;
        self.get(number)
    }

    #[inline(always)]
    fn get(&self, number: u32) -> Result<&'a [u8]> {
        let first = |page: usize| nth_u32(self.first_numbers, page);
        // The first page has nearly all that are asked for.
        let at = match number < first(1) {
            true => 0,
            false => partition_point(1..self.pages.len(), |page| first(page) <= number) - 1,
        };
        let kept = self.pages.get(at).ok_or_else(|| absent(number))?;
        let page = kept.get().map_or_else(|| self.unpack(at), Ok)?;
        let piece = page.pieces.get(number.wrapping_sub(first(at)) as usize);
        let Range { start, end } = *piece.ok_or_else(|| absent(number))?;
        Ok(&page.bytes[start as usize..end as usize])
    }

    /// A page is unpacked at first use, and then kept.
    #[cold]
    fn unpack(&self, at: usize) -> Result<&'a Page> {
        let bytes = unpack(self.shard.chunks(Region::TextModel).get(1 + at)?, None)?;
        let (mut reader, mut pieces) = (Reader::of(MODEL, &bytes), Vec::new());
        while !reader.is_empty() {
            let length = reader.bytes()?.len() as u32;
            let end = (bytes.len() - reader.rest.len()) as u32;
            pieces.push(end - length..end);
        }
        Ok(self.pages[at].get_or_init(|| Page { bytes, pieces }))
    }
}

/// The chunks of a model. `pieces` are in the order of their numbers, which start at 1.
#[cfg(feature = "build")]
pub(crate) fn write<'p>(
    terms: &[u8],
    code: &DecodingTable,
    pieces: impl Iterator<Item = &'p [u8]>,
) -> crate::format::table::Written {
    use crate::bits::bytes::Put;

    const PAGE_BYTES: usize = 16 << 10;
    const LEVEL: i32 = 6;
    let (mut pages, mut first_numbers) = (Vec::<Vec<u8>>::new(), Vec::new());
    for (number, piece) in (1u32..).zip(pieces) {
        if pages.last().is_none_or(|page| page.len() >= PAGE_BYTES) {
            pages.push(Vec::new());
            first_numbers.extend(number.to_le_bytes());
        }
        pages.last_mut().expect("one is open").put_bytes(piece);
    }
    let mut chunks = crate::format::packing::pack_each(&pages, &[], LEVEL);
    chunks.insert(0, Parts::join(&[terms, code, &first_numbers]));
    crate::format::table::Written {
        chunks,
        ..Default::default()
    }
}
