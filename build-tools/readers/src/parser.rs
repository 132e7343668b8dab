//! Turns a page or a record into documents. Any number of threads may do so at once.

use std::sync::{Arc, OnceLock};

use encoding_rs::Encoding;
use wavetop_core::{Error, Result};

use crate::boosts::Boosts;
use crate::draft::Draft;
use crate::encoding::Decoding;
use crate::fault::{self, Fault, Kind};
use crate::fields::Fields;
use crate::limits::DOCUMENT_BYTES;
use crate::listing::{InputFile, Origin};
use crate::pages::{self, Context, html::Selection, other};
use crate::records::Raw;
use crate::records::zip::Member;
use crate::site::{Cards, Site};
use crate::{Format, Place, ReadOptions, file_filters, numbers, url};

/// A piece of the input that can be parsed apart from all others.
pub(crate) struct Job {
    pub place: Place,
    /// A fault that was met while cutting the file is a job too, so that it is reported in its
    /// turn.
    pub work: Result<Work, Fault>,
}

pub(crate) enum Work {
    /// A page that is still on disk.
    File(Format),
    /// A page that had to be read to learn its format.
    Page(Format, Vec<u8>),
    Record(Raw),
    /// The end of a collection, with the warning that decoding it raised.
    End(Option<String>),
}

impl Job {
    /// The file out of an archive that the job is for, if it is for one.
    fn member(&self) -> Option<Arc<Member>> {
        match &self.work {
            Ok(Work::Record(Raw::Member(member))) => Some(member.clone()),
            _ => None,
        }
    }
}

/// What came of one job.
pub(crate) struct Parsed {
    pub file: u32,
    /// Each document, after the line on which it starts.
    pub documents: Vec<(u64, Draft)>,
    /// The faults of the records that were skipped.
    pub bad_records: Vec<Fault>,
    /// The fault that ended the job early.
    pub fault: Option<Fault>,
    /// A warning about this page or record. Only a file's first is passed on.
    pub warning: Option<String>,
    /// A warning about the whole collection.
    pub file_warning: Option<String>,
    /// Whether the job was for a record, so that more of its file is to come.
    pub is_record: bool,
}

/// The input files, and the options in the form in which parsing needs them.
pub(crate) struct Parser {
    pub files: Vec<InputFile>,
    pub options: ReadOptions,
    pub fields: Fields,
    pub delimiter: Option<u8>,
    pub selection: Selection,
    boosts: Boosts,
    encoding: Option<&'static Encoding>,
    /// The site is not surveyed until the first batch, so that listing alone stays cheap.
    site: OnceLock<Site>,
}

impl Parser {
    /// Checks the options. The parser has no files yet.
    pub fn new(options: &ReadOptions) -> Result<Self> {
        let encoding = options.encoding.as_deref().map(encoding_named);
        Ok(Self {
            encoding: encoding.transpose()?,
            delimiter: options.delimiter.map(delimiter_byte).transpose()?,
            selection: Selection::new(options)?,
            boosts: Boosts::new(options)?,
            fields: Fields::new(options),
            options: options.clone(),
            files: Vec::new(),
            site: OnceLock::new(),
        })
    }

    /// Whether a file's faults are reported in place of stopping the build.
    pub fn forgives(&self, file: u32) -> bool {
        self.files[file as usize].origin != Origin::Named && !self.options.strict
    }

    pub fn decoding(&self) -> Decoding {
        Decoding::new(self.encoding)
    }

