//! The parallel half of reading, and the rules for what is skipped and what is an error.
//!
//! While one batch's jobs are parsed, the next batch's are cut. The results are then taken in the
//! order of the input, on one thread, so that neither a batch nor an error depends on timing.

use rayon::prelude::*;
use wavetop_core::{Error, Result};

use crate::draft::Draft;
use crate::encoding::Decoding;
use crate::fault::{Fault, Kind, describe};
use crate::flaws::{Flaw, Flaws};
use crate::jobs::Jobs;
use crate::listing::{InputFile, Origin};
use crate::parser::{Job, Parsed, Parser};
use crate::{Batch, Place, SkipReason, Skipped};

/// A file that starts with this many bad records is given up, as it is no collection of documents.
const MOST_BAD_AT_START: usize = 1000;

/// What has come of the latest file.
#[derive(Default)]
struct FileProgress {
    file: u32,
    gave_documents: bool,
    warned: bool,
    abandoned: bool,
    /// Bad records that are yet to be reported. Those before the first document are held back,
    /// since a file that gives none is reported once.
    bad_records: Vec<Fault>,
}

/// The inputs' documents, a few megabytes at a time, parsed on rayon's threads.
///
/// The batches are the same whatever the number of threads. An error is the last item.
pub struct Batches<'a> {
    parser: &'a Parser,
    flaws: &'a Flaws,
    jobs: Jobs<'a>,
    /// The next batch's jobs, cut while the last batch was parsed.
    ahead: Option<Vec<Job>>,
    progress: FileProgress,
    /// Whether every file is read, so that a named field which none of them has must be a mistake.
    reads_all: bool,
    /// Whether the site's warning is still to be given. It goes with the first file's batch, so
    /// that a build in several parts gives it once.
    owes_site_warning: bool,
    ended: bool,
}

impl<'a> Batches<'a> {
    /// Says that these are only some of a build's files, so they need not have every field that was
    /// named.
    #[doc(hidden)]
    pub fn of_a_part(mut self) -> Self {
        self.reads_all = false;
        self
    }

    /// `wanted` says of each file whether to read it.
    pub(crate) fn new(parser: &'a Parser, flaws: &'a Flaws, wanted: Vec<bool>) -> Self {
        Self {
            parser,
            flaws,
            reads_all: !wanted.contains(&false),
            owes_site_warning: wanted.first() == Some(&true),
            jobs: Jobs::new(parser, wanted),
            ahead: None,
            progress: FileProgress::default(),
            ended: false,
        }
    }

