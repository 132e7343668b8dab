//! How a shard is cut into chunks, checked and stored.
//!
//! A shard is a numbered sequence of chunks. Each ends in a checksum that also covers the shard's
//! id and the chunk's number, so a chunk can be checked alone, and one from another place or
//! another build never passes.

#[cfg(feature = "build")]
pub(crate) mod budget;
#[cfg(feature = "extract")]
#[cfg_attr(target_family = "wasm", path = "packing/absent.rs")]
pub(crate) mod packing;
pub(crate) mod shard_file;
pub(crate) mod table;

use xxhash_rust::xxh3::xxh3_64;

use crate::{Error, Result};

/// The version of the format that this release writes, and the latest that it reads.
pub const FORMAT_VERSION: u32 = 3;

/// The chunks of one shard, wherever they are kept.
///
/// ```
/// # use wavetop_core::*;
/// struct InMemory(Shard);
///
/// impl Store for InMemory {
///     fn chunk(&self, number: u32) -> Result<&[u8]> {
///         let sealed = self.0.chunks().get(number as usize).ok_or(Error::Missing)?;
///         unseal(self.0.id(), number, sealed)
///     }
/// }
///
/// let mut builder = ShardBuilder::new(Settings::default(), Capacity::default())?;
/// builder.fill(&[Document::new("owls", "Owls hunt mice.")])?;
/// let index = Index::open(vec![InMemory(builder.finish()?)])?;
/// assert_eq!(index.search("owl", &SearchOptions::default())?.hits.len(), 1);
/// # Ok::<(), Error>(())
/// ```
pub trait Store {
    /// The contents of a chunk, checked by [`unseal`].
    ///
    /// A store that loads on demand notes the number and returns [`Error::Missing`]. The search
    /// then asks for all else that it can already name, so that the caller can load it at once.
    fn chunk(&self, number: u32) -> Result<&[u8]>;
}

impl<S: Store + ?Sized> Store for Box<S> {
    fn chunk(&self, number: u32) -> Result<&[u8]> {
        (**self).chunk(number)
    }
}

/// Checks that `sealed` is chunk `number` of the shard, and gives its contents.
pub fn unseal(shard_id: u64, number: u32, sealed: &[u8]) -> Result<&[u8]> {
    match sealed.split_last_chunk() {
        Some((contents, found)) if *found == seal(shard_id, number, xxh3_64(contents)) => {
            Ok(contents)
        }
        _ => Err(Error::Damaged(format!(
            "chunk {number} of shard {shard_id:016x} fails its checksum"
        ))),
    }
}

const SEAL_BYTES: usize = 8;

fn seal(shard_id: u64, number: u32, contents_hash: u64) -> [u8; SEAL_BYTES] {
    let fields = [shard_id, number.into(), contents_hash].map(u64::to_le_bytes);
    xxh3_64(fields.as_flattened()).to_le_bytes()
}

/// Names some chunks by their contents, and seals each with that name and its place among them.
#[cfg(feature = "build")]
pub fn seal_all(chunks: &mut [Vec<u8>]) -> u64 {
    let hashes: Vec<_> = chunks
        .iter()
        .map(|chunk| xxh3_64(chunk).to_le_bytes())
        .collect();
    let id = xxh3_64(hashes.as_flattened());
    for ((number, chunk), hash) in (0..).zip(chunks).zip(hashes) {
        chunk.reserve_exact(SEAL_BYTES);
        chunk.extend(seal(id, number, u64::from_le_bytes(hash)));
    }
    id
}

pub(crate) fn check_version(found: u32) -> Result<()> {
    match found {
        0 => Err(Error::damaged("its format version is 0")),
        1..=FORMAT_VERSION => Ok(()),
        _ => Err(Error::Version {
            found,
            supported: FORMAT_VERSION,
        }),
    }
}

/// The run of a shard's chunks that one component fills.
#[derive(Clone, Copy)]
pub(crate) struct Chunks<'a> {
    pub store: &'a dyn Store,
    pub first: u32,
    pub count: u32,
}

impl<'a> Chunks<'a> {
    pub fn get(&self, index: usize) -> Result<&'a [u8]> {
        self.check(index)?;
        self.store.chunk(self.first.wrapping_add(index as u32))
    }

    /// Refuses a chunk that the component does not have.
    #[inline]
    pub fn check(&self, index: usize) -> Result<()> {
        if index < self.count as usize {
            return Ok(());
        }
        let expected = format_args!("more than {index} chunks");
        Err(Error::malformed("a component", expected, self.count))
    }
}
