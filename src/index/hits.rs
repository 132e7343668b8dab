//! From a ranking to the results that a user sees.

use super::Query;
use super::excerpts::Highlighter;
use crate::components::records::Record;
use crate::error::gather;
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
        let page = best.iter().enumerate().skip(options.offset).take(options.k);
        let hits = gather(page.map(|(rank, ranked)| {
            self.hit(rank, ranked, &mut highlighters[ranked.shard as usize])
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
        highlighter: &mut Option<Highlighter<'a>>,
    ) -> Result<Hit> {
        let (options, shard) = (self.options, &self.shards[ranked.shard as usize]);
        options.check_interrupt()?;
        let mut hit = Hit {
            score: ranked.score,
            length: ranked.length,
            ..Hit::default()
        };
        let frequencies = match options.excerpts || options.explain {
            true => self.frequencies(ranked)?,
            false => Vec::new(),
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
        hit.explanation = options.explain.then(|| self.explain(ranked, &frequencies));
        hit.language = (shard.head.format >= 2).then(|| match record.language.is_empty() {
            true => shard.head.settings.language.clone(),
            false => record.language,
        });
        (hit.id, hit.url, hit.title, hit.meta) = (record.id, record.url, record.title, record.meta);
        Ok(hit)
    }

    /// Each element's, in one hit.
    fn frequencies(&self, ranked: &Ranked) -> Result<Vec<Frequency>> {
        let mut frequencies = Vec::new();
        for element in 0..self.plan.elements.len() {
            let search = self.element_search(ranked.shard as usize, element)?;
            frequencies.append(&mut search.frequencies(&[ranked.doc]));
        }
        Ok(frequencies)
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
