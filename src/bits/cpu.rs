//! Picks the processor's best instructions at run time.
//!
//! A [`Kernel`] is compiled once for each kind of [`Cpu`]. All that it calls on its hot path is
//! inlined into it, so popcounts, shifts and loops get that processor's instructions. In wasm
//! the portable kernel is compiled with simd128.

/// The operations that have no good portable spelling. A value of the type proves that the
/// processor has them.
pub(crate) trait Cpu: Copy {
    /// The position of the set bit that has `rank` set bits below it. Any position, if there is
    /// no such bit.
    fn select(self, word: u64, rank: u32) -> u32;
}

/// Work that is worth compiling for each kind of processor.
pub(crate) trait Kernel {
    type Output;

    /// Implementations must be `#[inline(always)]`.
    fn run(self, cpu: impl Cpu) -> Self::Output;
}

pub(crate) fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    #[cfg(target_arch = "x86_64")]
    if let Some(cpu) = x86::Avx2::detect() {
        return cpu.run(kernel);
    }
    kernel.run(Portable)
}

#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Cpu for Portable {
    #[inline(always)]
    fn select(self, word: u64, mut rank: u32) -> u32 {
        let mut position = 0;
        for width in [32, 16, 8, 4, 2, 1] {
            let below = (word >> position & ((1 << width) - 1)).count_ones();
            let skip = u32::from(below <= rank).wrapping_neg();
            rank -= below & skip;
            position += width & skip;
        }
        position
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::_pdep_u64;

    use super::{Cpu, Kernel};

    #[derive(Clone, Copy)]
    pub struct Avx2(());

    impl Avx2 {
        pub fn detect() -> Option<Self> {
            let found = is_x86_feature_detected!("avx2")
                && is_x86_feature_detected!("bmi1")
                && is_x86_feature_detected!("bmi2")
                && is_x86_feature_detected!("lzcnt")
                && is_x86_feature_detected!("popcnt");
            found.then_some(Self(()))
        }

        pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn compiled<K: Kernel>(cpu: Avx2, kernel: K) -> K::Output {
                kernel.run(cpu)
            }
            // SAFETY: `detect`, the only source of `self`, found all of these features.
            unsafe { compiled(self, kernel) }
        }
    }

    impl Cpu for Avx2 {
        #[inline(always)]
        fn select(self, word: u64, rank: u32) -> u32 {
            // SAFETY: `detect`, the only source of `self`, found BMI2.
            unsafe { _pdep_u64(1u64.wrapping_shl(rank), word) }.trailing_zeros()
        }
    }
}
