//! From a ranking to the results that a user sees.

use std::cmp::Ordering;

use super::Query;
use super::excerpts::Highlighter;
use super::read_ahead::ReadAhead;
use super::sections::Row;
use crate::components::records::Record;
use crate::error::gather;
use crate::order::sorted_indices;
use crate::query::Counting;
use crate::scoring::Frequency;
use crate::search::{Effort, SectionScore};
use crate::whole::IS_WHOLE;
use crate::{Hit, Ranked, Result, Results};

/// What a document has of the query. It is empty if nothing of that is to be shown.
#[derive(Clone, Default)]
pub(super) struct Findings {
    /// One for each element. Those that nothing will show are left at zero.
    pub frequencies: Vec<Frequency>,
    /// One for each section, if the collection has anchors.
    pub sections: Vec<SectionScore>,
}

/// What may become a hit: a document, or one of its sections.
struct ScoredRow {
    /// Its document's place among those of the page.
    document: usize,
    row: Row,
    score: f64,
}

impl Query<'_> {
    pub(super) fn results(&self) -> Result<Results> {
        let mut effort = Effort::default();
        // One hit more than the page holds tells whether there is another page.
        let best = self.best(self.options.offset + self.options.k + 1, &mut effort)?;
        let mut results = self.page(&best)?;
        results.states = effort.states;
        results.trace = self.options.trace.then_some(effort.trace);
        Ok(results)
    }

    /// The page that the options ask for, out of documents in order.
    pub fn page(&self, best: &[Ranked]) -> Result<Results> {
        let options = self.options;
        let mut results = Results {
            elements: Vec::from_iter(self.plan.elements.iter().map(|it| it.info.clone())),
            corrections: self.plan.corrections.clone(),
            scoring: (IS_WHOLE && options.explain).then(|| self.scoring()),
            ..Results::default()
        };
        let hits = self.hits(best);
        // Filters' values load together with the hits. Without filters, counting can wait for those.
        let has_filters = self.shards.iter().any(|it| !it.head.filters.is_empty());
        if options.counts && (hits.is_ok() || has_filters) {
            self.count(&mut results)?;
        }
        (results.hits, results.more) = hits?;
        Ok(results)
    }

    /// The hits of the page, and whether there are more.
    fn hits(&self, best: &[Ranked]) -> Result<(Vec<Hit>, bool)> {
        let options = self.options;
        let end = options.offset + options.k;
        // A document's first hit has its score, so the best sections are in the best documents.
        let (passed, documents) = match options.by_section {
            true => (0, best),
            false => {
                let start = options.offset.min(best.len());
                (options.offset, &best[start..end.min(best.len())])
            }
        };
        let findings = self.findings(documents)?;
        let mut highlighters: Vec<_> = self.shards.iter().map(|_| None).collect();
        gather(documents.iter().map(|&Ranked { shard, .. }| {
            let (shard, kept) = (
                &self.shards[shard as usize],
                &mut highlighters[shard as usize],
            );
            if kept.is_none() && self.reads_text() {
                *kept = Some(Highlighter::new(shard, &self.plan)?);
            }
            Ok(())
        }))?;

        let mut rows = Vec::new();
        for (at, (ranked, found)) in documents.iter().zip(&findings).enumerate() {
            let defining = match &highlighters[ranked.shard as usize] {
                Some(it) if options.by_section => it.defining_section(ranked.doc)?,
                _ => None,
            };
            let own = self.rows(&found.sections, &found.frequencies, defining)?;
            rows.extend(own.iter().map(|&row| ScoredRow {
                document: at,
                row,
                score: ranked.score - (own[0].gain - row.gain) * self.factor(ranked),
            }));
        }
        // Under a sort field, a document's sections stay together.
        let order = sorted_indices(rows.len(), &|a, b| match options.sort {
            None => (rows[b].score.partial_cmp(&rows[a].score)).unwrap_or(Ordering::Equal),
            Some(_) => Ordering::Equal,
        });
        let shown = (passed..end).zip(&order).skip(options.offset - passed);
        let make = || {
            gather(shown.clone().map(|(rank, &place)| {
                let ScoredRow {
                    document,
                    row,
                    score,
                } = rows[place];
                let ranked = Ranked {
                    score,
                    ..documents[document]
                };
                let highlighter = highlighters[ranked.shard as usize].as_ref();
                self.hit(
                    rank,
                    &ranked,
                    row,
                    &findings[document].frequencies,
                    highlighter,
                )
            }))
        };
        if self.reads_text() && self.shards.iter().any(ReadAhead::pays_in) {
            // A dry run notes which passages the hits need, so that they can be read in one go.
            let _dry_run = make();
            highlighters
                .iter()
                .flatten()
                .try_for_each(|it| it.ahead.read())?;
        }
        Ok((make()?, best.len().max(passed + rows.len()) > end))
    }

    pub(super) fn factor(&self, ranked: &Ranked) -> f64 {
        let standing = self.standing(ranked.shard as usize);
        standing.map_or(1.0, |standing| standing.factor(ranked.doc))
    }

    /// A section's title and anchor are stored with its text.
    fn reads_text(&self) -> bool {
        self.options.excerpts || self.options.by_section
    }

    fn hit(
        &self,
        rank: usize,
        ranked: &Ranked,
        row: Row,
        frequencies: &[Frequency],
        highlighter: Option<&Highlighter<'_>>,
    ) -> Result<Hit> {
        let (options, shard) = (self.options, &self.shards[ranked.shard as usize]);
        options.check_interrupt()?;
        let mut hit = Hit {
            score: ranked.score,
            length: ranked.length,
            ..Hit::default()
        };
        let record = if let Some(highlighter) = highlighter {
            let holds = |element: usize| frequencies[element].total() > 0.0;
            for (word, mut readings) in self.plan.optional_words() {
                if !readings.any(holds) {
                    hit.missing.get_or_insert_default().push(word.to_owned());
                }
            }
            let with_sections = rank < options.sections && !options.by_section;
            highlighter.show(ranked.doc, row.focus, &holds, with_sections, &mut hit)?
        } else {
            Record::read(shard.record(ranked.doc)?, shard.head.can)?
        };
        if IS_WHOLE && options.explain {
            hit.explanation = Some(self.explain(ranked, row, frequencies)?);
        }
        hit.language = shard
            .head
            .can
            .labels
            .then(|| match record.language.is_empty() {
                true => shard.head.settings.language.clone(),
                false => record.language,
            });
        (hit.id, hit.url, hit.title, hit.meta) = (record.id, record.url, record.title, record.meta);
        Ok(hit)
    }

    pub(super) fn findings(&self, hits: &[Ranked]) -> Result<Vec<Findings>> {
        let (options, mut all) = (self.options, vec![Findings::default(); hits.len()]);
        if !self.reads_text() && !options.explain {
            return Ok(all);
        }
        let place = |at: usize| (hits[at].shard, hits[at].doc);
        let order = sorted_indices(hits.len(), &|a, b| place(a).cmp(&place(b)));
        let shards = order.chunk_by(|&a, &b| hits[a].shard == hits[b].shard);
        gather(shards.map(|of_shard| {
            let shard = hits[of_shard[0]].shard as usize;
            let docs = Vec::from_iter(of_shard.iter().map(|&at| hits[at].doc));
            for (number, element) in self.plan.elements.iter().enumerate() {
                options.check_interrupt()?;
                let nature = element.nature;
                let is_name = matches!(nature.counting, Counting::Title | Counting::Definition);
                let found = match options.explain || nature.is_marked || is_name {
                    true => self.element_search(shard, number)?.frequencies(&docs),
                    false => vec![Frequency::default(); docs.len()],
                };
                for (&at, tf) in of_shard.iter().zip(found) {
                    all[at].frequencies.push(tf);
                }
            }
            if let Some(scorer) = self.section_scorer(shard, Some(&docs))? {
                let holds = |place: usize, element: usize| {
                    all[of_shard[place]].frequencies[element].total() > 0.0
                };
                for (&at, scores) in of_shard.iter().zip(scorer.score(&docs, &holds)?) {
                    all[at].sections = scores;
                }
            }
            Ok(())
        }))?;
        Ok(all)
    }
}
