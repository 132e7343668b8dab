//! reStructuredText and AsciiDoc, as far as search needs them: their headings, and their words
//! without the markup. A construct that is not known here stays as text, so nothing is lost.

use super::composer::{Composer, Role};
use crate::draft::Draft;
use crate::fault::Result;

pub(super) fn parse_rst(text: &str) -> Result<Draft> {
    let mut page = Page::default();
    let mut lines = text.lines().map(str::trim_end).peekable();
    while let Some(line) = lines.next() {
        let underlines = |rule: &&str| {
            let width = line.chars().count().min(4);
            !rule.contains([' ', '+']) && is_rule(rule) && rule.len() >= width
        };
        if line.is_empty() || is_rule(line) {
            page.end_paragraph()?;
        } else if page.paragraph.is_empty() && lines.next_if(underlines).is_some() {
            page.heading(&without_roles(line))?;
        } else if let Some(markup) = line.trim_start().strip_prefix(".. ") {
            page.end_paragraph()?;
            // A directive's argument is text, and a link's target is not.
            let directive = markup.split_once("::").filter(|_| !markup.starts_with('['));
            let argument = directive.map_or(markup, |(_, rest)| rest);
            page.line(if markup.starts_with('_') {
                ""
            } else {
                argument
            });
        } else {
            page.line(&without_roles(line.strip_suffix("::").unwrap_or(line)));
        }
    }
    page.finish()
}

pub(super) fn parse_asciidoc(text: &str) -> Result<Draft> {
    let (mut page, mut open_block) = (Page::default(), None);
    for line in text.lines().map(str::trim_end) {
        let is_fence = ["----", "....", "////"].map(|start| line.starts_with(start));
        let marks = line.len() - line.trim_start_matches('=').len();
        match open_block {
            Some(fence) if line == fence => open_block = None,
            Some(fence) if str::starts_with(fence, "////") => {}
            Some(_) => page.composer.block(line)?,
            None if line.starts_with("```") => {
                page.end_paragraph()?;
                open_block = Some("```");
            }
            None if is_fence.contains(&true) && is_rule(line) => {
                page.end_paragraph()?;
                open_block = Some(line);
            }
            None if line.is_empty() || is_rule(line) => page.end_paragraph()?,
            None if marks > 0 && line[marks..].starts_with(' ') => page.heading(&line[marks..])?,
            None if is_asciidoc_markup(line) => {}
            None => page.line(&line.replace("footnote:[", " [")),
        }
    }
    page.finish()
}

/// A comment, a block's attributes, a setting or an inclusion.
fn is_asciidoc_markup(line: &str) -> bool {
    let setting = line.strip_prefix(':').and_then(|it| it.split_once(':'));
    let is_prose = |name| matches!(name, "description" | "keywords" | "author");
    let directives = ["include::", "ifdef::", "ifndef::", "ifeval::", "endif::"];
    line.starts_with("//")
        || line.starts_with('[') && line.ends_with(']') && !line.trim_end_matches(']').contains(']')
        || setting.is_some_and(|(name, _)| !name.contains(' ') && !is_prose(name))
        || directives.iter().any(|start| line.starts_with(start))
}

/// A line that underlines a heading, or draws a table or a block.
fn is_rule(line: &str) -> bool {
    let line = line.trim_start();
    let is_drawn = |c: char| c == ' ' || "=-~^\"'`#*+_:./|".contains(c);
    line.len() >= 2 && line != "::" && line.chars().all(is_drawn)
}

/// `` :func:`open` `` and `` `Docs <https://example.org>`_ `` as a reader sees them.
fn without_roles(line: &str) -> String {
    let mut plain = String::new();
    let mut pieces = line.split('`').peekable();
    while let Some(piece) = pieces.next() {
        let is_quoted_next = pieces.peek().is_some();
        let is_role = |c: char| c.is_ascii_alphanumeric() || matches!(c, ':' | '-');
        let bare = piece.trim_end_matches(is_role);
        let shown = match piece.rsplit_once(" <") {
            Some((label, _)) if is_quoted_next && piece.ends_with('>') => label,
            _ if is_quoted_next && piece.ends_with(':') && piece[bare.len()..].starts_with(':') => {
                bare
            }
            _ => piece,
        };
        let is_link_end =
            |rest: &&str| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_');
        plain.push_str(shown.strip_prefix('_').filter(is_link_end).unwrap_or(shown));
    }
    plain
}

/// Without the stars around words, which may stand inside one. In reStructuredText an escaped space
/// then parts them from it.
fn without_emphasis(line: &str) -> String {
    let mut plain = line.to_owned();
    for mark in ["**", "*"] {
        let pieces: Vec<_> = plain.split(mark).collect();
        let is_snug = |piece: &str| piece.trim() == piece && piece.contains(char::is_alphabetic);
        // A single star after a letter is a product.
        let is_pair = |two: &[&str]| {
            is_snug(two[1]) && (mark == "**" || !two[0].ends_with(char::is_alphanumeric))
        };
        if pieces.len() % 2 == 1 && pieces.chunks_exact(2).all(is_pair) {
            plain = pieces.concat();
        }
    }
    plain.replace("\\ ", "")
}

#[derive(Default)]
struct Page {
    composer: Composer,
    paragraph: String,
    has_text: bool,
}

impl Page {
    fn line(&mut self, line: &str) {
        self.paragraph.extend([" ", &without_emphasis(line)]);
    }

    /// A heading before all text is the title.
    fn heading(&mut self, text: &str) -> Result<()> {
        self.end_paragraph()?;
        let is_first = !std::mem::replace(&mut self.has_text, true);
        let role = if is_first { Role::Title } else { Role::Heading };
        self.composer.add(text, role)
    }

    fn end_paragraph(&mut self) -> Result<()> {
        let paragraph = std::mem::take(&mut self.paragraph);
        self.has_text |= !paragraph.trim().is_empty();
        self.composer.block(&paragraph)
    }

    fn finish(mut self) -> Result<Draft> {
        self.end_paragraph()?;
        Ok(self.composer.finish())
    }
}
