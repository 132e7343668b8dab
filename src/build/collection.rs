//! A shard's documents as one sequence of tokens, in the order of input (the paper's C).

use std::ops::Range;

use hashbrown::{HashMap, HashSet};

use super::attributes::Attributes;
use super::batch::{Analysed, Batch, Extra};
use super::interner::{Interner, Strings};
use super::{Input, Recipe};
use crate::components::field::Field;
use crate::components::marked_terms::split_form;
use crate::components::markup;
use crate::components::records::Record;
use crate::{Analyzer, Layout, Settings, Target};

/// Where in its document a token stands: its [`Field`], or [`Tag::IN_HEADING`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Tag(u32);

impl Tag {
    /// In the text's field, where it makes its passage a better excerpt.
    pub const IN_HEADING: Self = Self(Field::COUNT as u32);
    const BITS: u32 = 3;
}

impl From<Field> for Tag {
    fn from(field: Field) -> Self {
        Self(field as u32)
    }
}

/// A word's number and a [`Tag`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TaggedWord(u32);

impl TaggedWord {
    pub const SEPARATOR: Self = Self(0);

    #[inline]
    pub fn new(word: u32, tag: Tag) -> Self {
        Self(word << Tag::BITS | tag.0)
    }

    #[inline]
    pub fn word(self) -> usize {
        (self.0 >> Tag::BITS) as usize
    }

    #[inline]
    pub fn tag(self) -> Tag {
        Tag(self.0 % (1 << Tag::BITS))
    }

    #[inline]
    pub fn field(self) -> usize {
        match self.tag() {
            Tag::IN_HEADING => Field::Text as usize,
            Tag(field) => field as usize,
        }
    }
}

/// A term as one of its forms.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct ShardWord {
    pub term: u32,
    /// A number in `forms`, until [`Collection::name_forms`] makes it one in `names`, or drops it.
    pub form: Option<u32>,
    /// A number in `names`, if the term is the stem of a spelling.
    pub spelling: Option<u32>,
    /// A number in `splits`, if that spelling is an identifier's.
    pub parts: Option<u32>,
    pub may_be_compound: bool,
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
    /// What the tokens' numbers stand for. Number 0 is the separator's, as it is in `names`.
    pub words: Vec<ShardWord>,
    word_numbers: HashMap<ShardWord, u32>,
    /// Terms and spellings.
    pub names: Interner,
    forms: Interner,
    /// The terms of identifiers' parts, with spaces between.
    pub splits: Interner,
    pub markup: Strings,
    pub attributes: Attributes,
    pub length: u64,
    anchors: usize,
}

impl Collection {
    pub fn new() -> Self {
        let mut collection = Self::default();
        collection.names.intern(&[]);
        collection.words.push(ShardWord::default());
        collection
    }

