//! A shard as one file.
//!
//! ```text
//! | "WAVETOPS" | version: u32 | chunks: u32 | id: u64 | end of each chunk: u64 | chunks |
//! ```
//!
//! Each chunk starts on a multiple of 64 bytes, after zeros, so that a bitvector's lines are cache
//! lines. The header needs no checksum of its own: a change to it fails a chunk's, but for the
//! version, which the head repeats.

use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{SEAL_BYTES, Store, check_version, unseal};
use crate::bits::bytes::Reader;
use crate::bits::{load_u64, nth_u32};
use crate::{Error, Result};

const MAGIC: &[u8; 8] = b"WAVETOPS";
const HEADER_BYTES: u64 = 24;
const ALIGNMENT: u64 = 64;

/// A shard that has just been built.
#[derive(Clone)]
pub struct Shard {
    format: u32,
    id: u64,
    chunks: Vec<Vec<u8>>,
}

impl Shard {
    #[cfg(feature = "build")]
    pub(crate) fn seal(format: u32, mut chunks: Vec<Vec<u8>>) -> Self {
        let id = super::seal_all(&mut chunks);
        Self { format, id, chunks }
    }

    /// A hash of its contents.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its format version.
    #[doc(hidden)]
    pub fn format(&self) -> u32 {
        self.format
    }

    /// Its chunks, each with the checksum that [`unseal`] checks.
    pub fn chunks(&self) -> &[Vec<u8>] {
        &self.chunks
    }

    /// Writes the file that [`ShardFile`] opens.
    pub fn write_to(&self, mut out: impl io::Write) -> io::Result<()> {
        self.pieces(|piece| out.write_all(piece))
    }

    /// The bytes that [`Self::write_to`] writes.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let Ok(()) = self.pieces::<std::convert::Infallible>(|piece| {
            bytes.extend_from_slice(piece);
            Ok(())
        });
        bytes
    }

    fn pieces<E>(&self, mut emit: impl FnMut(&[u8]) -> Result<(), E>) -> Result<(), E> {
        let mut header = MAGIC.to_vec();
        header.extend(self.format.to_le_bytes());
        header.extend((self.chunks.len() as u32).to_le_bytes());
        header.extend(self.id.to_le_bytes());
        let mut end = HEADER_BYTES + 8 * self.chunks.len() as u64;
        for chunk in &self.chunks {
            end = end.next_multiple_of(ALIGNMENT) + chunk.len() as u64;
            header.extend(end.to_le_bytes());
        }
        emit(&header)?;
        let mut previous = header.len();
        for chunk in &self.chunks {
            emit(&[0; ALIGNMENT as usize][..previous.wrapping_neg() % ALIGNMENT as usize])?;
            emit(chunk)?;
            previous = chunk.len();
        }
        Ok(())
    }
}

/// A [`Store`] over a shard's file, in memory or mapped. Opening reads the header alone; each
/// chunk is checked when it is first used.
///
/// ```
/// # use wavetop_core::*;
/// let mut builder = ShardBuilder::new(Settings::default(), Capacity::default())?;
/// builder.fill(&[Document::new("owls", "Owls hunt mice.")])?;
/// let mut bytes = builder.finish()?.to_bytes();
/// ShardFile::open(&bytes)?.verify()?;
///
/// *bytes.last_mut().unwrap() ^= 1;
/// assert!(ShardFile::open(&bytes).and_then(|file| file.verify()).is_err());
/// # Ok::<(), Error>(())
/// ```
pub struct ShardFile<B> {
    bytes: B,
    id: u64,
    checked: Vec<AtomicBool>,
}

impl<B: AsRef<[u8]>> ShardFile<B> {
    /// Checks the header and the file's length.
    pub fn open(bytes: B) -> Result<Self> {
        let file = bytes.as_ref();
        if !file.starts_with(MAGIC) {
            return Err(Error::damaged("a shard does not start with WAVETOPS"));
        }
        check_version(nth_u32(file, 2))?;
        let chunks = nth_u32(file, 3);
        let directory_end = HEADER_BYTES + 8 * u64::from(chunks);
        if chunks == 0
            || directory_end > file.len() as u64
            || load_u64(file, directory_end as usize - 8) != file.len() as u64
        {
            return Err(Error::damaged("a shard is not as long as its header says"));
        }
        Ok(Self {
            id: load_u64(file, 16),
            checked: (0..chunks).map(|_| AtomicBool::new(false)).collect(),
            bytes,
        })
    }

    /// A hash of its contents.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Checks every byte.
    pub fn verify(&self) -> Result<()> {
        let file = self.bytes.as_ref();
        if Reader::of("a shard's head", self.chunk(0)?).u32()? != nth_u32(file, 2) {
            return Err(Error::damaged(
                "a shard's header and its head differ in their versions",
            ));
        }
        for number in 0..self.checked.len() as u32 {
            let (padding, chunk) = self.locate(number)?;
            unseal(self.id, number, &file[chunk])?;
            if file[padding].iter().any(|&byte| byte != 0) {
                return Err(Error::damaged("the padding between two chunks is not zero"));
            }
        }
        Ok(())
    }

    /// The padding before a chunk, and the chunk.
    fn locate(&self, number: u32) -> Result<(Range<usize>, Range<usize>)> {
        let file = self.bytes.as_ref();
        let entry = |number: usize| HEADER_BYTES as usize + 8 * number;
        if (number as usize) < self.checked.len() {
            let previous = match number {
                0 => entry(self.checked.len()) as u64,
                _ => load_u64(file, entry(number as usize - 1)),
            };
            let end = load_u64(file, entry(number as usize));
            if let Some(start) = previous.checked_next_multiple_of(ALIGNMENT)
                && start <= end
                && end <= file.len() as u64
            {
                return Ok((
                    previous as usize..start as usize,
                    start as usize..end as usize,
                ));
            }
        }
        Err(Error::damaged("a chunk lies outside its shard"))
    }
}

impl<B: AsRef<[u8]>> Store for ShardFile<B> {
    fn chunk(&self, number: u32) -> Result<&[u8]> {
        let sealed = &self.bytes.as_ref()[self.locate(number)?.1];
        let checked = &self.checked[number as usize];
        if !checked.load(Ordering::Relaxed) {
            unseal(self.id, number, sealed)?;
            checked.store(true, Ordering::Relaxed);
        }
        Ok(&sealed[..sealed.len().saturating_sub(SEAL_BYTES)])
    }
}
