//! Lays out a run of documents as tokens and passages, on one thread.

use std::ops::Range;

use super::collection::{Tag, TaggedWord};
use super::cuts::cuts;
use super::interner::Strings;
use super::words::{Occurrence, Tokenized, Words};
use crate::components::lengths::passage_count;
use crate::components::passages;
use crate::{Analyzer, Document, Heading, Settings, Target};

/// A term that is in a document's lists, and not in its sequence.
#[derive(Clone, Copy)]
pub(super) struct Extra {
    pub token: TaggedWord,
    /// Counted from the document's first passage. A title's terms are in none.
    pub passage: Option<u32>,
}

pub(super) struct Analysed {
    pub tokens: Range<usize>,
    pub extras: Range<usize>,
    pub passages: Range<usize>,
    pub length: u32,
    pub language: Option<&'static str>,
}

/// Tokens hold numbers in `words`, where a shard's hold the numbers of terms.
pub(super) struct Batch {
    pub documents: Vec<Analysed>,
    pub tokens: Vec<TaggedWord>,
    pub extras: Vec<Extra>,
    /// Each passage's tokens, counted from its document's first.
    pub passage_tokens: Vec<Range<u32>>,
    pub passage_bodies: Strings,
    pub words: Words,
}

impl Batch {
    pub fn analyse(documents: &[Document], settings: &Settings) -> Self {
        let mut batch = Self {
            documents: Vec::new(),
            tokens: Vec::new(),
            extras: Vec::new(),
            passage_tokens: Vec::new(),
            passage_bodies: Strings::default(),
            words: Words::new(settings),
        };
        let mut runs = [Tokenized::default(), Tokenized::default()];
        for document in documents {
            batch.add(document, settings, &mut runs);
        }
        batch
    }

    /// The sequence is `title # text #`, then with the text analyzer the title and the headings
    /// again in their own fields. A separator (#) also stands on either side of a heading.
    fn add(
        &mut self,
        document: &Document,
        settings: &Settings,
        [title, text]: &mut [Tokenized; 2],
    ) {
        let has_fields = settings.analyzer == Analyzer::Text;
        let language = self.words.language_of(document);
        self.words.read(&document.title, language, title);
        self.words.read(&document.text, language, text);
        let length = (title.sequence.len() + text.sequence.len()) as u32;
        let (first, first_extra, first_passage) = (
            self.tokens.len(),
            self.extras.len(),
            self.passage_tokens.len(),
        );

        self.tokens.extend(
            title
                .sequence
                .iter()
                .map(|at| TaggedWord::new(at.word, Tag::Body)),
        );
        if has_fields {
            self.separate(first);
            self.add_title_extras(title);
        }
        let spans = if has_fields {
            heading_tokens(&document.headings, &text.sequence)
        } else {
            Vec::new()
        };
        let cuts = cuts(
            document,
            &text.sequence,
            &spans,
            passage_count(length) as usize,
        );
        let targets: Vec<&Heading> = document
            .headings
            .iter()
            .filter(|h| !h.anchor.is_empty())
            .collect();
        let (mut headings, mut wholes) = (spans.iter().peekable(), text.wholes.iter().peekable());
        for (passage, cut) in (0..).zip(cuts.windows(2)) {
            let start = (self.tokens.len() - first) as u32;
            for index in cut[0].token..cut[1].token {
                if headings.next_if(|span| span.end == index).is_some()
                    || headings.peek().is_some_and(|span| span.start == index)
                {
                    self.separate(first);
                }
                let in_heading = headings.peek().is_some_and(|span| span.start <= index);
                let tag = if in_heading {
                    Tag::InHeading
                } else {
                    Tag::Body
                };
                self.tokens
                    .push(TaggedWord::new(text.sequence[index].word, tag));
                while let Some(&(word, _)) = wholes.next_if(|whole| whole.1 == index) {
                    self.add_extra(word, tag, Some(passage));
                    if in_heading {
                        self.add_extra(word, Tag::HeadingField, None);
                    }
                }
            }
            self.passage_tokens
                .push(start..(self.tokens.len() - first) as u32);
            let occurrences = &text.sequence[cut[0].token..cut[1].token];
            // The web keeps the text as it is.
            let marked = occurrences
                .iter()
                .take_while(|_| settings.target == Target::Native);
            let marked = marked.map(|at| {
                (
                    at.start as usize..at.end as usize,
                    self.words.marks(at.word),
                )
            });
            let bytes = cut[0].byte..cut[1].byte;
            self.passage_bodies.push_with(|out| {
                passages::write::body(&document.text, &targets, bytes, marked, out)
            });
        }
        self.separate(first);

        if has_fields {
            let headings = spans
                .iter()
                .map(|span| (&text.sequence[span.clone()], Tag::HeadingField));
            for (occurrences, tag) in [(&title.sequence[..], Tag::TitleField)]
                .into_iter()
                .chain(headings)
            {
                self.tokens
                    .extend(occurrences.iter().map(|at| TaggedWord::new(at.word, tag)));
                self.separate(first);
            }
        }
        self.documents.push(Analysed {
            tokens: first..self.tokens.len(),
            extras: first_extra..self.extras.len(),
            passages: first_passage..self.passage_tokens.len(),
            length,
            language,
        });
    }

    /// Ends a field of the document whose tokens start at `first`. Separators are never doubled.
    fn separate(&mut self, first: usize) {
        if self.tokens[first..]
            .last()
            .is_some_and(|&last| last != TaggedWord::SEPARATOR)
        {
            self.tokens.push(TaggedWord::SEPARATOR);
        }
    }

    fn add_extra(&mut self, word: u32, tag: Tag, passage: Option<u32>) {
        let token = TaggedWord::new(word, tag);
        self.extras.push(Extra { token, passage });
    }

    fn add_title_extras(&mut self, title: &Tokenized) {
        for &(word, _) in &title.wholes {
            self.add_extra(word, Tag::Body, None);
            self.add_extra(word, Tag::TitleField, None);
        }
        if let Some(word) = self.words.whole_title(title) {
            self.add_extra(word, Tag::Body, None);
        }
    }
}

/// The tokens of each heading that has any.
fn heading_tokens(headings: &[Heading], text: &[Occurrence]) -> Vec<Range<usize>> {
    let before = |byte: usize| text.partition_point(|at| (at.start as usize) < byte);
    let spans = headings
        .iter()
        .map(|heading| before(heading.span.start)..before(heading.span.end));
    spans.filter(|span| !span.is_empty()).collect()
}
