//! Which files could not be read in full, so that an update knows whether to try them again.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// How a file fell short, from the lesser way to the worse.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Flaw {
    /// It gave some of its documents, and would give the same ones again.
    Partial,
    /// It gave none, or the system failed to read it. A later reader tries again.
    Failed,
}

/// The worst flaw of each file that has one, by the file's position.
#[derive(Default)]
pub(crate) struct Flaws(Mutex<BTreeMap<u32, Flaw>>);

impl Flaws {
    pub fn lock(&self) -> MutexGuard<'_, BTreeMap<u32, Flaw>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn note(&self, file: u32, flaw: Flaw) {
        let mut flaws = self.lock();
        let worst = flaws.entry(file).or_insert(flaw);
        *worst = flaw.max(*worst);
    }
}
