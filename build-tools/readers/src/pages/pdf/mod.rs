//! The text of a PDF, with a link target at the top of each page.

mod font;
mod layout;
mod line;

use std::panic::catch_unwind;

use lopdf::{Dictionary, Document as Pdf, LoadOptions, Object};
use wavetop_core::{Document, Heading};

use self::layout::Layout;
use crate::SkipReason;
use crate::fault::{Fault, Kind, Result};
use crate::fields::language_tag;
use crate::limits::DOCUMENT_BYTES;
use crate::records::sgml::one_line;

pub(crate) fn parse(bytes: &[u8]) -> Result<Document> {
    // The format is vast, and one odd file must not end a build.
    catch_unwind(|| extract(bytes)).unwrap_or_else(|_| Err(Fault::malformed("the PDF is damaged")))
}

fn extract(bytes: &[u8]) -> Result<Document> {
    let pdf = Pdf::load_mem_with_options(
        bytes,
        LoadOptions::with_max_decompressed_size(DOCUMENT_BYTES),
    )
    .map_err(fault)?;
    if pdf.is_encrypted() {
        return Err(Fault::malformed("the PDF needs a password"));
    }
    let (mut layout, mut headings, mut pages) = (Layout::new(&pdf), Vec::new(), 0);
    for page in pdf.page_iter() {
        pages += 1;
        let length = layout.prose.text.len();
        layout.read_page(page)?;
        let start = layout.prose.start_after(length);
        if start < layout.prose.text.len() {
            headings.push(Heading {
                span: start..start,
                anchor: format!("page={pages}"),
            });
        }
    }
    if pages == 0 {
        return Err(Fault::malformed("the PDF is damaged: it has no pages"));
    }
    if layout.prose.text.is_empty() {
        return Err(if layout.met_unmapped_text {
            Fault::malformed("the PDF's fonts do not say which characters they draw")
        } else {
            Fault::new(
                Kind::Skip(SkipReason::NoText),
                "the PDF has no text; a scan needs OCR first",
            )
        });
    }
    let string = |dictionary: Option<&Dictionary>, key: &[u8]| {
        lopdf::decode_text_string(entry(&pdf, dictionary?, key)?).ok()
    };
    let title = string(child(&pdf, &pdf.trailer, b"Info"), b"Title").unwrap_or_default();
    Ok(Document {
        title: one_line(title.trim_matches(['\0', '\u{feff}'])),
        language: string(pdf.catalog().ok(), b"Lang").and_then(|tag| language_tag(&tag)),
        text: layout.prose.text,
        headings,
        ..Document::default()
    })
}

fn fault(error: lopdf::Error) -> Fault {
    match error {
        lopdf::Error::Decompress(lopdf::DecompressError::MemoryLimitExceeded { .. }) => {
            Fault::too_large()
        }
        error => Fault::malformed(format!("the PDF is damaged: {error}")),
    }
}

fn entry<'a>(pdf: &'a Pdf, dictionary: &'a Dictionary, key: &[u8]) -> Option<&'a Object> {
    dictionary.get_deref(key, pdf).ok()
}

fn child<'a>(pdf: &'a Pdf, dictionary: &'a Dictionary, key: &[u8]) -> Option<&'a Dictionary> {
    entry(pdf, dictionary, key)?.as_dict().ok()
}

fn number(pdf: &Pdf, object: &Object) -> Option<f32> {
    pdf.dereference(object).ok()?.1.as_float().ok()
}
