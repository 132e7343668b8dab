//! A web page's main content, as a browser would parse and show it.

mod dom;
mod furniture;
mod line;
mod names;
mod outline;
mod pagefind;
mod pieces;
mod selection;
mod shapes;
mod survey;
mod text;

use std::borrow::Cow;

use encoding_rs::Encoding;
use memchr::memmem;
use scraper::{ElementRef, Html};

use self::dom::{Dialect, attribute};
use self::furniture::is_marked_out;
use self::pagefind::Metadata;
pub(crate) use self::selection::Selection;
use self::selection::{Content, PickedBy};
use self::survey::Survey;
use super::Context;
use super::front_matter::FrontMatter;
use crate::SkipReason;
use crate::draft::Draft;
use crate::encoding::refuse_binary;
use crate::fault::{Fault, Result};
use crate::fields::language_tag;
use crate::format::extension;

/// A page with less text than this, which redirects browsers without scripts, is only a signpost.
const SIGNPOST_BYTES: usize = 200;
/// How far into a page the declaration of its encoding is looked for.
const DECLARATION_BYTES: usize = 4096;
/// How many `<h1>` elements are tried for one that has text.
const H1S_TRIED: usize = 8;

/// A page of the user's site.
pub(super) fn parse_page(bytes: &[u8], context: &Context) -> Result<Draft> {
    let dialect = if extension(&context.file.path) == "xhtml" {
        Dialect::Xhtml
    } else {
        Dialect::Html
    };
    let source = decode(bytes, None, context)?;
    // Jekyll's pages have front matter before their HTML.
    let (matter, source) = FrontMatter::split(&source, context.decoding)?;
    let dom = dom::parse(source, dialect, context.selection.has_selectors())?;
    let mut survey = Survey::of(&dom)?;
    survey.note_signature(source);
    if survey.noindex {
        return Err(Fault::skip(SkipReason::NoIndex));
    }
    if survey.redirects {
        return Err(Fault::skip(SkipReason::Redirect));
    }
    if context.selection.needs_marked_body() && survey.marked_bodies.is_empty() {
        return Err(Fault::skip(SkipReason::OutsideSelection));
    }
    let title = survey.title.map(line::of_element).unwrap_or_default();
    survey.subject = names::subject(&context.file.stem(), &title, &survey);
    let mut draft = extract(&dom, &survey, bytes, context)?;
    if draft.is_abridged
        && draft.document.text.is_empty()
        && survey.h1s.iter().all(|h1| is_within_marked(*h1))
    {
        return Err(Fault::skip(SkipReason::NoIndex));
    }
    matter.label(&mut draft, context)?;
    if survey.redirects_without_scripts && draft.document.text.len() < SIGNPOST_BYTES {
        return Err(Fault::skip(SkipReason::Redirect));
    }
    Ok(draft)
}

/// Whether the element, or one around it, is marked as not for search.
fn is_within_marked(element: ElementRef) -> bool {
    let outer = element.ancestors().filter_map(ElementRef::wrap);
    outer.chain([element]).any(|it| is_marked_out(it.value()))
}

/// A page of a crawl. It is kept whatever it asks, since judgments may name it.
pub(crate) fn parse_crawled(
    bytes: &[u8],
    declared: Option<&'static Encoding>,
    context: &Context,
) -> Result<Draft> {
    let source = decode(bytes, declared, context)?;
    let dom = dom::parse(&source, Dialect::Html, context.selection.has_selectors())?;
    extract(&dom, &Survey::of(&dom)?, &[], context)
}

/// Whether a record's text is HTML, as a CMS exports it. Text that merely has tags stays text.
pub(super) fn is_fragment(text: &str) -> bool {
    const BLOCKS: &str =
        "p div h1 h2 h3 h4 ul ol table blockquote figure section article html !doctype";
    let tag = text.trim_start().strip_prefix('<').unwrap_or_default();
    let name = tag.split(['>', ' ', '\n']).next().unwrap_or_default();
    let mut blocks = BLOCKS.split(' ');
    (tag.starts_with("!-- wp:") || blocks.any(|block| block.eq_ignore_ascii_case(name)))
        && text.contains("</")
}

