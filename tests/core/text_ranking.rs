//! Rank safety with the text analyzer: fields, stems, prefixes, corrections, filters and sorting.

use std::collections::BTreeMap;

use wavetop_core::{Analyzer, Document, Heading, Hit, Occur, SearchOptions, Sort};

use crate::ranking::check;
use crate::support::naive::{self, Element};
use crate::support::naive_text::Site;
use crate::support::random::{Random, for_each_seed};
use crate::support::scorers::Scoring;
use crate::support::{self, LAYOUTS, MemoryIndex, generate};

const WORDS: [&str; 26] = [
    "the",
    "run",
    "Connects",
    "line",
    "add",
    "snow",
    "running",
    "connection",
    "happy",
    "lines",
    "log",
    "The",
    "files",
    "Café",
    "runs",
    "HAPPINESS",
    "connector",
    "runway",
    "snowplough",
    "cafe",
    "linen",
    "liner",
    "addLine",
    "log_file",
    "addLines",
    "addline",
];
/// Phrases are drawn from the words before the identifiers.
const SIMPLE: usize = 22;
const CHINESE: [&str; 5] = ["図", "図書", "書館", "図書館", "館図"];
const TAGS: [&str; 4] = ["red", "green", "blue", "dark red"];
const DATES: [&str; 7] = ["-3", "2", "10", "10.5", "2024-01-09", "Apple", "pear"];

/// A line of words that ends in an English one.
fn line(random: &mut Random, most: usize) -> String {
    let mut words = Vec::new();
    for _ in 0..random.skewed(most) {
        words.push(if random.one_in(6) {
            random.pick(&CHINESE)
        } else {
            WORDS[random.skewed(WORDS.len())]
        });
    }
    words.push(random.pick(&WORDS));
    words.join(" ")
}

fn page(random: &mut Random, number: usize) -> Document {
    let mut page = Document::new(format!("{}{number}", random.pick(&["a", "b"])), "");
    if !random.one_in(5) {
        page.title = line(random, 3);
    }
    for _ in 0..random.skewed(6) {
        let (start, is_heading) = (page.text.len(), random.one_in(3));
        page.text += &line(random, if is_heading { 3 } else { 30 });
        if is_heading {
            page.headings.push(Heading {
                span: start..page.text.len(),
                anchor: format!("at{start}"),
            });
        }
        page.text.push('\n');
    }
    for name in ["colour", "shade"] {
        let tags: Vec<String> = TAGS
            .into_iter()
            .filter(|_| random.one_in(3))
            .map(Into::into)
            .collect();
        page.filters.insert(
            name.into(),
            if number == 0 {
                vec![TAGS[0].into()]
            } else {
                tags
            },
        );
    }
    if number == 0 || !random.one_in(4) {
        page.sort.insert("date".into(), random.pick(&DATES).into());
    }
    page
}

/// Words, identifiers, phrases, typos and beginnings of words, or a page's title.
fn query(random: &mut Random, pages: &[Document], phrases: bool) -> Vec<Element> {
    let clause = |words: Vec<&str>, occur| Element {
        words: words.into_iter().map(Into::into).collect(),
        occur,
    };
    let title = &pages[random.below(pages.len())].title;
    if phrases && !title.is_empty() && random.one_in(6) {
        return title
            .split(' ')
            .map(|word| clause(vec![word], Occur::Optional))
            .collect();
    }
    let mut query = Vec::new();
    for _ in 0..random.within(1..=3) {
        let occur = if random.one_in(5) {
            random.pick(&[Occur::Required, Occur::Excluded])
        } else {
            Occur::Optional
        };
        let word = random
            .pick(&WORDS[..SIMPLE])
            .replace('é', "e")
            .to_lowercase();
        let typo = [&word[..1], &word[2..3], &word[1..2], &word[3..]].concat();
        let words = match random.below(if phrases { 10 } else { 6 }) {
            0 => vec![typo.as_str()],
            1 | 2 => vec![&word[..random.within(1..=word.len())]],
            3..6 => vec![word.as_str()],
            6 => vec![random.pick(&WORDS[SIMPLE..])],
            7 => (0..random.within(1..=2))
                .map(|_| random.pick(&CHINESE))
                .collect(),
            _ => (0..random.within(2..=3))
                .map(|_| WORDS[random.skewed(SIMPLE)])
                .collect(),
        };
        query.push(clause(words, occur));
    }
    // A query that only excludes is the one way to list a filter's pages, and is tested as a story.
    query[0].occur = random.pick(&[Occur::Optional, Occur::Optional, Occur::Required]);
    query
}

