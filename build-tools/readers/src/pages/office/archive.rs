//! The parts of a ZIP archive, streamed within a limit on all that is read of them.

use std::cell::Cell;
use std::collections::HashMap;
use std::io::{self, Cursor, Read};
use std::rc::Rc;

use percent_encoding::percent_decode_str;
use unicode_normalization::UnicodeNormalization;
use zip::ZipArchive;

use super::xml::{self, Event};
use crate::fault::{Fault, Result, damaged, quoted};
use crate::limits::ARCHIVE_BYTES;
use crate::source::read_whole;

/// How the older Office formats start, and the newer ones once they are encrypted.
pub(crate) const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
/// Opening a part is charged this much. Otherwise a list could name one empty part without end.
const OPENING_BYTES: usize = 16 * 1024;
/// Links between parts are kept in memory, unlike most XML. So each is charged this much, and a
/// multiple of its name's length.
const LINK_BYTES: usize = 1024;
const LINK_NAME_FACTOR: usize = 16;

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// Each part's number, by the [`key`] of its name.
    numbers: HashMap<String, usize>,
    bytes_left: Rc<Cell<usize>>,
}

/// A link from one part of an Office file to another.
pub(super) struct Relationship {
    /// The last name of its type, such as `slide`.
    pub kind: String,
    pub part: String,
}

/// A part's links, by their ids.
pub(super) type Relationships = std::collections::BTreeMap<String, Relationship>;

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        if bytes.starts_with(COMPOUND_FILE) {
            return Err(Fault::malformed(
                "the file needs a password, or is in an Office format from before 2007; \
                 save it again without one, as .docx, .pptx or .xlsx",
            ));
        }
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = zip.file_names().zip(0..);
        let numbers = names.filter_map(|(name, number)| Some((key(&name.ok()?), number)));
        Ok(Self {
            numbers: numbers.collect(),
            zip,
            bytes_left: Rc::new(Cell::new(ARCHIVE_BYTES)),
        })
    }

    /// An archive that was a part of this one, and shares its limit.
    pub fn inner<'b>(&self, bytes: &'b [u8]) -> Result<Archive<'b>> {
        Ok(Archive {
            bytes_left: self.bytes_left.clone(),
            ..Archive::open(bytes)?
        })
    }

    /// The parts' names, in lower case.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.numbers.keys().map(String::as_str)
    }

    pub fn has(&self, name: &str) -> bool {
        self.numbers.contains_key(&key(name))
    }

    pub fn require(&self, name: &str) -> Result<()> {
        match self.has(name) {
            true => Ok(()),
            false => Err(damaged(format!("it lacks {}", quoted(name)))),
        }
    }

    /// Hands a part's bytes to `read`. A part that is not there is empty.
    pub fn stream<T>(
        &self,
        name: &str,
        read: impl FnOnce(&mut dyn Read) -> Result<T>,
    ) -> Result<T> {
        self.charge(OPENING_BYTES)?;
        let Some(&number) = self.numbers.get(&key(name)) else {
            return read(&mut io::empty());
        };
        // A copy is cheap, and lets `read` open other parts meanwhile.
        let mut zip = self.zip.clone();
        let part = zip.by_index(number).map_err(damaged)?;
        read(&mut Charged {
            part,
            archive: self,
        })
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>> {
        self.stream(name, |part| read_whole(part, 0))
    }

    /// [`xml::walk`] over a part.
    pub fn walk(
        &self,
        name: &str,
        left_out: &[&str],
        visit: impl FnMut(Event<'_>) -> Result<()>,
    ) -> Result<bool> {
        self.stream(name, |part| xml::walk(part, left_out, visit))
    }

    /// The name of an Office file's main part.
    pub fn main_part(&self) -> Result<String> {
        let mut parts = self.relationships("")?.into_values();
        let main = parts.find(|link| link.kind == "officeDocument");
        let main = main.ok_or_else(|| damaged("it has no main part"))?.part;
        self.require(&main).map(|()| main)
    }

    pub fn relationships(&self, part: &str) -> Result<Relationships> {
        let name = part.rsplit('/').next().unwrap_or_default();
        let mut links = Relationships::new();
        self.walk(
            &resolve(part, &format!("_rels/{name}.rels")),
            &[],
            |event| {
                if let Event::Open(link) = event
                    && let Some(target) = link.attribute("Target")
                {
                    let kind = link.attribute("Type").unwrap_or_default();
                    let kind = kind.rsplit('/').next().unwrap_or_default().to_owned();
                    let part = resolve(part, &target);
                    self.charge(LINK_BYTES + LINK_NAME_FACTOR * part.len())?;
                    links.insert(
                        link.attribute("Id").unwrap_or_default(),
                        Relationship { kind, part },
                    );
                }
                Ok(())
            },
        )?;
        Ok(links)
    }

    fn charge(&self, bytes: usize) -> Result<()> {
        let left = self.bytes_left.get().checked_sub(bytes);
        let past_limit = || Fault::limit("the unpacked size", ARCHIVE_BYTES >> 30, "GiB");
        self.bytes_left.set(left.ok_or_else(past_limit)?);
        Ok(())
    }
}

/// Counts the bytes as they come, since stated sizes may be lies.
struct Charged<'a, R> {
    part: R,
    archive: &'a Archive<'a>,
}

impl<R: Read> Read for Charged<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.part.read(buffer).map_err(damaged)?;
        self.archive.charge(length)?;
        Ok(length)
    }
}

/// What the spellings of a part's name share. Writers differ in slashes, escapes, case and accents.
fn key(name: &str) -> String {
    resolve("", name).to_lowercase().nfc().collect()
}

/// The part that a link in `part` leads to.
pub(super) fn resolve(part: &str, link: &str) -> String {
    let link = percent_decode_str(link).decode_utf8_lossy();
    let is_absolute = link.starts_with(['/', '\\']);
    let mut names: Vec<&str> = part.split('/').filter(|_| !is_absolute).collect();
    names.pop();
    for name in link.split(['/', '\\']) {
        match name {
            "" | "." => {}
            ".." => _ = names.pop(),
            name => names.push(name),
        }
    }
    names.join("/")
}
