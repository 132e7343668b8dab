//! Where the documents' sections start, how long they are, and how many pages link to them.
//!
//! A section starts at each heading that has an anchor. Section 0 is the top of the document: its
//! title, and the text before the first anchor. Passages and sections together cut a text into
//! *parts*, and each term lists the parts that hold it. So one list serves the ranking of
//! sections, the choice of an excerpt and the link.
//!
//! ```text
//! passages: |     7       |        8        |   9   |
//! sections: | 0 |    1        |  2  |      3        |
//! parts:    | 7 |   8     | 9 | 10  |  11   |  12   |    and so many more as anchors came before
//! ```
//!
//! A document without anchors has one section, and its parts are its passages. A shard without
//! anchors has no outlines. The others have a chunk for each run of documents:
//!
//! ```text
//! | anchors before: varint | where each document's anchors end | passages | lengths | links |
//! ```

use std::ops::Range;
use std::sync::OnceLock;

use super::ShardReader;
use super::head::{Head, Region};
use crate::bits::bytes::Reader;
use crate::bits::partition_point;
use crate::error::gather;
use crate::trees::DocNumber;
use crate::{Error, Result};

const OUTLINES: &str = "the outlines";

/// What the head says of the outlines.
#[derive(Default)]
pub(crate) struct Anchors {
    pub count: u32,
    /// No anchor has more pages that link to it.
    pub most_links: u32,
    /// The document that follows the last of each chunk.
    pub chunk_ends: Vec<DocNumber>,
}

/// One chunk, decoded. The last three lists have an entry for each anchor.
#[derive(Default)]
pub(super) struct Outlines {
    anchors_before: u32,
    ends: Vec<u32>,
    passages: Vec<u32>,
    lengths: Vec<u32>,
    links: Vec<u32>,
}

/// The sections of one document.
pub(crate) struct Outline<'a> {
    /// All of its passages.
    pub passages: Range<u32>,
    anchors_before: u32,
    /// For each section but the top: the passage in which it starts.
    starts: &'a [u32],
    /// Likewise, its tokens.
    pub lengths: &'a [u32],
    /// Likewise, how many other pages link to it.
    pub links: &'a [u32],
}

/// What one passage has of one section.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub number: u32,
    pub section: usize,
    pub passage: u32,
}

impl Outline<'_> {
    pub fn sections(&self) -> usize {
        self.starts.len() + 1
    }

    /// Appends its parts, in order.
    pub fn add_parts(&self, parts: &mut Vec<Part>) {
        let mut passage = self.passages.start;
        for section in 0..self.sections() {
            let next = self.starts.get(section).copied();
            let last = next.unwrap_or(u32::MAX).min(self.passages.end - 1);
            let shift = self.anchors_before.wrapping_add(section as u32);
            parts.extend((passage..=last).map(|passage| Part {
                number: passage.wrapping_add(shift),
                section,
                passage,
            }));
            passage = passage.max(last);
        }
    }

    /// How many sections have begun before a passage, not counting the top. So the passage's own
    /// first anchor opens the section of the next number.
    pub fn anchors_before(&self, passage: u32) -> usize {
        partition_point(0..self.starts.len(), |at| self.starts[at] < passage)
    }
}

/// The outlines of a shard that have been loaded. Unlike its store, they can be shared by threads.
#[derive(Clone, Copy)]
pub(crate) struct Loaded<'a> {
    pub head: &'a Head,
    chunks: &'a [OnceLock<Outlines>],
}

impl<'a> Loaded<'a> {
    pub fn outline(&self, doc: DocNumber) -> Result<Outline<'a>> {
        static NONE: Outlines = Outlines {
            anchors_before: 0,
            ends: Vec::new(),
            passages: Vec::new(),
            lengths: Vec::new(),
            links: Vec::new(),
        };
        let (ends, chunk) = (
            &self.head.anchors.chunk_ends,
            self.head.anchors.chunk_of(doc),
        );
        let passages = self.head.lengths.passages(doc);
        let absent = || Error::absent(OUTLINES, format_args!("that of document {doc}"));
        let outlines = match self.chunks.get(chunk) {
            Some(kept) => kept.get().ok_or_else(absent)?,
            None => &NONE,
        };
        let place = (doc - ends[..chunk].last().unwrap_or(&0)) as usize;
        let end_of = |place: usize| outlines.ends.get(place).copied().unwrap_or(0);
        let own = end_of(place.wrapping_sub(1))..end_of(place);
        let column = |all: &'a [u32]| {
            let own = all.get(own.start as usize..own.end as usize);
            own.filter(|_| !passages.is_empty()).ok_or_else(absent)
        };
        Ok(Outline {
            anchors_before: outlines.anchors_before.wrapping_add(own.start),
            starts: column(&outlines.passages)?,
            lengths: column(&outlines.lengths)?,
            links: column(&outlines.links)?,
            passages,
        })
    }
}

