//! A page as a crawler fetched it: HTTP headers and a body.

use std::borrow::Cow;

use wavetop_core::Document;

use super::codings;
use crate::draft::Draft;
use crate::encoding::{Decoding, refuse_binary};
use crate::fault::{Fault, Kind, Result};
use crate::fields::language_tag;
use crate::pages::{self, Context, html};
use crate::{Format, SkipReason};

/// `Name: value` lines, of HTTP or of WARC. Other lines are passed over.
pub(super) struct Headers<'a> {
    fields: Vec<(&'a str, Cow<'a, str>)>,
    always_text: bool,
}

impl<'a> Headers<'a> {
    pub fn parse(text: &'a str) -> Self {
        let (mut fields, mut in_field) = (Vec::<(_, Cow<str>)>::new(), false);
        for line in text.lines() {
            match fields.last_mut() {
                // A field may be folded: it goes on in lines that start with a blank.
                Some((_, value)) if in_field && line.starts_with([' ', '\t']) => {
                    value.to_mut().extend([" ", line.trim()]);
                }
                _ => {
                    let field = line.split_once(':');
                    in_field = field.is_some();
                    fields.extend(field.map(|(name, value)| (name.trim(), value.into())));
                }
            }
        }
        Self {
            fields,
            always_text: false,
        }
    }

    /// Reads the body as text whatever its stated type, unless it is HTML.
    pub fn set_text_unless_html(&mut self) {
        self.always_text = true;
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.fields
            .iter()
            .find(|(key, _)| key.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.trim())
    }

    pub fn says(&self, name: &str, word: &str) -> bool {
        self.get(name)
            .is_some_and(|value| value.to_ascii_lowercase().contains(word))
    }
}

/// Parts a message at its first empty line, whichever way lines end.
pub(super) fn split_head(message: &[u8]) -> (&[u8], &[u8]) {
    for at in memchr::memchr_iter(b'\n', message) {
        if let [b'\n', body @ ..] | [b'\r', b'\n', body @ ..] = &message[at + 1..] {
            return (&message[..at], body);
        }
    }
    (message, &[])
}

/// One bad page does not stop a crawl of millions, so every fault here is a reason to skip.
pub(super) fn parse(headers: &Headers, body: &[u8], context: &Context) -> Result<Draft> {
    // Nor is each page's code page worth a warning.
    let decoding = Decoding::new(context.decoding.chosen);
    let parsed = unwrap_body(headers, body).and_then(|body| {
        parse_body(
            headers,
            &body,
            &Context {
                decoding: &decoding,
                ..*context
            },
        )
    });
    let mut draft = parsed.map_err(skippable)?;
    let stated = || language_tag(headers.get("content-language")?);
    draft.document.language = draft.document.language.or_else(stated);
    Ok(draft)
}

pub(super) fn skippable(fault: Fault) -> Fault {
    match fault.kind {
        Kind::Skip(_) => fault,
        _ => Fault {
            kind: Kind::Skip(SkipReason::Unreadable),
            ..fault
        },
    }
}

fn parse_body(headers: &Headers, body: &[u8], context: &Context) -> Result<Draft> {
    let content_type = headers.get("content-type").unwrap_or_default();
    let declared = html::charset_in(content_type.as_bytes());
    if body.starts_with(b"%PDF-") {
        return pages::parse_contents(Format::Pdf, body, context);
    }
    if !holds_text(headers) {
        return Err(Fault::skip(SkipReason::NoText));
    }
    if is_html(headers) {
        return html::parse_crawled(body, declared, context);
    }
    let text = context.decoding.decode(body, declared)?;
    refuse_binary(&text)?;
    Ok(Document::new("", text.trim()).into())
}

fn is_html(headers: &Headers) -> bool {
    headers.get("content-type").is_none_or(str::is_empty) || headers.says("content-type", "html")
}

fn holds_text(headers: &Headers) -> bool {
    is_html(headers) || headers.always_text || headers.says("content-type", "text/plain")
}

fn unwrap_body<'a>(headers: &Headers, body: &'a [u8]) -> Result<Cow<'a, [u8]>> {
    let joined = headers
        .says("transfer-encoding", "chunked")
        .then(|| codings::join_chunks(body))
        .flatten();
    let body = joined.map_or(Cow::Borrowed(body), Cow::Owned);
    let decoded = codings::decompress(headers.get("content-encoding").unwrap_or_default(), body);
    match decoded {
        // An image is no loss, whatever its coding.
        Err(_) if !holds_text(headers) && !headers.says("content-type", "pdf") => {
            Err(Fault::skip(SkipReason::NoText))
        }
        decoded => decoded,
    }
}
