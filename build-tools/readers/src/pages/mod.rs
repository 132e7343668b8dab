//! Files that make one document each.

mod composer;
mod front_matter;
pub(crate) mod html;
mod light_markup;
mod mail;
pub(crate) mod markdown;
mod notebook;
mod office;
mod pdf;
pub(crate) mod prose;
mod rtf;

use std::panic::{AssertUnwindSafe, catch_unwind};

use wavetop_core::Document;

use crate::draft::Draft;
use crate::encoding::{Decoding, is_padding, refuse_binary};
use crate::fault::{Fault, Result};
use crate::fields::{Fields, Record, language_tag};
use crate::listing::InputFile;
use crate::source::is_stdin;
use crate::{Format, url};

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
        let document = self.fields.document(record, || self.numbered(number))?;
        let mut draft = Draft::from(document);
        if !self.selection.is_plain && html::is_fragment(&draft.document.text) {
            let page = html::parse_rendered(&draft.document.text, self)?;
            draft.signals.block_starts = page.signals.block_starts;
            draft.signals.code = page.signals.code;
            draft.document.text = page.document.text;
            draft.document.headings = page.document.headings;
        }
        draft.signals.numbers = self.fields.numbers(record, &[])?;
        Ok(draft)
    }
}

/// Whether a title in a file's properties is what a program put there.
fn is_stock_title(title: &str) -> bool {
    let title = title.trim().to_ascii_lowercase();
    let stock = ["untitled", "powerpoint presentation", "slide 1"];
    let is_file_name = [".doc", ".docx", ".dvi", ".indd", ".pdf", ".odt"];
    stock.contains(&&*title)
        || title.starts_with("microsoft word - ")
        || is_file_name.iter().any(|ending| title.ends_with(ending))
}

/// All that a file's bytes tell, whatever its name.
pub(crate) fn parse_contents(format: Format, bytes: &[u8], context: &Context) -> Result<Draft> {
    let text = || {
        let text = context.decoding.decode(bytes, None)?;
        refuse_binary(&text).map(|()| text)
    };
    let parse = || match format {
        Format::Html => html::parse_page(bytes, context),
        Format::Markdown => markdown::parse(&text()?, context),
        Format::Pdf => pdf::parse(bytes, context.decoding).map(Draft::from),
        Format::Docx => office::word::parse(bytes),
        Format::Pptx => office::powerpoint::parse(bytes),
        Format::Xlsx => office::excel::parse(bytes),
        Format::Odf => office::open_document::parse(bytes),
        Format::Epub => office::epub::parse(bytes, context),
        Format::Rtf => rtf::parse(bytes),
        Format::Ipynb => markdown::parse(&notebook::to_markdown(&text()?)?, context),
        Format::Rst => light_markup::parse_rst(&text()?),
        Format::Asciidoc => light_markup::parse_asciidoc(&text()?),
        Format::Eml => mail::parse(bytes, context),
        // A title taken from the first line would cut that line's phrases, or count its words twice.
        _ => Ok(Document::new("", text()?.trim_matches(is_padding)).into()),
    };
    // These formats are vast, and one odd file that trips a library must not end a build.
    catch_unwind(AssertUnwindSafe(parse))
        .unwrap_or_else(|_| Err(Fault::malformed("the file is damaged")))
}

pub(crate) fn parse(format: Format, bytes: &[u8], context: &Context) -> Result<Draft> {
    let mut draft = parse_contents(format, bytes, context)?;
    if !is_stdin(&context.file.path) {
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
    Ok(draft)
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
