//! Where an element occurs in one shard.
//!
//! A single term or suffix range is searched where it lies. A union, such as all completions of a
//! prefix, is merged into a list first: only then is its document frequency known. So is an
//! intersection.

use std::borrow::Cow;

use super::operators::conditions;
use super::part_lists::PartLists;
use super::phrases::{backward_search, entries};
use super::{Counting, Plan, Sequence, Slot};
use crate::components::ShardReader;
use crate::components::entry::Entry;
use crate::components::field::Field;
use crate::components::locus::Locus;
use crate::error::{check_range, gather};
use crate::order::sorted_indices;
use crate::trees::remainder::Subtrahends;
use crate::trees::sorted_list::SortedList;
use crate::trees::{DocNumber, Node, Postings};
use crate::whole::{IS_WHOLE, Whole};
use crate::{Error, Result, SearchOptions};

/// From this many occurrences on, a phrase is worth bounding by its words' frequencies.
const COMMON_PHRASE: u32 = 1024;
const MOST_BOUNDING_WORDS: usize = 4;

/// An element's occurrences in one field.
pub(crate) enum Occurrences<'a> {
    /// The bytes of a [`SortedList`].
    List(Cow<'a, [u8]>),
    /// What is left of a list. It may be nothing.
    Remainder(SortedList<'a>, Subtrahends<'a>, Whole),
    Locus(Locus<'a>, Whole),
}

impl Occurrences<'_> {
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::List(bytes) if bytes.is_empty())
    }

    /// How many there are in each of some ascending documents.
    pub fn counts(&self, docs: &[DocNumber], root: Node) -> Result<Vec<u32>> {
        let mut counts = vec![0; docs.len()];
        match self {
            Self::List(bytes) => {
                let list = SortedList::new(bytes)?;
                list.count(list.all(), docs, &mut counts);
            }
            Self::Remainder(list, less, _) => {
                list.count(list.all(), docs, &mut counts);
                less.lower(docs, &mut counts);
            }
            Self::Locus(locus, _) => {
                let spans = Vec::from_iter(locus.spans());
                locus.count(root, &spans, docs, &mut Default::default(), &mut counts);
            }
        }
        Ok(counts)
    }

    /// No document has more of them.
    pub fn most(&self) -> Result<u32> {
        match self {
            Self::List(bytes) => SortedList::new(bytes).map(|list| list.max_count(list.all())),
            Self::Remainder(list, ..) => Ok(list.max_count(list.all())),
            Self::Locus(locus, _) => Ok(locus.cf),
        }
    }
}

impl Default for Occurrences<'_> {
    fn default() -> Self {
        Self::List(Cow::Borrowed(&[]))
    }
}

#[derive(Default)]
pub(crate) struct Matches<'a> {
    pub text: Occurrences<'a>,
    /// The other fields in which it occurs.
    pub others: Vec<(Field, Occurrences<'a>)>,
    pub df: u32,
    pub cf: u32,
    /// Where each word of its first sequence stands, if it counts in sections.
    pub words: Vec<PartLists<'a>>,
}

