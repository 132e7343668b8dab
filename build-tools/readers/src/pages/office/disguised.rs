//! Files that Office opens, though they are not what their names say. Many programs export HTML as
//! `.xls`, or RTF as `.doc`.

use super::excel;
use crate::draft::Draft;
use crate::encoding::Decoding;
use crate::fault::Result;
use crate::pages::{Context, html, mail, rtf};

const HEAD_BYTES: usize = 1024;

/// `None` unless the first bytes are those of RTF, HTML, a web archive or Excel's XML.
pub(crate) fn parse(bytes: &[u8], context: &Context) -> Option<Result<Draft>> {
    let head = &bytes[..bytes.len().min(HEAD_BYTES)];
    let head = Decoding::default().decode(head, None).ok()?;
    let head = head.trim_start().to_ascii_lowercase();
    Some(if head.starts_with("{\\rtf") {
        rtf::parse(bytes)
    } else if head.starts_with("mime-version:") {
        mail::parse_web_archive(bytes, context)
    } else if !head.starts_with('<') {
        return None;
    } else if head.contains("office:spreadsheet") && !head.contains("<html") {
        excel::xml_2003::parse(bytes)
    } else {
        html::parse_chapter(bytes, context)
    })
}
