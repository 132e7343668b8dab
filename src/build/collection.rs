//! A shard's documents as one sequence of tokens, in the order of input (the paper's C).

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::batch::{Analysed, Batch, Extra};
use super::interner::{Interner, Strings};
use crate::components::attributes::{Attribute, sort_value};
use crate::components::records::Record;
use crate::components::vocabulary::Field;
use crate::{Document, Layout, Settings, Target};

/// Where in its document a token stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Tag {
    Body = Field::Everywhere as isize,
    TitleField = Field::Title as isize,
    HeadingField = Field::Heading as isize,
    /// Like `Body`, but it makes its passage a better excerpt.
    InHeading,
}

/// A term's number and a [`Tag`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TaggedWord(u32);

impl TaggedWord {
    pub const SEPARATOR: Self = Self(0);

    #[inline]
    pub fn new(term: u32, tag: Tag) -> Self {
        Self(term << 2 | tag as u32)
    }

    #[inline]
    pub fn term(self) -> usize {
        self.0 as usize >> 2
    }

    #[inline]
    pub fn is_in_heading(self) -> bool {
        self.0 % 4 == Tag::InHeading as u32
    }

    /// Three times the term, plus the field.
    #[inline]
    pub fn slot(self) -> usize {
        3 * self.term() + (self.0 % 4 % 3) as usize
    }
}

#[derive(Default)]
pub(super) struct Collection {
    pub documents: Vec<Analysed>,
    pub records: Strings,
    pub tokens: Vec<TaggedWord>,
    pub extras: Vec<Extra>,
    /// Each passage's tokens, counted from its document's first.
    pub passage_tokens: Vec<Range<u32>>,
    pub passage_bodies: Strings,
    /// Terms and spellings. Number 0 is the separator's.
    pub names: Interner,
    /// Spellings with their stems.
    pub stems: hashbrown::HashSet<(u32, u32)>,
    /// Spellings with the terms of their parts, which are numbered in `splits`.
    pub parts: hashbrown::HashSet<(u32, u32)>,
    pub splits: Interner,
    /// The documents that have each key, by their place in the input.
    pub attributes: BTreeMap<Vec<u8>, Vec<u32>>,
    attribute_bytes: usize,
    pub filters: BTreeSet<String>,
    pub sorts: BTreeSet<String>,
    pub length: u64,
}

impl Collection {
    pub fn new() -> Self {
        let mut collection = Self::default();
        collection.names.intern(&[]);
        collection
    }

    /// Takes over one document of a batch.
    pub fn append(&mut self, document: &Document, batch: &mut Batch, index: usize) {
        let Analysed {
            tokens,
            extras,
            passages,
            length,
            language,
        } = &batch.documents[index];
        let (tokens, extras, passages) = (tokens.clone(), extras.clone(), passages.clone());
        let from = |start: usize, range: &Range<usize>| start..start + range.len();
        self.documents.push(Analysed {
            tokens: from(self.tokens.len(), &tokens),
            extras: from(self.extras.len(), &extras),
            passages: from(self.passage_tokens.len(), &passages),
            length: *length,
            language: *language,
        });
        self.length += u64::from(*length);

        for place in tokens {
            let token = self.adopt(batch.tokens[place], batch);
            self.tokens.push(token);
        }
        for place in extras {
            let extra = batch.extras[place];
            let token = self.adopt(extra.token, batch);
            self.extras.push(Extra { token, ..extra });
        }
        for passage in passages {
            self.passage_tokens
                .push(batch.passage_tokens[passage].clone());
            self.passage_bodies.push(batch.passage_bodies.get(passage));
        }
        self.records.push_with(|out| Record::write(document, out));
        self.add_attributes(document);
    }

    /// What bounds the numbers of both rows and names.
    pub fn symbols(&self) -> usize {
        (self.tokens.len() + self.extras.len()).max(4 * self.names.strings.len())
    }

    /// An estimate, from measured builds, that does not fall short.
    pub fn peak_memory(&self, settings: &Settings) -> u64 {
        let per_token = if settings.layout == Layout::Dr {
            36
        } else {
            24
        };
        let record_copies = if settings.target == Target::Web { 4 } else { 3 };
        let names = self.names.strings.len() + self.stems.len() / 2 + self.parts.len();
        let bytes = per_token * self.tokens.len()
            + 32 * self.extras.len()
            + 160 * (names + self.documents.len())
            + 3 * (self.names.strings.bytes.len() + self.splits.strings.bytes.len())
            + 3 * (self.passage_bodies.bytes.len() + self.attribute_bytes)
            + record_copies * self.records.bytes.len();
        bytes as u64
    }

    /// Turns a batch's word into the shard's term.
    #[inline]
    fn adopt(&mut self, token: TaggedWord, batch: &mut Batch) -> TaggedWord {
        let known = batch.words.all[token.term()].in_shard;
        let term = known.unwrap_or_else(|| self.learn(token.term(), batch));
        TaggedWord((term << 2) | (token.0 % 4))
    }

    fn learn(&mut self, word: usize, batch: &mut Batch) -> u32 {
        let name = |number: u32| batch.words.names.strings.get(number as usize);
        let word = &mut batch.words.all[word];
        let term = self.names.intern(name(word.term));
        if let Some(spelling) = word.spelling {
            let spelling = if spelling == word.term {
                term
            } else {
                self.names.intern(name(spelling))
            };
            self.stems.insert((spelling, term));
            self.parts.extend(
                word.parts
                    .map(|parts| (spelling, self.splits.intern(name(parts)))),
            );
        }
        *word.in_shard.insert(term)
    }

    fn add_attributes(&mut self, document: &Document) {
        let mut keys = Vec::new();
        for (name, values) in &document.filters {
            self.filters
                .extend((!values.is_empty()).then(|| name.clone()));
            keys.extend(
                values
                    .iter()
                    .map(|value| Attribute::Filter.key(name, value.as_bytes())),
            );
        }
        for (name, value) in &document.sort {
            self.sorts.insert(name.clone());
            keys.push(Attribute::Sort.key(name, &sort_value(value)));
        }
        for key in keys {
            let size = key.len() + 48;
            let documents = self.attributes.entry(key).or_default();
            self.attribute_bytes += if documents.is_empty() { size } else { 4 };
            documents.push(self.documents.len() as u32 - 1);
        }
    }
}
