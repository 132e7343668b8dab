//! Analyses a run of documents on one thread, against a vocabulary of its own.
//!
//! Each distinct spelling is stemmed and coded once for the batch.

use std::ops::Range;

use super::collection::{Tag, Token};
use super::interner::{Interner, Strings};
use crate::analysis::{self, Kind, fold, stem, tokenize};
use crate::components::passages::{passage_count, write_headings};
use crate::components::spelling_marks::{write_token, write_word};
use crate::components::vocabulary::title_term;
use crate::{Analyzer, Document, Heading, Settings, Target};

/// How many tokens the start of a passage may be moved back to find a natural break.
const CUT_WINDOW: usize = 96;

/// One spelling, as it stands in the text.
pub(super) struct Word {
    /// Its numbers in [`Batch::names`]. A whole title has no spelling, and nor has a plain word.
    pub term: u32,
    pub spelling: Option<u32>,
    /// The terms of an identifier's parts, with spaces between.
    pub parts: Option<u32>,
    /// Its term's number in the shard, once it has one.
    pub in_shard: Option<u32>,
}

/// A term that is in a document's lists, and not in its sequence.
#[derive(Clone, Copy)]
pub(super) struct Extra {
    pub token: Token,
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
#[derive(Default)]
pub(super) struct Batch {
    pub documents: Vec<Analysed>,
    pub tokens: Vec<Token>,
    pub extras: Vec<Extra>,
    /// Each passage's tokens, counted from its document's first.
    pub passage_tokens: Vec<Range<u32>>,
    pub passage_bodies: Strings,
    pub words: Vec<Word>,
    pub names: Interner,
    spellings: Interner,
    marks: Strings,
    /// The index's own language, which most documents have.
    usual_language: Option<&'static str>,
}

/// A token of a title or a text, before it takes its place in the sequence.
struct Occurrence {
    word: u32,
    start: u32,
    end: u32,
    joined: bool,
}

/// The tokens of a title or a text.
#[derive(Default)]
struct Run {
    sequence: Vec<Occurrence>,
    /// Each whole identifier, with the index of its last part.
    wholes: Vec<(u32, usize)>,
    key: Vec<u8>,
}

impl Batch {
    pub fn analyse(documents: &[Document], settings: &Settings) -> Self {
        let mut batch = Self {
            usual_language: analysis::language(&settings.language),
            ..Self::default()
        };
        // Word 0 stands for the separator.
        batch.spellings.intern(&[]);
        batch.marks.push(&[]);
        batch.words.push(Word {
            term: batch.names.intern(&[]),
            spelling: None,
            parts: None,
            in_shard: Some(0),
        });
        let mut runs = [Run::default(), Run::default()];
        for document in documents {
            batch.add(document, settings, &mut runs);
        }
        batch
    }

    /// The sequence is `title # text #`, then with the text analyzer the title and the headings
    /// again in their own fields. A separator (#) also stands on either side of a heading.
    fn add(&mut self, document: &Document, settings: &Settings, [title, text]: &mut [Run; 2]) {
        let has_fields = settings.analyzer == Analyzer::Text;
        let language = document
            .language
            .as_deref()
            .map_or(self.usual_language, analysis::language);
        let language = language.filter(|_| has_fields);
        self.read(&document.title, settings, language, title);
        self.read(&document.text, settings, language, text);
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
                .map(|at| Token::new(at.word, Tag::Body)),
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
                self.tokens.push(Token::new(text.sequence[index].word, tag));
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
            self.add_body(
                &document.text,
                &targets,
                cut[0].byte..cut[1].byte,
                occurrences,
                settings.target,
            );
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
                    .extend(occurrences.iter().map(|at| Token::new(at.word, tag)));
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
            .is_some_and(|&last| last != Token::SEPARATOR)
        {
            self.tokens.push(Token::SEPARATOR);
        }
    }

    fn add_extra(&mut self, word: u32, tag: Tag, passage: Option<u32>) {
        let token = Token::new(word, tag);
        self.extras.push(Extra { token, passage });
    }

