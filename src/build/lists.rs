//! Turns a stream of (list, document) pairs into sorted lists, by counting and then placing.

use crate::trees::sorted_list::SortedList;

/// Gives `add` each list's documents in ascending order, with a weight. It is run twice.
pub(super) trait Pairs {
    fn each(&self, add: impl FnMut(usize, u32, u32));
}

pub(super) struct Lists {
    ends: Vec<u32>,
    entries: Vec<[u32; 2]>,
}

#[derive(Clone, Copy)]
struct Cursor {
    last: u32,
    end: u32,
}

impl Lists {
    /// The weights of one document in one list are added up.
    pub fn invert(lists: usize, pairs: &impl Pairs) -> Self {
        let mut cursors = vec![
            Cursor {
                last: u32::MAX,
                end: 0
            };
            lists
        ];
        pairs.each(|list, doc, _| {
            let cursor = &mut cursors[list];
            cursor.end += u32::from(cursor.last != doc);
            cursor.last = doc;
        });
        let mut total = 0;
        for cursor in &mut cursors {
            let size = std::mem::replace(
                cursor,
                Cursor {
                    last: u32::MAX,
                    end: total,
                },
            )
            .end;
            total += size;
        }
        let mut entries = vec![[0u32; 2]; total as usize];
        pairs.each(|list, doc, weight| {
            let cursor = &mut cursors[list];
            cursor.end += u32::from(cursor.last != doc);
            cursor.last = doc;
            let entry = &mut entries[cursor.end as usize - 1];
            *entry = [doc, entry[1].saturating_add(weight)];
        });
        Self {
            ends: cursors.into_iter().map(|cursor| cursor.end).collect(),
            entries,
        }
    }

    /// Documents with their weights.
    pub fn get(&self, list: usize) -> &[[u32; 2]] {
        let start = list
            .checked_sub(1)
            .map_or(0, |previous| self.ends[previous]);
        &self.entries[start as usize..self.ends[list] as usize]
    }
}

/// Codes lists, and keeps its buffers from one to the next.
#[derive(Default)]
pub(super) struct ListCoder {
    docs: Vec<u32>,
    counts: Vec<u32>,
    bytes: Vec<u8>,
}

impl ListCoder {
    pub fn code(&mut self, entries: impl Iterator<Item = [u32; 2]> + Clone) -> &[u8] {
        self.docs.clear();
        self.docs.extend(entries.clone().map(|[doc, _]| doc));
        self.counts.clear();
        self.counts.extend(entries.map(|[_, count]| count));
        self.bytes.clear();
        SortedList::write(&self.docs, &self.counts, &mut self.bytes);
        &self.bytes
    }
}
