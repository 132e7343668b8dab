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

use super::acronyms::acronyms;
use super::batch::{Analysed, Batch, Extra};
use super::collection::{Tag, TaggedWord};
use super::cuts::cuts;
use super::definitions::definitions;
use super::sections::Division;
use super::words::{Occurrence, Tokenized};
use super::{Input, Recipe};
use crate::analysis::{
    has_blank_line, is_negative_number, symbols, tails, tidy_name, without_number,
};
use crate::components::field::{EMPHASIS_STEPS, Field};
use crate::components::lengths::PassageSize;
use crate::components::marked_terms::symbol_term;
use crate::components::outline::Anchored;
use crate::components::passages;
use crate::components::word_rules::{RuleKind, rule_term};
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
    targets: &'a [&'a Heading],
    /// Those that the text's tokens have yet to reach.
    block_starts: &'a [usize],
    /// The terms for its whole title so far. Two ways to shorten a title may agree.
    titles: Vec<u32>,
}

impl<'a> DocumentLayout<'a> {
    pub fn new(
        batch: &'a mut Batch,
        (document, signals): Input<'a>,
        targets: &'a [&'a Heading],
        recipe: &'a Recipe,
    ) -> Self {
        Self {
            language: batch.words.language_of(document),
            first: batch.tokens.len(),
            targets,
            block_starts: &signals.block_starts,
            titles: Vec::new(),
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
        let count = PassageSize::of(self.recipe.can).count(length) as usize;
        // An anchor at the text's very end is in no passage.
        let opens =
            |it: &&Heading| self.recipe.can.sections && it.span.start < self.document.text.len();
        let division = Division {
            cuts: cuts(self.document, &text.sequence, &headings, count),
            openings: &self.targets[..self.targets.partition_point(opens)],
        };
        let mut sections = division.sections(&text.sequence, self.signals);
        self.add_text(text, &headings, &division, &mut sections);
        if has_fields {
            self.add_field(title, Field::Title);
            for heading in headings {
                self.add_tokens(&text.sequence[heading], Field::Heading);
                self.separate();
            }
            self.add_whole_title(title);
        }
        if self.recipe.can.word_rules {
            self.add_acronyms(text);
        }
        if self.recipe.can.marked_terms {
            self.add_short_titles(title);
            self.add_outside_texts(title);
            self.add_section_links(&division, title);
            self.add_symbols(&division);
            self.add_definitions(&division);
            self.batch.extras[first_extra..].sort_by_key(|extra| extra.part);
        }
        Analysed {
            tokens: self.first..self.batch.tokens.len(),
            extras: first_extra..self.batch.extras.len(),
            passages: first_passage..self.batch.passage_tokens.len(),
            sections,
            length,
            language: self.language,
        }
    }

    fn add_text(
        &mut self,
        text: &Tokenized,
        headings: &[Range<usize>],
        division: &Division<'_>,
        sections: &mut [Anchored],
    ) {
        let mut opened = 0;
        let has_signals = self.recipe.can.marked_terms;
        let (mut headings, mut wholes) =
            (headings.iter().peekable(), text.wholes.iter().peekable());
        for (passage, cut) in (0..).zip(division.cuts.windows(2)) {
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
                let is_open = |it: &&Heading| it.span.start <= at.start as usize;
                while division.openings.get(opened).is_some_and(is_open) {
                    sections[opened].token = (self.batch.tokens.len() - self.first) as u32;
                    opened += 1;
                }
                self.batch.tokens.push(TaggedWord::new(at.word, tag));
                self.add_emphasis(at.word, at.start as usize, tag);
                while let Some(&(word, _)) = wholes.next_if(|whole| whole.1 == index) {
                    self.add_in_part(word, at.start as usize, tag, passage + opened as u32);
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
        let can = self.recipe.can;
        let marked = if can.copied_text { &[] } else { occurrences };
        let marked = marked
            .iter()
            .map(|at| (at.start as usize..at.end as usize, words.marks(at.word)));
        let text = &self.document.text;
        let code = match self.recipe.can.marked_terms {
            true => &self.signals.code[..],
            false => &[],
        };
        passage_bodies.push_with(|out| {
            let start = out.len();
            passages::write::headings(text, self.targets, bytes.clone(), out);
            if can.markup {
                passages::write::code(code, bytes.clone(), out);
            }
            match can.text_model {
                true => {
                    passages::write::pieces(text, bytes, marked, &mut out.split_off(start), out)
                }
                false => passages::write::text(text, bytes, marked, out),
            }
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
        passed > 0 || has_blank_line(&self.document.text[end_before..start])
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
            self.add_whole_title(buffer);
        }
    }

    fn add_whole_title(&mut self, title: &Tokenized) {
        for word in (self.batch.words).whole_title(title, self.language, self.recipe.can) {
            if !self.titles.contains(&word) {
                self.titles.push(word);
                self.add_extra(word, Field::Text.into(), None);
            }
        }
    }

    /// An acronym and its words each stand for the other.
    fn add_acronyms(&mut self, Tokenized { sequence, .. }: &Tokenized) {
        let (words, mut rules) = (&self.batch.words, Vec::new());
        let is_function_word = |at: &Occurrence| words.is_function_word(at, self.language);
        for (acronym, long) in acronyms(&self.document.text, sequence, is_function_word) {
            let (short, long) = (words.spelling(&sequence[acronym]), &sequence[long]);
            let spelled = Vec::from_iter(long.iter().map(|at| words.spelling(at)));
            let further = Vec::from_iter(long[1..].iter().map(|at| words.term(at)));
            rules.push(rule_term(
                short,
                RuleKind::Equivalent,
                "",
                &spelled.join(" "),
            ));
            rules.push(rule_term(
                spelled[0],
                RuleKind::Equivalent,
                &further.join(" "),
                short,
            ));
        }
        for rule in rules {
            let word = self.batch.words.unspelled(&rule);
            self.add_extra(word, Field::Keyword.into(), None);
        }
    }

    /// The page's own lists have these texts already, so they go into its parts' alone.
    fn add_section_links(&mut self, division: &Division<'_>, buffer: &mut Tokenized) {
        for (at, heading) in division.openings.iter().enumerate() {
            let Some(links) = self.signals.section_links.get(&heading.anchor) else {
                continue;
            };
            let part = (division.passage_at(heading.span.start) + at + 1) as u32;
            let is_known = |(text, _): &(&String, _)| self.signals.link_texts.contains_key(*text);
            for (text, &pages) in links.texts.iter().filter(is_known).filter(|it| *it.1 > 0) {
                self.batch.words.read(text, self.language, buffer);
                let wholes = buffer.wholes.iter().map(|whole| whole.0);
                for word in buffer.sequence.iter().map(|at| at.word).chain(wholes) {
                    let extra = self.add_extra(word, Field::Link.into(), Some(part));
                    extra.count = pages.min(MOST_LINK_REPEATS) as u16;
                }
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

    fn add_symbols(&mut self, division: &Division<'_>) {
        let Document {
            title,
            text,
            headings,
            ..
        } = self.document;
        // A shard of format 2 must have the symbols that its older neighbours have.
        let has_numbers = self.recipe.can.word_rules;
        let symbols = |text: &'a str| {
            symbols(text)
                .filter(move |span| has_numbers || !is_negative_number(&text[span.clone()]))
        };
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
            self.add_in_part(word, span.start, tag, division.part_at(span.start));
        }
    }

    /// Each definition is a term, once for the document. A sure one stands in a second field too, so
    /// that it can count for more.
    fn add_definitions(&mut self, division: &Division<'_>) {
        let anchors = self.targets.iter().map(|target| target.anchor.as_str());
        let places: HashMap<_, _> = anchors.zip(0..self.targets.len()).rev().collect();
        for definition in definitions(self.document, self.signals, |anchor| {
            places.contains_key(anchor)
        }) {
            let word = self.batch.words.unspelled(&definition.term);
            if definition.is_sure {
                self.add_extra(word, Field::SURE_DEFINITION.into(), None);
            }
            let place = places.get(definition.anchor).map(|&first| {
                let own = (self.targets).partition_point(|it| it.span.start < definition.start);
                let place = first.max(own);
                let passage = division.passage_at(self.targets[place].span.start);
                let earlier = self
                    .targets
                    .partition_point(|t| t.span.start < division.cuts[passage].byte);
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
    fn add_in_part(&mut self, word: u32, byte: usize, tag: Tag, part: u32) {
        self.add_extra(word, tag, Some(part));
        if tag == Tag::IN_HEADING {
            self.add_extra(word, Field::Heading.into(), None);
        }
        self.add_emphasis(word, byte, tag);
    }

    /// A heading is never muted: it has its own weight in place of the body's.
    #[inline]
    fn add_emphasis(&mut self, word: u32, byte: usize, tag: Tag) {
        let emphases = &self.signals.emphases;
        if emphases.is_empty() || !self.recipe.can.marked_terms {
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

    fn add_extra(&mut self, word: u32, tag: Tag, part: Option<u32>) -> &mut Extra {
        let extras = &mut self.batch.extras;
        extras.push(Extra {
            token: TaggedWord::new(word, tag),
            count: 1,
            part,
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

/// The tokens of each heading that has any.
fn heading_tokens(headings: &[Heading], text: &[Occurrence]) -> Vec<Range<usize>> {
    let before = |byte: usize| text.partition_point(|at| (at.start as usize) < byte);
    let spans = headings
        .iter()
        .map(|heading| before(heading.span.start)..before(heading.span.end));
    spans.filter(|span| !span.is_empty()).collect()
}
