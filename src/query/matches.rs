//! Where an element occurs in one shard.
//!
//! A single term or suffix range is searched where it lies. A union, such as all completions of a
//! prefix, is merged into a list first: only then is its document frequency known.

use std::borrow::Cow;

use super::{Element, Plan, Slot};
use crate::components::ShardReader;
use crate::components::locus::Locus;
use crate::components::rows::Rows;
use crate::components::vocabulary::{Entry, FIELDS, Field};
use crate::error::gather;
use crate::trees::sorted_list::SortedList;
use crate::trees::{Node, Postings};
use crate::{Analyzer, Result, SearchOptions};

/// From this many occurrences on, a phrase is worth bounding by its words' frequencies.
const COMMON_PHRASE: u32 = 1024;
const MOST_BOUNDING_WORDS: usize = 4;

/// An element's occurrences in one field.
pub(crate) enum Occurrences<'a> {
    /// The bytes of a [`SortedList`].
    List(Cow<'a, [u8]>),
    Locus(Locus<'a>),
}

impl Occurrences<'_> {
    pub fn is_empty(&self) -> bool {
        matches!(self, Self::List(bytes) if bytes.is_empty())
    }
}

impl Default for Occurrences<'_> {
    fn default() -> Self {
        Self::List(Cow::Borrowed(&[]))
    }
}

#[derive(Default)]
pub(crate) struct Matches<'a> {
    pub fields: [Occurrences<'a>; 3],
    pub df: u32,
    pub cf: u32,
}

impl<'a> Matches<'a> {
    /// The documents in any of some lists, such as those of a filter's values.
    pub fn of_lists(lists: &[&'a [u8]], root: Node) -> Result<Self> {
        let mut lists = lists.iter().map(|&list| Occurrences::List(list.into()));
        let mut matches = Self::default();
        matches.fields[0] = match lists.len() {
            1 => lists.next().unwrap_or_default(),
            _ => as_list(&merge(lists.collect(), root)?),
        };
        Ok(matches)
    }

    pub fn of_all(documents: u32) -> Self {
        let mut matches = Self::default();
        matches.fields[0] = as_list(&Postings {
            docs: (0..documents).collect(),
            counts: vec![1; documents as usize],
        });
        matches
    }
}

/// For each shard, the matches of each of a plan's elements.
pub(crate) fn find_all<'a>(
    shards: &[ShardReader<'a>],
    plan: &Plan,
    options: &SearchOptions,
) -> Result<Vec<Vec<Matches<'a>>>> {
    gather(shards.iter().map(|shard| {
        gather(plan.elements.iter().map(|element| {
            options.check_interrupt()?;
            find(shard, element, plan.analyzer)
        }))
    }))
}

fn find<'a>(shard: &ShardReader<'a>, element: &Element, analyzer: Analyzer) -> Result<Matches<'a>> {
    // Nearly every element is one term, whose entry is the answer.
    if let [sequence] = &element.sequences[..]
        && let [
            Slot {
                terms,
                prefix: None,
            },
        ] = &sequence[..]
        && let [term] = &terms[..]
        && shard.head.settings.has_word_lists()
    {
        let Entry { lists, df, cf, .. } = shard.term(term)?.unwrap_or_default();
        let fields = lists.map(|list| Occurrences::List(list.into()));
        return Ok(Matches { fields, df, cf });
    }

    let sequences = gather(
        element
            .sequences
            .iter()
            .map(|sequence| entries(shard, sequence)),
    )?;
    let fields = &FIELDS[..if analyzer == Analyzer::Plain {
        1
    } else {
        FIELDS.len()
    }];
    let pieces = gather(fields.iter().map(|&field| pieces(shard, &sequences, field)))?;

    let mut matches = Matches::default();
    for (field, mut pieces) in pieces.into_iter().enumerate() {
        let piece = match pieces.len() {
            0 => continue,
            1 => pieces.remove(0),
            _ => {
                let postings = merge(
                    pieces.into_iter().map(|p| p.occurrences).collect(),
                    shard.root(),
                )?;
                Counted {
                    occurrences: as_list(&postings),
                    df: postings.docs.len() as u32,
                    cf: postings
                        .counts
                        .iter()
                        .fold(0, |sum, &count| sum.saturating_add(count)),
                }
            }
        };
        if field == Field::Everywhere as usize {
            (matches.df, matches.cf) = (piece.df, piece.cf);
        }
        matches.fields[field] = piece.occurrences;
    }
    Ok(matches)
}

