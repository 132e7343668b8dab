//! Files of many documents. Each format has a quick way to cut the next record off a stream, and a
//! slower one, run in parallel, to parse it.

mod json;
pub(crate) mod sgml;
mod table;
mod trec;
mod warc;
mod web;

use wavetop_core::Document;

use crate::Format;
use crate::encoding::Decoding;
use crate::fault::{Fault, Result};
use crate::fields::Fields;
use crate::lookahead::Lookahead;
use crate::pages::Context;
use crate::source::{self, Source};

/// Takes a document and its line.
pub(crate) type Emit<'a> = dyn FnMut(u64, Document) -> Result<()> + 'a;

/// A record that has been cut from its file.
pub(crate) enum Raw {
    /// With its number in the file, from 1.
    Json(u64, Vec<u8>),
    Row(u64, table::Row),
    Trec(Vec<u8>),
    Warc(warc::Entry),
}

impl Raw {
    pub fn size(&self) -> usize {
        match self {
            Self::Json(_, bytes) | Self::Trec(bytes) => bytes.len(),
            Self::Row(_, row) => row.size(),
            Self::Warc(entry) => entry.size(),
        }
    }

    pub fn parse(self, line: u64, context: &Context, emit: &mut Emit) -> Result<()> {
        match self {
            Self::Json(number, bytes) => json::parse(&bytes, number, line, context, emit),
            Self::Row(number, row) => emit(line, context.record(&row, number)?),
            Self::Trec(bytes) => emit(line, trec::parse(&bytes, context)?),
            Self::Warc(entry) => emit(line, entry.parse(context)?),
        }
    }
}

pub(crate) struct Collection {
    input: Lookahead,
    cutter: Cutter,
    records: u64,
}

enum Cutter {
    Json(json::Cutter),
    Table(table::Table),
    Trec,
    Warc,
}

impl Collection {
    pub fn open(
        format: Format,
        source: Source,
        decoding: &Decoding,
        fields: &Fields,
        delimiter: Option<u8>,
    ) -> Result<Self> {
        let (head, source) = source::peek(source, 1024)?;
        let source = match format {
            // Each crawled page has an encoding of its own.
            Format::Warc => source,
            Format::Trec if decoding.evident(&head)?.is_none() => source,
            _ => decoding.stream(source),
        };
        let mut input = Lookahead::new(source);
        let cutter = match format {
            Format::Warc => Cutter::Warc,
            Format::Trec => Cutter::Trec,
            Format::Csv | Format::Tsv => {
                Cutter::Table(table::Table::open(&mut input, format, fields, delimiter)?)
            }
            _ => Cutter::Json(json::Cutter::open(&mut input, format)?),
        };
        Ok(Self {
            input,
            cutter,
            records: 0,
        })
    }

    /// The next record, with the line on which it starts.
    pub fn next(&mut self) -> Result<Option<(u64, Raw)>> {
        self.records += 1;
        let (input, number) = (&mut self.input, self.records);
        let cut = match &mut self.cutter {
            Cutter::Json(cutter) => cutter
                .cut(input)
                .map(|cut| cut.map(|(line, bytes)| (line, Raw::Json(number, bytes)))),
            Cutter::Table(table) => table
                .cut(input)
                .map(|cut| cut.map(|(line, row)| (line, Raw::Row(number, row)))),
            Cutter::Trec => {
                trec::cut(input).map(|cut| cut.map(|(line, bytes)| (line, Raw::Trec(bytes))))
            }
            Cutter::Warc => {
                warc::cut(input).map(|cut| cut.map(|(line, entry)| (line, Raw::Warc(entry))))
            }
        };
        cut.map_err(|fault: Fault| fault.at(input.line()))
    }
}
