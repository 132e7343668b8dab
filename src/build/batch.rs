//! A run of documents, laid out as tokens and passages on one thread.

use std::ops::Range;

use super::collection::TaggedWord;
use super::interner::Strings;
use super::layout::DocumentLayout;
use super::words::{Tokenized, Words};
use super::{Input, Recipe};

/// A term that is in a document's lists, and not in its sequence.
#[derive(Clone, Copy)]
pub(super) struct Extra {
    pub token: TaggedWord,
    /// What it adds to its list.
    pub count: u16,
    /// Counted from the document's first passage. A title's terms are in none.
    pub passage: Option<u32>,
    /// For a definition, which of the passage's link targets it is, from 1. Otherwise 0.
    pub target: u16,
}

pub(super) struct Analysed {
    pub tokens: Range<usize>,
    /// In order of passage.
    pub extras: Range<usize>,
    pub passages: Range<usize>,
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
    pub fn analyse(inputs: &[Input<'_>], recipe: &Recipe) -> Self {
        let mut batch = Self {
            documents: Vec::new(),
            tokens: Vec::new(),
            extras: Vec::new(),
            passage_tokens: Vec::new(),
            passage_bodies: Strings::default(),
            words: Words::new(recipe),
        };
        let mut buffers = <[Tokenized; 2]>::default();
        for &input in inputs {
            let analysed = DocumentLayout::new(&mut batch, input, recipe).lay_out(&mut buffers);
            batch.documents.push(analysed);
        }
        batch
    }
}
