//! Zstandard, whose library is in C and so is left out of the browser's builder.

use std::io::{self, BufRead, Read};

use super::{Source, read_whole};
use crate::fault::Result;

/// The frame in which a `.warc.zst` carries the dictionary of all its records.
const DICTIONARY_FRAME: [u8; 4] = 0x184d_2a5d_u32.to_le_bytes();
const FRAME: [u8; 4] = 0xfd2f_b528_u32.to_le_bytes();

pub(super) fn open(mut input: impl BufRead + Send + 'static) -> Result<Source> {
    let mut dictionary = Vec::new();
    if input.fill_buf()?.starts_with(&DICTIONARY_FRAME) {
        let mut header = [[0; 4]; 2];
        input.read_exact(header.as_flattened_mut())?;
        let length = u32::from_le_bytes(header[1]).into();
        dictionary = read_whole(input.by_ref().take(length), 0)?;
    }
    if dictionary.starts_with(&FRAME) {
        let expanded = read_whole(decoder(&dictionary[..], &[])?, 0)?;
        dictionary = expanded;
    }
    Ok(Box::new(decoder(input, &dictionary)?))
}

#[cfg(not(target_family = "wasm"))]
pub(crate) fn decoder<R: BufRead>(input: R, dictionary: &[u8]) -> io::Result<impl Read + use<R>> {
    zstd::Decoder::with_dictionary(input, dictionary)
}

#[cfg(target_family = "wasm")]
pub(crate) fn decoder<R: BufRead>(_: R, _: &[u8]) -> io::Result<R> {
    Err(io::Error::other("only the command line reads Zstandard"))
}
