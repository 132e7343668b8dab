//! The paper's baselines: a block-compressed inverted index, searched a document at a time,
//! exhaustively (INVIDX-E) or with WAND (INVIDX-W).
//!
//! The lists are made from an open Wavetop index. Queries are parsed and scored by its code too,
//! so the hits are the same to the last bit, and only the way of finding them differs.
//!
//! # Searching
//!
//! An [`InvertedIndex`] borrows any index, and takes the same queries. A [`Traversal`] picks the
//! algorithm for each search.
//!
//! ```
//! use wavetop_baselines::{InvertedIndex, Traversal};
//! use wavetop_core::{Capacity, Document, Index, SearchOptions, Settings, ShardBuilder, ShardFile};
//!
//! let mut builder = ShardBuilder::new(Settings::default(), Capacity::default())?;
//! builder.fill(&[Document::new("1", "la o la"), Document::new("2", "o o la")])?;
//! let index = Index::open(vec![ShardFile::open(builder.finish()?.to_bytes())?])?;
//!
//! let options = SearchOptions::default();
//! let results = InvertedIndex::new(&index).search("la", &options, Traversal::Wand)?;
//! assert_eq!(results.hits[0].id, "1");
//! assert_eq!(results.hits, index.search("la", &options)?.hits);
//! # Ok::<(), wavetop_core::Error>(())
//! ```
//!
//! # Comparing
//!
//! A query's lists are made when it is first asked, which costs more than searching them. So call
//! [`InvertedIndex::prepare`] before starting a clock, and time [`InvertedIndex::rank`], which
//! makes no excerpts. Its `states` counts the documents that were scored, whatever the machine.
//!
//! ```
//! use wavetop_baselines::{InvertedIndex, Traversal};
//! use wavetop_core::SearchOptions;
//! # use wavetop_core::{Capacity, Document, Index, Settings, ShardBuilder, ShardFile};
//!
//! # let mut builder = ShardBuilder::new(Settings::default(), Capacity::default())?;
//! # builder.fill(&[Document::new("1", "la o la"), Document::new("2", "o o la")])?;
//! # let index = Index::open(vec![ShardFile::open(builder.finish()?.to_bytes())?])?;
//! let inverted = InvertedIndex::new(&index);
//! let mut options = SearchOptions::default();
//! options.k = 1;
//! inverted.prepare("la", &options)?;
//!
//! let exhaustive = inverted.rank("la", &options, Traversal::Exhaustive)?;
//! let wand = inverted.rank("la", &options, Traversal::Wand)?;
//! assert_eq!(wand.hits, exhaustive.hits);
//! assert!(wand.states <= exhaustive.states);
//! # Ok::<(), wavetop_core::Error>(())
//! ```

mod list;
mod top;
mod traversal;

use std::collections::HashMap;
use std::sync::{Arc, PoisonError, RwLock};

use wavetop_core::unstable::{self, Prepared};
use wavetop_core::{Error, Index, Ranking, Result, Results, SearchOptions, Store};

use crate::list::List;
use crate::traversal::ShardSearch;

/// How the lists are walked. Where some elements are required, both intersect their lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Traversal {
    /// Scores every matching document: INVIDX-E.
    Exhaustive,
    /// Skips documents that their lists' greatest scores cannot lift to the k-th: INVIDX-W.
    ///
    /// Those scores are at hand for every built-in scorer. A formula need not be monotone, so it
    /// pays for a scan of each list to find them.
    Wand,
}

/// One element's list in each shard.
type Lists = Arc<[List]>;

/// Posting lists for an index. Each is made when a query first needs it, and then kept.
///
/// ```
/// use wavetop_baselines::{InvertedIndex, Traversal};
/// use wavetop_core::{Error, SearchOptions};
/// # use wavetop_core::{Capacity, Document, Index, Settings, ShardBuilder, ShardFile};
///
/// # let mut builder = ShardBuilder::new(Settings::default(), Capacity::default())?;
/// # builder.fill(&[Document::new("1", "la o la"), Document::new("2", "o o la")])?;
/// # let index = Index::open(vec![ShardFile::open(builder.finish()?.to_bytes())?])?;
/// let inverted = InvertedIndex::new(&index);
/// let mut options = SearchOptions::default();
/// assert_eq!(inverted.search("la", &options, Traversal::Wand)?.hits.len(), 2);
///
/// // An option that the lists cannot answer is refused, and never ignored.
/// options.counts = true;
/// let refusal = inverted.search("la", &options, Traversal::Wand);
/// assert!(matches!(refusal, Err(Error::Unsupported(_))));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct InvertedIndex<'a, S> {
    index: &'a Index<S>,
    /// For each shard, its documents' lengths, which ascend.
    lengths: Vec<Vec<u32>>,
    lists: RwLock<HashMap<Vec<u8>, Lists>>,
}

