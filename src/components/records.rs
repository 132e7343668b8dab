//! What a hit shows of its document besides text, in a table by document number. From
//! format 3 on they stand there in bundles.
//!
//! ```text
//! | id | title | url, or one zero byte if it is the id | language, from format 2 on | name, value | ... |
//! ```
//!
//! Empty fields at the end are left out. From format 2 on, the records are followed by buckets that
//! list the documents whose ids hash to each, as varints of their differences.

use std::collections::BTreeMap;

use xxhash_rust::xxh3::xxh3_64;

use super::ShardReader;
use super::head::Region;
use crate::bits::bytes::Reader;
use crate::capabilities::Capabilities;
use crate::error::gather;
#[cfg(feature = "build")]
use crate::format::{budget::Budget, table::TableWriter, table::Written};
use crate::trees::DocNumber;
use crate::{Error, Result};

/// No URL that is stored is a lone zero byte: the builder refuses it.
pub(crate) const SAME_AS_ID: &str = "\0";

#[derive(Default)]
pub(crate) struct Record {
    pub id: String,
    pub title: String,
    pub url: String,
    /// Empty if the document names none.
    pub language: String,
    pub meta: BTreeMap<String, String>,
}

impl Record {
    pub fn read(bytes: &[u8], can: Capabilities) -> Result<Self> {
        let mut reader = Reader::of("a record", bytes);
        let mut record = Self::default();
        let Self {
            id,
            title,
            url,
            language,
            ..
        } = &mut record;
        for field in [id, title, url]
            .into_iter()
            .chain(can.labels.then_some(language))
        {
            if !reader.is_empty() {
                reader.str()?.clone_into(field);
            }
        }
        if record.url == SAME_AS_ID {
            record.url.clone_from(&record.id);
        }
        while !reader.is_empty() {
            record
                .meta
                .insert(reader.str()?.to_owned(), reader.str()?.to_owned());
        }
        Ok(record)
    }

    /// The id alone.
    pub fn id(bytes: &[u8]) -> Result<&str> {
        Reader::of("a record", bytes).str()
    }

    #[cfg(feature = "build")]
    pub fn write(document: &crate::Document, can: Capabilities, out: &mut Vec<u8>) {
        use crate::bits::bytes::Put;
        let url = if document.url == document.id {
            SAME_AS_ID
        } else {
            &document.url
        };
        let mut fields = [&document.id, &document.title, url].as_slice().to_vec();
        fields.extend(
            can.labels
                .then(|| document.language.as_deref().unwrap_or_default()),
        );
        while document.meta.is_empty() && fields.len() > 1 && fields.last() == Some(&"") {
            fields.pop();
        }
        fields.extend(
            document
                .meta
                .iter()
                .flat_map(|(name, value)| [name.as_str(), value]),
        );
        for field in fields {
            out.put_bytes(field);
        }
    }
}

impl<'a> ShardReader<'a> {
    pub fn record(&self, doc: DocNumber) -> Result<&'a [u8]> {
        let table = self.table(Region::Records);
        if self.head.can.compact_tables {
            return table.bundled(doc);
        }
        let record = table.get(&doc.to_be_bytes())?;
        record.ok_or_else(|| Error::absent("the records", format_args!("that of document {doc}")))
    }

    /// Visits every document's number and id, removed or not.
    pub fn ids(&self, visit: &mut dyn FnMut(DocNumber, &'a str)) -> Result<()> {
        let mut docs = 0..;
        let mut visit =
            |record| Record::id(record).map(|id| visit(docs.next().unwrap_or_default(), id));
        self.table(Region::Records).scan(&[0], &mut |_, value| {
            if !self.head.can.compact_tables {
                return visit(value);
            }
            let mut bundle = Reader::of("a bundle of records", value);
            while !bundle.is_empty() {
                visit(bundle.bytes()?)?;
            }
            Ok(())
        })
    }

    /// The number of the document with this id, removed or not.
    pub fn find_id(&self, id: &str) -> Result<Option<DocNumber>> {
        let mut found = None;
        if !self.head.can.labels {
            self.ids(&mut |doc, other| found = found.or((other == id).then_some(doc)))?;
            return Ok(found);
        }
        let key = bucket_of(id, self.head.documents()).to_be_bytes();
        let mut bucket = Reader::of(
            "a bucket of ids",
            self.table(Region::Records).get(&key)?.unwrap_or_default(),
        );
        let mut doc = 0u32;
        gather(std::iter::from_fn(|| {
            (!bucket.is_empty()).then(|| {
                doc = doc.wrapping_add(bucket.u32()?);
                found = found.or((Record::id(self.record(doc)?)? == id).then_some(doc));
                Ok(())
            })
        }))?;
        Ok(found)
    }
}

/// The key of an id's bucket, which is greater than any document's number.
fn bucket_of(id: &str, documents: u32) -> u32 {
    const BUCKET_SIZE: u32 = 8;
    1 << 24 | (xxh3_64(id.as_bytes()) as u32 % (documents / BUCKET_SIZE + 1))
}

/// The table of all records, which come in the order of their documents.
#[cfg(feature = "build")]
pub(crate) fn table(
    records: &[&[u8]],
    target: crate::Target,
    can: Capabilities,
) -> Result<Written> {
    use crate::bits::bytes::Put;

    let bytes = records.iter().map(|record| record.len()).sum();
    let (mut table, mut hashed) = (
        TableWriter::new(Budget::RECORDS.chunk_size(bytes, target)),
        Vec::new(),
    );
    if can.compact_tables {
        table.push_bundles(records.iter());
    }
    for (doc, record) in (0u32..).zip(records) {
        if !can.compact_tables {
            table.push(&doc.to_be_bytes(), record);
        }
        hashed.push((bucket_of(Record::id(record)?, records.len() as u32), doc));
    }
    hashed.sort_unstable();
    for bucket in hashed.chunk_by(|a, b| a.0 == b.0).filter(|_| can.labels) {
        let (mut list, mut previous) = (Vec::new(), 0);
        for &(_, doc) in bucket {
            list.put_varint(doc - std::mem::replace(&mut previous, doc));
        }
        table.push(&bucket[0].0.to_be_bytes(), &list);
    }
    Ok(table.finish())
}
