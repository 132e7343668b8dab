//! Any number of shards, searched as one collection.

mod counts;
mod excerpts;
mod explain;
mod hits;
pub(crate) mod phrases;
mod query;
mod ranking;
mod read_ahead;
mod reading;
#[cfg(feature = "build")]
pub(crate) mod restore;
mod sections;
mod selection;
mod terms;
mod versions;

pub(crate) use query::Query;
use query::ShardScope;
pub use terms::{DocumentTerm, Frequencies};

use crate::clock::{Clock, SYSTEM_CLOCK};
use crate::components::head::Head;
use crate::components::numbers::is_owners;
use crate::components::passages::Passage;
use crate::components::records::Record;
use crate::components::removal::Removal;
use crate::components::{Decoded, ShardReader};
use crate::error::gather;
use crate::example::example;
use crate::order::sort_distinct;
use crate::query::matches::find_all;
use crate::query::{Lexicon, Planner, Profile, Stemmer, Weights};
use crate::scoring::Choice;
use crate::trees::DocNumber;
use crate::whole::{IS_WHOLE, Whole};
use crate::{Document, Error, Plan, Ranked, Ranking, Result, Results, SearchOptions, Stats, Store};

/// A searchable collection.
///
/// Scores use the statistics of all shards, so no answer depends on how documents are sharded.
///
/// ```
/// # use wavetop_core::*;
/// # let shard = |documents: &[Document]| {
/// #     let mut builder = ShardBuilder::new(Settings::default(), Capacity::default())?;
/// #     builder.fill(documents)?;
/// #     ShardFile::open(builder.finish()?.to_bytes())
/// # };
/// let documents = [Document::new("owls", "Owls hunt mice."), Document::new("mice", "Mice hide.")];
/// let whole = Index::open(vec![shard(&documents)?])?;
/// let parts = Index::open(vec![shard(&documents[..1])?, shard(&documents[1..])?])?;
///
/// let options = SearchOptions::default();
/// assert_eq!(parts.search("mice", &options)?.hits, whole.search("mice", &options)?.hits);
/// assert_eq!(parts.document("owls")?.unwrap().text, "Owls hunt mice.");
/// # Ok::<(), Error>(())
/// ```
pub struct Index<S> {
    stores: Vec<S>,
    heads: Vec<Head>,
    decoded: Vec<Decoded>,
    removals: Vec<Removed<S>>,
    profile: Profile,
    languages: Vec<String>,
    stemmer: Option<Box<Stemmer>>,
    clock: Option<Clock>,
}

/// What an index owns of a [`Removal`].
#[cfg_attr(not(feature = "build"), allow(dead_code))]
struct Removed<S> {
    shard: usize,
    store: S,
    head: Head,
    decoded: Decoded,
    list: Vec<u8>,
}

impl<S: Store> Index<S> {
    /// Reads the first chunk of each shard, and nothing else.
    pub fn open(shards: Vec<S>) -> Result<Self> {
        let heads = gather(shards.iter().map(|store| Head::read(store.chunk(0)?)))?;
        let Some(first) = heads.iter().min_by_key(|head| head.format) else {
            return Err(Error::damaged("it has no shards"));
        };
        if heads.iter().any(|head| head.settings != first.settings) {
            return Err(Error::damaged(
                "its shards were built with different settings",
            ));
        }
        #[cfg(feature = "stemmers")]
        let stemmer: Option<Box<Stemmer>> = Some(Box::new(|language, word| {
            Ok(crate::analysis::stem(language, word))
        }));
        #[cfg(not(feature = "stemmers"))]
        let stemmer = None;
        let mut numbers = names(&heads, |head| &head.numbers);
        numbers.retain(|name| is_owners(name));
        Whole::required_if(heads.len() > 1)?;
        Ok(Self {
            stores: shards,
            languages: names(&heads, |head| &head.languages),
            profile: Profile {
                analyzer: first.settings.analyzer,
                format: first.format,
                can: first.can,
                numbers,
            },
            decoded: heads.iter().map(Decoded::new).collect(),
            removals: Vec::new(),
            heads,
            stemmer,
            clock: SYSTEM_CLOCK,
        })
    }

    /// A shard's store, so that chunks can be loaded into it between calls.
    pub fn store_mut(&mut self, shard: usize) -> Option<&mut S> {
        self.stores.get_mut(shard)
    }

    /// Supplies the stemmers, where they are not compiled in.
    ///
    /// It is given a Snowball language's name and a lower-case word, and only for words that the
    /// collection lacks. Like a store, it may return [`Error::Missing`] until it is loaded.
    pub fn set_stemmer(&mut self, stemmer: Box<Stemmer>) {
        self.stemmer = Some(stemmer);
    }

