//! Files that make one document each.

mod asciidoc;
mod composer;
mod front_matter;
pub(crate) mod html;
mod light_markup;
mod mail;
pub(crate) mod markdown;
mod notebook;
mod office;
pub(crate) mod other;
mod pdf;
pub(crate) mod prose;
mod rst;
mod rst_tables;
mod rtf;
mod table_cursor;

use std::borrow::Cow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use wavetop_core::Document;

use crate::draft::Draft;
use crate::encoding::{Decoding, is_padding, refuse_binary};
use crate::fault::{Fault, Result, damaged, quoted};
use crate::fields::{Fields, Record, language_tag};
use crate::listing::InputFile;
use crate::source::is_stdin;
use crate::{Format, SkipReason, numbers, url};

/// What parsing a page or a record needs besides its bytes.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub file: &'a InputFile,
    pub decoding: &'a Decoding,
    pub fields: &'a Fields,
    pub selection: &'a html::Selection,
}

impl Context<'_> {
    /// The id of the file's record `number`, for want of one of its own.
    pub fn numbered(&self, number: u64) -> String {
        format!("{}#{number}", self.file.name())
    }

    /// Makes a document of the file's record `number`.
    pub fn record(&self, record: &impl Record, number: u64) -> Result<Draft> {
        let mut document = self.fields.document(record, || self.numbered(number))?;
        let notations = self.file.notations.get().map(|it| &**it);
        for (name, value) in &mut document.sort {
            if let Some(known) = notations.map(|notations| notations.of(name))
                && let Err(advice) = numbers::normalise_with(value, known)
                && known.mark == Some(numbers::Mark::Either)
            {
                self.decoding
                    .warn(format!("{} is ambiguous; {advice}", quoted(value)));
            }
        }
        let mut draft = Draft::from(document);
        if !self.selection.is_plain && html::is_fragment(&draft.document.text) {
            let page = html::parse_rendered(&draft.document.text, self)?;
            draft.signals.block_starts = page.signals.block_starts;
            draft.signals.shapes = page.signals.shapes;
            draft.signals.code = page.signals.code;
            draft.is_abridged = page.is_abridged;
            draft.document.text = page.document.text;
            draft.document.headings = page.document.headings;
        }
        draft.signals.numbers = self.fields.numbers_with(record, &[], notations)?;
        Ok(draft)
    }
}

/// Whether a title in a file's properties is what a program put there, in any common language.
fn is_stock_title(title: &str) -> bool {
    const UNTITLED: &str = "untitled|untitled document|untitled presentation|unbenannt|ohne titel|sans titre|sans nom|\
        sin título|senza titolo|senza nome|sem título|naamloos|bez tytułu|без названия|без имени|無題|无标题|未命名|제목 없음";
    // These are followed by a number.
    const NUMBERED: &str = "slide|folie|diapositive|diapositiva|dia|slajd|snímek|lysbilde|слайд|スライド|幻灯片|投影片|슬라이드|\
        document|dokument|documento|документ|presentation|präsentation|présentation|presentación|presentazione|\
        apresentação|презентация|book|mappe|classeur|libro|книга";
    let title = title.trim().to_lowercase();
    let stem = title.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
    let is_among = |list: &str| list.split('|').any(|name| name == stem);
    let is_file_name = [
        ".doc", ".docx", ".dvi", ".indd", ".pdf", ".odt", ".ppt", ".pptx", ".xls", ".xlsx",
    ];
    is_among(UNTITLED)
        || is_among(NUMBERED) && title[stem.len()..].trim() == "1"
        // "PowerPoint Presentation" has up to four words in other languages.
        || title.contains("powerpoint") && title.split(' ').count() <= 4
        || ["microsoft word - ", "microsoft powerpoint - "].iter().any(|start| title.starts_with(start))
        || is_file_name.iter().any(|ending| title.ends_with(ending))
}

