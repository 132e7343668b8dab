use super::bare::BareBits;
use super::compressed::CompressedBits;
use super::cpu::{accelerated, on_every_cpu};
use super::ones;
use super::plain::PlainBits;

/// Around the borders of words, blocks, lines and groups.
fn lengths() -> impl Iterator<Item = usize> {
    [1, 63, 64, 224, 480, 960, 1008, 4096, 5000]
        .into_iter()
        .flat_map(|border| border - 1..=border + 1)
}

#[test]
fn rank_and_select_agree_with_counting() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in lengths() {
        for density in [0.0, 0.02, 0.5, 0.98, 1.0] {
            let bits: Vec<bool> = (0..len).map(|_| rng.f64() < density).collect();
            let sequence = bits.iter().copied().collect();
            let (plain, compressed) = (
                PlainBits::write(&sequence),
                CompressedBits::write(&sequence),
            );
            let bare = BareBits::write(&sequence);
            let mut rank = 0;
            for position in 0..=len as u32 {
                assert_eq!(PlainBits(&plain).rank(position), rank);
                assert_eq!(BareBits(&bare).rank(position), rank);
                let (lines, start) = (PlainBits(&plain), position.saturating_sub(rng.u32(..70)));
                assert_eq!(lines.ranks(start, position), (lines.rank(start), rank));
                assert_eq!(CompressedBits(&compressed).rank(position), rank);
                if bits.get(position as usize) == Some(&true) {
                    assert_eq!(PlainBits(&plain).select(rank), position);
                    rank += 1;
                }
            }
        }
    }
}

#[test]
fn a_sparse_bitvector_compresses() {
    let sequence = (0..100_000).map(|position| position % 100 == 0).collect();
    assert!(CompressedBits::write(&sequence).len() < PlainBits::write(&sequence).len() / 4);
}

#[test]
fn every_processor_selects_alike() {
    on_every_cpu(|| {
        let mut rng = fastrand::Rng::with_seed(2);
        for word in (0..1000)
            .map(|_| rng.u64(..) & rng.u64(..))
            .chain([1, 1 << 63, !0])
        {
            for (rank, position) in (0..).zip(ones(word)) {
                assert_eq!(accelerated(|cpu| cpu.select(word, rank)), position);
            }
        }
    });
}
