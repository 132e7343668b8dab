//! An element's text on one line, for a title or a field's value.

use scraper::{ElementRef, Node};

use crate::pages::prose::{Gap, Prose};

/// How much of an element is read for a title or a field's value.
const VALUE_NODES: usize = 4096;
const VALUE_BYTES: usize = 16 * 1024;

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

/// How a browser parts an element from the text beside it.
pub(super) fn gap_around(element: &str) -> Gap {
    match element {
        "address" | "article" | "aside" | "blockquote" | "caption" | "center" | "dd"
        | "details" | "dialog" | "dir" | "div" | "dl" | "dt" | "fieldset" | "figcaption"
        | "figure" | "footer" | "form" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" | "header"
        | "hgroup" | "hr" | "legend" | "li" | "listing" | "main" | "menu" | "nav" | "ol" | "p"
        | "pre" | "section" | "summary" | "table" | "td" | "th" | "tr" | "ul" | "xmp" => Gap::Block,
        "br" => Gap::Line,
        "audio" | "button" | "canvas" | "iframe" | "img" | "input" | "label" | "select" | "svg"
        | "textarea" | "video" => Gap::Space,
        _ => Gap::None,
    }
}
