//! Zstandard, for the text of native shards. A web shard's chunks are gzipped whole instead.

use std::cell::RefCell;

use zstd::zstd_safe::{DCtx, DDict, get_frame_content_size};

use crate::{Error, Result, limits};

thread_local! {
    /// Making one takes longer than unpacking a passage.
    static CONTEXT: RefCell<DCtx<'static>> = RefCell::new(DCtx::create());
}

/// What a shard's passages have in common, so that each can be packed alone and still be small.
pub(crate) struct Dictionary(DDict<'static>);

impl Dictionary {
    pub fn new(bytes: &[u8]) -> Result<Self> {
        DDict::try_create(bytes).map(Self).ok_or_else(damaged)
    }
}

pub(crate) fn unpack(packed: &[u8], dictionary: Option<&Dictionary>) -> Result<Vec<u8>> {
    let size = get_frame_content_size(packed).ok().flatten();
    let size = size.filter(|&size| size <= 4 * limits::DOCUMENT_BYTES as u64);
    let mut bytes = Vec::with_capacity(size.ok_or_else(damaged)? as usize);
    let outcome = CONTEXT.with_borrow_mut(|context| match dictionary {
        Some(dictionary) => context.decompress_using_ddict(&mut bytes, packed, &dictionary.0),
        None => context.decompress(&mut bytes, packed),
    });
    outcome.map(|_| bytes).map_err(|_| damaged())
}

fn damaged() -> Error {
    Error::damaged("a piece of text does not unpack")
}

/// A dictionary for these texts, or no bytes if they are too few to repay one.
#[cfg(feature = "build")]
pub(crate) fn train(texts: &[&[u8]]) -> Vec<u8> {
    const SAMPLE_BYTES: usize = 1 << 20;
    const MOST_BYTES: usize = 64 << 10;
    const LONGEST_SAMPLE: usize = 8 << 10;
    let total: usize = texts
        .iter()
        .map(|text| text.len().min(LONGEST_SAMPLE))
        .sum();
    if total < SAMPLE_BYTES / 4 {
        return Vec::new();
    }
    let samples = texts.iter().step_by(total.div_ceil(SAMPLE_BYTES));
    let samples = Vec::from_iter(samples.map(|text| &text[..text.len().min(LONGEST_SAMPLE)]));
    zstd::dict::from_samples(&samples, MOST_BYTES.min(total / 32)).unwrap_or_default()
}

/// Packs each text alone, on all threads.
#[cfg(feature = "build")]
pub(crate) fn pack_each(
    texts: &[impl AsRef<[u8]> + Sync],
    dictionary: &[u8],
    level: i32,
) -> Vec<Vec<u8>> {
    use rayon::prelude::*;
    use zstd::bulk::Compressor;

    let dictionary = zstd::dict::EncoderDictionary::copy(dictionary, level);
    let start = || {
        let mut compressor = Compressor::with_prepared_dictionary(&dictionary)?;
        compressor.include_dictid(false).map(|()| compressor)
    };
    let pack = |compressor: &mut Compressor, text: &[u8]| {
        let mut packed = compressor.compress(text).expect("its buffer has room");
        packed.shrink_to_fit();
        packed
    };
    let start = || start().expect("the parameters are valid");
    let texts = texts.par_iter().with_min_len(16);
    texts
        .map_init(start, |compressor, text| pack(compressor, text.as_ref()))
        .collect()
}
