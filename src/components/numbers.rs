//! A number for each document, such as a price or its count of links, and its range in any node.
//!
//! ```text
//! | distinct values: varint | each, ascending: f64 | for each document, 0 or 1 + its value's place |
//! ```

use super::ShardReader;
use super::attributes::Attribute;
use crate::Result;
use crate::bits::bytes::Reader;
use crate::bits::load_u64;
use crate::trees::{DocNumber, Node};

/// The number that the builder fills with each document's count of links.
pub(crate) const LINKS: &str = "links";

// What the readers say of a page's place in its site. These names start with a mark, so that they
// are neither listed among the owner's numbers nor clash with them.
/// What the page's score is multiplied by, less 1. So a page without it keeps its score.
pub const BOOST: &str = "\u{1}boost";
/// 1 for release notes.
pub const RELEASE_NOTES: &str = "\u{1}notes";
/// The same for all versions of one page, and never 0.
pub const VERSIONED_PAGE: &str = "\u{1}page";

pub(crate) fn is_owners(name: &str) -> bool {
    !name.starts_with('\u{1}')
}

/// Lower nodes are scanned, so the ranges take a quarter of the values' room.
const LEAST_HEIGHT: u32 = 4;

pub(crate) struct Column {
    /// NaN where a document has none.
    values: Vec<f64>,
    /// For each height from [`LEAST_HEIGHT`] on, each node's least and greatest value.
    ranges: Vec<Vec<[f64; 2]>>,
}

/// For a shard in which no document has the number.
static ABSENT: Column = Column {
    values: Vec::new(),
    ranges: Vec::new(),
};

impl Column {
    fn read(bytes: &[u8], documents: u32) -> Result<Self> {
        let mut reader = Reader::of("a column of numbers", bytes);
        let distinct = reader.list(|reader| Ok(f64::from_bits(load_u64(reader.take(8)?, 0))))?;
        let mut values = Vec::new();
        for _ in 0..documents {
            values.push(
                match reader.at_most(distinct.len() as u32)?.checked_sub(1) {
                    Some(place) => distinct[place as usize],
                    None => f64::NAN,
                },
            );
        }
        let mut ranges = vec![Vec::from_iter(
            values.chunks(1 << LEAST_HEIGHT).map(range_of),
        )];
        while let Some(below) = ranges.last().filter(|nodes| nodes.len() > 1) {
            ranges.push(
                below
                    .chunks(2)
                    .map(|pair| range_of(pair.as_flattened()))
                    .collect(),
            );
        }
        Ok(Self { values, ranges })
    }

    /// Writes the values of all documents, by number.
    #[cfg(feature = "build")]
    pub fn write(values: &[Option<f64>]) -> Vec<u8> {
        use crate::bits::bytes::Put;
        let mut distinct: Vec<f64> = values.iter().flatten().copied().collect();
        distinct.sort_unstable_by(f64::total_cmp);
        distinct.dedup();
        let mut out = Vec::new();
        out.put_varint(distinct.len() as u64);
        out.extend(distinct.iter().flat_map(|value| value.to_le_bytes()));
        for value in values {
            let place = |value| distinct.partition_point(|&other| other <= value);
            out.put_varint(value.map_or(0, place) as u64);
        }
        out
    }

    pub fn is_absent(&self) -> bool {
        self.values.is_empty()
    }

    /// A document's value, or 0 if it has none.
    pub fn get(&self, doc: DocNumber) -> f64 {
        self.values.get(doc as usize).copied().map_or(0.0, or_zero)
    }

    #[cfg(feature = "build")]
    pub fn given(&self, doc: DocNumber) -> Option<f64> {
        self.values
            .get(doc as usize)
            .copied()
            .filter(|value| !value.is_nan())
    }

    /// The least and the greatest of [`Self::get`] in a node.
    pub fn range(&self, node: Node) -> [f64; 2] {
        let Some(level) = node.height.checked_sub(LEAST_HEIGHT) else {
            let end = self.values.len().min(node.end() as usize);
            return range_of(
                self.values
                    .get(node.first as usize..end)
                    .unwrap_or_default(),
            );
        };
        let nodes = self.ranges.get(level as usize);
        let range = nodes.and_then(|nodes| nodes.get((node.first >> node.height) as usize));
        range.copied().unwrap_or_default()
    }

    /// The documents that have a value from `low` to `high`.
    pub fn within(&self, low: f64, high: f64) -> Vec<DocNumber> {
        let docs = (0..).zip(&self.values);
        docs.filter_map(|(doc, value)| (low..=high).contains(value).then_some(doc))
            .collect()
    }
}

fn or_zero(value: f64) -> f64 {
    if value.is_nan() { 0.0 } else { value }
}

fn range_of(values: &[f64]) -> [f64; 2] {
    let ranges = values.iter().map(|&value| [or_zero(value); 2]);
    ranges
        .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
        .unwrap_or_default()
}

impl<'a> ShardReader<'a> {
    /// It is decoded at first use, and then kept.
    pub fn column(&self, name: &str) -> Result<&'a Column> {
        let Some(place) = self.head.numbers.iter().position(|known| known == name) else {
            return Ok(&ABSENT);
        };
        let kept = &self.decoded.columns[place];
        if let Some(column) = kept.get() {
            return Ok(column);
        }
        let bytes = self.attribute(Attribute::Number, name, "")?;
        let column = Column::read(bytes, self.head.documents())?;
        Ok(kept.get_or_init(|| column))
    }
}