    /// Supplies the clock for [`SearchOptions::timeout`], where the standard library has none.
    /// It gives the milliseconds since any fixed moment.
    pub fn set_clock(&mut self, clock: fn() -> f64) {
        self.clock = Some(clock);
    }

    /// The options that a search of this index has unless it is given others, with none left unset
    /// that has a default.
    pub fn defaults(&self) -> SearchOptions {
        let mut options = SearchOptions::default();
        options.scorer = options.scorer.completed(self.profile.defaults());
        let is_fielded = self.profile.can.marked_terms;
        options.weights = Weights::new(&options.weights, &self.profile, is_fielded).in_full();
        options
    }

    /// One page of hits, with all that is needed to show them.
    #[doc = example!(
        "let mut options = SearchOptions::default();"
        "(options.counts, options.explain) = (true, true);"
        r#"let results = index.search("grey -cat", &options)?;"#
        r#"assert_eq!((results.hits[0].id.as_str(), results.total), ("owls", Some(1)));"#
        "assert!(!results.hits[0].explanation.as_ref().unwrap().parts.is_empty());"
    )]
    pub fn search(&self, query: &str, options: &SearchOptions) -> Result<Results> {
        let options = options.started(self.clock)?;
        self.query(query, &options)?.results()
    }

    /// One page of hits, as places in the index. This reads no record and no text.
    pub fn rank(&self, query: &str, options: &SearchOptions) -> Result<Ranking> {
        let options = options.started(self.clock)?;
        self.query(query, &options)?.ranking()
    }

    /// Resolves a query and gathers its statistics, without ranking anything.
    pub fn plan(&self, query: &str, options: &SearchOptions) -> Result<Plan> {
        let options = options.started(self.clock)?;
        Ok(self.query(query, &options)?.plan)
    }

    /// Ranks this index's documents by a plan that was made on a collection that includes them.
    ///
    /// Rankings of disjoint parts of that collection merge by score, then length, then id.
    pub fn rank_plan(&self, plan: &Plan, options: &SearchOptions) -> Result<Ranking> {
        let options = options.started(self.clock)?;
        self.planned(plan, &options)?.ranking()
    }

    /// The id of a hit from [`Self::rank`].
    pub fn id(&self, hit: &Ranked) -> Result<String> {
        let known = |shard: &ShardReader<'_>| hit.doc < shard.head.documents();
        let Some(shard) = self.shards().nth(hit.shard as usize).filter(known) else {
            return Err(Error::Option("the hit is not from this index".to_owned()));
        };
        Ok(Record::id(shard.record(hit.doc)?)?.to_owned())
    }

    /// A document's id, URL, title, text and metadata.
    pub fn document(&self, id: &str) -> Result<Option<Document>> {
        Whole::required()?;
        let read = |(shard, doc)| read_document(&shard, doc, &mut |_, _| {});
        self.locate(id)?.map(read).transpose()
    }

    pub(crate) fn locate(&self, id: &str) -> Result<Option<(ShardReader<'_>, DocNumber)>> {
        for shard in self.shards() {
            if let Some(doc) = shard.find_id(id)?.filter(|&doc| !shard.is_removed(doc)) {
                return Ok(Some((shard, doc)));
            }
        }
        Ok(None)
    }

    /// Visits the id of every document.
    pub fn for_each_id(&self, mut visit: impl FnMut(&str)) -> Result<()> {
        self.shards().try_for_each(|shard| {
            shard.ids(&mut |doc, id| {
                if !shard.is_removed(doc) {
                    visit(id);
                }
            })
        })
    }

    /// What the index holds. This reads nothing beyond what opening did.
    pub fn stats(&self) -> Stats {
        let sum = |of: fn(&Head) -> u32| self.shards().map(|shard| shard.total(of)).sum();
        let mut components: Vec<crate::Component> = Vec::new();
        for part in self.heads.iter().flat_map(|head| &head.components) {
            match components.iter_mut().find(|total| total.name == part.name) {
                Some(total) => total.bytes = total.bytes.saturating_add(part.bytes),
                None => components.push(part.clone()),
            }
        }
        Stats {
            format: self.profile.format,
            settings: self.heads[0].settings.clone(),
            documents: sum(Head::documents),
            tokens: sum(Head::tokens),
            terms: self.heads.iter().map(|head| u64::from(head.terms)).sum(),
            shards: self.heads.len(),
            languages: self.languages.clone(),
            filters: names(&self.heads, |head| &head.filters),
            sorts: names(&self.heads, |head| &head.sorts),
            numbers: self.profile.numbers.clone(),
            tags: names(&self.heads, |head| &head.tags),
            components,
        }
    }

    pub(crate) fn shards(&self) -> impl Iterator<Item = ShardReader<'_>> {
        (0..self.heads.len()).map(|shard| self.shard(shard))
    }

    fn shard(&self, shard: usize) -> ShardReader<'_> {
        let removals = if cfg!(feature = "build") {
            &self.removals[..]
        } else {
            &[]
        };
        ShardReader {
            head: &self.heads[shard],
            store: &self.stores[shard],
            decoded: &self.decoded[shard],
            removal: removals
                .iter()
                .find(|it| it.shard == shard)
                .map(|it| Removal {
                    head: &it.head,
                    store: &it.store,
                    decoded: &it.decoded,
                    list: &it.list,
                }),
        }
    }

    fn lexicon(&self) -> Lexicon<'_> {
        Lexicon {
            shards: self.shards().collect(),
            settings: &self.heads[0].settings,
            profile: &self.profile,
            languages: &self.languages,
            stemmer: self.stemmer.as_deref(),
        }
    }

    pub(crate) fn query<'a>(&'a self, text: &str, options: &'a SearchOptions) -> Result<Query<'a>> {
        let lexicon = self.lexicon();
        options.check_ranges()?;
        self.check_names(options)?;
        let choice = options.scorer.choose(self.profile.defaults())?;
        let weights = &Weights::new(&options.weights, &self.profile, choice.is_fielded());
        // Both are started before either can fail, so that their chunks load together.
        let scopes = scopes(&lexicon.shards, &choice, options);
        let planned = Planner {
            lexicon: &lexicon,
            options,
            weights,
            terms_of: &|id| self.document_terms(id),
        }
        .plan(text)?;
        Query::new(
            lexicon.shards,
            scopes?,
            planned,
            (&choice, *weights),
            options,
        )
    }

    pub(crate) fn planned<'a>(
        &'a self,
        plan: &Plan,
        options: &'a SearchOptions,
    ) -> Result<Query<'a>> {
        options.check_ranges()?;
        let choice = options.scorer.choose(plan.profile.defaults())?;
        let shards: Vec<_> = self.shards().collect();
        let scopes = scopes(&shards, &choice, options);
        let matches = find_all(&shards, plan, options)?;
        let weights = Weights::new(&options.weights, &plan.profile, choice.is_fielded());
        Query::new(
            shards,
            scopes?,
            (plan.clone(), matches),
            (&choice, weights),
            options,
        )
    }

    /// Refuses options that name what no shard has.
    fn check_names(&self, options: &SearchOptions) -> Result<()> {
        for name in options.filters.keys() {
            check_name("filter", name, &names(&self.heads, |head| &head.filters))?;
        }
        if let Some(sort) = options.sort.as_ref().filter(|_| IS_WHOLE) {
            check_name(
                "sort field",
                &sort.field,
                &names(&self.heads, |head| &head.sorts),
            )?;
        }
        for (name, _) in options.ranges() {
            check_name("number", name, &self.profile.numbers)?;
        }
        if options.by_section && !self.profile.can.sections {
            let message = "`by_section` needs the text analyzer, and an index of format 3 or later; build it again";
            return Err(Error::Unsupported(message.to_owned()));
        }
        if options.language.is_some() && !self.profile.can.labels {
            let message =
                "an index of format 1 does not know its documents' languages; build it again";
            return Err(Error::Unsupported(message.to_owned()));
        }
        Ok(())
    }
}

