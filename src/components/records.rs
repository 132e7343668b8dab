//! What a hit shows of its document besides text, in a table by document number.
//!
//! ```text
//! | id | title | url, or one zero byte if it is the id | language, from format 2 on | name, value | ... |
//! ```
//!
//! Empty fields at the end are left out.

use std::collections::BTreeMap;

use super::ShardReader;
use super::head::Region;
use crate::bits::bytes::Reader;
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
    pub fn read(bytes: &[u8], format: u32) -> Result<Self> {
        let mut reader = Reader(bytes);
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
            .chain((format >= 2).then_some(language))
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
        Reader(bytes).str()
    }

    #[cfg(feature = "build")]
    pub fn write(document: &crate::Document, format: u32, out: &mut Vec<u8>) {
        use crate::bits::bytes::Put;
        let url = if document.url == document.id {
            SAME_AS_ID
        } else {
            &document.url
        };
        let mut fields = [&document.id, &document.title, url].as_slice().to_vec();
        fields.extend((format >= 2).then(|| document.language.as_deref().unwrap_or_default()));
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
        let record = self.table(Region::Records).get(&doc.to_be_bytes())?;
        record.ok_or_else(|| Error::damaged("a document has no record"))
    }

    /// Visits every id, in the order of the documents' numbers.
    pub fn ids(&self, visit: &mut dyn FnMut(&str)) -> Result<()> {
        self.table(Region::Records)
            .scan(&[], &mut |_, record| Record::id(record).map(&mut *visit))
    }
}
