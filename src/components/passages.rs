//! The documents' text, in passages, in a table by passage number.
//!
//! A long document is cut up so that an excerpt needs one passage of it. For the web a passage
//! holds its text and its document's record: a hit then costs one chunk. Natively the words come
//! out of the suffix array, and a passage holds only their [spelling](super::spelling_marks), in
//! chunks that are deflated.
//!
//! ```text
//! web:     | record, or nothing if it is long | headings | text |
//! native:  | first row: varint | headings | marks |
//! headings: | title and anchor of the section that it starts in | count | start, length, anchor... |
//! ```

use std::ops::Range;

use super::ShardReader;
use super::head::Section;
use crate::bits::bytes::{Reader, malformed, utf8};
use crate::format::table::find;
use crate::trees::DocNumber;
use crate::{Error, Heading, Result, Target};

/// The most tokens in a passage, before its ends are moved to a natural break.
const PASSAGE_TOKENS: u32 = 1536;

/// What is stored again for each passage is bounded, or a freak document would take quadratic room.
#[cfg(feature = "build")]
pub(crate) const LONGEST_COPY: usize = 4096;
#[cfg(feature = "build")]
const LONGEST_TITLE: usize = 256;

/// A function of the length alone, so that no table need say where a document's passages are.
pub(crate) fn passage_count(length: u32) -> u32 {
    length.div_ceil(PASSAGE_TOKENS).max(1)
}

pub(crate) struct Passage<'a> {
    /// Its document's record.
    pub record: &'a [u8],
    pub text: String,
    /// The title and anchor of the section that the passage starts in.
    inherited: (String, String),
    headings: Vec<Heading>,
}

impl<'a> Passage<'a> {
    fn read(record: &'a [u8], reader: &mut Reader<'_>) -> Result<Self> {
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
        })
    }

    /// The title and anchor of the section that holds a byte of the text.
    pub fn section_at(&self, offset: usize) -> (&str, &str) {
        match self
            .headings
            .iter()
            .rfind(|heading| heading.span.start <= offset)
        {
            Some(Heading { span, anchor }) => (self.text.get(span.clone()).unwrap_or(""), anchor),
            None => (&self.inherited.0, &self.inherited.1),
        }
    }
}

/// Writes the headings of the passage that is `bytes` of a document's text. `targets` are the
/// document's headings that have an anchor.
#[cfg(feature = "build")]
pub(crate) fn write_headings(
    text: &str,
    targets: &[&Heading],
    bytes: Range<usize>,
    out: &mut Vec<u8>,
) {
    use crate::bits::bytes::Put;

    let before = |end: usize| targets.partition_point(|heading| heading.span.start < end);
    let (earlier, own) = targets[..before(bytes.end)].split_at(before(bytes.start));
    let inherited = earlier
        .last()
        .filter(|heading| heading.anchor.len() <= LONGEST_COPY);
    let (title, anchor) = inherited.map_or(("", ""), |heading| {
        (&text[heading.span.clone()], heading.anchor.as_str())
    });
    let fitting = (0..=title.len().min(LONGEST_TITLE)).rfind(|&end| title.is_char_boundary(end));
    out.put_bytes(&title[..fitting.unwrap_or(0)]);
    out.put_bytes(anchor);
    out.put_varint(own.len() as u64);
    for Heading { span, anchor } in own {
        out.put_varint((span.start - bytes.start) as u64);
        out.put_varint((span.end.min(bytes.end) - span.start) as u64);
        out.put_bytes(anchor);
    }
}

impl<'a> ShardReader<'a> {
    pub fn passages_of(&self, doc: DocNumber) -> Range<u32> {
        self.head.lengths.passages(doc)
    }

    /// One of the passages of `doc`.
    pub fn passage(&self, doc: DocNumber, number: u32) -> Result<Passage<'a>> {
        let key = number.to_be_bytes();
        let chunk = self.table(Section::Passages).chunk_for(&key)?;
        if self.head.settings.target != Target::Web {
            return self.extract_passage(doc, chunk, &key);
        }
        let mut reader = Reader(find(chunk, &key)?.ok_or_else(malformed)?);
        let record = match reader.bytes()? {
            [] => self.record(doc)?,
            copy => copy,
        };
        let mut passage = Passage::read(record, &mut reader)?;
        utf8(reader.0)?.clone_into(&mut passage.text);
        Ok(passage)
    }

    #[cfg(feature = "extract")]
    fn extract_passage(&self, doc: DocNumber, deflated: &[u8], key: &[u8]) -> Result<Passage<'a>> {
        let most = 4 * crate::limits::DOCUMENT_BYTES;
        let chunk = miniz_oxide::inflate::decompress_to_vec_with_limit(deflated, most)
            .map_err(|_| Error::damaged("a chunk of text does not inflate"))?;
        let mut reader = Reader(find(&chunk, key)?.ok_or_else(malformed)?);
        let row = reader.u32()?;
        let mut passage = Passage::read(self.record(doc)?, &mut reader)?;
        passage.text = self.spell_out(row, reader.0)?;
        Ok(passage)
    }

    #[cfg(not(feature = "extract"))]
    fn extract_passage(&self, _: DocNumber, _: &[u8], _: &[u8]) -> Result<Passage<'a>> {
        let message = "the text of a native index cannot be read here; build it with --web";
        Err(Error::Unsupported(message.to_owned()))
    }
}

#[cfg(feature = "build")]
pub(crate) fn deflate(chunk: &[u8]) -> Vec<u8> {
    // Higher levels take several times as long on such repetitive bytes, and gain little.
    miniz_oxide::deflate::compress_to_vec(chunk, 2)
}
