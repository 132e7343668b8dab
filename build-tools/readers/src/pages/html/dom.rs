//! The standard's parsing algorithm, held to time and memory in step with the page's size.
//!
//! html5gum cuts the tokens and html5ever builds the tree. The algorithm itself is quadratic in
//! attributes and in unclosed elements, so the bridge between the two counts what it hands over.

use std::cell::Cell;
use std::collections::HashSet;

use ego_tree::NodeId;
use html5ever::tendril::StrTendril;
use html5ever::tokenizer::states::RawKind;
use html5ever::tokenizer::{Doctype, Tag, TagKind, Token, TokenSink, TokenSinkResult};
use html5ever::tree_builder::{Tracer, TreeBuilder, TreeBuilderOpts, TreeSink};
use html5ever::{Attribute, LocalName, QualName, ns};
use html5gum::{Emitter, State, Tokenizer};
use scraper::node::Element;
use scraper::{Html, HtmlTreeSink, Node};

use crate::fault::{Fault, Kind, Result};
use crate::limits::{HTML_ATTRIBUTES, HTML_DEPTH, HTML_NAMES, HTML_PARTS};

/// The open elements are counted once in this many tokens.
const AUDIT_INTERVAL: usize = 32;
/// How many open elements and attributes the tree builder may look at: for any page, and for each byte.
const EFFORT: (usize, usize) = (20_000_000, 32);

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dialect {
    Html,
    /// `<script/>` is an empty element, not the start of a script.
    Xhtml,
}

/// Unless `for_selectors`, the attributes that extraction never reads are dropped.
pub(super) fn parse(source: &str, dialect: Dialect, for_selectors: bool) -> Result<Html> {
    let tree = TreeBuilder::new(
        HtmlTreeSink::new(Html::new_document()),
        TreeBuilderOpts::default(),
    );
    let bridge = Bridge {
        tree: &tree,
        dialect,
        all_attributes: for_selectors
            || memchr::memmem::find(source.as_bytes(), b"data-pagefind-").is_some(),
        text: Vec::new(),
        tag: TagKind::StartTag,
        name: Vec::new(),
        last_start_name: Vec::new(),
        self_closing: false,
        attributes: Vec::new(),
        attribute: (Vec::new(), Vec::new()),
        names: HashSet::new(),
        meter: Meter {
            effort_left: EFFORT.0 + EFFORT.1 * source.len(),
            ..Meter::default()
        },
        fault: None,
    };
    if let Some(Ok(fault)) = Tokenizer::new_with_emitter(source, bridge).next() {
        return Err(fault);
    }
    tree.end();
    Ok(tree.sink.finish())
}

/// [`Element::attr`] interns the name at every call.
pub(super) fn attribute<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    element
        .attrs()
        .find(|(own, _)| *own == name)
        .map(|(_, value)| value)
}

pub(super) fn has_class(element: &Element, class: &str) -> bool {
    let classes = attribute(element, "class").unwrap_or_default();
    classes.split_ascii_whitespace().any(|own| own == class)
}

pub(super) fn heading_level(element: &str) -> Option<u8> {
    match element.as_bytes() {
        [b'h', digit @ b'1'..=b'6'] => Some(digit - b'0'),
        _ => None,
    }
}

pub(super) fn too_deep() -> Fault {
    Fault::limit("HTML nesting", HTML_DEPTH, "levels")
}

type Builder = TreeBuilder<NodeId, HtmlTreeSink>;

/// Gathers the tokenizer's pieces into tokens. All that it emits is the fault that ends parsing.
struct Bridge<'a> {
    tree: &'a Builder,
    dialect: Dialect,
    all_attributes: bool,
    text: Vec<u8>,
    tag: TagKind,
    name: Vec<u8>,
    last_start_name: Vec<u8>,
    self_closing: bool,
    attributes: Vec<Attribute>,
    /// The name and value being read.
    attribute: (Vec<u8>, Vec<u8>),
    /// Interning slows as made-up names pile up.
    names: HashSet<LocalName>,
    meter: Meter,
    fault: Option<Fault>,
}

