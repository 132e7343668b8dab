//! Chooses the passage of a hit that is worth showing, without reading the others.
//!
//! Each term lists the passages of long documents that hold it. The passage with the rarest
//! query elements wins. Those lists cannot tell whether a phrase's words are in a row, so if it
//! turns out to lack the phrase, a few more are read.

use crate::components::ShardReader;
use crate::components::records::Record;
use crate::error::gather;
use crate::excerpt::{Excerpt, Sought, Spellings, excerpt};
use crate::order::sorted_indices;
use crate::query::Slot;
use crate::query::matches::entries;
use crate::trees::DocNumber;
use crate::trees::sorted_list::SortedList;
use crate::{ElementKind, Occur, Plan, Result, Section};

/// How many passages have been read after each round trip.
const ROUNDS: [usize; 3] = [1, 4, 12];

pub(super) struct Highlighter<'a> {
    shard: &'a ShardReader<'a>,
    targets: Vec<Sought>,
    /// For each target and each of its words, the lists of the passages that hold the word.
    lists: Vec<Vec<Vec<SortedList<'a>>>>,
}

/// What the lists say of one passage.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Promise {
    /// The weight of the targets whose words are all in it.
    weight: f64,
    /// The same, counted again where they stand out.
    emphasis: f64,
}

impl<'a> Highlighter<'a> {
    pub fn new(shard: &'a ShardReader<'a>, plan: &Plan) -> Result<Self> {
        let (mut targets, mut lists) = (Vec::new(), Vec::new());
        for element in &plan.elements {
            let info = &element.info;
            if info.occur == Occur::Excluded || info.kind == ElementKind::Title || info.df == 0 {
                continue;
            }
            let weight = info.weight * libm::log(1.0 + plan.documents as f64 / info.df as f64);
            for sequence in &element.sequences {
                let passages = gather(entries(shard, sequence)?.into_iter().map(|entries| {
                    gather(entries.iter().map(|entry| SortedList::new(entry.passages)))
                }))?;
                let sequence = gather(sequence.iter().map(|slot| spellings(shard, slot)))?;
                targets.push(Sought { sequence, weight });
                lists.push(passages);
            }
        }
        Ok(Self {
            shard,
            targets,
            lists,
        })
    }

    pub fn excerpt(&self, doc: DocNumber) -> Result<(Record, String, Option<Section>)> {
        let numbers = self.shard.passages_of(doc);
        let promises = self.promises(numbers.clone());
        let order = sorted_indices(promises.len(), &|a, b| {
            promises[b]
                .partial_cmp(&promises[a])
                .unwrap_or(std::cmp::Ordering::Equal)
        });

        let mut best: Option<(Excerpt, _)> = None;
        let mut read = 0;
        for round in ROUNDS {
            // Sums in another order may differ in their last bits.
            let found = best
                .as_ref()
                .map_or(-1.0, |(excerpt, _)| excerpt.weight * (1.0 + 1e-9));
            let hopeful = order
                .iter()
                .take(round)
                .skip(read)
                .filter(|&&p| promises[p].weight > found);
            let passages = hopeful.map(|&p| self.shard.passage(doc, numbers.start + p as u32));
            for passage in gather(passages)? {
                let excerpt = excerpt(
                    self.shard.head.settings.analyzer,
                    &passage.text,
                    &self.targets,
                );
                if best
                    .as_ref()
                    .is_none_or(|(best, _)| excerpt.weight > best.weight)
                {
                    best = Some((excerpt, passage));
                }
            }
            read = round;
        }

        let (excerpt, passage) = best.ok_or_else(crate::bits::bytes::malformed)?;
        let (title, anchor) = passage.section_at(excerpt.offset);
        let record = Record::read(passage.record)?;
        let page = record.url.split('#').next().unwrap_or_default();
        let section = (excerpt.weight > 0.0 && !anchor.is_empty()).then(|| Section {
            title: title.to_owned(),
            url: [page, "#", anchor].concat(),
        });
        Ok((record, excerpt.html, section))
    }

    fn promises(&self, numbers: std::ops::Range<u32>) -> Vec<Promise> {
        let numbers: Vec<u32> = numbers.collect();
        let mut promises = vec![Promise::default(); numbers.len()];
        if numbers.len() < 2 {
            return promises;
        }
        let [mut all_words, mut any_term, mut counts] = [(); 3].map(|()| vec![0; numbers.len()]);
        for (target, words) in self.targets.iter().zip(&self.lists) {
            all_words.fill(u32::MAX);
            for lists in words {
                any_term.fill(0);
                for list in lists {
                    counts.fill(0);
                    list.count(list.all(), &numbers, &mut counts);
                    any_term
                        .iter_mut()
                        .zip(&counts)
                        .for_each(|(any, &count)| *any = count.max(*any));
                }
                all_words
                    .iter_mut()
                    .zip(&any_term)
                    .for_each(|(all, &count)| *all = count.min(*all));
            }
            for (promise, &count) in promises.iter_mut().zip(&all_words) {
                promise.weight += target.weight * f64::from(count.min(1));
                promise.emphasis += target.weight * f64::from(count);
            }
        }
        promises
    }
}

/// How a slot's terms are spelled in a shard.
fn spellings(shard: &ShardReader<'_>, slot: &Slot) -> Result<Spellings> {
    let mut words = slot.terms.clone();
    gather(slot.terms.iter().map(|term| {
        if let Some(entry) = shard.term(term)? {
            words.extend(entry.forms.into_iter().map(str::to_owned));
        }
        Ok(())
    }))?;
    if let Some(prefix) = &slot.prefix {
        shard.terms_from(prefix, &mut |_, entry| {
            let outside = entry
                .forms
                .into_iter()
                .filter(|form| !form.starts_with(prefix.as_str()));
            words.extend(outside.map(str::to_owned));
        })?;
    }
    Ok(Spellings {
        words,
        prefix: slot.prefix.clone(),
    })
}
