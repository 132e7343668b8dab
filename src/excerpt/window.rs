//! Chooses the bytes of a passage to show.
//!
//! Widths are in bytes: 200 are about 30 English words, or 65 Chinese characters, which are twice
//! as wide.

use std::ops::Range;

use super::Wanted;
use super::matches::{Match, Place};

const WIDTH: usize = 200;
/// The least context that is kept before the first mark, where there is any.
const LEAD: usize = 30;
/// How far an edge may move to keep a word whole, or to take in punctuation.
const SLACK: usize = 24;
/// What a target's second occurrence in a window is worth, beside its first. Later ones add nothing.
const REPEAT: f64 = 0.125;

pub(super) fn choose(
    text: &str,
    tokens: &[Place],
    matches: &[Match],
    targets: &[Wanted],
) -> Range<usize> {
    let Some(best) = densest(tokens, matches, targets) else {
        return starting_at(text, tokens, 0);
    };
    let best = without_strays(text, tokens, best, targets.len());
    let (first, last) = (&best[0], &best[best.len() - 1]);
    let marked = tokens[first.first.min(last.first)].start..tokens[last.last].end;
    around(text, tokens, &marked)
}

pub(super) fn starting_at(text: &str, tokens: &[Place], start: usize) -> Range<usize> {
    let start = text.len() - text[start..].trim_ascii_start().len();
    start..end_near(text, tokens, start + WIDTH)
}

pub(super) fn around(text: &str, tokens: &[Place], marked: &Range<usize>) -> Range<usize> {
    let start = start_before(text, tokens, marked);
    let end = (start + WIDTH).max(marked.end.min(start + 4 * WIDTH));
    start..end_near(text, tokens, end)
}

/// The matches in the earliest window with the most weight.
fn densest<'a>(tokens: &[Place], matches: &'a [Match], targets: &[Wanted]) -> Option<&'a [Match]> {
    let worth = |target: usize, before: u32| {
        targets[target].weight * [1.0, REPEAT, 0.0][before.min(2) as usize]
    };
    let mut counts = vec![0; targets.len()];
    let (mut best, mut best_weight) = (None, f64::NEG_INFINITY);
    let (mut oldest, mut weight) = (0, 0.0);
    for (newest, entering) in matches.iter().enumerate() {
        weight += worth(entering.target, counts[entering.target]);
        counts[entering.target] += 1;
        let end = tokens[entering.last].end;
        while oldest < newest && end - tokens[matches[oldest].first].start > WIDTH - LEAD {
            let leaving = matches[oldest].target;
            counts[leaving] -= 1;
            weight -= worth(leaving, counts[leaving]);
            oldest += 1;
        }
        // The margin keeps the running sum's rounding from favouring a later window.
        if weight - weight.abs() * 1e-9 > best_weight {
            best = Some(&matches[oldest..=newest]);
            best_weight = weight;
        }
    }
    best
}

/// Drops the leading blocks that add no target. A stray word just before a heading would otherwise
/// link the hit to the section above.
fn without_strays<'a>(
    text: &str,
    tokens: &[Place],
    matches: &'a [Match],
    targets: usize,
) -> &'a [Match] {
    let mut seen = vec![false; targets];
    let mut needed = 0;
    for (at, matched) in matches.iter().enumerate().rev() {
        if !std::mem::replace(&mut seen[matched.target], true) {
            needed = at;
        }
    }
    let opens_block = |&at: &usize| {
        let between = tokens[matches[at - 1].last].end..tokens[matches[at].first].start;
        text.get(between)
            .is_some_and(|between| between.contains('\n'))
    };
    &matches[(1..=needed).rfind(opens_block).unwrap_or(0)..]
}

/// The start of the sentence that holds the first mark if that is near, or else of a word.
fn start_before(text: &str, tokens: &[Place], marked: &Range<usize>) -> usize {
    let room = (WIDTH.saturating_sub(marked.len()) * 2 / 3).max(LEAD);
    let mut start = marked.start;
    for at in (0..tokens.partition_point(|token| token.start <= marked.start)).rev() {
        let token = &tokens[at];
        if marked.start - token.start > room {
            break;
        }
        let gap = at.checked_sub(1).map_or(0, |before| tokens[before].end)..token.start;
        let between = &text[gap.clone()];
        // An opening quote or bracket, or an elided article, goes with its word.
        let attached = between
            .bytes()
            .rev()
            .take_while(|b| !b.is_ascii_whitespace())
            .count();
        let opening = if attached <= SLACK && (at == 0 || attached < between.len()) {
            attached
        } else {
            0
        };
        if at == 0 || !token.joined && ends_sentence(between) {
            return gap.end - opening;
        }
        let is_in_word = token.joined && text.as_bytes()[token.start].is_ascii();
        if !is_in_word && marked.start - token.start <= (room * 2 / 3).max(LEAD) {
            start = gap.end - opening;
        }
    }
    start
}

fn ends_sentence(between: &str) -> bool {
    between.contains(['\n', '.', '!', '?', '。', '！', '？', '؟', '।'])
}

/// The first place from `wanted` on that cuts no word, if there is one near.
fn end_near(text: &str, tokens: &[Place], wanted: usize) -> usize {
    let mut ahead = text
        .bytes()
        .chain([b' '])
        .skip(wanted.min(text.len()))
        .take(SLACK);
    if let Some(distance) = ahead.position(|b| b.is_ascii_whitespace()) {
        return wanted.min(text.len()) + distance;
    }
    let token = tokens.get(tokens.partition_point(|token| token.end < wanted));
    let mut end = token
        .map(|token| token.end)
        .filter(|&end| end <= wanted + SLACK)
        .unwrap_or(wanted);
    while !text.is_char_boundary(end) {
        end -= 1;
    }
    end
}
