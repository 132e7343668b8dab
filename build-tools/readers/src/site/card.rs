//! All that the survey needs of a page, in a form that can be kept for the next build.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use xxhash_rust::xxh3::xxh3_64;

use crate::draft::Draft;
use crate::markup::Markup;

/// Cards as JSON, by their pages' positions.
pub(crate) type Cards = HashMap<usize, Box<RawValue>>;

#[derive(Serialize, Deserialize)]
pub(crate) struct Card {
    pub title: String,
    /// The content's first heading.
    pub heading: String,
    pub language: Option<String>,
    pub text_hash: u64,
    pub text_bytes: usize,
    pub mentions_scripts: bool,
    pub markup: Markup,
}

impl Card {
    /// Takes a page's markup.
    pub fn of(draft: &mut Draft) -> Option<Self> {
        let (mut markup, document) = (*draft.markup.take()?, &draft.document);
        markup.links.sort_unstable();
        markup.links.dedup();
        let heading = markup
            .heading
            .take()
            .and_then(|span| document.text.get(span));
        Some(Self {
            title: document.title.clone(),
            heading: heading.unwrap_or_default().replace('\n', " "),
            language: document.language.clone(),
            text_hash: xxh3_64(document.text.as_bytes()),
            text_bytes: document.text.len(),
            mentions_scripts: document.text.contains("JavaScript"),
            markup,
        })
    }
}
