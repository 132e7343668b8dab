//! Lays out one document as tokens, terms outside the sequence, and passages.
//!
//! ```text
//! plain:  title text #
//! text:   title # each block # title again # each heading again # each link # each keyword #
//! ```
//!
//! No phrase crosses a separator (#). What follows the blocks is in fields of its own.

use std::ops::Range;

use hashbrown::HashMap;

use super::batch::{Analysed, Batch, Extra};
use super::collection::{Tag, TaggedWord};
use super::cuts::{Cut, cuts};
use super::definitions::definitions;
use super::words::{Occurrence, Tokenized};
use super::{Input, Recipe};
use crate::analysis::{symbols, tails, tidy_name, without_number};
use crate::components::field::{EMPHASIS_STEPS, Field};
use crate::components::marked_terms::symbol_term;
use crate::components::passages;
use crate::{Analyzer, Document, Heading, Signals};

/// A link's text counts once for each page that uses it, up to this. Scores have levelled off by then.
pub(super) const MOST_LINK_REPEATS: u32 = 16;

pub(super) struct DocumentLayout<'a> {
    batch: &'a mut Batch,
    document: &'a Document,
    signals: &'a Signals,
    recipe: &'a Recipe,
    language: Option<&'static str>,
    /// Where the document's tokens start in the batch.
    first: usize,
    /// The headings that have an anchor.
    targets: Vec<&'a Heading>,
    /// Those that the text's tokens have yet to reach.
    block_starts: &'a [usize],
}

impl<'a> DocumentLayout<'a> {
    pub fn new(batch: &'a mut Batch, (document, signals): Input<'a>, recipe: &'a Recipe) -> Self {
        let headings = document.headings.iter();
        Self {
            language: batch.words.language_of(document),
            first: batch.tokens.len(),
            targets: headings
                .filter(|heading| !heading.anchor.is_empty())
                .collect(),
            block_starts: &signals.block_starts,
            batch,
            document,
            signals,
            recipe,
        }
    }

    pub fn lay_out(mut self, [title, text]: &mut [Tokenized; 2]) -> Analysed {
        let has_fields = self.recipe.settings.analyzer == Analyzer::Text;
        let (first_extra, first_passage) =
            (self.batch.extras.len(), self.batch.passage_tokens.len());
        self.batch
            .words
            .read(&self.document.title, self.language, title);
        self.batch
            .words
            .read(&self.document.text, self.language, text);
        let length = (title.sequence.len() + text.sequence.len()) as u32;

        let mut headings = Vec::new();
        if has_fields {
            headings = heading_tokens(&self.document.headings, &text.sequence);
            self.add_field(title, Field::Text);
        } else {
            self.add_tokens(&title.sequence, Field::Text);
        }
        let count = self.recipe.passage_size().count(length) as usize;
        let cuts = cuts(self.document, &text.sequence, &headings, count);
        self.add_text(text, &headings, &cuts);
        if has_fields {
            self.add_field(title, Field::Title);
            for heading in headings {
                self.add_tokens(&text.sequence[heading], Field::Heading);
                self.separate();
            }
            if let Some(word) = self.batch.words.whole_title(title) {
                self.add_extra(word, Field::Text.into(), None);
            }
        }
        if self.recipe.has_signals() {
            self.add_short_titles(title);
            self.add_outside_texts(title);
            self.add_symbols(&cuts);
            self.add_definitions(&cuts);
            self.batch.extras[first_extra..].sort_by_key(|extra| extra.passage);
        }
        Analysed {
            tokens: self.first..self.batch.tokens.len(),
            extras: first_extra..self.batch.extras.len(),
            passages: first_passage..self.batch.passage_tokens.len(),
            length,
            language: self.language,
        }
    }

