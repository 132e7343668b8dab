//! The sequential half of reading: cutting the files into jobs that any thread can parse.
//!
//! A page is one job. A collection is one job for each record or run of lines, and one for its end.

use crate::encoding::{Decoding, refuse_binary};
use crate::fault::{Fault, Result};
use crate::format::{is_compressed, way_out};
use crate::listing::{Extra, InputFile, SNIFF_BYTES};
use crate::parser::{Job, Parser, Work};
use crate::records::zip::Members;
use crate::records::{Collection, Cut, Raw};
use crate::source::{self, Odometer};
use crate::{Format, Place};

/// How much input makes a batch.
const BATCH_BYTES: u64 = 4 << 20;
/// What a document takes in memory beyond its text, so that tiny records make no huge batch.
const OVERHEAD_BYTES: u64 = 256;
/// About how far gzip shrinks a page.
const GZIP_FACTOR: u64 = 8;

/// A collection that has been opened, and has more records to give.
struct OpenCollection {
    next_record: Box<dyn FnMut() -> Cut<Raw> + Send>,
    decoding: Decoding,
    odometer: Odometer,
}

pub(crate) struct Jobs<'a> {
    parser: &'a Parser,
    /// The position of the file that is open, or else of the next to read.
    file: usize,
    open: Option<OpenCollection>,
    /// For each file, whether to read it.
    wanted: Vec<bool>,
    /// The size of the files before `file`.
    finished_bytes: u64,
}

impl<'a> Jobs<'a> {
    pub fn new(parser: &'a Parser, wanted: Vec<bool>) -> Self {
        Self {
            parser,
            file: 0,
            open: None,
            wanted,
            finished_bytes: 0,
        }
    }

    /// Cuts the jobs of the next batch. There are none only at the end of the input.
    pub fn gather(&mut self) -> Vec<Job> {
        let (mut jobs, mut bytes) = (Vec::new(), 0);
        while bytes < BATCH_BYTES
            && let Some(file) = self.parser.files.get(self.file)
        {
            let number = self.file as u32;
            if !self.wanted[self.file] {
                self.finish(number);
                continue;
            }
            let (line, work) = self.next_of(file);
            bytes += OVERHEAD_BYTES + work.as_ref().map_or(0, |work| estimated_bytes(work, file));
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
            let read = self.open.take().map(|open| open.odometer.get());
            self.finished_bytes += self.parser.files[self.file].size.or(read).unwrap_or(0);
            self.file += 1;
        }
    }

    pub fn bytes_read(&self) -> u64 {
        self.finished_bytes + self.open.as_ref().map_or(0, |open| open.odometer.get())
    }

    /// The file's next piece of work, after the line on which that starts.
    fn next_of(&mut self, file: &InputFile) -> (u64, Result<Work>) {
        loop {
            if let Some(open) = &mut self.open {
                return match (open.next_record)() {
                    Ok(Some((line, raw))) => (line, Ok(Work::Record(raw))),
                    Ok(None) => (0, Ok(Work::End(open.decoding.take_warning()))),
                    Err(fault) => (fault.line, Err(fault)),
                };
            }
            if let Some(page) = self.start(file).transpose() {
                return (0, page);
            }
        }
    }

    /// Gives a page's one piece of work, or opens a collection and gives `None`.
    fn start(&mut self, file: &InputFile) -> Result<Option<Work>> {
        if let Some(fault) = &file.fault {
            return Err(Fault::clone(fault));
        }
        if let Some(format) = file.format.filter(|format| format.is_page()) {
            return Ok(Some(Work::File(format)));
        }
        let odometer = Odometer::default();
        if file.extra == Some(Extra::Zip) {
            let mut members = Members::open(file, &self.parser.options)?;
            let cut = move || Ok(members.next()?.map(|member| (0, Raw::Member(member))));
            self.open = Some(OpenCollection {
                next_record: Box::new(cut),
                decoding: self.parser.decoding(),
                odometer,
            });
            return Ok(None);
        }
        let (head, source) = source::peek(file.open(&odometer)?, SNIFF_BYTES)?;
        let format = format_of(file, &head)?;
        if format.is_page() {
            return Ok(Some(Work::Page(
                format,
                source::read_page(Some(format), source, 0)?,
            )));
        }
        let decoding = self.parser.decoding();
        let mut collection = Collection::open(
            file,
            format,
            source,
            &decoding,
            &self.parser.fields,
            self.parser.delimiter,
        )?;
        self.open = Some(OpenCollection {
            next_record: Box::new(move || collection.next()),
            decoding,
            odometer,
        });
        Ok(None)
    }
}

/// The file's format, from its first bytes if the listing could not tell.
fn format_of(file: &InputFile, head: &[u8]) -> Result<Format> {
    match file.format.or_else(|| Format::sniff(head)) {
        Some(format) => Ok(format),
        None if is_binary(head) => {
            let advice = "the file holds binary data, not text; if it is in a format that \
                          Wavetop reads, name that with --format";
            Err(Fault::malformed(way_out(&file.path).unwrap_or(advice)))
        }
        // A file with an odd extension is most likely text. A pipe is more likely a table, so it
        // gets no such guess.
        None if !file.is_pipe() => Ok(Format::Text),
        // An empty pipe is a collection of no records.
        None if head.trim_ascii().is_empty() => Ok(Format::Jsonl),
        None => {
            let advice = "the format is not evident from the first bytes; name it with --format";
            Err(Fault::malformed(advice).at(1))
        }
    }
}

fn is_binary(head: &[u8]) -> bool {
    let text = Decoding::default().decode(head, None);
    text.is_ok_and(|text| refuse_binary(&text).is_err())
}

/// About how much of a batch a piece of work fills.
fn estimated_bytes(work: &Work, file: &InputFile) -> u64 {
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
