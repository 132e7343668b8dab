//! The text analyzer's ranking as docs/queries.md describes it, worked out document by document.
//!
//! It knows just enough of tokenizing for the words that the tests write.

use std::collections::BTreeSet;

use wavetop_core::{Document, Mode, Occur, SearchOptions};

use super::naive::{Element, Expected, Scored};
use super::scorers::{Scoring, Variables};

const BODY: usize = 0;
const TITLE: usize = 1;
const HEADING: usize = 2;

fn stem(spelling: &str) -> String {
    if !spelling.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return spelling.to_owned();
    }
    frostem::Stemmer::new(frostem::Algorithm::English)
        .stem(spelling)
        .into_owned()
}

fn is_chinese(word: &str) -> bool {
    word.starts_with(|c| c >= '一')
}

/// The folded parts of a word, and the word whole if it is an identifier.
fn split(word: &str) -> (Vec<String>, Option<String>) {
    if is_chinese(word) {
        return (word.chars().map(String::from).collect(), None);
    }
    let fold = |part: &str| part.to_lowercase().replace('é', "e");
    let cut = word.replace("dL", "d_L");
    let parts: Vec<_> = cut.split('_').map(fold).collect();
    let whole = (parts.len() > 1).then(|| fold(word));
    (parts, whole)
}

/// The spellings of words in a row, with a gap between two Chinese ones.
fn spellings(words: &[&str]) -> Vec<String> {
    let mut all = Vec::new();
    for (at, word) in words.iter().enumerate() {
        if at > 0 && is_chinese(words[at - 1]) && is_chinese(word) {
            all.push("gap!".to_owned());
        }
        all.extend(split(word).0);
    }
    all
}

/// A title, a heading, or the text between headings. No phrase leaves one.
struct Stretch {
    field: usize,
    terms: Vec<String>,
    wholes: Vec<String>,
}

struct Page {
    id: String,
    title: Vec<String>,
    stretches: Vec<Stretch>,
}

/// For each position, the terms that may stand there.
type Pattern = Vec<BTreeSet<String>>;

/// One reading of a clause: its weight, and its occurrences in each field of each page.
struct Reading {
    weight: f64,
    counts: Vec<[usize; 3]>,
}

impl Reading {
    fn df(&self) -> usize {
        self.counts
            .iter()
            .filter(|&&counts| counts != [0; 3])
            .count()
    }
}

pub struct Site {
    pages: Vec<Page>,
    spellings: BTreeSet<String>,
    terms: BTreeSet<String>,
}

impl Site {
    /// Texts must have a word that is not Chinese on one side of each heading's start and end.
    pub fn new(documents: &[Document]) -> Self {
        let mut all = BTreeSet::new();
        let mut stretch = |field, text: &str| {
            let words: Vec<_> = text.split_whitespace().collect();
            let parts = spellings(&words);
            let wholes: Vec<_> = words.iter().filter_map(|word| split(word).1).collect();
            all.extend(parts.iter().chain(&wholes).cloned());
            let [terms, wholes] =
                [parts, wholes].map(|words| words.iter().map(|word| stem(word)).collect());
            Stretch {
                field,
                terms,
                wholes,
            }
        };
        let mut pages = Vec::new();
        for Document {
            id,
            title,
            text,
            headings,
            ..
        } in documents
        {
            let (mut stretches, mut end) = (vec![stretch(TITLE, title)], 0);
            for heading in headings {
                stretches.push(stretch(BODY, &text[end..heading.span.start]));
                stretches.push(stretch(HEADING, &text[heading.span.clone()]));
                end = heading.span.end;
            }
            stretches.push(stretch(BODY, &text[end..]));
            let title = title
                .split_whitespace()
                .flat_map(|word| split(word).0)
                .collect();
            pages.push(Page {
                id: id.clone(),
                title,
                stretches,
            });
        }
        all.remove("gap!");
        Self {
            pages,
            terms: all.iter().map(|spelling| stem(spelling)).collect(),
            spellings: all,
        }
    }

