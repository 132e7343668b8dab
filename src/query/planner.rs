//! Puts a query's plan together, and gathers the collection's statistics for it.
//!
//! The steps that can do without each other are all started before any of them may fail, so that
//! a browser fetches their chunks in one round trip.

use super::clauses::{Clause, phrase_too_long};
use super::correction::respelled;
use super::expressions::join_expressions;
use super::extra_elements::{Evidence, defined_name, extra_elements};
use super::matches::{Matches, find_all};
use super::operators::similar::{self, TermsOf};
use super::operators::{self, Prefix, conditions};
use super::readings::{ClauseReader, Group};
use super::typed::Typed;
use super::variants::{Variant, variants};
use super::{Counting, Element, Lexicon, Plan, Weights};
use crate::error::{Deferred, gather};
use crate::order::sorted_indices;
use crate::whole::IS_WHOLE;
use crate::{Analyzer, ElementKind, Occur, Result, SearchOptions};

/// What the bare word of a flag or a sigil counts for, so that the symbol beats it.
const BARE_WORD_WEIGHT: f64 = 0.25;
const FUNCTION_WORD_WEIGHT: f64 = 0.02;
/// The same in an index without rules, which discounts them only in long queries.
const EARLIER_FUNCTION_WORD_WEIGHT: f64 = 0.1;

pub(crate) struct Planner<'a, 'b> {
    pub lexicon: &'b Lexicon<'a>,
    pub options: &'b SearchOptions,
    pub weights: &'b Weights,
    pub terms_of: &'b TermsOf<'b>,
}

