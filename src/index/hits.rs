//! From a ranking to the results that a user sees.

use super::Query;
use super::excerpts::Highlighter;
use crate::components::records::Record;
use crate::error::gather;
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
        let page = best.iter().skip(options.offset).take(options.k);
        // Both are started before either can fail, so that their chunks load together.
        let hits =
            gather(page.map(|ranked| self.hit(ranked, &mut highlighters[ranked.shard as usize])));
        let (total, counts) = options.counts.then(|| self.counts()).transpose()?.unzip();
        Ok(Results {
            hits: hits?,
            more: best.len() > options.offset + options.k,
            elements: self
                .plan
                .elements
                .iter()
                .map(|element| element.info.clone())
                .collect(),
            corrections: self.plan.corrections.clone(),
            total,
            counts,
            ..Results::default()
        })
    }

    fn hit<'a>(
        &'a self,
        ranked: &Ranked,
        highlighter: &mut Option<Highlighter<'a>>,
    ) -> Result<Hit> {
        self.options.check_interrupt()?;
        let shard = &self.shards[ranked.shard as usize];
        let (record, excerpt, section) = if self.options.excerpts {
            let highlighter = match highlighter {
                Some(highlighter) => highlighter,
                None => highlighter.insert(Highlighter::new(shard, &self.plan)?),
            };
            highlighter.excerpt(ranked.doc)?
        } else {
            (
                Record::read(shard.record(ranked.doc)?, shard.head.format)?,
                String::new(),
                None,
            )
        };
        Ok(Hit {
            id: record.id,
            score: ranked.score,
            url: record.url,
            title: record.title,
            excerpt,
            length: ranked.length,
            meta: record.meta,
            language: (shard.head.format >= 2).then(|| match record.language.is_empty() {
                true => shard.head.settings.language.clone(),
                false => record.language,
            }),
            section,
            explanation: self
                .options
                .explain
                .then(|| self.explain(ranked))
                .transpose()?,
        })
    }

    fn explain(&self, ranked: &Ranked) -> Result<Explanation> {
        let (shard, length) = (ranked.shard as usize, ranked.length);
        let mut parts = Vec::new();
        for (element, scorer) in self.scorers.iter().enumerate() {
            let frequency = self
                .element_search(shard, element)?
                .frequencies(&[ranked.doc])[0];
            if frequency.total() > 0.0 && self.plan.elements[element].info.occur != Occur::Excluded
            {
                let score = scorer.score(frequency, length.max(1).into());
                parts.push(Part {
                    element,
                    tf: frequency.total(),
                    score,
                });
            }
        }
        Ok(Explanation {
            parts,
            document: self.document_scorer(shard).score(ranked.doc, length),
        })
    }
}
