//! Four questions that the suffix array answers without ranking: how often a phrase occurs, what
//! follows it, where it stands, and which stretches of a text the collection has too.
//!
//! A phrase is read as the words between a query's quotes are, and nothing in it is an operator.
//! Removed documents have a suffix array of their own, whose counts are subtracted. So no answer
//! depends on how the documents are sharded, or on what has been deleted.

mod answers;
mod concordance;
mod format_1;
mod holders;
mod next;
mod overlap;
mod phrase;
mod places;
pub(crate) mod question;

pub use answers::{
    Concordance, ConcordanceOptions, Continuations, Count, NextWord, Occurrence, Overlap,
    SourceDocument, Stretch,
};

use super::Index;
use crate::example::example;
use crate::query::phrase_too_long;
use crate::whole::Whole;
use crate::{Error, Layout, Result, Store, limits};
use phrase::Phrase;

impl<S: Store> Index<S> {
    /// How often a phrase occurs, and in how many documents.
    ///
    /// Case and punctuation do not count, and with [`Analyzer::Text`](crate::Analyzer::Text) a word
    /// stands for every word with its stem. Occurrences may overlap. None runs across a document's
    /// end, nor with that analyzer across the end of a title, a heading or a paragraph.
    #[doc = example!(
        r#"let count = index.count("the grey")?;"#
        "assert_eq!((count.occurrences, count.documents), (3, 2));"
    )]
    pub fn count(&self, phrase: &str) -> Result<Count> {
        let phrase = self.phrase(phrase, 0)?;
        phrase.count(&phrase.find(&phrase.words)?)
    }

    /// The `k` words that most often follow a phrase.
    ///
    /// Words with one stem are counted together, and ties are in the order of their stems.
    #[doc = example!(
        r#"let next = index.next("the grey", 10)?.next;"#
        r#"assert_eq!((next[0].word.as_str(), next[0].occurrences), ("owl", 2));"#
    )]
    pub fn next(&self, phrase: &str, k: usize) -> Result<Continuations> {
        check_limit("`k`", k, limits::NEXT_WORDS)?;
        self.phrase(phrase, 1)?.continuations(k)
    }

    /// One page of a phrase's occurrences, each with the words around it.
    ///
    /// The shortest documents come first, and those of one length in the order of their ids.
    #[doc = example!(
        "let mut options = ConcordanceOptions::default();"
        "options.context = 1;"
        r#"let first = &index.concordance("the grey", &options)?.lines[0];"#
        r#"assert_eq!([&first.before, &first.text, &first.after], ["fear ", "the grey", " cat."]);"#
    )]
    pub fn concordance(&self, phrase: &str, options: &ConcordanceOptions) -> Result<Concordance> {
        check_limit("`k`", options.k, limits::OCCURRENCES)?;
        check_limit("`context`", options.context, limits::CONTEXT_WORDS)?;
        self.phrase(phrase, 0)?.concordance(options)
    }

    /// The `k` longest stretches of a text that occur in the collection.
    ///
    /// No stretch could take in one more word at either end and still occur. Stretches may share
    /// words, and one that the text repeats is given once, at its last place.
    #[doc = example!(
        r#"let longest = &index.overlap("Birds fear the grey cat too.", 10)?.stretches[0];"#
        r#"assert_eq!((longest.text.as_str(), longest.start), ("fear the grey cat", 6));"#
        r#"assert_eq!(longest.sources[0].id, "mice");"#
    )]
    pub fn overlap(&self, text: &str, k: usize) -> Result<Overlap> {
        check_limit("`k`", k, limits::STRETCHES)?;
        let words = self.words_of(text)?;
        if let Some(longest) = self.heads[0].settings.max_phrase {
            return Err(Error::Unsupported(format!(
                "an overlap may have any number of words, and this index allows {longest}; \
                 build it with `layout` full"
            )));
        }
        words.overlap(text, k)
    }

    /// A phrase that the layout can still find with so many `more` words.
    fn phrase(&self, text: &str, more: usize) -> Result<Phrase<'_>> {
        let (phrase, settings) = (self.words_of(text)?, &self.heads[0].settings);
        let what = match more {
            0 => "the phrase",
            _ => "the phrase with its next word",
        };
        match phrase.words.len() + more {
            words if words == more => Err(Error::Query("the phrase has no words".to_owned())),
            words if words > settings.longest_phrase() => {
                Err(phrase_too_long(what, words, settings))
            }
            _ => Ok(phrase),
        }
    }

    fn words_of(&self, text: &str) -> Result<Phrase<'_>> {
        Whole::required()?;
        check_limit("the text's size in bytes", text.len(), limits::PHRASE_BYTES)?;
        let settings = &self.heads[0].settings;
        if settings.layout == Layout::D1R1 {
            return Err(phrase_too_long("phrases", 0, settings));
        }
        Phrase::read(self.lexicon(), text)
    }
}

fn check_limit(what: &str, given: usize, limit: usize) -> Result<()> {
    match given <= limit {
        true => Ok(()),
        false => Err(Error::Limit(format!(
            "{what} is {given}; the limit is {limit}"
        ))),
    }
}

/// The last number of a range that passes a test, where the first does and no later one passes
/// once one has failed. Its steps double, so a near answer takes few tests.
fn last_passing(
    range: std::ops::Range<usize>,
    passes: &mut dyn FnMut(usize) -> Result<bool>,
) -> Result<usize> {
    let (mut passed, mut failed, mut step) = (range.start, range.end, 1);
    while passed + 1 < failed {
        let probe = passed + step.min((failed - passed) / 2);
        match passes(probe)? {
            true => (passed, step) = (probe, step.saturating_mul(2)),
            false => failed = probe,
        }
    }
    Ok(passed)
}