/// A page inside a book or a message.
pub(super) fn parse_chapter(bytes: &[u8], context: &Context) -> Result<Draft> {
    parse_whole(&decode(bytes, None, context)?, Dialect::Xhtml, context)
}

/// HTML that is all content, as that made from Markdown. Its first heading is no title yet.
pub(super) fn parse_rendered(html: &str, context: &Context) -> Result<Draft> {
    parse_whole(html, Dialect::Html, context)
}

fn parse_whole(html: &str, dialect: Dialect, context: &Context) -> Result<Draft> {
    let dom = dom::parse(html, dialect, context.selection.has_selectors())?;
    let survey = Survey::of(&dom)?;
    let mut content = context.selection.whole(&dom);
    if !content.is_plain || dialect == Dialect::Xhtml {
        content.picked_by = PickedBy::Frameless;
    }
    let mut draft = text::extract(&content, &survey).0;
    pagefind::annotate(&survey, Metadata::new(), &mut draft)?;
    Ok(draft)
}

fn decode<'a>(
    bytes: &'a [u8],
    declared: Option<&'static Encoding>,
    context: &Context,
) -> Result<Cow<'a, str>> {
    let declared = declared.or_else(|| declared_in_head(bytes));
    let source = context.decoding.decode(bytes, declared)?;
    refuse_binary(&source).map(|()| source)
}

/// Makes a draft of the page's content. `source` is only searched for the line of a bad field.
fn extract(dom: &Html, survey: &Survey, source: &[u8], context: &Context) -> Result<Draft> {
    let mut content = context.selection.content(dom, survey)?;
    let (mut draft, mut first_h1) = text::extract(&content, survey);
    // An application's shell has an empty `<main>`.
    if draft.document.text.is_empty() && content.picked_by == PickedBy::Main {
        (draft, first_h1) = text::extract(&context.selection.whole(dom), survey);
    }
    let document = &mut draft.document;
    document.title = survey.title.map(line::of_element).unwrap_or_default();
    document.language = document.language.take().or(survey.language.clone());
    let mut automatic = Metadata::new();
    if content.is_plain {
        if let Some(span) = first_h1.filter(|_| content.picked_by == PickedBy::MarkedBody) {
            document.title = document.text[span].replace('\n', " ");
        }
    } else {
        let stated = |name| language_tag(survey.meta(name)?);
        let in_metas = || {
            ["dc.language", "language", "og:locale"]
                .into_iter()
                .find_map(stated)
        };
        document.language = document.language.take().or_else(in_metas);
        if survey.uses_pagefind {
            automatic = pagefind::automatic(survey, text_of_h1(survey, &mut content));
        }
    }
    draft.add_keywords_of(&survey.metas);
    pagefind::annotate(survey, automatic, &mut draft)?;
    context
        .fields
        .label_page(&survey.metas, &mut draft.document)?;
    draft.signals.numbers = context.fields.numbers(&survey.metas, source)?;
    if draft.document.title.is_empty() {
        draft.promote_first_heading();
    }
    Ok(draft)
}

/// The first `<h1>` that has text, whether or not it is in the content.
fn text_of_h1<'a>(survey: &Survey<'a>, content: &mut Content<'a>) -> String {
    let mut texts = survey.h1s.iter().take(H1S_TRIED).map(|h1| {
        content.roots = vec![*h1];
        match text::extract(content, survey).0.document.text {
            _ if attribute(h1.value(), "data-pagefind-ignore").is_some() => line::of_element(*h1),
            text => text,
        }
    });
    texts.find(|text| !text.is_empty()).unwrap_or_default()
}

/// The encoding that a `<meta>` or an XML declaration names.
fn declared_in_head(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = bytes[..bytes.len().min(DECLARATION_BYTES)].to_ascii_lowercase();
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
