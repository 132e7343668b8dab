//! A file's bytes, gunzipped if they are gzip, whatever its name says.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use flate2::bufread::GzDecoder;

use crate::fault::{Fault, Result};
use crate::limits::{DOCUMENT_BYTES, GZIP_GRACE_BYTES, GZIP_RATIO};

pub(crate) type Source = Box<dyn Read + Send>;

/// How many bytes of a file have been read, before decompression.
#[derive(Clone, Default)]
pub(crate) struct Odometer(Arc<AtomicU64>);

impl Odometer {
    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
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
    let (magic, source) = peek(
        Box::new(Metered {
            inner,
            odometer: odometer.clone(),
        }),
        2,
    )?;
    if magic != [0x1f, 0x8b] {
        return Ok(source);
    }
    let member = Some(GzDecoder::new(BufReader::with_capacity(1 << 16, source)));
    Ok(Box::new(Gunzip {
        member,
        produced: 0,
        consumed: odometer.clone(),
    }))
}

/// The first `length` bytes, and a source that still starts with them.
pub(crate) fn peek(mut source: Source, length: usize) -> Result<(Vec<u8>, Source)> {
    let mut head = Vec::with_capacity(length);
    source.by_ref().take(length as u64).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

/// All of a source that holds one document of about `expected` bytes.
pub(crate) fn read_whole(source: impl Read, expected: u64) -> Result<Vec<u8>> {
    if expected > DOCUMENT_BYTES as u64 {
        return Err(Fault::too_large());
    }
    let mut bytes = Vec::with_capacity(expected as usize);
    source
        .take(DOCUMENT_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() > DOCUMENT_BYTES {
        return Err(Fault::too_large());
    }
    Ok(bytes)
}

struct Metered {
    inner: Source,
    odometer: Odometer,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        self.odometer.0.fetch_add(length as u64, Relaxed);
        Ok(length)
    }
}

/// Every member of a gzip file in turn: a web archive has one for each record.
struct Gunzip {
    member: Option<GzDecoder<BufReader<Source>>>,
    produced: u64,
    consumed: Odometer,
}

impl Read for Gunzip {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !buffer.is_empty()) {
            let length = member.read(buffer).map_err(|error| {
                Fault::malformed(format!("the gzip data is damaged or cut short ({error})"))
            })?;
            self.produced += length as u64;
            if self.produced > GZIP_GRACE_BYTES.max(self.consumed.get().saturating_mul(GZIP_RATIO))
            {
                let limit = GZIP_RATIO as usize;
                return Err(
                    Fault::limit("the decompressed size", limit, "times the file's").into(),
                );
            }
            if length > 0 {
                return Ok(length);
            }
            if let Some(mut rest) = self.member.take().map(GzDecoder::into_inner) {
                // Tapes and some archivers pad a file with zeros.
                while rest.fill_buf()?.first() == Some(&0) {
                    rest.consume(1);
                }
                self.member = (!rest.fill_buf()?.is_empty()).then(|| GzDecoder::new(rest));
            }
        }
        Ok(0)
    }
}
