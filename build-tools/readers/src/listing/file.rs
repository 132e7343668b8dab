//! One input file: where it is, what it is called, and its bytes.

use std::fs::Metadata;
use std::io::{self, Cursor};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, UNIX_EPOCH};

use super::site_search::SiteSearch;
use crate::fault::{Fault, Result};
use crate::format::{extension, is_in_maildir, is_mail_header};
use crate::numbers::Notations;
use crate::source::{self, Odometer, Source};
use crate::{Format, url};

/// How many of a file's first bytes are searched for signs of its format.
pub(crate) const SNIFF_BYTES: usize = 512;

#[derive(Default)]
pub(crate) struct InputFile {
    pub path: PathBuf,
    /// The path below the input folder, or the name of a file given by itself.
    pub relative: PathBuf,
    /// `None` if only its content can tell.
    pub format: Option<Format>,
    /// Set if it is of no format that we know, and is read because of
    /// [`all_files`](crate::ReadOptions::all_files).
    pub extra: Option<Extra>,
    pub origin: Origin,
    /// `None` for a pipe.
    pub size: Option<u64>,
    pub times: Times,
    /// Whether its folder also holds pages, so that its records are to be found beside them.
    pub is_among_documents: bool,
    /// Why it could not be listed.
    pub fault: Option<Box<Fault>>,
    /// Set if it is in memory and on no disk.
    pub contents: Option<Arc<[u8]>>,
    /// Set if a program makes it as it is read, which can happen once.
    pub stream: Mutex<Option<Source>>,
    /// The search index that the generator of its site made.
    pub site_search: Option<Arc<SiteSearch>>,
    /// How a collection writes its numbers, once it has been opened.
    pub notations: OnceLock<Box<Notations>>,
}

/// The times by which a later build can tell that a file has changed. Each is 0 if it is not known.
#[derive(Clone, Copy, Default)]
pub(crate) struct Times {
    /// In nanoseconds since 1970.
    pub modified: u64,
    /// Unix's time of the last change, which no program can set back. It is only ever compared.
    changed: u64,
}

impl Times {
    fn of(metadata: &Metadata) -> Self {
        #[cfg(unix)]
        let changed = {
            use std::os::unix::fs::MetadataExt;
            const NANOSECOND_BITS: u32 = 30;
            (metadata.ctime() << NANOSECOND_BITS | metadata.ctime_nsec()) as u64
        };
        #[cfg(not(unix))]
        let changed = 0;
        let time = metadata.modified().ok();
        let age = time.and_then(|time| time.duration_since(UNIX_EPOCH).ok());
        let modified = age.unwrap_or_default().as_nanos() as u64;
        Self { modified, changed }
    }

    pub fn both(self) -> [u64; 2] {
        [self.modified, self.changed]
    }
}

/// How a file of no format that we know is read.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extra {
    /// A collection of the files in it.
    Zip,
    /// A page, whose format is given as text although it may turn out to have none.
    Other,
}

/// How a file came into the listing, which decides whether its faults stop a build.
#[derive(Clone, Copy, Default, PartialEq, Hash)]
pub(crate) enum Origin {
    /// The user named it, so it has to be readable.
    Named,
    /// It was found in a folder.
    #[default]
    Found,
    /// It is JSON or a table found among pages, and most likely serves them.
    Asset,
}

impl InputFile {
    pub fn new(path: PathBuf, relative: PathBuf) -> Self {
        Self {
            path,
            relative,
            ..Self::default()
        }
    }

    /// Takes the file's size and times, or else the reason why it could not be listed.
    pub(super) fn with_metadata(mut self, metadata: io::Result<Metadata>) -> Self {
        match metadata {
            Ok(metadata) => {
                self.size = metadata.is_file().then_some(metadata.len());
                self.times = Times::of(&metadata);
            }
            Err(error) => {
                self.size = Some(0);
                self.fault = Some(Box::new(error.into()));
            }
        }
        self
    }

    /// A pipe can be read only once, so nothing may look into it before its batch does.
    pub fn is_pipe(&self) -> bool {
        self.size.is_none()
    }

    /// Sees that the file is read even if it is of no format that we know.
    pub fn take_as_extra(&mut self) {
        if self.format.is_none() {
            (self.format, self.extra) = match &*extension(&self.path) {
                "zip" => (None, Some(Extra::Zip)),
                _ => (Some(Format::Text), Some(Extra::Other)),
            };
        }
    }

    /// When it was modified, in seconds since 1970, if that is known.
    pub fn modified(&self) -> Option<i64> {
        let seconds = Duration::from_nanos(self.times.modified).as_secs();
        (seconds > 0).then_some(seconds as i64)
    }

    /// The file's own name, without its extension.
    pub fn stem(&self) -> String {
        let name = url::readable(self.relative.file_name().unwrap_or_default().as_ref());
        url::without_extension(&name).to_owned()
    }

    /// The path below the input folder, as text. It is a page's id, and starts a numbered record's.
    pub fn name(&self) -> String {
        url::readable(&self.relative)
    }

    pub fn open(&self, odometer: &Odometer) -> Result<Source> {
        if let Some(stream) = self.stream.lock().ok().and_then(|mut it| it.take()) {
            return source::expanded(stream, odometer);
        }
        match &self.contents {
            Some(bytes) => source::expanded(Box::new(Cursor::new(bytes.clone())), odometer),
            None => source::open(&self.path, odometer),
        }
    }

    /// All of a file that holds one document.
    pub fn read(&self) -> Result<Vec<u8>> {
        source::read_page(
            self.format,
            self.open(&Odometer::default())?,
            self.size.unwrap_or(0),
        )
    }

    pub(super) fn sniff(&self) -> Option<Format> {
        Format::sniff(&self.head()?)
    }

    /// The format of a file in a folder whose name tells none. Only likely files are opened.
    pub(super) fn format_by_content(&self) -> Option<Format> {
        use Format::{Docx, Eml, Html, Mbox, Rtf, Trec, Warc};
        if is_in_maildir(&self.path) && is_mail_header(&String::from_utf8_lossy(&self.head()?)) {
            return Some(Eml);
        }
        match &*extension(&self.path) {
            // Word's reader also reads what other programs export under this name.
            "doc" => matches!(self.sniff()?, Rtf | Html).then_some(Docx),
            // TREC's disks have files such as `GX000/00.gz` and `fr940104.0`, and Thunderbird `Inbox`.
            other
                if matches!(other, "sgml" | "xml")
                    || other.bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                self.sniff()
                    .filter(|format| matches!(format, Trec | Warc | Mbox | Eml))
            }
            _ => None,
        }
    }

    fn head(&self) -> Option<Vec<u8>> {
        let source = self.open(&Odometer::default()).ok()?;
        Some(source::peek(source, SNIFF_BYTES).ok()?.0)
    }
}
