//! XML as a stream of events. No entity is declared or fetched, so nothing expands.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event as Raw};
use quick_xml::{Reader, XmlVersion};

use super::archive::damaged;
use crate::encoding::Decoding;
use crate::fault::{Fault, Result};
use crate::limits::HTML_DEPTH;

/// Names come without their prefixes, which a writer is free to choose.
pub(super) enum Event<'a> {
    Open(Element<'a>),
    Text(&'a str),
    Close(&'a str),
}

pub(super) struct Element<'a>(&'a BytesStart<'a>);

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.0.local_name().into_inner()
    }

    /// Of `id` and `r:id`, the one with a prefix.
    pub fn attribute(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let attributes = attributes.with_checks(false).map_while(|it| it.ok());
        let named = attributes.filter(|it| it.key.local_name().into_inner() == name);
        let value = named.max_by_key(|it| it.key.prefix().is_some())?;
        Some(value.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
    }
}

/// Visits all but the elements that are named in `left_out`, and what they hold.
pub(super) fn walk(
    source: &[u8],
    left_out: &[&str],
    mut visit: impl FnMut(Event<'_>) -> Result<()>,
) -> Result<()> {
    let source = Decoding::default().decode(source, None)?;
    let mut reader = Reader::from_str(&source);
    reader.config_mut().expand_empty_elements = true;
    // How many elements are open, and how many were when one that is left out began.
    let (mut depth, mut hidden_from) = (0, None);
    loop {
        match reader.read_event().map_err(damaged)? {
            Raw::Start(_) if depth == HTML_DEPTH => {
                return Err(Fault::limit("XML nesting", HTML_DEPTH, "levels"));
            }
            Raw::Start(start) => {
                let element = Element(&start);
                hidden_from = hidden_from.or(left_out.contains(&element.name()).then_some(depth));
                depth += 1;
                if hidden_from.is_none() {
                    visit(Event::Open(element))?;
                }
            }
            Raw::End(end) => {
                depth -= 1;
                if hidden_from.is_none() {
                    visit(Event::Close(end.local_name().into_inner()))?;
                }
                hidden_from.take_if(|from| *from == depth);
            }
            Raw::Eof if depth > 0 => return Err(damaged("its XML is cut short")),
            Raw::Eof => return Ok(()),
            _ if hidden_from.is_some() => {}
            Raw::Text(text) => visit(Event::Text(&text))?,
            Raw::CData(text) => visit(Event::Text(&text.into_inner()))?,
            Raw::GeneralRef(name) => match name.resolve_char_ref().map_err(damaged)? {
                Some(c) => visit(Event::Text(c.encode_utf8(&mut [0; 4])))?,
                None => visit(Event::Text(resolve_predefined_entity(&name).unwrap_or(" ")))?,
            },
            _ => {}
        }
    }
}
