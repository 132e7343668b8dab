//! What only all of a site's pages together can tell: which of them are worth finding, the name that
//! their titles share, what they repeat, which are versions of one, and who links to whom.
//!
//! The pages are read for this before the first batch, and again for theirs if memory is short.
//! All follows from the list of files, so every process of a distributed build comes to the same.

mod addresses;
mod breadcrumbs;
mod card;
mod copies;
mod generated;
mod languages;
mod links;
mod repeats;
mod titles;
mod versions;

use std::collections::{BTreeSet, HashMap};
use std::sync::Mutex;

use rayon::prelude::*;
use serde_json::value::{RawValue, to_raw_value};

use self::addresses::Addresses;
pub(crate) use self::card::{Card, Cards};
use self::copies::Likeness;
use self::generated::MarkedFolders;
use self::links::{Inbound, Outbound};
use self::titles::Title;
use self::versions::Version;
use crate::digest::digest;
use crate::draft::Draft;
use crate::fault::{Fault, Result};
use crate::listing::{InputFile, Origin};
use crate::{Format, ReadOptions, SkipReason};

const DEFAULT_MEMORY: u64 = 128 << 20;
/// How much is parsed before its links are counted and let go.
const ROUND_BYTES: u64 = 16 << 20;
/// What a file counts as at least, so that empty ones make no endless round.
const FILE_BYTES: u64 = 4096;

/// Parses a page, or gives `None` if it makes no document.
type Read<'a> = dyn Fn(&InputFile) -> Option<Draft> + Sync + 'a;

/// Pages are known by their position in the list of files.
pub(crate) struct Site {
    roles: Vec<Role>,
    is_plain: bool,
    inbound: Inbound,
    /// The first pages, as many as fit, until their batch takes them.
    drafts: Mutex<HashMap<usize, Draft>>,
    /// Likewise as many as fit.
    cards: Cards,
}

/// What the other pages say of one.
#[derive(Default, Hash)]
struct Role {
    left_out: Option<SkipReason>,
    /// If it differs from the page's own.
    title: Option<String>,
    /// If a folder names it.
    language: Option<String>,
    /// Those of its pieces that are no text of its own.
    repeats: Vec<usize>,
    /// The texts of the teasers that stand for it.
    teasers: BTreeSet<String>,
    version: Option<Version>,
    breadcrumbs: Option<String>,
}

/// What is kept of a page that makes a document.
struct Note {
    is_html: bool,
    title: Option<Title>,
    /// The digest of its first heading, or of its title if it has none.
    name: u64,
    text_bytes: usize,
    likeness: Likeness,
    pieces: Vec<repeats::Resolved>,
}

impl Note {
    fn name_for(text: &str) -> u64 {
        digest(text.to_lowercase())
    }

    fn is_called(&self, heading: &str) -> bool {
        let in_title = |title: &Title| {
            let rest = title.text.strip_prefix(heading);
            !heading.is_empty() && rest.is_some_and(|it| !it.starts_with(char::is_alphanumeric))
        };
        self.name == Self::name_for(heading) || self.title.as_ref().is_some_and(in_title)
    }
}

impl Site {
    pub fn survey(files: &[InputFile], options: &ReadOptions, read: &Read, cards: Cards) -> Self {
        let visitor = Visitor {
            files,
            options,
            read,
            cards,
            addresses: Addresses::new(files, options.base_url.as_deref()),
            marked_folders: MarkedFolders::new(files),
        };
        // Half the memory is for the texts of links, and half for cards and drafts.
        let share = options.site_memory.unwrap_or(DEFAULT_MEMORY) / 2;
        let (mut drafts, mut draft_bytes, mut card_bytes) = (HashMap::new(), 0, 0);
        let mut site = Self {
            roles: files.iter().map(|_| Role::default()).collect(),
            is_plain: options.plain,
            inbound: Inbound::new(files.len(), share),
            drafts: Mutex::default(),
            cards: Cards::new(),
        };
        let mut notes: Vec<Option<Note>> = files.iter().map(|_| None).collect();

        // A page's links count only once it is sure to stay.
        let mut doubtful = Vec::new();
        for (page, visit) in visitor.visit((0..files.len()).collect()) {
            if let Some(card) = visit.card {
                card_bytes += card.get().len() as u64;
                site.cards
                    .extend((card_bytes <= share / 2).then_some((page, card)));
            }
            match visit.outcome {
                Err(reason) => site.roles[page].left_out = Some(reason),
                Ok((note, links)) => {
                    if visitor.may_leave_out(page) && note.likeness.is_doubtful(page) {
                        doubtful.push(page);
                    } else {
                        site.inbound.add(links);
                    }
                    notes[page] = Some(note);
                    if let Some(draft) = visit.draft {
                        draft_bytes += draft.bytes() as u64;
                        drafts.extend((draft_bytes <= share / 2).then_some((page, draft)));
                    }
                }
            }
        }
        for copy in copies::find(&doubtful, &notes, files) {
            (site.roles[copy].left_out, notes[copy]) = (Some(SkipReason::Copy), None);
            drafts.remove(&copy);
        }
        site.drafts = Mutex::new(drafts);
        doubtful.retain(|&page| notes[page].is_some());
        for (_, links) in visitor.visit(doubtful).flat_map(|(_, visit)| visit.outcome) {
            site.inbound.add(links);
        }

        if !options.plain {
            let titles = titles::without_site_name(files, &notes).into_iter();
            let names = titles.zip(languages::of_folders(files));
            for (role, names) in site.roles.iter_mut().zip(names) {
                (role.title, role.language) = names;
            }
            versions::find(files, &notes, &visitor.addresses, &mut site.roles);
            repeats::find(&notes, &mut site.roles);
            breadcrumbs::find(files, &notes, &visitor.addresses, &mut site.roles);
        }
        site
    }

