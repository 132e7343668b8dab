//! The pieces of a page that only the site's other pages can tell from its own text.

use std::ops::Range;

use scraper::ElementRef;
use xxhash_rust::xxh3::xxh3_64;

use super::dom::{attribute, heading_level};
use super::line::of_element;
use crate::draft::first_words;
use crate::markup::Piece;

/// Furniture stands at a page's edges, so this many blocks are kept from each.
const EDGE_BLOCKS: usize = 24;
const BLOCK_BYTES: usize = 600;
const MOST_TEASERS: usize = 1000;
const TEASER_BYTES: usize = 1024;
/// How far into a teaser its heading may stand.
const HEADING_NODES: usize = 64;

/// Collects a page's pieces, with their places in its text.
#[derive(Default)]
pub(super) struct Pieces {
    blocks: Vec<(Piece, Range<usize>)>,
    teasers: Vec<(Piece, Range<usize>)>,
}

impl Pieces {
    /// Notes an element that has been read. `has_anchor` says whether a section starts in it.
    pub fn note(&mut self, element: ElementRef, page: &str, span: Range<usize>, has_anchor: bool) {
        let (value, text) = (element.value(), &page[span.clone()]);
        let label = attribute(value, "class").or(attribute(value, "id"));
        let is_block = match value.name() {
            "div" | "section" | "aside" | "ul" | "ol" | "table" | "form" | "center" => true,
            name => name == "p" && label.is_some(),
        };
        if is_block && !has_anchor && (1..=BLOCK_BYTES).contains(&text.len()) {
            let hash = xxh3_64(
                [value.name(), label.unwrap_or_default(), text]
                    .join("\0")
                    .as_bytes(),
            );
            if self.blocks.len() == 2 * EDGE_BLOCKS {
                self.blocks.remove(EDGE_BLOCKS);
            }
            self.blocks.push((Piece::Block(hash as u32), span.clone()));
        }
        if self.teasers.len() < MOST_TEASERS
            && let Some((href, heading)) = headed_link(element)
        {
            let text = first_words(text, TEASER_BYTES).to_owned();
            self.teasers.push((
                Piece::Teaser {
                    href,
                    heading,
                    text,
                    bytes: span.len(),
                },
                span,
            ));
        }
    }

    /// A block that is half of the page is its text, wherever else it stands. So is a lone teaser
    /// under the page's own heading, which is how some themes link to the home page.
    pub fn finish(
        mut self,
        length: usize,
        first_h1: Option<&Range<usize>>,
    ) -> (Vec<Piece>, Vec<Range<usize>>) {
        let has_h1 = |span: &Range<usize>| first_h1.is_some_and(|h1| span.contains(&h1.start));
        self.blocks
            .retain(|(_, span)| 2 * span.len() < length && !has_h1(span));
        let is_list = self.teasers.len() > 1;
        self.teasers.retain(|(_, span)| is_list || !has_h1(span));
        self.blocks.into_iter().chain(self.teasers).unzip()
    }
}

/// The address that an entry's heading leads to, and that heading.
fn headed_link(entry: ElementRef) -> Option<(String, String)> {
    const ENTRIES: [&str; 5] = ["post", "teaser", "card", "entry", "excerpt"];
    let classes = attribute(entry.value(), "class").unwrap_or_default();
    let is_article = entry.value().name() == "article";
    if !is_article && entry.value().name() != "li" && !ENTRIES.iter().any(|it| classes.contains(it))
    {
        return None;
    }
    let near = |nodes| {
        entry
            .descendants()
            .skip(1)
            .take(nodes)
            .filter_map(ElementRef::wrap)
    };
    let is = |name| move |it: &ElementRef| it.value().name() == name;
    let headings = |nodes| near(nodes).filter(|it| heading_level(it.value().name()).is_some());
    let heading = headings(HEADING_NODES).next()?;
    // A list of entries is not one of them. Only an article may be a whole post, with subheadings.
    let mut inside = near(4 * HEADING_NODES);
    let is_list = inside.any(|it| is("article")(&it))
        || !is_article && headings(16 * HEADING_NODES).count() > 1;
    // A post's category or series may stand above its own heading.
    let is_own_post = headings(4 * HEADING_NODES).skip(1).any(|it| is("h1")(&it));
    if is_list || is_own_post {
        return None;
    }
    let text = of_element(heading);
    let is_all = |link: &ElementRef| of_element(*link).contains(&text);
    // Some themes lay an empty link over the whole entry.
    let is_overlay = |link: &ElementRef| is_article && !link.has_children();
    let mut around = heading.ancestors().take(3).filter_map(ElementRef::wrap);
    let link = (heading.child_elements().filter(is("a")).find(is_all))
        .or_else(|| around.find(is("a")))
        .or_else(|| entry.child_elements().filter(is("a")).find(is_overlay))?;
    let href = attribute(link.value(), "href").filter(|it| !it.contains('#'))?;
    Some((href.to_owned(), text))
}
