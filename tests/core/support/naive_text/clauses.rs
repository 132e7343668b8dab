//! What each word or phrase of a query stands for: itself, completions, corrections and variants.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::ops::Range;

use wavetop_core::Occur;

use super::site::{Pattern, SYNONYMS, Site};
use super::words::{distance, fold, is_letters, parts, split, stem};
use super::{Query, Reading};

pub struct Clause {
    pub occur: Occur,
    pub readings: Vec<Reading>,
    /// Its words, as a pair has them.
    pub pattern: Pattern,
    /// The one word that it is, if it is one.
    pub word: Option<Pattern>,
    pub is_function_word: bool,
    pub counts_in_full: bool,
    pub correction: Option<(String, String)>,
}

/// Another way to write some clauses.
struct Variant {
    clauses: Range<usize>,
    reading: Reading,
    rules_out_typo: bool,
}

impl Query<'_> {
    pub(super) fn clauses(&self) -> Vec<Clause> {
        let places = 0..self.typed.len();
        let variants = places
            .clone()
            .filter(|_| self.site.has_signals)
            .flat_map(|at| self.variants(at));
        let variants: Vec<_> = variants.collect();
        let mut definition = self.definition_of_query();
        let may_be_typo = |at| {
            let is_variant = variants
                .iter()
                .any(|v| v.rules_out_typo && v.clauses.contains(&at));
            self.options.correct && definition.is_none() && !is_variant
        };
        let mut clauses: Vec<_> = places.map(|at| self.clause(at, may_be_typo(at))).collect();

        for Variant {
            clauses: places,
            mut reading,
            ..
        } in variants
        {
            let covered = &mut clauses[places];
            reading.weight /= covered.len() as f64;
            covered
                .iter_mut()
                .for_each(|clause| clause.readings.push(reading.clone()));
        }
        for (at, clause) in clauses.iter_mut().enumerate() {
            let typed = &self.typed[at];
            clause.is_function_word = self.weights.fielded
                && self.wanted().count() >= 5
                && typed.occur == Occur::Optional
                && self.free(at).is_some_and(|word| fold(word) == "the");
            let discount = match self.symbol(typed) {
                Some(_) => 0.25,
                None if clause.is_function_word => 0.1,
                None => 1.0,
            };
            clause.counts_in_full = discount == 1.0;
            clause
                .readings
                .iter_mut()
                .for_each(|reading| reading.weight *= discount);
        }
        if let [only] = &mut clauses[..] {
            if let Some((_, corrected)) = &only.correction {
                definition = self.definition(corrected);
            }
            only.readings.extend(definition);
        }
        clauses
    }

    fn is_unfinished(&self, at: usize) -> bool {
        self.options.prefix && at + 1 == self.typed.len() && self.free(at).is_some()
    }

    fn clause(&self, at: usize, may_be_typo: bool) -> Clause {
        let (site, words) = (self.site, &self.typed[at].words);
        let parts = parts(words);
        let whole = split(&words[0]).1.map(|whole| vec![whole]);
        let forms = || [&parts].into_iter().chain(&whole);
        let completed = forms().filter(|_| self.is_unfinished(at));
        let completed: Vec<_> = completed.filter_map(|form| site.completed(form)).collect();
        let mut clause = Clause {
            occur: self.occur(at),
            readings: Vec::new(),
            pattern: site.exactly(&parts),
            word: forms()
                .find(|form| form.len() == 1)
                .map(|word| site.exactly(word)),
            is_function_word: false,
            counts_in_full: true,
            correction: None,
        };

        if may_be_typo
            && completed.is_empty()
            && let Some(typed) = self.free(at)
            && let Some(corrected) = site.corrected(typed, self.is_unfinished(at))
        {
            clause.pattern = site.exactly(&corrected);
            clause.word = (corrected.len() == 1).then(|| clause.pattern.clone());
            clause
                .readings
                .push(site.read(0.5, &[clause.pattern.clone()]));
            let mut shown = corrected.concat();
            if let Some(dot) = typed.find('.') {
                shown.replace_range(..dot, &typed[..=dot]);
            }
            clause.correction = Some((typed.to_owned(), shown));
            return clause;
        }
        let share = if whole.is_some() { 0.5 } else { 1.0 };
        clause
            .readings
            .extend(forms().map(|form| site.read(share, &[site.exactly(form)])));
        let last = site.read(1.0, &[site.exactly(&parts[parts.len() - 1..])]);
        let weight = match (last.df(), self.typed.len()) {
            (0, _) => 1.0,
            (_, 1) => 1.0 / 1024.0,
            _ => 0.25,
        };
        clause.readings.push(site.read(weight, &completed));
        clause
    }

    /// The words together, a word apart, and synonyms.
    fn variants(&self, at: usize) -> Vec<Variant> {
        let site = self.site;
        let word = |at| {
            let (parts, _) = split(self.free(at)?);
            (parts.len() == 1 && is_letters(&parts[0])).then(|| fold(&parts[0]))
        };
        let Some(typed) = word(at) else {
            return Vec::new();
        };
        let mut variants = Vec::new();
        let mut add = |clauses: usize, weight, pattern: Pattern, rules_out_typo| {
            if pattern.len() <= site.longest_phrase {
                let reading = site.read(weight, &[pattern]);
                variants.push(Variant {
                    clauses: at..at + clauses,
                    reading,
                    rules_out_typo,
                });
            }
        };
        if let Some(next) = word(at + 1)
            && let Some(joined) = site.guess(&(typed.clone() + &next))
        {
            let idf = |word: Pattern| {
                let (documents, df) =
                    (site.pages.len() as f64, site.read(1.0, &[word]).df() as f64);
                ((documents - df + 0.5) / (df + 0.5)).ln_1p()
            };
            let apart =
                idf(site.exactly(std::slice::from_ref(&typed))) + idf(site.exactly(&[next]));
            add(
                2,
                1.25 * (apart / idf(vec![joined.clone()])).min(1.0),
                vec![joined],
                true,
            );
        }
        let is_completed =
            self.is_unfinished(at) && site.completed(std::slice::from_ref(&typed)).is_some();
        for cut in (2..typed.len() - 1).filter(|_| !site.has(&typed) && !is_completed) {
            let (first, second) = typed.split_at(cut);
            if let (Some(a), Some(b)) = (site.guess(first), site.guess(second))
                && site.read(1.0, &[vec![a.clone(), b.clone()]]).df() > 0
            {
                add(1, 1.0, vec![a, b], first.len().min(second.len()) >= 3);
            }
        }
        for (_, meant) in SYNONYMS
            .iter()
            .filter(|(word, _)| stem(word) == stem(&typed))
        {
            let meant: Vec<_> = meant.split(' ').map(String::from).collect();
            add(1, 0.5, site.exactly(&meant), true);
        }
        variants
    }
}

