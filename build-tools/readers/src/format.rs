//! Which format a file is in, by its name or by its first bytes.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use wavetop_core::Error;

/// The usual names of the field with a record's id. A line that has one of these and one of
/// [`TEXT_FIELDS`] is taken for a table's header.
pub(crate) const ID_FIELDS: &[&str] = &["id", "_id", "docid", "doc_id", "docno"];
/// The usual names of the field with a record's text.
pub(crate) const TEXT_FIELDS: &[&str] = &[
    "text",
    "contents",
    "content",
    "body",
    "abstract",
    "description",
];

/// A kind of input. Any of them may be compressed with gzip, Zstandard or `compress`.
///
/// ```
/// use wavetop_readers::Format;
///
/// assert_eq!("md".parse::<Format>()?, Format::Markdown);
/// assert_eq!(Format::Markdown.to_string(), "markdown");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// A web page.
    Html,
    /// CommonMark with GitHub's extensions, and front matter in YAML or TOML.
    Markdown,
    /// Plain text.
    Text,
    /// The text of a PDF.
    Pdf,
    /// An array of records.
    Json,
    /// JSON Lines: one record a line.
    Jsonl,
    /// A table with a header, parted by commas, semicolons, tabs or bars.
    Csv,
    /// A table parted by tabs.
    Tsv,
    /// `<DOC>` records, of text or of web pages.
    Trec,
    /// A web archive, or its WET form.
    Warc,
    /// A Word document.
    Docx,
    /// A PowerPoint presentation.
    Pptx,
    /// An Excel workbook, also as `.xls` or `.xlsb`.
    Xlsx,
    /// An OpenDocument text, presentation or spreadsheet.
    Odf,
    /// A book.
    Epub,
    /// Rich Text Format.
    Rtf,
    /// A Jupyter notebook.
    Ipynb,
    /// reStructuredText.
    Rst,
    /// AsciiDoc.
    Asciidoc,
    /// One mail message.
    Eml,
    /// A mailbox.
    Mbox,
}

impl Format {
    /// The names that [`FromStr`] accepts.
    pub const NAMES: &[&str] = &[
        "html", "markdown", "text", "pdf", "json", "jsonl", "csv", "tsv", "trec", "warc", "docx",
        "pptx", "xlsx", "odf", "epub", "rtf", "ipynb", "rst", "asciidoc", "eml", "mbox",
    ];

    /// Whether a file makes one document rather than many.
    pub(crate) fn is_page(self) -> bool {
        use Format::{Csv, Json, Jsonl, Mbox, Trec, Tsv, Warc};
        !matches!(self, Json | Jsonl | Csv | Tsv | Trec | Warc | Mbox)
    }

    /// Whether a file may be mostly pictures, which are not read.
    pub(crate) fn holds_pictures(self) -> bool {
        use Format::{Docx, Epub, Ipynb, Odf, Pdf, Pptx, Rtf, Xlsx};
        matches!(self, Pdf | Docx | Pptx | Xlsx | Odf | Epub | Rtf | Ipynb)
    }

    /// The format that a file's name announces.
    pub(crate) fn of_name(path: &Path) -> Option<Self> {
        let stem = path.file_prefix().unwrap_or_default();
        let extension = extension(path);
        // Also `README.Debian`, but not a picture of one.
        let is_readme = stem.eq_ignore_ascii_case("readme")
            && !matches!(&*extension, "png" | "jpg" | "gif" | "svg" | "doc" | "zip");
        Self::from_extension(&extension).or(is_readme.then_some(Self::Text))
    }

    pub(crate) fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension {
            "html" | "htm" | "xhtml" => Self::Html,
            "markdown" | "md" | "mdx" | "mdown" | "mkd" => Self::Markdown,
            "text" | "txt" => Self::Text,
            "pdf" => Self::Pdf,
            "json" => Self::Json,
            "jsonl" | "ndjson" => Self::Jsonl,
            "csv" => Self::Csv,
            "tsv" | "tab" => Self::Tsv,
            "trec" | "trectext" | "trecweb" => Self::Trec,
            "warc" | "wet" => Self::Warc,
            "docx" | "docm" | "dotx" | "dotm" => Self::Docx,
            "pptx" | "pptm" | "ppsx" | "potx" => Self::Pptx,
            "xlsx" | "xlsm" | "xlsb" | "xls" | "xltx" => Self::Xlsx,
            "odf" | "odt" | "odp" | "ods" | "odg" | "fodt" | "fodp" | "fods" | "fodg" => Self::Odf,
            "ott" | "otp" | "ots" | "otg" | "odm" => Self::Odf,
            "epub" => Self::Epub,
            "rtf" => Self::Rtf,
            "ipynb" => Self::Ipynb,
            "rst" => Self::Rst,
            "asciidoc" | "adoc" => Self::Asciidoc,
            "eml" => Self::Eml,
            "mbox" => Self::Mbox,
            _ => return None,
        })
    }

    /// The format that `head`, a file's first bytes after decompression, announces.
    pub(crate) fn sniff(head: &[u8]) -> Option<Self> {
        // Without zeros and marks, ASCII reads the same in UTF-8 and UTF-16.
        let ascii = head.iter().filter(|byte| (1..128).contains(*byte));
        let text: String = ascii
            .map(|byte| byte.to_ascii_lowercase() as char)
            .collect();
        let text = text.trim_start();
        let first_line = text.lines().next().unwrap_or_default().trim_end();
        let after_bracket = text.strip_prefix('[').map(str::trim_start);
        Some(if text.starts_with("%pdf-") {
            Self::Pdf
        } else if text.starts_with("{\\rtf") {
            Self::Rtf
        } else if text.starts_with("from ") && text.lines().nth(1).is_some_and(is_mail_header) {
            Self::Mbox
        } else if is_mail(text) {
            Self::Eml
        } else if text.starts_with("warc/") {
            Self::Warc
        } else if text.starts_with('<') && text.contains("<doc>") && text.contains("<docno>") {
            Self::Trec
        } else if text.starts_with('<') && (text.contains("<html") || text.contains("doctype html"))
        {
            Self::Html
        } else if first_line == "{"
            || after_bracket.is_some_and(|rest| rest.starts_with(['{', ']']))
        {
            Self::Json
        } else if text.starts_with('{') {
            Self::Jsonl
        } else if is_header(first_line) {
            Self::Csv
        } else {
            return None;
        })
    }
}

