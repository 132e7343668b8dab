//! The parallel half of reading, and the rules for what is skipped and what is an error.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::time::UNIX_EPOCH;

use encoding_rs::Encoding;
use rayon::prelude::*;
use wavetop_core::{Error, Result};
use xxhash_rust::xxh3::Xxh3;

use crate::draft::Draft;
use crate::encoding::Decoding;
use crate::fault::{self, Fault, Kind};
use crate::fields::Fields;
use crate::jobs::{Job, Jobs, Work};
use crate::limits::DOCUMENT_BYTES;
use crate::listing::{self, InputFile, Origin};
use crate::pages::{self, Context, html::Selection};
use crate::site::Site;
use crate::{Batch, Place, ReadOptions, SkipReason, Skipped, numbers, url};

/// A list of input files, and the way to read them.
pub struct Reader {
    pub(crate) files: Vec<InputFile>,
    pub(crate) fields: Fields,
    pub(crate) delimiter: Option<u8>,
    selection: Selection,
    encoding: Option<&'static Encoding>,
    options: ReadOptions,
    /// Surveyed before the first batch, so that listing alone stays cheap.
    site: OnceLock<Site>,
}

impl Reader {
    /// Checks the options and lists the files. An input is a file, a folder, or `-` for standard input.
    pub fn open(inputs: &[PathBuf], options: &ReadOptions) -> Result<Self> {
        let encoding = options
            .encoding
            .as_deref()
            .map(encoding_named)
            .transpose()?;
        let delimiter = options.delimiter.map(delimiter_byte).transpose()?;
        let mut selection = Selection::new(options)?;
        let files = listing::list(inputs, options)?;
        selection.look_for_marked_bodies(&files);
        Ok(Self {
            files,
            fields: Fields::new(options),
            delimiter,
            selection,
            encoding,
            options: options.clone(),
            site: OnceLock::new(),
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
        let options = &self.options;
        hash.update(&serde_json::to_vec(&(options, options.plain, options.site_memory)).ok()?);
        for file in &self.files {
            let age = file
                .modified
                .and_then(|time| time.duration_since(UNIX_EPOCH).ok());
            for path in [&file.path, &file.relative] {
                hash.update(path.as_os_str().as_encoded_bytes());
                hash.update(&[0]);
            }
            hash.update(&file.size?.to_le_bytes());
            hash.update(&age.unwrap_or_default().as_nanos().to_le_bytes());
        }
        Some(hash.digest())
    }

    /// The files, in the order in which they are read.
    pub fn files(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.files.iter().map(|file| file.path.as_path())
    }

    /// A place as `path:line`, safe to print on a terminal.
    pub fn describe(&self, place: Place) -> String {
        let file = self.files.get(place.file as usize);
        fault::describe(
            file.map_or(Path::new("an unknown file"), |file| &file.path),
            place.line,
        )
    }

    /// Reads every file.
    pub fn batches(&self) -> Batches<'_> {
        self.batches_from(0)
    }

    /// Reads the files from `first_file` on, to resume a build.
    pub fn batches_from(&self, first_file: u32) -> Batches<'_> {
        Batches {
            reader: self,
            jobs: Jobs::new(self, first_file as usize),
            ahead: None,
            progress: FileProgress::default(),
            check_fields: first_file == 0,
            is_at_start: first_file == 0,
            ended: false,
        }
    }

    pub(crate) fn decoding(&self) -> Decoding {
        Decoding {
            chosen: self.encoding,
            ..Decoding::default()
        }
    }

