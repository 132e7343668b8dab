//! A sorted map from bytes to bytes, cut into chunks by key.
//!
//! The shard's head holds a fence key for each chunk, so a look-up loads one chunk. Inside it,
//! keys are front-coded in groups of up to 16.
//!
//! ```text
//! chunk, in parts: | group 0 | group 1 | ... | the first 8 bytes of each later group's first key |
//! entry: | shared: 4 bits, fresh: 4 bits | varints for those of 15 or more | fresh bytes | value |
//! ```

use std::cmp::Ordering;

use super::Chunks;
#[cfg(feature = "build")]
use super::budget::Budget;
use crate::Result;
#[cfg(feature = "build")]
use crate::Target;
#[cfg(feature = "build")]
use crate::bits::bytes::Put;
use crate::bits::bytes::{Parts, Reader};
use crate::bits::{load, partition_point};
use crate::error::{check_range, gather};

const TABLE: &str = "a chunk of a table";

/// A length that does not fit its four bits.
const LONG: usize = 15;

/// How many of the things that are numbered from 0, such as records, share one entry. Their keys
/// would otherwise take more room than many of them do.
const BUNDLE: u32 = 16;

/// Is given a key and its value.
type Visitor<'v, 'a, T> = dyn FnMut(&[u8], &'a [u8]) -> Result<T> + 'v;

/// What a visitor may answer: a scan passes over the keys that share so many bytes with this one.
pub(crate) type Skip = Option<usize>;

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

    /// One of the things that [`TableWriter::push_bundles`] wrote.
    pub fn bundled(&self, number: u32) -> Result<&'a [u8]> {
        let mut bundle = Reader::of(
            "a bundle",
            self.get(&(number / BUNDLE).to_be_bytes())?
                .unwrap_or_default(),
        );
        for _ in 0..number % BUNDLE {
            bundle.bytes()?;
        }
        bundle.bytes()
    }

    /// Visits the entries whose keys start with `prefix`, in order.
    pub fn scan(&self, prefix: &[u8], visit: &mut Visitor<'_, 'a, ()>) -> Result<()> {
        self.scan_skipping(prefix, &mut |key, value| visit(key, value).map(|()| None))
    }

    /// The same, but it may leave out the entries that the visitor has no use for.
    pub fn scan_skipping(&self, prefix: &[u8], visit: &mut Visitor<'_, 'a, Skip>) -> Result<()> {
        let first = self.fences.chunk_of(prefix);
        let more =
            (first..self.fences.len()).take_while(|&n| self.fences.get(n).starts_with(prefix));
        let end = (first + more.count() + 1).min(self.chunks.count as usize);
        // A lazy store hears of all chunks before any is missed.
        gather((first..end).map(|number| self.chunks.get(number).map(drop)))?;
        for number in first..end {
            scan_chunk(self.chunks.get(number)?, prefix, visit)?;
        }
        Ok(())
    }

    /// The last entry whose value is `before`, in a table where such entries come before those that
    /// are not. Entries for which it has no answer may stand anywhere.
    pub fn last_by_value(
        &self,
        before: &dyn Fn(&[u8]) -> Option<bool>,
    ) -> Result<(Vec<u8>, &'a [u8])> {
        // The first answer in a chunk, from one of its groups on.
        let first_answer = |groups: &Groups<'_>, first: usize| {
            (first..groups.len()).find_map(|group| {
                let mut reader = Reader::of(TABLE, groups.0.get(group));
                std::iter::from_fn(|| read_entry(&mut reader).ok()).find_map(|it| before(it.2))
            })
        };
        let (mut low, mut high) = (0, self.chunks.count as usize);
        while low + 1 < high {
            let (middle, mut answer) = (low.midpoint(high), None);
            for number in middle..high {
                let chunk = self.chunks.get(number);
                let chunk = chunk.inspect_err(|_| self.ask_for_probes(low, high))?;
                answer = first_answer(&Groups::new(chunk)?, 0);
                if answer.is_some() {
                    break;
                }
            }
            *(if answer == Some(true) {
                &mut low
            } else {
                &mut high
            }) = middle;
        }
        let groups = Groups::new(self.chunks.get(low)?)?;
        let opens_before = |group: usize| first_answer(&groups, group) == Some(true);
        let group = partition_point(1..groups.len(), opens_before) - 1;
        let (mut reader, mut key) = (Reader::of(TABLE, groups.0.get(group)), Vec::new());
        let mut last = (Vec::new(), &[][..]);
        while !reader.is_empty() {
            let (shared, fresh, value) = read_entry(&mut reader)?;
            key.truncate(shared);
            key.extend_from_slice(fresh);
            match before(value) {
                Some(true) => {
                    last.0.clone_from(&key);
                    last.1 = value;
                }
                Some(false) => break,
                None => {}
            }
        }
        Ok(last)
    }

    /// Asks a lazy store for the chunks that the step after the next may read, in a bisection
    /// between two chunks. That halves its round trips.
    fn ask_for_probes(&self, low: usize, high: usize) {
        let middle = low.midpoint(high);
        for number in [low.midpoint(middle), middle.midpoint(high)] {
            let _asked = self.chunks.get(number);
        }
    }
}

