//! What only all of a site's pages together can tell: which of them are worth finding, the name that
//! their titles share, and who links to whom.
//!
//! The pages are read once for this, before the first batch, and only a few facts of each are kept.
//! All follows from the list of files, so every process of a distributed build comes to the same.

mod addresses;
mod copies;
mod generated;
mod languages;
mod links;
mod titles;

use rayon::prelude::*;

use self::addresses::Addresses;
use self::copies::Likeness;
use self::links::{Inbound, Outbound};
use self::titles::Title;
use crate::draft::Draft;
use crate::fault::{Fault, Result};
use crate::listing::{InputFile, Origin};
use crate::{Format, ReadOptions, SkipReason};

/// How much is parsed before its links are counted and let go.
const ROUND_BYTES: u64 = 16 << 20;
/// What a file counts as at least, so that empty ones make no endless round.
const FILE_BYTES: u64 = 4096;

/// Parses a page, or gives `None` if it makes no document.
type Read<'a> = dyn Fn(&InputFile) -> Option<Draft> + Sync + 'a;

/// Pages are known by their position in the list of files.
pub(crate) struct Site {
    left_out: Vec<Option<SkipReason>>,
    /// Those that differ from the page's own.
    titles: Vec<Option<String>>,
    /// Those that folders name.
    languages: Vec<Option<String>>,
    inbound: Inbound,
}

/// What is kept of a page that makes a document.
struct Note {
    title: Option<Title>,
    likeness: Likeness,
}

impl Site {
    pub fn survey(files: &[InputFile], options: &ReadOptions, read: &Read) -> Self {
        let survey = Survey {
            files,
            options,
            read,
            addresses: Addresses::new(files, options.base_url.as_deref()),
        };
        let mut site = Self {
            left_out: vec![None; files.len()],
            titles: vec![None; files.len()],
            languages: vec![None; files.len()],
            inbound: Inbound::new(files.len(), options.link_memory),
        };
        let mut notes: Vec<Option<Note>> = files.iter().map(|_| None).collect();

        // A page's links count only once it is sure to stay.
        let mut doubtful = Vec::new();
        for (page, visit) in survey.visit((0..files.len()).collect()) {
            match visit {
                Err(reason) => site.left_out[page] = Some(reason),
                Ok((note, links)) => {
                    if survey.may_leave_out(page) && note.likeness.names_other_than(page) {
                        doubtful.push(page);
                    } else {
                        site.inbound.add(links);
                    }
                    notes[page] = Some(note);
                }
            }
        }
        for copy in copies::find(&doubtful, &notes, files) {
            (site.left_out[copy], notes[copy]) = (Some(SkipReason::Copy), None);
        }
        doubtful.retain(|&page| notes[page].is_some());
        for (_, links) in survey.visit(doubtful).flat_map(|(_, visit)| visit) {
            site.inbound.add(links);
        }

        if !options.plain {
            site.languages = languages::of_folders(files);
            site.titles = titles::without_site_name(files, &notes);
        }
        site
    }

    /// Refuses a page that is left out.
    pub fn admit(&self, page: usize) -> Result<()> {
        self.left_out[page].map_or(Ok(()), |reason| Err(Fault::skip(reason)))
    }

    /// Gives a page what the site knows of it.
    pub fn complete(&self, page: usize, draft: &mut Draft) {
        let document = &mut draft.document;
        if let Some(title) = &self.titles[page] {
            document.title.clone_from(title);
        }
        if document.language.is_none() {
            document.language.clone_from(&self.languages[page]);
        }
        self.inbound.describe(page, &mut draft.signals);
    }

    pub fn warning(&self) -> Option<String> {
        self.inbound.warning()
    }
}

struct Survey<'a> {
    files: &'a [InputFile],
    options: &'a ReadOptions,
    read: &'a Read<'a>,
    addresses: Addresses,
}

type Visit = Result<(Note, Outbound), SkipReason>;

impl Survey<'_> {
    /// Reads pages on all threads, and gives in order those that are left out or have markup.
    fn visit(&self, pages: Vec<usize>) -> impl Iterator<Item = (usize, Visit)> {
        let mut pages = pages.into_iter();
        let rounds = std::iter::from_fn(move || {
            let (mut round, mut bytes) = (Vec::new(), 0);
            while bytes < ROUND_BYTES
                && let Some(page) = pages.next()
            {
                bytes += self.files[page].size.unwrap_or(0).max(FILE_BYTES);
                round.push(page);
            }
            (!round.is_empty()).then_some(round)
        });
        rounds.flat_map(|round| {
            let visit = |page| Some((page, self.visit_one(page)?));
            round.into_par_iter().filter_map(visit).collect::<Vec<_>>()
        })
    }

    fn visit_one(&self, page: usize) -> Option<Visit> {
        let file = &self.files[page];
        // A pipe can be read only once.
        let format = file.format.filter(|_| file.size.is_some())?;
        let (name, may_leave_out) = (file.name(), self.may_leave_out(page));
        if may_leave_out {
            let is_twin = || copies::is_source_twin(file, self.files, &self.addresses, self.read);
            let reason = match format {
                Format::Html => generated::by_path(&name),
                Format::Markdown | Format::Text => is_twin().then_some(SkipReason::SourceTwin),
                _ => None,
            };
            if let Some(reason) = reason {
                return Some(Err(reason));
            }
        }
        if !matches!(format, Format::Html | Format::Markdown) {
            return None;
        }
        let mut draft = (self.read)(file)?;
        let markup = draft.markup.take()?;
        let document = &draft.document;
        if may_leave_out
            && let Some(reason) = generated::by_content(&name, document, &markup, &self.addresses)
        {
            return Some(Err(reason));
        }
        let resolver = self.addresses.seen_from(page, &name, &markup);
        let has_site_name = format == Format::Html && self.options.title_field.is_none();
        let note = Note {
            title: has_site_name
                .then(|| Title::of(document, &markup))
                .flatten(),
            likeness: Likeness::of(document, resolver.canonical.clone()),
        };
        Some(Ok((note, Outbound::of(page, &markup.links, &resolver))))
    }

    /// What the user asks for by name or by glob is read.
    fn may_leave_out(&self, page: usize) -> bool {
        let options = self.options;
        !options.plain && options.include.is_empty() && self.files[page].origin != Origin::Named
    }
}
