//! Word's `.docx`: the body, and then its notes, comments, headers and footers.

use std::collections::{HashMap, HashSet};

use super::archive::{Archive, Relationships};
use super::lists::{self, List};
use super::styles::{Style, Styles};
use super::xml::{Element, Event};
use super::{OpenParagraphs, Properties, disguised, drawing};
use crate::draft::Draft;
use crate::fault::Result;
use crate::pages::Context;
use crate::pages::composer::{Composer, Role};
use crate::pages::table_cursor::TableCursor;

const ASIDES: [&str; 5] = ["footnotes", "endnotes", "comments", "header", "footer"];
/// A drawing's second copy, what tracked changes took away, and a ruby's reading.
const LEFT_OUT: [&str; 7] = [
    "Fallback",
    "del",
    "moveFrom",
    "pPrChange",
    "rPrChange",
    "trPrChange",
    "rt",
];
/// The id under which the document's defaults are kept among its styles.
const DEFAULTS: &str = "";
/// How deep documents that import documents are read.
const IMPORT_DEPTH: usize = 4;

pub(crate) fn parse(bytes: &[u8], context: &Context) -> Result<Draft> {
    let (archive, mut composer) = (Archive::open(bytes)?, Composer::default());
    read_document(&archive, context, 0, &mut composer)?;
    Ok(Properties::of_office(&archive)?.finish(composer))
}

fn read_document(
    archive: &Archive,
    context: &Context,
    depth: usize,
    composer: &mut Composer,
) -> Result<()> {
    let main = archive.main_part()?;
    let links = archive.relationships(&main)?;
    let of_kind = |kind| links.values().filter(move |link| link.kind == kind);
    let (mut styles, mut default_style) = (Styles::default(), String::new());
    for link in of_kind("styles") {
        default_style = read_styles(archive, &link.part, &mut styles)?;
    }
    // Damage to the numbering costs only the numbers.
    let numbering = of_kind("numbering").find_map(|link| lists::of_word(archive, &link.part).ok());
    let mut story = Story {
        archive,
        context,
        depth,
        composer,
        styles: &styles,
        default_style,
        links: Relationships::new(),
        paragraphs: OpenParagraphs::default(),
        paragraph_styles: Vec::new(),
        lists: numbering.unwrap_or_default(),
        items: Vec::new(),
        table: TableCursor::default(),
        run: None,
        in_text: false,
        is_body: true,
        cited: HashSet::new(),
    };
    story.read(&main)?;
    story.is_body = false;
    let mut asides = ASIDES.into_iter().flat_map(of_kind);
    asides.try_for_each(|link| story.read(&link.part))
}

/// Gives the id of the style of a paragraph that names none.
fn read_styles(archive: &Archive, part: &str, styles: &mut Styles) -> Result<String> {
    let (mut id, mut style, mut default) = (String::new(), Style::default(), String::new());
    archive.walk(
        part,
        &["latentStyles", "rPrChange", "tblStylePr"],
        |event| {
            match event {
                Event::Open(element) => match element.name() {
                    "style" => {
                        id = element.attribute("styleId").unwrap_or_default();
                        let is_for_paragraphs = element
                            .attribute("type")
                            .is_some_and(|it| it == "paragraph");
                        if is_for_paragraphs && element.flag("default") == Some(true) {
                            default.clone_from(&id);
                        }
                    }
                    // A style's id is in the author's language, and its name in English.
                    "name" => {
                        let name = element.attribute("val").unwrap_or_default();
                        style.role = Some(Role::of_style(&name));
                    }
                    "outlineLvl"
                        if matches!(style.role, None | Some(Role::Body | Role::Shaped(_))) =>
                    {
                        style.role = Some(role_in_outline(&element));
                    }
                    "numId" => style.list = element.number("val"),
                    "basedOn" => style.parent = element.attribute("val"),
                    "vanish" => style.is_hidden = Some(is_on(&element)),
                    "lang" => style.language = element.attribute("val"),
                    _ => {}
                },
                Event::Close("docDefaults") => {
                    styles.add(DEFAULTS.into(), std::mem::take(&mut style))
                }
                Event::Close("style") => styles.add(id.clone(), std::mem::take(&mut style)),
                _ => {}
            }
            Ok(())
        },
    )?;
    Ok(default)
}

fn is_on(switch: &Element) -> bool {
    switch.flag("val").unwrap_or(true)
}

fn role_in_outline(level: &Element) -> Role {
    const BODY_LEVEL: u32 = 9;
    match level.number("val") {
        Some(BODY_LEVEL) => Role::Body,
        level => Role::Heading(level.unwrap_or(0).saturating_add(1)),
    }
}

/// A stretch of text in one format.
struct Run {
    is_hidden: bool,
    language: String,
    in_properties: bool,
}

/// Reads the parts that hold paragraphs.
struct Story<'a> {
    archive: &'a Archive<'a>,
    context: &'a Context<'a>,
    depth: usize,
    composer: &'a mut Composer,
    styles: &'a Styles,
    default_style: String,
    /// Those of the part that is being read.
    links: Relationships,
    paragraphs: OpenParagraphs,
    paragraph_styles: Vec<String>,
    lists: HashMap<u32, List>,
    /// For each open paragraph, the id of its list and its depth in it.
    items: Vec<(Option<u32>, u32)>,
    table: TableCursor,
    run: Option<Run>,
    in_text: bool,
    is_body: bool,
    /// The kinds and ids of the notes and comments that visible text refers to.
    cited: HashSet<(String, Option<u32>)>,
}

