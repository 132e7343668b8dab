//! A planned query, with its scoring and its selections, ready to be bound to each shard.

use std::cell::OnceCell;

use super::sections::section_term;
use super::selection::{Selection, selections};
use crate::components::ShardReader;
use crate::components::numbers::{BOOST, Column, LINKS, RELEASE_NOTES, VERSIONED_PAGE};
use crate::error::gather;
use crate::query::matches::Matches;
use crate::query::{Counting, PerField, Weights};
use crate::scoring::{Choice, Constants, DocumentTerm, ElementScorer, Interval};
use crate::search::{DocumentScorer, Role, Search, SectionScorer, SectionTerm, Standing};
use crate::trees::DocNumber;
use crate::{Occur, Plan, Result, SearchOptions};

/// A guide comes before release notes, which lose this share unless the query asks for them.
const LOSS_OF_NOTES: f64 = 0.75;

/// What a query needs of a shard, whatever its words.
pub(super) struct ShardScope<'a> {
    pub selections: Vec<Selection<'a>>,
    pub removed: Option<Matches<'a>>,
    /// All of its documents, for a query without words.
    everything: OnceCell<Matches<'static>>,
    /// One for each number in the document formula.
    columns: Vec<&'a Column>,
    boosts: &'a Column,
    release_notes: &'a Column,
    pub versioned_pages: &'a Column,
}

impl<'a> ShardScope<'a> {
    pub fn new(
        shard: &ShardReader<'a>,
        choice: &Choice,
        options: &'a SearchOptions,
    ) -> Result<Self> {
        let names = [choice.numbers(), vec![BOOST, RELEASE_NOTES, VERSIONED_PAGE]].concat();
        let columns = gather(names.iter().map(|name| shard.column(name)));
        let selections = selections(shard, options)?;
        let mut columns = columns?;
        let of_site = columns.split_off(names.len() - 3);
        Ok(Self {
            selections,
            removed: shard
                .removal()
                .map(|it| Matches::of_lists(&[it.list], shard.root()))
                .transpose()?,
            everything: OnceCell::new(),
            columns,
            boosts: of_site[0],
            release_notes: of_site[1],
            versioned_pages: of_site[2],
        })
    }
}

/// A query that is ready to run.
pub(crate) struct Query<'a> {
    pub shards: Vec<ShardReader<'a>>,
    pub(super) scopes: Vec<ShardScope<'a>>,
    pub plan: Plan,
    /// For each shard, where each element occurs.
    pub matches: Vec<Vec<Matches<'a>>>,
    pub weights: Weights,
    /// One for each element.
    pub scorers: Vec<ElementScorer>,
    document_term: DocumentTerm,
    /// The paper's m.
    pub(super) query_weight: f64,
    pub(super) section_term: Option<SectionTerm>,
    pub order: Vec<usize>,
    pub options: &'a SearchOptions,
}

impl<'a> Query<'a> {
    pub(super) fn new(
        shards: Vec<ShardReader<'a>>,
        scopes: Vec<ShardScope<'a>>,
        (plan, matches): (Plan, Vec<Vec<Matches<'a>>>),
        (choice, weights): (&Choice, Weights),
        options: &'a SearchOptions,
    ) -> Result<Self> {
        let wanted = || {
            plan.elements
                .iter()
                .filter(|element| element.nature.counting != Counting::BestSection)
                .filter(|element| element.condition().is_none())
                .map(|element| &element.info)
                .filter(|info| info.occur != Occur::Excluded)
        };
        let collection = Constants {
            documents: plan.documents as f64,
            tokens: plan.tokens as f64,
            average_length: plan.tokens.max(1) as f64 / plan.documents as f64,
            query_weight: wanted()
                .filter(|info| info.df > 0)
                .map(|info| info.weight)
                .sum(),
            ..Constants::default()
        };
        let scorers = gather(plan.elements.iter().enumerate().map(|(at, element)| {
            let (info, found) = (&element.info, || matches.iter().map(|shard| &shard[at]));
            let only_selects = element.only_selects();
            if only_selects || found().all(Matches::is_empty) {
                return Ok(ElementScorer::ZERO);
            }
            // What occurs only outside the text is taken to be as rare as can be.
            let constants = Constants {
                df: info.df.max(1) as f64,
                cf: info.cf.max(1) as f64,
                ..collection
            };
            let frequencies = match choice.has_formula() {
                true => frequencies(&weights.per_field(element), constants.cf, &mut found())?,
                false => Interval::UNBOUNDED,
            };
            Ok(ElementScorer::new(
                choice,
                &constants,
                info.weight,
                frequencies,
            ))
        }))?;
        Ok(Self {
            document_term: match wanted().next() {
                Some(_) => DocumentTerm::new(choice, &collection),
                None => DocumentTerm::default(),
            },
            query_weight: collection.query_weight,
            section_term: section_term(&plan, choice, &weights),
            order: plan.evaluation_order(),
            shards,
            scopes,
            plan,
            matches,
            weights,
            scorers,
            options,
        })
    }

    /// Whether the query asks for no word. Filters and ranges then choose among all documents.
    pub(super) fn is_blank(&self) -> bool {
        let mut occurs = self.plan.elements.iter().map(|element| element.info.occur);
        occurs.all(|occur| matches!(occur, Occur::Excluded | Occur::Bonus))
    }

    pub(super) fn has_hits(&self) -> bool {
        !self.is_blank() || self.options.lists_documents()
    }

    pub fn document_scorer(&self, shard: usize) -> DocumentScorer<'_> {
        DocumentScorer {
            term: &self.document_term,
            columns: &self.scopes[shard].columns,
        }
    }

