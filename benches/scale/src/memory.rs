//! What Linux says of memory, and a way to leave little of it for the page cache.

use std::fs;
use std::hint::black_box;

use anyhow::{Context, Result};

/// The kernel's own high-water mark, so no peak is missed between two looks.
pub fn peak_resident_bytes(process: u32) -> Option<u64> {
    bytes_in(&format!("/proc/{process}/status"), "VmHWM:")
}

/// Does some work while this process holds all of the machine's spare memory but `left` bytes.
pub fn leaving<T>(left: u64, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let spare = bytes_in("/proc/meminfo", "MemAvailable:").context("this needs Linux's /proc")?;
    let ballast = black_box(vec![1u8; spare.saturating_sub(left) as usize]);
    let outcome = work();
    drop(black_box(ballast));
    outcome
}

fn bytes_in(file: &str, label: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    let (_, rest) = text.split_once(label)?;
    Some(rest.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
