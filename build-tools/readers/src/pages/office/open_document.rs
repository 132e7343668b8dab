//! OpenDocument's texts, presentations and spreadsheets, zipped or as flat XML.

use std::collections::HashSet;

use super::archive::Archive;
use super::xml::{self, Element, Event};
use super::{OpenParagraphs, Properties, Slide};
use crate::draft::Draft;
use crate::fault::{Fault, Result};
use crate::pages::composer::{Composer, Role};

/// What was deleted, a note's number, a ruby's reading, a page's number, an embedded picture,
/// and a flat file's templates.
const LEFT_OUT: [&str; 6] = [
    "tracked-changes",
    "note-citation",
    "ruby-text",
    "page-number",
    "binary-data",
    "master-styles",
];

pub(crate) fn parse(bytes: &[u8]) -> Result<Draft> {
    if !bytes.starts_with(b"PK") {
        return Ok(Properties::read(bytes)?.finish(read_content(bytes)?));
    }
    let mut archive = Archive::open(bytes)?;
    let manifest = archive.optional("META-INF/manifest.xml")?;
    if memchr::memmem::find(&manifest, b"encryption-data").is_some() {
        return Err(Fault::malformed("the file needs a password"));
    }
    let composer = read_content(&archive.part("content.xml")?)?;
    Ok(Properties::read(&archive.optional("meta.xml")?)?.finish(composer))
}

fn read_content(source: &[u8]) -> Result<Composer> {
    let mut content = Content::default();
    xml::walk(source, &LEFT_OUT, |event| match event {
        Event::Open(element) => content.open(&element),
        Event::Close(name) => content.close(name),
        Event::Text(text) => {
            // Only an element makes a line break.
            content.paragraphs.push(&text.replace('\n', " "));
            Ok(())
        }
    })?;
    Ok(content.composer)
}

#[derive(Default)]
struct Content {
    composer: Composer,
    paragraphs: OpenParagraphs,
    /// The styles that are made from that of the title.
    title_styles: HashSet<String>,
    is_spreadsheet: bool,
    slides: usize,
    slide: Option<Slide>,
    in_title_frame: bool,
}

impl Content {
    fn open(&mut self, element: &Element) -> Result<()> {
        let attribute = |name| element.attribute(name).unwrap_or_default();
        match element.name() {
            "style" if attribute("parent-style-name") == "Title" => {
                self.title_styles.insert(attribute("name"));
            }
            "spreadsheet" => self.is_spreadsheet = true,
            "table" if self.is_spreadsheet => self.composer.sheet(&attribute("name"))?,
            "page" => self.slide = Some(Slide::default()),
            "frame" => self.in_title_frame = attribute("class") == "title",
            "h" => self.paragraphs.open(Role::Heading),
            "p" => {
                let style = attribute("style-name");
                let is_title =
                    self.in_title_frame || style == "Title" || self.title_styles.contains(&style);
                self.paragraphs
                    .open(if is_title { Role::Title } else { Role::Body });
            }
            // A picture's title and description, and a comment's author and date, are
            // no part of the sentence.
            "title" | "desc" | "annotation" => self.paragraphs.open(Role::Body),
            "s" | "tab" => self.paragraphs.push(" "),
            "line-break" => self.paragraphs.push("\n"),
            _ => {}
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<()> {
        match (name, &mut self.slide) {
            ("title" | "desc" | "annotation", _) => _ = self.paragraphs.close(),
            ("p" | "h", Some(slide)) => slide.add(self.paragraphs.close()),
            ("p" | "h", None) => {
                let (text, role) = self.paragraphs.close();
                self.composer.add(&text, role)?;
            }
            ("frame", _) => self.in_title_frame = false,
            ("page", slide) => {
                self.slides += 1;
                let slide = slide.take().unwrap_or_default();
                slide.write(self.slides, &mut self.composer)?;
            }
            _ => {}
        }
        Ok(())
    }
}
