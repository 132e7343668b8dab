//! A window on a stream, for finding where a record ends before taking it.

use std::io::Read;

use crate::fault::{Fault, Result};
use crate::limits::DOCUMENT_BYTES;
use crate::source::Source;

/// How much is read at a time. Small in unit tests, so that every search meets the window's edge.
const STEP: usize = if cfg!(test) { 7 } else { 1 << 16 };

const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
const DOS_END_MARK: u8 = 0x1a;

/// Offsets count from the first byte not yet consumed.
pub(crate) struct Lookahead {
    source: Source,
    buffer: Vec<u8>,
    start: usize,
    ended: bool,
    line: u64,
}

impl Lookahead {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            buffer: Vec::new(),
            start: 0,
            ended: false,
            line: 1,
        }
    }

    /// The line at offset 0.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// All that has been read and not consumed.
    pub fn window(&self) -> &[u8] {
        &self.buffer[self.start..]
    }

    /// The `length` bytes at `offset`, or as many as the stream still has.
    pub fn peek(&mut self, offset: usize, length: usize) -> Result<&[u8]> {
        while self.window().len() < offset + length && self.extend()? {}
        let window = self.window();
        Ok(&window[offset.min(window.len())..(offset + length).min(window.len())])
    }

    pub fn byte(&mut self, offset: usize) -> Result<Option<u8>> {
        Ok(self.peek(offset, 1)?.first().copied())
    }

    /// The offset of the first byte from `from` on that `search` picks, or `None` at the stream's
    /// end. Each byte is searched once. Refuses to look further than a document may be long.
    pub fn find(
        &mut self,
        mut from: usize,
        search: impl Fn(&[u8]) -> Option<usize>,
    ) -> Result<Option<usize>> {
        loop {
            let window = self.window();
            let found = window.get(from..).and_then(&search).map(|at| from + at);
            if found.unwrap_or(window.len()) > DOCUMENT_BYTES {
                return Err(Fault::too_large());
            }
            from = from.max(window.len());
            if found.is_some() || !self.extend()? {
                return Ok(found);
            }
        }
    }

    pub fn find_byte(&mut self, from: usize, byte: u8) -> Result<Option<usize>> {
        self.find(from, |bytes| memchr::memchr(byte, bytes))
    }

    /// The offset of the next line feed, or of the stream's end.
    pub fn line_end(&mut self, from: usize) -> Result<usize> {
        Ok(self.find_byte(from, b'\n')?.unwrap_or(self.window().len()))
    }

    /// Consumes blanks, and gives the byte after them. Joining files leaves their byte-order marks
    /// and DOS's end marks between records, so those are blanks too.
    pub fn skip_blanks(&mut self) -> Result<Option<u8>> {
        loop {
            let blanks = self
                .window()
                .iter()
                .take_while(|byte| is_blank(**byte))
                .count();
            self.consume(blanks);
            match self.peek(0, BYTE_ORDER_MARK.len())? {
                BYTE_ORDER_MARK => self.consume(BYTE_ORDER_MARK.len()),
                [byte, ..] if is_blank(*byte) => {}
                rest => return Ok(rest.first().copied()),
            }
        }
    }

    pub fn consume(&mut self, length: usize) {
        self.line += count_lines(&self.window()[..length]);
        self.start += length;
    }

    pub fn take(&mut self, length: usize) -> Vec<u8> {
        let bytes = self.window()[..length].to_vec();
        self.consume(length);
        bytes
    }

    /// Reads on. False at the stream's end.
    fn extend(&mut self) -> Result<bool> {
        if self.ended {
            return Ok(false);
        }
        // Moving the window only once it is the smaller half keeps the copying linear.
        if self.start >= self.window().len() {
            self.buffer.drain(..self.start);
            self.start = 0;
        }
        self.buffer.reserve(STEP);
        let length = self
            .source
            .by_ref()
            .take(STEP as u64)
            .read_to_end(&mut self.buffer)?;
        self.ended = length < STEP;
        Ok(length > 0)
    }
}

fn is_blank(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == DOS_END_MARK
}

/// How many line feeds `bytes` holds.
pub(crate) fn count_lines(bytes: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', bytes).count() as u64
}
