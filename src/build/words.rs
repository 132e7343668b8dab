//! The vocabulary of some batches. Each distinct spelling is stemmed and coded once.

use super::Recipe;
use super::interner::{Interner, Strings};
use crate::analysis::{self, Kind, Lexer, Token, writes_compounds};
use crate::capabilities::Capabilities;
use crate::components::marked_terms::{form_term, title_term};
use crate::components::spelling_marks::write_word;
use crate::{Analyzer, Document};

const SHORT_NAME: usize = 8;
/// The shortest term that is taken for a compound, in bytes.
const SHORTEST_COMPOUND: usize = 6;

/// One spelling, as it stands in the text.
#[derive(Default)]
pub(super) struct WrittenWord {
    /// Its numbers in [`Words::names`]. A marked term has no spelling, and nor has a plain word.
    pub term: u32,
    pub spelling: Option<u32>,
    /// The term for just this spelling with just these accents.
    pub form: Option<u32>,
    pub may_be_compound: bool,
    /// The terms of an identifier's parts, with spaces between.
    pub parts: Option<u32>,
}

/// A token of a title or a text, before it takes its place in the sequence.
pub(super) struct Occurrence {
    pub word: u32,
    pub start: u32,
    pub end: u32,
    pub joined: bool,
}

/// The tokens of a title or a text.
#[derive(Default)]
pub(super) struct Tokenized {
    pub sequence: Vec<Occurrence>,
    /// Each whole identifier, with the index of its last part.
    pub wholes: Vec<(u32, usize)>,
}

#[derive(Default)]
pub(super) struct Words {
    lexer: Lexer,
    has_signals: bool,
    /// The index's own language, which most documents have.
    usual_language: Option<&'static str>,
    /// Word 0 stands for the separator.
    pub all: Vec<WrittenWord>,
    /// Each one's number in the shard, once it has one. Every token looks here, so this is kept small.
    pub in_shard: Vec<Option<u32>>,
    pub names: Interner,
    /// What tells each word from the others, and its spelling marks.
    keys: Interner,
    marks: Strings,
    long_key: Vec<u8>,
}

impl Words {
    pub fn new(recipe: &Recipe) -> Self {
        let settings = &recipe.settings;
        let mut words = Self {
            has_signals: recipe.can.marked_terms,
            lexer: recipe.lexer(),
            usual_language: analysis::language(&settings.language),
            ..Self::default()
        };
        words.unspelled("");
        words.in_shard.push(Some(0));
        words
    }

    /// About how many bytes it takes.
    pub fn memory(&self) -> u64 {
        const FOR_EACH_WORD: usize = 200;
        let strings = self.names.strings.bytes.len() + self.keys.strings.bytes.len();
        (FOR_EACH_WORD * self.all.len() + 2 * strings) as u64
    }

