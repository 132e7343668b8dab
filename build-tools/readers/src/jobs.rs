//! The sequential half of reading: cutting the files into jobs that any thread can parse.

use std::sync::Arc;

use crate::encoding::{Decoding, refuse_binary};
use crate::fault::{Fault, Result};
use crate::format::{is_compressed, way_out};
use crate::listing::{Extra, InputFile, SNIFF_BYTES};
use crate::records::zip::{Member, Members};
use crate::records::{Collection, Cut, Raw};
use crate::source::{self, Odometer};
use crate::{Format, Place, Reader};

/// How much input makes a batch.
const BATCH_BYTES: u64 = 4 << 20;
/// What a document takes in memory beyond its text, so that tiny records make no huge batch.
const OVERHEAD_BYTES: u64 = 256;
/// About how far gzip shrinks a page.
const GZIP_FACTOR: u64 = 8;

pub(crate) struct Job {
    pub place: Place,
    pub work: Result<Work>,
}

pub(crate) enum Work {
    /// A page still on disk.
    File(Format),
    /// A page that had to be read to learn its format.
    Page(Format, Vec<u8>),
    Record(Raw),
    /// The end of a collection, with the warning that decoding it raised.
    End(Option<String>),
}

/// Gives a collection's next record.
type Cutter = dyn FnMut() -> Cut<Raw> + Send;

impl Job {
    /// The file out of an archive that it is for, if it is for one.
    pub fn member(&self) -> Option<Arc<Member>> {
        match &self.work {
            Ok(Work::Record(Raw::Member(member))) => Some(member.clone()),
            _ => None,
        }
    }
}

pub(crate) struct Jobs<'a> {
    reader: &'a Reader,
    /// The file that `open` reads, or else the next to read.
    file: usize,
    open: Option<(Box<Cutter>, Decoding, Odometer)>,
    /// For each file, whether to read it.
    wanted: Vec<bool>,
    /// The size of the files before `file`.
    finished_bytes: u64,
}

impl<'a> Jobs<'a> {
    pub fn new(reader: &'a Reader, wanted: Vec<bool>) -> Self {
        Self {
            reader,
            file: 0,
            open: None,
            wanted,
            finished_bytes: 0,
        }
    }

    /// A batch's worth, or none at the end.
    pub fn gather(&mut self) -> Vec<Job> {
        let (mut jobs, mut bytes) = (Vec::new(), 0);
        while let Some(file) = self
            .reader
            .files
            .get(self.file)
            .filter(|_| bytes < BATCH_BYTES)
        {
            let number = self.file as u32;
            if !self.wanted[self.file] {
                self.finish(number);
                continue;
            }
            let (line, work) = self.step(file);
            bytes += OVERHEAD_BYTES + work.as_ref().map_or(0, |work| weight(work, file));
            if !matches!(work, Ok(Work::Record(_))) {
                self.finish(number);
            }
            jobs.push(Job {
                place: Place { file: number, line },
                work,
            });
        }
        jobs
    }

    /// Reads no more of `file`.
    pub fn finish(&mut self, file: u32) {
        if file as usize == self.file {
            let read = self.open.take().map(|(.., odometer)| odometer.get());
            self.finished_bytes += self.reader.files[self.file].size.or(read).unwrap_or(0);
            self.file += 1;
        }
    }

    pub fn bytes_read(&self) -> u64 {
        self.finished_bytes
            + self
                .open
                .as_ref()
                .map_or(0, |(.., odometer)| odometer.get())
    }

    fn step(&mut self, file: &InputFile) -> (u64, Result<Work>) {
        loop {
            if let Some((cut, decoding, _)) = &mut self.open {
                return match cut() {
                    Ok(Some((line, raw))) => (line, Ok(Work::Record(raw))),
                    Ok(None) => (0, Ok(Work::End(decoding.take_warning()))),
                    Err(fault) => (fault.line, Err(fault)),
                };
            }
            if let Some(page) = self.start(file).transpose() {
                return (0, page);
            }
        }
    }

    /// Gives a page's one job, or opens a collection.
    fn start(&mut self, file: &InputFile) -> Result<Option<Work>> {
        if let Some(fault) = &file.fault {
            return Err(Fault::clone(fault));
        }
        if let Some(format) = file.format.filter(|format| format.is_page()) {
            return Ok(Some(Work::File(format)));
        }
        let odometer = Odometer::default();
        if file.extra == Some(Extra::Zip) {
            let mut members = Members::open(file, &self.reader.options)?;
            let cut = move || Ok(members.next()?.map(|member| (0, Raw::Member(member))));
            self.open = Some((Box::new(cut), self.reader.decoding(), odometer));
            return Ok(None);
        }
        let (head, source) = source::peek(file.open(&odometer)?, SNIFF_BYTES)?;
        let format = match file.format.or_else(|| Format::sniff(&head)) {
            Some(format) => format,
            None if is_binary(&head) => {
                let advice = "the file holds binary data, not text; if it is in a format that \
                              Wavetop reads, name that with --format";
                return Err(Fault::malformed(way_out(&file.path).unwrap_or(advice)));
            }
            // A file with an odd extension is most likely text, but a pipe most likely a table.
            None if !file.is_pipe() => Format::Text,
            None if head.trim_ascii().is_empty() => Format::Jsonl,
            None => {
                return Err(Fault::malformed(
                    "the format is not evident from the first bytes; name it with --format",
                )
                .at(1));
            }
        };
        if format.is_page() {
            return Ok(Some(Work::Page(
                format,
                source::read_page(Some(format), source, 0)?,
            )));
        }
        let decoding = self.reader.decoding();
        let mut collection = Collection::open(
            file,
            format,
            source,
            &decoding,
            &self.reader.fields,
            self.reader.delimiter,
        )?;
        self.open = Some((Box::new(move || collection.next()), decoding, odometer));
        Ok(None)
    }
}

fn is_binary(head: &[u8]) -> bool {
    let text = Decoding::default().decode(head, None);
    text.is_ok_and(|text| refuse_binary(&text).is_err())
}

fn weight(work: &Work, file: &InputFile) -> u64 {
    match work {
        Work::File(_) => {
            let factor = if is_compressed(&file.path) {
                GZIP_FACTOR
            } else {
                1
            };
            file.size.unwrap_or(BATCH_BYTES).min(BATCH_BYTES) * factor
        }
        Work::Page(_, bytes) => bytes.len() as u64,
        Work::Record(raw) => raw.size() as u64,
        Work::End(_) => 0,
    }
}
