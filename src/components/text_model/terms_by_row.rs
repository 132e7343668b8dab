//! The term that the suffix in each row starts with.
//!
//! The vocabulary knows that too, but its terms lie far apart, between their lists. Here they are
//! front-coded in small groups. A common term opens a group, so one binary search finds it.
//!
//! ```text
//! parts: | each group's first row: u32 | where each group starts: u32 | groups |
//! group: | first term's rows: u32 | its usual pieces | term | rows: varint, term | ...
//! ```

use std::hint::select_unpredictable;

use crate::Result;
use crate::bits::bytes::{Parts, Reader};
use crate::bits::cpu::prefetch;
use crate::bits::nth_u32;
use crate::format::table::read_key;

#[derive(Clone, Copy)]
pub(crate) struct TermsByRow<'a> {
    first_rows: &'a [[u8; 4]],
    starts: &'a [u8],
    groups: &'a [u8],
}

/// One term, before it is put together.
pub(crate) struct Term<'a> {
    /// Empty unless it is a common term.
    pub usual_pieces: &'a [u8],
    /// Its group, from the first term on.
    group: &'a [u8],
    /// How far its row lies past the first term's rows, unless it is that term.
    rows_past: Option<u32>,
}

impl<'a> TermsByRow<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self> {
        let parts = Parts::of("the terms by row", bytes)?;
        Ok(Self {
            first_rows: parts.get(0).as_chunks().0,
            starts: parts.get(1),
            groups: parts.get(2),
        })
    }

    /// The terms of some rows. Each step is taken for all of them, so that its cache misses overlap.
    pub fn find_all(&self, rows: &[u32]) -> Result<Vec<Term<'a>>> {
        let groups = self.groups_of(rows);
        for &group in &groups {
            prefetch(self.groups, nth_u32(self.starts, group) as usize);
        }
        let mut terms = Vec::with_capacity(rows.len());
        for (&row, group) in rows.iter().zip(groups) {
            terms.push(self.in_group(group, row)?);
        }
        Ok(terms)
    }

    /// A binary search for each row, with all of them in step.
    fn groups_of(&self, rows: &[u32]) -> Vec<usize> {
        let (mut groups, mut size) = (vec![0; rows.len()], self.first_rows.len());
        while size > 1 {
            let half = size / 2;
            for (group, &row) in groups.iter_mut().zip(rows) {
                let is_reached = u32::from_le_bytes(self.first_rows[*group + half]) <= row;
                *group = select_unpredictable(is_reached, *group + half, *group);
            }
            size -= half;
        }
        groups
    }

    #[inline(always)]
    fn in_group(&self, group: usize, row: u32) -> Result<Term<'a>> {
        let start = nth_u32(self.starts, group) as usize;
        let first_row = nth_u32(self.first_rows.as_flattened(), group);
        let mut group = Reader::of(
            "the terms by row",
            self.groups.get(start..).unwrap_or_default(),
        );
        let rows_past = row
            .wrapping_sub(first_row)
            .checked_sub(nth_u32(group.take(4)?, 0));
        let of_first = group.bytes()?;
        Ok(Term {
            usual_pieces: if rows_past.is_none() { of_first } else { &[] },
            group: group.rest,
            rows_past,
        })
    }
}

impl Term<'_> {
    #[inline(always)]
    pub fn append_to(&self, text: &mut Vec<u8>) -> Result<()> {
        let mut group = Reader::of("the terms by row", self.group);
        let (start, mut rows_past) = (text.len(), self.rows_past);
        loop {
            let before = group.rest;
            let (shared, fresh) = read_key(&mut group)?;
            text.truncate(start.saturating_add(shared));
            let end = text.len() + fresh.len();
            // Copying a fixed number of bytes takes one instruction, and any other number a call.
            match before[before.len() - group.rest.len() - fresh.len()..].first_chunk::<16>() {
                Some(more) if fresh.len() <= more.len() => text.extend_from_slice(more),
                _ => text.extend_from_slice(fresh),
            }
            text.truncate(end);
            let Some(rows) = rows_past else { return Ok(()) };
            rows_past = rows.checked_sub(group.u32()?);
        }
    }
}

/// Takes each term in order, with its rows in all fields and its usual pieces, if it has any.
#[cfg(feature = "build")]
pub(crate) fn write<'t>(
    terms: impl Iterator<Item = (&'t [u8], crate::components::rows::Rows, &'t [u8])>,
) -> Vec<u8> {
    use crate::bits::bytes::Put;

    const GROUP_TERMS: usize = 16;
    let [mut first_rows, mut starts, mut groups] = [const { Vec::new() }; 3];
    let (mut previous, mut room) = (&[][..], 0);
    for (term, rows, usual_pieces) in terms {
        if room == 0 || !usual_pieces.is_empty() {
            first_rows.extend(rows.start.to_le_bytes());
            starts.extend((groups.len() as u32).to_le_bytes());
            groups.extend(rows.len().to_le_bytes());
            groups.put_bytes(usual_pieces);
            (previous, room) = (&[], GROUP_TERMS);
        } else {
            groups.put_varint(rows.len());
        }
        crate::format::table::write_key(previous, term, &mut groups);
        (previous, room) = (term, room - 1);
    }
    Parts::join(&[first_rows, starts, groups])
}
