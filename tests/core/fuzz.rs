//! Any query and any formula gives hits or a fitting error.

use wavetop_core::{Algorithm, Analyzer, Error, Layout, Scorer};

use crate::support::random::for_each_seed;
use crate::support::{self, generate};

#[test]
fn any_query_is_answered_with_safe_excerpts() {
    for_each_seed(28, |seed, random| {
        let settings = generate::settings([Analyzer::Text, Analyzer::Plain][seed / 14 % 2], seed);
        let limits_phrases = settings.layout == Layout::D1R1 || settings.max_phrase.is_some();
        let index = support::index(&settings, &generate::awkward_collection(random, 60));
        for _ in 0..150 {
            let pieces = random.skewed(30);
            let (query, mut options) = (
                generate::awkward_text(random, pieces),
                generate::any_options(random),
            );
            let results = match index.search(&query, &options) {
                Err(Error::Unsupported(_)) if limits_phrases => continue,
                results => results.unwrap_or_else(|error| panic!("{query:?}: {error}")),
            };
            for hit in &results.hits {
                let text = hit.excerpt.replace("<mark>", "").replace("</mark>", "");
                assert!(
                    !text.contains(|c: char| matches!(c, '<' | '>') || c.is_control()),
                    "{hit:?}"
                );
            }
            options.algorithm = Algorithm::Exhaustive;
            assert_eq!(
                results.hits,
                index.search(&query, &options).unwrap().hits,
                "{query:?} with {options:?}"
            );
        }
    });
}

/// A score that is not finite is an error whichever way the top k is found.
#[test]
fn any_formula_ranks_safely_or_is_refused_with_its_place() {
    const OPERANDS: [&str; 12] = [
        "tf", "tf", "len", "len", "df", "N", "m", "0", "2", "1e308", "ln(tf)", "(len-5)",
    ];
    const OPERATORS: [&str; 7] = ["+", "-", "*", "/", "/", "^", " * -"];
    const STRAYS: [&str; 12] = [
        "(", ")", ",", "min(", "sqrt(", ".", "e", "é", "\0", "x", " ", "1e",
    ];
    let (mut ranked, mut refused) = (0, 0);
    for_each_seed(14, |seed, random| {
        let documents = generate::documents(random, 700, 5, 30);
        let index = support::index(&generate::settings(Analyzer::Plain, seed), &documents);
        for _ in 0..200 {
            let mut pieces = vec![random.pick(&OPERANDS)];
            for _ in 0..random.below(5) {
                pieces.extend([random.pick(&OPERATORS), random.pick(&OPERANDS)]);
            }
            if random.one_in(3) {
                pieces.insert(random.below(pieces.len() + 1), random.pick(&STRAYS));
            }
            let formula = pieces.concat();
            let mut options = support::options(|options| generate::vary(random, options));
            (options.scorer, options.k) = (Scorer::formula(&formula), 3);
            let found = index.rank("b d", &options).map(|ranking| ranking.hits);
            options.algorithm = Algorithm::Exhaustive;
            match (found, index.rank("b d", &options)) {
                (Ok(hits), Ok(exhaustive)) => {
                    assert_eq!(hits, exhaustive.hits, "{formula}");
                    assert!(hits.iter().all(|hit| hit.score.is_finite()), "{formula}");
                    ranked += 1;
                }
                (Err(Error::Formula { position, .. }), Err(Error::Formula { .. })) => {
                    assert!(position <= formula.chars().count(), "{formula}");
                    refused += 1;
                }
                outcomes => panic!("{formula}: {outcomes:?}"),
            }
        }
    });
    assert!(ranked > 0 && refused > 0);
}
