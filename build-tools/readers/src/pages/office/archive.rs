//! The parts of a ZIP archive, read within a limit on all that they expand to.

use std::io::{self, Cursor, Read};

use percent_encoding::percent_decode_str;
use zip::ZipArchive;
use zip::result::ZipError;

use super::Properties;
use super::xml::{self, Event};
use crate::fault::{Fault, Result, quoted};
use crate::limits::ARCHIVE_BYTES;
use crate::source::read_whole;

/// How the older Office formats start, and the newer ones once they are encrypted.
pub(super) const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    bytes_left: u64,
}

/// A link from one part of an Office file to another.
pub(super) struct Relationship {
    pub id: String,
    /// The last name of its type, such as `slide`.
    pub kind: String,
    pub part: String,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        if bytes.starts_with(COMPOUND_FILE) {
            return Err(Fault::malformed(
                "the file needs a password, or is in an Office format from before 2007; \
                 save it again without one, as .docx, .pptx or .xlsx",
            ));
        }
        Ok(Self {
            zip: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?,
            bytes_left: ARCHIVE_BYTES as u64,
        })
    }

    /// A part's bytes, or none if there is no such part.
    pub fn optional(&mut self, name: &str) -> Result<Vec<u8>> {
        let bytes = match self.zip.by_name(name) {
            Ok(part) => read_whole(part, 0)?,
            Err(ZipError::FileNotFound) => Vec::new(),
            Err(error) => return Err(damaged(error)),
        };
        self.charge(bytes.len() as u64)?;
        Ok(bytes)
    }

    pub fn part(&mut self, name: &str) -> Result<Vec<u8>> {
        let bytes = self.optional(name)?;
        match bytes.is_empty() {
            true => Err(damaged(format!("it lacks {}", quoted(name)))),
            false => Ok(bytes),
        }
    }

    /// Holds the limit for a library that reads the archive itself. Stated sizes may be lies.
    pub fn check_expansion(&mut self) -> Result<()> {
        for number in 0..self.zip.len() {
            let part = self.zip.by_index(number).map_err(damaged)?;
            let bytes = io::copy(&mut part.take(self.bytes_left + 1), &mut io::sink())?;
            self.charge(bytes)?;
        }
        Ok(())
    }

    /// The name of an Office file's main part.
    pub fn main_part(&mut self) -> Result<String> {
        let mut parts = self.relationships("")?.into_iter();
        let main = parts.find(|link| link.kind == "officeDocument");
        Ok(main.ok_or_else(|| damaged("it has no main part"))?.part)
    }

    /// An Office file's properties.
    pub fn properties(&mut self) -> Result<Properties> {
        Properties::read(&self.optional("docProps/core.xml")?)
    }

    pub fn relationships(&mut self, part: &str) -> Result<Vec<Relationship>> {
        let name = part.rsplit('/').next().unwrap_or_default();
        let source = self.optional(&resolve(part, &format!("_rels/{name}.rels")))?;
        let mut links = Vec::new();
        xml::walk(&source, &[], |event| {
            if let Event::Open(link) = event
                && let Some(target) = link.attribute("Target")
            {
                let kind = link.attribute("Type").unwrap_or_default();
                links.push(Relationship {
                    id: link.attribute("Id").unwrap_or_default(),
                    kind: kind.rsplit('/').next().unwrap_or_default().to_owned(),
                    part: resolve(part, &target),
                });
            }
            Ok(())
        })?;
        Ok(links)
    }

    fn charge(&mut self, bytes: u64) -> Result<()> {
        // Nothing is free, or a list that names one empty part over and over would never end.
        let left = self.bytes_left.checked_sub(bytes.max(1024));
        self.bytes_left =
            left.ok_or_else(|| Fault::limit("the unpacked size", ARCHIVE_BYTES >> 20, "MiB"))?;
        Ok(())
    }
}

/// The part that a link in `part` leads to.
pub(super) fn resolve(part: &str, link: &str) -> String {
    let link = percent_decode_str(link).decode_utf8_lossy();
    let mut names: Vec<&str> = part.split('/').filter(|_| !link.starts_with('/')).collect();
    names.pop();
    for name in link.split('/') {
        match name {
            "" | "." => {}
            ".." => _ = names.pop(),
            name => names.push(name),
        }
    }
    names.join("/")
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::malformed(format!(
        "the file is damaged, or not what its name says ({cause})"
    ))
}
