//! The text of a page's content, with its links, its pictures' texts, its code and its weights.

use std::collections::BTreeMap;
use std::ops::Range;

use ego_tree::NodeRef;
use scraper::node::Element;
use scraper::{ElementRef, Node};
use wavetop_core::Emphasis;

use super::dom::{attribute, heading_level};
use super::furniture::{
    Surroundings, is_control, is_furniture, is_hidden, is_in_accordion, is_marked_out, is_paging,
    leads_elsewhere,
};
use super::line::gap_around;
use super::outline::{Branch, Outline};
use super::pagefind;
use super::pieces::Pieces;
use super::selection::{Content, PickedBy};
use super::shapes::{Nesting, Shapes};
use super::survey::Survey;
use crate::draft::{Draft, first_words};
use crate::fields::language_tag;
use crate::markup::Markup;
use crate::pages::prose::{Gap, Prose};

/// A link around a whole card is known by its first words.
const LINK_TEXT_BYTES: usize = 128;
/// The links in so little text above the first `<h1>` are a logo, or a trail to the page.
const TRAIL_BYTES: usize = 200;

/// A draft with text, headings and the language of most of its text, and the span of its first `<h1>`.
pub(super) fn extract(content: &Content, survey: &Survey) -> (Draft, Option<Range<usize>>) {
    let mut walk = Walk {
        content,
        survey,
        prose: Prose::default(),
        outline: Outline::new(survey, !content.is_plain),
        draft: Draft::default(),
        markup: survey.markup(),
        open: Vec::new(),
        inherited_language: None,
        language_bytes: BTreeMap::new(),
        excluded_section: None,
        pieces: Pieces::default(),
        shapes: Shapes::default(),
    };
    for root in &content.roots {
        walk.prose.part(Gap::Block);
        walk.inherited_language = root
            .ancestors()
            .filter_map(ElementRef::wrap)
            .find_map(stated_language);
        walk.visit(**root);
    }
    let (mut draft, mut outline) = (walk.draft, walk.outline);
    outline.end_at(walk.prose.text.len());
    draft.document.language = walk
        .language_bytes
        .into_iter()
        .max_by_key(|(_, bytes)| *bytes)
        .and_then(|(tag, _)| language_tag(tag?));
    (walk.markup.pieces, draft.pieces) = walk
        .pieces
        .finish(walk.prose.text.len(), outline.first_h1.as_ref());
    draft.signals.block_starts = walk.prose.block_starts;
    draft.signals.shapes = walk.prose.shapes;
    draft.signals.definitions = outline.definitions;
    draft.document.text = walk.prose.text;
    draft.document.headings = outline.headings;
    draft.targets = outline.targets;
    walk.markup.heading = outline.first_heading;
    draft.markup = Some(Box::new(walk.markup));
    (draft, outline.first_h1)
}

struct Walk<'a> {
    content: &'a Content<'a>,
    survey: &'a Survey<'a>,
    prose: Prose,
    outline: Outline<'a>,
    draft: Draft,
    markup: Markup,
    /// The elements being read, outermost first.
    open: Vec<Frame<'a>>,
    /// The language stated around the root being read.
    inherited_language: Option<&'a str>,
    language_bytes: BTreeMap<Option<&'a str>, usize>,
    /// The level and the depth of a heading that keeps its whole section out of search.
    excluded_section: Option<(usize, usize)>,
    pieces: Pieces,
    shapes: Shapes,
}

