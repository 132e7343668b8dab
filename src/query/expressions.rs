//! Multi-word expressions, found at query time from the suffix array's counts.
//!
//! The parse is greedy, from the left. An expression x takes in the next word y while their
//! association ratio, P(xy) / (P(x) P(y)), reaches the threshold.

use super::readings::Group;
use super::{Lexicon, Slot};
use crate::{ElementKind, Result};

pub(super) fn join_expressions(
    lexicon: &Lexicon<'_>,
    groups: Vec<Group>,
    threshold: f64,
) -> Result<Vec<Group>> {
    let count = |sequence: &[Slot]| lexicon.count(sequence).map(|count| count as f64);
    let tokens = lexicon.tokens();
    let mut parsed: Vec<Group> = Vec::new();
    for group in groups {
        if let Some(last) = parsed
            .last_mut()
            .filter(|last| last.joinable && group.joinable)
        {
            let (expression, word) = (&mut last.elements[0], &group.elements[0]);
            let (x, y) = (&expression.sequences[0], &word.sequences[0]);
            let xy = [&x[..], y].concat();
            if xy.len() <= lexicon.settings.longest_phrase() {
                let together = count(&xy)?;
                if together > 0.0 && together * tokens as f64 >= threshold * count(x)? * count(y)? {
                    expression.sequences[0] = xy;
                    expression.info.kind = ElementKind::Expression;
                    expression.label = [expression.label.as_str(), &word.label].join(" ");
                    expression.info.text.push(' ');
                    expression.info.text.push_str(&word.info.text);
                    continue;
                }
            }
        }
        parsed.push(group);
    }
    Ok(parsed)
}
