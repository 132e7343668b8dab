//! Which format a file is in, by its name or by its first bytes.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use wavetop_core::Error;

use crate::fields;

/// A kind of input. Any of them may be gzipped.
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
}

impl Format {
    /// The names that [`FromStr`] accepts.
    pub const NAMES: &[&str] = &[
        "html", "markdown", "text", "pdf", "json", "jsonl", "csv", "tsv", "trec", "warc",
    ];

    /// Whether a file makes one document rather than many.
    pub(crate) fn is_page(self) -> bool {
        matches!(self, Self::Html | Self::Markdown | Self::Text | Self::Pdf)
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
    [fields::ID, fields::TEXT]
        .iter()
        .all(|names| cells.clone().any(|cell| names.contains(&cell)))
}

/// A file's extension in lower case, looking past `.gz`. Empty if it has none.
pub(crate) fn extension(path: &Path) -> String {
    let name = path
        .file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.')
        .map_or("", |(_, extension)| extension)
        .to_owned()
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
