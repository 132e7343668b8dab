//! How many documents match, in total and for each filter value.
//!
//! A filter's own choice is left out of its counts, so they say what choosing a value would add.
//! Each count has a page once, however many of its versions match.

use std::collections::BTreeMap;

use super::Query;
use super::versions::Met;
use crate::bits::bytes::utf8;
use crate::components::attributes::Attribute;
use crate::query::matches::Matches;
use crate::trees::{DocSet, Postings};
use crate::{Occur, Result, Results};

impl Query<'_> {
    pub(super) fn count(&self, results: &mut Results) -> Result<()> {
        let (mut total, mut complete) = (0, 0);
        let mut counts: BTreeMap<String, BTreeMap<String, u64>> = BTreeMap::new();
        let (mut postings, met) = (Postings::default(), &mut Met::default());
        for (number, shard) in self.shards.iter().enumerate() {
            let (matching, mut with_all_words) = self.matching(number)?;
            let mut selections = Vec::new();
            for selection in &self.scopes[number].selections {
                selections.push((selection.filter, self.set_of(number, &selection.documents)?));
            }
            let passing = |lifted: Option<&str>| {
                let mut passing = matching.clone();
                let others = selections
                    .iter()
                    .filter(|(name, _)| lifted.is_none() || *name != lifted);
                others.for_each(|(_, selected)| passing.keep(selected, true));
                passing
            };
            if self.has_hits() {
                let hits = passing(None);
                with_all_words.keep(&hits, true);
                total += self.pages_in(&hits, number, "total", met);
                complete += self.pages_in(&with_all_words, number, "complete", met);
            }
            for name in &shard.head.filters {
                let (values, passing) =
                    (counts.entry(name.clone()).or_default(), passing(Some(name)));
                shard.values(Attribute::Filter, name, &mut |value, list| {
                    let value = utf8("a filter's value", value)?;
                    postings.clear();
                    list.collect(list.all(), 1, &mut postings);
                    postings.docs.retain(|&doc| passing.contains(doc));
                    if self.has_versions(number) {
                        let list = [name, "\0", value].concat();
                        postings
                            .docs
                            .retain(|&doc| self.is_first(met, &list, number, doc));
                    }
                    let count = postings.docs.len();
                    if count > 0 {
                        *values.entry(value.to_owned()).or_default() += count as u64;
                    }
                    Ok(())
                })?;
            }
        }
        (results.total, results.complete, results.counts) =
            (Some(total), Some(complete), Some(counts));
        Ok(())
    }

    fn pages_in(&self, set: &DocSet, shard: usize, list: &str, met: &mut Met) -> u64 {
        if !self.has_versions(shard) {
            return set.len();
        }
        let docs = (0..self.shards[shard].head.documents()).filter(|&doc| set.contains(doc));
        docs.filter(|&doc| self.is_first(met, list, shard, doc))
            .count() as u64
    }

    /// A shard's documents that match the words, and those that lack none of the optional ones.
    fn matching(&self, shard: usize) -> Result<(DocSet, DocSet)> {
        let documents = self.shards[shard].head.documents();
        let everything = || DocSet::full(documents);
        // Most queries require and exclude nothing, and a set costs time for each document.
        let (mut allowed, mut with_all_words) = (None, everything());
        let (mut with_any, mut needs_any) = (DocSet::empty(documents), !self.is_blank());
        let mut places = 0..;
        for clause in self.plan.elements.chunk_by(|a, b| a.clause == b.clause) {
            self.options.check_interrupt()?;
            let mut held = None;
            for (element, at) in clause.iter().zip(&mut places) {
                if !element.nature.is_implied && element.info.occur != Occur::Bonus {
                    let held = held.get_or_insert_with(|| DocSet::empty(documents));
                    self.element_search(shard, at)?.add_to(held);
                }
            }
            let Some(held) = held else { continue };
            match clause[0].info.occur {
                Occur::Required | Occur::Excluded => {
                    let is_required = clause[0].info.occur == Occur::Required;
                    allowed
                        .get_or_insert_with(everything)
                        .keep(&held, is_required);
                    needs_any &= !is_required || self.plan.only_narrows(clause);
                }
                _ => with_any.unite(&held),
            }
            if clause[0].is_optional_word() {
                with_all_words.keep(&held, true);
            }
        }
        let mut matching = if needs_any { with_any } else { everything() };
        if let Some(allowed) = &allowed {
            matching.keep(allowed, true);
        }
        if let Some(removed) = &self.scopes[shard].removed {
            matching.keep(&self.set_of(shard, removed)?, false);
        }
        Ok((matching, with_all_words))
    }

    fn set_of(&self, shard: usize, documents: &Matches<'_>) -> Result<DocSet> {
        let mut search = self.search(shard);
        search.add_filter(documents)?;
        let mut set = DocSet::empty(self.shards[shard].head.documents());
        search.add_to(&mut set);
        Ok(set)
    }
}
