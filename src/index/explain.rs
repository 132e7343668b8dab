//! Explanations: all the numbers from which a person can work a score out.

use std::collections::BTreeMap;

use super::Query;
use super::sections::Row;
use crate::components::field::{EMPHASIS_STEPS, Field};
use crate::components::numbers::LINKS;
use crate::query::Counting;
use crate::scoring::Frequency;
use crate::{Analyzer, Explanation, Part, Ranked, Result, Scoring, SectionExplanation};

impl Query<'_> {
    /// What is the same for all hits.
    pub(super) fn scoring(&self) -> Scoring {
        let (plan, scorer) = (&self.plan, &self.options.scorer);
        let is_text = plan.profile.analyzer == Analyzer::Text;
        Scoring {
            scorer: scorer.completed(plan.profile.defaults()),
            weights: is_text.then(|| self.weights.in_full()),
            documents: plan.documents,
            tokens: plan.tokens,
            query_weight: self.query_weight,
        }
    }

    /// `frequencies` has one for each element.
    pub(super) fn explain(
        &self,
        ranked: &Ranked,
        row: Row,
        frequencies: &[Frequency],
    ) -> Result<Explanation> {
        let (shard, mut explanation) = (ranked.shard as usize, Explanation::default());
        for (element, (scorer, &frequency)) in self.scorers.iter().zip(frequencies).enumerate() {
            let mut part = Part {
                element,
                ..Part::default()
            };
            (part.tf, part.score) = match &self.plan.elements[element] {
                it if it.only_selects() => continue,
                it if it.nature.counting == Counting::BestSection && row.gain > 0.0 => {
                    explanation.section = self.explain_section(ranked, row, frequencies)?;
                    (1.0, row.gain)
                }
                it if frequency.total() > 0.0 => {
                    if it.nature.counting == Counting::Fields {
                        part.fields = self.occurrences(ranked, element)?;
                    }
                    let length = ranked.length.max(1).into();
                    (frequency.total(), scorer.score(frequency, length))
                }
                _ => continue,
            };
            explanation.parts.push(part);
        }
        explanation.document = self.document_scorer(shard).score(ranked.doc, ranked.length);
        explanation.factor = Some(self.factor(ranked)).filter(|&factor| factor != 1.0);
        for name in &self.plan.profile.numbers {
            let value = self.shards[shard].column(name)?.get(ranked.doc);
            explanation.numbers.insert(name.clone(), value);
        }
        if self.weights.is_fielded {
            explanation.numbers.entry(LINKS.to_owned()).or_default();
        }
        Ok(explanation)
    }

    /// How often an element stands in each field of a hit.
    fn occurrences(&self, ranked: &Ranked, element: usize) -> Result<BTreeMap<String, f64>> {
        let shard = ranked.shard as usize;
        let (matches, root) = (&self.matches[shard][element], self.shards[shard].root());
        let count = |field| Ok(f64::from(matches.counts(field, &[ranked.doc], root)?[0]));
        let (title, heading) = (count(Field::Title)?, count(Field::Heading)?);
        let emphasis = (count(Field::Stressed)? - count(Field::Muted)?) / EMPHASIS_STEPS;
        Ok(by_name([
            count(Field::Text)? - title - heading + emphasis,
            title,
            heading,
            count(Field::Link)?,
            count(Field::Keyword)?,
        ]))
    }

    fn explain_section(
        &self,
        ranked: &Ranked,
        row: Row,
        frequencies: &[Frequency],
    ) -> Result<Option<SectionExplanation>> {
        let (doc, mut parts) = (ranked.doc, Vec::new());
        let Some(scorer) = self.section_scorer(ranked.shard as usize, Some(&[doc]))? else {
            return Ok(None);
        };
        for (element, frequency) in frequencies.iter().enumerate() {
            let alone = scorer.score(&[doc], &|_, it| it == element && frequency.total() > 0.0)?;
            let score = scorer.term.weight * alone[0][row.section].score;
            if score > 0.0 {
                let [body, title, heading, link] = scorer.occurrences(doc, row.section, element)?;
                let weights = &self.weights;
                parts.push(Part {
                    element,
                    tf: body * weights.body
                        + title * weights.title
                        + heading * weights.heading
                        + link * weights.link,
                    score,
                    fields: by_name([body, title, heading, link, 0.0]),
                    df: Some(self.plan.sections_with(element)),
                });
            }
        }
        let (length, links) = scorer.length_and_links(doc, row.section)?;
        Ok(Some(SectionExplanation {
            length,
            links,
            parts,
        }))
    }
}

fn by_name(counts: [f64; 5]) -> BTreeMap<String, f64> {
    let names = ["body", "title", "heading", "link", "keyword"].map(str::to_owned);
    let named = names.into_iter().zip(counts);
    named.filter(|&(_, count)| count != 0.0).collect()
}