fn options(random: &mut Random, scoring: &Scoring) -> SearchOptions {
    support::options(|options| {
        (options.scorer, options.mode) = (scoring.scorer.clone(), generate::mode(random));
        (options.prefix, options.correct) = (random.one_in(3), !random.one_in(4));
        if random.one_in(2) {
            let weights = &mut options.weights;
            [weights.title, weights.heading, weights.body] =
                [(); 3].map(|()| random.pick(&[0.0, 0.25, 1.0, 2.5, 10.0]));
        }
        for name in ["colour", "shade"] {
            if random.one_in(4) {
                let values = (0..random.within(1..=2)).map(|_| random.pick(&TAGS).to_owned());
                options.filters.insert(name.into(), values.collect());
            }
        }
    })
}

/// Whether a page passes every filter but the one named.
fn passes(page: &Document, options: &SearchOptions, except: &str) -> bool {
    let mut others = options.filters.iter().filter(|(name, _)| *name != except);
    others.all(|(name, values)| {
        values
            .iter()
            .any(|value| page.filters[name].contains(value))
    })
}

fn check_counts(index: &MemoryIndex, query: &str, options: &SearchOptions, matching: &[&Document]) {
    let mut counts: BTreeMap<String, BTreeMap<String, u64>> = BTreeMap::new();
    for name in ["colour", "shade"] {
        let values = counts.entry(name.into()).or_default();
        for page in matching.iter().filter(|page| passes(page, options, name)) {
            page.filters[name]
                .iter()
                .for_each(|value| *values.entry(value.clone()).or_default() += 1);
        }
    }
    let total = matching
        .iter()
        .filter(|page| passes(page, options, ""))
        .count() as u64;
    let mut options = options.clone();
    (options.counts, options.k) = (true, 1);
    let results = index.search(query, &options).unwrap();
    assert_eq!(
        (results.total, results.counts),
        (Some(total), Some(counts)),
        "`{query}` with {options:?}"
    );
}

/// Sorting is stable on the order by score. `DATES` is in ascending order.
fn check_sorting(
    random: &mut Random,
    index: &MemoryIndex,
    query: &str,
    options: &SearchOptions,
    pages: &[Document],
) {
    let mut options = options.clone();
    (options.k, options.excerpts) = (pages.len(), false);
    let (mut hits, descending) = (
        index.search(query, &options).unwrap().hits,
        random.one_in(2),
    );
    hits.sort_by_cached_key(|hit| {
        let date = pages
            .iter()
            .find(|page| page.id == hit.id)
            .unwrap()
            .sort
            .get("date");
        let place = DATES
            .iter()
            .position(|known| date.is_some_and(|date| date == known));
        place.map_or(isize::MAX, |place| {
            place as isize * if descending { -1 } else { 1 }
        })
    });
    options.sort = Some(Sort {
        field: "date".into(),
        descending,
    });
    generate::vary(random, &mut options);
    let page: Vec<Hit> = hits
        .into_iter()
        .skip(options.offset)
        .take(options.k)
        .collect();
    assert_eq!(
        index.search(query, &options).unwrap().hits,
        page,
        "`{query}` with {options:?}"
    );
}

#[test]
fn every_feature_ranks_as_the_naive_scorer_does() {
    for_each_seed(56, |seed, random| {
        let settings = generate::settings(Analyzer::Text, seed);
        // Layouts that limit phrases are asked for single words.
        let phrases = seed % LAYOUTS.len() < 3;
        let count = random.pick(&[1, 4, 16, 65, 130, 700]);
        let pages: Vec<_> = (0..count).map(|number| page(random, number)).collect();
        let parts = if random.one_in(3) {
            generate::partition(random, &pages, 3)
        } else {
            vec![pages.clone()]
        };
        let shards: Vec<_> = parts
            .iter()
            .map(|part| support::shard(&settings, part))
            .collect();
        let (index, site) = (support::open(&shards), Site::new(&pages));
        for _ in 0..if phrases { 30 } else { 10 } {
            let (query, scoring) = (query(random, &pages, phrases), Scoring::random(random));
            let (text, options) = (naive::query_text(&query), options(random, &scoring));
            let (mut expected, corrections) = site.score(&query, &options, &scoring);
            let reported = index.search(&text, &options).unwrap().corrections;
            let reported: Vec<_> = reported
                .iter()
                .map(|c| format!("{} {}", c.from, c.to))
                .collect();
            assert_eq!(reported, corrections, "`{text}` with {options:?}");

            let matching: Vec<_> = pages
                .iter()
                .filter(|page| expected.contains_key(&page.id))
                .collect();
            check_counts(&index, &text, &options, &matching);
            for page in matching.iter().filter(|page| !passes(page, &options, "")) {
                expected.remove(&page.id);
            }
            check(random, &index, &text, &options, &expected);
            check_sorting(random, &index, &text, &options, &pages);
        }
    });
}
