//! How many documents match, in total and for each filter value.
//!
//! A filter's own choice is left out of its counts, so they say what choosing a value would add.

use std::collections::BTreeMap;

use super::Query;
use crate::Result;
use crate::bits::bytes::utf8;
use crate::components::attributes::Attribute;
use crate::search::Search;
use crate::trees::Postings;

pub(super) type Counts = BTreeMap<String, BTreeMap<String, u64>>;

/// Which filters a matching document fails.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fails<'a> {
    None,
    Only(&'a str),
    Several,
}

impl Query<'_> {
    pub(super) fn counts(&self) -> Result<(u64, Counts)> {
        let (mut total, mut counts) = (0, Counts::new());
        let mut postings = Postings::default();
        for (number, shard) in self.shards.iter().enumerate() {
            self.options.check_interrupt()?;
            let docs = self.with_search(number, false, |search| search.all())?.docs;
            let mut fails = vec![Fails::None; docs.len()];
            for (name, documents) in &self.filters[number] {
                let mut filter = Search::new(shard, &self.scoring, self.options);
                filter.add_filter(documents)?;
                for (fails, tf) in fails.iter_mut().zip(filter.frequencies(&docs)) {
                    if tf == 0.0 {
                        *fails = if *fails == Fails::None {
                            Fails::Only(name)
                        } else {
                            Fails::Several
                        };
                    }
                }
            }
            total += fails.iter().filter(|&&fails| fails == Fails::None).count() as u64;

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
        Ok((if self.has_hits() { total } else { 0 }, counts))
    }
}
