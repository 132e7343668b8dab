//! The documents' text, in passages, in a table by passage number.
//!
//! A long document is cut up so that an excerpt needs one passage of it. For the web a passage
//! holds its text and its document's record: a hit then costs one chunk. Only the head numbers
//! those passages, so a chunk stays the same while its documents do. Natively, the default
//! analyzer and layout pack each passage alone, with one dictionary for all. In any other native
//! shard the words come out of the suffix array, and a passage holds only their
//! [spelling](super::spelling_marks), in chunks that are packed whole.
//!
//! ```text
//! web:      | record, or nothing if it is long | headings | code | text |
//! copied:   packed: | headings | code | text |
//! spelled:  | first row: varint | headings | code | marks |
//! headings: | title and anchor of the section that it starts in | count | start, length, anchor... |
//! code:     | count | each start and end, less the one before |, from format 2 on
//! ```

#[cfg(feature = "extract")]
mod native;
#[cfg(feature = "build")]
pub(crate) mod write;

use std::ops::Range;

use super::ShardReader;
use super::head::Region;
use crate::bits::bytes::{Parts, Reader, malformed, utf8};
use crate::bits::partition_point;
use crate::trees::DocNumber;
use crate::{Heading, Result, Target};

pub(crate) struct Passage<'a> {
    /// Its document's record.
    pub record: &'a [u8],
    pub text: String,
    /// The title and anchor of the section that the passage starts in.
    inherited: (String, String),
    /// Those that have an anchor.
    pub headings: Vec<Heading>,
    /// The bytes at which code starts and ends, by turns.
    pub code_edges: Vec<u32>,
}

impl<'a> Passage<'a> {
    fn read(record: &'a [u8], reader: &mut Reader<'_>, format: u32) -> Result<Self> {
        Ok(Self {
            record,
            text: String::new(),
            inherited: (reader.str()?.to_owned(), reader.str()?.to_owned()),
            headings: reader.list(|reader| {
                let start = reader.u32()? as usize;
                Ok(Heading {
                    span: start..start.saturating_add(reader.u32()? as usize),
                    anchor: reader.str()?.to_owned(),
                })
            })?,
            code_edges: if format >= 2 {
                reader.ascending()?
            } else {
                Vec::new()
            },
        })
    }

    /// The title and anchor of the section that holds a byte of the text.
    pub fn section_at(&self, offset: usize) -> (&str, &str) {
        let mut headings = self.headings.iter();
        match headings.rfind(|heading| heading.span.start <= offset) {
            Some(heading) => self.section(heading),
            None => (&self.inherited.0, &self.inherited.1),
        }
    }

    /// How much of that section this passage holds.
    pub fn bytes_of_section_at(&self, offset: usize) -> Range<usize> {
        let mut starts = self.headings.iter().map(|heading| heading.span.start);
        let start = starts.clone().rfind(|&start| start <= offset);
        start.unwrap_or(0)
            ..starts
                .find(|&start| start > offset)
                .unwrap_or(self.text.len())
    }

    /// The title and anchor of one of its own headings.
    pub fn section<'p>(&'p self, heading: &'p Heading) -> (&'p str, &'p str) {
        (
            self.text.get(heading.span.clone()).unwrap_or(""),
            &heading.anchor,
        )
    }
}

impl<'a> ShardReader<'a> {
    pub fn passages_of(&self, doc: DocNumber) -> Range<u32> {
        self.head.lengths.passages(doc)
    }

    /// One of the passages of `doc`.
    pub fn passage(&self, doc: DocNumber, number: u32) -> Result<Passage<'a>> {
        if self.head.settings.target != Target::Web {
            return self.native_passage(doc, number);
        }
        let mut reader = Reader(self.web_passage(number)?);
        let record = match reader.bytes()? {
            [] => self.record(doc)?,
            copy => copy,
        };
        let mut passage = Passage::read(record, &mut reader, self.head.format)?;
        utf8(reader.0)?.clone_into(&mut passage.text);
        Ok(passage)
    }

    fn web_passage(&self, number: u32) -> Result<&'a [u8]> {
        if self.head.format < 2 {
            let stored = self.table(Region::Passages).get(&number.to_be_bytes())?;
            return stored.ok_or_else(malformed);
        }
        let ends = &self.head.passage_ends;
        let chunk = partition_point(0..ends.len(), |chunk| ends[chunk] <= number);
        let first = ends[..chunk].last().copied().unwrap_or(0);
        let passages = Parts::new(self.chunks(Region::Passages).get(chunk)?)?;
        Ok(passages.get(number.wrapping_sub(first) as usize))
    }

    #[cfg(not(feature = "extract"))]
    fn native_passage(&self, _: DocNumber, _: u32) -> Result<Passage<'a>> {
        let message = "the text of a native index cannot be read here; build it with `target` web";
        Err(crate::Error::Unsupported(message.to_owned()))
    }
}
