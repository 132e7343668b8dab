//! The terms in order, and the rows of the suffix array that start with each.

use rayon::prelude::*;

use super::collection::{Collection, TaggedWord};
use crate::Analyzer;
use crate::components::field::Field;
use crate::components::rows::Rows;
use crate::format::table::key_head;

/// A *slot* is a term in a field. Each one that occurs is a symbol of the suffix array.
pub(super) struct Alphabet<'a> {
    collection: &'a Collection,
    /// For each of the collection's words. It is far smaller than those, and stays in the cache.
    pub terms: Vec<u32>,
    /// The names' numbers, without the separator's.
    pub order: Vec<u32>,
    /// How many fields each term has.
    pub fields: usize,
    /// For each slot.
    pub rows: Vec<Rows>,
    /// Row 0 is the sentinel's.
    pub separators: u32,
}

impl<'a> Alphabet<'a> {
    pub fn new(collection: &'a Collection, analyzer: Analyzer) -> Self {
        let names = &collection.names.strings;
        let head = |number: usize| key_head(names.get(number));
        let mut order: Vec<(u64, u32)> = (1..names.len())
            .map(|number| (head(number), number as u32))
            .collect();
        order.par_sort_unstable_by(|a, b| {
            a.0.cmp(&b.0)
                .then_with(|| names.get(a.1 as usize).cmp(names.get(b.1 as usize)))
        });
        let mut alphabet = Self {
            collection,
            terms: collection.words.iter().map(|word| word.term).collect(),
            order: order.into_iter().map(|(_, number)| number).collect(),
            fields: Field::of(analyzer).len(),
            rows: Vec::new(),
            separators: 0,
        };

        let mut rows = vec![Rows::default(); alphabet.fields * names.len()];
        for &token in &collection.tokens {
            rows[alphabet.slot_of(token)].end += 1;
        }
        let mut start = 1;
        for slot in alphabet.slots() {
            rows[slot] = Rows::new(start, start + rows[slot].end);
            start = rows[slot].end;
        }
        (alphabet.separators, alphabet.rows) = (rows[0].end, rows);
        alphabet
    }

    /// Most tokens are in the text. Those slots come first, so that they share cache lines.
    #[inline]
    pub fn slot(&self, name: u32, field: usize) -> usize {
        match field {
            0 => name as usize,
            _ => self.order.len() + (self.fields - 1) * name as usize + field,
        }
    }

    /// A term's rows in all fields.
    pub fn rows_of(&self, name: u32) -> Rows {
        let [first, last] = [0, self.fields - 1].map(|field| self.rows[self.slot(name, field)]);
        Rows::new(first.start, last.end)
    }

    #[inline]
    fn slot_of(&self, token: TaggedWord) -> usize {
        self.slot(self.terms[token.word()], token.field())
    }

    /// In order, from the separator's.
    fn slots(&self) -> impl Iterator<Item = usize> {
        let of_name = move |&name: &u32| (0..self.fields).map(move |field| self.slot(name, field));
        [0].into_iter().chain(self.order.iter().flat_map(of_name))
    }

    /// The tokens as dense symbols that end with the sentinel 0, and each symbol's first row.
    pub fn text(&self) -> (Vec<i32>, Vec<u32>) {
        let (mut symbols, mut first_rows) = (vec![0; self.rows.len()], vec![0]);
        for slot in self.slots().filter(|&slot| !self.rows[slot].is_empty()) {
            symbols[slot] = first_rows.len() as i32;
            first_rows.push(self.rows[slot].start);
        }
        let tokens = self.collection.tokens.par_iter();
        let text = tokens.map(|&token| symbols[self.slot_of(token)]);
        (text.chain([0]).collect(), first_rows)
    }
}