impl Bridge<'_> {
    fn send(&mut self, token: Token) -> Option<State> {
        let result = self.tree.process_token(token, 1);
        if let Err(fault) = self.meter.charge(self.tree) {
            self.fault = Some(fault);
        }
        match result {
            TokenSinkResult::Plaintext => Some(State::PlainText),
            TokenSinkResult::RawData(RawKind::Rcdata) => Some(State::RcData),
            TokenSinkResult::RawData(RawKind::Rawtext) => Some(State::RawText),
            TokenSinkResult::RawData(_) => Some(State::ScriptData),
            _ => None,
        }
    }

    fn send_tag(&mut self, kind: TagKind, name: LocalName, attrs: Vec<Attribute>) -> Option<State> {
        let self_closing = self.self_closing && self.dialect == Dialect::Html;
        self.send(Token::TagToken(Tag {
            kind,
            name,
            self_closing,
            attrs,
            had_duplicate_attributes: false,
        }))
    }

    fn flush_text(&mut self) {
        if memchr::memchr(0, &self.text).is_some() {
            self.text.retain(|byte| *byte != 0);
        }
        if !self.text.is_empty() {
            self.send(Token::CharacterTokens(tendril(&self.text)));
            self.text.clear();
        }
    }

    fn flush_attribute(&mut self) {
        let (name, value) = &self.attribute;
        if !name.is_empty() && (self.all_attributes || is_read(name)) {
            let name = QualName::new(None, ns!(), intern(name, &mut self.names));
            if self.attributes.len() == HTML_ATTRIBUTES {
                self.fault = Some(Fault::limit(
                    "an HTML element",
                    HTML_ATTRIBUTES,
                    "attributes",
                ));
            } else if self.attributes.iter().all(|earlier| earlier.name != name) {
                self.attributes.push(Attribute {
                    name,
                    value: tendril(value),
                });
            }
        }
        self.attribute.0.clear();
        self.attribute.1.clear();
    }

    fn init_tag(&mut self, kind: TagKind) {
        (self.tag, self.self_closing) = (kind, false);
        self.name.clear();
    }
}

/// Whether extraction or the tree builder reads this attribute.
fn is_read(name: &[u8]) -> bool {
    matches!(
        name,
        b"class"
            | b"id"
            | b"name"
            | b"role"
            | b"style"
            | b"hidden"
            | b"aria-hidden"
            | b"aria-expanded"
            | b"aria-controls"
            | b"aria-haspopup"
            | b"open"
            | b"lang"
            | b"xml:lang"
            | b"content"
            | b"property"
            | b"http-equiv"
            | b"type"
            | b"encoding"
            | b"href"
            | b"rel"
            | b"accesskey"
            | b"start"
            | b"value"
            | b"colspan"
            | b"rowspan"
            | b"alt"
            | b"data-search-exclude"
    )
}

fn intern(name: &[u8], made_up: &mut HashSet<LocalName>) -> LocalName {
    let name = LocalName::from(str::from_utf8(name).unwrap_or_default());
    if name.is_dynamic() {
        made_up.insert(name.clone());
    }
    name
}

fn tendril(bytes: &[u8]) -> StrTendril {
    // The tokenizer cuts valid UTF-8 at ASCII bytes alone.
    StrTendril::from_slice(str::from_utf8(bytes).unwrap_or_default())
}

impl Emitter for Bridge<'_> {
    type Token = Fault;

    fn pop_token(&mut self) -> Option<Fault> {
        if self.names.len() > HTML_NAMES {
            return Some(Fault::limit("the HTML", HTML_NAMES, "made-up names"));
        }
        self.fault.take()
    }

    fn emit_string(&mut self, text: &[u8]) {
        self.text.extend_from_slice(text);
    }

    fn init_start_tag(&mut self) {
        self.init_tag(TagKind::StartTag);
    }

    fn init_end_tag(&mut self) {
        self.init_tag(TagKind::EndTag);
    }

    fn push_tag_name(&mut self, part: &[u8]) {
        self.name.extend_from_slice(part);
    }

    fn set_self_closing(&mut self) {
        self.self_closing = true;
    }

    fn init_attribute(&mut self) {
        self.flush_attribute();
    }

    fn push_attribute_name(&mut self, part: &[u8]) {
        self.attribute.0.extend_from_slice(part);
    }

    fn push_attribute_value(&mut self, part: &[u8]) {
        self.attribute.1.extend_from_slice(part);
    }

    fn emit_current_tag(&mut self) -> Option<State> {
        self.flush_text();
        self.flush_attribute();
        let (name, attributes) = (
            intern(&self.name, &mut self.names),
            std::mem::take(&mut self.attributes),
        );
        if self.tag == TagKind::EndTag {
            return self.send_tag(TagKind::EndTag, name, Vec::new());
        }
        self.last_start_name.clone_from(&self.name);
        if self.self_closing && self.dialect == Dialect::Xhtml {
            self.send_tag(TagKind::StartTag, name.clone(), attributes);
            return self.send_tag(TagKind::EndTag, name, Vec::new());
        }
        self.send_tag(TagKind::StartTag, name, attributes)
    }

    /// Quirks mode changes no text, so any doctype will do.
    fn emit_current_doctype(&mut self) {
        self.flush_text();
        self.send(Token::DoctypeToken(Doctype {
            name: Some("html".into()),
            ..Doctype::default()
        }));
    }

    fn emit_eof(&mut self) {
        self.flush_text();
        self.send(Token::EOFToken);
    }

    fn current_is_appropriate_end_tag_token(&mut self) -> bool {
        self.tag == TagKind::EndTag && self.name == self.last_start_name
    }

    fn adjusted_current_node_present_but_not_in_html_namespace(&mut self) -> bool {
        self.tree
            .adjusted_current_node_present_but_not_in_html_namespace()
    }

    fn should_emit_errors(&mut self) -> bool {
        false
    }

    fn emit_error(&mut self, _: html5gum::Error) {}
    fn set_last_start_tag(&mut self, _: Option<&[u8]>) {}
    fn init_comment(&mut self) {}
    fn push_comment(&mut self, _: &[u8]) {}
    fn emit_current_comment(&mut self) {}
    fn init_processing_instruction(&mut self) {}
    fn push_processing_instruction_target(&mut self, _: &[u8]) {}
    fn push_processing_instruction_data(&mut self, _: &[u8]) {}
    fn emit_current_processing_instruction(&mut self) {}
    fn init_doctype(&mut self) {}
    fn set_force_quirks(&mut self) {}
    fn push_doctype_name(&mut self, _: &[u8]) {}
    fn set_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn set_doctype_system_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_public_identifier(&mut self, _: &[u8]) {}
    fn push_doctype_system_identifier(&mut self, _: &[u8]) {}
}

