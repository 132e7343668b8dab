//! The plain analyzer: runs of letters and digits, in lower case.

use super::unicode::{self, Properties};
use super::{Kind, Token, skip};

pub(super) fn tokenize(text: &str, emit: &mut dyn FnMut(Token<'_>)) {
    let bytes = text.as_bytes();
    let mut buffer = String::new();
    let mut end = 0;
    loop {
        let start = skip(bytes, end, |b| b.is_ascii() && !b.is_ascii_alphanumeric());
        let Some(&first) = bytes.get(start) else {
            return;
        };
        end = skip(bytes, start, |b| {
            b.is_ascii_lowercase() || b.is_ascii_digit()
        });
        let mut word = &text[start..end];
        if bytes
            .get(end)
            .is_some_and(|b| b.is_ascii_uppercase() || !b.is_ascii())
        {
            buffer.clear();
            buffer.push_str(word);
            end += push_word(&text[end..], &mut buffer);
            word = &buffer;
        }
        if word.is_empty() {
            end += first.leading_ones() as usize;
        } else {
            emit(Token {
                word,
                lower: word,
                span: start..end,
                kind: Kind::Word,
                joined: false,
            });
        }
    }
}

/// Appends the letters and digits that `text` starts with, and returns their length in `text`.
fn push_word(text: &str, word: &mut String) -> usize {
    let mut length = 0;
    for c in text
        .chars()
        .take_while(|&c| Properties::of(c).is_alphanumeric())
    {
        word.push(unicode::lower(c));
        length += c.len_utf8();
    }
    if text[..length].ends_with('Σ') && word.len() > 'σ'.len_utf8() {
        word.pop();
        word.push('ς');
    }
    length
}