/// Looks `key` up in one chunk. No key is put together: it is enough to know how much of the
/// entry before agreed with `key`.
pub(crate) fn find<'a>(chunk: &'a [u8], key: &[u8]) -> Result<Option<&'a [u8]>> {
    let groups = Groups::new(chunk)?;
    let mut reader = Reader::of(TABLE, groups.0.get(groups.locate(key)));
    let mut agreed = 0;
    while !reader.is_empty() {
        let (shared, fresh, value) = read_entry(&mut reader)?;
        if shared < agreed {
            break;
        } else if shared == agreed {
            let more = shared_prefix(fresh, &key[agreed..]);
            agreed += more;
            match fresh.get(more).cmp(&key.get(agreed)) {
                Ordering::Less => {}
                Ordering::Equal => return Ok(Some(value)),
                Ordering::Greater => break,
            }
        }
    }
    Ok(None)
}

/// Visits a chunk's entries whose keys start with `prefix`.
fn scan_chunk<'a>(chunk: &'a [u8], prefix: &[u8], visit: &mut Visitor<'_, 'a, Skip>) -> Result<()> {
    let groups = Groups::new(chunk)?;
    let (mut key, mut group) = (Vec::with_capacity(32), groups.locate(prefix));
    while group < groups.len() {
        let (mut reader, mut skip) = (Reader::of(TABLE, groups.0.get(group)), None);
        while !reader.is_empty() {
            let (shared, fresh, value) = read_entry(&mut reader)?;
            if skip.is_some_and(|bytes| shared >= bytes) {
                continue;
            }
            key.truncate(shared);
            key.extend_from_slice(fresh);
            let agreed = shared_prefix(&key, prefix);
            skip = match key.get(agreed) {
                _ if agreed == prefix.len() => visit(&key, value)?,
                Some(&byte) if byte > prefix[agreed] => return Ok(()),
                // All that start like it come before the prefix too.
                _ => Some(agreed + 1),
            };
        }
        group += 1;
        if let Some(bytes) = skip.filter(|&bytes| (prefix.len() + 1..=key.len()).contains(&bytes))
            && groups.first_key(group + 1).starts_with(&key[..bytes])
        {
            key.truncate(bytes);
            key.push(u8::MAX);
            group = groups.locate(&key).max(group);
        }
    }
    Ok(())
}

/// The start of a key as a number that sorts like it, so that most comparisons need no more.
pub(crate) fn key_head(key: &[u8]) -> u64 {
    u64::from_be_bytes(load(key, 0))
}

/// One chunk.
struct Groups<'a>(Parts<'a>);

impl<'a> Groups<'a> {
    fn new(chunk: &'a [u8]) -> Result<Self> {
        Parts::of(TABLE, chunk).map(Self)
    }

    fn len(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    fn first_key(&self, group: usize) -> &'a [u8] {
        read_key(&mut Reader::of(TABLE, self.0.get(group))).map_or(&[], |(_, key)| key)
    }

    /// The one group that may hold `key`.
    fn locate(&self, key: &[u8]) -> usize {
        let (heads, head) = (self.0.get(self.len()), key_head(key));

        let starts_before = |group: usize| {
            let other = u64::from_be_bytes(load(heads, 8 * (group - 1)));
            if other == head {
                self.first_key(group) <= key
            } else {
                other < head
            }
        };
        partition_point(1..self.len(), starts_before) - 1
    }
}

/// How many bytes a key shares with the one before, and its other bytes.
#[inline(always)]
pub(crate) fn read_key<'a>(reader: &mut Reader<'a>) -> Result<(usize, &'a [u8])> {
    let lengths = usize::from(reader.byte()?);
    let mut length = |short| match short {
        LONG => reader.u32().map(|long| long as usize),
        _ => Ok(short),
    };
    let (shared, fresh) = (length(lengths >> 4)?, length(lengths & LONG)?);
    Ok((shared, reader.take(fresh)?))
}

#[inline(always)]
fn read_entry<'a>(reader: &mut Reader<'a>) -> Result<(usize, &'a [u8], &'a [u8])> {
    let (shared, fresh) = read_key(reader)?;
    Ok((shared, fresh, reader.bytes()?))
}

