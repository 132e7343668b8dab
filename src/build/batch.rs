//! A run of documents, laid out as tokens and passages on one thread.

use std::ops::Range;

use super::collection::TaggedWord;
use super::interner::Strings;
use super::layout::DocumentLayout;
use super::words::{Tokenized, Words};
use super::{Input, Recipe};
use crate::components::field::Field;
use crate::components::outline::Anchored;

/// A term that is in a document's lists, and not in its sequence.
#[derive(Clone, Copy)]
pub(super) struct Extra {
    pub token: TaggedWord,
    /// What it adds to its list.
    pub count: u16,
    /// Counted from the document's first part. A title's terms are in none. A definition has its
    /// passage here.
    pub part: Option<u32>,
    /// For a definition, which of the passage's link targets it is, from 1. Otherwise 0.
    pub target: u16,
}

impl Extra {
    /// Whether it is a word of a link to a section, which is listed for that part and nowhere else.
    pub fn is_of_section_alone(&self) -> bool {
        self.part.is_some() && self.token.tag() == Field::Link.into()
    }
}

pub(super) struct Analysed {
    pub tokens: Range<usize>,
    /// In order of part.
    pub extras: Range<usize>,
    pub passages: Range<usize>,
    pub sections: Vec<Anchored>,
    pub length: u32,
    pub language: Option<&'static str>,
}

/// Tokens hold numbers in `words`, where a shard's hold numbers of its own.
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
    pub fn analyse(inputs: &[Input<'_>], words: Words, recipe: &Recipe) -> Self {
        let mut batch = Self {
            documents: Vec::new(),
            tokens: Vec::new(),
            extras: Vec::new(),
            passage_tokens: Vec::new(),
            passage_bodies: Strings::default(),
            words,
        };
        let mut buffers = <[Tokenized; 2]>::default();
        for &input in inputs {
            let headings = input.0.headings.iter();
            let targets = Vec::from_iter(headings.filter(|heading| !heading.anchor.is_empty()));
            let layout = DocumentLayout::new(&mut batch, input, &targets, recipe);
            let analysed = layout.lay_out(&mut buffers);
            batch.documents.push(analysed);
        }
        batch.words.in_shard.resize(batch.words.all.len(), None);
        batch
    }
}
