//! What the benchmarks share: queries, timing and tables.

pub mod queries;
pub mod table;
pub mod timing;
pub mod words;

use std::path::{Path, PathBuf};
use std::process::Command;

/// The command line to measure: the one that was given, or else a release build of this repository.
pub fn binary(given: Option<&Path>) -> anyhow::Result<PathBuf> {
    if let Some(path) = given {
        return Ok(path.to_owned());
    }
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let build = [
        "build",
        "--release",
        "--package",
        "wavetop",
        "--target-dir",
        "target",
    ];
    corpora::run(Command::new(env!("CARGO")).args(build).current_dir(&root))?;
    Ok(root.join("target/release/wavetop"))
}
