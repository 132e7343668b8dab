//! The text of a page's content, and for each heading the fragment that a browser would jump to.

use std::collections::BTreeMap;
use std::ops::Range;

use ego_tree::NodeRef;
use scraper::{ElementRef, Node};
use wavetop_core::{Document, Heading};

use super::dom::attribute;
use super::furniture::{Surroundings, is_furniture, is_hidden, is_section};
use super::selection::{Content, Scope};
use super::survey::Survey;
use crate::fields::language_tag;
use crate::pages::prose::{Gap, Prose};
use crate::url;

/// Every heading of a section may repeat its anchor, so a longer one is passed over.
const ANCHOR_BYTES: usize = 1024;
/// How much of an element is read for a title or a field's value.
const VALUE_NODES: usize = 4096;
const VALUE_BYTES: usize = 16 * 1024;

/// A document with text, headings and the language of most of its text, and the span of its first `<h1>`.
pub(super) fn extract(content: &Content, survey: &Survey) -> (Document, Option<Range<usize>>) {
    let mut walk = Walk {
        content,
        survey,
        prose: Prose::default(),
        headings: Vec::new(),
        first_h1: None,
        open: Vec::new(),
        latest_target: None,
        inherited_language: None,
        language_bytes: BTreeMap::new(),
    };
    for root in &content.roots {
        walk.prose.part(Gap::Block);
        walk.inherited_language = root
            .ancestors()
            .filter_map(ElementRef::wrap)
            .find_map(stated_language);
        walk.visit(**root);
    }
    let language = walk
        .language_bytes
        .into_iter()
        .max_by_key(|(_, bytes)| *bytes)
        .and_then(|(tag, _)| language_tag(tag?));
    (
        Document {
            language,
            text: walk.prose.text,
            headings: walk.headings,
            ..Document::default()
        },
        walk.first_h1,
    )
}

/// An element's text, on one line.
pub(super) fn of_element(element: ElementRef) -> String {
    let mut prose = Prose::default();
    for node in element.descendants().take(VALUE_NODES) {
        match node.value() {
            Node::Text(text) => {
                let room = VALUE_BYTES.saturating_sub(prose.text.len()).min(text.len());
                prose.push(
                    &text[..(0..=room)
                        .rfind(|end| text.is_char_boundary(*end))
                        .unwrap_or(0)],
                    Gap::Wrap,
                );
            }
            Node::Element(element) => prose.part(gap_around(element.name()).min(Gap::Space)),
            _ => {}
        }
    }
    prose.text
}

struct Walk<'a> {
    content: &'a Content<'a>,
    survey: &'a Survey<'a>,
    prose: Prose,
    headings: Vec<Heading>,
    first_h1: Option<Range<usize>>,
    /// The elements being read, outermost first.
    open: Vec<Frame<'a>>,
    /// The last link target passed, and the text's length there.
    latest_target: Option<(&'a str, usize)>,
    /// The language stated around the root being read.
    inherited_language: Option<&'a str>,
    language_bytes: BTreeMap<Option<&'a str>, usize>,
}

#[derive(Clone, Copy)]
struct Frame<'a> {
    inside: Surroundings,
    line_feed: Gap,
    language: Option<&'a str>,
    /// What parts it from the text around it.
    gap: Gap,
    /// The target of the nearest section that has one.
    section: Option<&'a str>,
    /// Set on a heading alone.
    heading: Option<OpenHeading<'a>>,
}

