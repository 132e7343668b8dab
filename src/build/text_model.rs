//! Fits a [model](crate::components::text_model) to the collection's spelling marks, and codes each
//! passage by it.

use std::cmp::Reverse;

use hashbrown::HashMap;

use super::alphabet::Alphabet;
use super::collection::{Collection, TaggedWord};
use super::interner::{Interner, Strings};
use crate::Result;
use crate::bits::bytes::Reader;
use crate::bits::prefix_code::PrefixCode;
use crate::bits::stream::BitWriter;
use crate::components::text_model::{self, LENGTH_BITS, OTHER_PIECE, terms_by_row};
use crate::format::table::Written;

/// A term with fewer occurrences would not repay a code of its own.
const COMMON_TERM: u32 = 48;
/// Nor would a piece that a common term has less often than this.
const USUAL_PIECE: u32 = 3;
/// A prefix code has 32 symbols, and one is for all other pieces.
const MOST_USUAL_PIECES: usize = 31;
const LAST_USUAL_NUMBER: u32 = u16::MAX as u32 >> LENGTH_BITS;
/// Stands for every term that is not common, and for a frame. It is the separator's number.
const ANY_TERM: u32 = 0;

/// A piece as one term has it.
#[derive(Default)]
struct Spelling {
    term: u32,
    piece: u32,
    count: u32,
    /// Its bits and their number.
    code: (u64, u32),
}

/// All pieces of all passages, in the order of input.
#[derive(Default)]
struct Census {
    pieces: Interner,
    spellings: Vec<Spelling>,
    /// Places in `spellings`: for each passage its frame's, and then its words'.
    sequence: Vec<u32>,
    /// How many words each passage has.
    words: Vec<u32>,
}

/// The model's chunks, and each passage's code in the order of input.
pub(super) fn write(
    collection: &Collection,
    alphabet: &Alphabet<'_>,
) -> Result<(Written, Strings)> {
    let mut census = Census::take(collection, alphabet)?;
    let pieces = census.number_pieces();
    let (usual_pieces, code) = census.assign_codes();

    let terms = alphabet.order.iter().filter_map(|&name| {
        let (term, rows) = (
            collection.names.strings.get(name as usize),
            alphabet.rows_of(name),
        );
        (!rows.is_empty()).then(|| {
            (
                term,
                rows,
                usual_pieces.get(&name).map_or(&[][..], Vec::as_slice),
            )
        })
    });
    let pieces = pieces
        .iter()
        .map(|&piece| census.pieces.strings.get(piece as usize));
    let model = text_model::write(&terms_by_row::write(terms), &code.table, pieces);
    Ok((model, census.code_passages()))
}

impl Census {
    fn take(collection: &Collection, alphabet: &Alphabet<'_>) -> Result<Self> {
        let common = |term: u32| match alphabet.rows_of(term).len() {
            COMMON_TERM.. => term,
            _ => ANY_TERM,
        };
        let terms = Vec::from_iter(collection.words.iter().map(|word| common(word.term)));
        let (mut census, mut places) = (Self::default(), HashMap::new());
        census
            .sequence
            .reserve_exact(collection.length as usize + collection.passage_tokens.len());
        for document in &collection.documents {
            for passage in document.passages.clone() {
                let span = &collection.passage_tokens[passage];
                let tokens = &collection.tokens[document.tokens.clone()]
                    [span.start as usize..span.end as usize];
                let words = tokens
                    .iter()
                    .filter(|&&token| token != TaggedWord::SEPARATOR);
                let (mut body, before) = (
                    Reader::of("a passage", collection.passage_bodies.get(passage)),
                    census.sequence.len(),
                );
                for term in [ANY_TERM]
                    .into_iter()
                    .chain(words.map(|token| terms[token.word()]))
                {
                    let (piece, spellings) =
                        (census.pieces.intern(body.bytes()?), &mut census.spellings);
                    let place = *places
                        .entry(u64::from(term) << 32 | u64::from(piece))
                        .or_insert_with(|| {
                            spellings.push(Spelling {
                                term,
                                piece,
                                ..Spelling::default()
                            });
                            spellings.len() as u32 - 1
                        });
                    census.sequence.push(place);
                }
                census
                    .words
                    .push((census.sequence.len() - before - 1) as u32);
            }
        }
        for &place in &census.sequence {
            census.spellings[place as usize].count += 1;
        }
        Ok(census)
    }

