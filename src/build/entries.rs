//! Gathers what the vocabulary says of each key, and codes it as an [`Entry`].

use hashbrown::HashMap;
use rayon::prelude::*;

use super::Recipe;
use super::alphabet::Alphabet;
use super::assemble::Numbered;
use super::collection::TaggedWord;
use super::interner::{Interner, Strings};
use super::lists::{ListCoder, Lists, Pairs};
use super::parts::Parts;
use super::remainders::{self, remainders};
use crate::Result;
use crate::bits::bytes::Put;
use crate::capabilities::Capabilities;
use crate::components::entry::{Entry, Relative};
use crate::components::field::Field;
use crate::components::marked_terms::{is_definition, split_form};
use crate::trees::sorted_list::SortedList;

pub(super) struct Entries<'a> {
    names: &'a Interner,
    alphabet: &'a Alphabet<'a>,
    can: Capabilities,
    /// The documents of each slot.
    all: Lists,
    /// What is stored in their place, in a layout that serves words from the document array.
    outside_sequence: Option<Lists>,
    parts: Parts,
    stems: Related<'a>,
    forms: Related<'a>,
    remainders: HashMap<u32, Vec<u32>>,
}

/// The entries of some keys.
#[derive(Default)]
pub(super) struct Coded {
    pub values: Strings,
    /// Whether each key is a spelling that the collection has.
    pub is_spelling: Vec<bool>,
    pub sizes: Sizes,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Sizes {
    pub terms: u32,
    pub lists: usize,
    /// The share of `lists` that is R̂¹.
    pub repetitions: usize,
    pub passages: usize,
}

impl<'a> Entries<'a> {
    /// `uses` says how often each of the collection's words is used.
    pub fn gather(
        numbered: &Numbered<'a>,
        alphabet: &'a Alphabet<'a>,
        uses: &[u32],
        recipe: &Recipe,
    ) -> Self {
        let (collection, names) = (numbered.collection, &numbered.collection.names);
        let remainders = recipe.can.remainders.then(|| remainders(collection, uses));
        let remainders = remainders.unwrap_or_default();
        let listed = Vec::from_iter(collection.words.iter().map(|word| {
            let form = word.form.filter(|form| !remainders.contains_key(form));
            [word.term, form.unwrap_or(0)]
        }));
        let invert = |with_sequence| {
            let pairs = DocumentPairs {
                numbered,
                alphabet,
                listed: &listed,
                with_sequence,
            };
            Lists::invert(alphabet.rows.len(), &pairs)
        };
        let (all, parts) =
            rayon::join(|| invert(true), || Parts::invert(numbered, &alphabet.terms));

        let words = || collection.words.iter().zip(uses);
        let spelled = || words().filter_map(|(word, &uses)| Some((word.spelling?, word, uses)));
        let other = |name: u32, than: u32| (name != than).then(|| names.str(name));
        let splits = spelled().filter_map(|(spelling, word, uses)| {
            Some((spelling, Some(collection.splits.str(word.parts?)), uses))
        });
        let stems =
            spelled().map(|(spelling, word, uses)| (spelling, other(word.term, spelling), uses));
        let forms = spelled().map(|(spelling, word, _)| (word.term, other(spelling, word.term), 0));
        Self {
            names,
            alphabet,
            can: recipe.can,
            all,
            outside_sequence: (!recipe.settings.has_word_lists()).then(|| invert(false)),
            parts,
            stems: Related::new(stems.chain(splits)),
            forms: Related::new(forms),
            remainders,
        }
    }

    pub fn code(&self, names: &[u32]) -> Result<Coded> {
        let (mut coded, mut coders) = (Coded::default(), Coders::default());
        for &name in names {
            self.code_one(name, &mut coders, &mut coded)?;
        }
        Ok(coded)
    }

    fn code_one(&self, name: u32, coders: &mut Coders, coded: &mut Coded) -> Result<()> {
        let (key, alphabet) = (self.names.str(name), self.alphabet);
        let (parts, more_sections) =
            self.parts
                .code(name, is_definition(key), &mut coders.of_parts);
        let uses = self.can.uses.then(|| self.stems.uses(name));
        let remainder = self.remainders.get(&name).map_or(&[][..], Vec::as_slice);
        let (df, cf) = self.totals(name, remainder);
        let remainder = remainder.iter().map(|&it| self.names.str(it)).collect();
        let relatives = [self.stems.others(name), self.forms.others(name), remainder]
            .map(|keys| self.shortened(keys, key));
        let [stems, forms, remainder] = relatives
            .each_ref()
            .map(|keys| Vec::from_iter(keys.iter().map(|key| Relative(key))));
        let mut entry = Entry {
            df,
            cf,
            is_own_stem: self.stems.of(name).any(|(stem, _)| stem.is_none()),
            stems,
            forms,
            remainder,
            uses: uses.as_deref().unwrap_or_default(),
            parts,
            more_sections,
            ..Entry::default()
        };

        let has_rows = !self.can.compact_tables || !alphabet.rows_of(name).is_empty();
        let (lists, sizes) = (
            self.outside_sequence.as_ref().unwrap_or(&self.all),
            &mut coded.sizes,
        );
        for (field, coder) in coders.of_fields[..alphabet.fields].iter_mut().enumerate() {
            let slot = alphabet.slot(name, field);
            if has_rows {
                entry.rows[field] = alphabet.rows[slot];
            }
            if let list @ [_, ..] = lists.get(slot) {
                entry.lists[field] = coder.code(list.iter().copied());
                sizes.lists += entry.lists[field].len();
                sizes.repetitions += SortedList::new(entry.lists[field])?.repetition_bytes();
            }
        }
        sizes.terms += u32::from(df > 0 && split_form(key).is_none());
        sizes.passages += parts.iter().map(|list| list.len()).sum::<usize>();
        coded
            .is_spelling
            .push(entry.is_own_stem || !entry.stems.is_empty());
        coded.values.push_with(|out| entry.write(out));
        Ok(())
    }

