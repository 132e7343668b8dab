//! The passage shown with a hit: where the query's words stand closest, marked, as they were written.

mod html;
mod matches;
#[cfg(test)]
mod tests;
mod window;

use crate::Analyzer;

/// The words that count as one term of the query.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spellings {
    /// Folded.
    pub words: Vec<String>,
    /// Every word that starts with this counts too.
    pub prefix: Option<String>,
}

/// A query element to mark.
#[derive(Clone, Debug)]
pub(crate) struct Sought {
    /// One term for a word, which may also match a whole identifier. More for a phrase.
    pub sequence: Vec<Spellings>,
    pub weight: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Excerpt {
    /// Escaped text, with `<mark>` as its only element.
    pub html: String,
    /// The byte in the text of the first mark, or 0.
    pub offset: usize,
    /// Summed over the targets that occur anywhere in the text.
    pub weight: f64,
}

/// The best window of `text`, or its start if no target occurs.
pub(crate) fn excerpt(analyzer: Analyzer, text: &str, targets: &[Sought]) -> Excerpt {
    let (tokens, matches) = matches::find(analyzer, text, targets);
    let shown = window::choose(text, &tokens, &matches, targets);
    let mut found = vec![false; targets.len()];
    let mut marks: Vec<std::ops::Range<usize>> = Vec::new();
    let mut weight = 0.0;
    for matched in &matches {
        if !std::mem::replace(&mut found[matched.target], true) {
            weight += targets[matched.target].weight;
        }
        let mut mark =
            tokens[matched.first].start.max(shown.start)..tokens[matched.last].end.min(shown.end);
        if !mark.is_empty() {
            while let Some(touching) = marks.pop_if(|before| before.end >= mark.start) {
                mark.start = mark.start.min(touching.start);
            }
            marks.push(mark);
        }
    }
    let offset = marks.first().map_or(0, |mark| mark.start);
    Excerpt {
        html: html::render(text, shown, &marks),
        offset,
        weight,
    }
}
