//! What the suffix array forgets of a text: case, endings, spaces and punctuation.
//!
//! A passage is stored as its own UTF-8 with each word replaced by a mark, a byte that UTF-8 never
//! uses, which says "the next term, written thus". Whatever the term does not predict follows as
//! text. This is lossless for any analyzer, and packs to a fraction of the text.

use std::collections::BTreeMap;

use super::ShardReader;
use crate::{Error, Result, limits};

/// Takes back the byte before it, where a stem ends unlike its word.
const BACKSPACE: u8 = 0xf7;
const AS_IS: u8 = 0xf8;
const CAPITAL: u8 = 0xfa;
const UPPER: u8 = 0xfc;
/// Passes over the term; the word follows as text.
const SKIP: u8 = 0xfe;
/// Added to any of the four marks above, it puts a space first.
const SPACED: u8 = 1;

fn apply_case(mark: u8, term: &mut [u8]) {
    match mark {
        CAPITAL => term.iter_mut().take(1).for_each(u8::make_ascii_uppercase),
        UPPER => term.make_ascii_uppercase(),
        _ => {}
    }
}

/// Appends the shortest marks that make `word` out of `term`.
#[cfg(feature = "build")]
pub(crate) fn write_word(term: &str, word: &str, out: &mut Vec<u8>) {
    let word = word.as_bytes();
    // The mark, the backspaces after it, and how much of the word is then written.
    let mut best = (SKIP, 0, 0);
    for mark in [AS_IS, CAPITAL, UPPER] {
        let start = out.len();
        out.extend_from_slice(term.as_bytes());
        apply_case(mark, &mut out[start..]);
        let shared = out[start..]
            .iter()
            .zip(word)
            .take_while(|(a, b)| a == b)
            .count();
        out.truncate(start);
        let backspaces = term.len() - shared;
        if shared + best.1 > best.2 + backspaces {
            best = (mark, backspaces, shared);
        }
    }
    out.push(best.0);
    out.extend(std::iter::repeat_n(BACKSPACE, best.1));
    out.extend_from_slice(&word[best.2..]);
}

/// Appends the text before a word, and the marks that [`write_word`] made for the word.
#[cfg(feature = "build")]
#[inline]
pub(crate) fn write_token(gap: &[u8], marks: &[u8], out: &mut Vec<u8>) {
    let unspaced = gap.strip_suffix(b" ");
    // Both are nearly always a byte or less, for which a call to copy memory is slow.
    let append = |bytes: &[u8], out: &mut Vec<u8>| match bytes {
        [] => {}
        &[byte] => out.push(byte),
        _ => out.extend_from_slice(bytes),
    };
    append(unspaced.unwrap_or(gap), out);
    out.push(marks[0] + if unspaced.is_some() { SPACED } else { 0 });
    append(&marks[1..], out);
}

/// Appends the text that some marks stand for. `add_term` appends the term of the next word.
#[inline(always)]
pub(super) fn spell(
    marks: &[u8],
    text: &mut Vec<u8>,
    mut add_term: impl FnMut(&mut Vec<u8>) -> Result<()>,
) -> Result<()> {
    for &byte in marks {
        match byte {
            ..BACKSPACE => text.push(byte),
            BACKSPACE => drop(text.pop()),
            _ => {
                if byte & SPACED != 0 {
                    text.push(b' ');
                }
                let start = text.len();
                add_term(text)?;
                match byte & !SPACED {
                    SKIP => text.truncate(start),
                    case => apply_case(case, &mut text[start..]),
                }
                if text.len() > 2 * limits::DOCUMENT_BYTES {
                    return Err(Error::malformed(
                        "a passage",
                        "the size of a document at most",
                        text.len(),
                    ));
                }
            }
        }
    }
    Ok(())
}

impl ShardReader<'_> {
    /// The text whose first word starts the suffix in `row`: the CSA's `extract`, in a shard that
    /// has no [model of its text](super::text_model).
    pub(super) fn spell_out(&self, mut row: u32, marks: &[u8]) -> Result<Vec<u8>> {
        let mut text = Vec::with_capacity(4 * marks.len());
        // Terms that were met, by the end of their rows, with the start.
        let mut terms: BTreeMap<u32, (u32, Vec<u8>)> = BTreeMap::new();
        spell(marks, &mut text, |text| {
            if row < self.head.rows.separators {
                row = self.psi_at(row)?;
            }
            match terms.range(row.saturating_add(1)..).next() {
                Some((_, (first, term))) if *first <= row => text.extend_from_slice(term),
                _ => {
                    let (term, rows) = self.term_at(row)?;
                    text.extend_from_slice(&term);
                    terms.insert(rows.end, (rows.start, term));
                }
            }
            row = self.psi_at(row)?;
            Ok(())
        })?;
        Ok(text)
    }
}