pub(crate) fn shared_prefix(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

#[cfg(feature = "build")]
pub(crate) fn write_key(previous: &[u8], key: &[u8], out: &mut Vec<u8>) {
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
    heads: Vec<u64>,
}

impl Fences {
    /// No fence is longer than a key can sensibly be, which bounds what a damaged head can claim.
    const LONGEST_SHARED: usize = 1 << 12;

    pub fn read(bytes: &[u8]) -> Result<Self> {
        let (mut fences, mut reader, mut previous) =
            (Self::default(), Reader::of("a table's fences", bytes), 0);
        while !reader.is_empty() {
            let (shared, fresh) = read_key(&mut reader)?;
            let start = fences.bytes.len();
            let most = (start - previous).min(Self::LONGEST_SHARED) as u32;
            check_range("a fence's shared bytes", 0..=most, shared as u32)?;
            fences.bytes.extend_from_within(previous..previous + shared);
            fences.bytes.extend_from_slice(fresh);
            fences.ends.push(fences.bytes.len());
            fences.heads.push(key_head(&fences.bytes[start..]));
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
        let head = key_head(key);
        partition_point(0..self.len(), |index| match self.heads[index] {
            other if other == head => self.get(index) <= key,
            other => other < head,
        })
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
    /// Chunks come to about this size. A larger entry gets a chunk to itself.
    pub chunk_bytes: usize,
    written: Written,
    chunk: Vec<u8>,
    group_ends: Vec<u32>,
    group_heads: Vec<u8>,
    /// In the open group.
    entries: usize,
    last_key: Vec<u8>,
    last_fence: Vec<u8>,
}

#[cfg(feature = "build")]
impl TableWriter {
    const GROUP_ENTRIES: usize = 16;
    /// A look-up steps over the values before its own in the group, and each long one is a cache miss.
    const GROUP_BYTES: usize = 512;

    pub fn new(chunk_bytes: usize) -> Self {
        Self {
            chunk_bytes,
            ..Self::default()
        }
    }

    /// A whole table, in chunks of the size that a budget gives for it.
    pub fn write_all<K: AsRef<[u8]>, V: AsRef<[u8]>>(
        entries: impl Iterator<Item = (K, V)> + Clone,
        budget: &Budget,
        target: Target,
    ) -> Written {
        let bytes = entries.clone().map(|(_, value)| value.as_ref().len()).sum();
        let mut table = Self::new(budget.chunk_size(bytes, target));
        entries.for_each(|(key, value)| table.push(key.as_ref(), value.as_ref()));
        table.finish()
    }

    pub fn push(&mut self, key: &[u8], value: &[u8]) {
        if self.entries > 0 && self.chunk.len() + value.len() / 2 > self.chunk_bytes {
            self.close_chunk();
            let fence = &key[..=shared_prefix(&self.last_key, key)];
            self.last_fence.truncate(Fences::LONGEST_SHARED);
            write_key(&self.last_fence, fence, &mut self.written.fences);
            fence.clone_into(&mut self.last_fence);
        }
        let group_bytes = self.chunk.len() - self.group_ends.last().map_or(0, |&end| end as usize);
        if self.entries == Self::GROUP_ENTRIES || group_bytes > Self::GROUP_BYTES {
            self.group_ends.push(self.chunk.len() as u32);
            self.group_heads.extend(key_head(key).to_be_bytes());
            self.entries = 0;
        }
        if self.entries == 0 {
            self.last_key.clear();
        }
        write_key(&self.last_key, key, &mut self.chunk);
        self.chunk.put_bytes(value);
        key.clone_into(&mut self.last_key);
        self.entries += 1;
    }

    /// Adds things that are numbered from 0, for [`Table::bundled`].
    pub fn push_bundles(&mut self, things: impl Iterator<Item = impl AsRef<[u8]>>) {
        let (mut things, mut bundle) = (things.peekable(), Vec::new());
        for number in 0u32.. {
            if things.peek().is_none() {
                break;
            }
            bundle.clear();
            things
                .by_ref()
                .take(BUNDLE as usize)
                .for_each(|thing| bundle.put_bytes(thing));
            self.push(&number.to_be_bytes(), &bundle);
        }
    }

    pub fn finish(mut self) -> Written {
        if self.entries > 0 {
            self.close_chunk();
        }
        self.written
    }

    fn close_chunk(&mut self) {
        self.group_ends.push(self.chunk.len() as u32);
        self.chunk.append(&mut self.group_heads);
        self.group_ends.push(self.chunk.len() as u32);
        Parts::finish(&mut self.chunk, &self.group_ends);
        self.written.chunks.push(self.chunk.clone());
        self.chunk.clear();
        self.group_ends.clear();
        self.entries = 0;
    }
}
