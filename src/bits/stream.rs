//! Bit-aligned writing, lowest bit first. [`load_bits`](super::load_bits) reads it back.

/// Appends bits to a byte buffer. The last byte is padded with zeros when it is dropped.
pub(crate) struct BitWriter<'a> {
    bytes: &'a mut Vec<u8>,
    pending: u64,
    used: u32,
}

impl<'a> BitWriter<'a> {
    pub fn new(bytes: &'a mut Vec<u8>) -> Self {
        Self {
            bytes,
            pending: 0,
            used: 0,
        }
    }

    /// Writes `value`, which must fit in `width` bits; `width` is below 64.
    #[inline]
    pub fn put(&mut self, value: u64, width: u32) {
        self.pending |= value << self.used;
        self.used += width;
        if self.used >= 64 {
            self.bytes.extend(self.pending.to_le_bytes());
            self.used -= 64;
            self.pending = value >> (width - self.used);
        }
    }

    /// How many bits the buffer holds.
    #[cfg(feature = "build")]
    pub fn position(&self) -> usize {
        self.bytes.len() * 8 + self.used as usize
    }
}

impl Drop for BitWriter<'_> {
    fn drop(&mut self) {
        let used = self.used.div_ceil(8) as usize;
        self.bytes.extend(&self.pending.to_le_bytes()[..used]);
    }
}

/// A growing sequence of bits, from which bitvectors are written.
#[cfg(feature = "build")]
#[derive(Default)]
pub(crate) struct BitSequence {
    pub words: Vec<u64>,
    pub len: usize,
}

#[cfg(feature = "build")]
impl BitSequence {
    /// Appends `zeros` zeros, then a one.
    #[inline]
    pub fn push_unary(&mut self, zeros: usize) {
        let position = self.len + zeros;
        self.pad_to(position + 1);
        self.words[position / 64] |= 1 << (position % 64);
    }

    /// Appends zeros up to a length.
    #[inline]
    pub fn pad_to(&mut self, len: usize) {
        self.len = len;
        if len > self.words.len() * 64 {
            self.words.resize(len.div_ceil(64), 0);
        }
    }

    /// The 64 bits from `at` on.
    #[inline]
    pub fn window(&self, at: usize) -> u64 {
        let word = |index: usize| u128::from(self.words.get(index).copied().unwrap_or(0));
        ((word(at / 64) | word(at / 64 + 1) << 64) >> (at % 64)) as u64
    }
}

#[cfg(feature = "build")]
impl FromIterator<bool> for BitSequence {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut sequence = Self::default();
        for bit in bits {
            if bit {
                sequence.push_unary(0);
            } else {
                sequence.pad_to(sequence.len + 1);
            }
        }
        sequence
    }
}
