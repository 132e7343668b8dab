//! What the [vocabulary](super::vocabulary) holds for one key.
//!
//! ```text
//! | flags: varint | first row | each field present: rows, list | df, cf | stems | forms | uses |
//! | remainder | more sections, parts in headings, parts in links | parts |
//! ```
//!
//! Most keys are in no row of the suffix array. From format 3 on, those have 0 as their first row,
//! and no counts of rows.

use super::field::Field;
use super::rows::Rows;
#[cfg(feature = "build")]
use crate::bits::bytes::Put;
use crate::bits::bytes::{Reader, utf8};
use crate::trees::sorted_list::SortedList;
use crate::{Error, Result};

const ENTRY: &str = "a term's entry";

/// The flag that says that each field is present. Format 1 had three fields, and one byte of flags.
const HAS_FIELD: [u32; Field::COUNT] = [1, 1 << 1, 1 << 2, 1 << 7, 1 << 8, 1 << 9, 1 << 10];
const HAS_TOTALS: u32 = 1 << 3;
const IS_OWN_STEM: u32 = 1 << 4;
const HAS_STEMS: u32 = 1 << 5;
const HAS_FORMS: u32 = 1 << 6;
const HAS_USES: u32 = 1 << 11;
const HAS_SECTIONS: u32 = 1 << 12;
const IS_REMAINDER: u32 = 1 << 13;

