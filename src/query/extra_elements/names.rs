//! The rules that take the query for a name: a page's title, or something that a page defines.

use super::{Evidence, Found};
use crate::Result;
use crate::analysis::tidy_name;
use crate::components::marked_terms::{definition_terms, title_term};
use crate::error::gather;
use crate::query::clauses::{Clause, units};
use crate::query::typed::Typed;
use crate::query::{Lexicon, Slot};

/// The most ways to stem a query that are tried as titles.
const MOST_TITLES: usize = 8;

/// What a definition counts for where its name is also [a topic](is_topic).
const BESIDE_A_TOPIC: f64 = 0.1;

/// A name that some page defines.
pub(in crate::query) struct Name {
    text: String,
    term: String,
}

impl Name {
    fn found(&self, share: f64) -> Found {
        Found {
            text: self.text.clone(),
            share,
            within: None,
            sequences: vec![vec![Slot::of(&self.term)]],
        }
    }
}

/// The name that the whole query is. `corrected` stands for it if its one word has been corrected.
pub(in crate::query) fn defined_name(
    lexicon: &Lexicon<'_>,
    typed: &Typed<'_>,
    corrected: Option<&str>,
) -> Result<Option<Name>> {
    match (
        definition(lexicon, corrected.unwrap_or(&typed.name))?,
        &typed.clauses[..],
    ) {
        (None, [only]) if only.unfinished && corrected.is_none() => {
            completed_definition(lexicon, &typed.name)
        }
        (name, _) => Ok(name),
    }
}

pub(super) fn titles(evidence: &Evidence<'_>) -> Result<Vec<Found>> {
    let Evidence { lexicon, typed, .. } = *evidence;
    // A title's term says nothing of sigils or punctuation, and `Option::unwrap` does not ask for
    // "Option & unwrap".
    if typed.clauses.iter().any(|clause| clause.has_sigil)
        || typed.is_path && evidence.name.is_some()
    {
        return Ok(Vec::new());
    }
    let can = lexicon.can();
    let has_grammar = can.word_rules && typed.wanted().any(|clause| clause.is_function_word);
    let ways = [true, false].into_iter().take(1 + usize::from(has_grammar));
    let found = gather(ways.map(|with_grammar| {
        let clauses = typed
            .wanted()
            .filter(|it| with_grammar || !it.is_function_word);
        let words = Vec::from_iter(clauses.flat_map(Clause::parts));
        let spellings = Vec::from_iter(words.iter().map(|word| word.folded.as_str()));
        // A spelling may have one stem in each language, and a title is in any of them.
        let mut titles = vec![Vec::new()];
        for (word, &spelling) in words.iter().zip(&spellings) {
            let stems = match word.stemmable.is_some() && can.word_rules {
                true => Vec::from_iter(lexicon.read(word)?.slot.terms.iter().map(String::as_str)),
                false => vec![spelling],
            };
            let longer = stems
                .iter()
                .flat_map(|&stem| titles.iter().map(move |it| [it, &[stem][..]].concat()));
            titles = longer.take(MOST_TITLES).collect();
        }
        let terms = titles.iter().filter_map(|title| title_term(title, can));
        let slot = Slot {
            terms: terms.collect(),
            prefix: None,
        };
        Ok((lexicon.totals(&slot)?.df > 0).then(|| Found {
            text: spellings.join(" "),
            share: 1.0,
            within: None,
            sequences: vec![vec![slot]],
        }))
    }))?;
    Ok(found.into_iter().flatten().collect())
}

/// The definitions of the identifiers in a query of several clauses, and that of the whole query.
pub(super) fn definitions(evidence: &Evidence<'_>) -> Result<Vec<Found>> {
    let (lexicon, clauses) = (evidence.lexicon, &evidence.typed.clauses);
    let units = clauses.iter().filter_map(Clause::free_unit);
    let identifiers =
        units.filter(|unit| clauses.len() > 1 && unit.parts.len() > 1 && unit.text.is_ascii());
    let names = gather(identifiers.map(|unit| definition(lexicon, unit.text)))?;
    let mut found = Vec::from_iter(names.iter().flatten().map(|name| name.found(1.0)));
    if let Some(name) = evidence.name {
        let share = if is_topic(evidence)? {
            BESIDE_A_TOPIC
        } else {
            1.0
        };
        found.push(name.found(share));
    }
    Ok(found)
}

