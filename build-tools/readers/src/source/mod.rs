//! A file's bytes, expanded if they are compressed, whatever its name says.

mod lzw;
pub(crate) mod zstandard;

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use flate2::bufread::GzDecoder;

use crate::Format;
use crate::fault::{Fault, Result};
use crate::limits::{DOCUMENT_BYTES, GZIP_GRACE_BYTES, GZIP_RATIO, ILLUSTRATED_BYTES};

pub(crate) type Source = Box<dyn Read + Send>;

/// The first bytes of a compressed file tell how it was compressed, and this many are enough.
const MAGIC_BYTES: usize = 4;
const BUFFER_BYTES: usize = 1 << 16;

/// How many bytes of a file have been read, before decompression.
#[derive(Clone, Default)]
pub(crate) struct Odometer(Arc<AtomicU64>);

impl Odometer {
    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    /// A source whose bytes count as they are read.
    pub fn count<R: Read>(&self, inner: R) -> impl Read + use<R> {
        let odometer = self.clone();
        Metered { inner, odometer }
    }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(crate) fn open(path: &Path, odometer: &Odometer) -> Result<Source> {
    let inner: Source = if is_stdin(path) {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    expanded(inner, odometer)
}

/// Undoes gzip, Zstandard or `compress`, if the first bytes say so.
pub(crate) fn expanded(inner: Source, odometer: &Odometer) -> Result<Source> {
    let (magic, source) = peek(Box::new(odometer.count(inner)), MAGIC_BYTES)?;
    let Some(compression) = Compression::of(&magic) else {
        return Ok(source);
    };
    let buffered = |source| BufReader::with_capacity(BUFFER_BYTES, source);
    let decoder: Source = match compression {
        Compression::Gzip => Box::new(Gunzip(Some(GzDecoder::new(buffered(source))))),
        Compression::Compress => Box::new(lzw::Uncompress::new(buffered(source))?),
        Compression::Pack => {
            let cause = "the file was made by `pack`; expand it with `gzip -d` first";
            return Err(Fault::malformed(cause));
        }
        Compression::Zstandard => zstandard::open(buffered(source))?,
    };
    Ok(Box::new(Expansion {
        decoder,
        produced: 0,
        consumed: odometer.clone(),
    }))
}

enum Compression {
    Gzip,
    Compress,
    Pack,
    Zstandard,
}

impl Compression {
    fn of(bytes: &[u8]) -> Option<Self> {
        match bytes {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [0x1f, 0x9d, ..] => Some(Self::Compress),
            [0x1f, 0x1e, ..] => Some(Self::Pack),
            // The second is a skippable frame, which may come before the first frame of data.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Some(Self::Zstandard)
            }
            _ => None,
        }
    }
}

/// Whether bytes start as those of a compressed file do.
pub(crate) fn is_expandable(bytes: &[u8]) -> bool {
    Compression::of(bytes).is_some()
}

/// The first `length` bytes, and a source that still starts with them.
pub(crate) fn peek(mut source: Source, length: usize) -> Result<(Vec<u8>, Source)> {
    let mut head = Vec::with_capacity(length);
    source.by_ref().take(length as u64).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

/// All of a source that holds one document of about `expected` bytes.
pub(crate) fn read_whole(source: impl Read, expected: u64) -> Result<Vec<u8>> {
    read_up_to(DOCUMENT_BYTES, source, expected)?.ok_or_else(Fault::too_large)
}

/// Like [`read_whole`], with a higher limit for a format whose files may be mostly pictures.
pub(crate) fn read_page(
    format: Option<Format>,
    source: impl Read,
    expected: u64,
) -> Result<Vec<u8>> {
    if !format.is_some_and(Format::holds_pictures) {
        return read_whole(source, expected);
    }
    let too_large = || Fault::limit("the file's size", ILLUSTRATED_BYTES >> 30, "GiB");
    read_up_to(ILLUSTRATED_BYTES, source, expected)?.ok_or_else(too_large)
}

/// `None` if the source has more than `limit` bytes.
pub(crate) fn read_up_to(
    limit: usize,
    source: impl Read,
    expected: u64,
) -> Result<Option<Vec<u8>>> {
    if expected > limit as u64 {
        return Ok(None);
    }
    let mut bytes = Vec::new();
    bytes
        .try_reserve_exact(expected as usize)
        .map_err(io::Error::from)?;
    source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() <= limit).then_some(bytes))
}

struct Metered<R> {
    inner: R,
    odometer: Odometer,
}

impl<R: Read> Read for Metered<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        self.odometer.0.fetch_add(length as u64, Relaxed);
        Ok(length)
    }
}

/// Stops a small file that expands without end.
struct Expansion {
    decoder: Source,
    produced: u64,
    consumed: Odometer,
}

impl Read for Expansion {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.decoder.read(buffer).map_err(|error| {
            error.downcast().unwrap_or_else(|error| {
                Fault::malformed(format!("the file is damaged or cut short ({error})"))
            })
        })?;
        self.produced += length as u64;
        if self.produced > GZIP_GRACE_BYTES.max(self.consumed.get().saturating_mul(GZIP_RATIO)) {
            let limit = GZIP_RATIO as usize;
            return Err(Fault::limit("the decompressed size", limit, "times the file's").into());
        }
        Ok(length)
    }
}

/// Every member of a gzip file in turn: a web archive has one for each record.
struct Gunzip(Option<GzDecoder<BufReader<Source>>>);

impl Read for Gunzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.0.as_mut().filter(|_| !buffer.is_empty()) {
            let length = member.read(buffer).map_err(|error| {
                Fault::malformed(format!("the gzip data is damaged or cut short ({error})"))
            })?;
            if length > 0 {
                return Ok(length);
            }
            if let Some(mut rest) = self.0.take().map(GzDecoder::into_inner) {
                // Tapes and some archivers pad a file with zeros.
                while rest.fill_buf()?.first() == Some(&0) {
                    rest.consume(1);
                }
                self.0 = (!rest.fill_buf()?.is_empty()).then(|| GzDecoder::new(rest));
            }
        }
        Ok(0)
    }
}