impl Anchors {
    fn chunk_of(&self, doc: DocNumber) -> usize {
        let ends = &self.chunk_ends;
        partition_point(0..ends.len(), |chunk| ends[chunk] <= doc)
    }
}

impl<'a> ShardReader<'a> {
    pub fn outline(&self, doc: DocNumber) -> Result<Outline<'a>> {
        self.outlines(Some(&[doc]))?.outline(doc)
    }

    /// Loads the outlines of some documents, or of all.
    pub fn outlines(&self, docs: Option<&[DocNumber]>) -> Result<Loaded<'a>> {
        let (head, chunks) = (self.head, &self.decoded.outlines[..]);
        let count = docs.map_or(chunks.len(), <[_]>::len);
        gather((0..count).map(|at| {
            let chunk = docs.map_or(at, |docs| head.anchors.chunk_of(docs[at]));
            if let Some(kept) = chunks.get(chunk).filter(|kept| kept.get().is_none()) {
                let reader = &mut Reader::of(OUTLINES, self.chunks(Region::Outlines).get(chunk)?);
                let outlines = Outlines {
                    anchors_before: reader.u32()?,
                    ends: reader.ascending()?,
                    passages: reader.ascending()?,
                    lengths: reader.list(Reader::u32)?,
                    links: reader.list(Reader::u32)?,
                };
                kept.get_or_init(|| outlines);
            }
            Ok(())
        }))?;
        Ok(Loaded { head, chunks })
    }

    /// Asks a lazy store for the outlines before it is known whose are needed, if they are small.
    /// That saves a round trip.
    pub fn ask_for_small_outlines(&self) {
        const MOST_CHUNKS: usize = 4;
        if self.head.anchors.chunk_ends.len() <= MOST_CHUNKS {
            let _asked = self.outlines(None);
        }
    }
}

/// A section that starts at an anchor, as the builder has it.
#[cfg(feature = "build")]
#[derive(Clone, Copy)]
pub(crate) struct Anchored {
    /// Its first token, counted from its document's first in the sequence.
    pub token: u32,
    /// Counted from its document's first.
    pub passage: u32,
    pub length: u32,
    pub links: u32,
}

/// The chunks of all outlines. Each document comes with the number of its first passage.
#[cfg(feature = "build")]
pub(crate) fn write(
    documents: &[(u32, &[Anchored])],
    target: crate::Target,
) -> (crate::format::table::Written, Anchors) {
    use crate::bits::bytes::Put;
    use crate::format::budget::Budget;

    let all = || documents.iter().flat_map(|(_, anchors)| *anchors);
    let (mut written, mut head) = (crate::format::table::Written::default(), Anchors::default());
    head.most_links = all().map(|it| it.links).max().unwrap_or(0);
    let count = all().count();
    let size = Budget::OUTLINES.chunk_size(count + documents.len(), target);
    let mut rest = if count > 0 { documents } else { &[] };
    while !rest.is_empty() {
        let mut entries = 0;
        let fitting = rest.iter().take_while(|(_, anchors)| {
            let has_room = entries < size;
            entries += 1 + anchors.len();
            has_room
        });
        let (run, later) = rest.split_at(fitting.count());
        let (mut chunk, mut outlines) = (Vec::new(), Outlines::default());
        for &(first_passage, anchors) in run {
            for anchor in anchors {
                outlines.passages.push(first_passage + anchor.passage);
                outlines.lengths.push(anchor.length);
                outlines.links.push(anchor.links);
            }
            outlines.ends.push(outlines.passages.len() as u32);
        }
        chunk.put_varint(head.count);
        chunk.put_ascending(outlines.ends.iter().copied());
        chunk.put_ascending(outlines.passages.iter().copied());
        for column in [&outlines.lengths, &outlines.links] {
            chunk.put_varint(column.len() as u64);
            column.iter().for_each(|&number| chunk.put_varint(number));
        }
        written.chunks.push(chunk);
        head.count += outlines.passages.len() as u32;
        head.chunk_ends.push((documents.len() - later.len()) as u32);
        rest = later;
    }
    (written, head)
}
