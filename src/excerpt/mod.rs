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

/// What a query element looks like in a text.
#[derive(Clone, Debug)]
pub(crate) enum Sought {
    /// One term for a word, which may also match a whole identifier. More for a phrase.
    Words(Vec<Spellings>),
    /// An operator, or a word with its sigil.
    Symbol(String),
}

/// A query element to mark.
#[derive(Clone, Debug)]
pub(crate) struct Wanted {
    pub sought: Sought,
    pub weight: f64,
}

impl Wanted {
    fn words(&self) -> &[Spellings] {
        match &self.sought {
            Sought::Words(words) => words,
            Sought::Symbol(_) => &[],
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Excerpt {
    /// Escaped text, with `<mark>` as its only element.
    pub html: String,
    /// The byte in the text of the first mark, if the window was chosen for its marks.
    pub offset: Option<usize>,
    /// Summed over the targets that occur anywhere in the text.
    pub weight: f64,
}

/// The window of `text` that begins at `start`. Without one, it is the window of the first symbol,
/// or the best for the words, or the text's own start.
pub(crate) fn excerpt(
    analyzer: Analyzer,
    text: &str,
    targets: &[Wanted],
    start: Option<usize>,
) -> Excerpt {
    let (tokens, matches) = matches::find(analyzer, text, targets);
    let symbols = matches::find_symbols(text, targets);
    let shown = match (
        start.filter(|&start| text.is_char_boundary(start)),
        symbols.first(),
    ) {
        (Some(start), _) => window::starting_at(text, &tokens, start),
        (_, Some((_, symbol))) => window::around(text, &tokens, symbol),
        _ => window::choose(text, &tokens, &matches, targets),
    };

    let words = matches.iter().map(|found| {
        (
            found.target,
            tokens[found.first].start..tokens[found.last].end,
        )
    });
    let (mut found, mut weight) = (vec![false; targets.len()], 0.0);
    let mut is_marked = vec![false; shown.len()];
    for (target, bytes) in words.chain(symbols) {
        if !std::mem::replace(&mut found[target], true) {
            weight += targets[target].weight;
        }
        let [from, to] =
            [bytes.start, bytes.end].map(|at| at.clamp(shown.start, shown.end) - shown.start);
        is_marked[from..to].fill(true);
    }
    let first_mark = is_marked.iter().position(|&is_marked| is_marked);
    Excerpt {
        html: html::render(&text[shown.clone()], &is_marked),
        offset: first_mark
            .filter(|_| start.is_none())
            .map(|at| shown.start + at),
        weight,
    }
}