impl<'a> Matches<'a> {
    /// The documents in any of some lists, such as those of a filter's values.
    pub fn of_lists(lists: &[&'a [u8]], root: Node) -> Result<Self> {
        let mut lists = Vec::from_iter(lists.iter().map(|&list| Occurrences::List(list.into())));
        let text = match lists.len() {
            1 => lists.remove(0),
            _ => Occurrences::List(as_list(&merge(&mut lists.iter(), root)?)),
        };
        Ok(Self {
            text,
            ..Self::default()
        })
    }

    /// `docs` ascend.
    pub fn of_documents(docs: Vec<DocNumber>) -> Self {
        let counts = vec![1; docs.len()];
        Self {
            df: docs.len() as u32,
            cf: docs.len() as u32,
            text: Occurrences::List(as_list(&Postings { docs, counts })),
            ..Self::default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty() && self.others.is_empty()
    }

    /// How often it occurs in one field of each of some ascending documents.
    pub fn counts(&self, field: Field, docs: &[DocNumber], root: Node) -> Result<Vec<u32>> {
        let other = self.others.iter().find(|(own, _)| *own == field);
        match other
            .map(|(_, it)| it)
            .or((field == Field::Text).then_some(&self.text))
        {
            Some(occurrences) => occurrences.counts(docs, root),
            None => Ok(vec![0; docs.len()]),
        }
    }

    /// With the totals of the documents that are left. The lists still hold the others.
    fn without(mut self, removed: &Self, shard: &ShardReader<'_>) -> Result<Self> {
        self.df = self.df.saturating_sub(removed.df);
        self.cf = self.cf.saturating_sub(removed.cf);
        for (word, removed) in self.words.iter_mut().zip(&removed.words) {
            word.sections = word.sections.saturating_sub(removed.sections);
        }
        if self.df > 0 || removed.is_empty() {
            return Ok(self);
        }
        let others = merge(&mut self.others.iter().map(|(_, it)| it), shard.root())?;
        if others.docs.iter().all(|&doc| shard.is_removed(doc)) {
            (self.text, self.others) = Default::default();
        }
        Ok(self)
    }
}

/// For each shard, the matches of each of a plan's elements.
pub(crate) fn find_all<'a>(
    shards: &[ShardReader<'a>],
    plan: &Plan,
    options: &SearchOptions,
) -> Result<Vec<Vec<Matches<'a>>>> {
    let (fields, ranks_sections) = (
        Field::of(plan.profile.analyzer),
        plan.section_element().is_some(),
    );
    let reads_sections =
        ranks_sections || plan.anchors > 0 && (options.excerpts || options.by_section);
    gather(shards.iter().map(|shard| {
        gather(plan.elements.iter().map(|element| {
            options.check_interrupt()?;
            if let Some(condition) = element.condition() {
                return conditions::matches(shard, element, condition);
            }
            let with_words = reads_sections && element.counts_in_sections();
            let find_in = |shard: &ShardReader<'a>| match element.nature.counting {
                Counting::Together => intersect(shard, &element.sequences),
                // Only a stem says which parts of a document hold it.
                _ if IS_WHOLE && element.form.is_some() => Ok(Matches {
                    words: find(shard, &element.sequences, &fields[..1], with_words)?.words,
                    ..find(shard, &element.counted(), fields, false)?
                }),
                _ => find(shard, &element.sequences, fields, with_words),
            };
            let mut matches = find_in(&shard.whole())?;
            for word in matches.words.iter_mut().filter(|_| ranks_sections) {
                word.condense(shard.head.parts())?;
            }
            match shard.removed() {
                Some(removed) if with_words || !matches.is_empty() => {
                    matches.without(&find_in(&removed)?, shard)
                }
                _ => Ok(matches),
            }
        }))
    }))
}

/// The documents whose text has all of the sequences, once each.
fn intersect<'a>(shard: &ShardReader<'a>, sequences: &[Sequence]) -> Result<Matches<'a>> {
    let root = shard.root();
    let words = gather(
        sequences
            .chunks(1)
            .map(|word| find(shard, word, &[Field::Text], false)),
    )?;
    let order = sorted_indices(words.len(), &|a, b| words[a].df.cmp(&words[b].df));
    let mut all = merge(&mut order.iter().take(1).map(|&at| &words[at].text), root)?;
    for &at in order.iter().skip(1) {
        all.counts = words[at].text.counts(&all.docs, root)?;
        all.drop_zeros();
    }
    Ok(Matches::of_documents(all.docs))
}

/// Where any of the sequences occurs in these fields, of which the text is the first.
pub(crate) fn find<'a>(
    shard: &ShardReader<'a>,
    sequences: &[Sequence],
    fields: &[Field],
    with_words: bool,
) -> Result<Matches<'a>> {
    // Nearly every element is one term, whose entry is the answer.
    if let [sequence] = sequences
        && let [
            Slot {
                terms,
                prefix: None,
            },
        ] = &sequence[..]
        && let [term] = &terms[..]
        && shard.head.settings.has_word_lists()
    {
        let entry = shard.occurrences(term)?.unwrap_or_default();
        if IS_WHOLE && !entry.remainder.is_empty() {
            return remainder(shard, term, &entry, fields);
        }
        let Entry { lists, df, cf, .. } = entry;
        let list = |field: Field| Occurrences::List(lists[field as usize].into());
        let others = fields[1..].iter().map(|&field| (field, list(field)));
        let others = others.filter(|(_, list)| !list.is_empty()).collect();
        return Ok(Matches {
            text: list(Field::Text),
            others,
            df,
            cf,
            words: Vec::from_iter(with_words.then(|| PartLists::of(&[entry]))),
        });
    }

    let sequences = gather(sequences.iter().map(|sequence| entries(shard, sequence)))?;
    let pieces = gather(fields.iter().map(|&field| pieces(shard, &sequences, field)))?;

    let mut matches = Matches::default();
    for slot in sequences.iter().take(usize::from(with_words)).flatten() {
        matches.words.push(PartLists::of(slot));
    }
    for (&field, mut pieces) in fields.iter().zip(pieces) {
        let piece = match pieces.len() {
            0 => continue,
            1 => pieces.remove(0),
            _ => Counted::of(&merge(
                &mut pieces.iter().map(|piece| &piece.occurrences),
                shard.root(),
            )?),
        };
        if field == Field::Text {
            (matches.df, matches.cf, matches.text) = (piece.df, piece.cf, piece.occurrences);
        } else {
            matches.others.push((field, piece.occurrences));
        }
    }
    Ok(matches)
}

