//! The owner's file of synonyms.

use std::path::Path;

use wavetop_core::Synonyms;

use crate::encoding::{Decoding, refuse_binary};
use crate::fault::Fault;
use crate::source::{self, Odometer};

/// Reads rules in the form that [`Synonyms`] describes, in any encoding that a document may have.
pub fn read_synonyms(path: &Path) -> wavetop_core::Result<Synonyms> {
    let read = || {
        let bytes = source::read_whole(source::open(path, &Odometer::default())?, 0)?;
        let text = Decoding::default().decode(&bytes, None)?;
        refuse_binary(&text)?;
        text.parse()
            .map_err(|error: wavetop_core::Error| Fault::malformed(error.to_string()))
    };
    read().map_err(|fault| fault.into_error(path))
}
