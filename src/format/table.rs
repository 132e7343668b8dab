//! A sorted map from bytes to bytes, cut into chunks by key.
//!
//! The shard's head holds a fence key for each chunk, so a look-up loads one chunk. Inside it,
//! keys are front-coded in groups of 16.
//!
//! ```text
//! chunk: parts, each a group of entries
//! entry: | shared: 4 bits, fresh: 4 bits | varints for those of 15 or more | fresh bytes | value |
//! ```

use std::ops::ControlFlow;

use super::Chunks;
use crate::Result;
#[cfg(feature = "build")]
use crate::bits::bytes::Put;
use crate::bits::bytes::{Parts, Reader, malformed};
use crate::bits::partition_point;
use crate::error::gather;

/// A length that does not fit its four bits.
const LONG: usize = 15;

/// Is given a key and its value.
type Visitor<'v, 'a> = dyn FnMut(&[u8], &'a [u8]) -> Result<()> + 'v;

#[derive(Clone, Copy)]
pub(crate) struct Table<'a> {
    pub chunks: Chunks<'a>,
    /// For each chunk after the first: above every key before it, and not above any in it.
    pub fences: &'a Fences,
}

impl<'a> Table<'a> {
    pub fn get(&self, key: &[u8]) -> Result<Option<&'a [u8]>> {
        if self.chunks.count == 0 {
            return Ok(None);
        }
        find(self.chunk_for(key)?, key)
    }

    /// The one chunk that may hold `key`.
    pub fn chunk_for(&self, key: &[u8]) -> Result<&'a [u8]> {
        self.chunks.get(self.fences.chunk_of(key))
    }

    /// Visits the entries whose keys start with `prefix`, in order.
    pub fn scan(&self, prefix: &[u8], visit: &mut Visitor<'_, 'a>) -> Result<()> {
        let first = self.fences.chunk_of(prefix);
        let more =
            (first..self.fences.len()).take_while(|&n| self.fences.get(n).starts_with(prefix));
        let end = (first + more.count() + 1).min(self.chunks.count as usize);
        for chunk in gather((first..end).map(|number| self.chunks.get(number)))? {
            walk(chunk, prefix, |key, value| {
                if !key.starts_with(prefix) {
                    return Ok(ControlFlow::Break(()));
                }
                visit(key, value).map(ControlFlow::Continue)
            })?;
        }
        Ok(())
    }

    /// The last entry whose value is `before`, in a table where such entries come first.
    #[cfg(feature = "extract")]
    pub fn last_by_value(&self, before: impl Fn(&[u8]) -> bool) -> Result<(Vec<u8>, &'a [u8])> {
        let opens_before =
            |group: &[u8]| read_entry(&mut Reader(group)).is_ok_and(|(_, _, value)| before(value));
        let mut failure = None;
        let chunk = partition_point(1..self.chunks.count as usize, |number| {
            let chunk = self.chunks.get(number);
            chunk
                .map_err(|error| failure = Some(error))
                .is_ok_and(opens_before)
        });
        failure.map_or(Ok(()), Err)?;
        let groups = Parts::new(self.chunks.get(chunk - 1)?)?;
        let group = partition_point(1..groups.len(), |group| opens_before(groups.get(group))) - 1;
        let (mut reader, mut key, mut last) = (Reader(groups.get(group)), Vec::new(), &[][..]);
        while !reader.is_empty() {
            let (shared, fresh, value) = read_entry(&mut reader)?;
            if !before(value) {
                break;
            }
            key.truncate(shared);
            key.extend_from_slice(fresh);
            last = value;
        }
        Ok((key, last))
    }
}

/// Looks `key` up in one chunk.
pub(crate) fn find<'a>(chunk: &'a [u8], key: &[u8]) -> Result<Option<&'a [u8]>> {
    let mut found = None;
    walk(chunk, key, |candidate, value| {
        found = (candidate == key).then_some(value);
        Ok(ControlFlow::Break(()))
    })?;
    Ok(found)
}

/// Visits a chunk's entries from the first whose key is `from` or more.
fn walk<'a>(
    chunk: &'a [u8],
    from: &[u8],
    mut visit: impl FnMut(&[u8], &'a [u8]) -> Result<ControlFlow<()>>,
) -> Result<()> {
    let groups = Parts::new(chunk)?;
    let group = partition_point(1..groups.len(), |group| {
        read_key(&mut Reader(groups.tail(group))).is_ok_and(|(_, first)| first <= from)
    });
    let mut reader = Reader(groups.tail(group - 1));
    let mut key = Vec::with_capacity(64);
    while !reader.is_empty() {
        let (shared, fresh, value) = read_entry(&mut reader)?;
        key.truncate(shared);
        key.extend_from_slice(fresh);
        if key.as_slice() >= from && visit(&key, value)?.is_break() {
            break;
        }
    }
    Ok(())
}

