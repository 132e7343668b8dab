//! Seeded choices that are the same on every machine and in every release.

use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// SplitMix64.
pub struct Random(u64);

/// Runs `test` with each of `count` seeds, or a multiple of that set by `WAVETOP_SEEDS`.
/// `WAVETOP_SEED` runs one alone.
pub fn for_each_seed(count: usize, mut test: impl FnMut(usize, &mut Random)) {
    let variable = |name| {
        std::env::var(name)
            .ok()
            .map(|value| value.parse::<usize>().unwrap())
    };
    let seeds = match variable("WAVETOP_SEED") {
        Some(seed) => seed..seed + 1,
        None => 0..count * variable("WAVETOP_SEEDS").unwrap_or(1),
    };
    for seed in seeds {
        let run = AssertUnwindSafe(|| test(seed, &mut Random::new(seed as u64)));
        assert!(
            catch_unwind(run).is_ok(),
            "repeat this with WAVETOP_SEED={seed}"
        );
    }
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e3779b97f4a7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58476d1ce4e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d049bb133111eb);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, end: usize) -> usize {
        (self.next() % end as u64) as usize
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    /// From 0 up to 1.
    pub fn fraction(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Below `end`, by Zipf's law.
    pub fn skewed(&mut self, end: usize) -> usize {
        ((end + 1) as f64).powf(self.fraction()) as usize - 1
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for at in 1..items.len() {
            items.swap(at, self.below(at + 1));
        }
    }
}
