//! Undoing the codings of an HTTP body, as far as a crawler kept it.

use std::borrow::Cow;
use std::io::{self, BufReader, Read};

use flate2::read::{DeflateDecoder, GzDecoder, ZlibDecoder};

use crate::fault::{Fault, Result, quoted};
use crate::limits::DOCUMENT_BYTES;
use crate::source::zstandard;

/// Compressed data of this length is all but sure to hold a control character.
const TELLING_BYTES: usize = 256;
const BROTLI_BUFFER_BYTES: usize = 1 << 14;

/// Undoes the codings of a `Content-Encoding` header, the last one first.
pub(super) fn decompress<'a>(codings: &str, mut body: Cow<'a, [u8]>) -> Result<Cow<'a, [u8]>> {
    for coding in codings.to_ascii_lowercase().rsplit(',').map(str::trim) {
        // Crawlers often undo a coding and keep its header.
        if !matches!(coding, "" | "identity" | "none") && !is_decoded(&body) {
            body = undo(coding, &body)?.into();
        }
    }
    Ok(body)
}

/// Brotli and raw deflate have no signature, so it is the plain body that has to be recognised.
fn is_decoded(body: &[u8]) -> bool {
    let head = &body[..body.len().min(TELLING_BYTES)];
    let is_control = |byte: &u8| matches!(byte, 0..=8 | 14..=26 | 28..=31);
    let is_telling = head.len() == TELLING_BYTES || str::from_utf8(head).is_ok();
    let signatures: [&[u8]; 3] = [b"%PDF-", b"\xff\xfe", b"\xfe\xff"];
    is_telling && !head.iter().any(is_control)
        || signatures.iter().any(|start| body.starts_with(start))
}

/// Crawlers cut long bodies, so one that ends early gives what it holds. A damaged one gives nothing.
fn undo(coding: &str, body: &[u8]) -> Result<Vec<u8>> {
    let mut input = Input {
        rest: body,
        ran_out: false,
    };
    let decoder: Box<dyn Read> = match (coding, body) {
        (_, [0x1f, 0x8b, ..]) => Box::new(GzDecoder::new(&mut input)),
        ("deflate", &[method, flags, ..])
            if method & 0x0f == 8 && u16::from_be_bytes([method, flags]) % 31 == 0 =>
        {
            Box::new(ZlibDecoder::new(&mut input))
        }
        ("deflate", _) => Box::new(DeflateDecoder::new(&mut input)),
        ("br", _) => Box::new(brotli_decompressor::Decompressor::new(
            &mut input,
            BROTLI_BUFFER_BYTES,
        )),
        ("zstd", _) => Box::new(zstandard::decoder(BufReader::new(&mut input), &[])?),
        _ => {
            let cause = format!("the body cannot be decoded as {}", quoted(coding));
            return Err(Fault::malformed(cause));
        }
    };
    let mut decoded = Vec::new();
    let outcome = decoder
        .take(DOCUMENT_BYTES as u64 + 1)
        .read_to_end(&mut decoded);
    match outcome {
        _ if decoded.len() > DOCUMENT_BYTES => Err(Fault::too_large()),
        Err(error) if decoded.is_empty() || !input.ran_out => Err(Fault::malformed(format!(
            "the body's {} data is damaged or cut short ({error})",
            quoted(coding)
        ))),
        _ => Ok(decoded),
    }
}

/// Notes whether a decoder wanted more than there is, which not all of their errors tell.
struct Input<'a> {
    rest: &'a [u8],
    ran_out: bool,
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.ran_out = self.rest.is_empty();
        self.rest.read(buffer)
    }
}

/// The data of a chunked body, if it is one.
pub(super) fn join_chunks(mut rest: &[u8]) -> Option<Vec<u8>> {
    let mut joined = Vec::new();
    while let Some(line_end) = memchr::memchr(b'\n', rest) {
        let digits = str::from_utf8(&rest[..line_end]).ok()?.split(';').next()?;
        let length = usize::from_str_radix(digits.trim(), 16).ok()?;
        if length == 0 {
            break;
        }
        rest = &rest[line_end + 1..];
        let (chunk, after) = rest.split_at(length.min(rest.len()));
        joined.extend_from_slice(chunk);
        rest = after.trim_ascii_start();
    }
    (!joined.is_empty()).then_some(joined)
}
