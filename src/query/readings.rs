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
use super::correction::{correct, respelled, with_accents, with_punctuation};
use super::lexicon::Reading;
use super::operators::Modifiers;
use super::{Element, Lexicon, Sequence, Slot};
use crate::components::marked_terms::form_term;
use crate::error::gather;
use crate::whole::IS_WHOLE;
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
    /// Whether it is the bare word of a symbol.
    pub has_sigil: bool,
    pub correction: Option<Correction>,
    pub modifiers: Modifiers,
}

impl Group {
    pub fn of(elements: Vec<Element>) -> Self {
        Self {
            elements,
            joinable: false,
            has_sigil: false,
            correction: None,
            modifiers: Modifiers::default(),
        }
    }

    pub fn occur(&self) -> Occur {
        self.elements[0].info.occur
    }

    /// Whether its words count in full, and so may be in a pair.
    pub fn counts_in_full(&self) -> bool {
        !self.has_sigil && !self.elements[0].is_function_word
    }

    /// Adds another reading of the clause.
    pub fn extend(&mut self, reading: Option<Element>) {
        if let Some(mut reading) = reading {
            reading.info.occur = self.occur();
            self.elements.push(reading);
        }
    }
}

pub(super) struct ClauseReader<'a> {
    pub lexicon: &'a Lexicon<'a>,
    pub clause: &'a Clause<'a>,
    pub may_correct: bool,
    /// Whether the clause is the whole query.
    pub alone: bool,
}