/// Counts the tree's size, and the work of building it.
#[derive(Default)]
struct Meter {
    tokens: usize,
    nodes: usize,
    parts: usize,
    effort_left: usize,
}

impl Meter {
    fn charge(&mut self, builder: &Builder) -> Result<()> {
        self.tokens += 1;
        if !self.tokens.is_multiple_of(AUDIT_INTERVAL) {
            return Ok(());
        }
        // One token can make many nodes: each paragraph reopens every unclosed `<b>`.
        let dom = builder.sink.0.borrow();
        let nodes = dom.tree.values();
        let made = nodes.len() - std::mem::replace(&mut self.nodes, nodes.len());
        self.parts += nodes
            .rev()
            .take(made)
            .map(|node| parts(node) + long_values(node))
            .sum::<usize>();
        if self.parts > HTML_PARTS {
            return Err(Fault::limit(
                "the HTML",
                HTML_PARTS,
                "elements, attributes and texts",
            ));
        }
        let open = OpenElements {
            dom: &dom,
            count: Cell::new(0),
            parts: Cell::new(0),
        };
        builder.trace_handles(&open);
        // A formatting element is listed twice, and the document, head and form once more.
        if open.count.get() > 2 * HTML_DEPTH + 3 {
            return Err(too_deep());
        }
        self.effort_left = self.effort_left.checked_sub(open.parts.get() * AUDIT_INTERVAL).ok_or_else(|| {
            Fault::new(Kind::Limit, "HTML nesting is past the limit for a page of this size; look for unclosed tags")
        })?;
        Ok(())
    }
}

fn parts(node: &Node) -> usize {
    1 + node.as_element().map_or(0, |element| element.attrs.len())
}

/// A reopened element shares its attributes' values, but they are read again each time.
fn long_values(node: &Node) -> usize {
    let values = node
        .as_element()
        .into_iter()
        .flat_map(|element| &element.attrs);
    values.map(|(_, value)| value.len() / 64).sum()
}

struct OpenElements<'a> {
    dom: &'a Html,
    count: Cell<usize>,
    parts: Cell<usize>,
}

impl Tracer for OpenElements<'_> {
    type Handle = NodeId;

    fn trace_handle(&self, id: &NodeId) {
        self.count.set(self.count.get() + 1);
        self.parts
            .set(self.parts.get() + self.dom.tree.get(*id).map_or(0, |node| parts(node.value())));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bridge_builds_the_tree_that_html5ever_builds_alone() {
        let pieces: Vec<_> = "<p>|</p>|<b id=1 ID=2>|</b>|<a x='&lt;'>|</a y>|<table>|<td>|</table>|<script>|</script>|<title>|</title>\
            |<svg>|<g/>|</svg>|<select>|<textarea>|</textarea>|<template>|<pre>|<|\"|é|&eacute|&#x1F30A;|&|\n| |word"
            .split('|')
            .collect();
        for seed in 0..500 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let body: String = (0..rng.usize(..30))
                .map(|_| pieces[rng.usize(..pieces.len())])
                .collect();
            let source = format!("<!doctype html>{body}");
            let (ours, theirs) = (
                parse(&source, Dialect::Html, true).unwrap(),
                Html::parse_document(&source),
            );
            // The bridge drops comments, such as a stray `</"`.
            if !theirs.tree.values().any(Node::is_comment) {
                assert_eq!(ours.html(), theirs.html(), "{source:?}");
            }
        }
    }
}