    fn add_title_extras(&mut self, title: &Run) {
        for &(word, _) in &title.wholes {
            self.add_extra(word, Tag::Body, None);
            self.add_extra(word, Tag::TitleField, None);
        }
        let spellings = title
            .sequence
            .iter()
            .filter_map(|at| self.words[at.word as usize].spelling);
        let words: Vec<&str> = spellings.map(|spelling| self.names.str(spelling)).collect();
        if let Some(term) = title_term(&words) {
            // The term's control character keeps it apart from every spelling.
            let word = self.spellings.intern(term.as_bytes());
            if word as usize == self.words.len() {
                self.marks.push(&[]);
                self.words.push(Word {
                    term: self.names.intern(term.as_bytes()),
                    spelling: None,
                    parts: None,
                    in_shard: None,
                });
            }
            self.add_extra(word, Tag::Body, None);
        }
    }

    fn add_body(
        &mut self,
        text: &str,
        targets: &[&Heading],
        bytes: Range<usize>,
        occurrences: &[Occurrence],
        target: Target,
    ) {
        self.passage_bodies.push_with(|out| {
            write_headings(text, targets, bytes.clone(), out);
            let mut written = bytes.start;
            for at in occurrences.iter().take_while(|_| target == Target::Native) {
                let gap = &text.as_bytes()[written..at.start as usize];
                write_token(gap, self.marks.get(at.word as usize), out);
                written = at.end as usize;
            }
            out.extend_from_slice(&text.as_bytes()[written..bytes.end]);
        });
    }

    fn read(&mut self, text: &str, settings: &Settings, language: Option<&str>, run: &mut Run) {
        let Run {
            sequence,
            wholes,
            key,
        } = run;
        sequence.clear();
        wholes.clear();
        let usual_language = self.usual_language;
        tokenize(settings.analyzer, text, |token| {
            let written = &text[token.span.clone()];
            let stemmed = token.is_stemmed(settings.analyzer);
            // Nearly always, how a token is written says what term it is.
            let usual = token.kind != Kind::Whole && !written.is_empty();
            let word = if usual
                && (!stemmed || language == usual_language)
                && token.word.len() == written.len()
            {
                self.spellings.intern(written.as_bytes())
            } else {
                key.clear();
                for part in [written, token.lower, language.unwrap_or_default()] {
                    key.extend_from_slice(part.as_bytes());
                    key.push(0xf8 + token.kind as u8);
                }
                self.spellings.intern(key)
            };
            if word as usize == self.words.len() {
                let stem = language
                    .filter(|_| stemmed)
                    .map(|language| fold(&stem(language, token.lower)));
                let term = stem
                    .as_deref()
                    .filter(|stem| !stem.is_empty())
                    .unwrap_or(token.word);
                let parts = (token.kind == Kind::Whole).then(|| {
                    let earlier =
                        sequence.partition_point(|at| (at.start as usize) < token.span.start);
                    &sequence[earlier..]
                });
                self.learn(written, term, token.word, parts, settings);
            }
            match token.kind {
                Kind::Whole => wholes.push((word, sequence.len().saturating_sub(1))),
                _ => sequence.push(Occurrence {
                    word,
                    start: token.span.start as u32,
                    end: token.span.end as u32,
                    joined: token.joined,
                }),
            }
        });
    }

    #[cold]
    fn learn(
        &mut self,
        written: &str,
        term: &str,
        folded: &str,
        parts: Option<&[Occurrence]>,
        settings: &Settings,
    ) {
        // Where punctuation parts an identifier, a query splits it just as the text does.
        let parts = parts
            .filter(|_| !folded.bytes().any(|byte| byte.is_ascii_punctuation()))
            .map(|parts| {
                let terms = parts
                    .iter()
                    .map(|at| self.names.str(self.words[at.word as usize].term));
                let terms = terms.collect::<Vec<_>>().join(" ");
                self.names.intern(terms.as_bytes())
            });
        self.marks.push_with(|out| write_word(term, written, out));
        let has_spellings = settings.analyzer == Analyzer::Text;
        self.words.push(Word {
            term: self.names.intern(term.as_bytes()),
            spelling: has_spellings.then(|| self.names.intern(folded.as_bytes())),
            parts,
            in_shard: None,
        });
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

/// Where a passage starts.
struct Cut {
    token: usize,
    byte: usize,
}

/// The starts of `count` passages of about equal length, and the text's end. Each is moved back
/// to a heading, a block, a sentence or a word, whichever is near and comes first in that list.
fn cuts(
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
