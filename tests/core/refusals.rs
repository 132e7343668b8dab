//! Edge cases that must work, and bad input that must get a clear error.

use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use wavetop_core::{
    Analyzer, Capacity, Document, Error, Heading, Index, Layout, Result, Scorer, SearchOptions,
    Settings, ShardBuilder, ShardFile, Sort, Target, limits,
};

use crate::support::{self, MemoryIndex, generate, ids, options};

fn example(settings: &Settings) -> MemoryIndex {
    let texts = [
        ("a", "la o la"),
        ("b", "o la la la"),
        ("c", "o o la"),
        ("empty", ""),
    ];
    support::index(settings, &texts.map(|(id, text)| Document::new(id, text)))
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T>, code: &str, words: &str) {
    let error = result.unwrap_err();
    assert!(
        error.code() == code && error.to_string().contains(words),
        "{error:?}"
    );
}

fn build(settings: Settings, documents: &[Document]) -> Result<u64> {
    let mut builder = ShardBuilder::new(settings, Capacity::default())?;
    builder.fill(documents)?;
    builder.finish().map(|shard| shard.id())
}

#[test]
fn empty_queries_and_extreme_k_work_in_every_layout() {
    for seed in 0..28 {
        let settings = generate::settings([Analyzer::Plain, Analyzer::Text][seed / 14], seed);
        let index = example(&settings);
        let count = |query, k| {
            index
                .search(query, &options(|o| o.k = k))
                .unwrap()
                .hits
                .len()
        };
        for query in ["", "  ", "\"\"", "?!", "unknown", "-la", "+unknown la"] {
            assert_eq!(count(query, 10), 0, "{query}");
        }
        assert_eq!([0, 1, limits::HITS].map(|k| count("la", k)), [0, 1, 3]);

        for (text, hits) in [("", &[][..]), ("la", &["only"])] {
            let single = support::index(&settings, &[Document::new("only", text)]);
            assert_eq!(
                ids(&single.search("la", &Default::default()).unwrap()),
                hits
            );
        }
    }
}

#[test]
fn parameters_outside_the_bounds_range_are_refused() {
    let index = example(&Settings::default());
    for (name, parameter, values) in [
        ("bm25", "k1", [-0.1, f64::NAN, f64::INFINITY]),
        ("bm25-lucene", "b", [-0.1, 1.1, f64::NAN]),
        ("lmds", "mu", [0.0, -1.0, f64::NAN]),
    ] {
        for value in values {
            let mut scorer = Scorer::named(name);
            *match parameter {
                "k1" => &mut scorer.k1,
                "b" => &mut scorer.b,
                _ => &mut scorer.mu,
            } = Some(value);
            assert_refused(
                index.search("la", &options(|o| o.scorer = scorer)),
                "option",
                parameter,
            );
        }
    }
}

#[test]
fn bad_options_are_refused_even_without_hits() {
    type Change = fn(&mut SearchOptions);
    let cases: [(Change, &str, &str); 9] = [
        (
            |o| o.scorer = Scorer::named("bm26"),
            "option",
            "bm25-lucene",
        ),
        (
            |o| o.scorer = Scorer::formula("tf +"),
            "formula",
            "character 5",
        ),
        (
            |o| o.scorer = Scorer::formula("(".repeat(100)),
            "limit",
            "64",
        ),
        (|o| o.weights.title = -1.0, "option", "weights"),
        (|o| o.mwe_threshold = f64::NAN, "option", "threshold"),
        (|o| o.k = limits::HITS + 1, "limit", "k"),
        (|o| o.offset = usize::MAX, "limit", "offset"),
        (
            |o| {
                o.sort = Some(Sort {
                    field: "date".into(),
                    descending: false,
                })
            },
            "option",
            "date",
        ),
        (
            |o| o.filters = [("tag".into(), vec!["a".into()])].into(),
            "option",
            "tag",
        ),
    ];
    let index = example(&Settings::default());
    for (change, code, words) in cases {
        for query in ["la", "unknown", ""] {
            assert_refused(index.search(query, &options(change)), code, words);
        }
    }
}

