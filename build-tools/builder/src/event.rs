//! What a caller hears from a running build.

use wavetop_readers::{PassedOver, Skipped};

/// News from a running build. Shards count from 0 among those that the build adds.
///
/// ```
/// use wavetop_builder::{BuildOptions, Event, build_from};
/// use wavetop_core::Document;
///
/// # let scratch = tempfile::tempdir()?;
/// # let folder = scratch.path();
/// let mut indexed = 0;
/// let mut on_event = |event| match event {
///     Event::Progress(progress) => indexed = progress.documents,
///     Event::Warning(message) => eprintln!("{message}"),
///     _ => {}
/// };
/// let documents = || (1..=3).map(|n| Document::new(n.to_string(), "la o la"));
/// build_from(documents, folder, &BuildOptions::default(), &mut on_event)?;
/// assert_eq!(indexed, 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// More documents have been read.
    Progress(Progress),
    /// The readers passed over a file or a record.
    Skipped(Skipped),
    /// Parts of the named document were left out, because its author hid them or marked them as not
    /// for search.
    Abridged(String),
    /// An input folder holds a file that is hidden, or of no format that is read.
    PassedOver(PassedOver),
    /// An update keeps the documents of all files but these.
    Updating {
        /// How many files are read, as they are new or changed.
        files: usize,
        /// How many documents are dropped, as their files have changed or gone.
        dropped: u64,
    },
    /// Something that the user should know, though the build goes on.
    Warning(String),
    /// A shard has all its documents, and is being sorted and encoded.
    Sorting {
        /// Which shard.
        shard: usize,
    },
    /// A shard is safely on disk.
    Written {
        /// Which shard.
        shard: usize,
    },
    /// An interrupted build had finished this shard from the same documents.
    Resumed {
        /// Which shard.
        shard: usize,
    },
}

/// How far a build has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Documents indexed so far.
    pub documents: u64,
    /// Tokens in those documents.
    pub tokens: u64,
    /// Bytes of input read so far, as they lie on disk.
    pub bytes_read: u64,
    /// Bytes of all input, where that is known.
    pub bytes_total: Option<u64>,
}
