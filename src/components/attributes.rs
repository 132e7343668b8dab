//! Filter values and sort keys, each with the list of its documents.
//!
//! ```text
//! key: | 'f' or 's' | length of the name: varint | name | value |
//! ```
//!
//! Sort values are coded so that their bytes are in order: numbers first, then text in lower case.

use super::ShardReader;
use super::head::Region;
use crate::Result;
use crate::bits::bytes::Put;
use crate::trees::sorted_list::SortedList;

#[derive(Clone, Copy)]
pub(crate) enum Attribute {
    Filter = b'f' as isize,
    Sort = b's' as isize,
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

impl<'a> ShardReader<'a> {
    pub fn filter_list(&self, name: &str, value: &str) -> Result<&'a [u8]> {
        let key = Attribute::Filter.key(name, value.as_bytes());
        Ok(self
            .table(Region::Attributes)
            .get(&key)?
            .unwrap_or_default())
    }

    /// Visits an attribute's values in order.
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
