//! Markdown is rendered and then read as HTML, so that the HTML in it follows the same rules.

use std::collections::HashMap;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::front_matter::FrontMatter;
use super::{Context, html};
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
    let (matter, body) = FrontMatter::split(text, context.decoding)?;
    let is_plain = context.selection.is_plain;
    let mut draft = html::parse_rendered(&render(body)?, context)?;
    if draft.is_abridged && draft.document.text.is_empty() {
        return Err(Fault::skip(SkipReason::NoIndex));
    }
    matter.label(&mut draft, context)?;
    // A note's first subheading, further down, says less than its file's name.
    let is_titled = draft.markup.as_ref().is_some_and(|page| {
        page.h1s > 0 || page.heading.as_ref().is_some_and(|span| span.start == 0)
    });
    if draft.document.title.is_empty() && (is_titled || is_plain) {
        draft.promote_first_heading();
    }
    Ok(draft)
}

/// A Markdown file as HTML whose headings have the ids that its hits link to. The file's own HTML
/// passes through as it is. Empty if the file is unreadable.
pub fn markdown_html(bytes: &[u8]) -> String {
    let rendered = Decoding::default()
        .decode(bytes, None)
        .and_then(|text| render(FrontMatter::split(&text, &Decoding::default())?.1));
    rendered.unwrap_or_default()
}

fn render(markdown: &str) -> Result<String> {
    // The parser makes a node of each mark before it gives anything, so they are counted first.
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
    let mut script_end = 0;
    let events = Parser::new_ext(markdown, EXTENSIONS).into_offset_iter();
    let events = events.filter(|(event, span)| {
        if *event == Event::Start(Tag::Paragraph) && is_script(&markdown[span.clone()]) {
            script_end = span.end;
        }
        span.end > script_end
    });
    let events = events.map(|(event, _)| event).take(HTML_PARTS + 1);
    let mut events: Vec<_> = events.collect();
    if events.len() > HTML_PARTS {
        return Err(Fault::limit(
            "the Markdown",
            HTML_PARTS,
            "elements and texts",
        ));
    }
    mark_excluded_blocks(&mut events);
    let (mut slugs, mut words) = (Slugs::default(), String::new());
    let mut start = None;
    for at in 0..events.len() {
        match &events[at] {
            Event::Start(Tag::Heading { .. }) => (start, words) = (Some(at), String::new()),
            Event::Text(text) | Event::Code(text) if start.is_some() => words.push_str(text),
            Event::End(TagEnd::Heading(_)) => {
                if let Some(Event::Start(Tag::Heading { id: id @ None, .. })) =
                    start.take().map(|at| &mut events[at])
                {
                    *id = Some(slugs.next(&words).into());
                }
            }
            _ => {}
        }
    }
    let mut html = String::with_capacity(markdown.len() * 3 / 2);
    pulldown_cmark::html::push_html(&mut html, events.into_iter());
    Ok(html)
}

/// Moves Material's `{ data-search-exclude }` from the text of a paragraph or an item to its tag.
/// The parser does so itself for a heading.
fn mark_excluded_blocks(events: &mut [Event]) {
    let mut open = Vec::new();
    for at in 0..events.len() {
        match &events[at] {
            Event::Start(Tag::Paragraph) => open.push(Some((at, "<p data-search-exclude>"))),
            Event::Start(Tag::Item) => open.push(Some((at, "<li data-search-exclude>"))),
            Event::Start(Tag::CodeBlock(_)) => open.push(None),
            Event::End(TagEnd::Paragraph | TagEnd::Item | TagEnd::CodeBlock) => _ = open.pop(),
            Event::Text(text) => {
                let is_marked = text
                    .rsplit_once('{')
                    .is_some_and(|(_, list)| list.contains("data-search-exclude"));
                if let Some(&Some((start, tag))) = open.last().filter(|_| is_marked) {
                    events[start] = Event::Html(tag.into());
                }
            }
            _ => {}
        }
    }
}

/// Whether a paragraph is one of MDX's statements, which Docusaurus allows in `.md` files too.
fn is_script(paragraph: &str) -> bool {
    let is_import = paragraph.starts_with("import ")
        && paragraph.trim_end().ends_with([';', '\'', '"'])
        && ["from '", "from \"", "import '", "import \""]
            .iter()
            .any(|mark| paragraph.contains(mark));
    is_import || paragraph.starts_with("export const ")
}

/// Gives headings ids by GitHub's rule, which most site generators follow.
#[derive(Default)]
pub(super) struct Slugs {
    repeats: HashMap<String, usize>,
}

impl Slugs {
    pub fn next(&mut self, heading: &str) -> String {
        let is_kept = |c: &char| c.is_alphanumeric() || matches!(c, ' ' | '-' | '_');
        let kept: String = heading.trim().chars().filter(is_kept).collect();
        let slug = kept.to_lowercase().replace(' ', "-");
        let repeats = self.repeats.entry(slug.clone());
        match *repeats.and_modify(|count| *count += 1).or_default() {
            0 => slug,
            count => format!("{slug}-{count}"),
        }
    }
}
