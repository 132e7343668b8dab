//! Why a page or a record made no document, before anyone knows its file or what to do about it.

use std::path::Path;
use std::{fmt, io};

use wavetop_core::Error;

use crate::SkipReason;
use crate::limits::DOCUMENT_BYTES;

pub(crate) type Result<T, E = Fault> = std::result::Result<T, E>;

#[derive(Clone, Debug, thiserror::Error)]
#[error("{cause}")]
pub(crate) struct Fault {
    pub kind: Kind,
    /// The line, from 1. It is 0 until someone who knows the line sets it with [`Self::at`].
    pub line: u64,
    pub cause: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Io,
    Malformed,
    /// Malformed within one line, after which reading can go on.
    Record,
    /// Well formed, but not shaped like a document.
    NoDocument,
    /// A number field holds something else.
    Number,
    Limit,
    Skip(SkipReason),
}

impl Fault {
    pub fn new(kind: Kind, cause: impl fmt::Display) -> Self {
        Self {
            kind,
            line: 0,
            cause: cause.to_string(),
        }
    }

    pub fn malformed(cause: impl fmt::Display) -> Self {
        Self::new(Kind::Malformed, cause)
    }

    pub fn no_document(cause: impl fmt::Display) -> Self {
        Self::new(Kind::NoDocument, cause)
    }

    pub fn skip(reason: SkipReason) -> Self {
        Self::new(Kind::Skip(reason), reason)
    }

    /// `what` is past a limit of `limit` `units`.
    pub fn limit(what: &str, limit: usize, units: &str) -> Self {
        Self::new(
            Kind::Limit,
            format!("{what} is past the limit of {limit} {units}"),
        )
    }

    pub fn too_large() -> Self {
        Self::limit("the document's size", DOCUMENT_BYTES >> 20, "MiB")
    }

    /// Sets the line, unless a more exact one is set.
    pub fn at(mut self, line: u64) -> Self {
        if self.line == 0 {
            self.line = line;
        }
        self
    }

    pub fn message(&self, path: &Path) -> String {
        format!("{}: {}", describe(path, self.line), printable(&self.cause))
    }

    pub fn into_error(self, path: &Path) -> Error {
        let message = self.message(path);
        match self.kind {
            Kind::Io => Error::Io(message),
            Kind::Limit => Error::Limit(message),
            Kind::Malformed | Kind::Record | Kind::NoDocument | Kind::Number | Kind::Skip(_) => {
                Error::Input(message)
            }
        }
    }
}

/// A fault travels through [`io::Read`] adapters inside an [`io::Error`].
impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Self {
        error
            .downcast()
            .unwrap_or_else(|error| Self::new(Kind::Io, error))
    }
}

impl From<Fault> for io::Error {
    fn from(fault: Fault) -> Self {
        Self::other(fault)
    }
}

/// The fault of a binary file whose structure is broken.
pub(crate) fn damaged(cause: impl fmt::Display) -> Fault {
    Fault::malformed(format!(
        "the file is damaged, or not what its name says ({cause})"
    ))
}

/// `path:line`, or the path alone for line 0.
pub(crate) fn describe(path: &Path, line: u64) -> String {
    let name = match &*path.to_string_lossy() {
        "-" => "standard input".to_owned(),
        name => printable(name),
    };
    if line == 0 {
        name
    } else {
        format!("{name}:{line}")
    }
}

/// The start of a user's text, in quotes, for a message.
pub(crate) fn quoted(text: &str) -> String {
    const MOST_CHARACTERS: usize = 40;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("\"{}…\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}

fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() {
            safe.extend(c.escape_default());
        } else {
            safe.push(c);
        }
    }
    safe
}
