//! Checks that a peer found what we found, so that the times are of the same work.

use std::collections::HashMap;

use anyhow::{Context, Result, ensure};

use crate::systems::Hits;

/// The peers score in single precision.
const PRECISION: f64 = 1e-3;

/// Tantivy rounds a length down by less than an eighth, which raises BM25 by less than that.
const ROUNDED_LENGTH: f64 = 1.125;

/// How a peer's scores may differ from ours.
#[derive(Clone, Copy)]
pub enum Leeway {
    /// The same formula on the same lengths.
    None,
    /// The same formula on rounded lengths.
    RoundedLengths,
    /// Also a factor for each query: tantivy sums the idf of a phrase's words, lacking the phrase's df.
    RoundedLengthsAndWeight,
}

/// Fails unless the scores agree rank by rank and document by document. Gives the share of hits
/// in common, which ties at the last rank and rounded lengths keep below one.
pub fn check(queries: &[String], ours: &[Hits], theirs: &[Hits], leeway: Leeway) -> Result<f64> {
    let mut common = 0;
    for ((query, ours), theirs) in queries.iter().zip(ours).zip(theirs) {
        common += common_hits(ours, theirs, leeway)
            .with_context(|| format!("the peer disagrees on `{query}`"))?;
    }
    let all: usize = ours.iter().map(Vec::len).sum();
    Ok(if all == 0 {
        1.0
    } else {
        common as f64 / all as f64
    })
}

/// The share of our hits that a peer has too, whatever its scores.
pub fn overlap(ours: &[Hits], theirs: &[Hits]) -> f64 {
    let common = |(ours, theirs): (&Hits, &Hits)| {
        ours.iter()
            .filter(|our| theirs.iter().any(|their| their.0 == our.0))
            .count()
    };
    ours.iter().zip(theirs).map(common).sum::<usize>() as f64 / ours.iter().flatten().count() as f64
}

fn common_hits(ours: &Hits, theirs: &Hits, leeway: Leeway) -> Result<usize> {
    ensure!(
        ours.len() == theirs.len(),
        "we have {} hits and it has {}",
        ours.len(),
        theirs.len()
    );
    let Some(&(_, last)) = ours.last() else {
        return Ok(0);
    };
    let scores: HashMap<_, _> = ours.iter().map(|(id, score)| (id, *score)).collect();
    let by_rank = ours.iter().zip(theirs).map(|(our, their)| their.1 / our.1);
    let by_id = theirs
        .iter()
        .filter_map(|(id, score)| Some(score / scores.get(id)?));
    let common = by_id.clone().count();
    // A hit that we lack must be one that could have tied with our last.
    let strangers = theirs
        .iter()
        .filter(|(id, _)| !scores.contains_key(id))
        .map(|(_, score)| score / last);
    let ratios = by_rank.chain(by_id).chain(strangers);
    let least = ratios.clone().fold(f64::INFINITY, f64::min);
    let greatest = ratios.fold(0.0, f64::max);
    let (low, high) = match leeway {
        Leeway::None => (1.0, 1.0),
        Leeway::RoundedLengths => (1.0, ROUNDED_LENGTH),
        Leeway::RoundedLengthsAndWeight => (least, least * ROUNDED_LENGTH),
    };
    ensure!(
        least >= low * (1.0 - PRECISION) && greatest <= high * (1.0 + PRECISION),
        "its scores are from {least} to {greatest} times ours"
    );
    Ok(common)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compare(theirs: &[(&str, f64)], leeway: Leeway) -> Option<usize> {
        let hits = |hits: &[(&str, f64)]| {
            hits.iter()
                .map(|&(id, score)| (id.to_owned(), score))
                .collect()
        };
        common_hits(&hits(&[("a", 4.0), ("b", 2.0)]), &hits(theirs), leeway).ok()
    }

    #[test]
    fn only_a_tie_at_the_last_rank_may_go_another_way() {
        assert_eq!(compare(&[("a", 4.0), ("c", 2.0)], Leeway::None), Some(1));
        assert_eq!(compare(&[("c", 4.0), ("b", 2.0)], Leeway::None), None);
        assert_eq!(compare(&[("b", 4.0), ("a", 2.0)], Leeway::None), None);
        assert_eq!(compare(&[("a", 4.0)], Leeway::None), None);
    }

    #[test]
    fn each_leeway_admits_its_own_difference_alone() {
        let (rounded, weighted) = ([("a", 4.4), ("b", 2.0)], [("a", 8.4), ("b", 4.0)]);
        assert_eq!(compare(&rounded, Leeway::None), None);
        assert_eq!(compare(&rounded, Leeway::RoundedLengths), Some(2));
        assert_eq!(compare(&weighted, Leeway::RoundedLengths), None);
        assert_eq!(compare(&weighted, Leeway::RoundedLengthsAndWeight), Some(2));
        assert_eq!(
            compare(&[("a", 8.0), ("b", 2.0)], Leeway::RoundedLengthsAndWeight),
            None
        );
    }
}
