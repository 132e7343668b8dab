//! Every term, with its rows in the suffix array and its ranges of WT-D¹ and WT-R̂¹.
//!
//! All that a word's search needs lies in its entry, so a browser fetches one chunk for it. The
//! same table maps each spelling in the collection to its stems, and so takes the stemmer's place.
//!
//! ```text
//! | flags: u8 | first row | each field present: rows, list | df, cf | stems | forms | passages |
//! ```

use xxhash_rust::xxh3::xxh3_64;

use super::ShardReader;
use super::head::Region;
use super::rows::Rows;
use crate::Result;
use crate::analysis::GAP;
#[cfg(feature = "build")]
use crate::bits::bytes::Put;
use crate::bits::bytes::{Reader, malformed, utf8};
use crate::trees::sorted_list::SortedList;

/// Where a term is counted. Titles and headings are part of the whole text, and are indexed once
/// more as symbols of their own, so that fields can be weighted at query time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Field {
    Everywhere,
    Title,
    Heading,
}

pub(crate) const FIELDS: [Field; 3] = [Field::Everywhere, Field::Title, Field::Heading];

// The lowest three flags say which fields are present.
const HAS_TOTALS: u8 = 1 << 3;
const IS_OWN_STEM: u8 = 1 << 4;
const HAS_STEMS: u8 = 1 << 5;
const HAS_FORMS: u8 = 1 << 6;

/// Parts a title's first word from the hash of all its words. No word holds it.
const TITLE_MARK: char = '\u{1}';

#[derive(Clone, Default)]
pub(crate) struct Entry<'a> {
    /// The term's suffixes in each field. The spans follow each other.
    pub rows: [Rows; 3],
    /// Its documents in each field. Where a layout serves words from the document array, these
    /// hold only what the suffix array lacks: whole identifiers and whole titles.
    pub lists: [&'a [u8]; 3],
    pub df: u32,
    pub cf: u32,
    /// Whether the key is a spelling that stems to itself.
    pub is_own_stem: bool,
    /// What else the key stems to. One with spaces gives the parts of an identifier.
    pub stems: Vec<&'a str>,
    /// What else stems to the key.
    pub forms: Vec<&'a str>,
    /// A list of the passages of long documents that hold the term.
    pub passages: &'a [u8],
}

impl<'a> Entry<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Self> {
        let mut reader = Reader(bytes);
        let mut entry = Self::default();
        let flags = reader.byte()?;
        let mut row = reader.u32()?;
        for field in 0..FIELDS.len() {
            let start = row;
            if flags >> field & 1 == 1 {
                row = row.checked_add(reader.u32()?).ok_or_else(malformed)?;
                entry.lists[field] = reader.bytes()?;
            }
            entry.rows[field] = Rows::new(start, row);
        }
        (entry.df, entry.cf) = match flags & HAS_TOTALS {
            0 => entry.usual_totals()?,
            _ => (reader.u32()?, reader.u32()?),
        };
        entry.is_own_stem = flags & IS_OWN_STEM != 0;
        for (flag, words) in [(HAS_STEMS, &mut entry.stems), (HAS_FORMS, &mut entry.forms)] {
            if flags & flag != 0 {
                *words = reader.list(Reader::str)?;
            }
        }
        entry.passages = reader.0;
        Ok(entry)
    }

    #[cfg(feature = "build")]
    pub fn write(&self, out: &mut Vec<u8>) {
        let flags_at = out.len();
        let mut flags = if self.is_own_stem { IS_OWN_STEM } else { 0 };
        out.push(0);
        out.put_varint(self.rows[0].start);
        for (field, (rows, list)) in self.rows.iter().zip(self.lists).enumerate() {
            if !rows.is_empty() || !list.is_empty() {
                flags |= 1 << field;
                out.put_varint(rows.len());
                out.put_bytes(list);
            }
        }
        if self.usual_totals() != Ok((self.df, self.cf)) {
            flags |= HAS_TOTALS;
            out.put_varint(self.df);
            out.put_varint(self.cf);
        }
        for (flag, words) in [(HAS_STEMS, &self.stems), (HAS_FORMS, &self.forms)] {
            if !words.is_empty() {
                flags |= flag;
                out.put_strings(words);
            }
        }
        out.extend_from_slice(self.passages);
        out[flags_at] = flags;
    }

    fn usual_totals(&self) -> Result<(u32, u32)> {
        Ok((SortedList::new(self.lists[0])?.len(), self.rows[0].len()))
    }
}

/// The term that stands for a whole title. It sorts beside the first word, and so costs a browser
/// no chunk of its own.
pub(crate) fn title_term(words: &[&str]) -> Option<String> {
    // A query that is cut at its spaces has no gaps.
    let words: Vec<&str> = words.iter().copied().filter(|&word| word != GAP).collect();
    let hash = xxh3_64(words.join(" ").as_bytes());
    let mut term = (*words.first()?).to_owned();
    term.push(TITLE_MARK);
    term.extend((0..9).map(|digit| char::from((hash >> (7 * digit)) as u8 & 0x7f)));
    Some(term)
}

impl<'a> ShardReader<'a> {
    pub fn term(&self, key: &str) -> Result<Option<Entry<'a>>> {
        self.table(Region::Terms)
            .get(key.as_bytes())?
            .map(Entry::read)
            .transpose()
    }

    /// Visits the words that start with `prefix`.
    pub fn terms_from(&self, prefix: &str, visit: &mut dyn FnMut(&str, Entry<'a>)) -> Result<()> {
        self.table(Region::Terms)
            .scan(prefix.as_bytes(), &mut |key, value| {
                if !key.contains(&(TITLE_MARK as u8)) {
                    visit(utf8(key)?, Entry::read(value)?);
                }
                Ok(())
            })
    }

    /// Visits the spellings that start with `prefix` and that a typo may be corrected to.
    pub fn spellings_from(&self, prefix: &str, visit: &mut dyn FnMut(&str)) -> Result<()> {
        self.table(Region::Spellings)
            .scan(prefix.as_bytes(), &mut |key, _| utf8(key).map(&mut *visit))
    }

    /// The term that the suffix in `row` starts with, and all of its rows.
    #[cfg(feature = "extract")]
    pub fn term_at(&self, row: u32) -> Result<(Vec<u8>, Rows)> {
        let first_row = |value: &[u8]| Reader(value.get(1..).unwrap_or_default()).u32();
        let before = |value: &[u8]| first_row(value).is_ok_and(|first| first <= row);
        let (key, value) = self.table(Region::Terms).last_by_value(before)?;
        Ok((key, Entry::read(value)?.rows[0]))
    }
}