    fn context<'a>(&'a self, file: &'a InputFile, decoding: &'a Decoding) -> Context<'a> {
        Context {
            file,
            decoding,
            fields: &self.fields,
            selection: &self.selection,
        }
    }

    fn site(&self) -> &Site {
        // A page's faults and warnings are reported when it is read for its batch.
        let read = |file: &InputFile| {
            let (bytes, decoding) = (pages::read(file).ok()?, self.decoding());
            let draft = pages::parse(file.format?, &bytes, &self.context(file, &decoding)).ok()?;
            let warning = decoding.warning.get().cloned();
            Some(Draft { warning, ..draft })
        };
        self.site
            .get_or_init(|| Site::survey(&self.files, &self.options, &read))
    }

    fn parse(&self, job: Job, site: &Site, decoding: &mut Decoding) -> Parsed {
        let number = job.place.file as usize;
        let file = &self.files[number];
        let context = self.context(file, decoding);
        let mut documents = Vec::with_capacity(1);
        let mut emit = |line, draft| {
            documents.push((line, self.finish(draft, context.decoding)?));
            Ok(())
        };
        let mut file_warning = None;
        let outcome = job.work.and_then(|work| match work {
            Work::File(format) => {
                let read = || pages::parse(format, &pages::read(file)?, &context);
                let mut draft = site.page(number, read)?;
                if let Some(warning) = draft.warning.take() {
                    context.decoding.warn(warning);
                }
                emit(0, draft)
            }
            Work::Page(format, bytes) => emit(0, pages::parse(format, &bytes, &context)?),
            Work::Record(raw) => raw.parse(job.place.line, &context, &mut emit),
            Work::End(raised) => {
                file_warning = raised;
                Ok(())
            }
        });
        let warning = decoding.warning.get().cloned();
        if warning.is_some() {
            *decoding = self.decoding();
        }
        Parsed {
            file: job.place.file,
            documents,
            fault: outcome.err().map(|fault| fault.at(job.place.line)),
            warning,
            file_warning,
        }
    }

    fn finish(&self, mut draft: Draft, decoding: &Decoding) -> Result<Draft, Fault> {
        draft.markup = None;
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

/// What came of one job.
struct Parsed {
    file: u32,
    /// With their lines.
    documents: Vec<(u64, Draft)>,
    fault: Option<Fault>,
    /// About this page or record. Only a file's first is passed on.
    warning: Option<String>,
    /// About the whole collection.
    file_warning: Option<String>,
}

/// What has come of the latest file.
#[derive(Default)]
struct FileProgress {
    file: u32,
    gave_documents: bool,
    warned: bool,
    abandoned: bool,
}

/// The inputs' documents, a few megabytes at a time, parsed on rayon's threads.
///
/// The batches are the same whatever the number of threads. An error is the last item.
pub struct Batches<'a> {
    reader: &'a Reader,
    jobs: Jobs<'a>,
    /// The next batch's jobs, cut while the last batch was parsed.
    ahead: Option<Vec<Job>>,
    progress: FileProgress,
    check_fields: bool,
    is_at_start: bool,
    ended: bool,
}

impl Batches<'_> {
    fn read(&mut self) -> Result<Option<Batch>> {
        let reader = self.reader;
        let jobs = self.ahead.take().unwrap_or_else(|| self.jobs.gather());
        if jobs.is_empty() {
            return match reader.fields.never_met().filter(|_| self.check_fields) {
                Some((flag, name)) => Err(Error::Input(format!(
                    "no input has the field {name:?} that {flag} names"
                ))),
                None => Ok(None),
            };
        }
        let mut batch = Batch {
            bytes_read: self.jobs.bytes_read(),
            ..Batch::default()
        };
        let site = reader.site();
        if std::mem::take(&mut self.is_at_start) {
            batch.warnings.extend(site.warning());
        }
        let parse = |decoding: &mut Decoding, job| reader.parse(job, site, decoding);
        let (ahead, results): (_, Vec<Parsed>) = rayon::join(
            || self.jobs.gather(),
            || {
                jobs.into_par_iter()
                    .map_init(|| reader.decoding(), parse)
                    .collect()
            },
        );
        self.ahead = Some(ahead);
        batch
            .documents
            .reserve(results.iter().map(|parsed| parsed.documents.len()).sum());
        for parsed in results {
            self.admit(parsed, &mut batch)?;
        }
        Ok(Some(batch))
    }

    fn admit(&mut self, parsed: Parsed, batch: &mut Batch) -> Result<()> {
        let Parsed {
            file,
            documents,
            fault,
            warning,
            file_warning,
        } = parsed;
        let path = &self.reader.files[file as usize].path;
        if self.progress.file != file {
            self.progress = FileProgress {
                file,
                ..FileProgress::default()
            };
        }
        if self.progress.abandoned {
            return Ok(());
        }
        for (line, draft) in documents {
            self.progress.gave_documents = true;
            batch.documents.push(draft.document);
            batch.signals.push(draft.signals);
            batch.places.push(Place { file, line });
        }
        if let Some(fault) = fault {
            let Some(reason) = self.excuse(&fault) else {
                return Err(fault.into_error(path));
            };
            batch.skipped.push(Skipped {
                place: Place {
                    file,
                    line: fault.line,
                },
                reason,
                message: fault.message(path),
            });
            if !matches!(fault.kind, Kind::Skip(_)) {
                self.progress.abandoned = true;
                self.jobs.finish(file);
            }
        } else if let Some(warning) = file_warning.or(warning.filter(|_| !self.progress.warned)) {
            self.progress.warned = true;
            batch.warnings.push(Fault::malformed(warning).message(path));
        }
        Ok(())
    }

    /// The reason to count a fault under, or `None` if it stops the build.
    fn excuse(&self, fault: &Fault) -> Option<SkipReason> {
        let reason = match (
            fault.kind,
            self.reader.files[self.progress.file as usize].origin,
        ) {
            (Kind::Skip(reason), _) => reason,
            (Kind::Number, _) | (_, Origin::Named) => return None,
            // Skipping the rest would leave half a collection in the index.
            _ if self.progress.gave_documents => return None,
            (Kind::NoDocument, Origin::Asset) => SkipReason::NotRecords,
            _ => SkipReason::Unreadable,
        };
        (reason != SkipReason::Unreadable || !self.reader.options.strict).then_some(reason)
    }
}

impl Iterator for Batches<'_> {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ended {
            return None;
        }
        let item = self.read().transpose();
        self.ended = !matches!(item, Some(Ok(_)));
        item
    }
}
