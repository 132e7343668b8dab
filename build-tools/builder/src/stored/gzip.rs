//! Packs a web shard's chunks.

/// One of libdeflate's near-optimal levels: a chunk is written once and downloaded many times.
#[cfg(not(target_family = "wasm"))]
pub struct Gzip(libdeflater::Compressor);

#[cfg(not(target_family = "wasm"))]
impl Gzip {
    pub fn new() -> Self {
        const LEVEL: i32 = 11;
        let level = libdeflater::CompressionLvl::new(LEVEL).expect("libdeflate has this level");
        Self(libdeflater::Compressor::new(level))
    }

    pub fn pack(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut gzipped = vec![0; self.0.gzip_compress_bound(bytes.len())];
        let length = self.0.gzip_compress(bytes, &mut gzipped);
        gzipped.truncate(length.expect("the bound leaves room"));
        gzipped
    }
}

/// The fastest level: in a browser someone is waiting, and nothing will be downloaded.
#[cfg(target_family = "wasm")]
pub struct Gzip(flate2::Compress);

#[cfg(target_family = "wasm")]
impl Gzip {
    pub fn new() -> Self {
        const WINDOW_BITS: u8 = 15;
        Self(flate2::Compress::new_gzip(
            flate2::Compression::fast(),
            WINDOW_BITS,
        ))
    }

    pub fn pack(&mut self, bytes: &[u8]) -> Vec<u8> {
        let mut gzipped = Vec::with_capacity(bytes.len() + bytes.len() / 4 + 64);
        self.0.reset();
        let status = self
            .0
            .compress_vec(bytes, &mut gzipped, flate2::FlushCompress::Finish);
        assert!(
            matches!(status, Ok(flate2::Status::StreamEnd)),
            "the bound leaves room"
        );
        gzipped
    }
}