#[derive(Clone, Copy)]
struct OpenHeading<'a> {
    /// The text's length before it.
    start: usize,
    is_h1: bool,
    own: Option<&'a str>,
    /// The target just before it, or else its section's.
    outer: Option<&'a str>,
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
        let parent = self.open.last().copied().unwrap_or(Frame {
            inside: Surroundings {
                in_content: self.content.scope != Scope::Page,
                in_heading: false,
            },
            line_feed: Gap::Wrap,
            language: self.inherited_language,
            gap: Gap::Block,
            section: None,
            heading: None,
        });
        if let Node::Text(text) = node.value() {
            let length = self.prose.text.len();
            self.prose.push(text, parent.line_feed);
            *self.language_bytes.entry(parent.language).or_default() +=
                self.prose.text.len() - length;
        }
        let Some(element) = ElementRef::wrap(node) else {
            return false;
        };
        let (value, name) = (element.value(), element.value().name());
        if !is_root && is_hidden(value) {
            return false;
        }
        let is_heading =
            matches!(name, "h1" | "h2" | "h3" | "h4" | "h5" | "h6") && !parent.inside.in_heading;
        let (target, length) = (self.target(element), self.prose.text.len());
        let widest = if parent.inside.in_heading {
            Gap::Space
        } else {
            Gap::Block
        };
        let mut frame = Frame {
            gap: gap_around(name).min(widest),
            heading: None,
            ..parent
        };
        if is_heading {
            let just_before = self
                .latest_target
                .take()
                .filter(|(_, at)| *at == length)
                .map(|(target, _)| target);
            frame.heading = Some(OpenHeading {
                start: length,
                is_h1: name == "h1",
                own: target,
                outer: just_before.or(parent.section),
            });
        } else if let Some(target) = target {
            self.latest_target = Some((target, length));
        }
        self.prose.part(frame.gap);
        let is_ignored = attribute(value, "data-pagefind-ignore").is_some()
            || self.content.excluded.contains(&node.id());
        if is_ignored || !is_root && is_furniture(element, parent.inside) {
            return false;
        }

        frame.language = stated_language(element).or(frame.language);
        frame.inside.in_heading |= is_heading;
        frame.inside.in_content |= matches!(name, "article" | "section" | "main");
        if matches!(name, "pre" | "listing" | "xmp" | "plaintext") {
            frame.line_feed = Gap::Block;
        }
        if target.is_some() && is_section(value) {
            frame.section = target;
        }
        if let Some(indexed) = attribute(value, "data-pagefind-index-attrs") {
            for (_, text) in value
                .attrs()
                .filter(|(name, _)| indexed.split(',').take(32).any(|own| own.trim() == *name))
            {
                self.prose.part(Gap::Space);
                self.prose.push(text, Gap::Space);
                self.prose.part(Gap::Space);
            }
        }
        self.open.push(frame);
        true
    }

    fn leave(&mut self) {
        let Some(frame) = self.open.pop() else { return };
        self.prose.part(frame.gap);
        let Some(heading) = frame.heading else { return };
        let span = self.prose.start_after(heading.start)..self.prose.text.len();
        let inner = self.latest_target.take().map(|(target, _)| target);
        if span.is_empty() {
            return;
        }
        if heading.is_h1 {
            self.first_h1.get_or_insert(span.clone());
        }
        let anchor = heading
            .own
            .or(inner)
            .or(heading.outer)
            .map(url::fragment)
            .unwrap_or_default();
        self.headings.push(Heading { span, anchor });
    }

    /// The fragment that leads to this element, if there is one worth linking to.
    fn target(&self, element: ElementRef<'a>) -> Option<&'a str> {
        let value = element.value();
        let id =
            attribute(value, "id").filter(|id| self.survey.targets.get(id) == Some(&element.id()));
        let name = || {
            attribute(value, "name")
                .filter(|name| value.name() == "a" && !self.survey.targets.contains_key(name))
        };
        // DocBook numbers its index terms anew with each edition.
        let is_stable = || {
            !matches!(value.name(), "html" | "body")
                && attribute(value, "class") != Some("indexterm")
        };
        id.or_else(name)
            .filter(|target| (1..=ANCHOR_BYTES).contains(&target.len()) && is_stable())
    }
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

fn gap_around(element: &str) -> Gap {
    match element {
        "address" | "article" | "aside" | "blockquote" | "br" | "caption" | "center" | "dd"
        | "details" | "dialog" | "dir" | "div" | "dl" | "dt" | "fieldset" | "figcaption"
        | "figure" | "footer" | "form" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "header"
        | "hgroup" | "hr" | "legend" | "li" | "listing" | "main" | "menu" | "nav" | "ol" | "p"
        | "pre" | "section" | "summary" | "table" | "td" | "th" | "tr" | "ul" | "xmp" => Gap::Block,
        "audio" | "button" | "canvas" | "iframe" | "img" | "input" | "label" | "select" | "svg"
        | "textarea" | "video" => Gap::Space,
        _ => Gap::None,
    }
}