    /// Occurrences of any of the patterns.
    fn read(&self, weight: f64, patterns: &[Pattern]) -> Reading {
        let count = |page: &Page| {
            let mut counts = [0; 3];
            for Stretch {
                field,
                terms,
                wholes,
            } in &page.stretches
            {
                for pattern in patterns {
                    let fits = |window: &&[String]| {
                        window
                            .iter()
                            .zip(pattern)
                            .all(|(term, set)| set.contains(term))
                    };
                    counts[*field] += terms.windows(pattern.len()).filter(fits).count();
                    if let [set] = pattern.as_slice() {
                        counts[*field] +=
                            wholes.iter().filter(|whole| set.contains(*whole)).count();
                    }
                }
            }
            counts
        };
        Reading {
            weight,
            counts: self.pages.iter().map(count).collect(),
        }
    }

    /// A word stands for its stem, or for itself where the collection lacks that stem.
    fn exactly(&self, spellings: &[String]) -> Pattern {
        let term = |spelling: &String| {
            Some(stem(spelling))
                .filter(|stem| self.terms.contains(stem))
                .unwrap_or(spelling.clone())
        };
        spellings
            .iter()
            .map(|spelling| [term(spelling)].into())
            .collect()
    }

    fn has(&self, spelling: &str) -> bool {
        self.terms.contains(&stem(spelling)) || self.terms.contains(spelling)
    }

    /// The pattern with every completion in its last place, if there is one.
    fn completed(&self, spellings: &[String]) -> Option<Pattern> {
        let typed = spellings.last()?;
        let longer = |word: &&String| word.starts_with(typed) && *word != typed;
        let mut terms: BTreeSet<_> = self
            .spellings
            .iter()
            .filter(longer)
            .map(|word| stem(word))
            .collect();
        terms.extend(self.terms.iter().filter(longer).cloned());
        let mut pattern = self.exactly(spellings);
        (!terms.is_empty()).then(|| {
            terms.insert(typed.clone());
            pattern.last_mut().unwrap().extend(terms);
            pattern
        })
    }

    fn nearest(&self, typed: &str) -> Option<String> {
        let is_swap = |word: &str| {
            let differing = word
                .bytes()
                .zip(typed.bytes())
                .filter(|(a, b)| a != b)
                .count();
            word.len() == typed.len() && differing == 2
        };
        let is_word =
            |word: &str| word.len() >= 3 && word.bytes().all(|byte| byte.is_ascii_lowercase());
        let near = self
            .spellings
            .iter()
            .filter(|word| is_word(word) && is_word(typed))
            .filter_map(|word| {
                let edits = distance(word.as_bytes(), typed.as_bytes());
                let allowed = edits <= if typed.len() < 9 { 1 } else { 2 }
                    && (typed.len() >= 5 || is_swap(word));
                let df = || self.read(1.0, &[vec![[stem(word)].into()]]).df();
                allowed.then(|| (edits, std::cmp::Reverse(df()), word.clone()))
            });
        near.min().map(|(.., word)| word)
    }

    /// A clause's readings. `completion` is their weight beside a known word, if it is unfinished.
    fn readings(
        &self,
        clause: &Element,
        completion: Option<f64>,
        correct: bool,
        corrections: &mut Vec<String>,
    ) -> Vec<Reading> {
        let words: Vec<&str> = clause.words.iter().map(String::as_str).collect();
        let (parts, whole) = (
            spellings(&words),
            split(words[0]).1.map(|whole| vec![whole]),
        );
        let known = split(words[words.len() - 1])
            .0
            .iter()
            .all(|part| self.has(part));
        let forms = || [&parts].into_iter().chain(&whole);
        let completed: Vec<_> = forms()
            .filter_map(|form| completion.and(self.completed(form)))
            .collect();
        if let [typed] = whole.as_ref().unwrap_or(&parts).as_slice()
            && correct
            && clause.occur != Occur::Excluded
            && !(known || self.has(typed))
            && completed.is_empty()
            && let Some(nearest) = self.nearest(typed)
        {
            corrections.push(format!("{typed} {nearest}"));
            return vec![self.read(0.5, &[self.exactly(&[nearest])])];
        }
        let share = if whole.is_some() { 0.5 } else { 1.0 };
        let mut readings: Vec<_> = forms()
            .map(|form| self.read(share, &[self.exactly(form)]))
            .collect();
        readings.extend(
            completion.map(|weight| self.read(if known { weight } else { 1.0 }, &completed)),
        );
        readings
    }

