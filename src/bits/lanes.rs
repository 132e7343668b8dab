//! Eight 32-bit numbers at once, in AVX2, NEON or simd128. A kernel is written once on these.
//!
//! A value is made only with a [`Cpu`] that has the instructions, so its methods are safe.

use std::mem::transmute;
use std::ops::{Add, BitAnd, Mul, Shl, Shr, Sub};

use super::cpu::Cpu;

#[derive(Clone, Copy)]
pub(crate) struct Lanes([arch::Register; arch::REGISTERS]);

/// Applies one of `arch`'s functions to each register, and to the same of another value.
macro_rules! each {
    ($function:ident($lanes:expr $(, $other:expr)? $(; $scalar:expr)?)) => {{
        // No loop, which code that is compiled for size would keep, and run through memory.
        let (mut registers, last) = ($lanes.0, arch::REGISTERS - 1);
        // SAFETY: lanes exist only where the processor has these instructions.
        #[allow(unused_unsafe)]
        unsafe {
            registers[0] = arch::$function(registers[0] $(, $other.0[0])? $(, $scalar)?);
            if last > 0 {
                registers[last] = arch::$function(registers[last] $(, $other.0[last])? $(, $scalar)?);
            }
        }
        Lanes(registers)
    }};
}

impl Lanes {
    #[inline(always)]
    pub fn new(cpu: Cpu, numbers: [u32; 8]) -> Self {
        assert!(cpu.has_vectors());
        // SAFETY: both are 32 bytes for which any bits are valid.
        Self(unsafe { transmute::<[u32; 8], [arch::Register; arch::REGISTERS]>(numbers) })
    }

    #[inline(always)]
    pub fn splat(cpu: Cpu, number: u32) -> Self {
        let n = number;
        Self::new(cpu, [n, n, n, n, n, n, n, n])
    }

    /// Sixteen bytes for each four lanes, for [`Self::pick`].
    #[inline(always)]
    pub fn of_bytes(cpu: Cpu, bytes: [[u8; 16]; 2]) -> Self {
        // SAFETY: as in `new`.
        Self::new(cpu, unsafe { transmute::<[[u8; 16]; 2], [u32; 8]>(bytes) })
    }

    #[inline(always)]
    pub fn to_array(self) -> [u32; 8] {
        // SAFETY: as in `new`.
        unsafe { transmute(self.0) }
    }

    /// For each byte of `places`, that byte of the same four lanes, or zero for 128 and more.
    #[inline(always)]
    pub fn pick(self, places: Self) -> Self {
        each!(pick(self, places))
    }

    /// All ones where the two are equal, and zero elsewhere.
    #[inline(always)]
    pub fn equals(self, other: Self) -> Self {
        each!(equals(self, other))
    }

    /// How many lanes are less than their counterparts. All must be below 2³¹.
    #[inline(always)]
    pub fn count_below(self, other: Self) -> usize {
        // SAFETY: there are no lanes without the instructions.
        #[allow(unused_unsafe)]
        unsafe {
            arch::count_ones(each!(is_below(self, other)).0) as usize
        }
    }
}

/// They wrap around.
macro_rules! operators {
    ($($name:ident $method:ident),+; $($shift:ident $shift_method:ident),+) => {
        $(impl $name for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each!($method(self, other))
            }
        })+
        $(impl $shift<u32> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $shift_method(self, bits: u32) -> Self {
                each!($shift_method(self; bits))
            }
        })+
    };
}
operators!(Add add, Sub sub, Mul mul, BitAnd bitand; Shl shl, Shr shr);

#[cfg(target_arch = "x86_64")]
mod arch {
    use std::arch::x86_64::*;
    pub use std::arch::x86_64::{
        __m256i as Register, _mm256_add_epi32 as add, _mm256_and_si256 as bitand,
        _mm256_cmpeq_epi32 as equals, _mm256_mullo_epi32 as mul, _mm256_shuffle_epi8 as pick,
        _mm256_sub_epi32 as sub,
    };

    pub const REGISTERS: usize = 1;

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn shl(lanes: Register, bits: u32) -> Register {
        _mm256_sllv_epi32(lanes, _mm256_set1_epi32(bits as i32))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn shr(lanes: Register, bits: u32) -> Register {
        _mm256_srlv_epi32(lanes, _mm256_set1_epi32(bits as i32))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn is_below(a: Register, b: Register) -> Register {
        _mm256_cmpgt_epi32(b, a)
    }

    #[inline]
    #[target_feature(enable = "avx2,popcnt")]
    pub fn count_ones([masks]: [Register; REGISTERS]) -> u32 {
        _mm256_movemask_ps(_mm256_castsi256_ps(masks)).count_ones()
    }
}

#[cfg(target_arch = "aarch64")]
mod arch {
    use std::arch::aarch64::*;
    pub use std::arch::aarch64::{
        uint32x4_t as Register, vaddq_u32 as add, vandq_u32 as bitand, vceqq_u32 as equals,
        vcltq_u32 as is_below, vmulq_u32 as mul, vsubq_u32 as sub,
    };

    pub const REGISTERS: usize = 2;

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn pick(bytes: Register, places: Register) -> Register {
        let picked = vqtbl1q_u8(vreinterpretq_u8_u32(bytes), vreinterpretq_u8_u32(places));
        vreinterpretq_u32_u8(picked)
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn shl(lanes: Register, bits: u32) -> Register {
        vshlq_u32(lanes, vdupq_n_s32(bits as i32))
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn shr(lanes: Register, bits: u32) -> Register {
        shl(lanes, bits.wrapping_neg())
    }

    #[inline]
    #[target_feature(enable = "neon")]
    pub fn count_ones([low, high]: [Register; REGISTERS]) -> u32 {
        vaddvq_u32(add(low, high)).wrapping_neg()
    }
}

#[cfg(target_feature = "simd128")]
mod arch {
    use std::arch::wasm32::{i16x8_bitmask, i16x8_narrow_i32x4};
    pub use std::arch::wasm32::{
        i32x4_lt as is_below, u8x16_swizzle as pick, u32x4_add as add, u32x4_eq as equals,
        u32x4_mul as mul, u32x4_shl as shl, u32x4_shr as shr, u32x4_sub as sub, v128 as Register,
        v128_and as bitand,
    };

    pub const REGISTERS: usize = 2;

    #[inline(always)]
    pub fn count_ones([low, high]: [Register; REGISTERS]) -> u32 {
        i16x8_bitmask(i16x8_narrow_i32x4(low, high)).count_ones()
    }
}

/// Elsewhere no processor has vectors, so no lanes are ever made.
#[cfg(not(any(
    target_arch = "x86_64",
    target_arch = "aarch64",
    target_feature = "simd128"
)))]
mod arch {
    pub use self::{
        none as add, none as bitand, none as equals, none as is_below, none as mul, none as pick,
        none as shl, none as shr, none as sub,
    };

    pub type Register = [u32; 8];
    pub const REGISTERS: usize = 1;

    pub fn none<T>(_: Register, _: T) -> Register {
        unreachable!()
    }

    pub fn count_ones(_: [Register; REGISTERS]) -> u32 {
        unreachable!()
    }
}
