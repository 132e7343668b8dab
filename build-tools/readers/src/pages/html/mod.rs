//! A web page's main content, as a browser would parse and show it.

mod dom;
mod furniture;
mod pagefind;
mod selection;
mod survey;
mod text;

use encoding_rs::Encoding;
use memchr::memmem;
use scraper::Html;
use wavetop_core::Document;

use self::dom::Dialect;
use self::selection::Scope;
pub(crate) use self::selection::Selection;
use self::survey::Survey;
use super::Context;
use crate::SkipReason;
use crate::encoding::refuse_binary;
use crate::fault::{Fault, Result};
use crate::format::extension;

/// A page with less text than this, which redirects browsers without scripts, is only a signpost.
const SIGNPOST_BYTES: usize = 200;

/// A page of the user's site.
pub(super) fn parse_page(bytes: &[u8], context: &Context) -> Result<Document> {
    let dialect = if extension(&context.file.path) == "xhtml" {
        Dialect::Xhtml
    } else {
        Dialect::Html
    };
    let dom = decode(bytes, None, dialect, context)?;
    let survey = Survey::of(&dom)?;
    if survey.noindex {
        return Err(Fault::skip(SkipReason::NoIndex));
    }
    if survey.redirects {
        return Err(Fault::skip(SkipReason::Redirect));
    }
    if context.selection.needs_marked_body && survey.marked_bodies.is_empty() {
        return Err(Fault::skip(SkipReason::OutsideSelection));
    }
    let document = extract(&dom, &survey, context)?;
    if survey.redirects_without_scripts && document.text.len() < SIGNPOST_BYTES {
        return Err(Fault::skip(SkipReason::Redirect));
    }
    Ok(document)
}

/// A page of a crawl. It is kept whatever it asks, since judgments may name it.
pub(crate) fn parse_crawled(
    bytes: &[u8],
    declared: Option<&'static Encoding>,
    context: &Context,
) -> Result<Document> {
    let dom = decode(bytes, declared, Dialect::Html, context)?;
    extract(&dom, &Survey::of(&dom)?, context)
}

/// HTML made from Markdown. All of it is content, and its first heading is no title yet.
pub(super) fn parse_rendered(html: &str, context: &Context) -> Result<Document> {
    let dom = dom::parse(html, Dialect::Html, context.selection.has_selectors())?;
    let survey = Survey::of(&dom)?;
    let mut document = text::extract(&context.selection.whole(&dom), &survey).0;
    pagefind::annotate(&survey, &mut document)?;
    Ok(document)
}

fn decode(
    bytes: &[u8],
    declared: Option<&'static Encoding>,
    dialect: Dialect,
    context: &Context,
) -> Result<Html> {
    let source = context
        .decoding
        .decode(bytes, declared.or_else(|| declared_in_head(bytes)))?;
    refuse_binary(&source)?;
    dom::parse(&source, dialect, context.selection.has_selectors())
}

fn extract(dom: &Html, survey: &Survey, context: &Context) -> Result<Document> {
    let content = context.selection.content(dom, survey)?;
    let (mut document, mut first_h1) = text::extract(&content, survey);
    // An application's shell has an empty `<main>`.
    if document.text.is_empty() && content.scope == Scope::Main {
        (document, first_h1) = text::extract(&context.selection.whole(dom), survey);
    }
    let stated = survey.title.map(text::of_element).unwrap_or_default();
    document.title = match first_h1 {
        // Pagefind's rule, for sites that come from it.
        Some(span) if content.scope == Scope::MarkedBody => document.text[span].replace('\n', " "),
        _ => stated,
    };
    document.language = document.language.or(survey.language.clone());
    pagefind::annotate(survey, &mut document)?;
    context.fields.label_page(&survey.metas, &mut document)?;
    if document.title.is_empty() {
        promote_first_heading(&mut document);
    }
    Ok(document)
}

/// Makes the first heading the title. One that starts the text leaves it, so as not to count twice.
pub(super) fn promote_first_heading(document: &mut Document) {
    let Some(span) = document
        .headings
        .first()
        .map(|heading| heading.span.clone())
    else {
        return;
    };
    document.title = document.text[span.clone()].replace('\n', " ");
    if span.start == 0 {
        let cut = document.text.len().min(span.end + 1);
        document.text.drain(..cut);
        document.headings.remove(0);
        for heading in &mut document.headings {
            heading.span = heading.span.start - cut..heading.span.end - cut;
        }
    }
}

/// The encoding that a `<meta>` or an XML declaration names.
fn declared_in_head(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes[..bytes.len().min(4096)].to_ascii_lowercase();
    let tag_at = |at: usize| {
        head[at..]
            .split(|byte| *byte == b'>')
            .next()
            .unwrap_or_default()
    };
    let in_meta = memmem::find_iter(&head, b"<meta").find_map(|at| charset_in(tag_at(at)));
    in_meta.or_else(|| label_after(tag_at(memmem::find(&head, b"<?xml")?), b"encoding"))
}

/// The encoding that `charset=` names in a tag or a media type.
pub(crate) fn charset_in(text: &[u8]) -> Option<&'static Encoding> {
    label_after(&text.to_ascii_lowercase(), b"charset")
}

fn label_after(text: &[u8], key: &[u8]) -> Option<&'static Encoding> {
    let value = text[memmem::find(text, key)? + key.len()..]
        .trim_ascii_start()
        .strip_prefix(b"=")?;
    let label = value
        .split(|byte| b"\"' ;/".contains(byte))
        .find(|part| !part.is_empty())?;
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    Encoding::for_label_no_replacement(label).map(Encoding::output_encoding)
}
