//! Writes the tables that go by document, and decides how large every section's chunks are.

use super::assemble::Numbered;
use super::batch::Analysed;
use super::lists::ListCoder;
use super::parallel;
use crate::bits::bytes::Put;
use crate::components::passages::{LONGEST_COPY, deflate};
use crate::format::table::{TableWriter, Written};
use crate::{Settings, Target};

/// The size of a section's chunks: in bytes for a table, and in rows for Ψ and the trees.
///
/// On the web a search pays for every byte of the chunks that it touches, and hosts limit the
/// number of files. So chunks are small, and grow only to keep a shard under 3,000 of them.
pub(super) struct Budget {
    native: usize,
    least_on_web: usize,
    most_web_chunks: usize,
}

impl Budget {
    pub const TERMS: Self = Self::new(32 << 10, 4 << 10, 660);
    pub const SPELLINGS: Self = Self::new(32 << 10, 16 << 10, 40);
    pub const PSI: Self = Self::new(64 << 10, 8 << 10, 100);
    pub const TREES: Self = Self::new(1 << 20, 8 << 10, 170);
    pub const RECORDS: Self = Self::new(32 << 10, 8 << 10, 30);
    pub const PASSAGES: Self = Self::new(32 << 10, 4 << 10, 1900);
    pub const ATTRIBUTES: Self = Self::new(32 << 10, 32 << 10, 20);

    const fn new(native: usize, least_on_web: usize, most_web_chunks: usize) -> Self {
        Self {
            native,
            least_on_web,
            most_web_chunks,
        }
    }

    pub fn chunk_size(&self, total: usize, settings: &Settings) -> usize {
        match settings.target {
            Target::Native => self.native,
            Target::Web => total.div_ceil(self.most_web_chunks).max(self.least_on_web),
        }
    }
}

pub(super) fn records(numbered: &Numbered<'_>, settings: &Settings) -> Written {
    let records = &numbered.collection.records;
    let mut table = TableWriter::new(Budget::RECORDS.chunk_size(records.bytes.len(), settings));
    for (doc, &place) in (0u32..).zip(&numbered.places) {
        table.push(&doc.to_be_bytes(), records.get(place as usize));
    }
    table.finish()
}

/// `first_rows` gives the row of each passage's first word, in the order of input.
pub(super) fn passages(
    numbered: &Numbered<'_>,
    first_rows: &[u32],
    settings: &Settings,
) -> Written {
    let collection = numbered.collection;
    let record = |doc: u32| {
        let record = collection
            .records
            .get(numbered.places[doc as usize] as usize);
        if record.len() <= LONGEST_COPY {
            record
        } else {
            &[]
        }
    };
    // A short document is a hit more often for its size than a long one, so on the web it goes in
    // smaller chunks. Cube roots were the best balance on documentation sites.
    let scale = |document: &Analysed| libm::cbrt(document.length.clamp(64, 65_536).into());
    let scaled_bytes = numbered.documents().map(|(doc, document)| {
        let sizes = document
            .passages
            .clone()
            .map(|passage| collection.passage_bodies.get(passage).len() + record(doc).len());
        sizes.sum::<usize>() as f64 / scale(document)
    });
    let scaled_bytes: f64 = scaled_bytes.sum();

    let mut table = TableWriter::new(0);
    let mut value = Vec::new();
    for (doc, document) in numbered.documents() {
        table.chunk_bytes =
            Budget::PASSAGES.chunk_size((scaled_bytes * scale(document)) as usize, settings);
        for (number, passage) in numbered
            .lengths
            .passages(doc)
            .zip(document.passages.clone())
        {
            value.clear();
            match settings.target {
                Target::Native => value.put_varint(first_rows[passage]),
                Target::Web => value.put_bytes(record(doc)),
            }
            value.extend_from_slice(collection.passage_bodies.get(passage));
            table.push(&number.to_be_bytes(), &value);
        }
    }
    let mut written = table.finish();
    if settings.target == Target::Native {
        written.chunks = parallel::map(written.chunks, |chunk| deflate(&chunk));
    }
    written
}

pub(super) fn attributes(numbered: &Numbered<'_>, settings: &Settings) -> Written {
    let attributes = &numbered.collection.attributes;
    let bytes = attributes
        .iter()
        .map(|(key, places)| key.len() + places.len())
        .sum();
    let mut table = TableWriter::new(Budget::ATTRIBUTES.chunk_size(bytes, settings));
    let mut coder = ListCoder::default();
    for (key, places) in attributes {
        let mut docs: Vec<u32> = places
            .iter()
            .map(|&place| numbered.numbers[place as usize])
            .collect();
        docs.sort_unstable();
        docs.dedup();
        table.push(key, coder.code(docs.iter().map(|&doc| [doc, 1])));
    }
    table.finish()
}
