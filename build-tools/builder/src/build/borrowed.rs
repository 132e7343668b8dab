//! Takes back what deleted pages had lent to others.
//!
//! A page is also found by texts that it borrows from the pages which link to it. The index does not
//! say which page lent which text. But each is a piece of its lender's title or text, so one that no
//! remaining page holds can only have come from a page that is gone. A page's breadcrumbs are
//! borrowed too, from the titles of the pages above it.

use std::collections::{BTreeSet, HashMap, HashSet};

use aho_corasick::AhoCorasick;
use wavetop_core::unstable::{BREADCRUMB_MARK, BREADCRUMBS, Originals};
use wavetop_core::{Document, Signals};

use super::restore::restored;
use crate::error::{Error, Result};
use crate::stored::Index;

/// Shows `keep` each text that a document has borrowed, with the number of pages that lent it. `keep`
/// gives the new number, and a text with 0 is dropped. Every kind of borrowed text belongs here.
fn retain_borrowed(signals: &mut Signals, mut keep: impl FnMut(&str, u32) -> u32) {
    let of_sections = signals.section_links.values_mut().map(|it| &mut it.texts);
    for texts in of_sections.chain([&mut signals.link_texts]) {
        texts.retain(|text, lenders| {
            *lenders = keep(text, *lenders);
            *lenders > 0
        });
    }
}

/// By documents' ids.
#[derive(Default)]
pub struct Amendments {
    /// The most lenders that some of its borrowed texts can have left.
    lenders: HashMap<String, HashMap<String, u32>>,
    /// Those whose breadcrumbs have the title of a page that is gone.
    orphans: HashSet<String>,
}

impl Amendments {
    /// Those that an index needs once the documents that `goes` picks are gone.
    pub fn find(index: &Index, goes: &dyn Fn(&str) -> bool) -> Result<Self> {
        let mut amendments = Self::default();
        let (mut texts, mut titles, mut trails) = (BTreeSet::new(), HashSet::new(), Vec::new());
        // An index of records has no links, and need not be read.
        if index.stats().numbers.iter().any(|name| name == "links") || has_folders(index)? {
            for_each_document(index, |mut document, mut signals| {
                retain_borrowed(&mut signals, |text, lenders| {
                    texts.insert(text.to_owned());
                    lenders
                });
                match document.meta.remove(BREADCRUMBS) {
                    _ if goes(&document.id) => drop(titles.insert(document.title)),
                    trail => trails.extend(trail.map(|trail| (document.id, trail))),
                }
            })?;
        }
        for (id, trail) in trails {
            let is_orphan = trail.split(BREADCRUMB_MARK).any(|it| titles.contains(it));
            amendments.orphans.extend(is_orphan.then_some(id));
        }
        let texts = Vec::from_iter(texts);
        if texts.is_empty() {
            return Ok(amendments);
        }
        let finder = AhoCorasick::new(&texts).map_err(|error| Error::input(error.to_string()))?;
        let (mut staying, mut going) = (vec![Holders::default(); texts.len()], HashSet::new());
        let mut loans = Vec::new();
        for_each_document(index, |document, mut signals| {
            let held = texts_in(&document, &finder);
            if goes(&document.id) {
                let as_words = held.iter().filter(|(_, it)| it.as_whole_words > 0);
                return going.extend(as_words.map(|(&number, _)| number));
            }
            for (&number, holders) in &held {
                staying[number].anywhere += holders.anywhere;
                staying[number].as_whole_words += holders.as_whole_words;
            }
            retain_borrowed(&mut signals, |text, lenders| {
                let number = texts.partition_point(|other| other.as_str() < text);
                let own = held.get(&number).copied().unwrap_or_default();
                loans.push((document.id.clone(), number, lenders, own));
                lenders
            });
        })?;
        for (id, number, lenders, own) in loans {
            // A link may end inside a word, but "secretary" must not keep a deleted "secret".
            let most = match going.contains(&number) {
                true => staying[number].as_whole_words - own.as_whole_words,
                false => staying[number].anywhere - own.anywhere,
            };
            if most < lenders {
                let of_document = amendments.lenders.entry(id).or_default();
                of_document.insert(texts[number].clone(), most);
            }
        }
        Ok(amendments)
    }

    pub fn is_empty(&self) -> bool {
        self.lenders.is_empty() && self.orphans.is_empty()
    }

    /// Whether a document has to be indexed again.
    pub fn touch(&self, id: &str) -> bool {
        self.lenders.contains_key(id) || self.orphans.contains(id)
    }

    pub fn apply(&self, document: &mut Document, signals: &mut Signals) {
        if self.orphans.contains(&document.id) {
            document.meta.remove(BREADCRUMBS);
        }
        if let Some(most) = self.lenders.get(&document.id) {
            retain_borrowed(signals, |text, lenders| {
                most.get(text).map_or(lenders, |&most| lenders.min(most))
            });
        }
    }
}

/// Whether some page of HTML stands in a folder.
fn has_folders(index: &Index) -> Result<bool> {
    let mut is_any = false;
    index.for_each_id(|id| is_any |= id.contains('/') && id.contains(".htm"))?;
    Ok(is_any)
}

/// How many pages hold a text.
#[derive(Clone, Copy, Default)]
struct Holders {
    anywhere: u32,
    as_whole_words: u32,
}

/// The borrowed texts that one page holds, by their numbers.
fn texts_in(document: &Document, finder: &AhoCorasick) -> HashMap<usize, Holders> {
    // A borrowed text has spaces for its line breaks.
    let page = format!("{} {}", document.title, document.text).replace('\n', " ");
    let mut held = HashMap::<usize, Holders>::new();
    for found in finder.find_overlapping_iter(&page) {
        let holders = held.entry(found.pattern().as_usize()).or_default();
        holders.anywhere = 1;
        holders.as_whole_words |= u32::from(is_whole(&page, found.range()));
    }
    held
}

/// Only ASCII counts, since some scripts put nothing between their words.
fn is_whole(page: &str, span: std::ops::Range<usize>) -> bool {
    let is_letter = |at: usize| {
        page.as_bytes()
            .get(at)
            .is_some_and(u8::is_ascii_alphanumeric)
    };
    let splits_word = |at: usize| at > 0 && is_letter(at - 1) && is_letter(at);
    !splits_word(span.start) && !splits_word(span.end)
}

fn for_each_document(index: &Index, mut visit: impl FnMut(Document, Signals)) -> Result<()> {
    for shard in 0..index.stats().shards {
        let mut docs = Vec::new();
        Originals::new(index, shard)
            .for_each(|doc, _, is_removed| docs.extend((!is_removed).then_some(doc)))?;
        for batch in restored(index, shard, &docs) {
            let batch = batch?;
            for (document, signals) in batch.documents.into_iter().zip(batch.signals) {
                visit(document, signals);
            }
        }
    }
    Ok(())
}
