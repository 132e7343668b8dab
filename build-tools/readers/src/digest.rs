//! A short stand-in for a value, by which to tell later whether it has changed.

use std::hash::Hash;

use xxhash_rust::xxh3::Xxh3Default;

pub(crate) fn digest(value: impl Hash) -> u64 {
    let mut hasher = Xxh3Default::new();
    value.hash(&mut hasher);
    hasher.digest()
}
