//! Picks the processor's best instructions at run time.
//!
//! [`accelerated`] compiles a closure once for each kind of processor. What the closure calls on
//! its hot path must be `#[inline(always)]`, so that its popcounts, shifts and loops get those
//! instructions too. In wasm the one portable version is compiled with simd128.

/// Proof of what the processor can do. Inside [`accelerated`] it is a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cpu(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Portable,
    /// With BMI2 and the bit-counting instructions.
    #[cfg(target_arch = "x86_64")]
    Avx2,
    /// With the byte permutes and compression of VBMI2.
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Cpu {
    pub const PORTABLE: Self = Self(Level::Portable);

    /// Whether the functions that enable `avx512bw`, `avx512vl`, `avx512vbmi` and `avx512vbmi2`
    /// may be called.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn has_avx512(self) -> bool {
        self.0 == Level::Avx512
    }

    /// The position of the set bit that has `rank` set bits below it. Any position, if there is
    /// no such bit.
    #[inline(always)]
    pub fn select(self, word: u64, rank: u32) -> u32 {
        #[cfg(target_arch = "x86_64")]
        if self.0 >= Level::Avx2 {
            // SAFETY: this level is reached only after BMI2 was detected.
            let bit = unsafe { std::arch::x86_64::_pdep_u64(1u64.wrapping_shl(rank), word) };
            return bit.trailing_zeros();
        }
        // After Vigna: count up to each byte at once, and then up to each bit of the right byte.
        const ONES: u64 = u64::MAX / 0xff;
        const HIGHS: u64 = ONES << 7;
        let at_most = |sums: u64, rank: u32| {
            let ranks = u64::from(rank % 64) * ONES;
            ((ranks | HIGHS).wrapping_sub(sums) & HIGHS).count_ones()
        };
        let pairs = word - (word >> 1 & (0x55 * ONES));
        let nibbles = (pairs & (0x33 * ONES)) + (pairs >> 2 & (0x33 * ONES));
        let sums = ((nibbles + (nibbles >> 4)) & (0x0f * ONES)).wrapping_mul(ONES);
        let shift = at_most(sums, rank) % 8 * 8;
        let rest = rank.wrapping_sub((sums << 8 >> shift) as u8 as u32);
        let spread = ((word >> shift & 0xff) * ONES) & 0x8040_2010_0804_0201;
        let bits = ((spread + 0x7f * ONES) & HIGHS) >> 7;
        shift + at_most(bits.wrapping_mul(ONES), rest) % 8
    }
}

/// Runs `work`, which must be `#[inline(always)]`, as compiled for this processor.
#[inline(always)]
pub(crate) fn accelerated<T>(work: impl FnOnce(Cpu) -> T) -> T {
    #[cfg(target_arch = "x86_64")]
    match x86::level() {
        // SAFETY: `level` found all the features that the function enables.
        Level::Avx512 => return unsafe { x86::with_avx512(work) },
        // SAFETY: as above.
        Level::Avx2 => return unsafe { x86::with_avx2(work) },
        Level::Portable => {}
    }
    portably(work)
}

#[inline(never)]
fn portably<T>(work: impl FnOnce(Cpu) -> T) -> T {
    work(Cpu::PORTABLE)
}

/// Runs a test once for each kind of processor that this one can stand in for.
#[cfg(test)]
pub(crate) fn on_every_cpu(test: impl Fn()) {
    test();
    #[cfg(target_arch = "x86_64")]
    for cap in [Level::Portable, Level::Avx2] {
        let before = x86::CAP.replace(cap);
        test();
        x86::CAP.set(before);
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::sync::LazyLock;

    use super::{Cpu, Level};

    #[cfg(test)]
    thread_local! {
        pub static CAP: std::cell::Cell<Level> = const { std::cell::Cell::new(Level::Avx512) };
    }

    static DETECTED: LazyLock<Level> = LazyLock::new(|| {
        macro_rules! has {
            ($($feature:tt),+) => { $(is_x86_feature_detected!($feature))&&+ };
        }
        if !has!("avx2", "bmi1", "bmi2", "lzcnt", "popcnt") {
            Level::Portable
        } else if !has!(
            "avx512f",
            "avx512bw",
            "avx512vl",
            "avx512vbmi",
            "avx512vbmi2"
        ) {
            Level::Avx2
        } else {
            Level::Avx512
        }
    });

    #[inline(always)]
    pub fn level() -> Level {
        let level = *DETECTED;
        #[cfg(test)]
        let level = level.min(CAP.get());
        level
    }

    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    pub fn with_avx2<T>(work: impl FnOnce(Cpu) -> T) -> T {
        work(Cpu(Level::Avx2))
    }

    #[target_feature(enable = "avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt")]
    pub fn with_avx512<T>(work: impl FnOnce(Cpu) -> T) -> T {
        work(Cpu(Level::Avx512))
    }
}

/// The body of a function that is [`accelerated`].
macro_rules! kernel {
    (|$cpu:pat_param| $body:expr) => {
        $crate::bits::cpu::accelerated(
            #[inline(always)]
            |$cpu| $body,
        )
    };
}
pub(crate) use kernel;