impl Site {
    /// The pattern with every completion in its last place, if there is one.
    fn completed(&self, words: &[String]) -> Option<Pattern> {
        let typed = fold(words.last()?);
        let longer = |word: &&String| word.starts_with(&typed) && **word != typed;
        let mut terms: BTreeSet<_> = self
            .spellings
            .iter()
            .filter(longer)
            .map(|word| stem(word))
            .collect();
        terms.extend(self.terms.iter().filter(longer).cloned());
        let mut pattern = self.exactly(words);
        (!terms.is_empty()).then(|| {
            terms.insert(typed);
            pattern.last_mut().unwrap().extend(terms);
            pattern
        })
    }

    /// A word that the collection lacks is corrected whole, or else in its one unknown part.
    fn corrected(&self, typed: &str, is_unfinished: bool) -> Option<Vec<String>> {
        let (mut parts, whole) = split(typed);
        let unknown: Vec<_> = (0..parts.len())
            .filter(|&at| !self.has(&parts[at]))
            .collect();
        if unknown.is_empty() || whole.as_ref().is_some_and(|whole| self.has(whole)) {
            return None;
        }
        if let Some(nearest) =
            self.nearest(&fold(whole.as_ref().unwrap_or(&parts[0])), is_unfinished)
        {
            return Some(vec![nearest]);
        }
        let (&[at], true) = (&unknown[..], self.has_signals && whole.is_some()) else {
            return None;
        };
        parts[at] = self.nearest(&parts[at], is_unfinished && at + 1 == parts.len())?;
        Some(parts)
    }

    fn nearest(&self, typed: &str, is_unfinished: bool) -> Option<String> {
        let is_word = |word: &str| word.len() >= 3 && is_letters(word);
        let edits = |other: &str, most: usize| {
            let differing = other
                .bytes()
                .zip(typed.bytes())
                .filter(|(a, b)| a != b)
                .count();
            let is_allowed = typed.len() >= 5 || other.len() == typed.len() && differing == 2;
            Some(distance(other.as_bytes(), typed.as_bytes()))
                .filter(|&edits| is_allowed && edits <= most)
        };
        let best = |edits: &dyn Fn(&str) -> Option<usize>| {
            let words = self
                .spellings
                .iter()
                .filter(|word| is_word(word) && is_word(typed));
            let df = |word: &str| self.read(1.0, &[vec![[stem(word)].into()]]).df();
            let near =
                words.filter_map(|word| Some((edits(word)?, Reverse(df(word)), word.clone())));
            near.min().map(|(.., word)| word)
        };
        let by_beginning = |word: &str| {
            let is_tried = is_unfinished
                && self.has_signals
                && typed.len() >= 4
                && typed[..2].contains(&word[..1]);
            (1..=word.len())
                .filter_map(|end| edits(&word[..end], 1))
                .min()
                .filter(|_| is_tried)
        };
        best(&|word| edits(word, if typed.len() < 9 { 1 } else { 2 }))
            .or_else(|| best(&by_beginning))
    }
}
