//! Decodes a whole block in a few dozen instructions. The portable twins are in the parent module.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Block, ENTRIES};
use crate::bits::low_mask;
use crate::trees::DocNumber;

/// A number for each entry of a block.
type Lanes = [__m512i; 4];

#[inline(always)]
pub(super) fn to_array(lanes: Lanes) -> [u32; ENTRIES as usize] {
    // SAFETY: both are 256 bytes for which any bits are valid.
    unsafe { transmute(lanes) }
}

const BYTE_INDICES: __m512i = {
    let mut bytes = [0u8; 64];
    let mut index = 0;
    while index < 64 {
        bytes[index] = index as u8;
        index += 1;
    }
    // SAFETY: both are 64 bytes for which any bits are valid.
    unsafe { transmute(bytes) }
};

#[inline]
#[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt")]
pub(super) fn docs(block: &Block<'_>) -> Lanes {
    let shape = &block.shape;
    // Each word's set bits become their positions, a byte each, after those of the words before.
    let mut positions = _mm512_maskz_compress_epi8(block.word(0), BYTE_INDICES);
    let mut filled = block.word(0).count_ones();
    for word in 1..if shape.low_bits == 0 { 4 } else { 2 } {
        let places = _mm512_add_epi8(BYTE_INDICES, _mm512_set1_epi8((64 * word) as i8));
        let more = _mm512_maskz_compress_epi8(block.word(word), places);
        positions = _mm512_mask_expand_epi8(positions, !low_mask(filled), more);
        filled += block.word(word).count_ones();
    }
    let highs = _mm512_mask_sub_epi8(
        positions,
        if shape.low_bits == 0 { 0 } else { !0 },
        positions,
        BYTE_INDICES,
    );

    // Sixteen entries' low bits fill whole bytes, so every quarter is unpacked in the same way.
    let width = _mm512_set1_epi32(shape.low_bits as i32);
    let lanes = _mm512_cvtepu8_epi32(_mm512_castsi512_si128(BYTE_INDICES));
    let bits = _mm512_mullo_epi16(lanes, width);
    let first_bytes =
        _mm512_mullo_epi32(_mm512_srli_epi32::<3>(bits), _mm512_set1_epi32(0x0101_0101));
    let bytes = _mm512_add_epi32(first_bytes, _mm512_set1_epi32(0x0302_0100));
    let shifts = _mm512_and_si512(bits, _mm512_set1_epi32(7));
    let mask = _mm512_set1_epi32(low_mask(shape.low_bits) as i32);
    let mut docs = [_mm512_set1_epi32(shape.base as i32); 4];
    for (quarter, docs) in docs.iter_mut().enumerate() {
        let start = shape.lows_at + quarter * 2 * shape.low_bits as usize;
        let packed = load(block.bytes.get(start..).unwrap_or_default());
        let lows = _mm512_srlv_epi32(_mm512_permutexvar_epi8(bytes, packed), shifts);
        let own = _mm512_add_epi32(lanes, _mm512_set1_epi32(16 * quarter as i32));
        let highs = _mm512_maskz_permutexvar_epi8(0x1111_1111_1111_1111, own, highs);
        let values = _mm512_or_si512(
            _mm512_sllv_epi32(highs, width),
            _mm512_and_si512(lows, mask),
        );
        *docs = _mm512_add_epi32(*docs, values);
    }
    docs
}

#[inline]
#[target_feature(enable = "avx512f")]
pub(super) fn counts(block: &Block<'_>) -> Lanes {
    let mut counts = [_mm512_set1_epi32(1); 4];
    for plane in 0..block.shape.planes {
        let (set, worth) = (block.plane(plane), _mm512_set1_epi32(1 << plane));
        for (quarter, counts) in counts.iter_mut().enumerate() {
            *counts =
                _mm512_mask_add_epi32(*counts, (set >> (16 * quarter)) as u16, *counts, worth);
        }
    }
    counts
}

/// The set of entries that are `doc`.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn equal(docs: &Lanes, doc: DocNumber) -> u64 {
    let wanted = _mm512_set1_epi32(doc as i32);
    let mut halves = [0; 2];
    for (half, [low, high]) in halves.iter_mut().zip(docs.as_chunks().0) {
        let (low, high) = (
            _mm512_cmpeq_epi32_mask(*low, wanted),
            _mm512_cmpeq_epi32_mask(*high, wanted),
        );
        *half = _mm512_kunpackw(high.into(), low.into());
    }
    _mm512_kunpackd(halves[1].into(), halves[0].into())
}

/// The first 64 bytes, padded with zeros.
#[inline]
#[target_feature(enable = "avx512bw")]
fn load(bytes: &[u8]) -> __m512i {
    // SAFETY: the mask covers only bytes of the slice, and no other is read.
    unsafe { _mm512_maskz_loadu_epi8(low_mask(bytes.len().min(64) as u32), bytes.as_ptr().cast()) }
}