/// The matches of a form that has no lists of its own.
fn remainder<'a>(
    shard: &ShardReader<'a>,
    form: &str,
    entry: &Entry<'a>,
    fields: &[Field],
) -> Result<Matches<'a>> {
    let entries = gather(entry.remainder.iter().map(|key| {
        let key = key.of(form)?;
        shard
            .term(&key)?
            .ok_or_else(|| Error::absent("the vocabulary", &key))
    }))?;
    let mut matches = Matches {
        df: entry.df,
        cf: entry.cf,
        ..Matches::default()
    };
    for &field in fields {
        // The stem has every field that its forms have, so its list comes first.
        let lists = entries
            .iter()
            .map(|it| it.lists[field as usize])
            .filter(|list| !list.is_empty());
        let mut lists = gather(lists.map(SortedList::new))?;
        if !lists.is_empty() {
            let left =
                Occurrences::Remainder(lists.remove(0), Subtrahends(lists), Whole::required()?);
            match field {
                Field::Text => matches.text = left,
                _ => matches.others.push((field, left)),
            }
        }
    }
    Ok(matches)
}

/// The totals are right for [`Field::Text`], if there is no other piece.
struct Counted<'a> {
    occurrences: Occurrences<'a>,
    df: u32,
    cf: u32,
}

impl Counted<'_> {
    fn of(postings: &Postings) -> Self {
        Self {
            occurrences: Occurrences::List(as_list(postings)),
            df: postings.docs.len() as u32,
            cf: postings
                .counts
                .iter()
                .fold(0, |sum, &count| sum.saturating_add(count)),
        }
    }
}

/// The lists and suffix ranges in which any of the sequences occur.
fn pieces<'a>(
    shard: &ShardReader<'a>,
    sequences: &[Vec<Vec<Entry<'a>>>],
    field: Field,
) -> Result<Vec<Counted<'a>>> {
    let mut pieces = Vec::new();
    let ranges = gather(sequences.iter().map(|slots| {
        if let [word] = slots.as_slice() {
            let listed = word
                .iter()
                .filter(|entry| !entry.lists[field as usize].is_empty());
            pieces.extend(listed.map(|entry| Counted {
                occurrences: Occurrences::List(entry.lists[field as usize].into()),
                df: entry.df,
                cf: entry.cf,
            }));
            if shard.head.settings.has_word_lists() {
                return Ok(Vec::new());
            }
        }
        backward_search(shard, slots, field, &mut |_| {})
    }))?;
    for mut locus in gather(ranges.concat().into_iter().map(|rows| shard.locus(rows)))? {
        // Where its documents have to be listed to be counted, the list is the quicker to search.
        let Some(engine) = Whole::required().ok().filter(|_| locus.df > 0) else {
            pieces.push(Counted::of(&checked(
                locus.postings(shard.root()),
                shard.root(),
            )?));
            continue;
        };
        if let [slots] = sequences
            && locus.cf >= COMMON_PHRASE
            && shard.head.settings.has_word_lists()
        {
            for slot in slots
                .iter()
                .filter(|slot| slot.len() == 1)
                .take(MOST_BOUNDING_WORDS)
            {
                locus
                    .words
                    .push(SortedList::new(slot[0].lists[field as usize])?);
            }
        }
        pieces.push(Counted {
            df: locus.df,
            cf: locus.cf,
            occurrences: Occurrences::Locus(locus, engine),
        });
    }
    Ok(pieces)
}

pub(crate) fn merge<'p>(
    pieces: &mut dyn Iterator<Item = &'p Occurrences<'p>>,
    root: Node,
) -> Result<Postings> {
    let mut all = Postings::default();
    for piece in pieces {
        match piece {
            Occurrences::List(bytes) => {
                let list = SortedList::new(bytes)?;
                list.collect(list.all(), 1, &mut all);
            }
            Occurrences::Remainder(list, less, _) => all.append(less.left_of(list)),
            Occurrences::Locus(locus, _) => all.append(locus.postings(root)),
        }
    }
    all.consolidate(root);
    checked(all, root)
}

/// Refuses postings that no list can hold.
fn checked(all: Postings, root: Node) -> Result<Postings> {
    let last = all.docs.last().copied().unwrap_or(0);
    check_range("a list of documents", 0..=root.end() - 1, last)?;
    if all.counts.contains(&0) {
        return Err(Error::malformed("a list of documents", "a frequency", 0));
    }
    Ok(all)
}

pub(super) fn as_list(postings: &Postings) -> Cow<'static, [u8]> {
    let mut bytes = Vec::new();
    SortedList::write(&postings.docs, &postings.counts, &mut bytes);
    bytes.into()
}
