//! A set of a shard's documents, with a bit for each.

use super::DocNumber;
use crate::bits::cpu::kernel;
use crate::bits::low_mask;

#[derive(Clone)]
pub(crate) struct DocSet(Vec<u64>);

impl DocSet {
    pub fn empty(documents: u32) -> Self {
        Self(vec![0; documents as usize / 64 + 1])
    }

    pub fn full(documents: u32) -> Self {
        let mut words = vec![!0; documents as usize / 64 + 1];
        words[documents as usize / 64] = low_mask(documents % 64);
        Self(words)
    }

    pub fn insert_all(&mut self, docs: &[DocNumber]) {
        for &doc in docs {
            if let Some(word) = self.0.get_mut(doc as usize / 64) {
                *word |= 1 << (doc % 64);
            }
        }
    }

    /// Adds the documents from `first` on whose bits are set.
    #[inline(always)]
    pub fn insert_bits(&mut self, first: DocNumber, bits: u64) {
        let shifted = u128::from(bits) << (first % 64);
        let words = self.0.iter_mut().skip(first as usize / 64);
        for (word, half) in words.zip([shifted as u64, (shifted >> 64) as u64]) {
            *word |= half;
        }
    }

    pub fn contains(&self, doc: DocNumber) -> bool {
        let word = self.0.get(doc as usize / 64);
        word.is_some_and(|word| word >> (doc % 64) & 1 == 1)
    }

    pub fn unite(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a |= b);
    }

    /// Keeps those that are in `other`, or else those that are not.
    pub fn keep(&mut self, other: &Self, inside: bool) {
        let flip = if inside { 0 } else { !0 };
        self.0
            .iter_mut()
            .zip(&other.0)
            .for_each(|(a, b)| *a &= b ^ flip);
    }

    pub fn len(&self) -> u64 {
        kernel!(|_| {
            let mut count = 0;
            for word in &self.0 {
                count += u64::from(word.count_ones());
            }
            count
        })
    }
}
