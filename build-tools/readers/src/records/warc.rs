//! Web archives (ISO 28500): WARC's fetched pages and WET's extracted text.
//!
//! ClueWeb09 ends lines with a bare line feed and misstates lengths. So a length is believed only
//! if a record or the file's end follows it; otherwise the next record is found by its first lines.

use super::Cut;
use super::web::{self, Headers};
use crate::SkipReason;
use crate::draft::Draft;
use crate::fault::{Fault, Kind, Result, quoted};
use crate::limits::DOCUMENT_BYTES;
use crate::lookahead::Lookahead;
use crate::pages::Context;

const HEADER_BYTES: usize = 1 << 20;
/// Enough to see blank lines, a version line and the start of a header.
const BORDER_BYTES: usize = 48;

pub(crate) struct Entry {
    head: String,
    /// `None` if it is too large to hold.
    block: Option<Vec<u8>>,
}

/// The next record that holds content, as opposed to a request or notes on the crawl.
pub(super) fn cut(input: &mut Lookahead) -> Cut<Entry> {
    while input.skip_blanks()?.is_some() {
        let line = input.line();
        let head = take_head(input)?;
        let headers = Headers::parse(&head);
        let length = headers
            .get("content-length")
            .and_then(|length| length.parse().ok());
        let block = take_block(input, length).map_err(|fault| fault.at(line))?;
        let kind = headers
            .get("warc-type")
            .ok_or_else(|| Fault::malformed("this record has no WARC-Type").at(line))?;
        if ["response", "resource", "conversion"]
            .iter()
            .any(|wanted| kind.eq_ignore_ascii_case(wanted))
            && field(&headers, "warc-target-uri").is_none_or(is_page)
        {
            return Ok(Some((line, Entry { head, block })));
        }
    }
    Ok(None)
}

/// A field's value, without the angle brackets that some writers put around a URI.
fn field<'a>(headers: &'a Headers, name: &str) -> Option<&'a str> {
    let value = headers.get(name)?.trim_matches(['<', '>']);
    (!value.is_empty()).then_some(value)
}

/// Crawlers file their own records under other schemes: `dns:`, `urn:`, and wget's `metadata:`,
/// which holds its command line.
fn is_page(url: &str) -> bool {
    let Some((scheme, rest)) = url.split_once(':') else {
        return true;
    };
    let path = rest.trim_start_matches('/').split_once('/');
    ["http", "https", "ftp", "ftps", "file"]
        .iter()
        .any(|fetched| scheme.eq_ignore_ascii_case(fetched))
        && !matches!(path, Some((_, "robots.txt")))
}

/// A URL without the `user:password@` that the crawler logged in with.
fn without_login(url: &str) -> String {
    let Some((scheme, rest)) = url.split_once("://") else {
        return url.to_owned();
    };
    let authority = rest.split(['/', '?', '#']).next().unwrap_or_default();
    let host = authority.rfind('@').map_or(0, |at| at + 1);
    format!("{scheme}://{}", &rest[host..])
}

fn take_head(input: &mut Lookahead) -> Result<String> {
    if input.peek(0, 5)? != b"WARC/" {
        let found = String::from_utf8_lossy(input.peek(0, 200)?).into_owned();
        let found = quoted(found.lines().next().unwrap_or_default());
        return Err(Fault::malformed(format!(
            "expected a line such as WARC/1.0, and found {found}"
        )));
    }
    let mut start = 0;
    loop {
        let end = input.find_byte(start, b'\n')?.ok_or_else(cut_short)?;
        if end > HEADER_BYTES {
            return Err(Fault::limit(
                "the record's header",
                HEADER_BYTES >> 20,
                "MiB",
            ));
        }
        if matches!(input.window()[start..end], [] | [b'\r']) {
            return Ok(String::from_utf8_lossy(&input.take(end + 1)).into_owned());
        }
        start = end + 1;
    }
}

