//! Writes the vocabulary: each term's rows, lists and spellings.

use rayon::prelude::*;

use super::assemble::Numbered;
use super::collection::TaggedWord;
use super::interner::Strings;
use super::lists::{ListCoder, Lists, Pairs};
use crate::components::rows::Rows;
use crate::components::vocabulary::Entry;
use crate::format::budget::Budget;
use crate::format::table::{TableWriter, Written, key_head};
use crate::query::is_correctable;
use crate::trees::sorted_list::SortedList;
use crate::{Result, Settings};

/// A passage's list says only whether a term stands out there: it repeats, or is in a heading.
const STANDS_OUT: u32 = 2;

/// The terms in order, and the rows of the suffix array that start with each.
pub(super) struct Alphabet {
    /// The names' numbers, without the separator's.
    order: Vec<u32>,
    /// For each slot, which is a term in a field.
    pub rows: Vec<Rows>,
    /// Row 0 is the sentinel's.
    pub separators: u32,
}

impl Alphabet {
    pub fn new(numbered: &Numbered<'_>) -> Self {
        let names = &numbered.collection.names.strings;
        let head = |number: usize| key_head(names.get(number));
        let mut order: Vec<(u64, u32)> = (1..names.len())
            .map(|number| (head(number), number as u32))
            .collect();
        order.sort_unstable_by(|a, b| {
            a.0.cmp(&b.0)
                .then_with(|| names.get(a.1 as usize).cmp(names.get(b.1 as usize)))
        });
        let order: Vec<u32> = order.into_iter().map(|(_, number)| number).collect();

        let mut sizes = vec![0u32; 3 * names.len()];
        for token in &numbered.collection.tokens {
            sizes[token.slot()] += 1;
        }
        let mut alphabet = Self {
            order,
            rows: vec![Rows::default(); sizes.len()],
            separators: 1 + sizes[0],
        };
        let mut row = 1;
        for slot in Self::slots(&alphabet.order) {
            alphabet.rows[slot] = Rows::new(row, row + sizes[slot]);
            row += sizes[slot];
        }
        alphabet
    }

    fn slots(order: &[u32]) -> impl Iterator<Item = usize> {
        [0].into_iter().chain(
            order
                .iter()
                .flat_map(|&name| 3 * name as usize..3 * name as usize + 3),
        )
    }

    /// The tokens as dense symbols that end with the sentinel 0, and each symbol's first row.
    pub fn text(&self, tokens: &[TaggedWord]) -> (Vec<i32>, Vec<u32>) {
        let (mut symbols, mut first_rows) = (vec![0; self.rows.len()], vec![0]);
        for slot in Self::slots(&self.order).filter(|&slot| !self.rows[slot].is_empty()) {
            symbols[slot] = first_rows.len() as i32;
            first_rows.push(self.rows[slot].start);
        }
        let text = tokens.par_iter().map(|token| symbols[token.slot()]);
        let text = text.chain([0]).collect();
        (text, first_rows)
    }
}

struct DocumentPairs<'a> {
    numbered: &'a Numbered<'a>,
    with_sequence: bool,
}

impl Pairs for DocumentPairs<'_> {
    fn each(&self, mut add: impl FnMut(usize, u32, u32)) {
        let collection = self.numbered.collection;
        for (doc, document) in self.numbered.documents() {
            if self.with_sequence {
                for token in &collection.tokens[document.tokens.clone()] {
                    add(token.slot(), doc, 1);
                }
            }
            for extra in &collection.extras[document.extras.clone()] {
                add(extra.token.slot(), doc, 1);
            }
        }
    }
}

struct PassagePairs<'a>(&'a Numbered<'a>);

impl Pairs for PassagePairs<'_> {
    fn each(&self, mut add: impl FnMut(usize, u32, u32)) {
        let collection = self.0.collection;
        for (doc, document) in self
            .0
            .documents()
            .filter(|(_, document)| document.passages.len() > 1)
        {
            let tokens = &collection.tokens[document.tokens.clone()];
            let extras = collection.extras[document.extras.clone()].iter();
            let mut extras = extras.filter(|extra| extra.passage.is_some()).peekable();
            let spans = &collection.passage_tokens[document.passages.clone()];
            for ((index, number), span) in (0..).zip(self.0.lengths.passages(doc)).zip(spans) {
                let wholes =
                    std::iter::from_fn(|| extras.next_if(|extra| extra.passage == Some(index)));
                let sequence = tokens[span.start as usize..span.end as usize]
                    .iter()
                    .copied();
                sequence
                    .chain(wholes.map(|extra| extra.token))
                    .for_each(|token| {
                        add(
                            token.term(),
                            number,
                            if token.is_in_heading() { STANDS_OUT } else { 1 },
                        );
                    });
            }
        }
    }
}

