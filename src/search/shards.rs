//! Top-k search over several shards.
//!
//! They are taken in turn, the one with the highest bound first. Each starts from the k-th score of
//! those that are done, so GREEDY prunes across shards as it does within one.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::{Effort, Search};
use crate::order::{kth_greatest, ordered_bits};
use crate::{Ranked, Result};

/// What the threads of one search share.
struct Standings<'a> {
    /// Each shard's bound and position, the most promising last.
    waiting: Vec<u128>,
    /// No document that scores less is among the k best.
    floor: f64,
    hits: Vec<Ranked>,
    effort: &'a mut Effort,
    outcome: Result<()>,
}

/// Hits among which are the `k` best, and all that may tie with the last of them. Those of one
/// shard are in order. With `parallel`, each thread of the pool takes shards.
pub(crate) fn best_of_all(
    searches: &[Search<'_>],
    k: usize,
    parallel: bool,
    effort: &mut Effort,
) -> Result<Vec<Ranked>> {
    let (mut waiting, mut floor) = (Vec::new(), f64::NEG_INFINITY);
    for (shard, search) in (0u32..).zip(searches) {
        if let Some((bound, least)) = search.prospects(k) {
            waiting.push(u128::from(ordered_bits(bound)) << 64 | u128::from(!shard));
            floor = floor.max(least);
        }
    }
    waiting.sort_unstable();
    let standings = Mutex::new(Standings {
        waiting,
        floor,
        hits: Vec::new(),
        effort,
        outcome: Ok(()),
    });
    let lock = || standings.lock().unwrap_or_else(PoisonError::into_inner);
    share(parallel, &|| {
        while let Some((shard, floor)) = Standings::next(lock()) {
            let mut effort = Effort {
                shard,
                ..Effort::default()
            };
            let top = searches[shard as usize].top(k, floor, &mut effort);
            lock().enter(top, effort, k);
        }
    });
    let Standings { hits, outcome, .. } = standings
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    outcome.map(|()| hits)
}

impl Standings<'_> {
    fn next(mut this: MutexGuard<'_, Self>) -> Option<(u32, f64)> {
        Some((!(this.waiting.pop()? as u32), this.floor))
    }

    fn enter(&mut self, top: Result<Vec<Ranked>>, effort: Effort, k: usize) {
        self.effort.add(effort);
        match top {
            Ok(mut hits) => self.hits.append(&mut hits),
            Err(error) => (self.outcome, self.waiting) = (Err(error), Vec::new()),
        }
        let scores = self.hits.iter().map(|hit| hit.score);
        if let Some(last) = kth_greatest(scores, k, &mut Vec::new()) {
            self.floor = self.floor.max(last);
            self.hits.retain(|hit| hit.score >= self.floor);
        }
    }
}

#[cfg(feature = "build")]
fn share(parallel: bool, work: &(dyn Fn() + Sync)) {
    if !parallel {
        return work();
    }
    rayon::in_place_scope(|scope| {
        (1..rayon::current_num_threads()).for_each(|_| scope.spawn(|_| work()));
        work();
    });
}

#[cfg(not(feature = "build"))]
fn share(_: bool, work: &impl Fn()) {
    work();
}