    fn context<'a>(&'a self, file: &'a InputFile, decoding: &'a Decoding) -> Context<'a> {
        Context {
            file,
            decoding,
            fields: &self.fields,
            selection: &self.selection,
        }
    }

    /// What all pages together tell of each. The first call reads them for that.
    pub fn site(&self) -> &Site {
        // One page with a marked body changes how all others are read, so that is settled first.
        let marked = || self.selection.find_marked_body(&self.files, |_| true);
        self.selection.marked_file.get_or_init(marked);
        self.survey(Cards::new())
    }

    /// Surveys the site unless that is done. Pages that have a card are not read for it.
    pub fn survey(&self, cards: Cards) -> &Site {
        // A page's faults and warnings are reported when it is read for its batch.
        let read = |file: &InputFile| {
            let (bytes, decoding) = (file.read().ok()?, self.decoding());
            let draft = pages::parse(file.format?, &bytes, &self.context(file, &decoding)).ok()?;
            let warning = decoding.take_warning();
            Some(Draft { warning, ..draft })
        };
        self.site
            .get_or_init(|| Site::survey(&self.files, &self.options, &read, cards))
    }

    pub fn parse(&self, job: Job, site: &Site, decoding: &Decoding) -> Parsed {
        let number = job.place.file as usize;
        let member = job.member();
        let file = member.as_ref().map_or(&self.files[number], |it| &it.file);
        let context = self.context(file, decoding);
        let (mut documents, mut bad_records) = (Vec::with_capacity(1), Vec::new());
        let is_record = matches!(job.work, Ok(Work::Record(_)));
        let mut emit = |line, draft: Result<Draft, Fault>| {
            match draft.and_then(|draft| self.finish(draft, file, decoding)) {
                Ok(draft) => documents.push((line, draft)),
                Err(fault) if is_record => bad_records.push(self.skip_record(
                    fault.at(line),
                    job.place.file,
                    file.origin,
                )?),
                Err(fault) => return Err(fault.at(line)),
            }
            Ok(())
        };
        let mut file_warning = None;
        let outcome = job.work.and_then(|work| match work {
            Work::File(format) => {
                let mut draft = site.page(number, || match file.extra {
                    Some(_) => other::parse(&context),
                    None => pages::parse(format, &file.read()?, &context),
                })?;
                if let Some(warning) = draft.warning.take() {
                    decoding.warn(warning);
                }
                emit(0, Ok(draft))
            }
            Work::Page(format, bytes) => emit(0, pages::parse(format, &bytes, &context)),
            Work::Record(raw) => raw.parse(job.place.line, &context, &mut emit),
            Work::End(raised) => {
                file_warning = raised;
                Ok(())
            }
        });
        Parsed {
            file: job.place.file,
            documents,
            bad_records,
            fault: outcome.err().map(|fault| fault.at(job.place.line)),
            warning: decoding.take_warning(),
            file_warning,
            is_record,
        }
    }

    /// Gives a record's fault back as `Ok` if reading may go on without that record.
    fn skip_record(&self, mut fault: Fault, file: u32, origin: Origin) -> Result<Fault, Fault> {
        let (is_forgiven, is_asked_for) = (self.forgives(file), self.options.skip_bad_records);
        // Data that serves a site's pages should be reported as one file without records. So it
        // ends here, unless its bad records would be held back and reported as one anyway.
        let is_site_data = fault.kind == Kind::NoDocument && origin == Origin::Asset;
        let is_held_back = is_forgiven && !is_asked_for;
        if matches!(fault.kind, Kind::Skip(_)) || is_site_data && !is_held_back {
            return Err(fault);
        }
        if !is_forgiven && !is_asked_for {
            fault.cause += "; --skip-bad-records goes on without such records";
            return Err(fault);
        }
        Ok(fault)
    }

    /// Makes a document for a file that gave none: its text if it is JSON or a table, or else its
    /// name.
    pub fn stand_in(&self, file: &InputFile) -> Result<Draft, Fault> {
        use Format::{Csv, Json, Jsonl, Tsv};
        let decoding = self.decoding();
        let context = self.context(file, &decoding);
        let is_text = matches!(file.format, Some(Json | Jsonl | Csv | Tsv));
        let draft = match is_text.then(|| other::parse(&context)) {
            Some(Ok(draft)) => draft,
            Some(Err(fault)) if matches!(fault.kind, Kind::Skip(_)) => return Err(fault),
            _ => other::name_alone(&context),
        };
        self.finish(draft, file, &decoding)
    }

    /// Applies the options that are the same for every format.
    fn finish(
        &self,
        mut draft: Draft,
        file: &InputFile,
        decoding: &Decoding,
    ) -> Result<Draft, Fault> {
        draft.markup = None;
        self.boosts.apply(&file.relative, &mut draft.signals);
        file_filters::add(&mut draft, file, &self.options);
        let document = &mut draft.document;
        // The size is checked again, since decoding a code page can triple it.
        if document.title.len() + document.text.len() > DOCUMENT_BYTES {
            return Err(Fault::too_large());
        }
        url::rebase(
            &mut document.url,
            self.options.base_url.as_deref().unwrap_or_default(),
        );
        if self.options.clean_urls {
            url::clean(&mut document.url);
        }
        for value in document.sort.values_mut() {
            if let Err(advice) = numbers::normalise(value) {
                decoding.warn(format!(
                    "{} is ambiguous, so it sorts as text; {advice}",
                    fault::quoted(value)
                ));
            }
        }
        for values in document.filters.values_mut() {
            values.sort_unstable();
            values.dedup();
        }
        Ok(draft)
    }
}

fn encoding_named(label: &str) -> Result<&'static Encoding> {
    let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    known(label)
        .or_else(|| known(&label.replace('-', "")))
        .ok_or_else(|| {
            Error::Option(format!(
                "unknown encoding {label:?}; use a name such as windows-1252, shift_jis or utf-16le"
            ))
        })
}

fn delimiter_byte(delimiter: char) -> Result<u8> {
    if !delimiter.is_ascii() || matches!(delimiter, '"' | '\n' | '\r') {
        return Err(Error::Option(format!(
            "the delimiter {delimiter:?} must be ASCII, and no quote or line break"
        )));
    }
    Ok(delimiter as u8)
}
