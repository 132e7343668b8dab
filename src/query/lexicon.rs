//! What the whole collection knows of a word.

use super::clauses::TypedWord;
use super::phrases::suffix_counts;
use super::{Profile, Sequence, Slot, hangul};
use crate::analysis::fold;
use crate::capabilities::Capabilities;
use crate::components::ShardReader;
use crate::components::entry::Entry;
use crate::components::head::Head;
use crate::components::word_rules::{Rule, RuleKind};
use crate::error::gather;
use crate::order::sort_distinct;
use crate::{Analyzer, Result, Settings};

/// Gives the stem of a lower-case word in a Snowball language.
pub(crate) type Stemmer = dyn Fn(&str, &str) -> Result<String> + Send + Sync;

pub(crate) struct Lexicon<'a> {
    pub shards: Vec<ShardReader<'a>>,
    pub settings: &'a Settings,
    pub profile: &'a Profile,
    pub languages: &'a [String],
    pub stemmer: Option<&'a Stemmer>,
}

/// The terms that one word of a query stands for.
#[derive(Clone)]
pub(super) struct Reading {
    pub slot: Slot,
    /// Whether the collection has the word in any form.
    pub known: bool,
    /// Its stems, whether or not the collection has them.
    pub stems: Vec<String>,
    /// The parts that it has where it is written as an identifier.
    pub splits: Vec<Vec<Slot>>,
    pub rules: Vec<Rule>,
}

/// A slot's documents and occurrences, summed over its terms.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub df: u64,
    pub cf: u64,
    pub in_titles: u64,
}

impl<'a> Lexicon<'a> {
    pub(crate) fn can(&self) -> Capabilities {
        self.profile.can
    }

    pub(super) fn documents(&self) -> u64 {
        self.shards
            .iter()
            .map(|shard| shard.total(Head::documents))
            .sum()
    }

    pub(super) fn tokens(&self) -> u64 {
        self.shards
            .iter()
            .map(|shard| shard.total(Head::tokens))
            .sum()
    }

    /// How many sections there are besides the documents' tops, if all shards know theirs.
    pub(super) fn anchors(&self) -> u64 {
        let shards = self.shards.iter().filter(|_| self.can().sections);
        shards
            .map(|shard| shard.total(|head| head.anchors.count))
            .sum()
    }

