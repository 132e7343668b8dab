//! Chooses the passage of a hit that is worth showing, without reading the others.
//!
//! A document that defines the name that was asked for shows that definition, and any other its
//! best section. Each term lists the parts of long documents that hold it, and of the parts that
//! are in question, the one with the rarest query elements wins. Those lists cannot tell whether a
//! phrase's words are in a row, so if it turns out to lack the phrase, a few more are read.

use std::cmp::Ordering;

use super::read_ahead::ReadAhead;
use super::sections::Focus;
use crate::analysis::Lexer;
use crate::components::ShardReader;
use crate::components::marked_terms::split_form;
use crate::components::outline::{Outline, Part};
use crate::components::passages::Passage;
use crate::components::records::Record;
use crate::error::gather;
use crate::excerpt::{Excerpt, Sought, Spellings, Targets, Wanted, Window};
use crate::order::sorted_indices;
use crate::query::part_lists::PartLists;
use crate::query::phrases::entries;
use crate::query::{Counting, Slot};
use crate::trees::sorted_list::SortedList;
use crate::trees::{DocNumber, Postings, Span};
use crate::whole::IS_WHOLE;
use crate::{ElementKind, Error, Hit, Occur, Plan, Result, Section};

/// How many passages have been read after each round trip.
const ROUNDS: [usize; 3] = [1, 4, 12];
/// Sums in another order may differ in their last bits.
const ALMOST: f64 = 1.0 - 1e-9;
/// How many sections a hit may have besides its own.
const MORE_SECTIONS: usize = 2;

pub(super) struct Highlighter<'a> {
    shard: &'a ShardReader<'a>,
    pub ahead: ReadAhead<'a>,
    pub targets: Targets,
    /// For each target its element, and for each of its words the parts that hold it.
    lists: Vec<(usize, Vec<PartLists<'a>>)>,
    /// The elements that a part may lack though its lists have them: phrases, and exact forms.
    unsure: Vec<usize>,
    /// For each definition, the documents that have it, and its passages and targets in them.
    definitions: Vec<[SortedList<'a>; 2]>,
}

/// A passage that has been read.
struct Shown<'a> {
    excerpt: Excerpt,
    passage: Passage<'a>,
    /// The passage's, in its shard.
    number: u32,
    /// How many of the passage's anchors lead up to the excerpt, if it has a section to link to.
    section: Option<usize>,
}

