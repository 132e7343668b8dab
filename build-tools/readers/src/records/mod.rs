//! Files of many documents. Each format has a quick way to cut the next record off a stream, and a
//! slower one, run in parallel, to parse it.

mod codings;
mod json;
mod mbox;
pub(crate) mod sgml;
mod table;
mod trec;
mod warc;
mod web;
pub(crate) mod zip;

use std::sync::Arc;

use encoding_rs::UTF_8;

use crate::draft::Draft;
use crate::encoding::Decoding;
use crate::fault::{Fault, Kind, Result};
use crate::fields::Fields;
use crate::listing::InputFile;
use crate::lookahead::{Lookahead, count_lines};
use crate::numbers::Notations;
use crate::pages::{self, Context};
use crate::source::{self, Source};
use crate::{Format, SkipReason};

/// How much of a collection is looked at to learn its encoding and its line ends.
const HEAD_BYTES: usize = 1024;
/// How much of a collection is looked through to learn how it writes numbers.
const NUMBER_SAMPLE_BYTES: usize = 8 << 20;

/// Takes a record's line, and its document or its fault. Fails if reading must stop there.
pub(crate) type Emit<'a> = dyn FnMut(u64, Result<Draft>) -> Result<()> + 'a;

/// What was cut off a stream and the line on which it starts, or `None` at the stream's end.
pub(crate) type Cut<T> = Result<Option<(u64, T)>>;

/// A record that has been cut from its file.
pub(crate) enum Raw {
    /// Many records, since a job for each would cost more than parsing it.
    JsonLines(Vec<u8>),
    /// This and the next two start with the record's number in its file, from 1.
    Json(u64, Vec<u8>),
    Row(u64, table::Row),
    /// A message that is too large comes without its bytes.
    Mail(u64, Option<Vec<u8>>),
    Trec(Vec<u8>),
    Warc(warc::Entry),
    Member(Arc<zip::Member>),
}

impl Raw {
    /// About how much memory it takes once it is parsed.
    pub fn size(&self) -> usize {
        match self {
            Self::JsonLines(bytes) => {
                bytes.len() + count_lines(bytes) as usize * size_of::<Draft>()
            }
            Self::Json(_, bytes) | Self::Trec(bytes) => bytes.len(),
            Self::Mail(_, bytes) => bytes.as_ref().map_or(0, Vec::len),
            Self::Row(_, row) => row.size(),
            Self::Warc(entry) => entry.size(),
            Self::Member(member) => member.size(),
        }
    }

    pub fn parse(self, line: u64, context: &Context, emit: &mut Emit) -> Result<()> {
        match self {
            Self::JsonLines(bytes) => json::parse_lines(utf8(&bytes)?, line, context, emit),
            Self::Json(number, bytes) => json::parse(utf8(&bytes)?, number, line, context, emit),
            Self::Row(number, row) => emit(line, row.parse(number, context)),
            Self::Mail(number, bytes) => {
                let message = bytes.ok_or_else(Fault::too_large);
                let message =
                    message.and_then(|it| pages::parse_contents(Format::Eml, &it, context));
                // Nobody can mend a message, so one that is past a limit costs only itself.
                let message = message.map_err(|fault| match fault.kind {
                    Kind::Limit => Fault::new(Kind::Skip(SkipReason::Unreadable), fault),
                    _ => fault,
                });
                let with_id = |mut draft: Draft| {
                    draft.document.id = context.numbered(number);
                    draft.document.url = crate::url::from_path(&context.file.relative);
                    draft
                };
                emit(line, message.map(with_id))
            }
            Self::Trec(bytes) => emit(line, trec::parse(&bytes, context)),
            Self::Warc(entry) => emit(line, entry.parse(context)),
            Self::Member(member) => member.parse(context, emit),
        }
    }
}

fn utf8(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(Fault::malformed)
}

/// A stream from which records are being cut.
pub(crate) struct Collection {
    input: Lookahead,
    cutter: Cutter,
    records: u64,
}

enum Cutter {
    JsonLines,
    Json(json::Cutter),
    Table(table::Table),
    Mbox,
    Trec,
    Warc,
}

impl Collection {
    pub fn open(
        file: &InputFile,
        format: Format,
        source: Source,
        decoding: &Decoding,
        fields: &Fields,
        delimiter: Option<u8>,
    ) -> Result<Self> {
        let (head, source) = source::peek(source, HEAD_BYTES)?;
        let source = match format {
            // Each crawled page or message has an encoding of its own.
            Format::Warc => source,
            // A mailbox whose lines end in carriage returns alone has been through an editor.
            Format::Mbox if head.contains(&b'\r') && !head.contains(&b'\n') => {
                Box::new(decoding.stream(source))
            }
            Format::Trec | Format::Mbox
                if decoding
                    .evident(&head)?
                    .is_none_or(|it| it == UTF_8 && format == Format::Mbox) =>
            {
                source
            }
            _ => Box::new(decoding.stream(source)),
        };
        let mut input = Lookahead::new(source);
        let cutter = match format {
            Format::Warc => Cutter::Warc,
            Format::Trec => Cutter::Trec,
            Format::Mbox => Cutter::Mbox,
            Format::Csv | Format::Tsv => Cutter::Table(table::Table::open(
                &mut input,
                file.origin,
                format,
                fields,
                delimiter,
                decoding,
            )?),
            _ if json::is_lines(&mut input, format)? => Cutter::JsonLines,
            _ => Cutter::Json(json::Cutter::Outside),
        };
        if fields.numeric().next().is_some() {
            let notations = match &cutter {
                Cutter::Table(table) => {
                    table.notations(input.peek(0, NUMBER_SAMPLE_BYTES)?, fields)
                }
                Cutter::Json(_) | Cutter::JsonLines => {
                    json::notations(input.peek(0, NUMBER_SAMPLE_BYTES)?, fields)
                }
                _ => Notations::default(),
            };
            file.notations.get_or_init(|| Box::new(notations));
        }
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
            Cutter::Mbox => wrap(mbox::cut(input), |bytes| Raw::Mail(number, bytes)),
            Cutter::Trec => wrap(trec::cut(input), Raw::Trec),
            Cutter::Warc => wrap(warc::cut(input), Raw::Warc),
        };
        cut.map_err(|fault| fault.at(input.line()))
    }
}