    fn add_text(&mut self, text: &Tokenized, headings: &[Range<usize>], cuts: &[Cut]) {
        let has_signals = self.recipe.has_signals();
        let (mut headings, mut wholes) =
            (headings.iter().peekable(), text.wholes.iter().peekable());
        for (passage, cut) in (0..).zip(cuts.windows(2)) {
            let start = (self.batch.tokens.len() - self.first) as u32;
            for index in cut[0].token..cut[1].token {
                let opens_block = has_signals && self.opens_block(&text.sequence, index);
                if headings.next_if(|span| span.end == index).is_some()
                    || headings.peek().is_some_and(|span| span.start == index)
                    || opens_block
                {
                    self.separate();
                }
                let in_heading = headings.peek().is_some_and(|span| span.start <= index);
                let tag = if in_heading {
                    Tag::IN_HEADING
                } else {
                    Field::Text.into()
                };
                let at = &text.sequence[index];
                self.batch.tokens.push(TaggedWord::new(at.word, tag));
                self.add_emphasis(at.word, at.start as usize, tag);
                while let Some(&(word, _)) = wholes.next_if(|whole| whole.1 == index) {
                    self.add_in_passage(word, at.start as usize, tag, passage);
                }
            }
            let end = (self.batch.tokens.len() - self.first) as u32;
            self.batch.passage_tokens.push(start..end);
            self.add_passage_body(
                &text.sequence[cut[0].token..cut[1].token],
                cut[0].byte..cut[1].byte,
            );
        }
        self.separate();
    }

    fn add_passage_body(&mut self, occurrences: &[Occurrence], bytes: Range<usize>) {
        let Batch {
            words,
            passage_bodies,
            ..
        } = &mut *self.batch;
        let is_copied = self.recipe.settings.copies_text(self.recipe.format);
        let marked = occurrences
            .iter()
            .take_while(|_| !is_copied)
            .map(|at| (at.start as usize..at.end as usize, words.marks(at.word)));
        let text = &self.document.text;
        let code = match self.recipe.has_signals() {
            true => &self.signals.code[..],
            false => &[],
        };
        passage_bodies.push_with(|out| {
            passages::write::headings(text, &self.targets, bytes.clone(), out);
            if self.recipe.format >= 2 {
                passages::write::code(code, bytes.clone(), out);
            }
            passages::write::text(text, bytes, marked, out);
        });
    }

    fn opens_block(&mut self, sequence: &[Occurrence], index: usize) -> bool {
        let start = sequence[index].start as usize;
        let passed = self
            .block_starts
            .iter()
            .take_while(|&&block| block <= start)
            .count();
        self.block_starts = &self.block_starts[passed..];
        let end_before = sequence[..index]
            .last()
            .map_or(start, |before| before.end as usize);
        let mut lines =
            self.document.text.as_bytes()[end_before..start].split(|&byte| byte == b'\n');
        // The first piece ends one word's line, and the last starts the next word's.
        let has_break = lines.next().and(lines.next_back()).is_some();
        passed > 0 || has_break && lines.any(|line| line.trim_ascii().is_empty())
    }

    /// A title is whole without its number too, and so is its first word if the page as a whole
    /// defines that: `HashMap in std::collections`.
    fn add_short_titles(&mut self, buffer: &mut Tokenized) {
        let title = self.document.title.trim();
        let unnumbered = without_number(title);
        let is_subject = |word: &&str| {
            let of_page = self
                .signals
                .definitions
                .iter()
                .filter(|it| it.anchor.is_empty());
            let mut names = of_page.filter_map(|it| tidy_name(&it.name));
            names.any(|name| name == *word || tails(&name).any(|tail| tail == *word))
        };
        let subject = unnumbered
            .split_once(' ')
            .map(|(first, _)| first)
            .filter(is_subject);
        for short in subject
            .into_iter()
            .chain((unnumbered != title).then_some(unnumbered))
        {
            self.batch.words.read(short, self.language, buffer);
            if let Some(word) = self.batch.words.whole_title(buffer) {
                self.add_extra(word, Field::Text.into(), None);
            }
        }
    }

    fn add_outside_texts(&mut self, buffer: &mut Tokenized) {
        let Signals {
            link_texts,
            keywords,
            ..
        } = self.signals;
        let links = link_texts
            .iter()
            .map(|(text, &pages)| (text, Field::Link, pages));
        for (text, field, repeats) in
            links.chain(keywords.iter().map(|text| (text, Field::Keyword, 1)))
        {
            self.batch.words.read(text, self.language, buffer);
            for _ in 0..repeats.min(MOST_LINK_REPEATS) {
                self.add_field(buffer, field);
            }
        }
    }

    fn add_symbols(&mut self, cuts: &[Cut]) {
        let Document {
            title,
            text,
            headings,
            ..
        } = self.document;
        for span in symbols(title) {
            let word = self.batch.words.unspelled(&symbol_term(&title[span]));
            self.add_extra(word, Field::Text.into(), None);
            self.add_extra(word, Field::Title.into(), None);
        }
        for span in symbols(text) {
            let heading = headings.get(headings.partition_point(|h| h.span.end <= span.start));
            let tag = match heading.is_some_and(|heading| heading.span.start <= span.start) {
                true => Tag::IN_HEADING,
                false => Field::Text.into(),
            };
            let word = self
                .batch
                .words
                .unspelled(&symbol_term(&text[span.clone()]));
            self.add_in_passage(word, span.start, tag, passage_at(cuts, span.start) as u32);
        }
    }

