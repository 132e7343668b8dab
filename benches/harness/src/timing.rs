//! Times systems against each other, so that a change in the machine's speed hits them all.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Context, Result};

/// Runs every query once, in order, and gives each one's microseconds.
pub type Pass<'a> = Box<dyn Fn(&[String]) -> Result<Vec<f64>> + 'a>;

/// The pass that calls `answer` for each query.
pub fn pass<'a, T, E>(answer: impl Fn(&str) -> Result<T, E> + 'a) -> Pass<'a>
where
    anyhow::Error: From<E>,
{
    Box::new(move |queries| {
        let time = |query: &String| {
            let start = Instant::now();
            black_box(
                answer(query)
                    .map_err(anyhow::Error::from)
                    .with_context(|| format!("query `{query}`"))?,
            );
            Ok(start.elapsed().as_secs_f64() * 1e6)
        };
        queries.iter().map(time).collect()
    })
}

/// Lets the systems take turns, and keeps each query's fastest time.
///
/// A turn is two whole passes, so that no system depends on what the one before left in the
/// caches. A query is never repeated before all the others have run.
pub fn interleave(queries: &[String], rounds: u32, systems: &[Pass]) -> Result<Vec<Sample>> {
    let mut fastest = vec![Sample(vec![f64::INFINITY; queries.len()]); systems.len()];
    for _ in 0..rounds {
        for (pass, Sample(fastest)) in systems.iter().zip(&mut fastest) {
            for times in [pass(queries)?, pass(queries)?] {
                for (best, time) in fastest.iter_mut().zip(times) {
                    *best = best.min(time);
                }
            }
        }
    }
    Ok(fastest)
}

/// One figure for each query, in the queries' order.
#[derive(Clone, serde::Serialize)]
pub struct Sample(pub Vec<f64>);

impl Sample {
    /// The arithmetic mean.
    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<f64>() / self.0.len() as f64
    }

    /// The least figure that `percent` of the queries do not exceed.
    pub fn percentile(&self, percent: usize) -> f64 {
        let mut sorted = self.0.clone();
        sorted.sort_by(f64::total_cmp);
        let rank = (percent * sorted.len()).div_ceil(100);
        sorted
            .get(rank.saturating_sub(1))
            .copied()
            .unwrap_or(f64::NAN)
    }

    /// The 50th percentile.
    pub fn median(&self) -> f64 {
        self.percentile(50)
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[test]
    fn percentiles_go_by_nearest_rank() {
        let sample = Sample((1..=200).rev().map(f64::from).collect());
        assert_eq!(
            [sample.mean(), sample.median(), sample.percentile(99)],
            [100.5, 100.0, 198.0]
        );
    }

    #[test]
    fn systems_take_turns_and_keep_their_fastest_times() {
        let turns = [
            [[5.0, 1.0], [4.0, 4.0]],
            [[9.0, 8.0], [7.0, 8.0]],
            [[3.0, 3.0], [2.0, 3.0]],
            [[9.0, 6.0], [8.0, 7.0]],
        ];
        let script = RefCell::new(turns.into_iter().flatten());
        let system = || -> Pass { Box::new(|_| Ok(script.borrow_mut().next().unwrap().to_vec())) };
        let times = interleave(&["a".into(), "b".into()], 2, &[system(), system()]).unwrap();
        assert_eq!([&times[0].0, &times[1].0], [&[2.0, 1.0], &[7.0, 6.0]]);
    }
}
