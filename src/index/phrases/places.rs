//! Where in a document a phrase stands.
//!
//! The suffix array has no samples of positions, so it tells only how often a document holds a
//! phrase. The document's text is therefore searched for the spellings that the vocabulary gives
//! for each term. That finds every occurrence. It may find more: one that runs across a separator,
//! or a spelling that has another stem in this document's language. Since the true number is known,
//! the dearer checks for those two are made only where too many were found.

use std::collections::BTreeMap;
use std::ops::Range;

use super::holders::Holder;
use super::phrase::{Phrase, WordNumber};
use crate::analysis::{Kind, Token, has_blank_line};
use crate::components::ShardReader;
use crate::error::gather;
use crate::index::read_document;
use crate::index::terms::Word;
use crate::{Analyzer, Document, Error, Heading, Result};

/// What stands between a title and its text, where the two are read as one.
const AFTER_TITLE: &str = "\n\n";

/// A document with a phrase's places in it.
pub(super) struct Places {
    pub document: Document,
    /// The title, and then the text.
    pub text: String,
    /// The bytes of each token in `text`.
    pub spans: Vec<Range<usize>>,
    /// The token at which each occurrence starts.
    pub starts: Vec<usize>,
}

impl Places {
    /// Where the document's own text starts in `text`.
    fn body(&self) -> usize {
        self.text.len() - self.document.text.len()
    }

    /// How many tokens start before a byte of the document's own text.
    fn tokens_before(&self, byte: usize) -> usize {
        let byte = byte.saturating_add(self.body());
        self.spans.partition_point(|span| span.start < byte)
    }

    /// What stands between a token and the one before it.
    fn gap_before(&self, token: usize) -> &str {
        &self.text[self.spans[token - 1].end..self.spans[token].start]
    }

    /// Those of the starts whose phrase has none of some ascending tokens but as its first.
    fn starts_between(&self, separators: &[usize], words: usize) -> Vec<usize> {
        let is_unbroken = |&start: &usize| {
            let next = separators.get(separators.partition_point(|&it| it <= start));
            next.is_none_or(|&next| next >= start + words)
        };
        self.starts.iter().copied().filter(is_unbroken).collect()
    }
}

/// The words that each spelling may be.
type Spellings = BTreeMap<String, Vec<WordNumber>>;

impl<'a> Phrase<'a> {
    pub fn places(&self, words: &[WordNumber], holder: Holder) -> Result<Places> {
        let (shard, mut anchored) = (&self.arrays[holder.shard], Vec::new());
        let document = read_document(shard, holder.doc, &mut |passage, offset| {
            anchored.extend(passage.headings.iter().map(|it| Heading {
                span: offset.saturating_add(it.span.start)..offset.saturating_add(it.span.end),
                anchor: String::new(),
            }));
        })?;
        let between = match document.title.is_empty() {
            true => "",
            false => AFTER_TITLE,
        };
        let mut places = Places {
            text: [&document.title, between, &document.text].concat(),
            document,
            spans: Vec::new(),
            starts: Vec::new(),
        };
        let (spellings, mut spans, mut readings) = (self.spellings(shard, words)?, vec![], vec![]);
        self.each_token(&places, &mut |token| {
            readings.push(spellings.get(token.word).map_or(&[][..], Vec::as_slice));
            spans.push(token.span);
        });
        (places.spans, places.starts) = (spans, starts_of(words, &readings));

        let has_too_many = |places: &Places| places.starts.len() > holder.occurrences;
        if has_too_many(&places) {
            let separators = separators(shard, holder, &places, anchored)?;
            places.starts = places.starts_between(&separators, words.len());
        }
        if has_too_many(&places) {
            places.starts = match shard.head.can.labels {
                true => self.starts_by_stems(&places, words, &spellings)?,
                false => self.starts_in_format_1(words, holder, &places)?,
            };
        }
        if places.starts.len() != holder.occurrences {
            return Err(Error::damaged("a text and the suffix array disagree"));
        }
        Ok(places)
    }

    /// Visits the tokens that the suffix array has of a document's title and text.
    pub fn each_token(&self, places: &Places, visit: &mut dyn FnMut(Token<'_>)) {
        let Document { title, text, .. } = &places.document;
        for (text, offset) in [(title, 0), (text, places.body())] {
            self.lexer().tokenize(text, |token| {
                if token.kind != Kind::Whole {
                    let span = offset + token.span.start..offset + token.span.end;
                    visit(Token { span, ..token });
                }
            });
        }
    }

    fn spellings(&self, shard: &ShardReader<'_>, words: &[WordNumber]) -> Result<Spellings> {
        let (mut spellings, mut words) = (Spellings::new(), words.to_vec());
        words.sort_unstable();
        words.dedup();
        for word in words {
            for term in &self.word(word).terms {
                let forms = shard.term(term)?.unwrap_or_default().forms;
                let forms = gather(forms.iter().map(|form| form.of(term)))?;
                for spelling in forms.into_iter().chain([term.clone()]) {
                    spellings.entry(spelling).or_default().push(word);
                }
            }
        }
        Ok(spellings)
    }

    /// Those of the starts that remain once the words are stemmed in the document's language.
    fn starts_by_stems(
        &self,
        places: &Places,
        words: &[WordNumber],
        spellings: &Spellings,
    ) -> Result<Vec<usize>> {
        let settings = self.lexicon.settings;
        let tag = places
            .document
            .language
            .as_ref()
            .unwrap_or(&settings.language);
        let mut terms = Vec::new();
        self.each_token(places, &mut |token| {
            terms.push(match spellings.contains_key(token.word) {
                true => self
                    .lexicon
                    .term_of(&Word::new(&token, settings.analyzer), tag),
                false => Ok(String::new()),
            });
        });
        let (terms, mut starts) = (gather(terms)?, places.starts.clone());
        starts.retain(|&start| {
            let mut pairs = words.iter().zip(&terms[start..]);
            pairs.all(|(&word, term)| self.word(word).terms.contains(term))
        });
        Ok(starts)
    }
}

/// The tokens at which some words stand in a row, given the words that each token may be.
fn starts_of(words: &[WordNumber], readings: &[&[WordNumber]]) -> Vec<usize> {
    let is_phrase = |run: &[&[WordNumber]]| run.iter().zip(words).all(|(it, w)| it.contains(w));
    let runs = readings.windows(words.len()).enumerate();
    runs.filter_map(|(start, run)| is_phrase(run).then_some(start))
        .collect()
}

/// The tokens before which `build/layout.rs` has put a separator, in order.
fn separators(
    shard: &ShardReader<'_>,
    holder: Holder,
    places: &Places,
    anchored: Vec<Heading>,
) -> Result<Vec<usize>> {
    if shard.head.settings.analyzer == Analyzer::Plain {
        return Ok(Vec::new());
    }
    let (headings, signals) = shard.markup(holder.doc, anchored)?;
    let mut separators = vec![places.tokens_before(0)];
    for Heading { span, .. } in headings {
        let [first, end] = [span.start, span.end].map(|byte| places.tokens_before(byte));
        separators.extend([first, end].iter().filter(|_| first < end));
    }
    if shard.head.can.marked_terms {
        separators.extend((signals.block_starts.iter()).map(|&byte| places.tokens_before(byte)));
        let tokens = 1..places.spans.len();
        separators.extend(tokens.filter(|&token| has_blank_line(places.gap_before(token))));
    }
    separators.sort_unstable();
    Ok(separators)
}
