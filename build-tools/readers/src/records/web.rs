//! A page as a crawler fetched it: HTTP headers and a body.

use std::borrow::Cow;

use flate2::read::{GzDecoder, ZlibDecoder};
use wavetop_core::Document;

use crate::draft::Draft;
use crate::encoding::{Decoding, refuse_binary};
use crate::fault::{Fault, Kind, Result};
use crate::fields::language_tag;
use crate::pages::{Context, html, pdf};
use crate::{SkipReason, source};

/// `Name: value` lines, of HTTP or of WARC. Other lines are passed over.
pub(super) struct Headers<'a> {
    text: &'a str,
    always_text: bool,
}

impl<'a> Headers<'a> {
    pub fn parse(text: &'a str) -> Self {
        Self {
            text,
            always_text: false,
        }
    }

    /// Reads the body as text whatever its stated type, unless it is HTML.
    pub fn set_text_unless_html(&mut self) {
        self.always_text = true;
    }

    pub fn get(&self, name: &str) -> Option<&'a str> {
        let mut pairs = self.text.lines().filter_map(|line| line.split_once(':'));
        pairs
            .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))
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
    let decoding = Decoding {
        chosen: context.decoding.chosen,
        ..Decoding::default()
    };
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
        return pdf::parse(body).map(Draft::from);
    }
    if content_type.is_empty() || headers.says("content-type", "html") {
        return html::parse_crawled(body, declared, context);
    }
    if !headers.always_text && !headers.says("content-type", "text/plain") {
        return Err(Fault::skip(SkipReason::NoText));
    }
    let text = context.decoding.decode(body, declared)?;
    refuse_binary(&text)?;
    Ok(Document::new("", text.trim()).into())
}

/// Crawlers often undo a coding and keep its header, so the body has to agree with the header.
fn unwrap_body<'a>(headers: &Headers, body: &'a [u8]) -> Result<Cow<'a, [u8]>> {
    let joined = headers
        .says("transfer-encoding", "chunked")
        .then(|| join_chunks(body))
        .flatten();
    let body = joined.map_or(Cow::Borrowed(body), Cow::Owned);
    Ok(match *body {
        [0x1f, 0x8b, ..] if headers.says("content-encoding", "gzip") => {
            source::read_whole(GzDecoder::new(&*body), 0)?.into()
        }
        [0x78, ..] if headers.says("content-encoding", "deflate") => {
            source::read_whole(ZlibDecoder::new(&*body), 0)?.into()
        }
        _ => body,
    })
}

fn join_chunks(mut rest: &[u8]) -> Option<Vec<u8>> {
    let mut joined = Vec::new();
    while let Some(line_end) = memchr::memchr(b'\n', rest) {
        let digits = str::from_utf8(&rest[..line_end]).ok()?.split(';').next()?;
        let length = usize::from_str_radix(digits.trim(), 16).ok()?;
        if length == 0 {
            break;
        }
        rest = &rest[line_end + 1..];
        let (chunk, after) = rest.split_at(length.min(rest.len()));
        joined.extend_from_slice(chunk);
        rest = after.trim_ascii_start();
    }
    (!joined.is_empty()).then_some(joined)
}