#[test]
fn a_score_that_is_not_finite_is_an_error() {
    let index = example(&Settings::default());
    for formula in [
        "1 / (tf - 1)",
        "ln(tf - 2)",
        "-1 / (len - 3)",
        "1e308 * 1e308",
    ] {
        let options = options(|o| (o.scorer, o.k) = (Scorer::formula(formula), 1));
        assert_refused(index.search("la", &options), "formula", "finite");
    }
}

#[test]
fn queries_are_answered_up_to_the_limits_and_refused_past_them() {
    let index = example(&Settings::default());
    let search = |query: &str| index.search(query, &Default::default());
    let words = |count| {
        (1..count).fold("la".to_owned(), |query, rank| {
            query + " " + &generate::word(rank)
        })
    };
    assert_eq!(
        search(&words(limits::QUERY_ELEMENTS)).unwrap().hits.len(),
        3
    );
    assert_refused(search(&words(limits::QUERY_ELEMENTS + 1)), "limit", "1024");
    assert!(
        search(&"x".repeat(limits::QUERY_BYTES))
            .unwrap()
            .hits
            .is_empty()
    );
    assert_refused(
        search(&"x".repeat(limits::QUERY_BYTES + 1)),
        "limit",
        "65536",
    );
}

#[test]
fn too_long_a_phrase_names_the_layout_to_build() {
    for layout in [(Layout::D1R1, None), (Layout::Dr, Some(2))] {
        let index = example(&support::settings(Analyzer::Plain, layout, Target::Native));
        assert_refused(
            index.search("\"la o la\"", &Default::default()),
            "unsupported",
            "`layout` full",
        );
    }
}

#[test]
fn an_interrupted_search_stops() {
    let options = options(|o| o.interrupt = Some(Arc::new(true.into())));
    assert_eq!(
        example(&Settings::default()).search("la", &options),
        Err(Error::Interrupted)
    );
}

#[test]
fn a_search_stops_when_its_timeout_runs_out() {
    static TICKS: AtomicU32 = AtomicU32::new(0);
    let mut index = example(&Settings::default());
    let within = |timeout| options(|o| o.timeout = Some(timeout));
    assert_eq!(index.search("la", &within(0.0)), Err(Error::Interrupted));
    assert_refused(index.search("la", &within(-1.0)), "option", "timeout");
    assert_refused(index.search("la", &within(f64::NAN)), "option", "timeout");

    // Each look at this clock takes a millisecond, and each search has its own time.
    index.set_clock(|| TICKS.fetch_add(1, Ordering::Relaxed).into());
    assert_eq!(index.rank("la o", &within(3.0)), Err(Error::Interrupted));
    let ample = within(100.0);
    for _ in 0..100 {
        assert_eq!(index.search("la o", &ample).unwrap().hits.len(), 3);
    }
}

#[test]
fn bad_builds_are_refused() {
    let document = Document::new("twin", "é");
    assert_refused(
        build(Settings::default(), &[document.clone(), document.clone()]),
        "input",
        "twin",
    );
    for span in [1..2, 0..9] {
        let headings = vec![Heading {
            span,
            anchor: String::new(),
        }];
        assert_refused(
            build(
                Settings::default(),
                &[Document {
                    headings,
                    ..document.clone()
                }],
            ),
            "input",
            "heading",
        );
    }
    let huge = Document::new("huge", " ".repeat(limits::DOCUMENT_BYTES + 1));
    assert_refused(build(Settings::default(), &[huge]), "limit", "huge");
    let settings = support::settings(Analyzer::Text, (Layout::D, Some(2)), Target::Native);
    assert_refused(build(settings, &[document]), "option", "`layout` dr");
}

#[test]
fn shards_of_different_settings_do_not_open_together() {
    let files = [Analyzer::Plain, Analyzer::Text].map(|analyzer| {
        let shard = support::shard(
            &generate::settings(analyzer, 0),
            &[Document::new("a", "la")],
        );
        ShardFile::open(shard.to_bytes()).unwrap()
    });
    assert!(Index::open(files.into()).is_err_and(|error| error.to_string().contains("settings")));
}
