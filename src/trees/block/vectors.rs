//! Decodes a block eight entries at a time, in AVX2, NEON or simd128. The portable twins are in the
//! parent module.

use std::sync::LazyLock;

use super::{Block, ENTRIES};
use crate::bits::cpu::Cpu;
use crate::bits::lanes::Lanes;
use crate::bits::{load, low_mask};
use crate::trees::DocNumber;

/// A number for each entry. Those past the block's last are meaningless.
pub(super) type Numbers = [u32; ENTRIES as usize];

/// For each value of a byte, the positions of its ones, a byte each. As a constant it would be part
/// of every browser's download.
static POSITIONS: LazyLock<[u64; 256]> = LazyLock::new(|| {
    let mut table = [0; 256];
    for byte in 1..256usize {
        table[byte] = table[byte & (byte - 1)] << 8 | u64::from(byte.trailing_zeros());
    }
    table
});

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(wavetop_engine, optimize(speed))]
pub(super) fn docs(cpu: Cpu, block: &Block<'_>, out: &mut Numbers) {
    let (shape, of_byte) = (&block.shape, &*POSITIONS);
    // Each byte's ones become their positions, after those of the bytes before.
    let (mut positions, mut filled, mut offsets) = ([0u8; 80], 0, 0);
    for &byte in block.bytes.get(..shape.lows_at).unwrap_or_default() {
        let own = of_byte[usize::from(byte)].wrapping_add(offsets);
        if let Some(place) = positions.split_at_mut(filled.min(64)).1.first_chunk_mut() {
            *place = own.to_le_bytes();
        }
        filled += byte.count_ones() as usize;
        offsets = offsets.wrapping_add(0x0808_0808_0808_0808);
    }

    // Eight entries' low bits fill whole bytes, so every eight are unpacked in the same way. Not all
    // processors shift each lane by its own count, so a product moves them all to bit 7.
    let (width, splat) = (
        shape.low_bits,
        #[inline(always)]
        |number| Lanes::splat(cpu, number),
    );
    let second_half = Lanes::new(cpu, [0, 0, 0, 0, !0, !0, !0, !0]);
    let bits = Lanes::new(cpu, [0, 1, 2, 3, 0, 1, 2, 3]) * splat(width)
        + (second_half & splat(4 * width % 8));
    let places = (bits >> 3) * splat(0x0101_0101) + splat(0x0302_0100);
    let powers = [128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0];
    let factors = Lanes::of_bytes(cpu, [powers, powers]).pick((bits & splat(7)) + splat(ONE_BYTE));

    let mut indices = Lanes::new(cpu, [0, 1, 2, 3, 4, 5, 6, 7]);
    let widen = indices + splat(ONE_BYTE);
    // In a bitmap, a one's position is its document.
    let is_unary = splat(if width > 0 { !0 } else { 0 });
    let (mask, base) = (splat(low_mask(width) as u32), splat(shape.base));
    let mut at = shape.lows_at;
    for group in 0..groups(block) {
        let packed = [
            load(block.bytes, at),
            load(block.bytes, at + width as usize / 2),
        ];
        let lows = (Lanes::of_bytes(cpu, packed).pick(places) * factors) >> 7 & mask;
        let ones = load(&positions, 8 * group);
        let ones = Lanes::of_bytes(cpu, [ones, ones]).pick(widen);
        let docs = ((ones - (indices & is_unary)) << width) + lows + base;
        out.as_chunks_mut().0[group] = docs.to_array();
        (indices, at) = (indices + splat(8), at + width as usize);
    }
}

/// Added to a place for `pick`, it makes a lane of that byte alone.
const ONE_BYTE: u32 = 0x8080_8000;

#[inline(always)]
fn groups(block: &Block<'_>) -> usize {
    block.shape.entries.min(ENTRIES).div_ceil(8) as usize
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(wavetop_engine, optimize(speed))]
pub(super) fn counts(cpu: Cpu, block: &Block<'_>, out: &mut Numbers) {
    let bits = Lanes::new(cpu, [1, 2, 4, 8, 16, 32, 64, 128]);
    for group in 0..8 {
        out.as_chunks_mut().0[group] = Lanes::splat(cpu, 1).to_array();
    }
    for plane in 0..block.shape.planes {
        let (set, worth) = (block.plane(plane), Lanes::splat(cpu, 1 << plane));
        for group in 0..8 {
            let counts = &mut out.as_chunks_mut().0[group];
            let own = Lanes::splat(cpu, (set >> (8 * group)) as u32) & bits;
            *counts = (Lanes::new(cpu, *counts) + (own.equals(bits) & worth)).to_array();
        }
    }
}

/// A decoded block, in which a document is found by two comparisons.
pub(super) struct Searchable<'a> {
    docs: &'a Numbers,
    /// The last document of each eight.
    lasts: Lanes,
}

impl<'a> Searchable<'a> {
    #[inline(always)]
    pub fn new(cpu: Cpu, block: &Block<'_>, docs: &'a mut Numbers) -> Self {
        self::docs(cpu, block, docs);
        if let Some(unused) = docs
            .get_mut(block.shape.entries as usize..)
            .filter(|it| !it.is_empty())
        {
            unused.fill(i32::MAX as u32);
        }
        let lasts = [
            docs[7], docs[15], docs[23], docs[31], docs[39], docs[47], docs[55], docs[63],
        ];
        Self {
            lasts: Lanes::new(cpu, lasts),
            docs,
        }
    }

    /// The entry that is `doc`, if any is, and whether it is.
    #[inline(always)]
    pub fn find(&self, cpu: Cpu, doc: DocNumber) -> (usize, bool) {
        let wanted = Lanes::splat(cpu, doc);
        let group = self.lasts.count_below(wanted) % 8;
        let own = Lanes::new(cpu, self.docs.as_chunks().0[group]);
        let entry = 8 * group + own.count_below(wanted) % 8;
        (entry, self.docs[entry] == doc)
    }
}