    /// Each definition is a term, once for the document. A sure one is in the title's field too, so
    /// that it can count for more.
    fn add_definitions(&mut self, cuts: &[Cut]) {
        let anchors = self.targets.iter().map(|target| target.anchor.as_str());
        let places: HashMap<_, _> = anchors.zip(0..self.targets.len()).rev().collect();
        for definition in definitions(self.document, self.signals, |anchor| {
            places.contains_key(anchor)
        }) {
            let word = self.batch.words.unspelled(&definition.term);
            if definition.is_sure {
                self.add_extra(word, Field::Title.into(), None);
            }
            let place = places.get(definition.anchor).map(|&place| {
                let passage = passage_at(cuts, self.targets[place].span.start);
                let earlier = self
                    .targets
                    .partition_point(|t| t.span.start < cuts[passage].byte);
                (
                    passage as u32,
                    u16::try_from(place - earlier + 1).unwrap_or(u16::MAX),
                )
            });
            let extra = self.add_extra(word, Field::Text.into(), place.map(|place| place.0));
            extra.target = place.map_or(0, |place| place.1);
        }
    }

    /// Adds a term of the text that is not in the sequence.
    fn add_in_passage(&mut self, word: u32, byte: usize, tag: Tag, passage: u32) {
        self.add_extra(word, tag, Some(passage));
        if tag == Tag::IN_HEADING {
            self.add_extra(word, Field::Heading.into(), None);
        }
        self.add_emphasis(word, byte, tag);
    }

    /// A heading is never muted: it has its own weight in place of the body's.
    #[inline]
    fn add_emphasis(&mut self, word: u32, byte: usize, tag: Tag) {
        let emphases = &self.signals.emphases;
        if emphases.is_empty() || !self.recipe.has_signals() {
            return;
        }
        let emphasis = emphases.get(emphases.partition_point(|emphasis| emphasis.span.end <= byte));
        let Some(emphasis) = emphasis.filter(|emphasis| emphasis.span.start <= byte) else {
            return;
        };
        let steps = (emphasis.weight * EMPHASIS_STEPS).round().max(1.0) - EMPHASIS_STEPS;
        if steps > 0.0 {
            self.add_extra(word, Field::Stressed.into(), None).count = steps as u16;
        } else if steps < 0.0 && tag != Tag::IN_HEADING {
            self.add_extra(word, Field::Muted.into(), None).count = -steps as u16;
        }
    }

    /// Adds a text that is in no passage.
    fn add_field(&mut self, text: &Tokenized, field: Field) {
        self.add_tokens(&text.sequence, field);
        self.separate();
        for &(word, _) in &text.wholes {
            self.add_extra(word, field.into(), None);
        }
    }

    fn add_tokens(&mut self, occurrences: &[Occurrence], field: Field) {
        let tokens = occurrences
            .iter()
            .map(|at| TaggedWord::new(at.word, field.into()));
        self.batch.tokens.extend(tokens);
    }

    fn add_extra(&mut self, word: u32, tag: Tag, passage: Option<u32>) -> &mut Extra {
        let extras = &mut self.batch.extras;
        extras.push(Extra {
            token: TaggedWord::new(word, tag),
            count: 1,
            passage,
            target: 0,
        });
        extras.last_mut().expect("one was just added")
    }

    /// Separators are never doubled.
    fn separate(&mut self) {
        let last = self.batch.tokens[self.first..].last();
        if last.is_some_and(|&last| last != TaggedWord::SEPARATOR) {
            self.batch.tokens.push(TaggedWord::SEPARATOR);
        }
    }
}

/// The passage that holds a byte of the text.
fn passage_at(cuts: &[Cut], byte: usize) -> usize {
    cuts[..cuts.len() - 1].partition_point(|cut| cut.byte <= byte) - 1
}

/// The tokens of each heading that has any.
fn heading_tokens(headings: &[Heading], text: &[Occurrence]) -> Vec<Range<usize>> {
    let before = |byte: usize| text.partition_point(|at| (at.start as usize) < byte);
    let spans = headings
        .iter()
        .map(|heading| before(heading.span.start)..before(heading.span.end));
    spans.filter(|span| !span.is_empty()).collect()
}
