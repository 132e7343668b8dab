//! Decides what each clause of a query stands for.
//!
//! | typed | elements, with their weights |
//! |---|---|
//! | a word | its stems, 1 |
//! | a phrase, or a run of a script without spaces | its stems in a row, 1 |
//! | an identifier | its parts in a row, 1/2, and the identifier whole, 1/2 |
//! | any of these, unfinished | also all completions: 1 if the last word is unknown, else far less |
//! | the whole query, with the text analyzer | a title of just these words, 1 |

use super::clauses::{Clause, Unit, Word, clauses, phrase_too_long};
use super::correction::correct;
use super::expressions::join_expressions;
use super::lexicon::Reading;
use super::matches::{Matches, find_all};
use super::{Element, Lexicon, Plan, Sequence, Slot};
use crate::components::vocabulary::title_term;
use crate::error::gather;
use crate::{Analyzer, Correction, ElementInfo, ElementKind, Occur, Result, SearchOptions};

/// The weight of completions beside a word that is known as it stands.
const COMPLETION_WEIGHT: f64 = 1.0 / 4.0;
/// The same where that word is the whole query: all of its hits then come first.
const LONE_COMPLETION_WEIGHT: f64 = 1.0 / 1024.0;
/// The most ways to spell the identifiers in one phrase that are tried.
const MOST_SEQUENCES: usize = 16;

/// A clause's elements.
pub(super) struct Group {
    pub elements: Vec<Element>,
    /// Whether it may be part of a multi-word expression: it is a bare word, or was made of them.
    pub joinable: bool,
    correction: Option<Correction>,
}

/// The plan, and for each shard where the plan's elements occur in it.
pub(crate) fn plan<'a>(
    lexicon: &Lexicon<'a>,
    query: &str,
    options: &SearchOptions,
) -> Result<(Plan, Vec<Vec<Matches<'a>>>)> {
    let settings = lexicon.settings;
    let heads = || lexicon.shards.iter().map(|shard| shard.head);
    let mut plan = Plan {
        analyzer: settings.analyzer,
        documents: heads().map(|head| u64::from(head.documents())).sum(),
        tokens: heads().map(|head| u64::from(head.lengths.tokens())).sum(),
        elements: Vec::new(),
        corrections: Vec::new(),
    };

    let clauses = clauses(query, settings, options)?;
    let mut groups = gather(clauses.iter().map(|clause| {
        options.check_interrupt()?;
        read_clause(lexicon, clause, options.correct, clauses.len() == 1)
    }))?;
    plan.corrections.extend(
        groups
            .iter_mut()
            .filter_map(|group| group.correction.take()),
    );
    if options.mwe {
        if !settings.has_phrases() {
            return Err(phrase_too_long("multi-word expressions", 2, settings));
        }
        groups = join_expressions(lexicon, groups, plan.tokens, options.mwe_threshold)?;
    }
    plan.elements = merge_repeats(groups);
    if settings.analyzer == Analyzer::Text {
        plan.elements
            .extend(whole_title(&clauses, plan.elements.len()));
    }

    let mut matches = find_all(&lexicon.shards, &plan, options)?;
    for shard in &matches {
        for (element, matches) in plan.elements.iter_mut().zip(shard) {
            element.info.df += u64::from(matches.df);
            element.info.cf += u64::from(matches.cf);
        }
    }
    let is_unmatched_title = |e: &mut Element| e.info.kind == ElementKind::Title && e.info.df == 0;
    if plan.elements.pop_if(is_unmatched_title).is_some() {
        matches
            .iter_mut()
            .for_each(|shard| shard.truncate(plan.elements.len()));
    }
    Ok((plan, matches))
}