    pub fn language_of(&self, document: &Document) -> Option<&'static str> {
        let language = document
            .language
            .as_deref()
            .filter(|tag| !(self.has_signals && tag.is_empty()))
            .map_or(self.usual_language, analysis::language);
        language.filter(|_| self.lexer.analyzer == Analyzer::Text)
    }

    #[inline]
    pub fn marks(&self, word: u32) -> &[u8] {
        self.marks.get(word as usize)
    }

    pub fn read(
        &mut self,
        text: &str,
        language: Option<&str>,
        Tokenized { sequence, wholes }: &mut Tokenized,
    ) {
        sequence.clear();
        wholes.clear();
        self.lexer.tokenize(text, |token| {
            let written = &text[token.span.clone()];
            let word = self.number(written, &token, language);
            if word as usize == self.all.len() {
                self.learn(written, &token, language, sequence);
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

    /// A token as it is spelled, folded.
    pub fn spelling(&self, at: &Occurrence) -> &str {
        let word = &self.all[at.word as usize];
        self.names.str(word.spelling.unwrap_or(word.term))
    }

    pub fn term(&self, at: &Occurrence) -> &str {
        self.names.str(self.all[at.word as usize].term)
    }

    pub fn is_function_word(&self, at: &Occurrence, language: Option<&str>) -> bool {
        let listed = language.and_then(analysis::word_lists::function_words);
        listed.is_some_and(|words| words.contains(self.spelling(at)))
    }

    /// The words for a title of just these tokens: for all of them, and where there are rules, for
    /// those that are not function words.
    pub fn whole_title(
        &mut self,
        title: &Tokenized,
        language: Option<&str>,
        can: Capabilities,
    ) -> Vec<u32> {
        let name = |at| {
            if can.word_rules {
                self.term(at)
            } else {
                self.spelling(at)
            }
        };
        let all = Vec::from_iter(title.sequence.iter().map(name));
        let mut terms = Vec::from_iter(title_term(&all, can));
        if can.word_rules {
            let topic = title
                .sequence
                .iter()
                .filter(|at| !self.is_function_word(at, language));
            terms.extend(title_term(&Vec::from_iter(topic.map(name)), can));
            terms.dedup();
        }
        terms.iter().map(|term| self.unspelled(term)).collect()
    }

    /// The word for a marked term. Its mark keeps it apart from every spelling.
    pub fn unspelled(&mut self, term: &str) -> u32 {
        let word = self.keys.intern(term.as_bytes());
        if word as usize == self.all.len() {
            self.marks.push(&[]);
            self.all.push(WrittenWord {
                term: self.names.intern(term.as_bytes()),
                ..WrittenWord::default()
            });
        }
        word
    }

    #[inline]
    fn number(&mut self, written: &str, token: &Token<'_>, language: Option<&str>) -> u32 {
        // Nearly always, how a token is written says what term it is.
        if token.kind != Kind::Whole
            && token.word.len() == written.len()
            && (language == self.usual_language || !token.is_stemmed(self.lexer.analyzer))
        {
            return self.keys.intern(written.as_bytes());
        }
        self.long_key.clear();
        for part in [written, token.lower, language.unwrap_or_default()] {
            self.long_key.extend_from_slice(part.as_bytes());
            // UTF-8 never uses these bytes.
            self.long_key.push(0xf8 + token.kind as u8);
        }
        self.keys.intern(&self.long_key)
    }

    #[cold]
    fn learn(
        &mut self,
        written: &str,
        token: &Token<'_>,
        language: Option<&str>,
        before: &[Occurrence],
    ) {
        let term = &token.term(self.lexer, language);
        // Where punctuation parts an identifier, a query splits it just as the text does, unless
        // it is a short name such as Wi-Fi.
        let punctuated = |text: &str| text.bytes().any(|byte| byte.is_ascii_punctuation());
        let may_be_typed_whole = || {
            !punctuated(if written.len() <= SHORT_NAME {
                token.word
            } else {
                written
            })
        };
        let parts = (token.kind == Kind::Whole && may_be_typed_whole()).then(|| {
            let parts =
                &before[before.partition_point(|at| (at.start as usize) < token.span.start)..];
            let terms = parts
                .iter()
                .map(|at| self.names.str(self.all[at.word as usize].term));
            let terms = terms.collect::<Vec<_>>().join(" ");
            self.names.intern(terms.as_bytes())
        });
        self.marks.push_with(|out| write_word(term, written, out));
        let has_spellings = self.lexer.analyzer == Analyzer::Text;
        self.all.push(WrittenWord {
            term: self.names.intern(term.as_bytes()),
            spelling: has_spellings.then(|| self.names.intern(token.word.as_bytes())),
            form: self.has_signals.then(|| {
                self.names
                    .intern(form_term(token.word, token.lower).as_bytes())
            }),
            may_be_compound: self.has_signals
                && token.kind == Kind::Word
                && term.len() >= SHORTEST_COMPOUND
                && language.is_some_and(writes_compounds),
            parts,
        });
    }
}
