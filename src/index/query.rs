//! A planned query, with its scoring and its filters, ready to be bound to each shard.

use crate::components::ShardReader;
use crate::error::gather;
use crate::query::matches::Matches;
use crate::scoring::Scoring;
use crate::search::Search;
use crate::{Occur, Plan, Result, SearchOptions};

/// A query that is ready to run.
pub(crate) struct Query<'a> {
    pub shards: Vec<ShardReader<'a>>,
    pub plan: Plan,
    /// For each shard, where each element occurs.
    pub matches: Vec<Vec<Matches<'a>>>,
    /// For each shard, the documents that pass each filter that has a value chosen.
    pub(super) filters: Vec<Vec<(&'a str, Matches<'a>)>>,
    pub scoring: Scoring,
    pub order: Vec<usize>,
    pub options: &'a SearchOptions,
}

impl<'a> Query<'a> {
    pub(super) fn new(
        shards: Vec<ShardReader<'a>>,
        plan: Plan,
        matches: Vec<Vec<Matches<'a>>>,
        options: &'a SearchOptions,
    ) -> Result<Self> {
        let chosen = || {
            options
                .filters
                .iter()
                .filter(|(_, values)| !values.is_empty())
        };
        let filters = gather(shards.iter().map(|shard| {
            gather(chosen().map(|(name, values)| {
                let lists = gather(values.iter().map(|value| shard.filter_list(name, value)))?;
                Ok((name.as_str(), Matches::of_lists(&lists, shard.root())?))
            }))
        }))?;
        Ok(Self {
            scoring: Scoring::new(&plan, options)?,
            order: plan.evaluation_order(),
            shards,
            plan,
            matches,
            filters,
            options,
        })
    }

    /// Whether the query asks for no word. Filters then choose among all documents.
    pub(super) fn is_blank(&self) -> bool {
        self.plan
            .elements
            .iter()
            .all(|element| element.info.occur == Occur::Excluded)
    }

    pub(super) fn has_hits(&self) -> bool {
        !self.is_blank() || self.filters.iter().any(|filters| !filters.is_empty())
    }

    /// Binds the query to a shard, with or without its filters.
    pub(super) fn with_search<T>(
        &self,
        shard: usize,
        filtered: bool,
        run: impl FnOnce(&Search<'_>) -> Result<T>,
    ) -> Result<T> {
        let reader = &self.shards[shard];
        let everything = self
            .is_blank()
            .then(|| Matches::of_all(reader.head.documents()));
        let mut search = Search::new(reader, &self.scoring, self.options);
        if let Some(everything) = &everything {
            search.add_filter(everything)?;
        }
        search.add_elements(&self.plan, &self.order, &self.matches[shard])?;
        for (_, documents) in self.filters[shard].iter().filter(|_| filtered) {
            search.add_filter(documents)?;
        }
        run(&search)
    }
}