/// Hands a page's bytes to the parser of its format. Nothing is yet taken from the file's name.
pub(crate) fn parse_contents(format: Format, bytes: &[u8], context: &Context) -> Result<Draft> {
    let text = || -> Result<Cow<str>> {
        let text = context.decoding.decode(bytes, None)?;
        refuse_binary(&text)?;
        // A colour's code would stick to the word after it.
        Ok(
            match !context.selection.is_plain && text.contains("\x1b[") {
                true => prose::without_colours(&text).into(),
                false => text,
            },
        )
    };
    let is_packed = bytes.starts_with(b"PK") || bytes.starts_with(office::COMPOUND_FILE);
    let parse = || match format {
        Format::Html => html::parse_page(bytes, context),
        Format::Markdown => markdown::parse(&text()?, context),
        Format::Pdf => pdf::parse(bytes, context),
        Format::Docx | Format::Xlsx if !is_packed => {
            office::disguised::parse(bytes, context).unwrap_or_else(|| match text() {
                // Excel also opens a table of plain text under its own name.
                Ok(text) if format == Format::Xlsx && text.contains(['\t', ',', ';']) => {
                    Ok(Document::new("", text.trim_matches(is_padding)).into())
                }
                _ => Err(damaged("it is no ZIP archive")),
            })
        }
        Format::Docx => office::word::parse(bytes, context),
        Format::Pptx => office::powerpoint::parse(bytes, context.decoding),
        Format::Xlsx => office::excel::parse(bytes),
        Format::Odf => office::open_document::parse(bytes),
        Format::Epub => office::epub::parse(bytes, context),
        Format::Rtf => rtf::parse(bytes),
        Format::Ipynb => notebook::parse(&text()?, context),
        Format::Rst => rst::parse(&text()?, context.selection.is_plain),
        Format::Asciidoc => asciidoc::parse(&text()?),
        Format::Eml => mail::parse(bytes, context),
        // A title taken from the first line would cut that line's phrases, or count its words twice.
        _ => Ok(Document::new("", text()?.trim_matches(is_padding)).into()),
    };
    // These formats are vast, and one odd file that trips a library must not end a build.
    catch_unwind(AssertUnwindSafe(parse))
        .unwrap_or_else(|_| Err(Fault::malformed("the file is damaged")))
}

/// Makes a draft of a page, unless its site keeps it out of search.
pub(crate) fn parse(format: Format, bytes: &[u8], context: &Context) -> Result<Draft> {
    let mut draft = parse_contents(format, bytes, context)?;
    if let Some(search) = &context.file.site_search {
        let generator = draft.markup.as_ref().map_or("", |page| &page.generator);
        if search.leaves_out(&context.file.path, generator) {
            return Err(Fault::skip(SkipReason::NoIndex));
        }
    }
    name_after_file(&mut draft, format, context);
    Ok(draft)
}

/// Gives a page its id and its URL, and its file's name for want of a title.
fn name_after_file(draft: &mut Draft, format: Format, context: &Context) {
    if !is_stdin(&context.file.path) {
        // The words of a page's path are keywords, so that `guide/tides.md` is found by "guide".
        let path = url::route(&context.file.name()).replace('/', " ");
        draft
            .signals
            .keywords
            .extend(Some(path).filter(|it| !it.is_empty()));
        let title = &mut draft.document.title;
        let is_untitled = title.is_empty() || format == Format::Pdf && is_stock_title(title);
        if is_untitled && !context.selection.is_plain {
            *title = context.file.stem();
        }
    }
    let document = &mut draft.document;
    document.id = context.file.name();
    document.language = document
        .language
        .take()
        .or_else(|| locale_folder(context.file));
    if document.url.is_empty() {
        document.url = url::from_path(&context.file.relative);
    }
}

/// The innermost folder named like `pt-BR`, up to the input folder itself. Two letters alone, as in
/// `it/` or `ui/`, prove too little.
pub(crate) fn locale_folder(file: &InputFile) -> Option<String> {
    let is_locale = |name: &&str| {
        matches!(
            name.as_bytes(),
            [
                b'a'..=b'z',
                b'a'..=b'z',
                b'-' | b'_',
                b'A'..=b'Z',
                b'A'..=b'Z'
            ]
        )
    };
    let folders = file
        .path
        .iter()
        .rev()
        .skip(1)
        .take(file.relative.iter().count());
    folders
        .filter_map(|name| name.to_str())
        .find(is_locale)
        .and_then(language_tag)
}
