//! PowerPoint's `.pptx`: each slide in the order of the show, with its diagrams and notes.

use std::collections::HashMap;

use super::archive::Archive;
use super::xml::{self, Event};
use super::{OpenParagraphs, Slide};
use crate::draft::Draft;
use crate::fault::Result;
use crate::pages::composer::{Composer, Role};

/// A drawing's second copy, and fields such as the slide's number.
const LEFT_OUT: [&str; 2] = ["Fallback", "fld"];

pub(crate) fn parse(bytes: &[u8]) -> Result<Draft> {
    let mut archive = Archive::open(bytes)?;
    let mut composer = Composer::default();
    for (part, number) in slide_parts(&mut archive)?.iter().zip(1..) {
        let mut slide = Slide::default();
        read_shapes(&archive.part(part)?, &mut slide)?;
        for link in archive.relationships(part)? {
            if matches!(&*link.kind, "notesSlide" | "diagramData" | "chart") {
                read_shapes(&archive.optional(&link.part)?, &mut slide)?;
            }
        }
        slide.write(number, &mut composer)?;
    }
    Ok(archive.properties()?.finish(composer))
}

fn slide_parts(archive: &mut Archive) -> Result<Vec<String>> {
    let main = archive.main_part()?;
    let links = archive.relationships(&main)?.into_iter();
    let mut by_id: HashMap<_, _> = links.map(|link| (link.id, link.part)).collect();
    let mut parts = Vec::new();
    xml::walk(&archive.part(&main)?, &["extLst"], |event| {
        if let Event::Open(element) = event
            && element.name() == "sldId"
        {
            parts.extend(element.attribute("id").and_then(|id| by_id.remove(&id)));
        }
        Ok(())
    })?;
    Ok(parts)
}

fn read_shapes(source: &[u8], slide: &mut Slide) -> Result<()> {
    let (mut paragraphs, mut role, mut in_text) = (OpenParagraphs::default(), Role::Body, false);
    xml::walk(source, &LEFT_OUT, |event| {
        match event {
            Event::Open(element) => match element.name() {
                "ph" => {
                    if let Some("title" | "ctrTitle") = element.attribute("type").as_deref() {
                        role = Role::Title;
                    }
                }
                "p" => paragraphs.open(role),
                "t" => in_text = true,
                "br" => paragraphs.push("\n"),
                _ => {}
            },
            Event::Text(text) if in_text => paragraphs.push(text),
            Event::Close("t") => in_text = false,
            Event::Close("p") => slide.add(paragraphs.close()),
            Event::Close("sp") => role = Role::Body,
            _ => {}
        }
        Ok(())
    })
}
