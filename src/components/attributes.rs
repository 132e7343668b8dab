//! What a shard holds by name: filter values, sort keys, languages, numbers and synonyms.
//!
//! ```text
//! key: | kind: u8 | length of the name: varint | name | value |
//! ```
//!
//! | kind | name | value | holds |
//! |---|---|---|---|
//! | `f` | a filter | one of its values | a list of documents |
//! | `s` | a sort field | one of its values | a list of documents |
//! | `l` | a language tag | | a list of documents |
//! | `n` | a number | | its [column](super::numbers) |
//! | `y` | a first word | any further words | the texts that they also stand for |
//!
//! Sort values are coded so that their bytes are in order: numbers first, then text in lower case.

use super::ShardReader;
use super::head::Region;
use crate::Result;
use crate::bits::bytes::{Put, Reader, utf8};
use crate::trees::sorted_list::SortedList;

#[derive(Clone, Copy)]
pub(crate) enum Attribute {
    Filter = b'f' as isize,
    Sort = b's' as isize,
    Language = b'l' as isize,
    Number = b'n' as isize,
    Synonym = b'y' as isize,
}

impl Attribute {
    pub fn key(self, name: &str, value: &[u8]) -> Vec<u8> {
        let mut key = vec![self as u8];
        key.put_varint(name.len() as u64);
        key.extend_from_slice(name.as_bytes());
        key.extend_from_slice(value);
        key
    }
}

#[cfg(feature = "build")]
pub(crate) fn sort_value(value: &str) -> Vec<u8> {
    match value.trim().parse::<f64>() {
        Ok(number) if number.is_finite() => {
            [&[0][..], &crate::order::ordered_bits(number).to_be_bytes()].concat()
        }
        _ => [&[1], value.trim().to_lowercase().as_bytes()].concat(),
    }
}

/// A text that has this [`sort_value`].
#[cfg(feature = "build")]
pub(crate) fn sort_text(value: &[u8]) -> Result<String> {
    let mut reader = Reader::of("a sort value", value);
    if reader.byte()? != 0 {
        return Ok(utf8("a sort value", reader.rest)?.to_owned());
    }
    let bits = u64::from_be_bytes(crate::bits::load(reader.rest, 0));
    Ok(crate::order::from_ordered_bits(bits).to_string())
}

impl<'a> ShardReader<'a> {
    /// What one key holds, or nothing.
    pub fn attribute(&self, kind: Attribute, name: &str, value: &str) -> Result<&'a [u8]> {
        let key = kind.key(name, value.as_bytes());
        Ok(self
            .table(Region::Attributes)
            .get(&key)?
            .unwrap_or_default())
    }

    /// The rules for synonyms that start with a word: their further words, and one thing meant.
    pub fn synonyms(&self, first: &str) -> Result<Vec<(String, &'a str)>> {
        let (prefix, mut rules) = (Attribute::Synonym.key(first, &[]), Vec::new());
        self.table(Region::Attributes)
            .scan(&prefix, &mut |key, value| {
                let mut meant = Reader::of("a synonym", value);
                while !meant.is_empty() {
                    rules.push((
                        utf8("a synonym", &key[prefix.len()..])?.to_owned(),
                        meant.str()?,
                    ));
                }
                Ok(())
            })?;
        Ok(rules)
    }

    /// Visits a filter's or a sort field's values in order.
    pub fn values(
        &self,
        attribute: Attribute,
        name: &str,
        visit: &mut dyn FnMut(&[u8], SortedList<'a>) -> Result<()>,
    ) -> Result<()> {
        let prefix = attribute.key(name, &[]);
        self.table(Region::Attributes)
            .scan(&prefix, &mut |key, list| {
                visit(&key[prefix.len()..], SortedList::new(list)?)
            })
    }
}