/// Whether a line names an id and a text, as a table's first would.
fn is_header(line: &str) -> bool {
    let cells = line
        .split([',', ';', '\t', '|'])
        .map(|cell| cell.trim_matches([' ', '"']));
    [ID_FIELDS, TEXT_FIELDS]
        .iter()
        .all(|names| cells.clone().any(|cell| names.contains(&cell)))
}

pub(crate) fn is_mail_header(line: &str) -> bool {
    let is_in_name = |c: char| c.is_ascii_alphanumeric() || matches!(c, '-' | '_');
    line.split_once(':')
        .is_some_and(|(name, _)| !name.is_empty() && name.chars().all(is_in_name))
}

/// Whether text in lower case starts with headers that only mail has.
fn is_mail(text: &str) -> bool {
    let headers = text.lines().take_while(|line| !line.is_empty());
    let has = |name: &str| headers.clone().any(|line| line.starts_with(name));
    let of_servers = ["return-path:", "received:", "delivered-to:", "message-id:"];
    is_mail_header(text) && (of_servers.into_iter().any(has) || has("from:") && has("subject:"))
}

/// Whether a file is placed or named as a Maildir's messages are: `cur/1709546400.M1P2.host:2,S`.
pub(crate) fn is_in_maildir(path: &Path) -> bool {
    const TIME_DIGITS: usize = 9;
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    let digits = name.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let is_in = |folder| path.parent().is_some_and(|it| it.ends_with(folder));
    // What is in `tmp` has not been delivered yet.
    (is_in("cur") || is_in("new") || digits >= TIME_DIGITS && !is_in("tmp")) && digits > 0
}

/// Whether a Maildir's message has the flag `T`. Windows allows no colon before the flags.
pub(crate) fn is_trashed(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let flags = name
        .rsplit_once("2,")
        .filter(|(start, _)| !start.ends_with(char::is_alphanumeric));
    flags.is_some_and(|(_, flags)| {
        flags.contains('T') && flags.chars().all(|c| c.is_ascii_alphabetic())
    })
}

/// A name without the ending of a compressed file. TREC's disks have `.z`, `.0z`, `.1z` and so on.
pub(crate) fn without_compression(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((stem, ending)) => match ending.to_ascii_lowercase().as_bytes() {
            b"gz" | b"zst" | b"z" | [b'0'..=b'9', b'z'] => stem,
            _ => name,
        },
        None => name,
    }
}

pub(crate) fn is_compressed(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    without_compression(&name).len() < name.len()
}

/// A file's extension in lower case, looking past compression. Empty if it has none.
pub(crate) fn extension(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let parts = without_compression(&name).rsplit_once('.');
    parts
        .map_or("", |(_, extension)| extension)
        .to_ascii_lowercase()
}

/// Whether a list that is parted by spaces has a word, in any case.
pub(crate) fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|it| it.eq_ignore_ascii_case(word))
}

/// What a file of a well-known format that we do not read is, and how to get at its text.
pub(crate) fn way_out(path: &Path) -> Option<&'static str> {
    Some(match &*extension(path) {
        "doc" | "dot" => "Word's format from before 2007 is not read; save the file as .docx",
        "ppt" | "pps" => "PowerPoint's format from before 2007 is not read; save the file as .pptx",
        "pages" | "numbers" => "Apple's formats are not read; export the file to PDF",
        "msg" | "pst" | "ost" => "Outlook's formats are not read; export the mail as .eml or .mbox",
        "mobi" | "azw" | "azw3" => "Kindle's formats are not read; convert the book to .epub",
        "zip" => "a ZIP file is opened only with --all-files; or unpack it, and name the folder",
        "tar" | "tgz" | "7z" | "rar" | "bz2" | "xz" => {
            "archives are not opened; unpack it, and name the folder"
        }
        "png" | "jpg" | "jpeg" | "gif" | "webp" | "heic" | "tif" | "tiff" | "djvu" => {
            "a picture is not read; run OCR on it first"
        }
        _ => return None,
    })
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::from_extension(&name.to_ascii_lowercase()).ok_or_else(|| {
            Error::Option(format!(
                "unknown format {name:?}; use one of {}",
                Self::NAMES.join(", ")
            ))
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Self::NAMES[*self as usize])
    }
}
