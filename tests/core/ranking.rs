//! Rank safety with the plain analyzer: every way to search gives what the naive scorer gives.

use wavetop_core::{
    Analyzer, Document, ElementKind, Layout, Occur, SearchOptions, Settings, Target,
};

use crate::support::naive::{self, Collection, Element};
use crate::support::random::{Random, for_each_seed};
use crate::support::scorers::Scoring;
use crate::support::{self, MemoryIndex, generate};

/// Holds the whole ranking against the naive scorer, up to rounding, and then random pages of it
/// against the whole, bit for bit.
pub fn check(
    random: &mut Random,
    index: &MemoryIndex,
    query: &str,
    options: &SearchOptions,
    expected: &naive::Expected,
) {
    let mut options = options.clone();
    (options.k, options.offset, options.excerpts) = (expected.len() + 5, 0, false);
    let case = |options: &SearchOptions| format!("`{query}` with {options:?}");
    let search = |options: &SearchOptions| {
        index
            .search(query, options)
            .unwrap_or_else(|error| panic!("{error} for {}", case(options)))
    };
    let all = search(&options).hits;
    naive::assert_complete(&all, expected, &case(&options));
    for _ in 0..6 {
        generate::vary(random, &mut options);
        let page = search(&options);
        let slice: Vec<_> = all
            .iter()
            .skip(options.offset)
            .take(options.k)
            .cloned()
            .collect();
        assert_eq!(page.hits, slice, "{}", case(&options));
        assert_eq!(
            page.more,
            all.len() > options.offset + options.k,
            "{}",
            case(&options)
        );
    }
}

fn check_query(
    random: &mut Random,
    index: &MemoryIndex,
    collection: &Collection,
    query: &[Element],
) {
    let (scoring, mode) = (Scoring::random(random), generate::mode(random));
    let options = support::options(|o| (o.scorer, o.mode) = (scoring.scorer.clone(), mode));
    let expected = collection.score(query, mode, &scoring);
    check(
        random,
        index,
        &naive::query_text(query),
        &options,
        &expected,
    );
}

fn check_collection(
    random: &mut Random,
    settings: &Settings,
    documents: &[Document],
    queries: usize,
) {
    let (index, collection) = (
        support::index(settings, documents),
        Collection::new(documents),
    );
    let stats = index.stats();
    assert_eq!(
        (stats.documents, stats.tokens),
        (documents.len() as u64, collection.tokens() as u64)
    );
    for _ in 0..queries {
        let query = generate::query(random, &collection.texts, support::longest_phrase(settings));
        check_query(random, &index, &collection, &query);
    }
}

#[test]
fn document_counts_around_powers_of_two() {
    const COUNTS: [usize; 25] = [
        1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 256, 257,
        512, 513,
    ];
    for_each_seed(COUNTS.len() * support::LAYOUTS.len(), |seed, random| {
        let vocabulary = random.pick(&[1, 2, 3, 8, 50]);
        let documents = generate::documents(random, COUNTS[seed % COUNTS.len()], vocabulary, 30);
        check_collection(
            random,
            &generate::settings(Analyzer::Plain, seed),
            &documents,
            12,
        );
    });
}

#[test]
fn thousands_of_documents_with_skewed_words() {
    for_each_seed(14, |seed, random| {
        let (count, vocabulary) = (
            random.pick(&[2047, 4096, 4097, 6000]),
            random.pick(&[30, 3000]),
        );
        let documents = generate::documents(random, count, vocabulary, 200);
        check_collection(
            random,
            &generate::settings(Analyzer::Plain, seed),
            &documents,
            30,
        );
    });
}

#[test]
fn queries_of_dozens_of_elements() {
    for_each_seed(14, |seed, random| {
        let count = random.pick(&[50, 3000]);
        let documents = generate::documents(random, count, 400, 60);
        let settings = generate::settings(Analyzer::Plain, seed);
        let (index, collection) = (
            support::index(&settings, &documents),
            Collection::new(&documents),
        );
        for _ in 0..6 {
            let (mut query, length) = (Vec::<Element>::new(), random.pick(&[7, 20, 60]));
            for _ in 0..length {
                let more = generate::query(
                    random,
                    &collection.texts,
                    support::longest_phrase(&settings),
                );
                query.extend(
                    more.into_iter()
                        .find(|element| element.occur == Occur::Optional),
                );
            }
            check_query(random, &index, &collection, &query);
        }
    });
}