    /// A page with all that the site knows of it, unless it is left out. It may have to be `read`.
    pub fn page(&self, page: usize, read: impl FnOnce() -> Result<Draft>) -> Result<Draft> {
        let role = &self.roles[page];
        if let Some(reason) = role.left_out {
            return Err(Fault::skip(reason));
        }
        let kept = self
            .drafts
            .lock()
            .ok()
            .and_then(|mut all| all.remove(&page));
        let mut draft = kept.map_or_else(read, Ok)?;
        let document = &mut draft.document;
        if let Some(title) = &role.title {
            document.title.clone_from(title);
        }
        if document.language.is_none() {
            document.language.clone_from(&role.language);
        }
        if !role.repeats.is_empty() {
            // A file that has changed since the survey may have fewer.
            let spans = role.repeats.iter().filter_map(|&at| draft.pieces.get(at));
            draft.cut(spans.cloned().collect());
        }
        self.inbound.describe(page, &mut draft);
        repeats::add_teasers(&role.teasers, &mut draft);
        role.version.iter().for_each(|it| it.describe(&mut draft));
        if let Some(breadcrumbs) = &role.breadcrumbs {
            breadcrumbs::describe(breadcrumbs, &mut draft);
        }
        if !self.is_plain {
            versions::mark_release_notes(&mut draft);
        }
        Ok(draft)
    }

    /// A digest of all that [`Self::page`] adds to a page.
    pub fn digest(&self, page: usize) -> u64 {
        digest((&self.roles[page], self.inbound.of(page)))
    }

    pub fn card(&self, page: usize) -> Option<&RawValue> {
        self.cards.get(&page).map(|card| &**card)
    }

    pub fn warning(&self) -> Option<String> {
        self.inbound.warning()
    }
}

struct Visitor<'a> {
    files: &'a [InputFile],
    options: &'a ReadOptions,
    read: &'a Read<'a>,
    cards: Cards,
    addresses: Addresses,
    marked_folders: MarkedFolders,
}

struct Visit {
    outcome: Result<(Note, Outbound), SkipReason>,
    card: Option<Box<RawValue>>,
    /// If the page had to be read.
    draft: Option<Draft>,
}

impl Visitor<'_> {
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
        let format = file.format.filter(|_| !file.is_pipe())?;
        let (name, may_leave_out) = (file.name(), self.may_leave_out(page));
        if may_leave_out {
            let is_twin = || copies::is_source_twin(file, self.files, &self.addresses, self.read);
            let reason = match format {
                Format::Html => self.marked_folders.by_path(&name),
                // Bundlers move the comments with licences out of a script, into such a file.
                Format::Text if name.ends_with(".js.LICENSE.txt") => {
                    Some(SkipReason::SourceListing)
                }
                Format::Markdown
                | Format::Text
                | Format::Rst
                | Format::Asciidoc
                | Format::Ipynb => is_twin().then_some(SkipReason::SourceTwin),
                _ => None,
            };
            if let Some(reason) = reason {
                return Some(Visit {
                    outcome: Err(reason),
                    card: None,
                    draft: None,
                });
            }
        }
        if !matches!(format, Format::Html | Format::Markdown) {
            return None;
        }
        let known = self.cards.get(&page);
        let (card, json, draft) = match known.and_then(|it| serde_json::from_str(it.get()).ok()) {
            Some(card) => (card, known.cloned(), None),
            None => {
                let mut draft = (self.read)(file)?;
                let card = Card::of(&mut draft)?;
                let json = self.options.keeps_cards.then(|| to_raw_value(&card).ok());
                (card, json.flatten(), Some(draft))
            }
        };
        Some(Visit {
            outcome: self.judge(page, &name, &card),
            card: json,
            draft,
        })
    }

    fn judge(&self, page: usize, name: &str, card: &Card) -> Result<(Note, Outbound), SkipReason> {
        if self.may_leave_out(page)
            && let Some(reason) = generated::by_content(name, card, &self.addresses)
        {
            return Err(reason);
        }
        let resolver = self.addresses.seen_from(page, name, &card.markup);
        let is_html = self.files[page].format == Some(Format::Html);
        let note = Note {
            is_html,
            name: Note::name_for(if card.heading.is_empty() {
                &card.title
            } else {
                &card.heading
            }),
            text_bytes: card.text_bytes,
            pieces: repeats::resolve(page, card, &resolver),
            title: Title::of(card).filter(|_| is_html && self.options.title_field.is_none()),
            likeness: Likeness::of(name, card, resolver.canonical.clone()),
        };
        Ok((note, Outbound::of(page, &card.markup.links, &resolver)))
    }

    /// What the user asks for by name or by glob is read.
    fn may_leave_out(&self, page: usize) -> bool {
        let options = self.options;
        !options.plain && options.include.is_empty() && self.files[page].origin != Origin::Named
    }
}
