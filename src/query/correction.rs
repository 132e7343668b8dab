//! The nearest spelling to a word that the collection lacks.
//!
//! An edit inserts, drops or changes a letter, or swaps two neighbours. Words of nine letters or
//! more may need two, and those of five or more one. In shorter words only a swap is mended, since
//! most other edits would give an unrelated word. Fewer edits win, then the commoner word, then
//! the first in the alphabet.
//!
//! Spellings that start with the word's first or second letter are tried first. Only if none is
//! near is a wrong or missing first letter considered, and then as the only edit. An unfinished
//! word that is near no spelling is compared with their beginnings.

use super::clauses::{TypedWord, Unit};
use super::{Lexicon, Slot};
use crate::Result;
use crate::analysis::{edit_distance, hopeful_letters};
use crate::components::marked_terms::form_term;
use crate::error::gather;
use crate::order::sort_distinct;

/// Longer strings are names or noise, not mistyped words.
const LONGEST: usize = 40;

/// Whether a typo may be corrected to this spelling, or from it.
pub(crate) fn is_correctable(spelling: &str) -> bool {
    let letters = spelling
        .bytes()
        .all(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii());
    letters && (3..=LONGEST).contains(&spelling.chars().count())
}

pub(super) fn correct(
    lexicon: &Lexicon<'_>,
    typed: &str,
    unfinished: bool,
) -> Result<Option<TypedWord>> {
    if !is_correctable(typed) {
        return Ok(None);
    }
    let letters: Vec<char> = typed.chars().collect();
    let first_letters = || letters[..2].iter().map(char::to_string).collect();
    let most = if letters.len() < 9 { 1 } else { 2 };
    let mut nearest = near(lexicon, &letters, first_letters(), most, false)?;
    if nearest.is_empty() && unfinished && lexicon.can().marked_terms && letters.len() >= 4 {
        nearest = near(lexicon, &letters, first_letters(), 1, true)?;
    }
    if nearest.is_empty() && letters.len() >= 5 {
        let tail = &typed[letters[0].len_utf8()..];
        let mut starts = Vec::new();
        for first in alphabet(letters[1]) {
            starts.push(first.to_string() + tail);
            starts.push(first.to_string() + typed);
        }
        nearest = near(lexicon, &letters, starts, 1, false)?;
    }

    Ok(commonest(lexicon, nearest)?.map(|(_, word)| word))
}

/// For a word that one document has: a spelling that is one edit away, and in many. A typo does not
/// become a word because one author made it too.
pub(super) fn commoner_neighbour(
    lexicon: &Lexicon<'_>,
    word: &TypedWord,
) -> Result<Option<TypedWord>> {
    const SHORTEST: usize = 6;
    const LEAST_DOCUMENTS: u64 = 10;
    let letters: Vec<char> = word.folded.chars().collect();
    if letters.len() < SHORTEST
        || !is_correctable(&word.folded)
        || lexicon.totals(&lexicon.read(word)?.slot)?.df != 1
    {
        return Ok(None);
    }
    let nearest = near(lexicon, &letters, vec![letters[0].to_string()], 1, false)?;
    let common = commonest(lexicon, nearest)?.filter(|(df, _)| *df >= LEAST_DOCUMENTS);
    Ok(common.map(|(_, word)| word))
}

/// The first of the spellings that are in most documents, with that number.
fn commonest(lexicon: &Lexicon<'_>, spellings: Vec<String>) -> Result<Option<(u64, TypedWord)>> {
    let counted = gather(spellings.into_iter().map(|folded| {
        let word = TypedWord::spelled(folded);
        Ok((lexicon.totals(&lexicon.read(&word)?.slot)?.df, word))
    }))?;
    Ok(counted.into_iter().rev().max_by_key(|(df, _)| *df))
}

