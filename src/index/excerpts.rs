//! Chooses the passage of a hit that is worth showing, without reading the others.
//!
//! Each term lists the passages of long documents that hold it. The passage with the rarest
//! query elements wins. Those lists cannot tell whether a phrase's words are in a row, so if it
//! turns out to lack the phrase, a few more are read. A document that defines the name that was
//! asked for shows that definition.

use crate::components::ShardReader;
use crate::components::passages::Passage;
use crate::components::records::Record;
use crate::error::gather;
use crate::excerpt::{Excerpt, Sought, Spellings, Wanted, excerpt};
use crate::order::sorted_indices;
use crate::query::Slot;
use crate::query::phrases::entries;
use crate::trees::sorted_list::SortedList;
use crate::trees::{DocNumber, Postings, Span};
use crate::{ElementKind, Occur, Plan, Result, Section};

/// How many passages have been read after each round trip.
const ROUNDS: [usize; 3] = [1, 4, 12];

pub(super) struct Highlighter<'a> {
    shard: &'a ShardReader<'a>,
    targets: Vec<Wanted>,
    /// For each target and each of its words, the lists of the passages that hold the word.
    lists: Vec<Vec<Vec<SortedList<'a>>>>,
    /// For each definition, the documents that have it, and its passages and targets in them.
    definitions: Vec<[SortedList<'a>; 2]>,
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
        let (mut targets, mut lists, mut definitions) = (Vec::new(), Vec::new(), Vec::new());
        for element in &plan.elements {
            let info = &element.info;
            match info.kind {
                _ if info.occur == Occur::Excluded || info.df == 0 => continue,
                // Their words are marked anyway.
                ElementKind::Title | ElementKind::Pair | ElementKind::All | ElementKind::Form => {
                    continue;
                }
                ElementKind::Definition => {
                    for entry in gather(element.sequences.iter().map(|name| entries(shard, name)))?
                        .concat()
                        .concat()
                    {
                        definitions.push([
                            SortedList::new(entry.lists[0])?,
                            SortedList::new(entry.passages)?,
                        ]);
                    }
                    continue;
                }
                _ => {}
            }
            let weight = info.weight * libm::log(1.0 + plan.documents as f64 / info.df as f64);
            for sequence in &element.sequences {
                let passages = gather(entries(shard, sequence)?.into_iter().map(|entries| {
                    gather(entries.iter().map(|entry| SortedList::new(entry.passages)))
                }))?;
                let sought = match info.kind {
                    ElementKind::Symbol => Sought::Symbol(info.text.clone()),
                    _ => Sought::Words(gather(sequence.iter().map(|slot| spellings(shard, slot)))?),
                };
                targets.push(Wanted { sought, weight });
                lists.push(passages);
            }
        }
        Ok(Self {
            shard,
            targets,
            lists,
            definitions,
        })
    }

    pub fn excerpt(&self, doc: DocNumber) -> Result<(Record, String, Option<Section>)> {
        let (passage, excerpt, heading) = match self.definition(doc) {
            Some((number, target)) => {
                let passage = self.shard.passage(doc, number)?;
                let heading = target
                    .and_then(|target| passage.headings.get(target))
                    .cloned();
                let start = heading.as_ref().map_or(0, |heading| heading.span.start);
                let excerpt = self.excerpt_of(&passage, Some(start));
                (passage, excerpt, heading)
            }
            None => {
                let (excerpt, passage) = self.best_passage(doc)?;
                (passage, excerpt, None)
            }
        };
        let (title, anchor) = match &heading {
            Some(heading) => passage.section(heading),
            None => excerpt
                .offset
                .map_or(("", ""), |offset| passage.section_at(offset)),
        };
        let record = Record::read(passage.record, self.shard.head.format)?;
        let page = record.url.split('#').next().unwrap_or_default();
        let section = (!anchor.is_empty()).then(|| Section {
            title: title.to_owned(),
            url: [page, "#", anchor].concat(),
        });
        Ok((record, excerpt.html, section))
    }

    /// The passage in which a document defines what was asked for, and which of its link targets
    /// that is. There is none where the whole page is the definition.
    fn definition(&self, doc: DocNumber) -> Option<(u32, Option<usize>)> {
        let from = |list: &SortedList<'_>, first: u32| {
            let (start, mut found) = (list.seek(list.all(), first), Postings::default());
            list.collect(Span::new(start, list.len().min(start + 1)), 1, &mut found);
            found.docs.pop().zip(found.counts.pop())
        };
        let holds_doc = |[docs, _]: &&[SortedList<'_>; 2]| {
            from(docs, doc).is_some_and(|(first, _)| first == doc)
        };
        let [_, passages] = self.definitions.iter().find(holds_doc)?;
        let numbers = self.shard.passages_of(doc);
        Some(match from(passages, numbers.start) {
            Some((number, target)) if numbers.contains(&number) => {
                (number, (target as usize).checked_sub(1))
            }
            _ => (numbers.start, None),
        })
    }

    fn excerpt_of(&self, passage: &Passage<'_>, start: Option<usize>) -> Excerpt {
        excerpt(
            self.shard.head.settings.analyzer,
            &passage.text,
            &self.targets,
            start,
        )
    }

    fn best_passage(&self, doc: DocNumber) -> Result<(Excerpt, Passage<'a>)> {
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
                let excerpt = self.excerpt_of(&passage, None);
                if best
                    .as_ref()
                    .is_none_or(|(best, _)| excerpt.weight > best.weight)
                {
                    best = Some((excerpt, passage));
                }
            }
            read = round;
        }
        best.ok_or_else(crate::bits::bytes::malformed)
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