/// How many bytes a key shares with the one before, and its other bytes.
#[inline]
fn read_key<'a>(reader: &mut Reader<'a>) -> Result<(usize, &'a [u8])> {
    let lengths = usize::from(reader.byte()?);
    let mut length = |short| match short {
        LONG => reader.u32().map(|long| long as usize),
        _ => Ok(short),
    };
    let (shared, fresh) = (length(lengths >> 4)?, length(lengths & LONG)?);
    Ok((shared, reader.take(fresh)?))
}

#[inline]
fn read_entry<'a>(reader: &mut Reader<'a>) -> Result<(usize, &'a [u8], &'a [u8])> {
    let (shared, fresh) = read_key(reader)?;
    Ok((shared, fresh, reader.bytes()?))
}

#[cfg(feature = "build")]
fn shared_prefix(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

#[cfg(feature = "build")]
fn write_key(previous: &[u8], key: &[u8], out: &mut Vec<u8>) {
    let shared = shared_prefix(previous, key);
    let lengths = [shared, key.len() - shared];
    out.push((lengths[0].min(LONG) << 4 | lengths[1].min(LONG)) as u8);
    for length in lengths.into_iter().filter(|&length| length >= LONG) {
        out.put_varint(length as u64);
    }
    out.extend_from_slice(&key[shared..]);
}

/// The keys that part a table's chunks.
#[derive(Default)]
pub(crate) struct Fences {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Fences {
    /// No fence is longer than a key can sensibly be, which bounds what a damaged head can claim.
    const LONGEST_SHARED: usize = 1 << 12;

    pub fn read(bytes: &[u8]) -> Result<Self> {
        let (mut fences, mut reader, mut previous) = (Self::default(), Reader(bytes), 0);
        while !reader.is_empty() {
            let (shared, fresh) = read_key(&mut reader)?;
            let start = fences.bytes.len();
            if shared > (start - previous).min(Self::LONGEST_SHARED) {
                return Err(malformed());
            }
            fences.bytes.extend_from_within(previous..previous + shared);
            fences.bytes.extend_from_slice(fresh);
            fences.ends.push(fences.bytes.len());
            previous = start;
        }
        Ok(fences)
    }

    fn len(&self) -> usize {
        self.ends.len()
    }

    fn get(&self, index: usize) -> &[u8] {
        let start = index
            .checked_sub(1)
            .map_or(0, |previous| self.ends[previous]);
        &self.bytes[start..self.ends[index]]
    }

    pub fn chunk_of(&self, key: &[u8]) -> usize {
        partition_point(0..self.len(), |index| self.get(index) <= key)
    }
}

/// A component's chunks, and the bytes that the head needs to find its way among them.
#[cfg(feature = "build")]
#[derive(Default)]
pub(crate) struct Written {
    pub chunks: Vec<Vec<u8>>,
    pub fences: Vec<u8>,
}

#[cfg(feature = "build")]
impl Written {
    pub fn bytes(&self) -> usize {
        self.chunks.iter().map(Vec::len).sum()
    }
}

/// Writes a table from entries in ascending order of key.
#[cfg(feature = "build")]
#[derive(Default)]
pub(crate) struct TableWriter {
    chunk_bytes: usize,
    written: Written,
    chunk: Vec<u8>,
    group_ends: Vec<u32>,
    entries: usize,
    last_key: Vec<u8>,
    last_fence: Vec<u8>,
}

#[cfg(feature = "build")]
impl TableWriter {
    const GROUP: usize = 16;

    /// Chunks come to about `chunk_bytes`. A larger entry gets a chunk to itself.
    pub fn new(chunk_bytes: usize) -> Self {
        Self {
            chunk_bytes,
            ..Self::default()
        }
    }

    pub fn push(&mut self, key: &[u8], value: &[u8]) {
        if self.entries > 0 && self.chunk.len() + value.len() / 2 > self.chunk_bytes {
            self.close_chunk();
            let fence = &key[..=shared_prefix(&self.last_key, key)];
            self.last_fence.truncate(Fences::LONGEST_SHARED);
            write_key(&self.last_fence, fence, &mut self.written.fences);
            fence.clone_into(&mut self.last_fence);
        }
        if self.entries.is_multiple_of(Self::GROUP) {
            self.group_ends
                .extend((self.entries > 0).then_some(self.chunk.len() as u32));
            self.last_key.clear();
        }
        write_key(&self.last_key, key, &mut self.chunk);
        self.chunk.put_bytes(value);
        key.clone_into(&mut self.last_key);
        self.entries += 1;
    }

    pub fn finish(mut self) -> Written {
        if self.entries > 0 {
            self.close_chunk();
        }
        self.written
    }

    fn close_chunk(&mut self) {
        self.group_ends.push(self.chunk.len() as u32);
        Parts::finish(&mut self.chunk, &self.group_ends);
        self.written.chunks.push(self.chunk.clone());
        self.chunk.clear();
        self.group_ends.clear();
        self.entries = 0;
    }
}
