//! TREC's `<DOC>` records: tagged text (the newswire disks, NPL) or a fetched page (WT10g, Gov2).

use memchr::memmem;
use wavetop_core::Document;

use super::Cut;
use super::sgml::{self, Lexeme};
use super::web::{self, Headers};
use crate::draft::Draft;
use crate::fault::{Fault, Result, quoted};
use crate::lookahead::Lookahead;
use crate::pages::Context;
use crate::pages::prose::one_line;

/// How far into a record a web page's `<DOCHDR>` may start.
const PREAMBLE_BYTES: usize = 1024;

/// The next record, without its `<DOC>` and `</DOC>`.
pub(super) fn cut(input: &mut Lookahead) -> Cut<Vec<u8>> {
    loop {
        if input.skip_blanks()?.is_none() {
            return Ok(None);
        }
        let head = input.peek(0, 256)?;
        if starts_with(head, b"<doc>") {
            break;
        }
        if starts_with(head, b"<top>") {
            return Err(Fault::malformed("these are TREC topics, not documents"));
        }
        // A declaration, a comment, or an element around all records.
        match memchr::memchr(b'>', head)
            .filter(|_| head[0] == b'<' && !starts_with(head, b"<docno"))
        {
            Some(end) => input.consume(end + 1),
            None => {
                let head = String::from_utf8_lossy(head);
                let found = quoted(head.lines().next().unwrap_or_default());
                return Err(Fault::malformed(format!(
                    "expected <DOC>, and found {found}"
                )));
            }
        }
    }
    let (line, end) = (input.line(), record_end(input)?);
    input.consume("<DOC>".len());
    let record = input.take(end - "<DOC>".len());
    input.consume("</DOC>".len());
    Ok(Some((line, record)))
}

fn record_end(input: &mut Lookahead) -> Result<usize> {
    let (mut from, mut is_web) = (1, false);
    while let Some(at) = input.find_byte(from, b'<')? {
        from = at + 1;
        if !matches!(input.peek(from, 2)?, [b'd' | b'D', _] | [b'/', b'd' | b'D']) {
            continue;
        }
        let here = input.peek(at, 64)?;
        // A fetched page may have these tags of its own, so there they count only in context.
        let followed_by = |tag: &[u8], next: &[u8]| {
            let rest = here[tag.len()..].trim_ascii_start();
            !is_web || rest.is_empty() || starts_with(rest, next)
        };
        if starts_with(here, b"</doc>") && followed_by(b"</doc>", b"<doc>") {
            return Ok(at);
        }
        if starts_with(here, b"<doc>") && followed_by(b"<doc>", b"<docno>") {
            return Err(Fault::malformed(
                "this <DOC> has no </DOC> before the next <DOC>",
            ));
        }
        is_web |= at < PREAMBLE_BYTES && here.starts_with(b"<DOCHDR>");
    }
    Err(Fault::malformed(
        "this <DOC> has no </DOC>; the file may be cut short",
    ))
}

fn starts_with(bytes: &[u8], tag: &[u8]) -> bool {
    bytes
        .get(..tag.len())
        .is_some_and(|head| head.eq_ignore_ascii_case(tag))
}

pub(super) fn parse(record: &[u8], context: &Context) -> Result<Draft> {
    let Some(start) = memmem::find(&record[..record.len().min(PREAMBLE_BYTES)], b"<DOCHDR>") else {
        return tagged_text(&context.decoding.decode(record, None)?).map(Draft::from);
    };
    let id = tagged_text(&String::from_utf8_lossy(&record[..start]))?.id;
    let rest = &record[start + "<DOCHDR>".len()..];
    let end = memmem::find(rest, b"</DOCHDR>")
        .ok_or_else(|| Fault::malformed("this <DOCHDR> is not closed"))?;
    let (head, body) = (
        String::from_utf8_lossy(&rest[..end]),
        &rest[end + "</DOCHDR>".len()..],
    );
    let url = head
        .split_whitespace()
        .next()
        .filter(|url| url.contains("://"))
        .unwrap_or_default()
        .to_owned();
    let mut headers = Headers::parse(&head);
    // Gov2 holds the text of PDF and Word files, under their own headers.
    headers.set_text_unless_html();
    let mut page = web::parse(&headers, body.trim_ascii(), context)?;
    (page.document.id, page.document.url) = (id, url);
    Ok(page)
}

#[derive(PartialEq)]
enum Part {
    Id,
    Title,
    Text,
    /// Its other ids.
    Unsearched,
}

fn tagged_text(record: &str) -> Result<Document> {
    let mut document = Document::default();
    // The element that is being read as something other than text.
    let mut open: Option<(String, Part)> = None;
    for lexeme in sgml::lexemes(record) {
        let part = open.as_ref().map_or(&Part::Text, |(_, part)| part);
        let output = match part {
            Part::Id => &mut document.id,
            Part::Title => &mut document.title,
            Part::Text => &mut document.text,
            Part::Unsearched => &mut String::new(),
        };
        match lexeme {
            Lexeme::Text(text) if *part == Part::Id => output.push_str(text),
            Lexeme::Text(text) => sgml::push_unescaped(output, text),
            Lexeme::Close(name) if open.as_ref().is_some_and(|(own, _)| *own == name) => {
                open = None
            }
            Lexeme::Open(name) if open.is_none() => {
                part_words(output);
                open = match &*name {
                    "docno" if !document.id.is_empty() => {
                        return Err(Fault::malformed("this <DOC> has two <DOCNO>s"));
                    }
                    "docno" => Some((name, Part::Id)),
                    "title" | "headline" | "head" | "hl" | "ti" if document.title.is_empty() => {
                        Some((name, Part::Title))
                    }
                    "docid" | "docoldno" | "fileid" => Some((name, Part::Unsearched)),
                    _ => None,
                };
            }
            Lexeme::Open(_) | Lexeme::Close(_) => part_words(output),
        }
    }
    if let Some((name, _)) = open {
        return Err(Fault::malformed(format!(
            "this <DOC>'s <{}> is not closed",
            name.to_uppercase()
        )));
    }
    document.id = document.id.trim().to_owned();
    if document.id.is_empty() {
        return Err(Fault::malformed("this <DOC> has no <DOCNO>"));
    }
    document.title = one_line(&document.title);
    document.text = document.text.trim().to_owned();
    Ok(document)
}

fn part_words(text: &mut String) {
    if !text.ends_with(char::is_whitespace) {
        text.push('\n');
    }
}
