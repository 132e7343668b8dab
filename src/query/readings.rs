//! Decides what each clause of a query stands for.
//!
//! | typed | elements, with their weights |
//! |---|---|
//! | a word | its stems, 1 |
//! | a word that the collection lacks | the stems of the nearest spelling, 1/2 |
//! | a phrase, or a run of a script without spaces | its stems in a row, 1 |
//! | an identifier | its parts in a row, 1/2, and the identifier whole, 1/2 |
//! | any of these, unfinished | also all completions: 1 if the last word is unknown, else far less |

use super::clauses::{Clause, TypedWord, Unit, phrase_too_long};
use super::correction::correct;
use super::lexicon::Reading;
use super::{Element, Lexicon, Sequence, Slot};
use crate::error::gather;
use crate::{Correction, ElementKind, Occur, Result};

/// The weight of completions beside a word that is known as it stands.
const COMPLETION_WEIGHT: f64 = 1.0 / 4.0;
/// The same where that word is the whole query: all of its hits then come first.
const LONE_COMPLETION_WEIGHT: f64 = 1.0 / 1024.0;
/// A correction is a guess, often at a rare word, and must not outweigh what was really typed.
const CORRECTION_WEIGHT: f64 = 1.0 / 2.0;
/// The most ways to spell the identifiers in one phrase that are tried.
const MOST_SEQUENCES: usize = 16;

/// A clause's elements.
pub(super) struct Group {
    pub elements: Vec<Element>,
    /// Whether it may be part of a multi-word expression: it is a bare word, or was made of them.
    pub joinable: bool,
    pub correction: Option<Correction>,
}

pub(super) struct ClauseReader<'a> {
    pub lexicon: &'a Lexicon<'a>,
    pub clause: &'a Clause,
    pub may_correct: bool,
    /// Whether the clause is the whole query.
    pub alone: bool,
}

impl ClauseReader<'_> {
    pub fn read(&self) -> Result<Group> {
        match &self.clause.units[..] {
            [unit] if unit.parts.len() == 1 => self.word(&unit.parts[0]),
            units => self.phrase(units),
        }
    }

    fn word(&self, word: &TypedWord) -> Result<Group> {
        let reading = self.lexicon.read(word)?;
        let unfinished = self
            .clause
            .unfinished
            .then(|| self.lexicon.completions(word, &reading));
        let mut completions = None;
        if let Some(slot) = unfinished.transpose()?.flatten() {
            completions = Some(self.completions(&word.folded, &reading, vec![vec![slot]])?);
        } else if !reading.known
            && let Some(group) = self.corrected(word)?
        {
            return Ok(group);
        }
        let element = self.element(
            ElementKind::Word,
            &word.folded,
            1.0,
            vec![vec![reading.slot]],
        );
        let mut group = self.word_group(element);
        group.joinable &= completions.is_none();
        group.elements.extend(completions);
        Ok(group)
    }

    /// Several words: quoted, or written as one unit.
    fn phrase(&self, units: &[Unit]) -> Result<Group> {
        let (lexicon, settings) = (self.lexicon, self.lexicon.settings);
        let readings = gather(units.iter().map(|unit| read_unit(lexicon, unit)))?;
        let words = self.clause.words();
        let text = words.join(" ");
        let (unit, reading) = (&units[units.len() - 1], &readings[units.len() - 1]);
        let last = unit.parts.len() - 1;
        let last = (&unit.parts[last], &reading.parts[last]);
        let whole = unit.whole.as_ref().zip(reading.whole.as_ref());
        let whole = whole.filter(|_| units.len() == 1);

        let fits = words.len() <= settings.longest_phrase();
        if !fits && whole.is_none() {
            return Err(phrase_too_long(
                &format!("the phrase \"{text}\""),
                words.len(),
                settings,
            ));
        }
        let mut sequences = if fits {
            sequences(&readings)
        } else {
            Vec::new()
        };
        sequences.retain(|sequence| sequence.len() <= settings.longest_phrase());
        let completed = self.completed_sequences(&sequences, last, whole)?;

        if let Some((word, as_one)) = whole
            && !as_one.known
            && completed.is_empty()
            && reading.parts.iter().any(|part| !part.known)
            && let Some(group) = self.corrected(word)?
        {
            return Ok(group);
        }
        let share = if fits && whole.is_some() { 0.5 } else { 1.0 };
        let mut elements = Vec::new();
        if fits {
            elements.push(self.element(ElementKind::Phrase, &text, share, sequences));
        }
        if let Some((word, reading)) = whole {
            let sequences = vec![vec![reading.slot.clone()]];
            elements.push(self.element(ElementKind::Word, &word.folded, share, sequences));
        }
        if !completed.is_empty() {
            elements.push(self.completions(&text, last.1, completed)?);
        }
        Ok(Group {
            elements,
            joinable: false,
            correction: None,
        })
    }

    /// The identifier completed as one word, and the sequences with their last word completed.
    fn completed_sequences(
        &self,
        sequences: &[Sequence],
        last: (&TypedWord, &Reading),
        whole: Option<(&TypedWord, &Reading)>,
    ) -> Result<Vec<Sequence>> {
        let mut completed = Vec::new();
        if !self.clause.unfinished {
            return Ok(completed);
        }
        let complete =
            |(word, reading): (&TypedWord, &Reading)| self.lexicon.completions(word, reading);
        let mut slots = gather([last].into_iter().chain(whole).map(complete))?;
        completed.extend(whole.and_then(|_| slots.pop()?).map(|slot| vec![slot]));
        if let Some(slot) = &slots[0] {
            for sequence in sequences {
                if let Some(start) = sequence.strip_suffix(std::slice::from_ref(&last.1.slot)) {
                    completed.push([start, std::slice::from_ref(slot)].concat());
                }
            }
        }
        Ok(completed)
    }

    fn completions(&self, text: &str, last: &Reading, sequences: Vec<Sequence>) -> Result<Element> {
        let weight = match (self.lexicon.total_df(&last.slot)? > 0, self.alone) {
            (false, _) => 1.0,
            (true, false) => COMPLETION_WEIGHT,
            (true, true) => LONE_COMPLETION_WEIGHT,
        };
        Ok(self.element(ElementKind::Prefix, text, weight, sequences))
    }

    /// What is quoted or excluded is taken as it was typed.
    fn corrected(&self, word: &TypedWord) -> Result<Option<Group>> {
        let literal = self.clause.quoted || self.clause.occur == Occur::Excluded;
        if !self.may_correct || literal || word.stemmable.is_none() {
            return Ok(None);
        }
        let Some(nearest) = correct(self.lexicon, &word.folded)? else {
            return Ok(None);
        };
        let sequences = vec![vec![self.lexicon.read(&nearest)?.slot]];
        let mut group = self.word_group(self.element(
            ElementKind::Word,
            &nearest.folded,
            CORRECTION_WEIGHT,
            sequences,
        ));
        group.joinable = false;
        group.correction = Some(Correction {
            from: word.folded.clone(),
            to: nearest.folded,
        });
        Ok(Some(group))
    }

    fn word_group(&self, word: Element) -> Group {
        Group {
            elements: vec![word],
            joinable: !self.clause.quoted && !self.clause.signed,
            correction: None,
        }
    }

    fn element(
        &self,
        kind: ElementKind,
        text: &str,
        weight: f64,
        sequences: Vec<Sequence>,
    ) -> Element {
        Element::new(kind, text, self.clause.occur, weight, sequences)
    }
}

