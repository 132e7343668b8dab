//! How many documents match, in total and for each filter value.
//!
//! A filter's own choice is left out of its counts, so they say what choosing a value would add.

use std::collections::BTreeMap;

use super::Query;
use crate::bits::bytes::utf8;
use crate::components::attributes::Attribute;
use crate::trees::{DocNumber, Postings};
use crate::{Result, Results};

/// Which filters a matching document fails.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fails<'a> {
    None,
    Only(&'a str),
    /// Several, or a condition that no choice of a filter lifts.
    ForGood,
}

impl Query<'_> {
    pub(super) fn count(&self, results: &mut Results) -> Result<()> {
        let (mut total, mut complete) = (0, 0);
        let mut counts: BTreeMap<String, BTreeMap<String, u64>> = BTreeMap::new();
        let mut postings = Postings::default();
        for (number, shard) in self.shards.iter().enumerate() {
            self.options.check_interrupt()?;
            let docs = self.with_search(number, false, |search| search.all())?.docs;
            let mut fails = vec![Fails::None; docs.len()];
            for selection in &self.scopes[number].selections {
                let mut search = self.search(number);
                search.add_filter(&selection.documents)?;
                for (fails, tf) in fails.iter_mut().zip(search.frequencies(&docs)) {
                    if tf.total() == 0.0 {
                        *fails = match (*fails, selection.filter) {
                            (Fails::None, Some(name)) => Fails::Only(name),
                            _ => Fails::ForGood,
                        };
                    }
                }
            }
            let mut passing = docs.clone();
            let mut verdicts = fails.iter();
            passing.retain(|_| verdicts.next() == Some(&Fails::None) && self.has_hits());
            total += passing.len() as u64;
            complete += self.with_all_words(number, passing)?.len() as u64;

            for name in &shard.head.filters {
                let values = counts.entry(name.clone()).or_default();
                shard.values(Attribute::Filter, name, &mut |value, list| {
                    postings.clear();
                    list.collect(list.all(), 1, &mut postings);
                    let matching = postings
                        .docs
                        .iter()
                        .filter_map(|doc| docs.binary_search(doc).ok());
                    let passes = [Fails::None, Fails::Only(name)];
                    let count = matching
                        .filter(|&place| passes.contains(&fails[place]))
                        .count();
                    if count > 0 {
                        *values.entry(utf8(value)?.to_owned()).or_default() += count as u64;
                    }
                    Ok(())
                })?;
            }
        }
        (results.total, results.complete, results.counts) =
            (Some(total), Some(complete), Some(counts));
        Ok(())
    }

    /// Those of some matches that lack no word.
    fn with_all_words(&self, shard: usize, mut docs: Vec<DocNumber>) -> Result<Vec<DocNumber>> {
        for (_, readings) in self.plan.optional_words() {
            let mut held = vec![false; docs.len()];
            for element in readings {
                let frequencies = self.element_search(shard, element)?.frequencies(&docs);
                for (held, frequency) in held.iter_mut().zip(frequencies) {
                    *held |= frequency.total() > 0.0;
                }
            }
            let mut held = held.into_iter();
            docs.retain(|_| held.next() == Some(true));
        }
        Ok(docs)
    }
}
