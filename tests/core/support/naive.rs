//! Scores every document by counting words in it. It shares no code with the index.

use std::collections::BTreeMap;

use wavetop_core::{Document, Hit, Mode, Occur};

use super::scorers::{Scoring, Variables};

/// A word or a phrase of a query.
#[derive(Clone, Debug, PartialEq)]
pub struct Element {
    pub words: Vec<String>,
    pub occur: Occur,
}

pub fn query_text(elements: &[Element]) -> String {
    let written = elements.iter().map(|element| {
        let sign = match element.occur {
            Occur::Required => "+",
            Occur::Excluded => "-",
            _ => "",
        };
        let quote = if element.words.len() > 1 { "\"" } else { "" };
        format!("{sign}{quote}{}{quote}", element.words.join(" "))
    });
    written.collect::<Vec<_>>().join(" ")
}

pub fn words(text: &str) -> Vec<String> {
    let pieces = text.split(|c: char| !c.is_alphanumeric());
    pieces
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// Overlaps count.
pub fn occurrences(text: &[String], phrase: &[String]) -> usize {
    text.windows(phrase.len())
        .filter(|window| *window == phrase)
        .count()
}

/// A matching document.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scored {
    /// How many of the query's optional words it lacks, with the text analyzer.
    pub lacks: usize,
    pub length: u32,
    pub score: f64,
    /// The size of the score's terms, against which rounding is measured.
    pub magnitude: f64,
}

impl Scored {
    pub fn add(&mut self, term: f64) {
        self.score += term;
        self.magnitude += term.abs();
    }
}

/// By id.
pub type Expected = BTreeMap<String, Scored>;

/// A collection as the plain analyzer sees it.
pub struct Collection {
    pub ids: Vec<String>,
    pub texts: Vec<Vec<String>>,
}

impl Collection {
    pub fn new(documents: &[Document]) -> Self {
        Self {
            ids: documents
                .iter()
                .map(|document| document.id.clone())
                .collect(),
            texts: documents
                .iter()
                .map(|d| words(&format!("{} {}", d.title, d.text)))
                .collect(),
        }
    }

    pub fn tokens(&self) -> usize {
        self.texts.iter().map(Vec::len).sum()
    }

    pub fn frequencies(&self, phrase: &[String]) -> Vec<usize> {
        self.texts
            .iter()
            .map(|text| occurrences(text, phrase))
            .collect()
    }

    /// A repeated element is scored each time, which is the paper's factor f_Qq.
    pub fn score(&self, query: &[Element], mode: Mode, scoring: &Scoring) -> Expected {
        let columns: Vec<_> = query
            .iter()
            .map(|element| self.frequencies(&element.words))
            .collect();
        self.score_counted(query, &columns, mode, scoring)
    }

    /// The same, given each element's [frequencies](Self::frequencies).
    pub fn score_counted(
        &self,
        query: &[Element],
        columns: &[Vec<usize>],
        mode: Mode,
        scoring: &Scoring,
    ) -> Expected {
        let (excluded, wanted): (Vec<_>, Vec<_>) = query
            .iter()
            .zip(columns)
            .partition(|(element, _)| element.occur == Occur::Excluded);
        let statistics: Vec<_> = (wanted.iter())
            .map(|(_, tf)| {
                (
                    tf.iter().filter(|&&tf| tf > 0).count(),
                    tf.iter().sum::<usize>(),
                )
            })
            .collect();
        let mut variables = Variables {
            documents: self.texts.len() as f64,
            tokens: self.tokens() as f64,
            query_weight: statistics.iter().filter(|(df, _)| *df > 0).count() as f64,
            ..Variables::default()
        };
        let mut expected = Expected::new();
        for (doc, text) in self.texts.iter().enumerate() {
            let is_needed =
                |element: &Element| mode == Mode::And || element.occur == Occur::Required;
            if wanted.iter().all(|(_, tf)| tf[doc] == 0)
                || wanted
                    .iter()
                    .any(|(element, tf)| tf[doc] == 0 && is_needed(element))
                || excluded.iter().any(|(_, tf)| tf[doc] > 0)
            {
                continue;
            }
            variables.len = text.len() as f64;
            let mut scored = Scored {
                length: text.len() as u32,
                ..Scored::default()
            };
            scored.add((scoring.document)(variables));
            for ((_, tf), &(df, cf)) in wanted.iter().zip(&statistics) {
                if tf[doc] > 0 {
                    let (tf, df, cf) = (tf[doc] as f64, df as f64, cf as f64);
                    scored.add((scoring.element)(Variables {
                        tf,
                        df,
                        cf,
                        ..variables
                    }));
                }
            }
            expected.insert(self.ids[doc].clone(), scored);
        }
        expected
    }
}

/// Checks that `hits` are all the expected documents, with their scores, in the promised order.
pub fn assert_complete(hits: &[Hit], expected: &Expected, case: &str) {
    for hit in hits {
        let Some(scored) = expected.get(&hit.id) else {
            panic!("{} is no match for {case}", hit.id)
        };
        assert_eq!(hit.length, scored.length, "length of {} for {case}", hit.id);
        let close = (hit.score - scored.score).abs() <= 1e-9 * scored.magnitude + 1e-13;
        assert!(
            close,
            "{} scores {}, not {}, for {case}",
            hit.id, hit.score, scored.score
        );
    }
    assert_eq!(hits.len(), expected.len(), "number of hits for {case}");
    for pair in hits.windows(2) {
        let key = |hit: &Hit| (-hit.score, hit.length, hit.id.clone());
        assert!(
            key(&pair[0]) < key(&pair[1]),
            "{pair:?} are out of order for {case}"
        );
    }
}
