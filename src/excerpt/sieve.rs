//! Finds the few stretches of a text that are worth tokenizing, at one table look-up a byte.
//!
//! An ASCII word's token is its letters in lower case, at most without its connectors. So the first
//! bytes of every wanted word are sought all at once, by shift-and over eight groups of words. What is
//! not ASCII may fold to anything, and always passes.

use std::ops::Range;

use super::Wanted;
use crate::analysis::skip;

/// How many of a word's first bytes are sought. The state has a byte for each.
const DEPTH: usize = 4;
/// The groups that have matched to their full depth.
const FOUND: u32 = 0xff << (8 * (DEPTH - 1));

/// For each byte, the groups that may have it at each depth.
pub(super) struct Sieve([u32; 256]);

impl Sieve {
    pub fn new(targets: &[Wanted]) -> Self {
        let (mut table, mut for_any) = ([0; 256], 0);
        for (spellings, group) in targets.iter().flat_map(Wanted::words).zip(0..) {
            for word in spellings.words.iter().chain(&spellings.prefix) {
                let letters = word.bytes().filter(|&byte| !is_connector(byte)).take(DEPTH);
                // A shorter word ends at the same depth, after any bytes.
                let mut bit = 1 << (group % 8);
                for _ in letters.clone().count()..DEPTH {
                    for_any |= bit;
                    bit <<= 8;
                }
                for letter in letters {
                    table[usize::from(letter)] |= bit;
                    table[usize::from(letter.to_ascii_uppercase())] |= bit;
                    bit <<= 8;
                }
            }
        }
        table.iter_mut().for_each(|groups| *groups |= for_any);
        Self(table)
    }

    /// The first stretch from `start` on that may hold a wanted word. It has white space on both
    /// sides, and a word that is not wanted parts it from the next.
    pub fn next(&self, text: &[u8], start: usize) -> Option<Range<usize>> {
        let mut hit = start + self.first_hit(&text[start..])?;
        let before = text[start..hit].iter().rposition(u8::is_ascii_whitespace);
        let first = before.map_or(start, |at| start + at + 1);
        loop {
            let end = skip(text, hit, |byte| !byte.is_ascii_whitespace());
            hit = skip(text, end, |byte| {
                byte.is_ascii() && !byte.is_ascii_alphanumeric()
            });
            let word = &text[hit..skip(text, hit, |byte| !byte.is_ascii_whitespace())];
            if self.first_hit(word).is_none() {
                return Some(first..end);
            }
        }
    }

    fn first_hit(&self, text: &[u8]) -> Option<usize> {
        // As after spaces, which no word has.
        let (mut state, mut at) = (self.0[usize::from(b' ')], 0);
        while at < text.len() {
            let byte = text[at];
            if !is_connector(byte) {
                state = (state << 8 | 0xff) & self.0[usize::from(byte)];
                if state & FOUND != 0 || byte >= 0x80 {
                    return Some(at);
                }
            }
            at += 1;
        }
        None
    }
}

#[inline(always)]
fn is_connector(byte: u8) -> bool {
    (byte == b'.') | (byte == b'-') | (byte == b'_')
}