/// The readings of a unit's parts and of its whole.
struct UnitReading {
    parts: Vec<Reading>,
    whole: Option<Reading>,
}

fn read_unit(lexicon: &Lexicon<'_>, unit: &Unit) -> Result<UnitReading> {
    let mut parts = gather(
        unit.parts
            .iter()
            .chain(&unit.whole)
            .map(|word| lexicon.read(word)),
    )?;
    let whole = unit.whole.as_ref().and_then(|_| parts.pop());
    Ok(UnitReading { parts, whole })
}

/// The ways in which the units may stand in a text; first, the way that they were typed.
///
/// A text's tokens are the parts of its identifiers. So that a phrase ignores case, each of its
/// words is also tried split as the collection splits it, and each of its units as one word.
fn sequences(units: &[UnitReading]) -> Vec<Sequence> {
    let ways = |reading: &Reading| [&[vec![reading.slot.clone()]], &reading.splits[..]].concat();
    if let [UnitReading { parts, .. }] = units
        && let [word] = parts.as_slice()
    {
        // A word alone finds an identifier by its whole.
        return vec![vec![word.slot.clone()]];
    }
    let mut sequences = vec![Sequence::new()];
    for unit in units {
        let mut of_unit = vec![Sequence::new()];
        for part in &unit.parts {
            append_each(&mut of_unit, &ways(part));
        }
        if let (Some(whole), 2..) = (&unit.whole, units.len()) {
            of_unit.append(&mut ways(whole));
        }
        append_each(&mut sequences, &without_overlaps(of_unit));
    }
    without_overlaps(sequences)
}

/// Two sequences that fit the same text would count it twice.
fn without_overlaps(sequences: Vec<Sequence>) -> Vec<Sequence> {
    let mut distinct: Vec<Sequence> = Vec::new();
    for sequence in sequences {
        let meet = |(a, b): (&Slot, &Slot)| a.terms.iter().any(|term| b.terms.contains(term));
        let overlaps = |other: &Sequence| {
            other.len() == sequence.len() && other.iter().zip(&sequence).all(meet)
        };
        if !distinct.iter().any(overlaps) {
            distinct.push(sequence);
        }
    }
    distinct
}

/// Continues every sequence in every way, as far as [`MOST_SEQUENCES`] allows.
fn append_each(sequences: &mut Vec<Sequence>, endings: &[Sequence]) {
    let before = sequences.len();
    for ending in &endings[1..] {
        for index in 0..before.min(MOST_SEQUENCES - sequences.len()) {
            sequences.push([&sequences[index][..], ending].concat());
        }
    }
    for sequence in &mut sequences[..before] {
        sequence.extend_from_slice(&endings[0]);
    }
}