#[test]
fn long_and_repetitive_documents() {
    for_each_seed(7, |seed, random| {
        let mut documents = generate::documents(random, 40, 3, 3000);
        documents.push(Document::new("one word", "b ".repeat(70_000)));
        documents.push(Document::new("two words", "b c ".repeat(300)));
        check_collection(
            random,
            &generate::settings(Analyzer::Plain, seed),
            &documents,
            12,
        );
    });
}

#[test]
fn explanations_give_exact_statistics_and_add_up() {
    for_each_seed(70, |seed, random| {
        let (settings, documents) = (
            generate::settings(Analyzer::Plain, seed),
            generate::small_collection(random),
        );
        let (index, collection) = (
            support::index(&settings, &documents),
            Collection::new(&documents),
        );
        let query = generate::query_text(random, &collection, &settings);
        let options =
            support::options(|o| (o.scorer, o.explain) = (Scoring::random(random).scorer, true));
        let results = index.search(&query, &options).unwrap();
        let columns: Vec<_> = results
            .elements
            .iter()
            .map(|element| collection.frequencies(&naive::words(&element.text)))
            .collect();
        for (element, tf) in results.elements.iter().zip(&columns) {
            assert_eq!(
                element.df as usize,
                tf.iter().filter(|&&tf| tf > 0).count(),
                "{element:?}"
            );
            assert_eq!(element.cf as usize, tf.iter().sum::<usize>(), "{element:?}");
        }
        for hit in &results.hits {
            let doc = collection.ids.iter().position(|id| *id == hit.id).unwrap();
            let explanation = hit.explanation.as_ref().unwrap();
            let mut sum = naive::Scored::default();
            sum.add(explanation.document);
            for part in &explanation.parts {
                assert_eq!(part.tf, columns[part.element][doc] as f64);
                sum.add(part.score);
            }
            assert!(
                (sum.score - hit.score).abs() <= 1e-12 * sum.magnitude,
                "{hit:?}"
            );
        }
    });
}

#[test]
fn multi_word_expressions_rank_as_the_phrases_that_they_report() {
    let mut expressions = 0;
    for_each_seed(60, |seed, random| {
        let settings =
            support::settings(Analyzer::Plain, support::LAYOUTS[seed % 6], Target::Native);
        let documents = generate::documents(random, 80, 60, 20);
        let (index, collection) = (
            support::index(&settings, &documents),
            Collection::new(&documents),
        );
        let words: Vec<_> = collection
            .texts
            .iter()
            .flatten()
            .skip(random.below(50))
            .take(5)
            .cloned()
            .collect();
        let (query, scoring) = (words.join(" "), Scoring::random(random));
        let mut options =
            support::options(|o| (o.mwe, o.mwe_threshold) = (true, random.pick(&[0.0, 2.0, 10.0])));
        options.scorer = scoring.scorer.clone();
        let mut parse = Vec::new();
        for element in index.search(&query, &options).unwrap().elements {
            expressions += usize::from(element.kind == ElementKind::Expression);
            let repeated = Element {
                words: naive::words(&element.text),
                occur: Occur::Optional,
            };
            parse.extend(vec![repeated; element.weight as usize]);
        }
        assert_eq!(
            parse
                .iter()
                .map(|element| element.words.len())
                .sum::<usize>(),
            words.len()
        );
        check(
            random,
            &index,
            &query,
            &options,
            &collection.score(&parse, options.mode, &scoring),
        );
    });
    assert!(expressions > 0);
}

#[test]
fn words_are_joined_when_their_association_reaches_the_threshold() {
    let texts = [
        "new york", "new york", "old town", "town old", "old hat", "hat town",
    ];
    let documents = texts
        .iter()
        .zip(0..)
        .map(|(text, id)| Document::new(format!("{id}"), *text));
    let settings = support::settings(Analyzer::Plain, (Layout::Full, None), Target::Native);
    let index = support::index(&settings, &documents.collect::<Vec<_>>());
    // Of 12 tokens: "new york" has (2/12) / (2/12 * 2/12) = 6, and "old town" 4/3.
    for (threshold, parse) in [
        (1.3, "new york|old town"),
        (5.9, "new york|old|town"),
        (6.1, "new|york|old|town"),
    ] {
        let options = support::options(|o| (o.mwe, o.mwe_threshold) = (true, threshold));
        let elements = index
            .search("new york old town", &options)
            .unwrap()
            .elements;
        assert_eq!(
            elements
                .iter()
                .map(|e| e.text.as_str())
                .collect::<Vec<_>>()
                .join("|"),
            parse
        );
    }
}
