//! Every term, with its rows in the suffix array and its ranges of WT-D¹ and WT-R̂¹.
//!
//! All that a word's search needs lies in its entry, so a browser fetches one chunk for it. The
//! same table maps each spelling in the collection to its stems, and so takes the stemmer's place.

use super::ShardReader;
use super::entry::Entry;
use super::head::Region;
use super::marked_terms::{form_term, is_word, split_form};
use super::rows::Rows;
use crate::Result;
use crate::bits::bytes::{Reader, utf8};
use crate::error::gather;
use crate::format::table::Skip;

/// The key by which a compound's term is found from its end. It sorts before every spelling.
pub(crate) fn compound_key(term: &str) -> String {
    ['\u{1}'].into_iter().chain(term.chars().rev()).collect()
}

impl<'a> ShardReader<'a> {
    pub fn term(&self, key: &str) -> Result<Option<Entry<'a>>> {
        self.table(Region::Terms)
            .get(key.as_bytes())?
            .map(Entry::read)
            .transpose()
    }

    /// The entry that has a term's occurrences. A form has none of its own where it is the only
    /// form of its stem, as most are.
    pub fn occurrences(&self, term: &str) -> Result<Option<Entry<'a>>> {
        let entry = self.built_occurrences(term)?;
        entry.map_or(Ok(None), |entry| self.remaining(term, entry))
    }

    fn built_occurrences(&self, term: &str) -> Result<Option<Entry<'a>>> {
        let Some((spelling, accented)) = split_form(term) else {
            return self.term(term);
        };
        let mut forms = self.forms(spelling)?;
        if !forms.is_empty() || !accented.is_empty() {
            forms.retain(|(form, _)| form == accented);
            return Ok(forms.pop().map(|(_, entry)| entry));
        }
        match self.term(spelling)? {
            Some(entry) if !entry.is_own_stem => {
                let stems = gather(entry.stems.iter().map(|stem| stem.of(spelling)))?;
                let stem = stems.iter().find(|stem| !stem.contains(' '));
                stem.map_or(Ok(None), |stem| self.term(stem))
            }
            own => Ok(own),
        }
    }

    /// A spelling's listed forms, each with its accented letters, if it has any.
    pub fn forms(&self, spelling: &str) -> Result<Vec<(String, Entry<'a>)>> {
        let (prefix, mut forms) = (form_term(spelling, spelling), Vec::new());
        self.table(Region::Terms)
            .scan(prefix.as_bytes(), &mut |key, value| {
                forms.push((
                    utf8("a term", &key[prefix.len()..])?.to_owned(),
                    Entry::read(value)?,
                ));
                Ok(())
            })?;
        Ok(forms)
    }

    /// Visits the terms that end in `ending`, in the languages that write compounds as one word.
    pub fn compounds(&self, ending: &str, visit: &mut dyn FnMut(String)) -> Result<()> {
        let table = self.table(Region::Spellings);
        table.scan(compound_key(ending).as_bytes(), &mut |key, uses| {
            if self.removed_value(Region::Spellings, key)? != Some(uses) {
                visit(utf8("a term", &key[1..])?.chars().rev().collect());
            }
            Ok(())
        })
    }

    /// Visits the words that start with `prefix`.
    pub fn terms_from(
        &self,
        prefix: &str,
        visit: &mut dyn FnMut(&str, Entry<'a>) -> Result<()>,
    ) -> Result<()> {
        self.table(Region::Terms)
            .scan(prefix.as_bytes(), &mut |key, value| {
                if is_word(key)
                    && let Some(entry) =
                        self.remaining(utf8("a term", key)?, Entry::read(value)?)?
                {
                    visit(utf8("a term", key)?, entry)?;
                }
                Ok(())
            })
    }

    /// Visits the keys that start with `prefix`, marked terms among them.
    pub fn keys_from(&self, prefix: &str, visit: &mut dyn FnMut(&str)) -> Result<()> {
        self.scan_keys(Region::Terms, prefix, |_| true, &mut |key| {
            visit(key);
            None
        })
    }

    /// Visits the spellings that start with `prefix` and that a typo may be corrected to.
    /// `visit` may ask to [skip](Skip) some.
    pub fn spellings_from(&self, prefix: &str, visit: &mut dyn FnMut(&str) -> Skip) -> Result<()> {
        let is_spelling = |entry: Entry<'_>| entry.is_own_stem || !entry.stems.is_empty();
        self.scan_keys(Region::Spellings, prefix, is_spelling, visit)
    }

    /// A key that removed documents have is visited if what remains of its entry `stays`.
    fn scan_keys(
        &self,
        region: Region,
        prefix: &str,
        stays: fn(Entry<'_>) -> bool,
        visit: &mut dyn FnMut(&str) -> Skip,
    ) -> Result<()> {
        self.table(region)
            .scan_skipping(prefix.as_bytes(), &mut |bytes, _| {
                let key = utf8("a term", bytes)?;
                let is_left = self.removed_value(region, bytes)?.is_none()
                    || self.occurrences(key)?.is_some_and(stays);
                Ok(if is_left { visit(key) } else { None })
            })
    }

    /// The term that the suffix in `row` starts with, and its rows in the text.
    pub fn term_at(&self, row: u32) -> Result<(Vec<u8>, Rows)> {
        let first_row = |value: &[u8]| {
            let mut reader = Reader::of("a term's entry", value);
            reader.u32().and_then(|_flags| reader.u32())
        };
        // A key that is in no row may have 0 as its first.
        let before = |value: &[u8]| {
            let first = first_row(value).ok().filter(|&first| first > 0);
            first.map(|first| first <= row)
        };
        let (key, value) = self.table(Region::Terms).last_by_value(&before)?;
        Ok((key, Entry::read(value)?.rows[0]))
    }
}