    /// `None` if no sum in the shard is multiplied.
    #[inline]
    pub fn standing(&self, shard: usize) -> Option<Standing<'a>> {
        let &ShardScope {
            boosts,
            release_notes,
            ..
        } = &self.scopes[shard];
        let is_any = !boosts.is_absent() || !release_notes.is_absent();
        let counts = self.weights.is_fielded && self.plan.profile.can.standing;
        (is_any && counts).then(|| Standing {
            boosts,
            release_notes,
            loss_of_notes: LOSS_OF_NOTES * f64::from(!self.plan.asks_for_notes),
        })
    }

    /// For some of a shard's documents, or for all. `None` if the collection has no anchors.
    pub fn section_scorer(
        &self,
        shard: usize,
        docs: Option<&[DocNumber]>,
    ) -> Result<Option<SectionScorer<'_>>> {
        let Some(term) = &self.section_term else {
            return Ok(None);
        };
        Ok(Some(SectionScorer {
            term,
            outlines: self.shards[shard].outlines(docs)?,
            links: self.shards[shard].column(LINKS)?,
            matches: &self.matches[shard],
        }))
    }

    /// A search of one shard, with no operand yet.
    pub(super) fn search(&self, shard: usize) -> Search<'_> {
        Search::new(
            &self.shards[shard],
            self.document_scorer(shard),
            self.options,
        )
    }

    /// Binds the query to a shard.
    pub(super) fn bound_to(&self, shard: usize) -> Result<Search<'_>> {
        let mut search = self.search(shard);
        search.standing = self.standing(shard);
        if self.plan.section_element().is_some() {
            search.sections = self.section_scorer(shard, None)?;
        }
        if self.is_blank() {
            let all = || Matches::of_documents((0..self.shards[shard].head.documents()).collect());
            let everything = self.scopes[shard].everything.get_or_init(all);
            search.add_filter(everything)?;
        }
        for (place, &index) in self.order.iter().enumerate() {
            let element = &self.plan.elements[index];
            let next = self
                .order
                .get(place + 1)
                .map(|&next| self.plan.elements[next].clause);
            let role = match element.info.occur {
                Occur::Required => Role::Required {
                    closes: next != Some(element.clause),
                },
                Occur::Optional => Role::Optional,
                Occur::Bonus => Role::Bonus,
                Occur::Excluded => Role::Excluded,
            };
            let weights = self.weights.per_field(element);
            search.add(
                role,
                (role != Role::Excluded).then_some(index),
                &self.scorers[index],
                &self.matches[shard][index],
                &weights,
            )?;
            if let Some(host) = self.plan.host_of(index) {
                search.place_within(host);
            }
        }
        for selection in &self.scopes[shard].selections {
            search.add_filter(&selection.documents)?;
        }
        if let Some(removed) = &self.scopes[shard].removed {
            search.add_unscored(Role::Excluded, removed)?;
        }
        Ok(search)
    }

    /// A search of one shard for one element, which scores nothing.
    pub fn element_search(&self, shard: usize, element: usize) -> Result<Search<'_>> {
        let weights = self.weights.per_field(&self.plan.elements[element]);
        let mut search = self.search(shard);
        search.add(
            Role::Optional,
            None,
            &crate::search::UNSCORED,
            &self.matches[shard][element],
            &weights,
        )?;
        Ok(search)
    }
}

/// Holds every frequency that an element has in a document of these shards: the domain on which a
/// formula is proved monotone.
fn frequencies(
    weights: &PerField,
    cf: f64,
    shards: &mut dyn Iterator<Item = &Matches<'_>>,
) -> Result<Interval> {
    let text = weights[0].total();
    let mut range = Interval {
        low: if text > 0.0 { text } else { f64::MAX },
        high: text * cf,
    };
    for matches in shards {
        let mut most = text * cf;
        for (field, occurrences) in &matches.others {
            let weight = weights[*field as usize].total();
            most += weight.max(0.0) * f64::from(occurrences.most()?);
            let least = field.least_frequency(text, weight);
            range.low = if least > 0.0 {
                range.low.min(least)
            } else {
                range.low
            };
        }
        range.high = range.high.max(most);
    }
    range.high = range.high.max(range.low);
    Ok(range)
}
