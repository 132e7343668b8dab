//! Any number of shards, searched as one collection.

mod counts;
mod excerpts;
mod hits;
mod query;
mod ranking;

pub(crate) use query::Query;

use crate::clock::{Clock, SYSTEM_CLOCK};
use crate::components::ShardReader;
use crate::components::head::Head;
use crate::components::records::Record;
use crate::error::gather;
use crate::order::sort_distinct;
use crate::query::matches::find_all;
use crate::query::{Lexicon, Stemmer, plan};
use crate::{
    Document, Error, FORMAT_VERSION, Plan, Ranked, Ranking, Result, Results, SearchOptions, Stats,
    Store,
};

/// A searchable collection.
///
/// Scores use the statistics of all shards, so no answer depends on how documents are sharded.
pub struct Index<S> {
    stores: Vec<S>,
    heads: Vec<Head>,
    languages: Vec<String>,
    stemmer: Option<Box<Stemmer>>,
    clock: Option<Clock>,
}

impl<S: Store> Index<S> {
    /// Reads the first chunk of each shard, and nothing else.
    pub fn open(shards: Vec<S>) -> Result<Self> {
        let heads = gather(shards.iter().map(|store| Head::read(store.chunk(0)?)))?;
        let Some(first) = heads.first() else {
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
        Ok(Self {
            stores: shards,
            languages: names(&heads, |head| &head.languages),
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

    /// One page of hits, with all that is needed to show them.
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

    /// A document's id, URL, title, text and metadata. This scans the ids.
    pub fn document(&self, id: &str) -> Result<Option<Document>> {
        for shard in self.shards() {
            let (mut doc, mut found) = (0, None);
            shard.ids(&mut |candidate| {
                found = found.or((candidate == id).then_some(doc));
                doc += 1;
            })?;
            let Some(doc) = found else { continue };
            let Record {
                id,
                title,
                url,
                meta,
            } = Record::read(shard.record(doc)?)?;
            let passages = gather(
                shard
                    .passages_of(doc)
                    .map(|number| shard.passage(doc, number)),
            )?;
            return Ok(Some(Document {
                id,
                url,
                title,
                text: passages.into_iter().map(|passage| passage.text).collect(),
                meta,
                ..Document::default()
            }));
        }
        Ok(None)
    }

    /// Visits the id of every document.
    pub fn for_each_id(&self, mut visit: impl FnMut(&str)) -> Result<()> {
        self.shards().try_for_each(|shard| shard.ids(&mut visit))
    }

    /// What the index holds. This reads nothing beyond what opening did.
    pub fn stats(&self) -> Stats {
        let sum =
            |count: fn(&Head) -> u32| self.heads.iter().map(|head| u64::from(count(head))).sum();
        let mut components: Vec<crate::Component> = Vec::new();
        for part in self.heads.iter().flat_map(|head| &head.components) {
            match components.iter_mut().find(|total| total.name == part.name) {
                Some(total) => total.bytes = total.bytes.saturating_add(part.bytes),
                None => components.push(part.clone()),
            }
        }
        Stats {
            format: FORMAT_VERSION,
            settings: self.heads[0].settings.clone(),
            documents: sum(Head::documents),
            tokens: sum(|head| head.lengths.tokens()),
            terms: sum(|head| head.terms),
            shards: self.heads.len(),
            languages: self.languages.clone(),
            filters: names(&self.heads, |head| &head.filters),
            sorts: names(&self.heads, |head| &head.sorts),
            components,
        }
    }

    pub(crate) fn shards(&self) -> impl Iterator<Item = ShardReader<'_>> {
        self.heads
            .iter()
            .zip(&self.stores)
            .map(|(head, store)| ShardReader { head, store })
    }

    pub(crate) fn query<'a>(&'a self, text: &str, options: &'a SearchOptions) -> Result<Query<'a>> {
        let lexicon = Lexicon {
            shards: self.shards().collect(),
            settings: &self.heads[0].settings,
            languages: &self.languages,
            stemmer: self.stemmer.as_deref(),
        };
        options.check_ranges()?;
        for name in options.filters.keys() {
            check_name("filter", name, &names(&self.heads, |head| &head.filters))?;
        }
        if let Some(sort) = &options.sort {
            check_name(
                "sort field",
                &sort.field,
                &names(&self.heads, |head| &head.sorts),
            )?;
        }
        let (plan, matches) = plan(&lexicon, text, options)?;
        Query::new(lexicon.shards, plan, matches, options)
    }

    pub(crate) fn planned<'a>(
        &'a self,
        plan: &Plan,
        options: &'a SearchOptions,
    ) -> Result<Query<'a>> {
        options.check_ranges()?;
        let shards: Vec<_> = self.shards().collect();
        let matches = find_all(&shards, plan, options)?;
        Query::new(shards, plan.clone(), matches, options)
    }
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