#[derive(Clone, Default)]
pub(crate) struct Entry<'a> {
    /// The term's suffixes in each field. They follow each other.
    pub rows: [Rows; Field::COUNT],
    /// Its documents in each field. Where a layout serves words from the document array, these
    /// hold only what the suffix array lacks, such as whole identifiers.
    pub lists: [&'a [u8]; Field::COUNT],
    pub df: u32,
    pub cf: u32,
    /// Whether the key is a spelling that stems to itself.
    pub is_own_stem: bool,
    /// What else the key stems to. One with spaces gives the parts of an identifier.
    pub stems: Vec<Relative<'a>>,
    /// What else stems to the key.
    pub forms: Vec<Relative<'a>>,
    /// Set for a form that has no lists of its own: its stem, and then the stem's other forms. Its
    /// occurrences are the stem's without theirs.
    pub remainder: Vec<Relative<'a>>,
    /// In a shard that allows removals, how often the key has each stem, its own first: varints,
    /// of which ones at the end are left out.
    pub uses: &'a [u8],
    /// Its occurrences in titles.
    pub in_titles: u32,
    /// How many more sections than documents hold it.
    pub more_sections: u32,
    /// Lists of the [parts](super::outline) that hold it: in their text, in a heading, and in the
    /// text of a link to their section. A document of one part is in none. In a document of one
    /// section the count says only whether the term stands out there.
    ///
    /// A definition lists its passage in any document, with the number of its link target there as
    /// the count.
    pub parts: [&'a [u8]; 3],
}

impl<'a> Entry<'a> {
    pub fn read(bytes: &'a [u8]) -> Result<Self> {
        let mut reader = Reader::of(ENTRY, bytes);
        let mut entry = Self::default();
        let flags = reader.u32()?;
        let mut row = reader.u32()?;
        for (field, flag) in HAS_FIELD.into_iter().enumerate() {
            let start = row;
            if flags & flag != 0 {
                if row > 0 {
                    row = reader.after(row)?;
                }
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
                *words = reader.list(Relative::read)?;
            }
        }
        if flags & HAS_USES != 0 {
            entry.uses = reader.bytes()?;
        }
        if flags & IS_REMAINDER != 0 {
            entry.remainder = reader.list(Relative::read)?;
        }
        if flags & HAS_SECTIONS != 0 {
            entry.more_sections = reader.u32()?;
            (entry.parts[1], entry.parts[2]) = (reader.bytes()?, reader.bytes()?);
        }
        entry.parts[0] = reader.rest;
        entry.in_titles = entry.rows[Field::Title as usize].len();
        Ok(entry)
    }

    #[cfg(feature = "build")]
    pub fn write(&self, out: &mut Vec<u8>) {
        let put_relatives = |relatives: &[Relative<'_>], out: &mut Vec<u8>| {
            if !relatives.is_empty() {
                out.put_varint(relatives.len() as u64);
                relatives.iter().for_each(|it| out.put_bytes(it.0));
            }
        };
        let fields = || (0..Field::COUNT).filter(|&field| self.is_in(field));
        let has_totals = self.usual_totals() != Ok((self.df, self.cf));
        let [in_text, in_headings, in_links] = self.parts;
        let has_sections = self.more_sections > 0 || in_headings.len() + in_links.len() > 0;
        let flags = [
            (HAS_SECTIONS, has_sections),
            (HAS_TOTALS, has_totals),
            (IS_OWN_STEM, self.is_own_stem),
            (HAS_STEMS, !self.stems.is_empty()),
            (HAS_FORMS, !self.forms.is_empty()),
            (HAS_USES, !self.uses.is_empty()),
            (IS_REMAINDER, !self.remainder.is_empty()),
        ];
        let flags = flags
            .into_iter()
            .filter_map(|(flag, is_set)| is_set.then_some(flag));
        out.put_varint(
            flags
                .chain(fields().map(|field| HAS_FIELD[field]))
                .sum::<u32>(),
        );
        out.put_varint(self.rows[0].start);
        for field in fields() {
            if self.has_rows() {
                out.put_varint(self.rows[field].len());
            }
            out.put_bytes(self.lists[field]);
        }
        if has_totals {
            out.put_varint(self.df);
            out.put_varint(self.cf);
        }
        put_relatives(&self.stems, out);
        put_relatives(&self.forms, out);
        if !self.uses.is_empty() {
            out.put_bytes(self.uses);
        }
        put_relatives(&self.remainder, out);
        if has_sections {
            out.put_varint(self.more_sections);
            out.put_bytes(in_headings);
            out.put_bytes(in_links);
        }
        out.extend_from_slice(in_text);
    }

    /// Each stem, or `None` for the key itself, with how often the key has it.
    pub fn stems_with_uses(&self) -> impl Iterator<Item = (Option<Relative<'a>>, u32)> {
        let own = self.is_own_stem.then_some(None);
        let stems = own.into_iter().chain(self.stems.iter().copied().map(Some));
        let mut uses = Reader::of(ENTRY, self.uses);
        stems.map(move |stem| (stem, uses.u32().unwrap_or(1)))
    }

    /// Whether the key is a term of any document, and not just a spelling.
    pub fn occurs(&self) -> bool {
        (0..Field::COUNT).any(|field| self.is_in(field))
    }

    fn is_in(&self, field: usize) -> bool {
        !self.rows[field].is_empty() || !self.lists[field].is_empty()
    }

    fn usual_totals(&self) -> Result<(u32, u32)> {
        let df = SortedList::new(self.lists[0])?.len();
        Ok((
            df,
            if self.has_rows() {
                self.rows[0].len()
            } else {
                df
            },
        ))
    }

    /// Row 0 is the sentinel's, so no term starts there.
    fn has_rows(&self) -> bool {
        self.rows[0].start > 0
    }
}

/// Another key that an entry names. Most start as the entry's own key does: from format 3 on, a
/// first byte that no UTF-8 starts with says how many bytes the two share.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Relative<'a>(pub &'a [u8]);

impl<'a> Relative<'a> {
    const SHARES_NONE: u8 = 0x80;
    const SHARES_MOST: u8 = 0xbf;

    fn read(reader: &mut Reader<'a>) -> Result<Self> {
        reader.bytes().map(Self)
    }

    /// In full, given the key of its entry.
    pub fn of(self, key: &str) -> Result<String> {
        let (start, rest) = match self.0 {
            [first @ Self::SHARES_NONE..=Self::SHARES_MOST, rest @ ..] => {
                (key.get(..usize::from(first - Self::SHARES_NONE)), rest)
            }
            whole => (Some(""), whole),
        };
        let start =
            start.ok_or_else(|| Error::malformed(ENTRY, "a key that others start as", key))?;
        Ok([start, utf8(ENTRY, rest)?].concat())
    }

    /// The bytes that stand for `other` in the entry of `key`.
    #[cfg(feature = "build")]
    pub fn shorten(other: &str, key: &str) -> Vec<u8> {
        let shared = crate::format::table::shared_prefix(other.as_bytes(), key.as_bytes());
        match other.floor_char_boundary(shared.min((Self::SHARES_MOST - Self::SHARES_NONE).into()))
        {
            0 => other.into(),
            shared => [
                &[Self::SHARES_NONE + shared as u8],
                &other.as_bytes()[shared..],
            ]
            .concat(),
        }
    }
}
