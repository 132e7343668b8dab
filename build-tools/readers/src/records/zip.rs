//! A ZIP file, as a collection of the files in it. Nothing is unpacked onto a disk.

use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use ignore::gitignore::Gitignore;
use zip::ZipArchive;

use super::{Collection, Emit};
use crate::draft::Draft;
use crate::fault::{Fault, Kind, Result, damaged};
use crate::format::is_compressed;
use crate::limits::{GZIP_RATIO, ZIP_DEPTH, ZIP_FILES, ZIP_GRACE_BYTES, ZIP_NAME_BYTES};
use crate::listing::{Extra, InputFile, globs, is_clutter, matches};
use crate::pages::{self, Context, other};
use crate::secrets::is_named_as_secret;
use crate::source::{self, Odometer};
use crate::{Format, ReadOptions, SkipReason, url};

trait Bytes: Read + Seek + Send {}
impl<T: Read + Seek + Send> Bytes for T {}

/// A file out of an archive, or the archive itself, which is found by its name.
pub(crate) struct Member {
    /// Its path goes on from the archive's, as if that were a folder.
    pub file: InputFile,
    /// That of the outermost archive, since no link can lead into one.
    url: String,
}

/// Gives the files of an archive, and of those within it, which all share its limits.
pub(crate) struct Members {
    /// The outermost first.
    open: Vec<Archive>,
    itself: Option<InputFile>,
    url: String,
    excluded: Gitignore,
    files_left: usize,
    bytes_left: u64,
}

struct Archive {
    zip: ZipArchive<Box<dyn Bytes>>,
    path: PathBuf,
    relative: PathBuf,
    next: usize,
}

impl Archive {
    fn open(file: &InputFile) -> Result<Self> {
        let bytes: Box<dyn Bytes> = match &file.contents {
            Some(bytes) => Box::new(Cursor::new(bytes.clone())),
            None => Box::new(BufReader::new(File::open(&file.path)?)),
        };
        Ok(Self {
            zip: ZipArchive::new(bytes).map_err(damaged)?,
            path: file.path.clone(),
            relative: file.relative.clone(),
            next: 0,
        })
    }

    /// What the archive's list says of a file. `None` for a folder or a link.
    fn listed(&self, number: usize) -> Result<Option<InputFile>> {
        let entry = self.zip.by_index_data(number).map_err(damaged)?;
        let name = entry.name().map_err(damaged)?;
        if name.len() > ZIP_NAME_BYTES {
            return Err(Fault::limit("a path in it", ZIP_NAME_BYTES, "bytes"));
        }
        // No name may lead out of the archive, as `..` and a Windows drive would.
        let names = name.split(['/', '\\']);
        let names = names.filter(|it| !matches!(*it, "" | "." | "..") && !it.ends_with(':'));
        let below = PathBuf::from_iter(names);
        if !entry.is_file() || below.as_os_str().is_empty() {
            return Ok(None);
        }
        let mut file = InputFile::new(self.path.join(&below), self.relative.join(&below));
        file.format = Format::of_name(&below);
        file.take_as_extra();
        (file.size, file.is_among_documents) = (Some(entry.size()), true);
        file.times.modified = entry.last_modified().map_or(0, nanoseconds);
        let is_hidden = below.iter().any(|it| is_clutter(&it.to_string_lossy()));
        if is_hidden || is_named_as_secret(&below) {
            file.fault = Some(Fault::skip(SkipReason::Private).into());
        }
        Ok(Some(file))
    }

    /// As much of a file as is of use. The meter counts what comes out, since a stated size may lie.
    fn unpack(&mut self, number: usize, file: &InputFile, meter: &Odometer) -> Result<Vec<u8>> {
        let packed = self
            .zip
            .by_index(number)
            .map_err(|error| Fault::malformed(format!("it cannot be unpacked ({error})")))?;
        let read = |source: &mut dyn Read| match file.extra {
            Some(Extra::Other) => other::read_if_text(&file.path, source),
            _ => source::read_whole(source, file.size.unwrap_or(0)),
        };
        let mut packed = meter.count(packed);
        if !is_compressed(&file.path) {
            return read(&mut packed);
        }
        let compressed = Cursor::new(source::read_whole(packed, file.size.unwrap_or(0))?);
        read(&mut meter.count(source::expanded(
            Box::new(compressed),
            &Odometer::default(),
        )?))
    }
}

/// An archive does not say in which zone its times are, so they are taken for UTC.
fn nanoseconds(time: zip::DateTime) -> u64 {
    let time = mail_parser::DateTime {
        year: time.year(),
        month: time.month(),
        day: time.day(),
        hour: time.hour(),
        minute: time.minute(),
        second: time.second(),
        tz_before_gmt: false,
        tz_hour: 0,
        tz_minute: 0,
    };
    Duration::from_secs(time.to_timestamp().max(0) as u64).as_nanos() as u64
}