fn take_block(input: &mut Lookahead, stated: Option<u64>) -> Result<Option<Vec<u8>>> {
    if let Some(length) = stated
        .filter(|length| *length <= DOCUMENT_BYTES as u64)
        .map(|length| length as usize)
    {
        let after = input.peek(length, BORDER_BYTES)?;
        let at_end = after.len() < BORDER_BYTES && after.trim_ascii().is_empty();
        if starts_record(after.trim_ascii_start()) || at_end && input.window().len() >= length {
            return Ok(Some(input.take(length)));
        }
    }
    let (mut from, mut held) = (0, true);
    loop {
        if starts_record(input.peek(from, BORDER_BYTES)?) {
            break;
        }
        match input.find_byte(from, b'\n') {
            Ok(Some(at)) => from = at + 1,
            Ok(None) => {
                from = input.window().len();
                let closed =
                    input.window().ends_with(b"\n\n") || input.window().ends_with(b"\r\n\r\n");
                if held && !closed && stated.is_some_and(|length| length > from as u64) {
                    return Err(cut_short());
                }
                break;
            }
            // A film, most likely. Pass over it without holding it.
            Err(fault) if fault.kind == Kind::Limit && input.window().len() > DOCUMENT_BYTES => {
                input.consume(DOCUMENT_BYTES);
                (from, held) = (0, false);
            }
            Err(fault) => return Err(fault),
        }
    }
    let block = held.then(|| input.window()[..from].trim_ascii_end().to_vec());
    input.consume(from);
    Ok(block)
}

fn starts_record(bytes: &[u8]) -> bool {
    let Some(rest) = bytes.strip_prefix(b"WARC/") else {
        return false;
    };
    let version = rest
        .iter()
        .take_while(|byte| byte.is_ascii_digit() || **byte == b'.')
        .count();
    let ([b'\n', next @ ..] | [b'\r', b'\n', next @ ..]) = &rest[version..] else {
        return false;
    };
    let next = next.to_ascii_lowercase();
    version > 0 && (next.starts_with(b"warc-") || next.starts_with(b"content-"))
}

fn cut_short() -> Fault {
    Fault::malformed("the file ends inside this record")
}

impl Entry {
    pub fn size(&self) -> usize {
        self.head.len() + self.block.as_ref().map_or(0, Vec::len)
    }

    pub fn parse(&self, context: &Context) -> Result<Draft> {
        let block = self
            .block
            .as_deref()
            .ok_or_else(|| web::skippable(Fault::too_large()))?;
        let headers = Headers::parse(&self.head);
        let url = field(&headers, "warc-target-uri").map(without_login);
        // A crawl may fetch one URL many times.
        let id = field(&headers, "warc-trec-id")
            .or(field(&headers, "warc-record-id"))
            .or(url.as_deref());
        let id = id.ok_or_else(|| Fault::malformed("this record has no WARC-Record-ID"))?;

        let message = block.trim_ascii_start();
        let mut page = if message.starts_with(b"HTTP/") && !headers.says("warc-type", "conversion")
        {
            response(message, context)?
        } else if headers
            .get("content-type")
            .is_some_and(|kind| kind.starts_with("application/http"))
        {
            web::parse(&Headers::parse(""), block, context)?
        } else {
            web::parse(&headers, block, context)?
        };
        page.document.id = id.to_owned();
        page.document.url = url.unwrap_or_default();
        Ok(page)
    }
}

fn response(message: &[u8], context: &Context) -> Result<Draft> {
    let (head, body) = web::split_head(message);
    let head = String::from_utf8_lossy(head);
    match head
        .split_whitespace()
        .nth(1)
        .and_then(|status| status.parse::<u16>().ok())
    {
        Some(300..400) => Err(Fault::skip(SkipReason::Redirect)),
        Some(400..) => Err(Fault::skip(SkipReason::NoText)),
        _ => web::parse(&Headers::parse(&head), body, context),
    }
}