/// What the lists say of one part.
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
        let mut unsure = Vec::new();
        for (at, element) in plan.elements.iter().enumerate() {
            let info = &element.info;
            match element.nature.counting {
                _ if info.occur == Occur::Excluded || info.df == 0 => continue,
                Counting::Definition => {
                    for entry in gather(element.sequences.iter().map(|name| entries(shard, name)))?
                        .concat()
                        .concat()
                    {
                        definitions.push([
                            SortedList::new(entry.lists[0])?,
                            SortedList::new(entry.parts[0])?,
                        ]);
                    }
                    continue;
                }
                _ if !element.counts_in_sections() => continue,
                _ => {}
            }
            let weight = info.weight * libm::log(1.0 + plan.documents as f64 / info.df as f64);
            for sequence in &element.sequences {
                let words = entries(shard, sequence)?;
                let form = element.form.as_deref().filter(|_| IS_WHOLE);
                let sought = match (info.kind, form.and_then(split_form)) {
                    (ElementKind::Symbol, _) => Sought::Symbol(info.text.clone()),
                    (_, Some((spelling, _))) => Sought::Words(vec![Spellings {
                        words: vec![spelling.to_owned()],
                        prefix: None,
                    }]),
                    _ => Sought::Words(gather(sequence.iter().map(|slot| spellings(shard, slot)))?),
                };
                targets.push(Wanted { sought, weight });
                unsure.extend((words.len() > 1 || form.is_some()).then_some(at));
                lists.push((at, words.iter().map(|slot| PartLists::of(slot)).collect()));
            }
        }
        Ok(Self {
            shard,
            ahead: ReadAhead::new(shard),
            targets: Targets::new(
                Lexer::new(shard.head.settings.analyzer, shard.head.can),
                targets,
            ),
            lists,
            unsure,
            definitions,
        })
    }

    /// Fills in a hit's excerpt, headline and sections, and gives its record. `holds` says which of
    /// the plan's elements the document has.
    pub fn show(
        &self,
        doc: DocNumber,
        focus: Focus,
        holds: &dyn Fn(usize) -> bool,
        with_sections: bool,
        hit: &mut Hit,
    ) -> Result<Record> {
        let read = self.read(doc, focus, holds, with_sections)?;
        let Shown {
            excerpt,
            passage,
            section,
            ..
        } = read.first().ok_or_else(no_passage)?;
        let record = Record::read(passage.record, self.shard.head.can)?;
        let page = record.url.split('#').next().unwrap_or_default();
        hit.section = section.and_then(|anchors| link(page, passage.section_after(anchors)));
        hit.excerpt.clone_from(&excerpt.html);
        hit.styled.clone_from(&excerpt.styled);
        let title = self.targets.excerpt(&record.title, &[], Window::All);
        hit.headline = (!title.matches.is_empty()).then_some(title.html);
        if let Some(anchors) = section.filter(|_| with_sections && excerpt.offset.is_some()) {
            let least = excerpt.weight(&self.targets, passage.bytes_after(anchors));
            hit.sections = Some(self.more_sections(&read, page, hit.section.as_ref(), least));
        }
        Ok(record)
    }

    /// The passage that [`Self::show`] would show, and the byte in it at which to start reading.
    pub fn place(
        &self,
        doc: DocNumber,
        focus: Focus,
        holds: &dyn Fn(usize) -> bool,
    ) -> Result<(u32, usize)> {
        let read = self.read(doc, focus, holds, false)?;
        let shown = read.first().ok_or_else(no_passage)?;
        let section = shown.passage.bytes_after(shown.section.unwrap_or(0));
        Ok((shown.number, shown.excerpt.offset.unwrap_or(section.start)))
    }

    /// The passages that were read, the one to show first.
    fn read(
        &self,
        doc: DocNumber,
        focus: Focus,
        holds: &dyn Fn(usize) -> bool,
        with_sections: bool,
    ) -> Result<Vec<Shown<'a>>> {
        Ok(match (focus, self.definition(doc)) {
            (Focus::Top, _) => {
                vec![self.read_from(doc, self.shard.passages_of(doc).start, None)?]
            }
            (Focus::Best(_) | Focus::Any, Some((number, target))) => {
                vec![self.read_from(doc, number, target)?]
            }
            (Focus::Answer(_), Some((number, target @ Some(_)))) => {
                vec![self.read_from(doc, number, target)?]
            }
            _ => self.read_best(doc, focus, holds, with_sections)?,
        })
    }

    /// A passage from its start, or from one of its link targets.
    fn read_from(&self, doc: DocNumber, number: u32, target: Option<usize>) -> Result<Shown<'a>> {
        let passage = self.ahead.passages(&[(doc, number)])?.swap_remove(0);
        let section = target
            .filter(|&it| it < passage.headings.len())
            .map(|it| it + 1);
        let window = Window::From(passage.bytes_after(section.unwrap_or(0)).start);
        Ok(Shown {
            excerpt: self
                .targets
                .excerpt(&passage.text, &passage.code_edges, window),
            passage,
            number,
            section,
        })
    }

    /// The first sections besides the one `shown` whose matches weigh `least` or more.
    fn more_sections(
        &self,
        read: &[Shown<'_>],
        page: &str,
        shown: Option<&Section>,
        least: f64,
    ) -> Vec<Section> {
        let mut sections: Vec<Section> = Vec::new();
        for Shown {
            excerpt, passage, ..
        } in read
        {
            let mut judged = 0..0;
            for start in excerpt.matches.iter().map(|found| found.bytes.start) {
                if sections.len() == MORE_SECTIONS || judged.contains(&start) {
                    continue;
                }
                let anchors = passage.anchors_through(start);
                judged = passage.bytes_after(anchors);
                let section = link(page, passage.section_after(anchors)).filter(|section| {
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

    /// The section in which a document defines what was asked for.
    pub fn defining_section(&self, doc: DocNumber) -> Result<Option<usize>> {
        let outline = self.shard.outline(doc)?;
        Ok(self.definition(doc).map(|(passage, target)| {
            target.map_or(0, |target| outline.anchors_before(passage) + target + 1)
        }))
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
    fn read_best(
        &self,
        doc: DocNumber,
        focus: Focus,
        holds: &dyn Fn(usize) -> bool,
        with_equals: bool,
    ) -> Result<Vec<Shown<'a>>> {
        let (outline, mut parts) = (self.shard.outline(doc)?, Vec::new());
        outline.add_parts(&mut parts);
        let promises = self.promises(&parts, holds)?;
        let wanted = match focus {
            Focus::Best(section) | Focus::Answer(section) | Focus::Section(section) => {
                Some(section)
            }
            _ => None,
        };
        let is_wanted = |part: usize| Some(parts[part].section) == wanted;
        let mut order = sorted_indices(parts.len(), &|a, b| {
            let by_promise = promises[b].partial_cmp(&promises[a]);
            is_wanted(b)
                .cmp(&is_wanted(a))
                .then(by_promise.unwrap_or(Ordering::Equal))
        });
        // Only an element that is not where its lists say makes a hit leave its best section.
        let may_leave =
            !matches!(focus, Focus::Section(_)) && self.unsure.iter().any(|&it| holds(it));
        let most = order.first().map_or(0.0, |&first| promises[first].weight);
        let is_equal = |&part: &usize| with_equals && most > 0.0 && promises[part].weight >= most;
        let equals = Vec::from_iter(
            order
                .iter()
                .copied()
                .filter(is_equal)
                .take(1 + MORE_SECTIONS),
        );
        order.retain(|part| !equals.contains(part));
        let (at_once, mut order) = (equals.len(), [equals, order].concat());

        let may_lead = |part: usize, best: f64| {
            wanted.is_none() || is_wanted(part) || may_leave && best < most * ALMOST
        };
        let (mut read, mut best) = (Vec::new(), -1.0);
        for round in ROUNDS {
            let hopeful = order.drain(..order.len().min(round.max(at_once) - read.len()));
            let numbers = Vec::from_iter(
                hopeful
                    .as_slice()
                    .iter()
                    .map(|&part| (doc, parts[part].passage)),
            );
            let is_confined = wanted.is_some();
            for (part, passage) in hopeful.zip(self.ahead.passages(&numbers)?) {
                let shown = self.read_part(passage, &outline, parts[part], is_confined);
                let bytes = match shown.section.filter(|_| is_confined) {
                    Some(anchors) => shown.passage.bytes_after(anchors),
                    None => 0..shown.passage.text.len(),
                };
                let weight = shown.excerpt.weight(&self.targets, bytes);
                let leads = weight > best && may_lead(part, best);
                read.insert(if leads { 0 } else { read.len() }, shown);
                best = if leads { weight } else { best };
            }
            order.retain(|&part| may_lead(part, best) && best < promises[part].weight * ALMOST);
        }
        Ok(read)
    }

    /// The best stretch of a part, or with `is_confined` unset, of all of its passage.
    fn read_part(
        &self,
        passage: Passage<'a>,
        outline: &Outline<'_>,
        part: Part,
        is_confined: bool,
    ) -> Shown<'a> {
        let anchors = part
            .section
            .saturating_sub(outline.anchors_before(part.passage));
        let bytes = passage.bytes_after(anchors);
        let window = if is_confined {
            Window::Best(bytes.start, bytes.end)
        } else {
            Window::BEST
        };
        let excerpt = self
            .targets
            .excerpt(&passage.text, &passage.code_edges, window);
        let section = match is_confined {
            true => Some(anchors),
            false => excerpt.offset.map(|offset| passage.anchors_through(offset)),
        };
        Shown {
            excerpt,
            passage,
            number: part.passage,
            section,
        }
    }

    fn promises(&self, parts: &[Part], holds: &dyn Fn(usize) -> bool) -> Result<Vec<Promise>> {
        let mut promises = vec![Promise::default(); parts.len()];
        if parts.len() < 2 {
            return Ok(promises);
        }
        let [mut all_words, mut any_term] = [(); 2].map(|()| vec![0; parts.len()]);
        let targets = self.targets.wanted.iter().zip(&self.lists);
        for (target, (_, words)) in targets.filter(|(_, (element, _))| holds(*element)) {
            all_words.fill(u32::MAX);
            for word in words {
                any_term.fill(0);
                word.visit(parts, &mut |place, list, count| {
                    any_term[place] = any_term[place].max(if list == 0 { count } else { 0 });
                })?;
                for (all, &count) in all_words.iter_mut().zip(&any_term) {
                    *all = count.min(*all);
                }
            }
            for (promise, &count) in promises.iter_mut().zip(&all_words) {
                promise.weight += target.weight * f64::from(count.min(1));
                promise.emphasis += target.weight * f64::from(count);
            }
        }
        Ok(promises)
    }
}

fn no_passage() -> Error {
    Error::absent("a document", "a passage")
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
        for form in shard.term(term)?.unwrap_or_default().forms {
            words.push(form.of(term)?);
        }
        Ok(())
    }))?;
    if let Some(prefix) = &slot.prefix {
        shard.terms_from(prefix, &mut |term, entry| {
            for form in entry.forms {
                words
                    .extend(Some(form.of(term)?).filter(|form| !form.starts_with(prefix.as_str())));
            }
            Ok(())
        })?;
    }
    Ok(Spellings {
        words,
        prefix: slot.prefix.clone(),
    })
}
