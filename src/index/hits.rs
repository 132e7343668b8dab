//! From a ranking to the results that a user sees.

use super::Query;
use super::excerpts::{Highlighter, is_signal};
use crate::components::records::Record;
use crate::error::gather;
use crate::order::sorted_indices;
use crate::scoring::Frequency;
use crate::search::Effort;
use crate::{Explanation, Hit, Occur, Part, Ranked, Result, Results};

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

    /// The page that the options ask for, out of hits in order.
    pub fn page(&self, best: &[Ranked]) -> Result<Results> {
        let options = self.options;
        let mut highlighters: Vec<_> = self.shards.iter().map(|_| None).collect();
        let page = best.get(options.offset..).unwrap_or_default();
        let page = &page[..page.len().min(options.k)];
        let frequencies = self.frequencies(page)?;
        let hits = gather((0..page.len()).map(|at| {
            let highlighter = &mut highlighters[page[at].shard as usize];
            self.hit(
                options.offset + at,
                &page[at],
                &frequencies[at],
                highlighter,
            )
        }));
        let mut results = Results {
            more: best.len() > options.offset + options.k,
            elements: self
                .plan
                .elements
                .iter()
                .map(|element| element.info.clone())
                .collect(),
            corrections: self.plan.corrections.clone(),
            ..Results::default()
        };
        // Filters' values load together with the hits. Without filters, counting can wait for those.
        let has_filters = self
            .shards
            .iter()
            .any(|shard| !shard.head.filters.is_empty());
        if options.counts && (hits.is_ok() || has_filters) {
            self.count(&mut results)?;
        }
        results.hits = hits?;
        Ok(results)
    }

    fn hit<'a>(
        &'a self,
        rank: usize,
        ranked: &Ranked,
        frequencies: &[Frequency],
        highlighter: &mut Option<Highlighter<'a>>,
    ) -> Result<Hit> {
        let (options, shard) = (self.options, &self.shards[ranked.shard as usize]);
        options.check_interrupt()?;
        let mut hit = Hit {
            score: ranked.score,
            length: ranked.length,
            ..Hit::default()
        };
        let record = if options.excerpts {
            let highlighter = match highlighter {
                Some(highlighter) => highlighter,
                None => highlighter.insert(Highlighter::new(shard, &self.plan)?),
            };
            let holds = |element: usize| frequencies[element].total() > 0.0;
            for (word, mut readings) in self.plan.optional_words() {
                if !readings.any(holds) {
                    hit.missing.get_or_insert_default().push(word.to_owned());
                }
            }
            highlighter.show(ranked.doc, &holds, rank < options.sections, &mut hit)?
        } else {
            Record::read(shard.record(ranked.doc)?, shard.head.format)?
        };
        hit.explanation = options.explain.then(|| self.explain(ranked, frequencies));
        hit.language = (shard.head.format >= 2).then(|| match record.language.is_empty() {
            true => shard.head.settings.language.clone(),
            false => record.language,
        });
        (hit.id, hit.url, hit.title, hit.meta) = (record.id, record.url, record.title, record.meta);
        Ok(hit)
    }

    /// For each hit, each element's. Those that will not be shown are left at zero.
    fn frequencies(&self, hits: &[Ranked]) -> Result<Vec<Vec<Frequency>>> {
        let (options, mut all) = (self.options, vec![Vec::new(); hits.len()]);
        if !options.excerpts && !options.explain {
            return Ok(all);
        }
        let place = |at: usize| (hits[at].shard, hits[at].doc);
        let order = sorted_indices(hits.len(), &|a, b| place(a).cmp(&place(b)));
        for of_shard in order.chunk_by(|&a, &b| hits[a].shard == hits[b].shard) {
            let shard = hits[of_shard[0]].shard as usize;
            let docs = Vec::from_iter(of_shard.iter().map(|&at| hits[at].doc));
            for (number, element) in self.plan.elements.iter().enumerate() {
                options.check_interrupt()?;
                let found = match options.explain || !is_signal(element.info.kind) {
                    true => self.element_search(shard, number)?.frequencies(&docs),
                    false => vec![Frequency::default(); docs.len()],
                };
                of_shard
                    .iter()
                    .zip(found)
                    .for_each(|(&at, tf)| all[at].push(tf));
            }
        }
        Ok(all)
    }

    fn explain(&self, ranked: &Ranked, frequencies: &[Frequency]) -> Explanation {
        let mut parts = Vec::new();
        for (element, (scorer, &frequency)) in self.scorers.iter().zip(frequencies).enumerate() {
            if frequency.total() > 0.0 && self.plan.elements[element].info.occur != Occur::Excluded
            {
                let score = scorer.score(frequency, ranked.length.max(1).into());
                parts.push(Part {
                    element,
                    tf: frequency.total(),
                    score,
                });
            }
        }
        let document = self.document_scorer(ranked.shard as usize);
        Explanation {
            parts,
            document: document.score(ranked.doc, ranked.length),
        }
    }
}