impl<'a, S: Store> InvertedIndex<'a, S> {
    /// Starts with no lists.
    pub fn new(index: &'a Index<S>) -> Self {
        Self {
            index,
            lengths: unstable::lengths(index),
            lists: RwLock::default(),
        }
    }

    /// Makes a query's lists ahead of time, so that searching can be timed alone.
    pub fn prepare(&self, query: &str, options: &SearchOptions) -> Result<()> {
        self.lists(&self.plan(query, options)?).map(drop)
    }

    /// As [`Index::rank`]. `states` counts the documents that were scored.
    ///
    /// Filters, ranges, a language, sorting, counts and traces are [`Error::Unsupported`].
    pub fn rank(
        &self,
        query: &str,
        options: &SearchOptions,
        traversal: Traversal,
    ) -> Result<Ranking> {
        let query = self.plan(query, options)?;
        let mut ranking = self.best(&query, options, traversal, options.offset + options.k)?;
        ranking.hits.drain(..options.offset.min(ranking.hits.len()));
        Ok(ranking)
    }

    /// As [`Index::search`], with the differences of [`Self::rank`].
    pub fn search(
        &self,
        query: &str,
        options: &SearchOptions,
        traversal: Traversal,
    ) -> Result<Results> {
        let query = self.plan(query, options)?;
        // One more hit tells whether there is another page.
        let best = self.best(&query, options, traversal, options.offset + options.k + 1)?;
        let mut results = query.results(&best.hits)?;
        results.states = best.states;
        Ok(results)
    }

    fn plan<'q>(&'q self, query: &str, options: &'q SearchOptions) -> Result<Prepared<'q>> {
        let refuse = |what: &str| {
            Err(Error::Unsupported(format!(
                "the inverted index does not support {what}; use the greedy algorithm"
            )))
        };
        let refused = [
            (!options.filters.is_empty(), "filters"),
            (!options.ranges.is_empty(), "ranges"),
            (options.language.is_some(), "a language"),
            (options.sort.is_some(), "sorting"),
            (options.counts, "counts"),
            (options.trace, "traces"),
        ];
        if let Some((_, what)) = refused.into_iter().find(|&(asked, _)| asked) {
            return refuse(what);
        }
        let prepared = Prepared::new(self.index, query, options)?;
        match prepared.has_conditions() {
            true => refuse("title:, path:, ext: or like:"),
            false => Ok(prepared),
        }
    }

    fn best(
        &self,
        query: &Prepared,
        options: &SearchOptions,
        traversal: Traversal,
        count: usize,
    ) -> Result<Ranking> {
        let mut ranking = Ranking::default();
        if count == 0 {
            return Ok(ranking);
        }
        let lists = self.lists(query)?;
        ranking.hits = query.one_of_each_page(count, &mut |count| {
            let mut hits = Vec::new();
            for (shard, lengths) in self.lengths.iter().enumerate() {
                let lists = lists.iter().map(|lists| &lists[shard]);
                let mut search = ShardSearch::new(query, options, lists, (shard, lengths), count);
                search.run(traversal)?;
                ranking.states += search.scored;
                hits.extend(search.top.into_hits(shard as u32));
            }
            match self.lengths.len() {
                1 => Ok(hits),
                _ => query.order(hits, count),
            }
        })?;
        Ok(ranking)
    }

    /// In the order of the query's operands.
    fn lists(&self, query: &Prepared) -> Result<Vec<Lists>> {
        query
            .operands()
            .map(|operand| self.lists_of(query, operand.element))
            .collect()
    }

    fn lists_of(&self, query: &Prepared, element: usize) -> Result<Lists> {
        let key = query.key(element);
        // The map only ever gains whole entries, so a panic elsewhere cannot have spoilt it.
        if let Some(lists) = self
            .lists
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&key)
        {
            return Ok(lists.clone());
        }
        let shards = 0..self.lengths.len();
        let lists: Lists = shards
            .map(|shard| List::new(&query.postings(shard, element)?, self.lengths[shard].len()))
            .collect::<Result<_>>()?;
        self.lists
            .write()
            .unwrap_or_else(PoisonError::into_inner)
            .insert(key, lists.clone());
        Ok(lists)
    }
}
