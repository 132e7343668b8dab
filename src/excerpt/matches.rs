//! Finds the query's words and phrases in a passage.

use std::ops::Range;

use super::{Sought, Spellings, Wanted};
use crate::Analyzer;
use crate::analysis::{Kind, symbols, tokenize};

/// Where a token of the sequence stands.
pub(super) struct Place {
    pub start: usize,
    pub end: usize,
    pub joined: bool,
}

/// One occurrence of a target, by the numbers of its first and last token.
pub(super) struct Match {
    pub target: usize,
    pub first: usize,
    pub last: usize,
}

/// More matches than this cannot improve an excerpt, and would cost memory.
const MOST_MATCHES: usize = 1 << 16;

/// The text's tokens, and the matches in order of their last token.
pub(super) fn find(analyzer: Analyzer, text: &str, targets: &[Wanted]) -> (Vec<Place>, Vec<Match>) {
    let sieve = Sieve::new(targets);
    let mut tokens: Vec<Place> = Vec::with_capacity(text.len() / 5);
    let mut matches = Vec::new();
    // Phrases that have matched up to their `last` token.
    let mut begun: Vec<Match> = Vec::new();
    tokenize(analyzer, text, |token| {
        let is_whole = token.kind == Kind::Whole;
        if !is_whole {
            tokens.push(Place {
                start: token.span.start,
                end: token.span.end,
                joined: token.joined,
            });
        }
        if !sieve.may_hold(token.word) || matches.len() >= MOST_MATCHES {
            return;
        }
        let last = tokens.len() - 1;
        let first = if is_whole {
            tokens.partition_point(|t| t.start < token.span.start)
        } else {
            last
        };
        if !is_whole {
            begun.retain_mut(|phrase| {
                let sequence = targets[phrase.target].words();
                if phrase.last + 1 < last || !sequence[last - phrase.first].holds(token.word) {
                    return false;
                }
                phrase.last = last;
                let is_complete = last - phrase.first + 1 == sequence.len();
                if is_complete {
                    matches.push(Match { ..*phrase });
                }
                !is_complete
            });
        }
        for (target, wanted) in targets.iter().enumerate() {
            match wanted.words() {
                [word] if word.holds(token.word) => matches.push(Match {
                    target,
                    first,
                    last,
                }),
                [word, _, ..] if !is_whole && word.holds(token.word) => {
                    begun.push(Match {
                        target,
                        first,
                        last,
                    });
                }
                _ => {}
            }
        }
    });
    (tokens, matches)
}

/// The occurrences of the targets that are symbols, in order.
pub(super) fn find_symbols(text: &str, targets: &[Wanted]) -> Vec<(usize, Range<usize>)> {
    let target_of = |written: &str| {
        targets.iter().position(|wanted| {
            // As in the index, case tells only one-letter flags apart.
            matches!(&wanted.sought, Sought::Symbol(symbol)
                if symbol == written || symbol.len() > 2 && symbol.eq_ignore_ascii_case(written))
        })
    };
    let is_any = targets.iter().any(|wanted| wanted.words().is_empty());
    let found = symbols(if is_any { text } else { "" });
    found
        .filter_map(|bytes| Some((target_of(&text[bytes.clone()])?, bytes)))
        .collect()
}

impl Spellings {
    fn holds(&self, word: &str) -> bool {
        self.words.iter().any(|spelling| spelling == word)
            || self
                .prefix
                .as_deref()
                .is_some_and(|prefix| word.starts_with(prefix))
    }
}

/// For each first byte, the lengths that a wanted word may have. It turns most tokens away.
struct Sieve([u32; 256]);

impl Sieve {
    fn new(targets: &[Wanted]) -> Self {
        let mut lengths = [0; 256];
        for spellings in targets.iter().flat_map(Wanted::words) {
            for word in &spellings.words {
                lengths[first_byte(word)] |= length_bit(word);
            }
            if let Some(prefix) = &spellings.prefix {
                lengths[first_byte(prefix)] = u32::MAX;
            }
        }
        Self(lengths)
    }

    fn may_hold(&self, word: &str) -> bool {
        self.0[first_byte(word)] & length_bit(word) != 0
    }
}

fn first_byte(word: &str) -> usize {
    word.bytes().next().map_or(0, usize::from)
}

fn length_bit(word: &str) -> u32 {
    1 << (word.len() % 32)
}