    fn read(&mut self) -> Result<Option<Batch>> {
        let parser = self.parser;
        let jobs = self.ahead.take().unwrap_or_else(|| self.jobs.gather());
        if jobs.is_empty() {
            return match parser.fields.never_met().filter(|_| self.reads_all) {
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
        let site = parser.site();
        if std::mem::take(&mut self.owes_site_warning) {
            batch.warnings.extend(site.warning());
        }
        let parse = |decoding: &mut Decoding, job| parser.parse(job, site, decoding);
        let (ahead, results): (_, Vec<Parsed>) = rayon::join(
            || self.jobs.gather(),
            || {
                jobs.into_par_iter()
                    .map_init(|| parser.decoding(), parse)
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

    /// The file that the latest job was of.
    fn file(&self) -> &'a InputFile {
        &self.parser.files[self.progress.file as usize]
    }

    /// Adds what came of one job to the batch. Fails if it has a fault that stops the build.
    fn admit(&mut self, parsed: Parsed, batch: &mut Batch) -> Result<()> {
        if self.progress.file != parsed.file {
            self.progress = FileProgress {
                file: parsed.file,
                ..FileProgress::default()
            };
        }
        // Jobs are cut ahead, so some may still come of a file that has been given up.
        if self.progress.abandoned {
            return Ok(());
        }
        for (line, draft) in parsed.documents {
            self.progress.gave_documents = true;
            if draft.is_abridged {
                batch.abridged.push(describe(&self.file().path, line));
            }
            self.push(draft, line, batch);
        }
        self.progress.bad_records.extend(parsed.bad_records);
        let mut fault = self
            .report_bad_records(parsed.is_record, batch)
            .or(parsed.fault);
        let has_stand_in = self.needs_stand_in(fault.as_ref(), parsed.is_record)
            && self.add_stand_in(&mut fault, batch);
        if let Some(fault) = fault {
            return self.report_fault(fault, has_stand_in, batch);
        }
        let first_warning = parsed.warning.filter(|_| !self.progress.warned);
        if let Some(warning) = parsed.file_warning.or(first_warning) {
            self.progress.warned = true;
            let message = Fault::malformed(warning).message(&self.file().path);
            batch.warnings.push(message);
        }
        Ok(())
    }

    fn push(&self, draft: Draft, line: u64, batch: &mut Batch) {
        let file = self.progress.file;
        batch.documents.push(draft.document);
        batch.signals.push(draft.signals);
        batch.places.push(Place { file, line });
    }

    fn skipped(&self, fault: &Fault, reason: SkipReason) -> Skipped {
        let (file, line) = (self.progress.file, fault.line);
        Skipped {
            place: Place { file, line },
            reason,
            message: fault.message(&self.file().path),
        }
    }

    /// Reads no more of the file.
    fn abandon(&mut self) {
        self.progress.abandoned = true;
        self.jobs.finish(self.progress.file);
    }

    /// Reports the bad records one by one, once the file has proved to hold documents. If it proves
    /// to hold none, this gives one fault for the whole file instead.
    fn report_bad_records(&mut self, has_more: bool, batch: &mut Batch) -> Option<Fault> {
        if self.progress.gave_documents || self.parser.options.skip_bad_records {
            for fault in std::mem::take(&mut self.progress.bad_records) {
                self.flaws.note(self.progress.file, Flaw::Partial);
                batch
                    .skipped
                    .push(self.skipped(&fault, SkipReason::BadRecord));
            }
            return None;
        }
        let count = self.progress.bad_records.len();
        if has_more && count < MOST_BAD_AT_START {
            return None;
        }
        let mut first = self.progress.bad_records.drain(..).next()?;
        if count > 1 {
            first.cause += &format!("; none of its first {count} records can be read");
        }
        Some(first)
    }

    /// Counts a fault as skipped, or gives it as the error that stops the build.
    fn report_fault(
        &mut self,
        mut fault: Fault,
        has_stand_in: bool,
        batch: &mut Batch,
    ) -> Result<()> {
        let Some(reason) = self.excuse(&fault) else {
            return Err(fault.into_error(&self.file().path));
        };
        let ends_file = !matches!(fault.kind, Kind::Skip(_));
        if reason == SkipReason::Unreadable {
            let is_partial = self.progress.gave_documents;
            if is_partial && ends_file {
                fault.cause += "; the rest of the file is skipped too";
            }
            // A failure of the system may pass, so such a file is tried again whatever it gave.
            let flaw = match has_stand_in || is_partial && fault.kind != Kind::Io {
                true => Flaw::Partial,
                false => Flaw::Failed,
            };
            self.flaws.note(self.progress.file, flaw);
        }
        batch.skipped.push(self.skipped(&fault, reason));
        if ends_file {
            self.abandon();
        }
        Ok(())
    }

    /// The reason to count a fault under, or `None` if it stops the build.
    fn excuse(&self, fault: &Fault) -> Option<SkipReason> {
        let reason = match (fault.kind, self.file().origin) {
            (Kind::Skip(reason), _) => reason,
            (_, Origin::Named) => return None,
            (Kind::NoDocument, Origin::Asset) if !self.progress.gave_documents => {
                SkipReason::NotRecords
            }
            _ => SkipReason::Unreadable,
        };
        (reason != SkipReason::Unreadable || !self.parser.options.strict).then_some(reason)
    }

    /// Under [`all_files`](crate::ReadOptions::all_files) any file of a folder can be found, so one
    /// that has ended without a document gets a stand-in.
    fn needs_stand_in(&self, fault: Option<&Fault>, has_more: bool) -> bool {
        let is_due = match fault.map(|fault| fault.kind) {
            None | Some(Kind::Skip(SkipReason::NoText)) => !has_more,
            // Its author keeps it out, or a later build may be able to read it.
            Some(Kind::Skip(_) | Kind::Io) => false,
            Some(_) => true,
        };
        is_due
            && self.parser.options.all_files
            && self.file().origin != Origin::Named
            && !self.progress.gave_documents
    }

    /// Adds the file's stand-in, and amends its fault to say so. Gives false if even that is
    /// refused, and the refusal is then the fault.
    fn add_stand_in(&mut self, fault: &mut Option<Fault>, batch: &mut Batch) -> bool {
        self.abandon();
        let draft = match self.parser.stand_in(self.file()) {
            Ok(draft) => draft,
            Err(refusal) => {
                *fault = Some(refusal);
                return false;
            }
        };
        let has_text = !draft.document.text.is_empty();
        // JSON that holds no records is a program's settings or data, and nothing is wrong with it.
        fault.take_if(|fault| has_text && fault.kind == Kind::NoDocument);
        if let Some(fault) = fault {
            fault.cause += match has_text {
                true => "; it is searched as plain text",
                false => "; only its name is searched",
            };
        }
        self.push(draft, 0, batch);
        true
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
