//! Elements that are there to order the hits: they say how well a page fits the query as a whole.
//!
//! | element | a page has it if |
//! |---|---|
//! | title | its title is just the query's words |
//! | definition | it defines the query, or a name in it |
//! | pair | it has two of the query's neighbouring words in a row, or all of them |
//! | all | it has all of the query's words, anywhere |
//! | form | it has a word in the form, and with the accents, that were typed |
//! | word | it has a segment of a dotted name |

use super::clauses::{Clause, TypedWord, units};
use super::readings::Group;
use super::syntax::{Sign, Stretch};
use super::{Element, Lexicon, Sequence, Slot};
use crate::analysis::{GAP, is_unspaced, tidy_name};
use crate::components::marked_terms::{definition_terms, form_term, title_term};
use crate::error::gather;
use crate::{ElementKind, Occur, Result};

const SEGMENT_WEIGHT: f64 = 0.25;
/// What a whole title counts for with the scorer `wavetop`, which has other signals to outweigh.
pub(super) const FIELDED_TITLE_WEIGHT: f64 = 3.5;
/// All of a query's words in a row count for this many pairs, for each word past the second.
const WHOLE_QUERY_PAIRS: f64 = 2.0;
/// Nobody types an accent by chance.
const ACCENTED_FORM: f64 = 3.0;
/// In words. A longer query is told apart well enough by its pairs.
const LONGEST_WHOLE_QUERY: usize = 32;

/// In a query of this many words, function words are only grammar.
const SENTENCE: usize = 5;
pub(super) const FUNCTION_WORD_WEIGHT: f64 = 0.1;
const FUNCTION_WORDS: &str = "a about above after again all also am an and any are as at be because \
    been before being below between both but by can could did do does doing down during each few \
    for from further had has have having he her here him his how i if in into is it its just may me \
    might more most must my no nor not of off on once only or other our out over own same shall she \
    should so some such than that the their them then there these they this those through to too \
    under until up very was we were what when where which while who whom why will with would you your";