impl ClauseReader<'_> {
    pub fn read(&self) -> Result<Group> {
        let mut group = match &self.clause.units[..] {
            [unit] if IS_WHOLE && self.clause.modifiers.is_exact => self.exact(unit),
            [unit] if unit.parts.len() == 1 => self.word(&unit.parts[0]),
            units => self.phrase(units),
        }
        .inspect_err(|_| self.ask_for_completions())?;
        (group.has_sigil, group.modifiers) = (self.clause.has_sigil, self.clause.modifiers);
        group.joinable &= group.modifiers == Modifiers::default();
        group.elements[0].label = match &group.correction {
            Some(correction) => correction.to.clone(),
            None => self.clause.text(),
        };
        Ok(group)
    }

    /// Lets a lazy store fetch an unfinished word's completions together with the word.
    fn ask_for_completions(&self) {
        let last = self.clause.units.last().filter(|_| self.clause.unfinished);
        for word in last
            .iter()
            .flat_map(|unit| unit.parts.last().into_iter().chain(&unit.whole))
        {
            for shard in &self.lexicon.shards {
                let _asked = shard.keys_from(&word.folded, &mut |_| {});
            }
        }
    }

    fn word(&self, word: &TypedWord) -> Result<Group> {
        let reading = self.lexicon.read(word)?;
        let endings = self.endings(word, reading)?;
        if endings.is_empty()
            && !reading.known
            && let Some(nearest) = self.nearest(word)?
        {
            let shown = with_accents(self.lexicon, &nearest.folded)?;
            let typed = word.stemmable.as_ref().unwrap_or(&word.folded);
            return self.corrected(&[&nearest], typed, shown);
        }
        let completions =
            (!endings.is_empty()).then(|| self.completions(&word.folded, reading, endings));
        let element = self.element(
            ElementKind::Word,
            &word.folded,
            1.0,
            vec![vec![reading.slot.clone()]],
        );
        let mut group = Group::of(vec![element]);
        group.joinable = !self.clause.quoted && !self.clause.signed && completions.is_none();
        group.extend(completions.transpose()?);
        Ok(group)
    }

    /// A word, or an identifier as a whole, in just the form that was typed.
    fn exact(&self, unit: &Unit<'_>) -> Result<Group> {
        let word = match (&unit.whole, &unit.parts[..]) {
            (Some(word), _) | (None, [word]) => word,
            _ => return self.phrase(std::slice::from_ref(unit)),
        };
        let mut group = self.word(word)?;
        if let Some(lower) = &word.stemmable {
            group.elements[0].form = Some(form_term(&word.folded, lower));
            group.elements[0].info.text = ["=", lower].concat();
        }
        Ok(group)
    }

    /// Several words: quoted, or written as one unit.
    fn phrase(&self, units: &[Unit<'_>]) -> Result<Group> {
        let (lexicon, settings) = (self.lexicon, self.lexicon.settings);
        let readings = gather(units.iter().map(|unit| read_unit(lexicon, unit)))?;
        let words = self.clause.words();
        let text = words.join(" ");
        let (unit, reading) = (&units[units.len() - 1], &readings[units.len() - 1]);
        let last = unit.parts.len() - 1;
        let last = (&unit.parts[last], reading.parts[last]);
        let whole = unit.whole.as_ref().zip(reading.whole);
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
        // No ending can mend a typo in an earlier part.
        let mut earlier = readings.iter().flat_map(|unit| &unit.parts).rev().skip(1);
        let may_go_on = units.len() > 1 || earlier.all(|part| part.known);
        let starts = if may_go_on { &sequences[..] } else { &[] };
        let completed = self.completed_sequences(starts, last, whole)?;

        if units.len() == 1
            && completed.is_empty()
            && let Some(group) = self.corrected_identifier(unit, reading, fits)?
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
        Ok(Group::of(elements))
    }

    /// The identifier completed as one word, and the sequences with their last word completed.
    fn completed_sequences(
        &self,
        sequences: &[Sequence],
        last: (&TypedWord, &Reading),
        whole: Option<(&TypedWord, &Reading)>,
    ) -> Result<Vec<Sequence>> {
        let words = [last].into_iter().chain(whole);
        let mut endings = gather(words.map(|(word, reading)| self.endings(word, reading)))?;
        let mut completed = whole.and_then(|_| endings.pop()).unwrap_or_default();
        for sequence in sequences {
            if let Some(start) = sequence.strip_suffix(std::slice::from_ref(&last.1.slot)) {
                completed.extend(endings[0].iter().map(|ending| [start, ending].concat()));
            }
        }
        completed.retain(|sequence| sequence.len() <= self.lexicon.settings.longest_phrase());
        Ok(completed)
    }

    /// What the clause's last word may become, if it is unfinished.
    fn endings(&self, word: &TypedWord, reading: &Reading) -> Result<Vec<Sequence>> {
        if !self.clause.unfinished {
            return Ok(Vec::new());
        }
        let mut endings = self.lexicon.syllable_endings(word);
        endings.retain(|ending| ending.len() <= self.lexicon.settings.longest_phrase());
        if endings.is_empty() {
            endings.extend(
                self.lexicon
                    .completions(word, reading)?
                    .map(|slot| vec![slot]),
            );
        }
        Ok(endings)
    }

    fn completions(&self, text: &str, last: &Reading, sequences: Vec<Sequence>) -> Result<Element> {
        let weight = match (self.lexicon.totals(&last.slot)?.df > 0, self.alone) {
            (false, _) => 1.0,
            (true, false) => COMPLETION_WEIGHT,
            (true, true) => LONE_COMPLETION_WEIGHT,
        };
        Ok(self.element(ElementKind::Prefix, text, weight, sequences))
    }

    /// An identifier with an unknown part is corrected whole, or failing that, in that part.
    fn corrected_identifier(
        &self,
        unit: &Unit<'_>,
        reading: &UnitReading<'_>,
        fits: bool,
    ) -> Result<Option<Group>> {
        let unknown: Vec<usize> = (0..unit.parts.len())
            .filter(|&at| !reading.parts[at].known)
            .collect();
        if unknown.is_empty() || reading.whole.as_ref().is_some_and(|whole| whole.known) {
            return Ok(None);
        }
        if let Some(nearest) = unit
            .whole
            .as_ref()
            .map(|whole| self.nearest(whole))
            .transpose()?
            .flatten()
        {
            let shown = with_punctuation(unit, &nearest.folded, &unknown);
            return self
                .corrected(
                    &[&nearest],
                    unit.text,
                    shown.unwrap_or(nearest.folded.clone()),
                )
                .map(Some);
        }
        let (&[at], true) = (&unknown[..], fits && self.lexicon.can().marked_terms) else {
            return Ok(None);
        };
        let Some(nearest) = self.nearest(&unit.parts[at])? else {
            return Ok(None);
        };
        let mut parts: Vec<&TypedWord> = unit.parts.iter().collect();
        parts[at] = &nearest;
        let shown = respelled(unit.text, &unit.parts[at], &nearest.folded);
        self.corrected(&parts, unit.text, shown).map(Some)
    }

    fn nearest(&self, word: &TypedWord) -> Result<Option<TypedWord>> {
        if !self.may_correct || self.clause.free_unit().is_none() || word.stemmable.is_none() {
            return Ok(None);
        }
        let is_last = self.clause.units[0].text.len() == word.span.end;
        correct(
            self.lexicon,
            &word.folded,
            self.clause.unfinished && is_last,
        )
    }

    fn corrected(&self, words: &[&TypedWord], from: &str, to: String) -> Result<Group> {
        let sequence = gather(
            words
                .iter()
                .map(|word| Ok(self.lexicon.read(word)?.slot.clone())),
        )?;
        let text = words
            .iter()
            .map(|word| word.folded.as_str())
            .collect::<Vec<_>>()
            .join(" ");
        let kind = if words.len() == 1 {
            ElementKind::Word
        } else {
            ElementKind::Phrase
        };
        Ok(Group {
            correction: Some(Correction {
                from: from.to_owned(),
                to,
            }),
            ..Group::of(vec![self.element(
                kind,
                &text,
                CORRECTION_WEIGHT,
                vec![sequence],
            )])
        })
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
struct UnitReading<'a> {
    parts: Vec<&'a Reading>,
    whole: Option<&'a Reading>,
}

fn read_unit<'a>(lexicon: &Lexicon<'_>, unit: &'a Unit<'_>) -> Result<UnitReading<'a>> {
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
fn sequences(units: &[UnitReading<'_>]) -> Vec<Sequence> {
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