#[derive(Clone, Copy)]
struct Frame<'a> {
    inside: Surroundings,
    branch: Branch<'a>,
    nesting: Nesting,
    line_feed: Gap,
    language: Option<&'a str>,
    weight: f64,
    is_code: bool,
    /// What parts it from the text around it.
    gap: Gap,
    /// The element, the text's length before it, and the heading that a match there links to.
    opening: Option<(ElementRef<'a>, usize, Option<usize>)>,
    /// Set on a link alone: its address, and the text's length before it.
    link: Option<(&'a str, usize)>,
}

impl<'a> Walk<'a> {
    /// Without recursion, since a thread of the pool has little stack.
    fn visit(&mut self, root: NodeRef<'a, Node>) {
        let mut node = root;
        loop {
            if self.enter(node) {
                if let Some(child) = node.first_child() {
                    node = child;
                    continue;
                }
                self.leave();
            }
            node = loop {
                match (node.next_sibling(), node.parent().filter(|_| node != root)) {
                    (_, None) => return,
                    (Some(sibling), _) => break sibling,
                    (None, Some(parent)) => node = parent,
                }
                self.leave();
            };
        }
    }

    /// True if the node is an element whose children are to be read.
    fn enter(&mut self, node: NodeRef<'a, Node>) -> bool {
        let is_root = self.open.is_empty();
        let parent = self.open.last().copied().unwrap_or_else(|| Frame {
            inside: Surroundings {
                in_content: self.content.picked_by != PickedBy::Nothing,
                in_heading: false,
                in_site: self.content.picked_by != PickedBy::Frameless,
            },
            branch: Branch::default(),
            nesting: Nesting::default(),
            line_feed: Gap::Wrap,
            language: self.inherited_language,
            weight: pagefind::inherited_weight(node),
            is_code: false,
            gap: Gap::Block,
            opening: None,
            link: None,
        });
        if self.is_in_excluded_section(node) {
            return false;
        }
        if let Node::Text(text) = node.value() {
            self.push(text, &parent);
        }
        let Some(element) = ElementRef::wrap(node) else {
            return false;
        };
        let (value, name) = (element.value(), element.value().name());
        let may_unfold =
            !self.content.is_plain && is_in_accordion(element, parent.inside, &self.survey.panels);
        if !is_root && is_hidden(value) && (name == "button" || !may_unfold) {
            return false;
        }
        let length = self.prose.text.len();
        let widest = if parent.inside.in_heading {
            Gap::Space
        } else {
            Gap::Block
        };
        let mut frame = Frame {
            gap: gap_around(name).min(widest),
            opening: Some((element, length, self.outline.current)),
            link: None,
            ..parent
        };
        self.prose.part(frame.gap);
        let is_marked = is_marked_out(value);
        self.draft.is_abridged |= is_marked;
        let is_ignored = is_marked || self.content.excluded.contains(&node.id());
        let is_left_out = || {
            is_furniture(element, parent.inside, may_unfold)
                || !self.content.is_plain
                    && (is_control(element, self.survey.profile)
                        || parent.inside.in_site && leads_elsewhere(element))
        };
        if is_ignored || !is_root && is_left_out() {
            self.outline.pass(element, length);
            return false;
        }

        frame.branch = self.outline.enter(element, parent.branch, length);
        frame.nesting = self.shapes.enter(element, parent.nesting);
        if name == "pre" {
            self.prose.start_listing();
        }
        frame.language = stated_language(element).or(frame.language);
        frame.weight = pagefind::weight(value).unwrap_or(frame.weight);
        frame.inside.in_heading |= heading_level(name).is_some();
        frame.inside.in_content |= matches!(name, "article" | "section" | "main");
        match name {
            "pre" | "listing" | "xmp" | "plaintext" if holds_code(element) => {
                (frame.line_feed, frame.is_code) = (Gap::Block, true);
            }
            "code" | "kbd" | "samp" | "tt" => frame.is_code = true,
            "pre" | "listing" | "xmp" | "plaintext" => frame.line_feed = Gap::Line,
            "a" => {
                frame.link = attribute(value, "href")
                    .filter(|_| !is_paging(value))
                    .map(|href| (href, length))
            }
            "h1" if self.outline.first_h1.is_none() && length < TRAIL_BYTES => {
                self.markup.links.clear();
            }
            _ => {}
        }
        self.read_attributes(value);
        self.open.push(frame);
        true
    }

    /// On a heading, Material's mark covers what follows it, up to a heading of the same rank or higher.
    fn is_in_excluded_section(&mut self, node: NodeRef<'a, Node>) -> bool {
        let element = node.value().as_element();
        let level = element
            .and_then(|it| heading_level(it.name()))
            .map(usize::from);
        let is_ended = |&mut (outer, _): &mut _| level.is_some_and(|level| level <= outer);
        self.excluded_section.take_if(is_ended);
        if self.excluded_section.is_some() {
            return true;
        }
        let is_marked =
            |_: &usize| element.is_some_and(|it| attribute(it, "data-search-exclude").is_some());
        self.excluded_section = level
            .filter(is_marked)
            .map(|level| (level, self.open.len()));
        false
    }

    fn push(&mut self, text: &str, frame: &Frame<'a>) {
        let length = self.prose.text.len();
        self.prose.shape = self.shapes.of(frame.nesting);
        self.prose.push(text, frame.line_feed);
        if self.prose.text.len() > length {
            self.shapes.note_text();
        }
        let span = self.prose.start_after(length)..self.prose.text.len();
        *self.language_bytes.entry(frame.language).or_default() += span.end - length;
        if frame.is_code && !span.is_empty() {
            let code = &mut self.draft.signals.code;
            let before = code.pop_if(|last| last.end == length);
            code.push(before.map_or(span.start, |last| last.start)..span.end);
        }
        if frame.weight != 1.0 && !span.is_empty() {
            let (emphases, weight) = (&mut self.draft.signals.emphases, frame.weight);
            match emphases.last_mut() {
                Some(last) if last.weight == weight && last.span.end == length => {
                    last.span.end = span.end;
                }
                _ => emphases.push(Emphasis { span, weight }),
            }
        }
    }

    fn read_attributes(&mut self, element: &Element) {
        let indexed = attribute(element, "data-pagefind-index-attrs").unwrap_or_default();
        if indexed.is_empty() && element.name() != "img" {
            return;
        }
        for (name, text) in element.attrs() {
            if indexed.split(',').take(32).any(|own| own.trim() == name) {
                self.prose.part(Gap::Space);
                self.prose.push(text, Gap::Space);
                self.prose.part(Gap::Space);
            } else if name == "alt" {
                self.draft.add_keyword(text);
            }
        }
    }

    fn leave(&mut self) {
        let Some(frame) = self.open.pop() else { return };
        self.excluded_section
            .take_if(|(_, depth)| *depth > self.open.len());
        self.prose.part(frame.gap);
        self.outline.leave(frame.branch, &self.prose);
        if let Some((element, start, heading)) = frame.opening.filter(|_| !self.content.is_plain) {
            let span = self.prose.start_after(start)..self.prose.text.len();
            let has_anchor = heading != self.outline.current;
            self.pieces
                .note(element, &self.prose.text, span, has_anchor);
        }
        if let Some((href, start)) = frame.link {
            let text = &self.prose.text[self.prose.start_after(start)..];
            self.markup.linked_bytes += text.len();
            if !href.starts_with('#') {
                let text = first_words(text, LINK_TEXT_BYTES).replace('\n', " ");
                self.markup.links.push((href.to_owned(), text));
            }
        }
    }
}

/// Whether a `<pre>` is marked up as code. A bare one may hold a letter, wrapped by hand.
fn holds_code(pre: ElementRef) -> bool {
    let is_markup = |inner: ElementRef| matches!(inner.value().name(), "code" | "span");
    attribute(pre.value(), "class").is_some() || pre.child_elements().next().is_some_and(is_markup)
}

/// On a block of code, `lang` often names a programming language.
fn stated_language(element: ElementRef<'_>) -> Option<&str> {
    let value = element.value();
    let stated = value
        .attrs()
        .find(|(name, tag)| matches!(*name, "lang" | "xml:lang") && !tag.is_empty());
    stated
        .filter(|_| !matches!(value.name(), "pre" | "code"))
        .map(|(_, tag)| tag)
}