impl<'a> Planner<'a, '_> {
    /// The plan, and for each shard where the plan's elements occur in it.
    pub fn plan(&self, query: &str) -> Result<(Plan, Vec<Vec<Matches<'a>>>)> {
        let lexicon = self.lexicon;
        lexicon
            .shards
            .iter()
            .for_each(|shard| shard.ask_for_small_outlines());
        let mut plan = Plan {
            profile: lexicon.profile.clone(),
            documents: lexicon.documents(),
            tokens: lexicon.tokens(),
            anchors: lexicon.anchors(),
            elements: Vec::new(),
            corrections: Vec::new(),
            asks_for_notes: false,
        };
        plan.elements = merge_repeats(self.clauses(query, &mut plan)?, lexicon.can().sections);
        for shard in lexicon
            .shards
            .iter()
            .filter(|_| plan.section_element().is_some())
        {
            let _asked = shard.outlines(None);
        }
        let mut matches = find_all(&lexicon.shards, &plan, self.options)?;
        let mut stays = Vec::new();
        for (at, element) in plan.elements.iter_mut().enumerate() {
            let found = Vec::from_iter(matches.iter().map(|shard| &shard[at]));
            let sum = |of: &dyn Fn(&Matches<'_>) -> u32| -> u64 {
                found.iter().map(|it| u64::from(of(it))).sum()
            };
            (element.info.df, element.info.cf) = match element.nature.counting {
                Counting::BestSection => (plan.documents + plan.anchors, 0),
                _ => (sum(&|it| it.df), sum(&|it| it.cf)),
            };
            let words = 0..found[0].words.len();
            let sections = words.map(|word| sum(&|it| it.words[word].sections));
            element.section_df = sections.min().unwrap_or(0);
            // Most pairs do not occur, and nobody asked for them.
            stays.push(!element.nature.is_implied || found.iter().any(|it| !it.is_empty()));
        }
        keep_flagged(&mut plan.elements, &stays);
        matches
            .iter_mut()
            .for_each(|shard| keep_flagged(shard, &stays));
        Ok((plan, matches))
    }

    /// The elements of each typed clause, and then each extra one as a clause by itself. The plan is
    /// told of corrections, and of what the query asks for.
    fn clauses(&self, query: &str, plan: &mut Plan) -> Result<Vec<Vec<Element>>> {
        let Self {
            lexicon,
            options,
            weights,
            ..
        } = *self;
        let (can, deferred) = (lexicon.can(), Deferred::default());
        let typed = Typed::parse(query, lexicon, options, &deferred)?;
        plan.asks_for_notes = typed.asks_for_notes();
        let corrections = &mut plan.corrections;
        if IS_WHOLE && lexicon.settings.analyzer == Analyzer::Plain {
            let groups =
                self.with_expressions(self.groups(&typed.clauses, &|_| options.correct)?)?;
            return self.with_operators(query, groups, &typed);
        }

        let name_of = |corrected| match weights.definition > 0.0 {
            true => deferred.bear(defined_name(lexicon, &typed, corrected)),
            false => Ok(None),
        };
        let mut name = name_of(None)?;
        // A word that a page defines is no typo, and nor is one that it writes in another way.
        let may_correct = || options.correct && name.is_none() && deferred.is_whole();
        let mut variants = match can.marked_terms && !options.mwe {
            true => deferred.bear(variants(lexicon, &typed.clauses, may_correct()))?,
            false => Vec::new(),
        };
        let is_variant = |at| {
            variants
                .iter()
                .any(|it| it.is_sure && it.clauses.contains(&at))
        };
        let may_replace = may_correct() && corrections.is_empty();
        let groups = self.groups(&typed.clauses, &|at| may_replace && !is_variant(at));
        let mut groups = deferred.bear(groups)?;

        if may_replace {
            corrections.extend(groups.iter().filter_map(|group| group.correction.clone()));
            match (&groups[..], &corrections[..]) {
                (_, []) => {}
                _ if can.word_rules && deferred.is_whole() => {
                    return self.clauses(&retyped(query, &typed.clauses, &groups), plan);
                }
                ([_], [correction]) => name = name_of(Some(&correction.to))?,
                _ => {}
            }
        }
        if !deferred.is_whole() {
            (groups, variants) = Default::default();
        }
        for mut variant in variants {
            corrections.extend(variant.correction.take());
            add_variant(&mut groups, variant);
        }
        self.discount(&mut groups, &typed.clauses);
        let groups = self.with_expressions(groups)?;
        let extra = extra_elements(&Evidence {
            lexicon,
            options,
            weights,
            typed: &typed,
            groups: &groups,
            name: name.as_ref(),
        })?;
        deferred.finish()?;

        let mut clauses = self.with_operators(query, groups, &typed)?;
        let is_one_name = typed.clauses.len() == 1 && !typed.is_strict();
        for mut element in typed.symbols.into_iter().chain(extra) {
            // A name may stand nowhere but in its anchor, so its definition is one of its readings.
            if is_one_name && element.nature.counting == Counting::Definition {
                element.info.occur = clauses[0][0].info.occur;
                clauses[0].push(element);
            } else {
                clauses.push(vec![element]);
            }
        }
        Ok(clauses)
    }

    /// The elements of each clause, among them those for `path:`, `ext:` and `like:`.
    fn with_operators(
        &self,
        query: &str,
        mut groups: Vec<Group>,
        typed: &Typed<'_>,
    ) -> Result<Vec<Vec<Element>>> {
        for stretch in IS_WHOLE.then_some(&typed.about_ids).into_iter().flatten() {
            if stretch.modifiers.prefix == Some(Prefix::Like) {
                let collection = (self.lexicon.documents(), self.terms_of);
                groups.extend(similar::groups(
                    query,
                    stretch,
                    collection,
                    self.options.mode,
                )?);
            } else {
                groups.push(conditions::about_ids(stretch, self.options));
            }
        }
        Ok(operators::clauses_of(groups))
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
                may_correct: may_be_typo(at),
                alone: clauses.len() == 1,
            };
            reader.read()
        }))
    }

    /// Lowers the weights of function words, and of words that were typed with a sigil.
    fn discount(&self, groups: &mut [Group], clauses: &[Clause<'_>]) {
        for (group, clause) in groups.iter_mut().zip(clauses) {
            let is_function_word = clause.is_function_word && self.weights.is_fielded;
            group.elements[0].is_function_word = is_function_word;
            let factor = match (is_function_word, group.has_sigil) {
                (_, true) => BARE_WORD_WEIGHT,
                (true, _) if self.lexicon.can().word_rules => FUNCTION_WORD_WEIGHT,
                (true, _) => EARLIER_FUNCTION_WORD_WEIGHT,
                _ => continue,
            };
            for element in &mut group.elements {
                element.info.weight *= factor;
            }
        }
    }

    fn with_expressions(&self, groups: Vec<Group>) -> Result<Vec<Group>> {
        let settings = self.lexicon.settings;
        match IS_WHOLE && self.options.mwe {
            false => Ok(groups),
            true if !settings.has_phrases() => {
                Err(phrase_too_long("multi-word expressions", 2, settings))
            }
            true => join_expressions(self.lexicon, groups, self.options),
        }
    }
}

/// The query with its corrections in place of what was typed, so that they rank as if typed rightly.
fn retyped(query: &str, clauses: &[Clause<'_>], groups: &[Group]) -> String {
    let mut query_now = query.to_owned();
    for (clause, group) in clauses.iter().zip(groups).rev() {
        let (Some(correction), unit) = (&group.correction, &clause.units[0]) else {
            continue;
        };
        let start = unit.text.as_ptr().addr() - query.as_ptr().addr();
        let text = match &unit.parts[..] {
            [word] => respelled(unit.text, word, &correction.to),
            _ => correction.to.clone(),
        };
        let (before, after) = (&query_now[..start], &query_now[start + unit.text.len()..]);
        query_now = [before, &text, after].concat();
    }
    query_now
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

fn merging_key(element: &Element, has_sections: bool) -> impl Ord {
    let in_sections = has_sections && element.counts_in_sections();
    (
        element.info.occur == Occur::Excluded,
        in_sections,
        &element.sequences,
        IS_WHOLE.then_some((&element.form, element.condition())),
    )
}

/// Numbers the clauses. One that is repeated adds to the weight of the first: the paper's f_Qq.
/// With `has_sections`, one that counts in sections stays apart from one that does not.
fn merge_repeats(mut clauses: Vec<Vec<Element>>, has_sections: bool) -> Vec<Element> {
    let key = |element| merging_key(element, has_sections);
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
