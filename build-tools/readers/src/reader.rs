//! The way into the crate: a list of input files, from which batches of documents are read.

use std::path::{Path, PathBuf};
use std::time::Duration;

use wavetop_core::Result;
use xxhash_rust::xxh3::Xxh3;

use crate::fault::{self, Fault};
use crate::flaws::{Flaw, Flaws};
use crate::listing::Listing;
use crate::parser::Parser;
use crate::{Batches, PassedOver, Place, ReadOptions, SkipReason, Skipped};

/// A list of input files, and the way to read them.
///
/// ```
/// use wavetop_readers::{ReadOptions, Reader};
///
/// let folder = tempfile::tempdir()?;
/// let file = folder.path().join("birds.csv");
/// std::fs::write(&file, "id,text\nowl,It hunts at night.\nheron,It stands still.")?;
///
/// let reader = Reader::open(&[file], &ReadOptions::default())?;
/// let batch = reader.batches().next().expect("one batch")?;
/// assert_eq!(batch.documents[1].id, "heron");
/// assert!(reader.describe(batch.places[1]).ends_with("birds.csv:3"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Reader {
    pub(crate) parser: Parser,
    passed_over: Vec<PassedOver>,
    pub(crate) flaws: Flaws,
}

impl Reader {
    /// Checks the options and lists the files. An input is a file, a folder, or `-` for standard input.
    pub fn open(inputs: &[PathBuf], options: &ReadOptions) -> Result<Self> {
        Self::new(options, || Listing::of_paths(inputs, options))
    }

    /// Like [`Self::open`], for inputs in memory: JSON Lines, and a folder's files. Each file comes
    /// as its path below the folder, its bytes, and how long after 1970 it was modified.
    #[doc(hidden)]
    pub fn of_contents(
        records: Vec<u8>,
        files: Vec<(String, Vec<u8>, Duration)>,
        options: &ReadOptions,
    ) -> Result<Self> {
        Self::new(options, || Listing::of_contents(records, files, options))
    }

    /// Like [`Self::open`], for a stream of JSON Lines. Its batches can be read only once.
    #[doc(hidden)]
    pub fn of_lines(lines: Box<dyn std::io::Read + Send>, options: &ReadOptions) -> Result<Self> {
        Self::new(options, || Ok(Listing::of_lines(lines)))
    }

    fn new(options: &ReadOptions, list: impl FnOnce() -> Result<Listing>) -> Result<Self> {
        // The options come first, so that a mistake in them does not wait for a large folder's
        // listing.
        let mut parser = Parser::new(options)?;
        let Listing { files, passed_over } = list()?;
        parser.files = files;
        Ok(Self {
            parser,
            passed_over,
            flaws: Flaws::default(),
        })
    }

    /// The files' size on disk. `None` if one is a pipe.
    pub fn total_bytes(&self) -> Option<u64> {
        self.parser.files.iter().map(|file| file.size).sum()
    }

    /// A hash of the options and of the files' paths, sizes and times: while it stays the same, so
    /// do the documents. `None` if a file is a pipe.
    pub fn fingerprint(&self) -> Option<u64> {
        let mut hash = Xxh3::new();
        hash.update(env!("CARGO_PKG_VERSION").as_bytes());
        hash.update(&self.parser.options.digest().to_le_bytes());
        for file in &self.parser.files {
            for path in [&file.path, &file.relative] {
                hash.update(path.as_os_str().as_encoded_bytes());
                hash.update(&[0]);
            }
            hash.update(&file.size?.to_le_bytes());
            hash.update(file.times.both().map(u64::to_le_bytes).as_flattened());
        }
        Some(hash.digest())
    }

    /// The files, in the order in which they are read.
    pub fn files(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.parser.files.iter().map(|file| file.path.as_path())
    }

    /// A file's path below its input folder, which is a page's id.
    #[doc(hidden)]
    pub fn name(&self, file: u32) -> String {
        self.parser.files[file as usize].name()
    }

    /// Whether a file is known to make one document, and not many.
    #[doc(hidden)]
    pub fn is_page(&self, file: u32) -> bool {
        let format = self.parser.files[file as usize].format;
        format.is_some_and(crate::Format::is_page)
    }

    /// Whether a file's faults are reported in place of stopping the build: it was found in a
    /// folder, and the build is not strict.
    #[doc(hidden)]
    pub fn forgives(&self, file: u32) -> bool {
        self.parser.forgives(file)
    }

    /// What the input folders hold that is hidden, or of no format that is read.
    pub fn passed_over(&self) -> &[PassedOver] {
        &self.passed_over
    }

    /// A place as `path:line`, safe to print on a terminal.
    pub fn describe(&self, place: Place) -> String {
        let file = self.parser.files.get(place.file as usize);
        fault::describe(
            file.map_or(Path::new("an unknown file"), |file| &file.path),
            place.line,
        )
    }

    /// Notes that something was unreadable for a cause that the builder found, and gives the
    /// report.
    #[doc(hidden)]
    pub fn skip(&self, place: Place, cause: &str) -> Skipped {
        self.flaws.note(place.file, Flaw::Partial);
        let path = &self.parser.files[place.file as usize].path;
        Skipped {
            place,
            reason: SkipReason::Unreadable,
            message: Fault::malformed(cause).at(place.line).message(path),
        }
    }

    /// Reads every file.
    pub fn batches(&self) -> Batches<'_> {
        self.batches_from(0)
    }

    /// Reads the files from `first_file` on, to resume a build.
    pub fn batches_from(&self, first_file: u32) -> Batches<'_> {
        self.batches_of(|file| file >= first_file)
    }

    /// Reads the files whose positions are `wanted`.
    #[doc(hidden)]
    pub fn batches_of(&self, wanted: impl Fn(u32) -> bool) -> Batches<'_> {
        let wanted = (0..self.parser.files.len() as u32).map(wanted).collect();
        Batches::new(&self.parser, &self.flaws, wanted)
    }
}
