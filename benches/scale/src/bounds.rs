//! What the bounds on nodes save: the default search beside one pass over the root.
//!
//! Both start from the same threshold and skip entries within a pass, so the tree is all that
//! differs.

use anyhow::{Result, ensure};
use harness::table::figure;
use harness::timing::{self, interleave};
use wavetop_core::{Fate, Index, Mode, SearchOptions, Store};

pub const COLUMNS: [&str; 8] = [
    "tokens, queries",
    "end at the root",
    "prune a node",
    "nodes scored",
    "nodes pruned",
    "default µs",
    "one pass µs",
    "ratio",
];

const ROUNDS: u32 = 4;
/// A trace that has this many nodes may have been cut short.
const LONGEST_TRACE: usize = 20_000;

/// A row's figures. Fails unless both searches give the same hits.
pub fn compare(index: &Index<impl Store>, queries: &[String], mode: Mode) -> Result<[String; 7]> {
    let mut default = SearchOptions::default();
    default.mode = mode;
    let (mut one_pass, mut traced) = (default.clone(), default.clone());
    one_pass.one_pass = true;
    (traced.trace, traced.excerpts) = (true, false);

    let (mut unsplit, mut pruning, mut scored, mut pruned) = (0, 0, 0, 0);
    for query in queries {
        ensure!(
            index.rank(query, &default)?.hits == index.rank(query, &one_pass)?.hits,
            "one pass has other hits for `{query}`"
        );
        let trace = index.search(query, &traced)?.trace.unwrap_or_default();
        ensure!(
            trace.len() < LONGEST_TRACE,
            "`{query}` meets too many nodes to count"
        );
        let count = |fate| trace.iter().filter(|node| node.fate == fate).count();
        unsplit += usize::from(count(Fate::Split) == 0);
        pruning += usize::from(count(Fate::Pruned) > 0);
        scored += count(Fate::Scored);
        pruned += count(Fate::Pruned);
    }

    let pass = |options| timing::pass(move |query| index.rank(query, options));
    let times = interleave(queries, ROUNDS, &[pass(&default), pass(&one_pass)])?;
    let mean = |total: usize| total as f64 / queries.len() as f64;
    Ok([
        format!("{:.1}%", 100.0 * mean(unsplit)),
        format!("{:.1}%", 100.0 * mean(pruning)),
        figure(mean(scored)),
        figure(mean(pruned)),
        figure(times[0].mean()),
        figure(times[1].mean()),
        figure(times[0].mean() / times[1].mean()),
    ])
}
