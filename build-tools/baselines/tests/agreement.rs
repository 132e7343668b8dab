//! Both baselines give the core's hits, bit for bit, and the naive scorer's up to rounding.

#[allow(dead_code, reason = "the core's own tests use the rest")]
#[path = "../../../tests/core/support/mod.rs"]
mod support;

use std::sync::Arc;

use support::naive::{self, Collection};
use support::random::{Random, for_each_seed};
use support::scorers::Scoring;
use support::{MemoryIndex, generate};
use wavetop_baselines::{InvertedIndex, Traversal};
use wavetop_core::{Analyzer, Document, Error, Scorer, SearchOptions, Settings, Sort};

const TRAVERSALS: [Traversal; 2] = [Traversal::Exhaustive, Traversal::Wand];

fn sharded(random: &mut Random, settings: &Settings, documents: &[Document]) -> MemoryIndex {
    if random.one_in(2) {
        return support::index(settings, documents);
    }
    let parts = generate::partition(random, documents, 4);
    support::open(
        &parts
            .iter()
            .map(|part| support::shard(settings, part))
            .collect::<Vec<_>>(),
    )
}

#[test]
fn plain_indexes_rank_as_the_naive_scorer_and_the_core() {
    for_each_seed(42, |seed, random| {
        let (count, vocabulary) = (
            random.pick(&[1, 40, 127, 128, 129, 257, 1500]),
            random.pick(&[1, 4, 30, 500]),
        );
        let documents = generate::documents(random, count, vocabulary, 60);
        let settings = generate::settings(Analyzer::Plain, seed);
        let (index, collection) = (
            sharded(random, &settings, &documents),
            Collection::new(&documents),
        );
        // One for all queries, so that they meet lists that were made for other scorers.
        let inverted = InvertedIndex::new(&index);
        for _ in 0..25 {
            let elements = generate::query(
                random,
                &collection.texts,
                support::longest_phrase(&settings),
            );
            let (query, scoring, mode) = (
                naive::query_text(&elements),
                Scoring::random(random),
                generate::mode(random),
            );
            let expected = collection.score(&elements, mode, &scoring);
            for traversal in TRAVERSALS {
                let mut options = support::options(|o| {
                    (o.scorer, o.mode, o.k, o.excerpts) =
                        (scoring.scorer.clone(), mode, count, false)
                });
                let case = |options: &SearchOptions| {
                    format!("`{query}` by {traversal:?} with {options:?}")
                };
                naive::assert_complete(
                    &inverted.search(&query, &options, traversal).unwrap().hits,
                    &expected,
                    &case(&options),
                );
                for _ in 0..3 {
                    generate::vary(random, &mut options);
                    let hits = inverted.rank(&query, &options, traversal).unwrap().hits;
                    assert_eq!(
                        hits,
                        index.rank(&query, &options).unwrap().hits,
                        "{}",
                        case(&options)
                    );
                }
            }
        }
    });
}

#[test]
fn text_indexes_answer_as_the_core_with_fields_prefixes_and_identifiers() {
    let mut hits = 0;
    for_each_seed(28, |seed, random| {
        let (settings, documents) = (
            generate::settings(Analyzer::Text, seed),
            generate::awkward_collection(random, 300),
        );
        let (index, collection) = (
            sharded(random, &settings, &documents),
            Collection::new(&documents),
        );
        let inverted = InvertedIndex::new(&index);
        for _ in 0..40 {
            let query = generate::query_text(random, &collection, &settings)
                + random.pick(&["", "", " addLine", " +HTTPServer", " b"]);
            let mut options = generate::any_options(random);
            (options.filters, options.sort, options.counts, options.trace) = Default::default();
            for weight in [
                &mut options.weights.title,
                &mut options.weights.heading,
                &mut options.weights.body,
            ] {
                *weight = random.pick(&[0.0, 0.3, 1.0, 1.0, 3.0]);
            }
            let answer = |results: Result<_, Error>| {
                results.map(support::answer).map_err(|error| error.code())
            };
            let expected = answer(index.search(&query, &options));
            hits += expected.as_ref().map_or(0, |results| results.hits.len());
            for traversal in TRAVERSALS {
                let found = answer(inverted.search(&query, &options, traversal));
                assert_eq!(
                    found, expected,
                    "`{query}` by {traversal:?} with {options:?}"
                );
            }
        }
    });
    assert!(hits > 1000, "only {hits} hits were compared");
}

/// A thousand documents with `common`, of which the first and the last also have `rare`.
fn skewed_index() -> MemoryIndex {
    let text = |number| {
        if number % 999 == 0 {
            "common rare"
        } else {
            "common other"
        }
    };
    let documents: Vec<_> = (0..1000)
        .map(|number| Document::new(format!("{number:03}"), text(number)))
        .collect();
    support::index(&generate::settings(Analyzer::Plain, 0), &documents)
}

#[test]
fn wand_skips_what_the_exhaustive_traversal_scores() {
    let (index, options) = (skewed_index(), support::options(|o| o.k = 1));
    let inverted = InvertedIndex::new(&index);
    let scored = TRAVERSALS.map(|traversal| {
        inverted
            .rank("common rare", &options, traversal)
            .unwrap()
            .states
    });
    assert_eq!(scored, [1000, 2]);
}

#[test]
fn what_cannot_be_answered_is_refused() {
    type Change = fn(&mut SearchOptions);
    let cases: [(Change, &str); 7] = [
        (|o| o.counts = true, "unsupported"),
        (|o| o.trace = true, "unsupported"),
        (
            |o| {
                o.sort = Some(Sort {
                    field: "date".into(),
                    descending: true,
                })
            },
            "unsupported",
        ),
        (
            |o| o.filters = [("tag".into(), vec!["a".into()])].into(),
            "unsupported",
        ),
        (|o| o.k = usize::MAX, "limit"),
        (|o| o.interrupt = Some(Arc::new(true.into())), "interrupted"),
        // Only `other` has this df, and none of its documents could reach the top.
        (
            |o| (o.k, o.scorer) = (1, Scorer::formula("-1 / (df - 998) ^ 2 + 9 / df")),
            "formula",
        ),
    ];
    let index = skewed_index();
    for (change, code) in cases {
        for traversal in TRAVERSALS {
            let refusal =
                InvertedIndex::new(&index).rank("rare other", &support::options(change), traversal);
            assert_eq!(refusal.map_err(|error| error.code()), Err(code));
        }
    }
}
