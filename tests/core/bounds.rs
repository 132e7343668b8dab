//! Bounds hold where they are most likely to fail, and they do prune.

use std::collections::BTreeMap;

use wavetop_core::{Algorithm, Analyzer, Document, Fate, Layout, Occur, Scorer, Target};

use crate::support::naive::{self, Collection, Element};
use crate::support::random::{Random, for_each_seed};
use crate::support::scorers::Scoring;
use crate::support::{self, generate};

fn repeated(id: usize, counts: &[(&str, usize)]) -> Document {
    let words = counts
        .iter()
        .map(|(word, count)| format!("{word} ").repeat(*count));
    Document::new(format!("d{id}"), words.collect::<String>())
}

/// A count on or beside a border of what an index rounds to: a few bits, times a power of two.
fn border(random: &mut Random, most_bits: usize) -> usize {
    let number = random.within(1..=32) << random.below(most_bits - 4);
    number + random.below(3) - 1
}

/// A few documents hold nearly all of a word, so that its rounded maximum passes its total.
fn lopsided(random: &mut Random) -> Vec<Document> {
    let mut documents = Vec::new();
    for id in 0..random.pick(&[3, 40, 200]) {
        let (is_huge, filler) = (id < 3 && random.one_in(2), border(random, 6));
        let mut count = |word| match is_huge {
            true => (word, border(random, 12)),
            false => (word, random.skewed(3)),
        };
        documents.push(repeated(id, &[count("x"), count("y"), ("z", filler)]));
    }
    documents
}

/// 25 collections with 200 cases each. `WAVETOP_SEEDS=200` makes that a million.
#[test]
fn poles_and_huge_frequencies_rank_as_the_naive_scorer_does() {
    for_each_seed(25, |seed, random| {
        let (settings, documents) = (generate::settings(Analyzer::Plain, seed), lopsided(random));
        let (index, collection) = (
            support::index(&settings, &documents),
            Collection::new(&documents),
        );
        let mut phrases = ["x", "y", "z", "x x", "x y", "y y y"]
            .map(naive::words)
            .to_vec();
        phrases.retain(|words| words.len() <= support::longest_phrase(&settings));
        let counted: BTreeMap<_, _> = phrases
            .iter()
            .map(|words| (words, collection.frequencies(words)))
            .collect();
        for _ in 0..200 {
            let element = |_| Element {
                words: random.pick(&phrases),
                occur: Occur::Optional,
            };
            let query: Vec<_> = (0..1 + seed % 3).map(element).collect();
            let scoring = if random.one_in(4) {
                Scoring::random(random)
            } else {
                Scoring::near_pole(random)
            };
            let mut options = support::options(|o| {
                (o.scorer, o.mode) = (scoring.scorer.clone(), generate::mode(random))
            });
            let columns: Vec<_> = query
                .iter()
                .map(|element| counted[&element.words].clone())
                .collect();
            let expected = collection.score_counted(&query, &columns, options.mode, &scoring);

            let text = naive::query_text(&query);
            (options.k, options.excerpts) = (documents.len(), false);
            let all = index.search(&text, &options).unwrap().hits;
            naive::assert_complete(&all, &expected, &format!("`{text}` with {options:?}"));
            generate::vary(random, &mut options);
            let page = all.iter().skip(options.offset).take(options.k);
            let hits = index.search(&text, &options).unwrap().hits;
            assert!(hits.iter().eq(page), "`{text}` with {options:?}");
        }
    });
}

#[test]
fn a_maximum_that_is_rounded_up_past_a_pole_loses_no_hit() {
    let counts = |id| match id {
        0..100 => [("x", 1), ("y", 1)],
        100..200 => [("x", 1), ("y", 2100)],
        _ => [("x", 2050), ("y", 0)],
    };
    let documents: Vec<_> = (0..=200).map(|id| repeated(id, &counts(id))).collect();
    let settings = support::settings(Analyzer::Plain, (Layout::Full, None), Target::Native);
    let index = support::index(&settings, &documents);
    let [greedy, exhaustive] = [Algorithm::Greedy, Algorithm::Exhaustive].map(|algorithm| {
        let scorer = Scorer::formula("tf/(cf-tf+1)");
        let options = support::options(|o| (o.scorer, o.algorithm) = (scorer, algorithm));
        index.search("x", &options).unwrap().hits
    });
    assert_eq!(
        (greedy[0].id.as_str(), greedy[0].score),
        ("d200", 2050.0 / 201.0)
    );
    assert_eq!(greedy, exhaustive);
}

#[test]
fn greedy_prunes_most_documents_for_common_words() {
    for_each_seed(2, |seed, random| {
        let analyzer = [Analyzer::Plain, Analyzer::Text][seed % 2];
        let settings = support::settings(analyzer, (Layout::Full, None), Target::Native);
        let documents = generate::documents(random, 1 << 16, 50, 60);
        let index = support::index(&settings, &documents);
        let query = [2, 3, 4].map(generate::word).join(" ");
        // Small nodes are scored whole, so without `leaves` only a scorer that favours some lengths prunes.
        for (leaves, scorer, most) in [
            (true, Scorer::default(), 100),
            (false, Scorer::named("tfidf"), 3 << 14),
        ] {
            let options =
                support::options(|o| (o.trace, o.leaves, o.scorer) = (true, leaves, scorer));
            let trace = index.search(&query, &options).unwrap().trace.unwrap();
            let [scored, pruned] = [Fate::Scored, Fate::Pruned].map(|fate| {
                let nodes = trace.iter().filter(|node| node.fate == fate);
                nodes.map(|node| node.end - node.first).sum::<u32>()
            });
            assert!(
                scored <= most && pruned >= 1 << 14,
                "{scored} scored, {pruned} pruned; leaves: {leaves}"
            );
        }
    });
}
