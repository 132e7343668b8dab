//! A list of input files, and how each job on them becomes documents.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use encoding_rs::Encoding;
use wavetop_core::{Error, Result};
use xxhash_rust::xxh3::Xxh3;

use crate::batches::Parsed;
use crate::boosts::Boosts;
use crate::draft::Draft;
use crate::encoding::Decoding;
use crate::fault::{self, Fault, Kind};
use crate::fields::Fields;
use crate::jobs::{Job, Work};
use crate::limits::DOCUMENT_BYTES;
use crate::listing::{InputFile, Listing, Origin};
use crate::memo::Flaw;
use crate::pages::{self, Context, html::Selection, other};
use crate::site::{Cards, Site};
use crate::{
    Batches, PassedOver, Place, ReadOptions, SkipReason, Skipped, file_filters, numbers, url,
};

/// A list of input files, and the way to read them.
pub struct Reader {
    pub(crate) files: Vec<InputFile>,
    pub(crate) fields: Fields,
    pub(crate) delimiter: Option<u8>,
    pub(crate) selection: Selection,
    boosts: Boosts,
    passed_over: Vec<PassedOver>,
    encoding: Option<&'static Encoding>,
    pub(crate) options: ReadOptions,
    /// Surveyed before the first batch, so that listing alone stays cheap.
    site: OnceLock<Site>,
    /// The files that could not be read in full, by their positions.
    pub(crate) flaws: Mutex<BTreeMap<u32, Flaw>>,
}

impl Reader {
    /// Checks the options and lists the files. An input is a file, a folder, or `-` for standard input.
    pub fn open(inputs: &[PathBuf], options: &ReadOptions) -> Result<Self> {
        Self::new(options, || Listing::of_paths(inputs, options))
    }

    /// Like [`Self::open`], for inputs in memory: JSON Lines, and a folder's files. Each file comes
    /// as its path below the folder, its bytes, and how long after 1970 it was modified.
    #[doc(hidden)]
    pub fn of_contents(
        records: Vec<u8>,
        files: Vec<(String, Vec<u8>, Duration)>,
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::new(options, || Listing::of_contents(records, files, options))
    }

    /// Like [`Self::open`], for a stream of JSON Lines. Its batches can be read only once.
    #[doc(hidden)]
    pub fn of_lines(lines: Box<dyn std::io::Read + Send>, options: &ReadOptions) -> Result<Self> {
        Self::new(options, || Ok(Listing::of_lines(lines)))
    }

    fn new(options: &ReadOptions, list: impl FnOnce() -> Result<Listing>) -> Result<Self> {
        let encoding = options
            .encoding
            .as_deref()
            .map(encoding_named)
            .transpose()?;
        let delimiter = options.delimiter.map(delimiter_byte).transpose()?;
        let (selection, boosts) = (Selection::new(options)?, Boosts::new(options)?);
        let Listing { files, passed_over } = list()?;
        Ok(Self {
            files,
            passed_over,
            fields: Fields::new(options),
            delimiter,
            selection,
            boosts,
            encoding,
            options: options.clone(),
            site: OnceLock::new(),
            flaws: Mutex::default(),
        })
    }

    /// The files' size on disk. `None` if one is a pipe.
    pub fn total_bytes(&self) -> Option<u64> {
        self.files.iter().map(|file| file.size).sum()
    }

    /// A hash of the options and of the files' paths, sizes and times: while it stays the same, so
    /// do the documents. `None` if a file is a pipe.
    pub fn fingerprint(&self) -> Option<u64> {
        let mut hash = Xxh3::new();
        hash.update(env!("CARGO_PKG_VERSION").as_bytes());
        hash.update(&self.options_digest().to_le_bytes());
        for file in &self.files {
            for path in [&file.path, &file.relative] {
                hash.update(path.as_os_str().as_encoded_bytes());
                hash.update(&[0]);
            }
            hash.update(&file.size?.to_le_bytes());
            hash.update(file.times.both().map(u64::to_le_bytes).as_flattened());
        }
        Some(hash.digest())
    }

    /// The files, in the order in which they are read.
    pub fn files(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.files.iter().map(|file| file.path.as_path())
    }