/// The totals are right for [`Field::Everywhere`], if there is no other piece.
struct Counted<'a> {
    occurrences: Occurrences<'a>,
    df: u32,
    cf: u32,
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
        backward_search(shard, slots, field)
    }))?;
    for mut locus in gather(ranges.concat().into_iter().map(|rows| shard.locus(rows)))? {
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
            occurrences: Occurrences::Locus(locus),
        });
    }
    Ok(pieces)
}

/// For each slot, the entries of its terms.
pub(crate) fn entries<'a>(
    shard: &ShardReader<'a>,
    sequence: &[Slot],
) -> Result<Vec<Vec<Entry<'a>>>> {
    gather(sequence.iter().map(|slot| {
        let mut entries = Vec::new();
        let named = gather(
            slot.terms
                .iter()
                .map(|term| shard.term(term).map(|entry| entries.extend(entry))),
        );
        if let Some(prefix) = &slot.prefix {
            shard.terms_from(prefix, &mut |_, entry| {
                entries.extend((entry.df > 0).then_some(entry))
            })?;
        }
        named.and(Ok(entries))
    }))
}

/// The suffix ranges that start with a sequence: the CSA's `range`, from which `count` follows.
pub(super) fn phrase_rows(
    shard: &ShardReader<'_>,
    sequence: &[Slot],
    field: Field,
) -> Result<Vec<Rows>> {
    backward_search(shard, &entries(shard, sequence)?, field)
}

fn backward_search(
    shard: &ShardReader<'_>,
    slots: &[Vec<Entry<'_>>],
    field: Field,
) -> Result<Vec<Rows>> {
    let rows = |entry: &Entry<'_>| entry.rows[field as usize];
    let absent = |slot: &Vec<Entry<'_>>| slot.iter().all(|entry| rows(entry).is_empty());
    let Some((last, earlier)) = slots.split_last().filter(|_| !slots.iter().any(absent)) else {
        return Ok(Vec::new());
    };
    let mut ranges: Vec<Rows> = last.iter().map(rows).collect();
    for slot in earlier.iter().rev() {
        ranges = gather(
            slot.iter()
                .map(|entry| gather(ranges.iter().map(|&rest| shard.prepend(rows(entry), rest)))),
        )?
        .concat();
        ranges.retain(|rows| !rows.is_empty());
    }
    ranges.retain(|rows| !rows.is_empty());
    Ok(ranges)
}

fn merge(pieces: Vec<Occurrences<'_>>, root: Node) -> Result<Postings> {
    let mut all = Postings::default();
    for piece in pieces {
        match piece {
            Occurrences::List(bytes) => {
                let list = SortedList::new(&bytes)?;
                list.collect(list.all(), 1, &mut all);
            }
            Occurrences::Locus(locus) => {
                let mut one = locus.postings(root);
                all.docs.append(&mut one.docs);
                all.counts.append(&mut one.counts);
            }
        }
    }
    all.consolidate(root);
    if all.docs.last().is_some_and(|&last| last >= root.end()) || all.counts.contains(&0) {
        return Err(crate::bits::bytes::malformed());
    }
    Ok(all)
}

fn as_list(postings: &Postings) -> Occurrences<'static> {
    let mut bytes = Vec::new();
    SortedList::write(&postings.docs, &postings.counts, &mut bytes);
    Occurrences::List(bytes.into())
}
