//! What the parser saw in a query. Every later step reads this, and none the query's text.

use super::clauses::{Clause, TypedWord, clauses};
use super::function_words::mark_function_words;
use super::syntax::{self, Sign, Stretch};
use super::{Element, Lexicon, operators, symbols, unspaced};
use crate::error::Deferred;
use crate::{Analyzer, Occur, Result, SearchOptions};

/// In bytes. A shorter beginning, before the word that is being typed, stands for too much.
const SHORTEST_UNFINISHED: usize = 3;

/// How the words start with which people ask what has changed.
const OF_RELEASE_NOTES: [&str; 6] = ["change", "deprecat", "new", "releas", "upgrad", "version"];

pub(super) struct Typed<'q> {
    pub clauses: Vec<Clause<'q>>,
    /// The query as a name that a page may define. Empty if it excludes something.
    pub name: String,
    /// Whether two colons join its words, as in `Option::unwrap`.
    pub is_path: bool,
    /// An element for each of its operators, flags and sigils that the collection has.
    pub symbols: Vec<Element>,
    /// What it asks of documents' ids, by `path:`, `ext:` and `like:`.
    pub about_ids: Vec<Stretch<'q>>,
}

impl<'q> Typed<'q> {
    pub fn parse(
        query: &'q str,
        lexicon: &Lexicon<'_>,
        options: &SearchOptions,
        deferred: &Deferred,
    ) -> Result<Self> {
        let (can, mut stretches) = (lexicon.can(), syntax::parse(query, options.literal)?);
        let mut about_ids = Vec::new();
        if options.reads_operators() && operators::may_occur_in(&stretches) {
            stretches = operators::read(query, &stretches, lexicon, options)?;
            about_ids.extend(stretches.extract_if(.., |it| it.modifiers.is_about_ids()));
        } else {
            // An exclusion with nothing to exclude from would find nothing.
            let is_futile = stretches.len() == 1 && !options.lists_documents();
            for stretch in &mut stretches {
                deferred.bear(symbols::reread_dash(lexicon, stretch, is_futile, options))?;
            }
        }
        let symbols = deferred.bear(symbols::read(lexicon, &mut stretches, options))?;
        let mut clauses = clauses(&stretches, lexicon, options)?;
        if can.marked_terms {
            clauses = unspaced::cut(lexicon, clauses)?;
        }
        // With the plain analyzer every word counts alike.
        if lexicon.settings.analyzer != Analyzer::Plain {
            deferred.bear(mark_function_words(lexicon, &mut clauses))?;
        }
        if can.word_rules && options.prefix {
            for clause in &mut clauses {
                clause.unfinished |= deferred.bear(may_be_unfinished(lexicon, clause))?;
            }
        }
        let excludes = stretches.iter().any(|it| it.sign == Sign::Minus);
        let texts = stretches.iter().filter(|_| !excludes).map(|it| it.text);
        Ok(Self {
            clauses,
            name: texts.collect::<Vec<_>>().join(" "),
            // `contains` would add a string searcher to the browser's engine.
            is_path: query.as_bytes().windows(2).any(|two| two == b"::"),
            symbols,
            about_ids,
        })
    }

    /// Whether an operator asks more of a hit than that it has some form of a word. An extra
    /// element must then bring in no hit.
    pub fn is_strict(&self) -> bool {
        self.clauses.iter().any(|it| it.modifiers.is_strict())
    }

    /// The least weight that was typed for a word, or 1.
    pub fn least_weight(&self) -> f64 {
        let weights = self.wanted().map(|it| it.modifiers.weight.unwrap_or(1.0));
        weights.reduce(f64::min).unwrap_or(1.0)
    }

    /// Whether it has such a word, or the number of a version.
    pub fn asks_for_notes(&self) -> bool {
        let is_version = |three: &[u8]| matches!(three, [b'0'..=b'9', b'.', b'0'..=b'9']);
        let asks = |word: &TypedWord| {
            OF_RELEASE_NOTES
                .iter()
                .any(|it| word.folded.starts_with(it))
        };
        let mut units = self.wanted().flat_map(|clause| &clause.units);
        units.any(|it| it.text.as_bytes().windows(3).any(is_version) || it.parts.iter().any(asks))
    }

    /// The clauses that are not excluded.
    pub fn wanted(&self) -> impl Iterator<Item = &Clause<'q>> {
        let is_wanted = |clause: &&Clause<'_>| clause.occur != Occur::Excluded;
        self.clauses.iter().filter(is_wanted)
    }
}

/// Whether a word that a space follows may still be a mere beginning, as in `config serv`.
fn may_be_unfinished(lexicon: &Lexicon<'_>, clause: &Clause<'_>) -> Result<bool> {
    let is_long =
        |word: &&TypedWord| word.stemmable.is_some() && word.folded.len() >= SHORTEST_UNFINISHED;
    match clause.free_word().filter(is_long) {
        Some(word) if !clause.is_function_word => Ok(!lexicon.read(word)?.known),
        _ => Ok(false),
    }
}