fn element(
    kind: ElementKind,
    text: &str,
    occur: Occur,
    weight: f64,
    sequences: Vec<Sequence>,
) -> Element {
    Element {
        info: ElementInfo {
            text: text.to_owned(),
            kind,
            occur,
            weight,
            ..ElementInfo::default()
        },
        clause: 0,
        sequences,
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

fn read_clause(
    lexicon: &Lexicon<'_>,
    clause: &Clause,
    may_correct: bool,
    alone: bool,
) -> Result<Group> {
    let readings = gather(clause.units.iter().map(|unit| read_unit(lexicon, unit)))?;
    let words = clause.words();
    let text = words.join(" ");
    let (unit, reading) = (
        &clause.units[clause.units.len() - 1],
        &readings[readings.len() - 1],
    );
    let last = (
        &unit.parts[unit.parts.len() - 1],
        &reading.parts[reading.parts.len() - 1],
    );
    let whole = unit
        .whole
        .as_ref()
        .zip(reading.whole.as_ref())
        .filter(|_| readings.len() == 1);

    let fits = words.len() <= lexicon.settings.longest_phrase();
    if !fits && whole.is_none() {
        let phrase = format!("the phrase \"{text}\"");
        return Err(phrase_too_long(&phrase, words.len(), lexicon.settings));
    }
    let mut sequences = if fits {
        sequences(&readings)
    } else {
        Vec::new()
    };
    sequences.retain(|sequence| sequence.len() <= lexicon.settings.longest_phrase());

    let mut completed = Vec::new();
    if clause.unfinished {
        let complete = |(word, reading): (&Word, &Reading)| lexicon.completions(word, reading);
        let mut slots = gather([last].into_iter().chain(whole).map(complete))?;
        completed.extend(whole.and_then(|_| slots.pop()?).map(|slot| vec![slot]));
        if let Some(slot) = &slots[0] {
            for start in sequences
                .iter()
                .filter_map(|s| s.strip_suffix(std::slice::from_ref(&last.1.slot)))
            {
                completed.push([start, std::slice::from_ref(slot)].concat());
            }
        }
    }

    let new =
        |kind, text: &str, weight, sequences| element(kind, text, clause.occur, weight, sequences);
    let mut group = Group {
        elements: Vec::new(),
        joinable: words.len() == 1 && !clause.quoted && !clause.signed && completed.is_empty(),
        correction: None,
    };
    let word = whole.map_or(last.0, |(word, _)| word);
    let known = reading.parts.iter().all(|part| part.known);
    if may_correct
        && !known
        && completed.is_empty()
        && readings.len() == 1
        && word.stemmable.is_some()
        && whole.is_none_or(|(_, reading)| !reading.known)
        && !clause.quoted
        && clause.occur != Occur::Excluded
        && let Some(nearest) = correct(lexicon, &word.folded)?
    {
        let slot = lexicon.read(&nearest)?.slot;
        group.elements.push(new(
            ElementKind::Word,
            &nearest.folded,
            1.0,
            vec![vec![slot]],
        ));
        group.correction = Some(Correction {
            from: word.folded.clone(),
            to: nearest.folded,
        });
        return Ok(group);
    }

    let share = if fits && whole.is_some() { 0.5 } else { 1.0 };
    if fits {
        let kind = if words.len() == 1 {
            ElementKind::Word
        } else {
            ElementKind::Phrase
        };
        group.elements.push(new(kind, &text, share, sequences));
    }
    if let Some((word, reading)) = whole {
        let sequences = vec![vec![reading.slot.clone()]];
        group
            .elements
            .push(new(ElementKind::Word, &word.folded, share, sequences));
    }
    if !completed.is_empty() {
        let weight = match (known && lexicon.total_df(&last.1.slot)? > 0, alone) {
            (false, _) => 1.0,
            (true, false) => COMPLETION_WEIGHT,
            (true, true) => LONE_COMPLETION_WEIGHT,
        };
        group
            .elements
            .push(new(ElementKind::Prefix, &text, weight, completed));
    }
    Ok(group)
}

/// The ways in which the units may stand in a text; first, the way that they were typed.
///
/// A text's tokens are the parts of its identifiers. So that a phrase ignores case, each of its
/// units is also tried as one word, and split as the collection splits it.
fn sequences(units: &[UnitReading]) -> Vec<Sequence> {
    let mut sequences = vec![Sequence::new()];
    for unit in units {
        let typed: Sequence = unit.parts.iter().map(|part| part.slot.clone()).collect();
        let mut others = Vec::new();
        if units.len() > 1 {
            others.extend(unit.whole.iter().map(|whole| vec![whole.slot.clone()]));
            let joined = unit
                .whole
                .as_ref()
                .or(unit.parts.first().filter(|_| typed.len() == 1));
            let is_typed = |split: &Sequence| {
                split.len() == typed.len()
                    && split
                        .iter()
                        .zip(&typed)
                        .all(|(a, b)| b.terms.contains(&a.terms[0]))
            };
            let splits = joined.map_or(&[][..], |joined| &joined.splits);
            others.extend(splits.iter().filter(|split| !is_typed(split)).cloned());
        }
        let before = sequences.len();
        for other in &others {
            for index in 0..before.min(MOST_SEQUENCES - sequences.len()) {
                sequences.push([&sequences[index][..], other].concat());
            }
        }
        for sequence in &mut sequences[..before] {
            sequence.extend_from_slice(&typed);
        }
    }
    sequences
}

/// A clause that is repeated adds to the weight of the first: the paper's f_Qq.
fn merge_repeats(groups: Vec<Group>) -> Vec<Element> {
    let mut clauses: Vec<Vec<Element>> = Vec::new();
    for Group { elements, .. } in groups {
        let excluded = |element: &Element| element.info.occur == Occur::Excluded;
        let same =
            |(a, b): (&Element, &Element)| a.sequences == b.sequences && excluded(a) == excluded(b);
        let repeats = |clause: &&mut Vec<Element>| {
            clause.len() == elements.len() && clause.iter().zip(&elements).all(same)
        };
        let Some(first) = clauses.iter_mut().find(repeats) else {
            clauses.push(elements);
            continue;
        };
        for (first, repeat) in first.iter_mut().zip(elements) {
            first.info.weight += repeat.info.weight;
            if repeat.info.occur == Occur::Required {
                first.info.occur = Occur::Required;
            }
        }
    }
    let mut numbered = Vec::new();
    for (clause, mut elements) in clauses.into_iter().enumerate() {
        elements
            .iter_mut()
            .for_each(|element| element.clause = clause);
        numbered.append(&mut elements);
    }
    numbered
}

fn whole_title(clauses: &[Clause], clause: usize) -> Option<Element> {
    let mut words = Vec::new();
    for clause in clauses
        .iter()
        .filter(|clause| clause.occur != Occur::Excluded)
    {
        words.append(&mut clause.words());
    }
    let sequences = vec![vec![Slot::of(&title_term(&words)?)]];
    let title = element(
        ElementKind::Title,
        &words.join(" "),
        Occur::Optional,
        1.0,
        sequences,
    );
    Some(Element { clause, ..title })
}
