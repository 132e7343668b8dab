//! Word's `.docx`: the body, and then its notes, comments, headers and footers.

use std::collections::HashMap;

use super::OpenParagraphs;
use super::archive::Archive;
use super::xml::{self, Element, Event};
use crate::draft::Draft;
use crate::fault::Result;
use crate::pages::composer::{Composer, Role};

const ASIDES: [&str; 5] = ["footnotes", "endnotes", "comments", "header", "footer"];
/// A drawing's second copy, what tracked changes took away, and a ruby's reading.
const LEFT_OUT: [&str; 5] = ["Fallback", "del", "moveFrom", "pPrChange", "rt"];

pub(crate) fn parse(bytes: &[u8]) -> Result<Draft> {
    let mut archive = Archive::open(bytes)?;
    let main = archive.main_part()?;
    let links = archive.relationships(&main)?;
    let of_kind = |kind| links.iter().filter(move |link| link.kind == kind);
    let mut styles = HashMap::new();
    for link in of_kind("styles") {
        read_styles(&archive.optional(&link.part)?, &mut styles)?;
    }
    let mut composer = Composer::default();
    read_paragraphs(&archive.part(&main)?, &styles, &mut composer)?;
    for link in ASIDES.into_iter().flat_map(of_kind) {
        let source = archive.optional(&link.part)?;
        read_paragraphs(&source, &HashMap::new(), &mut composer)?;
    }
    Ok(archive.properties()?.finish(composer))
}

/// A style's id is in the author's language, and its name in English.
fn read_styles(source: &[u8], roles: &mut HashMap<String, Role>) -> Result<()> {
    let mut id = String::new();
    xml::walk(source, &["latentStyles", "docDefaults"], |event| {
        let Event::Open(element) = event else {
            return Ok(());
        };
        let role = match element.name() {
            "style" => {
                id = element.attribute("styleId").unwrap_or_default();
                Role::Body
            }
            "name" => Role::of_style(&element.attribute("val").unwrap_or_default()),
            "outlineLvl" => role_in_outline(&element),
            _ => Role::Body,
        };
        if role != Role::Body {
            roles.entry(id.clone()).or_insert(role);
        }
        Ok(())
    })
}

fn role_in_outline(level: &Element) -> Role {
    const BODY_LEVEL: &str = "9";
    match level.attribute("val").as_deref() {
        Some(BODY_LEVEL) => Role::Body,
        _ => Role::Heading,
    }
}

fn read_paragraphs(
    source: &[u8],
    styles: &HashMap<String, Role>,
    composer: &mut Composer,
) -> Result<()> {
    let (mut paragraphs, mut in_text) = (OpenParagraphs::default(), false);
    xml::walk(source, &LEFT_OUT, |event| {
        match event {
            Event::Open(element) => match element.name() {
                "p" => paragraphs.open(Role::Body),
                "pStyle" => {
                    let id = element.attribute("val").unwrap_or_default();
                    paragraphs.set_role(styles.get(&id).copied().unwrap_or(Role::of_style(&id)));
                }
                "outlineLvl" => paragraphs.set_role(role_in_outline(&element)),
                "t" => in_text = true,
                "tab" | "ptab" => paragraphs.push(" "),
                "br" | "cr" => paragraphs.push("\n"),
                "noBreakHyphen" => paragraphs.push("-"),
                _ => {}
            },
            Event::Text(text) if in_text => paragraphs.push(text),
            Event::Close("t") => in_text = false,
            Event::Close("p") => {
                let (text, role) = paragraphs.close();
                composer.add(&text, role)?;
            }
            _ => {}
        }
        Ok(())
    })
}
