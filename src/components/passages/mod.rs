//! The documents' text, in passages, in a table by passage number.
//!
//! A long document is cut up so that an excerpt needs one passage of it. For the web a passage
//! holds its text and its document's record: a hit then costs one chunk. Only the head numbers
//! those passages, so a chunk stays the same while its documents do. Natively the words come out
//! of the suffix array, and a passage holds only their [spelling](super::spelling_marks), coded by
//! a [model](super::text_model). Earlier formats pack those marks by the chunk, and format 2 packs
//! a copy of each passage for the default analyzer and layout.
//!
//! ```text
//! web:      | record, or nothing if it is long | headings | code | text |
//! modelled: | tokens: varint | a row for each stride of them | the code of a frame, and of each word's marks |
//! frame:    | headings | code | the text after the last word |
//! spelled:  | first row: varint | headings | code | marks |
//! copied:   packed: | headings | code | text |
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
use crate::bits::bytes::{Parts, Reader, utf8};
use crate::bits::partition_point;
use crate::capabilities::Capabilities;
use crate::error::gather;
use crate::trees::DocNumber;
use crate::whole::IS_WHOLE;
use crate::{Error, Heading, Result, Target};

pub(super) const PASSAGE: &str = "a passage";

fn absent(number: u32) -> Error {
    Error::absent("the passages", format_args!("passage {number}"))
}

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
    fn read(record: &'a [u8], reader: &mut Reader<'_>, can: Capabilities) -> Result<Self> {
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
            code_edges: if can.markup {
                reader.ascending()?
            } else {
                Vec::new()
            },
        })
    }

    /// How many of its anchors stand at or before a byte of its text.
    pub fn anchors_through(&self, offset: usize) -> usize {
        let mut headings = self.headings.iter();
        headings
            .rposition(|it| it.span.start <= offset)
            .map_or(0, |last| last + 1)
    }

    /// The title and anchor of the section that is open after so many of its anchors.
    pub fn section_after(&self, anchors: usize) -> (&str, &str) {
        match self.headings.get(anchors.wrapping_sub(1)) {
            // The small engine spares the bytes, and leaves such a page without a name.
            Some(page) if IS_WHOLE && page.only_turns_page() => {
                let mut earlier = self.headings[..anchors].iter();
                let named = earlier.rposition(|it| !it.only_turns_page());
                let (title, _) = self.section_after(named.map_or(0, |at| at + 1));
                (title, &page.anchor)
            }
            Some(Heading { span, anchor }) => (self.text.get(span.clone()).unwrap_or(""), anchor),
            None => (&self.inherited.0, &self.inherited.1),
        }
    }

    /// How much of that section this passage holds.
    pub fn bytes_after(&self, anchors: usize) -> Range<usize> {
        let start_of = |at: usize| self.headings.get(at).map(|heading| heading.span.start);
        start_of(anchors.wrapping_sub(1)).unwrap_or(0)..start_of(anchors).unwrap_or(self.text.len())
    }
}

impl<'a> ShardReader<'a> {
    pub fn passages_of(&self, doc: DocNumber) -> Range<u32> {
        self.head.lengths.passages(doc)
    }

    /// Some passages, each given with its document.
    pub fn passages(&self, wanted: &[(DocNumber, u32)]) -> Result<Vec<Passage<'a>>> {
        #[cfg(feature = "extract")]
        if self.head.can.text_model {
            return self.modelled_passages(wanted);
        }
        gather(
            wanted
                .iter()
                .map(|&(doc, number)| self.passage(doc, number)),
        )
    }

    fn passage(&self, doc: DocNumber, number: u32) -> Result<Passage<'a>> {
        if self.head.settings.target != Target::Web {
            return self.native_passage(doc, number);
        }
        let mut reader = Reader::of(PASSAGE, self.web_passage(number)?);
        let record = match reader.bytes()? {
            [] => self.record(doc)?,
            copy => copy,
        };
        let mut passage = Passage::read(record, &mut reader, self.head.can)?;
        utf8(PASSAGE, reader.rest)?.clone_into(&mut passage.text);
        Ok(passage)
    }

    fn web_passage(&self, number: u32) -> Result<&'a [u8]> {
        if !self.head.can.packed_passages {
            let stored = self.table(Region::Passages).get(&number.to_be_bytes())?;
            return stored.ok_or_else(|| absent(number));
        }
        let ends = &self.head.passage_ends;
        let chunk = partition_point(0..ends.len(), |chunk| ends[chunk] <= number);
        let first = ends[..chunk].last().copied().unwrap_or(0);
        let passages = Parts::of(
            "a chunk of passages",
            self.chunks(Region::Passages).get(chunk)?,
        )?;
        Ok(passages.get(number.wrapping_sub(first) as usize))
    }

    #[cfg(not(feature = "extract"))]
    fn native_passage(&self, _: DocNumber, _: u32) -> Result<Passage<'a>> {
        let message = "the text of a native index cannot be read here; build it with `target` web";
        Err(Error::Unsupported(message.to_owned()))
    }
}
