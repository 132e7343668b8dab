//! Files that make one document each.

mod front_matter;
pub(crate) mod html;
pub(crate) mod markdown;
pub(crate) mod pdf;
mod prose;

use wavetop_core::Document;

use crate::draft::Draft;
use crate::encoding::{Decoding, is_padding, refuse_binary};
use crate::fault::Result;
use crate::fields::{Fields, Record, language_tag};
use crate::listing::InputFile;
use crate::source::{self, Odometer, is_stdin};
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
    /// Makes a document of the file's record `number`.
    pub fn record(&self, record: &impl Record, number: u64) -> Result<Draft> {
        let numbered = || format!("{}#{number}", self.file.name());
        let mut draft = Draft::from(self.fields.document(record, numbered)?);
        draft.signals.numbers = self.fields.numbers(record, &[])?;
        Ok(draft)
    }
}

pub(crate) fn read(file: &InputFile) -> Result<Vec<u8>> {
    source::read_whole(
        source::open(&file.path, &Odometer::default())?,
        file.size.unwrap_or(0),
    )
}

pub(crate) fn parse(format: Format, bytes: &[u8], context: &Context) -> Result<Draft> {
    let text = || {
        let text = context.decoding.decode(bytes, None)?;
        refuse_binary(&text).map(|()| text)
    };
    let mut draft = match format {
        Format::Html => html::parse_page(bytes, context)?,
        Format::Markdown => markdown::parse(&text()?, context)?,
        Format::Pdf => pdf::parse(bytes)?.into(),
        // A title taken from the first line would cut that line's phrases, or count its words twice.
        _ => Document::new("", text()?.trim_matches(is_padding)).into(),
    };
    if !is_stdin(&context.file.path) {
        let path = url::route(&context.file.name()).replace('/', " ");
        draft
            .signals
            .keywords
            .extend(Some(path).filter(|it| !it.is_empty()));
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
fn locale_folder(file: &InputFile) -> Option<String> {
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
