//! Groups of flags, and the library options that they stand for.

mod build;
mod query;
mod reader;
mod settings;

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::Path;
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};

pub use build::{BuildFlags, INDEX_FOLDER, ShapeFlags, SizeFlags};
pub use query::{QueryFlags, named_range};
pub use reader::ReaderFlags;

use crate::failure::{Failure, Result};

/// Refuses a URL as an output, which would make a local folder such as `s3:`.
pub fn local(output: &Path) -> Result<&Path> {
    if is_url(output) {
        return Err(Failure::Usage(format!(
            "the output {} is a URL, and must be a local path here. \
             The Spark job, wavetop_spark.py, builds from and to object stores",
            output.display()
        )));
    }
    Ok(output)
}

pub fn is_url(path: &Path) -> bool {
    path.to_string_lossy().contains("://")
}

/// Parses a library type, and lists its `names` in the help and in completions.
fn one_of<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err: Display> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names)
        .try_map(|name| name.parse().map_err(|error: T::Err| error.to_string()))
}

/// Parses the value of `--threads`.
pub fn thread_count(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|count| (1..=1024).contains(count))
        .ok_or("expected 1 to 1024")
}

/// One thread for each core, unless a number is asked for.
pub fn threads_or_cores(threads: Option<usize>) -> usize {
    threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get))
}

/// Sizes the pool that all parallel work runs on.
pub fn start_threads(count: usize) -> Result {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(count)
        .build_global();
    pool.map_err(|error| Failure::Data(format!("cannot start {count} threads: {error}")))
}