    /// A file's path below its input folder, which is a page's id.
    #[doc(hidden)]
    pub fn name(&self, file: u32) -> String {
        self.files[file as usize].name()
    }

    /// Whether a file is known to make one document, and not many.
    #[doc(hidden)]
    pub fn is_page(&self, file: u32) -> bool {
        let format = self.files[file as usize].format;
        format.is_some_and(crate::Format::is_page)
    }

    /// Whether a file's faults are reported in place of stopping the build: it was found in a
    /// folder, and the build is not strict.
    #[doc(hidden)]
    pub fn forgives(&self, file: u32) -> bool {
        self.files[file as usize].origin != Origin::Named && !self.options.strict
    }

    /// What the input folders hold that is hidden, or of no format that is read.
    pub fn passed_over(&self) -> &[PassedOver] {
        &self.passed_over
    }

    /// A place as `path:line`, safe to print on a terminal.
    pub fn describe(&self, place: Place) -> String {
        let file = self.files.get(place.file as usize);
        fault::describe(
            file.map_or(Path::new("an unknown file"), |file| &file.path),
            place.line,
        )
    }

    /// The note that something was unreadable, for a cause that the builder found.
    #[doc(hidden)]
    pub fn skip(&self, place: Place, cause: &str) -> Skipped {
        self.note_flaw(place.file, Flaw::Partial);
        let path = &self.files[place.file as usize].path;
        Skipped {
            place,
            reason: SkipReason::Unreadable,
            message: Fault::malformed(cause).at(place.line).message(path),
        }
    }

    /// Reads every file.
    pub fn batches(&self) -> Batches<'_> {
        self.batches_from(0)
    }

    /// Reads the files from `first_file` on, to resume a build.
    pub fn batches_from(&self, first_file: u32) -> Batches<'_> {
        self.batches_of(|file| file >= first_file)
    }

    /// Reads the files whose positions are `wanted`.
    #[doc(hidden)]
    pub fn batches_of(&self, wanted: impl Fn(u32) -> bool) -> Batches<'_> {
        Batches::new(self, (0..self.files.len() as u32).map(wanted).collect())
    }

    pub(crate) fn decoding(&self) -> Decoding {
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

    pub(crate) fn site(&self) -> &Site {
        let marked = || self.selection.find_marked_body(&self.files, |_| true);
        self.selection.marked_file.get_or_init(marked);
        self.survey(Cards::new())
    }

    /// Surveys the site unless that is done. Pages that have a card are not read for it.
    pub(crate) fn survey(&self, cards: Cards) -> &Site {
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

    pub(crate) fn parse(&self, job: Job, site: &Site, decoding: &Decoding) -> Parsed {
        let number = job.place.file as usize;
        let member = job.member();
        let file = member.as_ref().map_or(&self.files[number], |it| &it.file);
        let context = self.context(file, decoding);
        let (mut documents, mut bad_records) = (Vec::with_capacity(1), Vec::new());
        let is_record = matches!(job.work, Ok(Work::Record(_)));
        let mut emit = |line, draft: Result<Draft, Fault>| {
            let mut fault = match draft.and_then(|draft| self.finish(draft, file, decoding)) {
                Ok(draft) => {
                    documents.push((line, draft));
                    return Ok(());
                }
                Err(fault) => fault.at(line),
            };
            let is_forgiven = self.forgives(job.place.file) && !self.options.skip_bad_records;
            let is_data = (fault.kind, file.origin) == (Kind::NoDocument, Origin::Asset);
            if !is_record || is_data && !is_forgiven || matches!(fault.kind, Kind::Skip(_)) {
                return Err(fault);
            } else if !is_forgiven && !self.options.skip_bad_records {
                fault.cause += "; --skip-bad-records goes on without such records";
                return Err(fault);
            }
            bad_records.push(fault);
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

    /// The document for a file that gave none: its text if it is JSON or a table, or else its name.
    pub(crate) fn stand_in(&self, file: &InputFile) -> Result<Draft, Fault> {
        use crate::Format::{Csv, Json, Jsonl, Tsv};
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
        // Decoding a code page can triple the size.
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
