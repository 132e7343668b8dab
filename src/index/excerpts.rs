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
use crate::excerpt::{Excerpt, Sought, Spellings, Targets, Wanted, Window};
use crate::order::sorted_indices;
use crate::query::Slot;
use crate::query::phrases::entries;
use crate::trees::sorted_list::SortedList;
use crate::trees::{DocNumber, Postings, Span};
use crate::{ElementKind, Hit, Occur, Plan, Result, Section};

/// How many passages have been read after each round trip.
const ROUNDS: [usize; 3] = [1, 4, 12];
/// How many sections a hit may have besides its own.
const MORE_SECTIONS: usize = 2;

/// Whether an element only weighs words that others stand for, and so is neither marked nor missed.
pub(super) fn is_signal(kind: ElementKind) -> bool {
    use ElementKind::{All, Form, Pair, Title};
    matches!(kind, Title | Pair | All | Form)
}

pub(super) struct Highlighter<'a> {
    shard: &'a ShardReader<'a>,
    targets: Targets,
    /// For each target its element, and for each of its words the lists of the passages that hold it.
    lists: Vec<(usize, Vec<Vec<SortedList<'a>>>)>,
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
        for (at, element) in plan.elements.iter().enumerate() {
            let info = &element.info;
            match info.kind {
                _ if info.occur == Occur::Excluded || info.df == 0 => continue,
                _ if element.is_function_word => continue,
                kind if is_signal(kind) => continue,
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
                lists.push((at, passages));
            }
        }
        Ok(Self {
            shard,
            targets: Targets::new(shard.head.settings.analyzer, targets),
            lists,
            definitions,
        })
    }

    /// Fills in a hit's excerpt, headline and sections, and gives its record. `holds` says which of
    /// the plan's elements the document has.
    pub fn show(
        &self,
        doc: DocNumber,
        holds: &dyn Fn(usize) -> bool,
        with_sections: bool,
        hit: &mut Hit,
    ) -> Result<Record> {
        let (read, heading) = match self.definition(doc) {
            Some((number, target)) => {
                let passage = self.shard.passage(doc, number)?;
                let heading = target
                    .and_then(|target| passage.headings.get(target))
                    .cloned();
                let start = heading.as_ref().map_or(0, |heading| heading.span.start);
                (
                    vec![(
                        self.targets.excerpt(
                            &passage.text,
                            &passage.code_edges,
                            Window::From(start),
                        ),
                        passage,
                    )],
                    heading,
                )
            }
            None => (self.best_passages(doc, holds, with_sections)?, None),
        };
        let (excerpt, passage) = read.first().ok_or_else(crate::bits::bytes::malformed)?;
        let record = Record::read(passage.record, self.shard.head.format)?;
        let page = record.url.split('#').next().unwrap_or_default();
        hit.section = match &heading {
            Some(heading) => link(page, passage.section(heading)),
            None => excerpt
                .offset
                .and_then(|offset| link(page, passage.section_at(offset))),
        };
        hit.excerpt.clone_from(&excerpt.html);
        hit.styled.clone_from(&excerpt.styled);
        let title = self.targets.excerpt(&record.title, &[], Window::All);
        hit.headline = (!title.matches.is_empty()).then_some(title.html);
        if let Some(offset) = excerpt.offset.filter(|_| with_sections) {
            let least = excerpt.weight(&self.targets, passage.bytes_of_section_at(offset));
            hit.sections = Some(self.more_sections(&read, page, hit.section.as_ref(), least));
        }
        Ok(record)
    }

    /// The first sections besides the one `shown` whose matches weigh `least` or more.
    fn more_sections(
        &self,
        read: &[(Excerpt, Passage<'_>)],
        page: &str,
        shown: Option<&Section>,
        least: f64,
    ) -> Vec<Section> {
        let mut sections: Vec<Section> = Vec::new();
        for (excerpt, passage) in read {
            let mut judged = 0..0;
            for start in excerpt.matches.iter().map(|found| found.bytes.start) {
                if sections.len() == MORE_SECTIONS || judged.contains(&start) {
                    continue;
                }
                judged = passage.bytes_of_section_at(start);
                let section = link(page, passage.section_at(start)).filter(|section| {
                    !section.title.is_empty()
                        && shown
                            .into_iter()
                            .chain(&sections)
                            .all(|other| other.url != section.url)
                        && excerpt.weight(&self.targets, judged.clone()) >= least
                });
                sections.extend(section);
            }
        }
        sections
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

    /// The passages that were read, the best first. `with_equals` also reads some that promise as much.
    fn best_passages(
        &self,
        doc: DocNumber,
        holds: &dyn Fn(usize) -> bool,
        with_equals: bool,
    ) -> Result<Vec<(Excerpt, Passage<'a>)>> {
        let numbers = self.shard.passages_of(doc);
        let promises = self.promises(numbers.clone(), holds);
        let mut order = sorted_indices(promises.len(), &|a, b| {
            promises[b]
                .partial_cmp(&promises[a])
                .unwrap_or(std::cmp::Ordering::Equal)
        });
        let most = order.first().map_or(0.0, |&first| promises[first].weight);
        let equals = order
            .iter()
            .take_while(|&&p| with_equals && most > 0.0 && promises[p].weight == most);
        let at_once = equals.count().min(1 + MORE_SECTIONS);

        let (mut read, mut best) = (Vec::new(), -1.0);
        for round in ROUNDS {
            // Sums in another order may differ in their last bits.
            order.retain(|&p| promises[p].weight > best * (1.0 + 1e-9));
            let hopeful = order.drain(..order.len().min(round.max(at_once) - read.len()));
            for passage in
                gather(hopeful.map(|p| self.shard.passage(doc, numbers.start + p as u32)))?
            {
                let excerpt =
                    self.targets
                        .excerpt(&passage.text, &passage.code_edges, Window::Best);
                let weight = excerpt.weight(&self.targets, 0..passage.text.len());
                read.insert(
                    if weight > best { 0 } else { read.len() },
                    (excerpt, passage),
                );
                best = weight.max(best);
            }
        }
        Ok(read)
    }

    fn promises(
        &self,
        numbers: std::ops::Range<u32>,
        holds: &dyn Fn(usize) -> bool,
    ) -> Vec<Promise> {
        let numbers: Vec<u32> = numbers.collect();
        let mut promises = vec![Promise::default(); numbers.len()];
        if numbers.len() < 2 {
            return promises;
        }
        let [mut all_words, mut any_term, mut counts] = [(); 3].map(|()| vec![0; numbers.len()]);
        let targets = self.targets.wanted.iter().zip(&self.lists);
        for (target, (_, words)) in targets.filter(|(_, (element, _))| holds(*element)) {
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

fn link(page: &str, (title, anchor): (&str, &str)) -> Option<Section> {
    (!anchor.is_empty()).then(|| Section {
        title: title.to_owned(),
        url: [page, "#", anchor].concat(),
    })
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