    /// A key's df and cf.
    fn totals(&self, name: u32, remainder: &[u32]) -> (u32, u32) {
        let in_text = |&name: &u32| self.all.get(self.alphabet.slot(name, Field::Text as usize));
        match remainder {
            [stem, others @ ..] => remainders::totals(in_text(stem), others.iter().map(in_text)),
            [] => (
                in_text(&name).len() as u32,
                in_text(&name).iter().map(|[_, count]| count).sum(),
            ),
        }
    }

    fn shortened(&self, relatives: Vec<&str>, key: &str) -> Vec<Vec<u8>> {
        let shorten = |other: &str| match self.can.compact_tables {
            true => Relative::shorten(other, key),
            false => other.into(),
        };
        relatives.into_iter().map(shorten).collect()
    }
}

/// Their buffers are kept from one entry to the next.
#[derive(Default)]
struct Coders {
    of_fields: [ListCoder; Field::COUNT],
    of_parts: [ListCoder; 3],
}

struct DocumentPairs<'a> {
    numbered: &'a Numbered<'a>,
    alphabet: &'a Alphabet<'a>,
    /// For each word its term, and its form if that has lists, or else 0. This is far smaller than
    /// the words, and stays in the cache.
    listed: &'a [[u32; 2]],
    /// Whether to list what the suffix array holds too.
    with_sequence: bool,
}

impl Pairs for DocumentPairs<'_> {
    fn each(&self, mut add: impl FnMut(usize, u32, u32)) {
        let collection = self.numbered.collection;
        for (doc, document) in self.numbered.documents() {
            let mut add_token = |token: TaggedWord, count, with_term: bool| {
                let [term, form] = self.listed[token.word()];
                if with_term {
                    add(self.alphabet.slot(term, token.field()), doc, count);
                }
                if form > 0 {
                    add(self.alphabet.slot(form, token.field()), doc, count);
                }
            };
            for &token in &collection.tokens[document.tokens.clone()] {
                add_token(token, 1, self.with_sequence);
            }
            let extras = collection.extras[document.extras.clone()].iter();
            for extra in extras.filter(|extra| !extra.is_of_section_alone()) {
                add_token(extra.token, extra.count.into(), true);
            }
        }
    }
}

/// Names that go with other names, each pair with its uses.
struct Related<'a> {
    pairs: Vec<(u32, Option<&'a str>, u32)>,
    /// Where each name's pairs start.
    starts: Vec<u32>,
}

impl<'a> Related<'a> {
    fn new(pairs: impl Iterator<Item = (u32, Option<&'a str>, u32)>) -> Self {
        let mut pairs: Vec<_> = pairs.collect();
        pairs.par_sort_unstable();
        pairs.dedup_by(|later, first| {
            let is_same = (later.0, later.1) == (first.0, first.1);
            first.2 += if is_same { later.2 } else { 0 };
            is_same
        });
        let mut starts = Vec::new();
        for (at, pair) in (0..).zip(&pairs) {
            starts.resize(pair.0 as usize + 1, at);
        }
        Self { pairs, starts }
    }

    /// `None` stands for the name itself, and comes first.
    fn of(&self, name: u32) -> impl Iterator<Item = (Option<&'a str>, u32)> + Clone {
        let start = self.starts.get(name as usize);
        let from = start.map_or(&[][..], |&start| &self.pairs[start as usize..]);
        let own = from.iter().take_while(move |pair| pair.0 == name);
        own.map(|&(_, other, uses)| (other, uses))
    }

    fn others(&self, name: u32) -> Vec<&'a str> {
        self.of(name).filter_map(|(other, _)| other).collect()
    }

    /// As an [`Entry`] holds them.
    fn uses(&self, name: u32) -> Vec<u8> {
        let mut uses = Vec::from_iter(self.of(name).map(|(_, uses)| uses));
        while uses.pop_if(|uses| *uses == 1).is_some() {}
        let mut bytes = Vec::new();
        uses.into_iter().for_each(|count| bytes.put_varint(count));
        bytes
    }
}