/// A spelling with the accents that it most often has.
pub(super) fn with_accents(lexicon: &Lexicon<'_>, folded: &str) -> Result<String> {
    let forms = gather(lexicon.shards.iter().map(|shard| shard.forms(folded)))?;
    let forms = sort_distinct(
        forms
            .into_iter()
            .flatten()
            .map(|(accented, _)| accented)
            .collect(),
    );
    let mut commonest = (0, folded);
    for lower in [folded].into_iter().chain(
        forms
            .iter()
            .map(String::as_str)
            .filter(|form| !form.is_empty()),
    ) {
        let count = lexicon.totals(&Slot::of(&form_term(folded, lower)))?.cf;
        if count > commonest.0 {
            commonest = (count, lower);
        }
    }
    Ok(commonest.1.to_owned())
}

/// An identifier as it was typed, with the one part respelled that makes its whole `nearest`.
pub(super) fn with_punctuation(
    unit: &Unit<'_>,
    nearest: &str,
    suspects: &[usize],
) -> Option<String> {
    suspects.iter().find_map(|&at| {
        let joined =
            |parts: &[TypedWord]| String::from_iter(parts.iter().map(|part| part.folded.as_str()));
        let spelling = nearest.strip_prefix(&joined(&unit.parts[..at]))?;
        let spelling = spelling.strip_suffix(&joined(&unit.parts[at + 1..]))?;
        Some(respelled(unit.text, &unit.parts[at], spelling))
    })
}

/// A unit's text with one part in another spelling, but in the case that was typed.
pub(super) fn respelled(text: &str, part: &TypedWord, spelling: &str) -> String {
    let typed = &text.as_bytes()[part.span.clone()];
    let mut spelling = spelling.to_owned();
    if typed.len() > 1 && typed.iter().all(u8::is_ascii_uppercase) {
        spelling.make_ascii_uppercase();
    } else if let Some(first) = spelling
        .get_mut(..1)
        .filter(|_| typed[0].is_ascii_uppercase())
    {
        first.make_ascii_uppercase();
    }
    [&text[..part.span.start], &spelling, &text[part.span.end..]].concat()
}

/// The letters of the scripts in which a first letter is worth guessing.
fn alphabet(sample: char) -> std::str::Chars<'static> {
    let letters = match sample {
        'a'..='z' => "abcdefghijklmnopqrstuvwxyz",
        'α'..='ω' => "αβγδεζηθικλμνξοπρςστυφχψω",
        'а'..='я' => "абвгдежзийклмнопрстуфхцчшщъыьэюя",
        _ => "",
    };
    letters.chars()
}

/// The other spellings with one of these starts that are fewest edits away, in alphabetical order.
fn near(
    lexicon: &Lexicon<'_>,
    typed: &[char],
    starts: Vec<String>,
    mut most: u32,
    by_beginning: bool,
) -> Result<Vec<String>> {
    let (mut nearest, mut letters) = (Vec::new(), Vec::new());
    let mut consider = |spelling: &str| {
        letters.clear();
        letters.extend(spelling.chars());
        let hopeful = hopeful_letters(typed, &letters, most);
        if hopeful < letters.len() && !(by_beginning && hopeful + 1 >= typed.len()) {
            return Some(letters[..=hopeful].iter().map(|it| it.len_utf8()).sum());
        }
        let lengths = match by_beginning {
            true => typed.len() - 1..=letters.len().min(typed.len() + 1),
            false => letters.len()..=letters.len(),
        };
        let distances = lengths.filter_map(|length| {
            let letters = &letters[..length];
            let allowed = typed.len() >= 5
                || letters.len() == typed.len()
                    && letters.iter().zip(typed).filter(|(a, b)| a != b).count() == 2;
            edit_distance(typed, letters, most).filter(|_| allowed)
        });
        if let Some(edits) = distances.min().filter(|&edits| edits > 0 || by_beginning) {
            if edits < most {
                most = edits;
                nearest.clear();
            }
            nearest.push(spelling.to_owned());
        }
        None
    };
    let starts = sort_distinct(starts);
    gather(lexicon.shards.iter().map(|shard| {
        gather(
            starts
                .iter()
                .map(|start| shard.spellings_from(start, &mut consider)),
        )
        .map(drop)
    }))?;
    Ok(sort_distinct(nearest))
}
