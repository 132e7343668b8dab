//! How many pages link to each page, and in which words.

use std::collections::BTreeMap;

use wavetop_core::Signals;

use super::addresses::Resolver;
use crate::pages::html::Link;

/// What a text takes beyond its bytes: its share of a tree's node, and the allocator's rounding.
const ENTRY_BYTES: u64 = 96;

/// The pages that one page links to, in order, each with each of its texts once.
pub(super) struct Outbound(Vec<(usize, String)>);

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
            Some((target, text.to_owned()))
        };
        let mut links: Vec<_> = links.iter().filter_map(resolve).collect();
        links.sort_unstable();
        links.dedup();
        Self(links)
    }
}

/// The counts of links are exact. If their texts outgrow the memory, the rarest are forgotten.
pub(super) struct Inbound {
    counts: Vec<u32>,
    texts: BTreeMap<(usize, String), u32>,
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
        for same_target in links.chunk_by(|a, b| a.0 == b.0) {
            self.counts[same_target[0].0] += 1;
        }
        for link in links.into_iter().filter(|(_, text)| !text.is_empty()) {
            let bytes = ENTRY_BYTES + link.1.len() as u64;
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
            self.texts.retain(|(_, text), count| {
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

    pub fn describe(&self, page: usize, signals: &mut Signals) {
        let texts = self
            .texts
            .range((page, String::new())..(page + 1, String::new()));
        signals.link_texts = texts
            .map(|((_, text), count)| (text.clone(), *count))
            .collect();
        signals.links = self.counts[page];
    }

    pub fn warning(&self) -> Option<String> {
        let message = "the texts of the site's links outgrew their share of --memory, so the rarest are not searched";
        self.has_forgotten.then(|| message.to_owned())
    }
}
