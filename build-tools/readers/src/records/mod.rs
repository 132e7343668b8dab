//! Files of many documents. Each format has a quick way to cut the next record off a stream, and a
//! slower one, run in parallel, to parse it.

mod codings;
mod json;
pub(crate) mod sgml;
mod table;
mod trec;
mod warc;
mod web;

use crate::Format;
use crate::draft::Draft;
use crate::encoding::Decoding;
use crate::fault::{Fault, Result};
use crate::fields::Fields;
use crate::lookahead::{Lookahead, count_lines};
use crate::pages::Context;
use crate::source::{self, Source};

/// Takes a document and its line.
pub(crate) type Emit<'a> = dyn FnMut(u64, Draft) -> Result<()> + 'a;

/// What was cut off a stream and the line on which it starts, or `None` at the stream's end.
type Cut<T> = Result<Option<(u64, T)>>;

/// A record that has been cut from its file.
pub(crate) enum Raw {
    /// Many records, since a job for each would cost more than parsing it.
    JsonLines(Vec<u8>),
    /// With its number in the file, from 1.
    Json(u64, Vec<u8>),
    Row(u64, table::Row),
    Trec(Vec<u8>),
    Warc(warc::Entry),
}

impl Raw {
    pub fn size(&self) -> usize {
        match self {
            Self::JsonLines(bytes) => {
                bytes.len() + count_lines(bytes) as usize * size_of::<Draft>()
            }
            Self::Json(_, bytes) | Self::Trec(bytes) => bytes.len(),
            Self::Row(_, row) => row.size(),
            Self::Warc(entry) => entry.size(),
        }
    }

    pub fn parse(self, line: u64, context: &Context, emit: &mut Emit) -> Result<()> {
        match self {
            Self::JsonLines(bytes) => json::parse_lines(utf8(&bytes)?, line, context, emit),
            Self::Json(number, bytes) => json::parse(utf8(&bytes)?, number, line, context, emit),
            Self::Row(number, row) => emit(line, context.record(&row, number)?),
            Self::Trec(bytes) => emit(line, trec::parse(&bytes, context)?),
            Self::Warc(entry) => emit(line, entry.parse(context)?),
        }
    }
}

fn utf8(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(Fault::malformed)
}

pub(crate) struct Collection {
    input: Lookahead,
    cutter: Cutter,
    records: u64,
}

enum Cutter {
    JsonLines,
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
            Format::Csv | Format::Tsv => Cutter::Table(table::Table::open(
                &mut input, format, fields, delimiter, decoding,
            )?),
            _ if json::is_lines(&mut input, format)? => Cutter::JsonLines,
            _ => Cutter::Json(json::Cutter::Outside),
        };
        Ok(Self {
            input,
            cutter,
            records: 0,
        })
    }

    pub fn next(&mut self) -> Cut<Raw> {
        fn wrap<T>(cut: Cut<T>, raw: impl FnOnce(T) -> Raw) -> Cut<Raw> {
            Ok(cut?.map(|(line, record)| (line, raw(record))))
        }
        self.records += 1;
        let (input, number) = (&mut self.input, self.records);
        let cut = match &mut self.cutter {
            Cutter::JsonLines => wrap(json::cut_lines(input), Raw::JsonLines),
            Cutter::Json(cutter) => wrap(cutter.cut(input), |bytes| Raw::Json(number, bytes)),
            Cutter::Table(table) => wrap(table.cut(input), |row| Raw::Row(number, row)),
            Cutter::Trec => wrap(trec::cut(input), Raw::Trec),
            Cutter::Warc => wrap(warc::cut(input), Raw::Warc),
        };
        cut.map_err(|fault| fault.at(input.line()))
    }
}