    /// The entry for `key` of each shard that has one.
    fn entries(&self, key: &str) -> Result<Vec<Entry<'a>>> {
        let mut entries = Vec::new();
        let shards = self.shards.iter();
        gather(shards.map(|shard| shard.occurrences(key).map(|entry| entries.extend(entry))))?;
        Ok(entries)
    }

    pub(super) fn totals(&self, slot: &Slot) -> Result<Totals> {
        let mut totals = Totals::default();
        gather(slot.terms.iter().map(|term| {
            for entry in &self.entries(term)? {
                totals.df += u64::from(entry.df);
                totals.in_titles += u64::from(entry.in_titles);
                totals.cf += u64::from(entry.cf);
            }
            Ok(())
        }))?;
        Ok(totals)
    }

    /// Lucene's.
    pub(super) fn idf(&self, slot: &Slot) -> Result<f64> {
        let df = self.totals(slot)?.df.min(self.documents());
        Ok(libm::log((self.documents() + 1) as f64 / (df as f64 + 0.5)))
    }

    /// How often a sequence occurs in the text: the CSA's `count`.
    pub(super) fn count(&self, sequence: &[Slot]) -> Result<u64> {
        Ok(suffix_counts(&self.shards, sequence)?.pop().unwrap_or(0))
    }

    pub(super) fn read<'w>(&self, word: &'w TypedWord) -> Result<&'w Reading> {
        if let Some(reading) = word.reading.get() {
            return Ok(reading);
        }
        let reading = self.look_up(word)?;
        Ok(word.reading.get_or_init(|| reading))
    }

    /// The terms that a word stands for between quotes. `stemmable` is what a stemmer would be given.
    pub(crate) fn terms_of(
        &self,
        folded: String,
        stemmable: Option<String>,
    ) -> Result<Vec<String>> {
        if self.settings.analyzer == Analyzer::Plain {
            return Ok(vec![folded]);
        }
        let word = TypedWord {
            stemmable,
            ..TypedWord::spelled(folded)
        };
        Ok(self.look_up(&word)?.slot.terms)
    }

    /// A spelling that the collection has stands for the stems that it has there. Any other is
    /// stemmed in each of the collection's languages.
    fn look_up(&self, word: &TypedWord) -> Result<Reading> {
        let mut reading = Reading {
            slot: Slot::default(),
            known: true,
            stems: Vec::new(),
            splits: Vec::new(),
            rules: Vec::new(),
        };
        if self.settings.analyzer == Analyzer::Plain {
            reading.slot = Slot::of(&word.folded);
            return Ok(reading);
        }

        let entries = self.entries(&word.folded)?;
        let mut stems = Vec::new();
        for entry in &entries {
            stems.extend(entry.is_own_stem.then(|| word.folded.clone()));
            for stem in &entry.stems {
                stems.push(stem.of(&word.folded)?);
            }
        }
        if self.can().word_rules && word.stemmable.is_some() {
            let shards = self.shards.iter();
            gather(shards.map(|shard| shard.add_rules(&word.folded, &mut reading.rules)))?;
        }
        // "Colour" is indexed as "color", and finds that in a collection that never has it.
        if let Some(rule) = reading.rules.iter().find(|rule| rule.is(RuleKind::Term))
            && !self.entries(&rule.meant)?.is_empty()
        {
            stems.push(rule.meant.clone());
        }
        if let (true, Some(lower), Some(stemmer)) =
            (stems.is_empty(), &word.stemmable, self.stemmer)
        {
            gather(self.languages.iter().map(|language| {
                let stem = fold(&stemmer(language, lower)?);
                if self.entries(&stem)?.is_empty() {
                    reading.stems.push(stem);
                } else {
                    stems.push(stem);
                }
                Ok(())
            }))?;
        }
        if let Some(twin) = other_kana(&word.folded).filter(|_| self.can().marked_terms)
            && !self.entries(&twin)?.is_empty()
        {
            stems.push(twin);
        }
        for stem in sort_distinct(stems) {
            if stem.contains(' ') {
                reading.splits.push(stem.split(' ').map(Slot::of).collect());
            } else {
                reading.slot.terms.push(stem);
            }
        }
        reading.stems.extend_from_slice(&reading.slot.terms);
        if reading.slot.terms.is_empty() {
            reading.slot = Slot::of(&word.folded);
            reading.known = !entries.is_empty();
        }
        Ok(reading)
    }

    /// The terms of `word` and of every spelling that it starts, if there is a longer one.
    pub(super) fn completions(&self, word: &TypedWord, reading: &Reading) -> Result<Option<Slot>> {
        let prefix = word.folded.as_str();
        let outside = |term: &String| !term.starts_with(prefix) && !term.contains(' ');
        let mut terms = reading.slot.terms.clone();
        terms.retain(outside);
        let mut longer = false;
        gather(self.shards.iter().map(|shard| {
            shard.terms_from(prefix, &mut |key, entry| {
                longer |= key != prefix;
                for stem in entry.stems {
                    terms.extend(Some(stem.of(key)?).filter(outside));
                }
                Ok(())
            })
        }))?;
        Ok(longer.then(|| Slot {
            terms: sort_distinct(terms),
            prefix: Some(prefix.to_owned()),
        }))
    }

    /// What a half-typed Korean syllable may become. Any other word has no such endings.
    pub(super) fn syllable_endings(&self, word: &TypedWord) -> Vec<Sequence> {
        let typed = word.folded.parse().ok().filter(|_| self.can().marked_terms);
        let slot = |choices: Vec<char>| Slot {
            terms: choices.into_iter().map(String::from).collect(),
            prefix: None,
        };
        let ways = typed.map(hangul::continuations).unwrap_or_default();
        ways.into_iter()
            .map(|way| way.into_iter().map(slot).collect())
            .collect()
    }
}

/// The katakana for a hiragana, or the other way round.
fn other_kana(word: &str) -> Option<String> {
    const APART: u32 = 'ァ' as u32 - 'ぁ' as u32;
    let twin = match word.parse().ok()? {
        letter @ 'ぁ'..='ゖ' => u32::from(letter) + APART,
        letter @ 'ァ'..='ヶ' => u32::from(letter) - APART,
        _ => return None,
    };
    char::from_u32(twin).map(String::from)
}
