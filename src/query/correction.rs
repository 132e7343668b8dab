//! The nearest spelling to a word that the collection lacks.
//!
//! An edit inserts, drops or changes a letter, or swaps two neighbours. Words of nine letters or
//! more may need two, and those of five or more one. In shorter words only a swap is mended, since
//! most other edits would give an unrelated word. Fewer edits win, then the commoner word, then
//! the first in the alphabet.
//!
//! Spellings that start with the word's first or second letter are tried first. Only if none is
//! near is a wrong or missing first letter considered, and then as the only edit.

use super::Lexicon;
use super::clauses::TypedWord;
use crate::Result;
use crate::analysis::edit_distance;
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

pub(super) fn correct(lexicon: &Lexicon<'_>, typed: &str) -> Result<Option<TypedWord>> {
    if !is_correctable(typed) {
        return Ok(None);
    }
    let letters: Vec<char> = typed.chars().collect();
    let starts = letters[..2].iter().map(char::to_string).collect();
    let mut nearest = near(
        lexicon,
        &letters,
        starts,
        if letters.len() < 9 { 1 } else { 2 },
    )?;
    if nearest.is_empty() && letters.len() >= 5 {
        let tail = &typed[letters[0].len_utf8()..];
        let mut starts = Vec::new();
        for first in alphabet(letters[1]) {
            starts.push(first.to_string() + tail);
            starts.push(first.to_string() + typed);
        }
        nearest = near(lexicon, &letters, starts, 1)?;
    }

    let counted = gather(nearest.into_iter().map(|folded| {
        let word = TypedWord {
            folded,
            stemmable: None,
        };
        Ok((lexicon.total_df(&lexicon.read(&word)?.slot)?, word))
    }))?;
    Ok(counted
        .into_iter()
        .rev()
        .max_by_key(|(df, _)| *df)
        .map(|(_, word)| word))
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

/// The spellings with one of these starts that are fewest edits away, in alphabetical order.
fn near(
    lexicon: &Lexicon<'_>,
    typed: &[char],
    starts: Vec<String>,
    mut most: u32,
) -> Result<Vec<String>> {
    let (mut nearest, mut letters) = (Vec::new(), Vec::new());
    let mut consider = |spelling: &str| {
        letters.clear();
        letters.extend(spelling.chars());
        let allowed = typed.len() >= 5
            || letters.len() == typed.len()
                && letters.iter().zip(typed).filter(|(a, b)| a != b).count() == 2;
        if allowed && let Some(edits) = edit_distance(typed, &letters, most) {
            if edits < most {
                most = edits;
                nearest.clear();
            }
            nearest.push(spelling.to_owned());
        }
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