    /// Takes over one document of a batch.
    pub fn append(&mut self, input: Input<'_>, batch: &mut Batch, index: usize, recipe: &Recipe) {
        let Analysed {
            tokens,
            extras,
            passages,
            sections,
            length,
            language,
        } = &mut batch.documents[index];
        let (tokens, extras, passages) = (tokens.clone(), extras.clone(), passages.clone());
        let from = |start: usize, range: &Range<usize>| start..start + range.len();
        self.anchors += sections.len();
        self.documents.push(Analysed {
            tokens: from(self.tokens.len(), &tokens),
            extras: from(self.extras.len(), &extras),
            passages: from(self.passage_tokens.len(), &passages),
            sections: std::mem::take(sections),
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
        self.records
            .push_with(|out| Record::write(input.0, recipe.can, out));
        self.markup.push_with(|out| {
            if recipe.can.marked_terms {
                markup::write(input.0, input.1, recipe.can, out);
            }
        });
        self.attributes
            .add(self.documents.len() as u32 - 1, input, recipe);
    }

    /// What bounds the numbers of rows, words and names.
    pub fn symbols(&self) -> usize {
        let names = self.names.strings.len() + self.words.len();
        (self.tokens.len() + self.extras.len()).max(names << Tag::BITS)
    }

    /// Gives a term of its own to each form that cannot be told from its stem's lists: all but the
    /// forms without accents that are alone in both their stem and their spelling.
    pub fn name_forms(&mut self) {
        let mut of_term = vec![0u32; self.names.strings.len()];
        let mut of_spelling: HashMap<&str, u32> = HashMap::new();
        let parts = |word: &ShardWord| split_form(self.forms.str(word.form?));
        let mut counted = HashSet::new();
        for word in &self.words {
            if let Some((spelling, _)) = parts(word)
                && counted.insert((word.term, word.form))
            {
                of_term[word.term as usize] += 1;
                *of_spelling.entry(spelling).or_default() += 1;
            }
        }
        for word in &mut self.words {
            let is_alone = parts(word).is_some_and(|(spelling, accented)| {
                accented.is_empty()
                    && of_term[word.term as usize] == 1
                    && of_spelling[spelling] == 1
            });
            let listed = word.form.filter(|_| !is_alone);
            word.form = listed.map(|form| self.names.intern(self.forms.strings.get(form as usize)));
        }
    }

    /// How often each of `words` is used.
    pub fn uses(&self) -> Vec<u32> {
        let mut uses = vec![0; self.words.len()];
        let extras = self.extras.iter().map(|extra| &extra.token);
        self.tokens
            .iter()
            .chain(extras)
            .for_each(|token| uses[token.word()] += 1);
        uses
    }

    /// An estimate, from measured builds, that does not fall short.
    pub fn peak_memory(&self, settings: &Settings) -> u64 {
        let per_token = if settings.layout == Layout::Dr {
            36
        } else {
            24
        };
        let record_copies = if settings.target == Target::Web { 4 } else { 3 };
        let spellings = if settings.analyzer == Analyzer::Plain {
            0
        } else {
            self.words.len()
        };
        let names = self.names.strings.len() + spellings + self.splits.strings.len();
        let per_name = if settings.analyzer == Analyzer::Plain {
            160
        } else {
            240
        };
        let bytes = per_token * self.tokens.len()
            + 40 * self.extras.len()
            + per_name * names
            + 184 * self.documents.len()
            + 64 * self.anchors
            + 3 * (self.names.strings.bytes.len() + self.splits.strings.bytes.len())
            + 3 * (self.passage_bodies.bytes.len()
                + self.markup.bytes.len()
                + self.attributes.bytes)
            + record_copies * self.records.bytes.len();
        bytes as u64
    }

    /// Turns a batch's word into the shard's.
    #[inline]
    fn adopt(&mut self, token: TaggedWord, batch: &mut Batch) -> TaggedWord {
        let known = batch.words.in_shard[token.word()];
        let word = known.unwrap_or_else(|| self.learn(token.word(), batch));
        TaggedWord::new(word, token.tag())
    }

    #[cold]
    fn learn(&mut self, number_in_batch: usize, batch: &mut Batch) -> u32 {
        let name = |number: u32| batch.words.names.strings.get(number as usize);
        let word = &batch.words.all[number_in_batch];
        let term = self.names.intern(name(word.term));
        let learnt = ShardWord {
            term,
            spelling: word.spelling.map(|spelling| match spelling == word.term {
                true => term,
                false => self.names.intern(name(spelling)),
            }),
            parts: word.parts.map(|parts| self.splits.intern(name(parts))),
            form: word.form.map(|form| self.forms.intern(name(form))),
            may_be_compound: word.may_be_compound,
        };
        let number = self.word_numbers.entry(learnt).or_insert_with(|| {
            self.words.push(learnt);
            self.words.len() as u32 - 1
        });
        *batch.words.in_shard[number_in_batch].insert(*number)
    }
}