/// `on_passage` is given each passage, and where in the text it starts.
fn read_document(
    shard: &ShardReader<'_>,
    doc: DocNumber,
    on_passage: &mut dyn FnMut(&Passage<'_>, usize),
) -> Result<Document> {
    let record = Record::read(shard.record(doc)?, shard.head.can)?;
    let mut text = String::new();
    let wanted = Vec::from_iter(shard.passages_of(doc).map(|number| (doc, number)));
    for passage in shard.passages(&wanted)? {
        on_passage(&passage, text.len());
        text.push_str(&passage.text);
    }
    Ok(Document {
        id: record.id,
        url: record.url,
        title: record.title,
        text,
        language: Some(record.language).filter(|tag| !tag.is_empty()),
        meta: record.meta,
        ..Document::default()
    })
}

fn scopes<'a>(
    shards: &[ShardReader<'a>],
    choice: &Choice,
    options: &'a SearchOptions,
) -> Result<Vec<ShardScope<'a>>> {
    gather(
        shards
            .iter()
            .map(|shard| ShardScope::new(shard, choice, options)),
    )
}

/// The names that any shard has in one of its lists, in order.
fn names(heads: &[Head], list: fn(&Head) -> &Vec<String>) -> Vec<String> {
    let mut names = Vec::new();
    for head in heads {
        names.append(&mut list(head).clone());
    }
    sort_distinct(names)
}

fn check_name(what: &str, name: &str, known: &[String]) -> Result<()> {
    if known.iter().any(|known| known == name) {
        Ok(())
    } else {
        Err(Error::unknown(what, name, known))
    }
}