/// Whether the query is one ordinary word that some page has in its title. Whoever types
/// `tablespace` then wants that page more than an option of the same name.
fn is_topic(evidence: &Evidence<'_>) -> Result<bool> {
    let lexicon = evidence.lexicon;
    match &evidence.typed.clauses[..] {
        [only] if lexicon.can().word_rules && only.units[0].text == evidence.typed.name => {
            let is_small = evidence.typed.name.bytes().all(|b| !b.is_ascii_uppercase());
            match only.free_word().filter(|_| is_small) {
                Some(word) => Ok(lexicon.totals(&lexicon.read(word)?.slot)?.in_titles > 0),
                None => Ok(false),
            }
        }
        _ => Ok(false),
    }
}

pub(super) fn segments(evidence: &Evidence<'_>) -> Result<Vec<Found>> {
    let (lexicon, mut words) = (evidence.lexicon, Vec::new());
    for name in evidence.typed.clauses.iter().filter_map(Clause::free_unit) {
        let segments = name.text.split(['.', ':']).filter(|text| !text.is_empty());
        let segments: Vec<&str> = segments.collect();
        // Neither a version nor an abbreviation has segments that mean anything alone.
        let is_name =
            |text: &&str| text.len() > 1 && !text.starts_with(|c: char| c.is_ascii_digit());
        if segments.len() > 1 && segments.iter().all(is_name) {
            for mut unit in segments.iter().flat_map(|text| units(text, lexicon)) {
                let only_part = unit.parts.pop().filter(|_| unit.parts.is_empty());
                words.extend(unit.whole.or(only_part));
            }
        }
    }
    gather(words.iter().map(|word| {
        Ok(Found {
            text: word.folded.clone(),
            share: 1.0,
            within: None,
            sequences: vec![vec![lexicon.read(word)?.slot.clone()]],
        })
    }))
}

/// A name as it was typed, or with dots for its spaces.
fn definition(lexicon: &Lexicon<'_>, typed: &str) -> Result<Option<Name>> {
    let Some(name) = tidy_name(typed) else {
        return Ok(None);
    };
    let mut terms = definition_terms(&name);
    if name.contains(' ') {
        let words: Vec<_> = name.split(' ').collect();
        terms.append(&mut definition_terms(&words.join(".")));
    }
    first_present(lexicon, &name, terms)
}

/// The shortest name that starts as an unfinished identifier does.
fn completed_definition(lexicon: &Lexicon<'_>, typed: &str) -> Result<Option<Name>> {
    let is_identifier =
        |name: &String| name.trim_matches('_').contains(['.', '_']) && !name.contains(' ');
    let Some(name) = tidy_name(typed).filter(is_identifier) else {
        return Ok(None);
    };
    let start = definition_terms(&name).pop().unwrap_or_default();
    let mut shortest = Vec::<String>::new();
    let mut consider = |term: &str| {
        let is_shorter = |other: &String| (term.len(), term) < (other.len(), other);
        if shortest.iter().all(is_shorter) {
            shortest = vec![term.to_owned()];
        }
    };
    let shards = lexicon.shards.iter();
    gather(shards.map(|shard| shard.keys_from(&start, &mut consider)))?;
    first_present(lexicon, &name, shortest)
}

/// The first of some terms that the collection has.
fn first_present(lexicon: &Lexicon<'_>, text: &str, terms: Vec<String>) -> Result<Option<Name>> {
    let totals = gather(terms.iter().map(|term| lexicon.totals(&Slot::of(term))))?;
    let present = terms.into_iter().zip(totals).find(|(_, it)| it.df > 0);
    Ok(present.map(|(term, _)| Name {
        text: text.to_owned(),
        term,
    }))
}