/// For each clause, whether it is an English function word in a sentence.
pub(super) fn function_words(clauses: &[Clause<'_>]) -> Vec<bool> {
    let is_sentence = wanted(clauses).count() >= SENTENCE;
    let is_grammar = |word: &TypedWord| FUNCTION_WORDS.split(' ').any(|other| other == word.folded);
    let is_one = |clause: &Clause<'_>| !clause.signed && clause.free_word().is_some_and(is_grammar);
    clauses
        .iter()
        .map(|clause| is_sentence && is_one(clause))
        .collect()
}

pub(super) fn title(
    lexicon: &Lexicon<'_>,
    clauses: &[Clause<'_>],
    weight: f64,
) -> Result<Option<Element>> {
    let words: Vec<&str> = wanted(clauses).flat_map(Clause::words).collect();
    // A title's term says nothing of sigils.
    let term = title_term(&words).filter(|_| !clauses.iter().any(|clause| clause.has_sigil));
    first_present(
        lexicon,
        ElementKind::Title,
        &words.join(" "),
        weight,
        Vec::from_iter(term),
    )
}

/// The definition of the whole query: as typed, or with dots for its spaces.
pub(super) fn definition(
    lexicon: &Lexicon<'_>,
    typed: &str,
    weight: f64,
) -> Result<Option<Element>> {
    let Some(name) = tidy_name(typed).filter(|_| weight > 0.0) else {
        return Ok(None);
    };
    let mut terms = definition_terms(&name);
    if name.contains(' ') {
        let words: Vec<_> = name.split(' ').collect();
        terms.append(&mut definition_terms(&words.join(".")));
    }
    first_present(lexicon, ElementKind::Definition, &name, weight, terms)
}

/// The definition of the shortest name that starts as an unfinished identifier does.
pub(super) fn completed_definition(
    lexicon: &Lexicon<'_>,
    typed: &str,
    weight: f64,
) -> Result<Option<Element>> {
    let is_identifier =
        |name: &String| name.trim_matches('_').contains(['.', '_']) && !name.contains(' ');
    let Some(name) = tidy_name(typed).filter(|name| weight > 0.0 && is_identifier(name)) else {
        return Ok(None);
    };
    let start = definition_terms(&name).pop().unwrap_or_default();
    let mut shortest = Vec::<String>::new();
    let mut consider = |term: &str| {
        if shortest
            .iter()
            .all(|other| (term.len(), term) < (other.len(), other))
        {
            shortest = vec![term.to_owned()];
        }
    };
    gather(
        lexicon
            .shards
            .iter()
            .map(|shard| shard.keys_from(&start, &mut consider)),
    )?;
    first_present(lexicon, ElementKind::Definition, &name, weight, shortest)
}

/// The query as a name, unless it excludes something.
pub(super) fn as_name(stretches: &[Stretch<'_>]) -> String {
    let texts = stretches
        .iter()
        .map(|stretch| (stretch.sign != Sign::Minus).then_some(stretch.text));
    texts
        .collect::<Option<Vec<_>>>()
        .unwrap_or_default()
        .join(" ")
}

/// The definitions of the identifiers in a query of several clauses.
pub(super) fn definitions_among_words(
    lexicon: &Lexicon<'_>,
    clauses: &[Clause<'_>],
    weight: f64,
) -> Result<Vec<Element>> {
    let names = clauses.iter().filter_map(Clause::free_unit);
    let names =
        names.filter(|unit| clauses.len() > 1 && unit.parts.len() > 1 && unit.text.is_ascii());
    let found = gather(names.map(|name| definition(lexicon, name.text, weight)))?;
    Ok(found.into_iter().flatten().collect())
}

/// The typed form of each word whose stem has others too. The words share the weight.
pub(super) fn forms(
    lexicon: &Lexicon<'_>,
    clauses: &[Clause<'_>],
    weight: f64,
) -> Result<Vec<Element>> {
    let units = wanted(clauses).flat_map(|clause| &clause.units);
    let words: Vec<&TypedWord> = units
        .filter(|unit| unit.parts.len() == 1)
        .map(|unit| &unit.parts[0])
        .collect();
    let share = weight / words.len() as f64;
    let found = gather(words.iter().map(|word| {
        let Some(lower) = word.stemmable.as_ref().filter(|_| weight > 0.0) else {
            return Ok(None);
        };
        let form = Slot::of(&form_term(&word.folded, lower));
        let (in_form, reading) = (lexicon.totals(&form), lexicon.read(word));
        let tells_apart = (1..lexicon.totals(&reading?.slot)?.cf).contains(&in_form?.cf);
        let share = if *lower == word.folded {
            share
        } else {
            ACCENTED_FORM * share
        };
        Ok(tells_apart.then(|| {
            Element::new(
                ElementKind::Form,
                lower,
                Occur::Bonus,
                share,
                vec![vec![form]],
            )
        }))
    }))?;
    Ok(found.into_iter().flatten().collect())
}

pub(super) fn segments(lexicon: &Lexicon<'_>, clauses: &[Clause<'_>]) -> Result<Vec<Element>> {
    let mut words = Vec::new();
    for name in clauses.iter().filter_map(Clause::free_unit) {
        let segments: Vec<&str> = name
            .text
            .split(['.', ':'])
            .filter(|text| !text.is_empty())
            .collect();
        // Neither a version nor an abbreviation has segments that mean anything alone.
        let is_name =
            |text: &&str| text.len() > 1 && !text.starts_with(|c: char| c.is_ascii_digit());
        if segments.len() > 1 && segments.iter().all(is_name) {
            for mut unit in segments.iter().flat_map(|text| units(text, lexicon)) {
                words.extend(
                    unit.whole
                        .or_else(|| unit.parts.pop().filter(|_| unit.parts.is_empty())),
                );
            }
        }
    }
    gather(words.iter().map(|word| {
        let sequences = vec![vec![lexicon.read(word)?.slot]];
        Ok(Element::new(
            ElementKind::Word,
            &word.folded,
            Occur::Optional,
            SEGMENT_WEIGHT,
            sequences,
        ))
    }))
}

/// Each two neighbouring clauses as a phrase, and all of them if there are more.
pub(super) fn pairs(groups: &[Group], longest_phrase: usize, weight: f64) -> Vec<Element> {
    let phrase = |groups: &[Group], weight: f64| {
        let firsts = || groups.iter().map(|group| &group.elements[0]);
        // Runs without spaces that were typed apart may be written together, or apart.
        let (mut together, mut apart) = (Sequence::new(), Sequence::new());
        for element in firsts() {
            let is_run = |slot: &Slot| slot.terms.first().is_some_and(|term| is_unspaced(term));
            let sequence = element.sequences.first()?;
            if apart.last().is_some_and(is_run) && sequence.first().is_some_and(is_run) {
                apart.push(Slot::of(GAP));
            }
            together.extend_from_slice(sequence);
            apart.extend_from_slice(sequence);
        }
        let mut sequences = vec![together, apart];
        sequences.dedup();
        sequences.retain(|sequence| sequence.len() <= longest_phrase.min(LONGEST_WHOLE_QUERY));
        let is_wanted =
            weight > 0.0 && firsts().all(|element| element.info.occur != Occur::Excluded);
        let text = firsts()
            .map(|element| element.info.text.as_str())
            .collect::<Vec<_>>()
            .join(" ");
        (is_wanted && !sequences.is_empty())
            .then(|| Element::new(ElementKind::Pair, &text, Occur::Optional, weight, sequences))
    };
    let neighbours = groups
        .windows(2)
        .filter(|two| two.iter().all(Group::is_plain));
    let whole = (groups.len() > 2).then(|| {
        phrase(
            groups,
            weight * WHOLE_QUERY_PAIRS * (groups.len() - 2) as f64,
        )
    });
    neighbours
        .map(|two| phrase(two, weight))
        .chain(whole)
        .flatten()
        .collect()
}

/// The clauses together, but for function words and those of symbols, if each is one word.
pub(super) fn all_words(groups: &[Group], weight: f64) -> Option<Element> {
    let groups = groups
        .iter()
        .filter(|group| group.is_plain() && group.occur() != Occur::Excluded);
    let words = groups.map(|group| {
        group
            .elements
            .iter()
            .find(|element| element.info.kind == ElementKind::Word)
    });
    let words: Vec<&Element> = words.collect::<Option<_>>()?;
    let text = words
        .iter()
        .map(|word| word.info.text.as_str())
        .collect::<Vec<_>>()
        .join(" ");
    let sequences: Vec<Sequence> = words.iter().map(|word| word.sequences[0].clone()).collect();
    let are_several = sequences.iter().any(|other| *other != sequences[0]);
    (are_several && weight > 0.0)
        .then(|| Element::new(ElementKind::All, &text, Occur::Optional, weight, sequences))
}

fn wanted<'a, 'q>(clauses: &'a [Clause<'q>]) -> impl Iterator<Item = &'a Clause<'q>> {
    clauses
        .iter()
        .filter(|clause| clause.occur != Occur::Excluded)
}

/// An optional element for the first of some terms that the collection has.
fn first_present(
    lexicon: &Lexicon<'_>,
    kind: ElementKind,
    text: &str,
    weight: f64,
    terms: Vec<String>,
) -> Result<Option<Element>> {
    let totals = gather(terms.iter().map(|term| lexicon.totals(&Slot::of(term))))?;
    let present = terms.iter().zip(totals).find(|(_, totals)| totals.df > 0);
    Ok(present.map(|(term, _)| {
        Element::new(
            kind,
            text,
            Occur::Optional,
            weight,
            vec![vec![Slot::of(term)]],
        )
    }))
}
