//! The rules that go by the query's words: their forms, their order, and how close they stand.

use super::{Evidence, Found};
use crate::analysis::{GAP, is_unspaced};
use crate::components::marked_terms::form_term;
use crate::error::gather;
use crate::query::clauses::Clause;
use crate::query::readings::Group;
use crate::query::{Element, Sequence, Slot};
use crate::{ElementKind, Occur, Result};

/// Nobody types an accent by chance.
const ACCENTED_FORM: f64 = 3.0;
/// All of a query's words in a row count for this many pairs, for each word past the second.
const WHOLE_QUERY_PAIRS: f64 = 2.0;
/// In words. A longer query is told apart well enough by its pairs.
const LONGEST_WHOLE_QUERY: usize = 32;
/// Two words are often a name, which other rules find. More are a question, which one section
/// answers, so the best one counts this many times.
const SECTION_OF_A_QUESTION: f64 = 4.5;

/// The typed form of each word whose stem has others too. The words share the weight.
pub(super) fn forms(evidence: &Evidence<'_>) -> Result<Vec<Found>> {
    let lexicon = evidence.lexicon;
    let is_grammar = |clause: &&Clause<'_>| clause.is_function_word && lexicon.can().word_rules;
    let clauses = evidence.typed.wanted().filter(|clause| !is_grammar(clause));
    let clauses = clauses.filter(|clause| !clause.modifiers.is_exact);
    let units = clauses.flat_map(|clause| &clause.units);
    let single = units.filter(|unit| unit.parts.len() == 1);
    let words = Vec::from_iter(single.map(|unit| &unit.parts[0]));
    let found = gather(words.iter().map(|word| {
        let Some(lower) = &word.stemmable else {
            return Ok(None);
        };
        let form = Slot::of(&form_term(&word.folded, lower));
        let (in_form, reading) = (lexicon.totals(&form), lexicon.read(word));
        let stems = &reading?.slot;
        let tells_apart = (1..lexicon.totals(stems)?.cf).contains(&in_form?.cf);
        let worth = if *lower == word.folded {
            1.0
        } else {
            ACCENTED_FORM
        };
        Ok(tells_apart.then(|| Found {
            text: lower.clone(),
            share: worth / words.len() as f64,
            within: Some(stems.clone()),
            sequences: vec![vec![form]],
        }))
    }))?;
    Ok(found.into_iter().flatten().collect())
}

/// Each two neighbouring clauses as a phrase, and all of them if there are more.
pub(super) fn pairs(evidence: &Evidence<'_>) -> Result<Vec<Found>> {
    let (groups, lexicon) = (evidence.groups, evidence.lexicon);
    let longest = lexicon.settings.longest_phrase().min(LONGEST_WHOLE_QUERY);
    let mut found = Vec::new();
    for two in groups.windows(2) {
        // `for loop` and `log in` are about both of their words.
        let is_all = groups.len() == 2 && !two.iter().any(|group| group.has_sigil);
        if two.iter().all(Group::counts_in_full) || is_all && lexicon.can().word_rules {
            found.extend(phrase(two, longest, 1.0));
        }
    }
    if groups.len() > 2 {
        let share = WHOLE_QUERY_PAIRS * (groups.len() - 2) as f64;
        found.extend(phrase(groups, longest, share));
    }
    Ok(found)
}

/// Some clauses in a row, unless one is excluded or they have more than `longest` words.
fn phrase(groups: &[Group], longest: usize, share: f64) -> Option<Found> {
    let firsts = Vec::from_iter(groups.iter().map(|group| &group.elements[0]));
    // Runs without spaces that were typed apart may be written together, or apart.
    let (mut together, mut apart) = (Sequence::new(), Sequence::new());
    for element in &firsts {
        let is_run = |slot: &Slot| slot.terms.first().is_some_and(|term| is_unspaced(term));
        let sequence = element.sequences.first();
        let sequence = sequence.filter(|_| element.info.occur != Occur::Excluded)?;
        if apart.last().is_some_and(is_run) && sequence.first().is_some_and(is_run) {
            apart.push(Slot::of(GAP));
        }
        together.extend_from_slice(sequence);
        apart.extend_from_slice(sequence);
    }
    let mut sequences = vec![together, apart];
    sequences.dedup();
    sequences.retain(|sequence| sequence.len() <= longest);
    (!sequences.is_empty()).then(|| Found {
        text: text_of(&firsts),
        share,
        within: None,
        sequences,
    })
}

/// The clauses together, but for function words and those of symbols, if each is one word.
pub(super) fn all_words(evidence: &Evidence<'_>) -> Result<Vec<Found>> {
    let mut words = Vec::new();
    for group in evidence.groups {
        if group.counts_in_full() && group.occur() != Occur::Excluded {
            let is_word = |element: &&Element| element.info.kind == ElementKind::Word;
            match group.elements.iter().find(is_word) {
                Some(word) => words.push(word),
                None => return Ok(Vec::new()),
            }
        }
    }
    let sequences = Vec::from_iter(words.iter().map(|word| word.sequences[0].clone()));
    let are_several = sequences.iter().any(|other| *other != sequences[0]);
    Ok(Vec::from_iter(are_several.then(|| Found {
        text: text_of(&words),
        share: 1.0,
        within: None,
        sequences,
    })))
}

/// The best section tells whether the words stand together. So it does not count for one word,
/// unless it has to order a page's sections, and nor in a collection without anchors.
pub(super) fn section(evidence: &Evidence<'_>) -> Result<Vec<Found>> {
    let mut words: Vec<&Element> = Vec::new();
    for word in evidence.groups.iter().map(|group| &group.elements[0]) {
        let is_new = words.iter().all(|other| other.sequences != word.sequences);
        words.extend((is_new && word.counts_in_sections()).then_some(word));
    }
    let share = match words.len() {
        0 => 0.0,
        1 => f64::from(evidence.options.by_section),
        2 => 1.0,
        _ => SECTION_OF_A_QUESTION,
    };
    let counts = share > 0.0 && evidence.lexicon.anchors() > 0;
    Ok(Vec::from_iter(counts.then(|| Found {
        text: text_of(&words),
        share,
        within: None,
        sequences: Vec::new(),
    })))
}

fn text_of(elements: &[&Element]) -> String {
    let texts = elements.iter().map(|element| element.info.text.as_str());
    texts.collect::<Vec<_>>().join(" ")
}