    /// Gives each spelling its piece's final number, and lists the pieces in that order. Rare ones
    /// are in alphabetical order, in which they pack best.
    fn number_pieces(&mut self) -> Vec<u32> {
        let pieces = &self.pieces.strings;
        let mut counts = vec![0; pieces.len()];
        for spelling in &self.spellings {
            counts[spelling.piece as usize] += spelling.count;
        }
        let mut order = Vec::from_iter(0..pieces.len() as u32);
        order.sort_unstable_by_key(|&piece| {
            (Reverse(counts[piece as usize]), pieces.get(piece as usize))
        });
        let mut numbers = vec![0; order.len()];
        for (number, &piece) in (1..).zip(&order) {
            numbers[piece as usize] = number;
        }
        for spelling in &mut self.spellings {
            spelling.piece = numbers[spelling.piece as usize];
        }
        order
    }

    /// Gives each common term's usual pieces, and the code for the numbers of all others.
    fn assign_codes(&mut self) -> (HashMap<u32, Vec<u8>>, PrefixCode) {
        let mut spellings = Vec::from_iter(&mut self.spellings);
        spellings.sort_unstable_by_key(|it| {
            (
                it.term,
                it.piece > LAST_USUAL_NUMBER,
                Reverse(it.count),
                it.piece,
            )
        });
        let (mut usual_pieces, mut unusual) = (HashMap::new(), Vec::new());
        for of_term in spellings.chunk_by_mut(|a, b| a.term == b.term) {
            let term = of_term[0].term;
            let is_usual = |it: &&&mut Spelling| {
                term != ANY_TERM && it.count >= USUAL_PIECE && it.piece <= LAST_USUAL_NUMBER
            };
            let usual = of_term
                .iter()
                .take(MOST_USUAL_PIECES)
                .take_while(is_usual)
                .count();
            let (usual, others) = of_term.split_at_mut(usual);
            if !usual.is_empty() {
                usual_pieces.insert(term, code_for_term(usual, others));
            }
            unusual.extend(others);
        }

        let mut widths = [0; 32];
        for spelling in &unusual {
            widths[spelling.piece.ilog2() as usize] += spelling.count;
        }
        let code = PrefixCode::new(&widths);
        for spelling in unusual {
            let ((first, length), (bits, more)) = (spelling.code, code.of_number(spelling.piece));
            spelling.code = (bits << length | first, length + more);
        }
        (usual_pieces, code)
    }

    fn code_passages(&self) -> Strings {
        let (mut passages, mut sequence) = (Strings::default(), self.sequence.iter());
        for &words in &self.words {
            passages.push_with(|out| {
                let mut writer = BitWriter::new(out);
                for &place in sequence.by_ref().take(1 + words as usize) {
                    let (bits, length) = self.spellings[place as usize].code;
                    writer.put(bits, length);
                }
            });
        }
        passages
    }
}

/// Gives a term's usual spellings their codes, and the others the start of theirs. Returns the
/// bytes from which a reader gets the same codes.
fn code_for_term(usual: &mut [&mut Spelling], others: &mut [&mut Spelling]) -> Vec<u8> {
    let mut counts = [0; 32];
    for (count, spelling) in counts.iter_mut().zip(&*usual) {
        *count = spelling.count;
    }
    counts[usual.len()] = others.iter().map(|it| it.count).sum();
    let codes = PrefixCode::new(&counts).codes;

    let mut choices = Vec::new();
    for (spelling, code) in usual.iter_mut().zip(codes) {
        spelling.code = code;
        choices.push((spelling.piece, code));
    }
    let escape = codes[usual.len()];
    choices.extend((!others.is_empty()).then_some((OTHER_PIECE, escape)));
    others.iter_mut().for_each(|it| it.code = escape);

    choices.sort_by_key(|&(_, (bits, _))| bits.reverse_bits());
    let mut bytes = Vec::new();
    for (piece, (_, length)) in choices {
        bytes.extend(((piece << LENGTH_BITS | length) as u16).to_le_bytes());
    }
    bytes
}
