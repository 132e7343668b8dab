//! Puts a query's plan together, and gathers the collection's statistics for it.
//!
//! The steps that can do without each other are all started before any of them may fail, so that
//! a browser fetches their chunks in one round trip.

use super::clauses::{Clause, clauses, phrase_too_long};
use super::expressions::join_expressions;
use super::matches::{Matches, find_all};
use super::readings::{ClauseReader, Group};
use super::variants::{Variant, variants};
use super::{Element, Lexicon, Plan, Weights, signals, symbols, syntax, unspaced};
use crate::error::gather;
use crate::order::sorted_indices;
use crate::{Analyzer, Correction, ElementKind, Occur, Result, SearchOptions};

/// What the bare word of a flag or a sigil counts for, so that the symbol beats it.
const BARE_WORD_WEIGHT: f64 = 0.25;

pub(crate) struct Planner<'a, 'b> {
    pub lexicon: &'b Lexicon<'a>,
    pub options: &'b SearchOptions,
    pub weights: &'b Weights,
}

impl<'a> Planner<'a, '_> {
    /// The plan, and for each shard where the plan's elements occur in it.
    pub fn plan(&self, query: &str) -> Result<(Plan, Vec<Vec<Matches<'a>>>)> {
        let lexicon = self.lexicon;
        let (elements, corrections) = self.elements(query)?;
        let mut plan = Plan {
            profile: lexicon.profile.clone(),
            documents: lexicon.documents(),
            tokens: lexicon.tokens(),
            elements,
            corrections,
        };
        let mut matches = find_all(&lexicon.shards, &plan, self.options)?;
        for shard in &matches {
            for (element, matches) in plan.elements.iter_mut().zip(shard) {
                element.info.df += u64::from(matches.df);
                element.info.cf += u64::from(matches.cf);
            }
        }
        // Most pairs do not occur, and nobody asked for them.
        let stays = |(at, element): (usize, &Element)| {
            !matches!(element.info.kind, ElementKind::Pair | ElementKind::All)
                || matches.iter().any(|shard| !shard[at].is_empty())
        };
        let stays = Vec::from_iter(plan.elements.iter().enumerate().map(stays));
        keep_flagged(&mut plan.elements, &stays);
        matches
            .iter_mut()
            .for_each(|shard| keep_flagged(shard, &stays));
        Ok((plan, matches))
    }

    fn elements(&self, query: &str) -> Result<(Vec<Element>, Vec<Correction>)> {
        let Self {
            lexicon,
            options,
            weights,
        } = *self;
        let mut stretches = syntax::parse(query, options.literal)?;
        if lexicon.settings.analyzer == Analyzer::Plain {
            let groups = self.groups(&clauses(&stretches, lexicon, options)?, &|_| true)?;
            let clauses = self
                .with_expressions(groups)?
                .into_iter()
                .map(|group| group.elements);
            return Ok((merge_repeats(clauses.collect()), Vec::new()));
        }

        let has_signals = lexicon.has_signals();
        let symbols =
            has_signals.then(|| symbols::read(lexicon, &mut stretches, options.lists_documents()));
        let mut clauses = clauses(&stretches, lexicon, options)?;
        if has_signals {
            clauses = unspaced::cut(lexicon, clauses)?;
        }
        let [definition_weight, form_weight] = match has_signals {
            true => [weights.definition, weights.form],
            false => [0.0; 2],
        };
        let name = signals::as_name(&stretches);
        let mut definition = signals::definition(lexicon, &name, definition_weight);
        if let (
            Ok(None),
            [
                Clause {
                    unfinished: true, ..
                },
            ],
        ) = (&definition, &clauses[..])
        {
            definition = signals::completed_definition(lexicon, &name, definition_weight);
        }
        let variants = (has_signals && !options.mwe).then(|| variants(lexicon, &clauses));
        let variants = variants.unwrap_or(Ok(Vec::new()));
        let title_weight = if weights.is_fielded {
            signals::FIELDED_TITLE_WEIGHT
        } else {
            1.0
        };
        // A title's term has no punctuation, and `Option::unwrap` does not ask for "Option & unwrap".
        let title = match definition {
            Ok(Some(_)) if query.as_bytes().windows(2).any(|two| two == b"::") => Ok(None),
            _ => signals::title(lexicon, &clauses, title_weight),
        };
        let others = gather([
            title.map(Vec::from_iter),
            symbols.unwrap_or(Ok(Vec::new())),
            signals::definitions_among_words(lexicon, &clauses, definition_weight),
            signals::forms(lexicon, &clauses, form_weight),
            signals::segments(lexicon, if weights.is_fielded { &clauses } else { &[] }),
        ]);
        let may_be_typo = |at: usize| match (&definition, &variants) {
            (Ok(None), Ok(variants)) => !variants
                .iter()
                .any(|v| v.is_sure && v.clauses.contains(&at)),
            _ => false,
        };
        let mut groups = self.groups(&clauses, &may_be_typo)?;
        let (mut definition, variants, others) = (definition?, variants?, others?);

        let corrections: Vec<_> = groups
            .iter_mut()
            .filter_map(|group| group.correction.take())
            .collect();
        if let ([_], [correction]) = (&groups[..], &corrections[..]) {
            definition = signals::definition(lexicon, &correction.to, definition_weight)?;
        }
        for variant in variants {
            add_variant(&mut groups, variant);
        }
        // A name may stand nowhere but in its anchor, so its definition is one of its readings.
        if let [only] = &mut groups[..] {
            only.extend(definition.take());
        }
        self.discount(&mut groups, &clauses);
        let groups = self.with_expressions(groups)?;
        let pairs = signals::pairs(&groups, lexicon.settings.longest_phrase(), weights.pair);
        let all = signals::all_words(&groups, weights.all).filter(|_| weights.searches_all_text());

        let typed = groups.into_iter().map(|group| group.elements);
        let added = others
            .into_iter()
            .flatten()
            .chain(definition)
            .chain(pairs)
            .chain(all);
        let clauses = typed.chain(added.map(|element| vec![element]));
        Ok((merge_repeats(clauses.collect()), corrections))
    }

    fn groups(
        &self,
        clauses: &[Clause<'_>],
        may_be_typo: &dyn Fn(usize) -> bool,
    ) -> Result<Vec<Group>> {
        gather(clauses.iter().enumerate().map(|(at, clause)| {
            self.options.check_interrupt()?;
            let reader = ClauseReader {
                lexicon: self.lexicon,
                clause,
                may_correct: self.options.correct && may_be_typo(at),
                alone: clauses.len() == 1,
            };
            reader.read()
        }))
    }

    /// Lowers the weights of function words, and of words that were typed with a sigil.
    fn discount(&self, groups: &mut [Group], clauses: &[Clause<'_>]) {
        let function_words = signals::function_words(clauses);
        for (group, is_function_word) in groups.iter_mut().zip(function_words) {
            group.elements[0].is_function_word = is_function_word && self.weights.is_fielded;
            let factor = match (group.elements[0].is_function_word, group.has_sigil) {
                (_, true) => BARE_WORD_WEIGHT,
                (true, _) => signals::FUNCTION_WORD_WEIGHT,
                _ => continue,
            };
            let words = group.elements.iter_mut().map(|element| &mut element.info);
            for word in words.filter(|info| info.kind != ElementKind::Definition) {
                word.weight *= factor;
            }
        }
    }

    fn with_expressions(&self, groups: Vec<Group>) -> Result<Vec<Group>> {
        let settings = self.lexicon.settings;
        match self.options.mwe {
            false => Ok(groups),
            true if !settings.has_phrases() => {
                Err(phrase_too_long("multi-word expressions", 2, settings))
            }
            true => join_expressions(self.lexicon, groups, self.options.mwe_threshold),
        }
    }
}

fn keep_flagged<T>(items: &mut Vec<T>, flags: &[bool]) {
    let mut flags = flags.iter();
    items.retain(|_| flags.next() == Some(&true));
}

/// A variant is a reading of each clause that it stands for.
fn add_variant(groups: &mut [Group], variant: Variant) {
    let groups = &mut groups[variant.clauses];
    let weight = variant.weight / groups.len() as f64;
    let element = Element::new(
        ElementKind::Variant,
        &variant.text,
        Occur::Optional,
        weight,
        vec![variant.sequence],
    );
    for group in groups {
        group.extend(Some(element.clone()));
    }
}

/// Numbers the clauses. One that is repeated adds to the weight of the first: the paper's f_Qq.
fn merge_repeats(mut clauses: Vec<Vec<Element>>) -> Vec<Element> {
    fn key(element: &Element) -> impl Ord {
        (element.info.occur == Occur::Excluded, &element.sequences)
    }
    let compare = |a: usize, b: usize| clauses[a].iter().map(key).cmp(clauses[b].iter().map(key));
    let order = sorted_indices(clauses.len(), &compare);
    let repeats: Vec<_> = order
        .chunk_by(|&a, &b| compare(a, b).is_eq())
        .filter(|same| same.len() > 1)
        .collect();
    for same in repeats {
        for &repeat in &same[1..] {
            let repeat = std::mem::take(&mut clauses[repeat]);
            for (first, repeat) in clauses[same[0]].iter_mut().zip(repeat) {
                first.info.weight += repeat.info.weight;
                // The stronger claim holds.
                first.is_function_word &= repeat.is_function_word;
                if repeat.info.occur == Occur::Required || first.info.occur == Occur::Bonus {
                    first.info.occur = repeat.info.occur;
                }
            }
        }
    }
    let mut numbered = Vec::new();
    for (clause, elements) in clauses.into_iter().enumerate() {
        numbered.extend(
            elements
                .into_iter()
                .map(|element| Element { clause, ..element }),
        );
    }
    numbered
}
