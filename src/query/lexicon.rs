//! What the whole collection knows of a word.

use super::Slot;
use super::clauses::TypedWord;
use crate::analysis::fold;
use crate::components::ShardReader;
use crate::components::vocabulary::Entry;
use crate::error::gather;
use crate::order::sort_distinct;
use crate::{Analyzer, Result, Settings};

/// Gives the stem of a lower-case word in a Snowball language.
pub(crate) type Stemmer = dyn Fn(&str, &str) -> Result<String> + Send + Sync;

pub(crate) struct Lexicon<'a> {
    pub shards: Vec<ShardReader<'a>>,
    pub settings: &'a Settings,
    pub languages: &'a [String],
    pub stemmer: Option<&'a Stemmer>,
}

/// The terms that one word of a query stands for.
pub(super) struct Reading {
    pub slot: Slot,
    /// Whether the collection has the word in any form.
    pub known: bool,
    /// The parts that it has where it is written as an identifier.
    pub splits: Vec<Vec<Slot>>,
}

impl<'a> Lexicon<'a> {
    /// The entry for `key` of each shard that has one.
    pub(super) fn entries(&self, key: &str) -> Result<Vec<Entry<'a>>> {
        let mut entries = Vec::new();
        gather(
            self.shards
                .iter()
                .map(|shard| shard.term(key).map(|entry| entries.extend(entry))),
        )?;
        Ok(entries)
    }

    /// The sum of the document frequencies of a slot's terms.
    pub(super) fn total_df(&self, slot: &Slot) -> Result<u64> {
        let mut total = 0;
        gather(slot.terms.iter().map(|term| {
            for entry in &self.entries(term)? {
                total += u64::from(entry.df);
            }
            Ok(())
        }))?;
        Ok(total)
    }

    /// A spelling that the collection has stands for the stems that it has there. Any other is
    /// stemmed in each of the collection's languages.
    pub(super) fn read(&self, word: &TypedWord) -> Result<Reading> {
        let mut reading = Reading {
            slot: Slot::default(),
            known: true,
            splits: Vec::new(),
        };
        if self.settings.analyzer == Analyzer::Plain {
            reading.slot = Slot::of(&word.folded);
            return Ok(reading);
        }

        let entries = self.entries(&word.folded)?;
        let mut stems = Vec::new();
        for entry in &entries {
            stems.extend(entry.is_own_stem.then(|| word.folded.clone()));
            stems.extend(entry.stems.iter().map(|&stem| stem.to_owned()));
        }
        if let (true, Some(lower), Some(stemmer)) =
            (stems.is_empty(), &word.stemmable, self.stemmer)
        {
            gather(self.languages.iter().map(|language| {
                let stem = fold(&stemmer(language, lower)?);
                if !self.entries(&stem)?.is_empty() {
                    stems.push(stem);
                }
                Ok(())
            }))?;
        }
        for stem in sort_distinct(stems) {
            if stem.contains(' ') {
                reading.splits.push(stem.split(' ').map(Slot::of).collect());
            } else {
                reading.slot.terms.push(stem);
            }
        }
        if reading.slot.terms.is_empty() {
            reading.slot = Slot::of(&word.folded);
            reading.known = !entries.is_empty();
        }
        Ok(reading)
    }

    /// The terms of `word` and of every spelling that it starts, if there is a longer one.
    pub(super) fn completions(&self, word: &TypedWord, reading: &Reading) -> Result<Option<Slot>> {
        let prefix = word.folded.as_str();
        let outside = |term: &&str| !term.starts_with(prefix) && !term.contains(' ');
        let own = reading.slot.terms.iter().map(String::as_str);
        let mut terms: Vec<String> = own.filter(outside).map(str::to_owned).collect();
        let mut longer = false;
        gather(self.shards.iter().map(|shard| {
            shard.terms_from(prefix, &mut |key, entry| {
                longer |= key != prefix;
                terms.extend(entry.stems.into_iter().filter(outside).map(str::to_owned));
            })
        }))?;
        Ok(longer.then(|| Slot {
            terms: sort_distinct(terms),
            prefix: Some(prefix.to_owned()),
        }))
    }
}
