//! Unix `compress`, in which TREC's disks come. The crates for it expand a whole file at once.
//!
//! ```text
//! | 1f 9d | may restart: 1 bit, unused: 2, widest code: 5 | codes, lowest bit first |
//! ```
//!
//! Codes come in groups of eight. When their width changes, the rest of the group is padding.

use std::io::{self, Cursor, Read};

use crate::fault::{Fault, Result};

const NARROWEST: usize = 9;
const RESTART: usize = 256;

pub(super) struct Uncompress<R> {
    input: R,
    widest: usize,
    may_restart: bool,
    width: usize,
    /// For each code, the code of all but its last byte, and that byte.
    table: Vec<(u16, u8)>,
    /// The last code, and its first byte.
    previous: Option<(usize, u8)>,
    output: Cursor<Vec<u8>>,
}

impl<R: Read> Uncompress<R> {
    pub fn new(mut input: R) -> Result<Self> {
        let mut header = [0; 3];
        input.read_exact(&mut header).map_err(|_| damaged())?;
        let (widest, may_restart) = (usize::from(header[2] & 0x1f), header[2] & 0x80 != 0);
        if !(NARROWEST..=16).contains(&widest) {
            return Err(damaged());
        }
        let codes = 0..RESTART + usize::from(may_restart);
        Ok(Self {
            input,
            widest,
            may_restart,
            width: NARROWEST,
            table: codes.map(|code| (0, code as u8)).collect(),
            previous: None,
            output: Cursor::default(),
        })
    }

    /// False at the end.
    fn decode_group(&mut self) -> Result<bool> {
        let mut group = Vec::with_capacity(16);
        let width = self.width;
        let bytes = (&mut self.input)
            .take(width as u64)
            .read_to_end(&mut group)?;
        group.resize(16, 0);
        let bits = u128::from_le_bytes(group.try_into().map_err(|_| damaged())?);
        self.output = Cursor::default();
        for at in 0..8 * bytes / width {
            let code = (bits >> (at * width)) as usize % (1 << width);
            if code == RESTART && self.may_restart {
                self.table.truncate(RESTART + 1);
                (self.width, self.previous) = (NARROWEST, None);
                break;
            }
            self.expand(code)?;
            if self.table.len() == 1 << width && width < self.widest {
                self.width += 1;
                break;
            }
        }
        Ok(bytes > 0)
    }

    fn expand(&mut self, code: usize) -> Result<()> {
        let output = self.output.get_mut();
        let start = output.len();
        let mut rest = match self.previous {
            _ if code < self.table.len() => code,
            // The code that is about to be defined.
            Some((previous, first)) if code == self.table.len() => {
                output.push(first);
                previous
            }
            _ => return Err(damaged()),
        };
        while rest >= RESTART {
            output.push(self.table[rest].1);
            rest = self.table[rest].0.into();
        }
        output.push(rest as u8);
        output[start..].reverse();
        if let Some((previous, _)) = self.previous.replace((code, rest as u8))
            && self.table.len() < 1 << self.widest
        {
            self.table.push((previous as u16, rest as u8));
        }
        Ok(())
    }
}

impl<R: Read> Read for Uncompress<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.output.position() == self.output.get_ref().len() as u64 && self.decode_group()? {
        }
        self.output.read(buffer)
    }
}

fn damaged() -> Fault {
    Fault::malformed("the data of `compress` is damaged")
}
