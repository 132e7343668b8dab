//! Byte-aligned coding: varints, length-prefixed strings, and parts with a trailing directory.

use super::nth_u32;
use crate::whole::IS_WHOLE;
use crate::{Error, Result};

/// Appends values to a buffer.
pub(crate) trait Put {
    /// Seven bits a byte, lowest first.
    fn put_varint(&mut self, value: impl Into<u64>);

    /// A length, then the bytes.
    #[cfg(feature = "build")]
    fn put_bytes(&mut self, bytes: impl AsRef<[u8]>);

    /// A count, then each number's difference from the one before.
    #[cfg(feature = "build")]
    fn put_ascending(&mut self, numbers: impl Iterator<Item = u32> + Clone) {
        self.put_varint(numbers.clone().count() as u64);
        let mut previous = 0;
        for number in numbers {
            self.put_varint(number - std::mem::replace(&mut previous, number));
        }
    }

    /// A count, then each string.
    #[cfg(feature = "build")]
    fn put_strings(&mut self, strings: &[impl AsRef<str>]) {
        self.put_varint(strings.len() as u64);
        for string in strings {
            self.put_bytes(string.as_ref());
        }
    }
}

impl Put for Vec<u8> {
    fn put_varint(&mut self, value: impl Into<u64>) {
        let mut value = value.into();
        while value >= 0x80 {
            self.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.push(value as u8);
    }

    #[cfg(feature = "build")]
    fn put_bytes(&mut self, bytes: impl AsRef<[u8]>) {
        self.put_varint(bytes.as_ref().len() as u64);
        self.extend_from_slice(bytes.as_ref());
    }
}

/// Takes values off the front of a slice, as [`Put`] wrote them.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub rest: &'a [u8],
    /// What an error calls the bytes.
    structure: &'static str,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn of(structure: &'static str, bytes: &'a [u8]) -> Self {
        Self {
            rest: bytes,
            structure: if IS_WHOLE { structure } else { "" },
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    #[inline]
    pub fn byte(&mut self) -> Result<u8> {
        let byte = self.rest.split_off_first().copied();
        byte.ok_or_else(|| Error::cut_short(self.structure, 1, 0))
    }

    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        let taken = self.rest.split_off(..count);
        taken.ok_or_else(|| Error::cut_short(self.structure, count, self.rest.len()))
    }

    pub fn u64(&mut self) -> Result<u64> {
        let mut value = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(value);
            }
        }
        Err(Error::malformed(
            self.structure,
            "a number of up to 64 bits",
            "more",
        ))
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn u32(&mut self) -> Result<u32> {
        match self.rest {
            &[byte @ ..0x80, ref rest @ ..] => {
                self.rest = rest;
                Ok(byte.into())
            }
            _ => self.at_most(u32::MAX),
        }
    }

    /// A number that may be no greater than `most`.
    pub fn at_most(&mut self, most: u32) -> Result<u32> {
        match self.u64()? {
            found if found <= most.into() => Ok(found as u32),
            found => Err(Error::out_of_range(self.structure, 0..=most.into(), found)),
        }
    }

    /// A number that is added to `start`, which gives the sum.
    #[inline]
    pub fn after(&mut self, start: u32) -> Result<u32> {
        let step = self.u32()?;
        let room = || 0..=(u32::MAX - start).into();
        let sum = start.checked_add(step);
        sum.ok_or_else(|| Error::out_of_range(self.structure, room(), step.into()))
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let length = self.u32()?;
        self.take(length as usize)
    }

    pub fn str(&mut self) -> Result<&'a str> {
        utf8(self.structure, self.bytes()?)
    }

    /// A count, then that many items. Memory grows with the bytes read, not with the count.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        for _ in 0..self.u32()? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn ascending(&mut self) -> Result<Vec<u32>> {
        let mut numbers = self.list(Self::u32)?;
        let mut sum = 0u32;
        for number in &mut numbers {
            sum = sum.saturating_add(*number);
            *number = sum;
        }
        Ok(numbers)
    }

    pub fn strings(&mut self) -> Result<Vec<String>> {
        self.list(|reader| Ok(reader.str()?.to_owned()))
    }
}

/// `structure` is what an error calls the bytes, here and below.
#[inline(always)]
pub(crate) fn utf8<'a>(structure: &'static str, bytes: &'a [u8]) -> Result<&'a str> {
    let text = std::str::from_utf8(bytes);
    text.map_err(|_| Error::malformed(structure, "UTF-8", "other bytes"))
}

/// The first `N` bytes.
#[inline(always)]
pub(crate) fn array<'a, const N: usize>(
    structure: &'static str,
    bytes: &'a [u8],
) -> Result<&'a [u8; N]> {
    let array = bytes.first_chunk();
    array.ok_or_else(|| Error::cut_short(structure, N, bytes.len()))
}

/// Byte strings laid end to end. The directory trails, so the first part keeps its alignment.
///
/// ```text
/// | part 0 | part 1 | ... | end of each part: u32 | count: u32 |
/// ```
#[derive(Clone, Copy)]
pub(crate) struct Parts<'a> {
    data: &'a [u8],
    ends: &'a [u8],
}

impl<'a> Parts<'a> {
    #[inline]
    pub fn of(structure: &'static str, bytes: &'a [u8]) -> Result<Self> {
        let cut_short = |expected| Error::cut_short(structure, expected, bytes.len());
        let (bytes, count) = bytes.split_last_chunk().ok_or_else(|| cut_short(4))?;
        let directory = (u32::from_le_bytes(*count) as usize).saturating_mul(4);
        let split = bytes.len().checked_sub(directory);
        let split = split.ok_or_else(|| cut_short(directory.saturating_add(4)))?;
        let (data, ends) = bytes.split_at(split);
        Ok(Self { data, ends })
    }

    pub fn len(&self) -> usize {
        self.ends.len() / 4
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> &'a [u8] {
        let range = self.start(index)..nth_u32(self.ends, index) as usize;
        self.data.get(range).unwrap_or_default()
    }

    #[inline(always)]
    fn start(&self, index: usize) -> usize {
        index
            .checked_sub(1)
            .map_or(0, |previous| nth_u32(self.ends, previous) as usize)
    }

    #[cfg(feature = "build")]
    pub fn join(parts: &[impl AsRef<[u8]>]) -> Vec<u8> {
        let size: usize = parts.iter().map(|part| part.as_ref().len() + 4).sum();
        // The spare room is for the checksum of a chunk.
        let mut bytes = Vec::with_capacity(size + 12);
        let mut ends = Vec::new();
        for part in parts {
            bytes.extend_from_slice(part.as_ref());
            ends.push(bytes.len() as u32);
        }
        Self::finish(&mut bytes, &ends);
        bytes
    }

    /// Adds the directory to parts that are already in `bytes`.
    #[cfg(feature = "build")]
    pub fn finish(bytes: &mut Vec<u8>, ends: &[u32]) {
        bytes.extend(ends.iter().flat_map(|end| end.to_le_bytes()));
        bytes.extend((ends.len() as u32).to_le_bytes());
    }
}