impl Members {
    pub fn open(file: &InputFile, options: &ReadOptions) -> Result<Self> {
        let itself = InputFile {
            extra: file.extra,
            times: file.times,
            ..InputFile::new(file.path.clone(), file.relative.clone())
        };
        let size = file.size.unwrap_or(0);
        Ok(Self {
            open: vec![Archive::open(file)?],
            itself: Some(itself),
            url: url::from_path(&file.relative),
            excluded: globs(&options.exclude).map_err(Fault::malformed)?,
            files_left: ZIP_FILES,
            bytes_left: ZIP_GRACE_BYTES.max(size.saturating_mul(GZIP_RATIO)),
        })
    }

    pub fn next(&mut self) -> Result<Option<Arc<Member>>> {
        let file = match self.itself.take() {
            None => self.next_file()?,
            itself => itself,
        };
        let url = self.url.clone();
        Ok(file.map(|file| Arc::new(Member { file, url })))
    }

    fn next_file(&mut self) -> Result<Option<InputFile>> {
        while let Some(archive) = self.open.last_mut() {
            let number = archive.next;
            if number == archive.zip.len() {
                self.open.pop();
                continue;
            }
            archive.next += 1;
            let too_many = || Fault::limit("the archive", ZIP_FILES, "files");
            self.files_left = self.files_left.checked_sub(1).ok_or_else(too_many)?;
            let listed = archive.listed(number)?;
            let Some(mut file) = listed.filter(|it| !matches(&self.excluded, &it.relative)) else {
                continue;
            };
            if file.fault.is_none() {
                let meter = Odometer::default();
                let unpacked = archive.unpack(number, &file, &meter);
                let limit = GZIP_RATIO as usize;
                let too_much = || Fault::limit("the unpacked size", limit, "times the file's");
                let left = self.bytes_left.checked_sub(meter.get());
                self.bytes_left = left.ok_or_else(too_much)?;
                let entered = unpacked.and_then(|bytes| self.enter(&mut file, bytes));
                file.fault = entered.err().map(Box::new);
            }
            return Ok(Some(file));
        }
        Ok(None)
    }

    /// Gives a file its bytes. If it is an archive, its own files come next.
    fn enter(&mut self, file: &mut InputFile, bytes: Vec<u8>) -> Result<()> {
        // Whatever is opened later is expanded then, which the archive's limit would not cover.
        if source::is_expandable(&bytes) {
            return Err(Fault::malformed(
                "it is compressed, which its name does not say",
            ));
        }
        (file.size, file.contents) = (Some(bytes.len() as u64), Some(bytes.into()));
        if file.extra == Some(Extra::Zip) {
            if self.open.len() == ZIP_DEPTH {
                return Err(Fault::limit("the nesting of archives", ZIP_DEPTH, "levels"));
            }
            self.open.push(Archive::open(file)?);
        }
        Ok(())
    }
}

impl Member {
    pub fn size(&self) -> usize {
        self.file.contents.as_ref().map_or(0, |bytes| bytes.len())
    }

    /// A file that cannot be read is still found by its name, and costs the archive nothing more.
    pub fn parse(&self, context: &Context, emit: &mut Emit) -> Result<()> {
        let mut emit = |_, draft: Result<Draft>| {
            let mut draft = draft?;
            draft.document.url.clone_from(&self.url);
            emit(0, Ok(draft))
        };
        let Err(fault) = self.read(context, &mut emit) else {
            return Ok(());
        };
        let reason = match fault.kind {
            Kind::Skip(reason) => reason,
            _ => SkipReason::Unreadable,
        };
        if matches!(reason, SkipReason::Unreadable | SkipReason::NoText) {
            emit(0, Ok(other::name_alone(context)))?;
        }
        let cause = format!("{}: {fault}", self.file.name());
        Err(Fault::new(Kind::Skip(reason), cause))
    }

    fn read(&self, context: &Context, emit: &mut Emit) -> Result<()> {
        let file = &self.file;
        if let Some(fault) = &file.fault {
            return Err(Fault::clone(fault));
        }
        match file.format.filter(|_| file.extra.is_none()) {
            Some(format) if format.is_page() => {
                emit(0, pages::parse(format, &file.read()?, context))
            }
            Some(Format::Mbox) => self.read_mailbox(context, emit),
            // Also a table or JSON, whose records' ids would not say that they are in an archive.
            _ => emit(0, other::parse(context)),
        }
    }

    fn read_mailbox(&self, context: &Context, emit: &mut Emit) -> Result<()> {
        let (file, mut outcome) = (&self.file, Ok(()));
        let (source, decoding) = (file.open(&Odometer::default())?, context.decoding);
        let mut messages =
            Collection::open(file, Format::Mbox, source, decoding, context.fields, None)?;
        while let Some((line, message)) = messages.next()? {
            outcome = outcome.and(message.parse(line, context, emit));
        }
        outcome
    }
}
