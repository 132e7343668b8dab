//! The length of every document (the paper's L).
//!
//! Documents are numbered by length, so L is sorted and is stored as runs. A node's shortest
//! document is its first.

use std::ops::Range;
use std::sync::OnceLock;

use crate::Result;
use crate::bits::bytes::Reader;
use crate::capabilities::Capabilities;
use crate::error::check_range;
use crate::trees::DocNumber;

/// The most documents in a shard.
pub(crate) const MAX_DOCUMENTS: u32 = 1 << 23;

const GROUP: u32 = 64;

/// The most tokens in a passage, before its ends are moved to a natural break. A hit costs one
/// passage to fetch and to read.
#[derive(Clone, Copy)]
pub(crate) struct PassageSize(u32);

impl PassageSize {
    pub fn of(can: Capabilities) -> Self {
        Self(if can.marked_terms { 512 } else { 1536 })
    }

    /// A function of the length alone, so that no table need say where a document's passages are.
    pub fn count(self, length: u32) -> u32 {
        length.div_ceil(self.0).max(1)
    }
}

/// Documents of one length.
#[derive(Clone, Copy)]
struct EqualLengths {
    length: u32,
    first: DocNumber,
    first_passage: u32,
}

pub(crate) struct Lengths {
    passage_size: PassageSize,
    runs: Vec<EqualLengths>,
    documents: u32,
    passages: u32,
    tokens: u32,
    table: OnceLock<LengthTable>,
}

impl Lengths {
    pub fn new(passage_size: PassageSize) -> Self {
        Self {
            passage_size,
            runs: Vec::new(),
            documents: 0,
            passages: 0,
            tokens: 0,
            table: OnceLock::new(),
        }
    }

    /// Adds `count` documents that are longer than all before.
    pub fn push(&mut self, length: u32, count: u32) -> Result<()> {
        self.runs.push(EqualLengths {
            length,
            first: self.documents,
            first_passage: self.passages,
        });
        const LENGTHS: &str = "a run of the documents' lengths";
        let passages = self.passage_size.count(length);
        let room = |sum: u32, each: u32| (u32::MAX - sum) / each.max(1);
        let most = (MAX_DOCUMENTS - self.documents)
            .min(room(self.passages, passages))
            .min(room(self.tokens, length));
        check_range(LENGTHS, 1..=most, count)?;
        self.documents += count;
        self.passages += count * passages;
        self.tokens += count * length;
        Ok(())
    }

    pub fn read(reader: &mut Reader<'_>, passage_size: PassageSize) -> Result<Self> {
        let (mut lengths, mut length) = (Self::new(passage_size), 0u32);
        for _ in 0..reader.u32()? {
            length = reader.after(length)?;
            lengths.push(length, reader.u32()?)?;
        }
        Ok(lengths)
    }

    #[cfg(feature = "build")]
    pub fn write(&self, out: &mut Vec<u8>) {
        use crate::bits::bytes::Put;
        out.put_varint(self.runs.len() as u64);
        let mut previous = 0;
        for (index, run) in self.runs.iter().enumerate() {
            out.put_varint(run.length - previous);
            out.put_varint(self.end_of(index) - run.first);
            previous = run.length;
        }
    }

    pub fn documents(&self) -> u32 {
        self.documents
    }

    pub fn tokens(&self) -> u32 {
        self.tokens
    }

    pub fn passage_count(&self) -> u32 {
        self.passages
    }

    /// The numbers of a document's passages. They are counted through the whole shard.
    pub fn passages(&self, doc: DocNumber) -> Range<u32> {
        let runs = self.runs.partition_point(|run| run.first <= doc);
        let Some(run) = self.runs[..runs].last().filter(|_| doc < self.documents) else {
            return 0..0;
        };
        let each = self.passage_size.count(run.length);
        let first = run.first_passage + (doc - run.first) * each;
        first..first + each
    }

    /// Made at first use, so that opening an index costs nothing for each document.
    pub fn table(&self) -> &LengthTable {
        self.table.get_or_init(|| {
            let mut table = LengthTable::default();
            let mut run = 0;
            for first in (0..self.documents).step_by(GROUP as usize) {
                let mixed = self.end_of(run) < first + GROUP;
                table
                    .groups
                    .push((table.lengths.len() as u32) << 1 | u32::from(mixed));
                for doc in first..first + if mixed { GROUP } else { 1 } {
                    run += usize::from(doc == self.end_of(run) && doc < self.documents);
                    table.lengths.push(self.runs[run].length);
                }
            }
            table
        })
    }

    fn end_of(&self, run: usize) -> DocNumber {
        self.runs
            .get(run + 1)
            .map_or(self.documents, |next| next.first)
    }
}

/// Lengths in constant time. Most groups of 64 documents share one length, and store it once,
/// which keeps the table in cache.
#[derive(Default)]
pub(crate) struct LengthTable {
    /// Twice the group's start in `lengths`, plus 1 if it has a length for each document.
    groups: Vec<u32>,
    lengths: Vec<u32>,
}

impl LengthTable {
    /// The lengths that scores go by. A page of nothing but keywords counts as one word long.
    #[inline(never)]
    #[cfg_attr(wavetop_engine, optimize(speed))]
    pub fn get_all(&self, docs: &[DocNumber], out: &mut [f64]) {
        for (length, &doc) in out.iter_mut().zip(docs) {
            *length = self.get(doc).max(1).into();
        }
    }

    /// A number past the last document gives the greatest length.
    #[inline(always)]
    pub fn get(&self, doc: DocNumber) -> u32 {
        let Some(&group) = self.groups.get((doc / GROUP) as usize) else {
            return self.lengths.last().copied().unwrap_or(0);
        };
        let index = (group >> 1) + (doc % GROUP) * (group & 1);
        self.lengths.get(index as usize).copied().unwrap_or(0)
    }
}