    /// The query as a whole title, which counts as four occurrences in it.
    fn whole_title(&self, query: &[Element]) -> Reading {
        let wanted = query
            .iter()
            .filter(|clause| clause.occur != Occur::Excluded);
        let words: Vec<_> = wanted
            .flat_map(|clause| &clause.words)
            .flat_map(|word| split(word).0)
            .collect();
        let counts = |page: &Page| [0, usize::from(!words.is_empty() && page.title == words), 0];
        Reading {
            weight: 1.0,
            counts: self.pages.iter().map(counts).collect(),
        }
    }

    /// Every match, whatever the filters, and the corrections as `from to`.
    pub fn score(
        &self,
        query: &[Element],
        options: &SearchOptions,
        scoring: &Scoring,
    ) -> (Expected, Vec<String>) {
        let weights = [
            options.weights.body,
            options.weights.title,
            options.weights.heading,
        ];
        let (mut clauses, mut corrections) = (Vec::new(), Vec::new());
        for (at, clause) in query.iter().enumerate() {
            let is_open =
                at + 1 == query.len() && clause.words.len() == 1 && clause.occur != Occur::Excluded;
            let completion =
                (options.prefix && is_open).then_some(if at == 0 { 1.0 / 1024.0 } else { 0.25 });
            let readings = self.readings(clause, completion, options.correct, &mut corrections);
            clauses.push(match clause.occur {
                Occur::Excluded => (Occur::Excluded, [1.0; 3], readings),
                _ if options.mode == Mode::And => (Occur::Required, weights, readings),
                occur => (occur, weights, readings),
            });
        }
        clauses.push((
            Occur::Optional,
            weights.map(|weight| 4.0 * weight),
            vec![self.whole_title(query)],
        ));

        let length = |page: &Page| {
            page.stretches
                .iter()
                .map(|stretch| stretch.terms.len())
                .sum::<usize>()
        };
        let mut variables = Variables {
            documents: self.pages.len() as f64,
            tokens: self.pages.iter().map(length).sum::<usize>() as f64,
            ..Variables::default()
        };
        let mut scores = vec![(Scored::default(), false, true); self.pages.len()];
        let wanted = clauses
            .iter()
            .filter(|(occur, ..)| *occur != Occur::Excluded);
        let present = wanted
            .flat_map(|(.., readings)| readings)
            .filter(|reading| reading.df() > 0);
        variables.query_weight = present.map(|reading| reading.weight).sum();
        for (occur, weights, readings) in &clauses {
            let mut held = vec![false; self.pages.len()];
            for reading in readings {
                (variables.df, variables.cf) = (
                    reading.df() as f64,
                    reading.counts.as_flattened().iter().sum::<usize>() as f64,
                );
                for (doc, counts) in reading.counts.iter().enumerate() {
                    let tf: f64 = counts
                        .iter()
                        .zip(weights)
                        .map(|(&count, weight)| count as f64 * weight)
                        .sum();
                    if tf > 0.0 {
                        let len = length(&self.pages[doc]) as f64;
                        scores[doc].0.add(
                            reading.weight
                                * (scoring.element)(Variables {
                                    tf,
                                    len,
                                    ..variables
                                }),
                        );
                        held[doc] = true;
                    }
                }
            }
            for ((_, holds_any, is_allowed), held) in scores.iter_mut().zip(held) {
                *holds_any |= held;
                *is_allowed &= *occur
                    != if held {
                        Occur::Excluded
                    } else {
                        Occur::Required
                    };
            }
        }
        let mut expected = Expected::new();
        for (page, (mut scored, holds_any, is_allowed)) in self.pages.iter().zip(scores) {
            if holds_any && is_allowed {
                scored.length = length(page) as u32;
                scored.add((scoring.document)(Variables {
                    len: scored.length.into(),
                    ..variables
                }));
                expected.insert(page.id.clone(), scored);
            }
        }
        (expected, corrections)
    }
}

/// Edit distance by the full table, with a swap of neighbours as one edit.
fn distance(a: &[u8], b: &[u8]) -> usize {
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))) {
        table[i][j] = if i == 0 || j == 0 {
            i + j
        } else {
            let changed = table[i - 1][j - 1] + usize::from(a[i - 1] != b[j - 1]);
            let is_swap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            let swapped = if is_swap {
                table[i - 2][j - 2] + 1
            } else {
                changed
            };
            changed
                .min(swapped)
                .min(table[i - 1][j] + 1)
                .min(table[i][j - 1] + 1)
        };
    }
    table[a.len()][b.len()]
}
