//! The rows of the suffix array: ranges of them, and how they are cut into chunks.

use crate::Result;
use crate::error::check_range;

/// The suffixes that start with some words: the paper's [sp, ep], but half-open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rows {
    pub start: u32,
    pub end: u32,
}

impl Rows {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    pub fn len(self) -> u32 {
        self.end.saturating_sub(self.start)
    }

    pub fn is_empty(self) -> bool {
        self.len() == 0
    }
}

/// How the suffix array's rows are cut into chunks.
#[derive(Clone, Default)]
pub(crate) struct RowLayout {
    /// The size of the suffix array, or 0 if the shard has none.
    pub count: u32,
    /// How many rows start with a separator. They come first, and no tree covers them.
    pub separators: u32,
    pub per_psi_chunk: u32,
    pub per_tree: u32,
    /// Ψ at the first row of each of its chunks.
    pub psi_samples: Vec<u32>,
    /// Whether Ψ and D are cut alike, and each slice of the two is one chunk.
    pub is_joined: bool,
}

impl RowLayout {
    /// Refuses rows that start before `first`, or end past the suffix array.
    pub fn check(&self, rows: Rows, first: u32) -> Result<()> {
        check_range("a range of rows", first..=self.count, rows.start)?;
        check_range("a range of rows", rows.start..=self.count, rows.end)
    }

    /// The first row that Ψ is stored for. Only extraction reads it for separators.
    pub fn first_psi_row(&self) -> u32 {
        if self.is_joined { self.separators } else { 0 }
    }
}
