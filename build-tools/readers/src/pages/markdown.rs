//! Markdown is rendered and then read as HTML, so that the HTML in it follows the same rules.

use std::collections::HashMap;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::{Context, front_matter, html};
use crate::SkipReason;
use crate::draft::Draft;
use crate::encoding::Decoding;
use crate::fault::{Fault, Result};
use crate::limits::{HTML_PARTS, MARKDOWN_MARKS};

const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_HEADING_ATTRIBUTES)
    .union(Options::ENABLE_GFM);

pub(super) fn parse(text: &str, context: &Context) -> Result<Draft> {
    let (fields, body) = front_matter::split(text)?;
    let opts_out = |(key, value): &(String, String)| match &*key.to_ascii_lowercase() {
        "noindex" | "draft" | "search.exclude" => value.eq_ignore_ascii_case("true"),
        "search" => value.eq_ignore_ascii_case("false"),
        "robots" => value.contains("noindex"),
        _ => false,
    };
    if fields.iter().any(opts_out) {
        return Err(Fault::skip(SkipReason::NoIndex));
    }
    let mut draft = html::parse_rendered(&render(body)?, context)?;
    context.fields.label(&fields, &mut draft.document)?;
    draft.signals.numbers = context.fields.numbers(&fields, text.as_bytes())?;
    draft.add_keywords_of(&fields);
    if draft.document.title.is_empty() {
        draft.promote_first_heading();
    }
    Ok(draft)
}

/// A Markdown file as HTML whose headings have the ids that its hits link to. The file's own HTML
/// passes through as it is. Empty if the file is unreadable.
pub fn markdown_html(bytes: &[u8]) -> String {
    let rendered = Decoding::default()
        .decode(bytes, None)
        .and_then(|text| render(front_matter::split(&text)?.1));
    rendered.unwrap_or_default()
}

fn render(markdown: &str) -> Result<String> {
    // The parser makes a node of each.
    if markdown
        .bytes()
        .filter(|byte| b"\n[]*_~`<>&\\|#-+".contains(byte))
        .count()
        > MARKDOWN_MARKS
    {
        return Err(Fault::limit(
            "the Markdown",
            MARKDOWN_MARKS,
            "line breaks and marks",
        ));
    }
    let mut events: Vec<_> = Parser::new_ext(markdown, EXTENSIONS)
        .take(HTML_PARTS + 1)
        .collect();
    if events.len() > HTML_PARTS {
        return Err(Fault::limit(
            "the Markdown",
            HTML_PARTS,
            "elements and texts",
        ));
    }
    let (mut slugs, mut words) = (HashMap::new(), String::new());
    let mut start = None;
    for at in 0..events.len() {
        match &events[at] {
            Event::Start(Tag::Heading { .. }) => (start, words) = (Some(at), String::new()),
            Event::Text(text) | Event::Code(text) if start.is_some() => words.push_str(text),
            Event::End(TagEnd::Heading(_)) => {
                if let Some(Event::Start(Tag::Heading { id: id @ None, .. })) =
                    start.take().map(|at| &mut events[at])
                {
                    *id = Some(slug(&words, &mut slugs).into());
                }
            }
            _ => {}
        }
    }
    let mut html = String::with_capacity(markdown.len() * 3 / 2);
    pulldown_cmark::html::push_html(&mut html, events.into_iter());
    Ok(html)
}

/// GitHub's rule for a heading's id, which most site generators follow.
fn slug(heading: &str, repeats: &mut HashMap<String, usize>) -> String {
    let kept = heading
        .trim()
        .chars()
        .filter(|c| c.is_alphanumeric() || matches!(c, ' ' | '-' | '_'));
    let slug = kept.collect::<String>().to_lowercase().replace(' ', "-");
    match *repeats
        .entry(slug.clone())
        .and_modify(|count| *count += 1)
        .or_default()
    {
        0 => slug,
        count => format!("{slug}-{count}"),
    }
}