pub(super) struct Vocabulary {
    pub terms: Written,
    pub spellings: Written,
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

/// Names that go with other names, sorted so that those of one can be found.
struct Related<'a>(Vec<(u32, &'a str)>);

impl<'a> Related<'a> {
    fn new(pairs: impl Iterator<Item = (u32, &'a str)>) -> Self {
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_unstable();
        Self(pairs)
    }

    fn of(&self, name: u32) -> Vec<&'a str> {
        let from = &self.0[self.0.partition_point(|pair| pair.0 < name)..];
        from.iter()
            .take_while(|pair| pair.0 == name)
            .map(|pair| pair.1)
            .collect()
    }
}

pub(super) fn write(
    numbered: &Numbered<'_>,
    alphabet: &Alphabet,
    settings: &Settings,
) -> Result<Vocabulary> {
    let collection = numbered.collection;
    let names = &collection.names;
    let invert = |with_sequence| {
        Lists::invert(
            alphabet.rows.len(),
            &DocumentPairs {
                numbered,
                with_sequence,
            },
            u32::MAX,
        )
    };
    let all = invert(true);
    let extras = (!settings.has_word_lists()).then(|| invert(false));
    let passages = Lists::invert(names.strings.len(), &PassagePairs(numbered), STANDS_OUT);

    let changed = || {
        collection
            .stems
            .iter()
            .filter(|(spelling, stem)| spelling != stem)
    };
    let splits = collection
        .parts
        .iter()
        .map(|&(spelling, parts)| (spelling, collection.splits.str(parts)));
    let stems = Related::new(
        changed()
            .map(|&(spelling, stem)| (spelling, names.str(stem)))
            .chain(splits),
    );
    let forms = Related::new(changed().map(|&(spelling, stem)| (stem, names.str(spelling))));

    let code = |run: &[u32]| -> Result<(Strings, Vec<bool>, Sizes)> {
        let (mut values, mut spelled, mut sizes) =
            (Strings::default(), Vec::new(), Sizes::default());
        let (mut coders, mut passage_coder) = <([ListCoder; 3], ListCoder)>::default();
        for &name in run {
            let slot = 3 * name as usize;
            let mut entry = Entry {
                df: all.get(slot).len() as u32,
                cf: all.get(slot).iter().map(|[_, count]| count).sum(),
                is_own_stem: collection.stems.contains(&(name, name)),
                stems: stems.of(name),
                forms: forms.of(name),
                passages: passage_coder.code(passages.get(name as usize).iter().copied()),
                ..Entry::default()
            };
            for (field, coder) in coders.iter_mut().enumerate() {
                entry.rows[field] = alphabet.rows[slot + field];
                entry.lists[field] = coder.code(
                    extras
                        .as_ref()
                        .unwrap_or(&all)
                        .get(slot + field)
                        .iter()
                        .copied(),
                );
                sizes.lists += entry.lists[field].len();
                sizes.repetitions += SortedList::new(entry.lists[field])?.repetition_bytes();
            }
            sizes.terms += u32::from(entry.df > 0);
            sizes.passages += entry.passages.len();
            spelled.push(entry.is_own_stem || !entry.stems.is_empty());
            values.push_with(|out| entry.write(out));
        }
        Ok((values, spelled, sizes))
    };
    let runs = alphabet
        .order
        .par_chunks(1024)
        .map(code)
        .collect::<Result<Vec<_>>>()?;
    drop((all, extras, passages));

    let key_bytes = names.strings.bytes.len() / 2;
    let value_bytes: usize = runs.iter().map(|(values, ..)| values.bytes.len()).sum();
    let mut terms =
        TableWriter::new(Budget::TERMS.chunk_size(key_bytes + value_bytes, settings.target));
    let mut spellings = TableWriter::new(Budget::SPELLINGS.chunk_size(key_bytes, settings.target));
    let mut total = Sizes::default();
    for (run, (values, spelled, sizes)) in alphabet.order.chunks(1024).zip(runs) {
        for (index, key) in run.iter().map(|&name| names.str(name)).enumerate() {
            terms.push(key.as_bytes(), values.get(index));
            if spelled[index] && is_correctable(key) {
                spellings.push(key.as_bytes(), &[]);
            }
        }
        total.terms += sizes.terms;
        total.lists += sizes.lists;
        total.repetitions += sizes.repetitions;
        total.passages += sizes.passages;
    }
    Ok(Vocabulary {
        terms: terms.finish(),
        spellings: spellings.finish(),
        sizes: total,
    })
}
