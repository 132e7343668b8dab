//! The words that follow a phrase.
//!
//! A phrase's rows are in the order of what follows it. Ψ, taken once for each of its words, leads
//! from a row to that of the next word, and the vocabulary gives that word's term and rows. Then a
//! search finds the last row with the same next word. So the time goes by the number of different
//! words, and hardly by that of the occurrences.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::holders::Unit;
use super::phrase::{Found, Phrase, WordNumber};
use super::{Continuations, NextWord, last_passing};
use crate::analysis::GAP;
use crate::bits::bytes::utf8;
use crate::components::head::Region;
use crate::error::{Deferred, gather};
use crate::{Analyzer, Error, Result};

/// How many occurrences are read to choose among a stem's spellings.
const SAMPLES: usize = 5;
/// At how many of a phrase's rows a lazy store is asked for what their next words need.
const PROBES: usize = 1024;

impl<'a> Phrase<'a> {
    pub fn continuations(mut self, k: usize) -> Result<Continuations> {
        let (found, mut counts) = (self.find(&self.words)?, BTreeMap::new());
        let counted = gather(found.iter().map(|it| self.count_next(it, &mut counts)));
        self.asking_ahead(&self.words, counted)?;
        counts.retain(|term, count| *count > 0 && term != GAP);
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| Reverse(count));
        let next = gather(counts.into_iter().take(k).map(|(term, count)| {
            Ok(NextWord {
                word: self.as_written(term)?,
                occurrences: count as u64,
            })
        }))?;
        Ok(Continuations { next })
    }

    /// Adds the terms that follow in some rows to `counts`.
    fn count_next(&self, found: &Found<'a>, counts: &mut BTreeMap<String, i64>) -> Result<()> {
        let (shard, deferred) = (&self.arrays[found.array], Deferred::default());
        let (mut row, end) = (found.rows.start as usize, found.rows.end as usize);
        let following = |row: usize| {
            let mut steps = self.words.iter();
            steps.try_fold(row as u32, |row, _| shard.psi_at(row))
        };
        // Counts the word that follows in a row, and says in how many rows it does.
        let mut count_run = |row: usize| {
            let (next, separators) = (following(row)?, shard.head.rows.separators);
            let term = (next >= separators).then(|| shard.term_at(next));
            let term = term.transpose()?;
            let term_end = term.as_ref().map_or(separators, |(_, rows)| rows.end);
            let last = last_passing(row..end, &mut |row| Ok(following(row)? < term_end))?;
            if let Some((term, _)) = term {
                let count = counts.entry(utf8("a term", &term)?.to_owned()).or_default();
                *count += self.sign(found.array) * (last + 1 - row) as i64;
            }
            Ok(last + 1 - row)
        };
        while row < end {
            let run = deferred.bear(count_run(row).map(Some))?;
            row += run.unwrap_or((found.rows.len() as usize).div_ceil(PROBES));
        }
        // So many next words touch most of the vocabulary, which is better fetched at once.
        let terms = shard.table(Region::Terms).chunks;
        if !deferred.is_whole() && found.rows.len() >= PROBES as u32 {
            (0..terms.count as usize).for_each(|number| drop(terms.get(number)));
        }
        deferred.finish()
    }

    /// How a term is written after the phrase, in lower case.
    fn as_written(&mut self, term: String) -> Result<String> {
        if self.lexicon.settings.analyzer == Analyzer::Plain {
            return Ok(term);
        } else if let Some(spelling) = self.only_spelling(&term)? {
            return Ok(spelling);
        }
        let word = self.add(vec![term])?;
        let spellings = self.first_spellings(&[&self.words[..], &[word]].concat())?;
        let uses = |it: &&String| Reverse(spellings.iter().filter(|other| other == it).count());
        let commonest = spellings.iter().min_by_key(uses).cloned();
        commonest.ok_or_else(|| Error::damaged("a next word is in no document"))
    }

    /// A term's spelling, if the vocabulary shows that it has no other, even by its accents.
    fn only_spelling(&self, term: &str) -> Result<Option<String>> {
        if !self.lexicon.can().marked_terms {
            return Ok(None);
        }
        let spellings = gather(self.arrays.iter().map(|shard| {
            let entry = shard.term(term)?.unwrap_or_default();
            let mut spellings = gather(entry.forms.iter().map(|form| form.of(term)))?;
            spellings.extend(entry.is_own_stem.then(|| term.to_owned()));
            if let [only] = &spellings[..] {
                let accented = shard.forms(only)?.into_iter().map(|(it, _)| it);
                spellings.extend(accented.filter(|it| !it.is_empty()));
            }
            Ok(spellings)
        }))?;
        let mut spellings = spellings.concat();
        spellings.dedup();
        Ok(spellings.pop().filter(|_| spellings.is_empty()))
    }

    /// How the last of some words is written in their first occurrences.
    fn first_spellings(&self, words: &[WordNumber]) -> Result<Vec<String>> {
        let holders = self.holders(&self.find(words)?)?;
        let (page, mut spellings) = (self.page(&holders, Unit::Occurrences, 0..SAMPLES)?, vec![]);
        gather(page.into_iter().map(|(holder, own)| {
            let (places, mut place) = (self.places(words, holder)?, 0..);
            let lasts = Vec::from_iter(places.starts[own].iter().map(|it| it + words.len() - 1));
            self.each_token(&places, &mut |token| {
                if place.next().is_some_and(|place| lasts.contains(&place)) {
                    spellings.push(token.lower.to_owned());
                }
            });
            Ok(())
        }))?;
        Ok(spellings)
    }
}
