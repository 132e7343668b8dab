//! How a collection is cut into shards changes no answer.

use wavetop_core::{
    Analyzer, Capacity, Document, Index, Layout, Scorer, SearchOptions, Settings, Shard,
    ShardBuilder, ShardFile, Target,
};

use crate::support::naive::Collection;
use crate::support::random::{Random, for_each_seed};
use crate::support::scorers::Scoring;
use crate::support::{self, answer, generate};

fn random_shards(random: &mut Random, settings: &Settings, documents: &[Document]) -> Vec<Shard> {
    generate::partition(random, documents, 6)
        .iter()
        .map(|part| support::shard(settings, part))
        .collect()
}

fn random_options(random: &mut Random) -> SearchOptions {
    support::options(|options| {
        (options.scorer, options.mode) = (Scoring::random(random).scorer, generate::mode(random));
        (options.prefix, options.mwe) = (random.one_in(4), random.one_in(6));
        generate::vary(random, options);
        options.parallel = random.one_in(2);
    })
}

#[test]
fn any_sharding_gives_the_unsharded_results() {
    for_each_seed(84, |seed, random| {
        let settings = generate::settings(random.pick(&[Analyzer::Plain, Analyzer::Text]), seed);
        let (count, vocabulary) = (random.pick(&[3, 40, 700]), random.pick(&[3, 300]));
        let documents = generate::documents(random, count, vocabulary, 40);
        let whole = support::index(&settings, &documents);
        let sharded = support::open(&random_shards(random, &settings, &documents));
        let collection = Collection::new(&documents);
        for _ in 0..15 {
            let (query, options) = (
                generate::query_text(random, &collection, &settings),
                random_options(random),
            );
            let [found, expected] =
                [&sharded, &whole].map(|index| index.search(&query, &options).map(answer));
            assert_eq!(found, expected, "`{query}` with {options:?}");
            assert!(expected.is_ok() || options.mwe, "`{query}`: {expected:?}");
        }
    });
}

#[test]
fn a_plan_run_on_each_shard_merges_to_the_whole_ranking() {
    for_each_seed(56, |seed, random| {
        let settings = generate::settings(random.pick(&[Analyzer::Plain, Analyzer::Text]), seed);
        let documents = generate::small_collection(random);
        let shards = random_shards(random, &settings, &documents);
        let (whole, collection) = (support::open(&shards), Collection::new(&documents));
        let parts: Vec<_> = shards
            .chunks(random.within(1..=2))
            .map(support::open)
            .collect();
        for _ in 0..10 {
            let (query, mut options) = (
                generate::query_text(random, &collection, &settings),
                random_options(random),
            );
            (options.offset, options.mwe) = (0, false);
            let plan = whole.plan(&query, &options).unwrap();
            let mut merged = Vec::new();
            for part in &parts {
                let hits = part.rank_plan(&plan, &options).unwrap().hits;
                merged.extend(
                    hits.iter()
                        .map(|hit| (-hit.score, hit.length, part.id(hit).unwrap())),
                );
            }
            merged.sort_by(|a, b| a.partial_cmp(b).unwrap());
            merged.truncate(options.k);
            let hits = whole.search(&query, &options).unwrap().hits;
            let expected: Vec<_> = hits
                .into_iter()
                .map(|hit| (-hit.score, hit.length, hit.id))
                .collect();
            assert_eq!(merged, expected, "`{query}` with {options:?}");
        }
    });
}

#[test]
fn batches_do_not_change_a_shards_bytes() {
    for_each_seed(14, |seed, random| {
        let settings = generate::settings(random.pick(&[Analyzer::Plain, Analyzer::Text]), seed);
        let documents = generate::documents(random, 300, 500, 40);
        let mut builder = ShardBuilder::new(settings.clone(), Capacity::default()).unwrap();
        for batch in documents.chunks(random.within(1..=100)) {
            assert_eq!(builder.fill(batch).unwrap(), batch.len());
        }
        assert!(
            builder.finish().unwrap().to_bytes()
                == support::shard(&settings, &documents).to_bytes()
        );
    });
}

/// One shard of a million tokens, opened 5,000 times, stands in for five billion.
#[test]
fn totals_past_32_bits_reach_the_scores() {
    const COPIES: usize = 5000;
    let settings = support::settings(Analyzer::Plain, (Layout::D1R1, None), Target::Web);
    let filler = [Document::new("filler", "la ".repeat(1_000_000))];
    let filler = support::shard(&settings, &filler).to_bytes();
    let needle = support::shard(&settings, &[Document::new("needle", "la o")]).to_bytes();
    let files = std::iter::repeat_n(&filler, COPIES).chain([&needle]);
    let index = Index::open(files.map(|bytes| ShardFile::open(bytes).unwrap()).collect()).unwrap();

    let options = support::options(|options| options.scorer = Scorer::named("lmds"));
    let results = index.search("+o la", &options).unwrap();
    assert_eq!(index.stats().tokens, 5_000_000_002);
    assert_eq!(results.elements[1].cf, 5_000_000_001);
    let term = |cf: f64| (5_000_000_002.0 / (2500.0 * cf) + 1.0).ln();
    let expected = term(1.0) + term(5_000_000_001.0) + 2.0 * (2500.0f64 / 2502.0).ln();
    assert_eq!(support::ids(&results), ["needle"]);
    assert!((results.hits[0].score - expected).abs() < 1e-12);
}