impl Story<'_> {
    fn read(&mut self, part: &str) -> Result<()> {
        let archive = self.archive;
        self.links = archive.relationships(part)?;
        let hid_text = archive.walk(part, &LEFT_OUT, |event| match event {
            Event::Open(element) => self.open(&element),
            Event::Close(name) => self.close(name),
            Event::Text(text) => {
                if self.in_text {
                    self.paragraphs.push(text);
                    let language = self.run.as_ref().map_or("", |run| &run.language);
                    self.composer.note_language(language, text);
                }
                Ok(())
            }
        })?;
        self.composer.is_abridged |= hid_text;
        Ok(())
    }

    fn open(&mut self, element: &Element) -> Result<()> {
        let (styles, name) = (self.styles, element.name());
        let value = || element.attribute("val").unwrap_or_default();
        match (name, &mut self.run) {
            ("rPr", Some(run)) => run.in_properties = true,
            ("rStyle", Some(run)) => {
                run.is_hidden |= styles.hides(&value());
                if let Some(language) = styles.language(&value()) {
                    run.language = language.to_owned();
                }
            }
            ("vanish", Some(run)) => run.is_hidden = is_on(element),
            ("lang", Some(run)) if !value().is_empty() => run.language = value(),
            (_, Some(run)) if run.in_properties => {}
            (_, Some(run)) if run.is_hidden => {
                self.composer.is_abridged |= name.ends_with("Reference");
                element.hide_ancestor(1);
            }
            ("p", _) => {
                self.run = None;
                self.paragraphs.open(Role::Body);
                self.items.push((None, 0));
                self.paragraph_styles.push(self.default_style.clone());
            }
            ("pStyle", _) => {
                let id = value();
                self.set_role(styles.role(&id).unwrap_or(Role::of_style(&id)));
                self.paragraph_styles.pop();
                self.paragraph_styles.push(id);
            }
            ("numId" | "ilvl", _) => match self.items.last_mut() {
                Some((list, _)) if name == "numId" => *list = element.number("val"),
                Some((_, depth)) => *depth = element.number("val").unwrap_or(0),
                None => {}
            },
            ("tbl", _) => self.table.open_table(),
            ("tblHeader", _) if is_on(element) => self.table.mark_header(),
            ("gridSpan", _) => self.table.set_width(element.number("val")),
            ("outlineLvl", _) => self.set_role(role_in_outline(element)),
            ("r", _) => {
                let style = self.paragraph_styles.last().unwrap_or(&self.default_style);
                let language = styles.language(style).or(styles.language(DEFAULTS));
                self.run = Some(Run {
                    is_hidden: styles.hides(style),
                    language: language.unwrap_or_default().to_owned(),
                    in_properties: false,
                });
            }
            // It stands in the properties of a table's row.
            ("hidden", _) if is_on(element) => element.hide_ancestor(2),
            ("docPr", _) if element.flag("hidden") == Some(true) => element.hide_ancestor(1),
            ("t", _) => self.in_text = true,
            ("tab" | "ptab", _) => self.paragraphs.push(" "),
            ("br" | "cr", _) => self.paragraphs.push("\n"),
            ("noBreakHyphen", _) => self.paragraphs.push("-"),
            ("footnoteReference" | "endnoteReference" | "commentReference", _) => {
                let kind = name.trim_end_matches("Reference").to_owned();
                self.cited.insert((kind, element.number("id")));
            }
            // A note on hidden text is hidden with it.
            ("footnote" | "endnote" | "comment", _) if self.composer.is_abridged => {
                if !self
                    .cited
                    .contains(&(name.to_owned(), element.number("id")))
                {
                    element.hide();
                }
            }
            ("altChunk", _) => self.import(element)?,
            _ => {
                for text in drawing::linked_texts(element, self.archive, &mut self.links)? {
                    self.composer.block(&text)?;
                }
            }
        }
        Ok(())
    }

    fn close(&mut self, name: &str) -> Result<()> {
        match (name, &mut self.run) {
            ("rPr", Some(run)) => run.in_properties = false,
            ("r", run) => *run = None,
            ("t", _) => self.in_text = false,
            ("p", _) => {
                let style = self.paragraph_styles.pop().unwrap_or_default();
                let (text, mut role) = self.paragraphs.close();
                let (list, depth) = self.items.pop().unwrap_or_default();
                let list = list.or_else(|| self.styles.list(&style));
                if let Some(list) = list.and_then(|id| self.lists.get_mut(&id)) {
                    let item = list.next_item(depth);
                    role = if role == Role::Body { item } else { role };
                }
                self.composer.add(&text, self.table.place(role))?;
            }
            ("tc", _) => self.table.close_cell(),
            ("tr", _) => self.table.close_row(),
            ("tbl", _) => self.table.close_table(),
            _ => {}
        }
        Ok(())
    }

    fn set_role(&mut self, role: Role) {
        if self.is_body {
            self.paragraphs.set_role(role);
        }
    }

    /// Report generators leave a file of another format for Word to convert when it opens theirs.
    fn import(&mut self, chunk: &Element) -> Result<()> {
        let link = chunk.attribute("id").and_then(|id| self.links.remove(&id));
        let Some(link) = link.filter(|_| self.depth < IMPORT_DEPTH) else {
            return Ok(());
        };
        let (bytes, context) = (self.archive.read(&link.part)?, self.context);
        if bytes.starts_with(b"PK") {
            let inner = self.archive.inner(&bytes)?;
            return read_document(&inner, context, self.depth + 1, self.composer);
        }
        match disguised::parse(&bytes, context) {
            Some(draft) => self.composer.append_titled(&draft?),
            None => self
                .composer
                .paragraphs(&context.decoding.decode(&bytes, None)?),
        }
    }
}
