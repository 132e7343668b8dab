//! How many pages link to each page and to each of its sections, and in which words.

use std::collections::{BTreeMap, HashMap};

use super::addresses::Resolver;
use crate::draft::Draft;
use crate::markup::Link;
use crate::url::fragment_hash;

/// What a text takes beyond its bytes: its share of a tree's node, and the allocator's rounding.
const ENTRY_BYTES: u64 = 96;

/// A page, the [hash](fragment_hash) of a fragment or else 0, and a text.
type Target = (usize, u64, String);

/// What one page links to, in order. Each of its links is there with its text and without, and
/// with its fragment and without, and none twice. So every count is one of pages.
pub(super) struct Outbound(Vec<Target>);

impl Outbound {
    pub fn of(page: usize, links: &[Link], resolver: &Resolver) -> Self {
        let resolve = |(href, text): &Link| {
            let words = text.trim_matches(|c: char| !c.is_alphanumeric());
            let text = match &*words.to_lowercase() {
                "next" | "prev" | "previous" | "up" | "home" | "top" | "back" | "next page"
                | "previous page"
                    if words.starts_with(char::is_uppercase) =>
                {
                    return None;
                }
                "" | "here" | "click here" | "more" | "read more" | "learn more" | "link" => "",
                _ => text,
            };
            let target = resolver.resolve(href).filter(|&to| to != page)?;
            let fragment = href.split_once('#').map_or(0, |(_, it)| fragment_hash(it));
            let ways = [(0, ""), (0, text), (fragment, ""), (fragment, text)];
            Some(ways.map(|(fragment, text)| (target, fragment, text.to_owned())))
        };
        let mut links: Vec<_> = links.iter().filter_map(resolve).flatten().collect();
        links.sort_unstable();
        links.dedup();
        Self(links)
    }
}

/// The counts of links to pages are exact. If texts and fragments outgrow the memory, the rarest are forgotten.
pub(super) struct Inbound {
    counts: Vec<u32>,
    texts: BTreeMap<Target, u32>,
    bytes: u64,
    memory: u64,
    has_forgotten: bool,
}

impl Inbound {
    pub fn new(pages: usize, memory: u64) -> Self {
        Self {
            counts: vec![0; pages],
            texts: BTreeMap::new(),
            bytes: 0,
            memory,
            has_forgotten: false,
        }
    }

    pub fn add(&mut self, Outbound(links): Outbound) {
        for link in links {
            if link.1 == 0 && link.2.is_empty() {
                self.counts[link.0] += 1;
                continue;
            }
            let bytes = ENTRY_BYTES + link.2.len() as u64;
            let count = self.texts.entry(link).or_default();
            self.bytes += if *count == 0 { bytes } else { 0 };
            *count += 1;
            if self.bytes > self.memory {
                self.forget_rarest();
            }
        }
    }

    /// Frees half the memory, so that it is long until the next time.
    fn forget_rarest(&mut self) {
        self.has_forgotten = true;
        let mut rare = 1;
        while self.bytes > self.memory / 2 {
            self.texts.retain(|(.., text), count| {
                let goes = *count <= rare && self.bytes > self.memory / 2;
                self.bytes -= if goes {
                    ENTRY_BYTES + text.len() as u64
                } else {
                    0
                };
                !goes
            });
            rare *= 2;
        }
    }

    /// All that is known of the links to a page.
    pub fn of(&self, page: usize) -> (u32, Vec<(u64, &str, u32)>) {
        let own = (self.texts).range((page, 0, String::new())..(page + 1, 0, String::new()));
        let own = own.map(|((_, fragment, text), &pages)| (*fragment, text.as_str(), pages));
        (self.counts[page], own.collect())
    }

    /// A link to any id within a section counts for that section.
    pub fn describe(&self, page: usize, draft: &mut Draft) {
        let (signals, (count, links)) = (&mut draft.signals, self.of(page));
        let headings = draft.document.headings.iter();
        let anchored = Vec::from_iter(headings.filter(|heading| !heading.anchor.is_empty()));
        let places = HashMap::<u64, usize>::from_iter(draft.targets.iter().rev().copied());
        signals.links = count;
        for (fragment, text, pages) in links {
            if fragment == 0 {
                signals.link_texts.insert(text.to_owned(), pages);
            } else if let Some(&place) = places.get(&fragment)
                // A line break stands between a heading and a target just before it.
                && let begun = anchored.partition_point(|it| it.span.start <= place + 1)
                && let Some(heading) = anchored[..begun].last()
            {
                let section = signals
                    .section_links
                    .entry(heading.anchor.clone())
                    .or_default();
                *match text {
                    "" => &mut section.pages,
                    _ => section.texts.entry(text.to_owned()).or_default(),
                } += pages;
            }
        }
    }

    pub fn warning(&self) -> Option<String> {
        let message = "the texts of the site's links outgrew their share of --memory, so the rarest are not searched";
        self.has_forgotten.then(|| message.to_owned())
    }
}
