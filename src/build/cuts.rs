//! Where a long document is cut into passages.

use std::ops::Range;

use super::words::Occurrence;
use crate::Document;

/// How many tokens the start of a passage may be moved back to find a natural break.
const CUT_WINDOW: usize = 96;

/// Where a passage starts.
pub(super) struct Cut {
    pub token: usize,
    pub byte: usize,
}

/// The starts of `count` passages of about equal length, and the text's end. Each is moved back
/// to a heading, a block, a sentence or a word, whichever is near and comes first in that list.
pub(super) fn cuts(
    document: &Document,
    text: &[Occurrence],
    headings: &[Range<usize>],
    count: usize,
) -> Vec<Cut> {
    let gap =
        |token: usize| &document.text[text[token - 1].end as usize..text[token].start as usize];
    let naturalness = |token: usize| {
        let opens_heading = headings
            .binary_search_by_key(&token, |span| span.start)
            .is_ok();
        let gap = gap(token);
        (
            !text[token].joined,
            opens_heading,
            gap.contains('\n'),
            gap.contains(['.', '。']),
        )
    };
    let mut cuts = vec![Cut { token: 0, byte: 0 }];
    for passage in 1..count {
        let (previous, even) = (
            &cuts[passage - 1],
            (passage as u64 * text.len() as u64 / count as u64) as usize,
        );
        let window = even.saturating_sub(CUT_WINDOW).max(previous.token + 1)..=even;
        cuts.push(match window.max_by_key(|&token| naturalness(token)) {
            // An opening bracket or quote goes with the word after it.
            Some(token) => {
                let kept = gap(token).trim_end_matches(|c: char| !c.is_whitespace());
                let byte = match kept.len() {
                    0 => text[token].start as usize,
                    kept => text[token - 1].end as usize + kept,
                };
                Cut { token, byte }
            }
            None => Cut { ..*previous },
        });
    }
    cuts.push(Cut {
        token: text.len(),
        byte: document.text.len(),
    });
    cuts
}
