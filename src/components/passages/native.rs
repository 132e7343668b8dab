//! Reads the passages of a native shard.

use super::{PASSAGE, Passage, absent};
use crate::bits::bytes::{Reader, utf8};
use crate::components::ShardReader;
use crate::components::head::Region;
use crate::error::gather;
use crate::format::packing::{Dictionary, unpack};
use crate::format::table::find;
use crate::trees::DocNumber;
use crate::{Error, Result, limits};

/// It follows every passage's number.
pub(super) const DICTIONARY_KEY: &[u8] = &[0xff; 5];

impl<'a> ShardReader<'a> {
    /// Some passages of a shard that has a model of its text, each given with its document.
    pub(super) fn modelled_passages(
        &self,
        wanted: &[(DocNumber, u32)],
    ) -> Result<Vec<Passage<'a>>> {
        // Enough for their cache misses to overlap, and few enough for their rows to stay cached.
        const AT_ONCE: usize = 32;
        let (table, mut passages) = (
            self.table(Region::Passages),
            Vec::with_capacity(wanted.len()),
        );
        for wanted in wanted.chunks(AT_ONCE) {
            let codes = gather(wanted.iter().map(|&(_, number)| table.bundled(number)))?;
            for (&(doc, _), (frame, mut text)) in wanted.iter().zip(self.spell_by_model(&codes)?) {
                let mut frame = Reader::of(PASSAGE, frame);
                let mut passage = Passage::read(self.record(doc)?, &mut frame, self.head.can)?;
                text.extend_from_slice(frame.rest);
                passage.text = checked(text)?;
                passages.push(passage);
            }
        }
        Ok(passages)
    }

    /// A passage of an earlier format.
    pub(super) fn native_passage(&self, doc: DocNumber, number: u32) -> Result<Passage<'a>> {
        let (key, record) = (number.to_be_bytes(), self.record(doc)?);
        let chunk = self.table(Region::Passages).chunk_for(&key)?;
        if self.head.can.copied_text {
            let packed = find(chunk, &key)?.ok_or_else(|| absent(number))?;
            let body = unpack(packed, Some(self.dictionary()?))?;
            let mut reader = Reader::of(PASSAGE, &body);
            let mut passage = Passage::read(record, &mut reader, self.head.can)?;
            utf8(PASSAGE, reader.rest)?.clone_into(&mut passage.text);
            return Ok(passage);
        }
        let chunk = match self.head.can.packed_passages {
            false => miniz_oxide::inflate::decompress_to_vec_with_limit(
                chunk,
                4 * limits::DOCUMENT_BYTES,
            )
            .map_err(|_| Error::damaged("a chunk of text does not inflate"))?,
            true => unpack(chunk, None)?,
        };
        let mut reader = Reader::of(PASSAGE, find(&chunk, &key)?.ok_or_else(|| absent(number))?);
        let row = reader.u32()?;
        let mut passage = Passage::read(record, &mut reader, self.head.can)?;
        passage.text = checked(self.spell_out(row, reader.rest)?)?;
        Ok(passage)
    }

    fn dictionary(&self) -> Result<&'a Dictionary> {
        let kept = &self.decoded.dictionary;
        if let Some(dictionary) = kept.get() {
            return Ok(dictionary);
        }
        let bytes = self.table(Region::Passages).get(DICTIONARY_KEY)?;
        let bytes = bytes.ok_or_else(|| Error::absent("the passages", "their dictionary"))?;
        let dictionary = Dictionary::new(bytes)?;
        Ok(kept.get_or_init(|| dictionary))
    }
}

fn checked(text: Vec<u8>) -> Result<String> {
    String::from_utf8(text).map_err(|_| Error::damaged("a document's text is not UTF-8"))
}
