//! The formats that are ZIP archives of XML: Microsoft Office's, OpenDocument and EPUB.

mod archive;
pub(super) mod disguised;
mod drawing;
pub(super) mod epub;
pub(super) mod excel;
mod grid;
mod lists;
pub(super) mod open_document;
pub(super) mod powerpoint;
mod styles;
pub(super) mod word;
mod xml;

use std::io::Read;

use self::archive::Archive;
pub(super) use self::archive::COMPOUND_FILE;
use self::xml::Event;
use super::composer::{Composer, Role};
use crate::draft::Draft;
use crate::encoding::Decoding;
use crate::fault::{Result, quoted};
use crate::fields::language_tag;
use crate::pages::prose::one_line;

/// A file's properties. All of these formats name them as Dublin Core does.
#[derive(Default)]
struct Properties(Vec<(String, String)>);

impl Properties {
    fn read(source: impl Read) -> Result<Self> {
        let (mut properties, mut text) = (Self::default(), String::new());
        xml::walk(source, &["body", "master-styles"], |event| {
            match event {
                Event::Open(_) => text.clear(),
                Event::Text(more) => text.push_str(more),
                Event::Close(name) => properties.add(name, &std::mem::take(&mut text)),
            }
            Ok(())
        })?;
        Ok(properties)
    }

    /// Those of a file of Microsoft Office's.
    fn of_office(archive: &Archive) -> Result<Self> {
        archive.stream("docProps/core.xml", |part| Self::read(part))
    }

    fn add(&mut self, name: &str, value: &str) {
        const MOST: usize = 256;
        let known = ["title", "language", "creator", "subject", "description"];
        if (known.contains(&name) || name.starts_with("keyword")) && self.0.len() < MOST {
            self.0.push((name.to_owned(), one_line(value)));
        }
    }

    /// A title on the page beats one in the properties, which is often a template's.
    fn finish(self, mut composer: Composer) -> Draft {
        let (mut keywords, mut language) = (Vec::new(), None);
        for (name, value) in self.0 {
            match &*name {
                "title" if composer.title.is_empty() && !super::is_stock_title(&value) => {
                    composer.title = value;
                }
                "language" => language = language.or(language_tag(&value)),
                _ if value != composer.title => keywords.push(value),
                _ => {}
            }
        }
        let mut draft = composer.finish();
        draft.document.language = draft.document.language.or(language);
        keywords.iter().for_each(|text| draft.add_keyword(text));
        draft
    }
}

/// Whether a chapter or a slide is there. One that is missing costs only itself, and a warning.
fn is_present(archive: &Archive, part: &str, decoding: &Decoding) -> bool {
    let is_present = archive.has(part);
    if !is_present {
        decoding.warn(format!("its part {} is missing", quoted(part)));
    }
    is_present
}

/// The paragraphs that are being read, outermost first: a note or a text box stands inside another.
#[derive(Default)]
struct OpenParagraphs(Vec<(String, Role)>);

impl OpenParagraphs {
    fn open(&mut self, role: Role) {
        self.0.push((String::new(), role));
    }

    fn set_role(&mut self, role: Role) {
        if let Some(innermost) = self.0.last_mut() {
            innermost.1 = role;
        }
    }

    fn push(&mut self, text: &str) {
        if let Some(innermost) = self.0.last_mut() {
            innermost.0.push_str(text);
        }
    }

    fn close(&mut self) -> (String, Role) {
        self.0.pop().unwrap_or_default()
    }
}

/// A slide's text, which is gathered first because its title need not come first.
#[derive(Default)]
struct Slide {
    title: String,
    body: Vec<(String, Role)>,
}

impl Slide {
    fn add(&mut self, (text, role): (String, Role)) {
        match role {
            Role::Title => self.title.extend([&text, " "]),
            _ if text.is_empty() => {}
            Role::Shaped(_) => self.body.push((text, role)),
            _ => self.body.push((text, Role::Body)),
        }
    }

    fn write(self, number: usize, composer: &mut Composer) -> Result<()> {
        composer.section(&self.title, &format!("slide={number}"))?;
        self.body
            .iter()
            .try_for_each(|(text, role)| composer.add(text, *role))
    }
}
