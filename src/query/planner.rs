//! Puts a query's plan together, and gathers the collection's statistics for it.
//!
//! With the text analyzer, one more optional element matches a title of just the query's words.

use super::clauses::{Clause, clauses, phrase_too_long};
use super::expressions::join_expressions;
use super::matches::{Matches, find_all};
use super::readings::{ClauseReader, Group};
use super::{Element, Lexicon, Plan, Slot};
use crate::components::vocabulary::title_term;
use crate::error::gather;
use crate::{Analyzer, ElementKind, Occur, Result, SearchOptions};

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
    let title = whole_title(lexicon, &clauses);
    let mut groups = gather(clauses.iter().map(|clause| {
        options.check_interrupt()?;
        let reader = ClauseReader {
            lexicon,
            clause,
            may_correct: options.correct,
            alone: clauses.len() == 1,
        };
        reader.read()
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
    let clause = plan.elements.len();
    plan.elements
        .extend(title?.map(|title| Element { clause, ..title }));

    let matches = find_all(&lexicon.shards, &plan, options)?;
    for shard in &matches {
        for (element, matches) in plan.elements.iter_mut().zip(shard) {
            element.info.df += u64::from(matches.df);
            element.info.cf += u64::from(matches.cf);
        }
    }
    Ok((plan, matches))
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

/// The query as a whole title, if a document has that title. It is looked up before the words are
/// known, so that a browser loads it with them.
fn whole_title(lexicon: &Lexicon<'_>, clauses: &[Clause]) -> Result<Option<Element>> {
    if lexicon.settings.analyzer == Analyzer::Plain {
        return Ok(None);
    }
    let mut words = Vec::new();
    for clause in clauses
        .iter()
        .filter(|clause| clause.occur != Occur::Excluded)
    {
        words.append(&mut clause.words());
    }
    let Some(slot) = title_term(&words).map(|term| Slot::of(&term)) else {
        return Ok(None);
    };
    let (kind, text) = (ElementKind::Title, words.join(" "));
    Ok((lexicon.total_df(&slot)? > 0)
        .then(|| Element::new(kind, &text, Occur::Optional, 1.0, vec![vec![slot]])))
}
