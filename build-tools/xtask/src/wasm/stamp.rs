//! The hashes that tie the committed runtime to its sources.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use xxhash_rust::xxh3::Xxh3;

use crate::shell::{Run, command, root};

const STAMP: &str = "SOURCES.hash";

/// Every folder whose files shape the runtime.
const SOURCES: [&str; 3] = ["src", "www", "build-tools/xtask/src/wasm"];

/// The npm packages whose versions shape it.
const TOOLS: [&str; 3] = ["\"esbuild\"", "\"binaryen\"", "\"@gfx/zopfli\""];

/// A hash of the sources, the crates that they use and the tools, but not of the compiler.
pub fn sources() -> Result<u64> {
    let mut hash = Xxh3::new();
    for folder in SOURCES {
        add_folder(&mut hash, &root().join(folder))?;
    }
    let crates = command("cargo")
        .args(["tree", "-p", "wavetop-wasm", "-p", "wavetop-stemmers"])
        .args(["--target", super::toolchain::TARGET])
        .args(["--edges", "normal", "--prefix", "none"])
        .read()?;
    for line in crates.lines() {
        // A name and a version. What follows them is a path on this machine.
        line.split(' ')
            .take(2)
            .for_each(|word| hash.update(word.as_bytes()));
    }
    for line in fs::read_to_string(root().join("package.json"))?.lines() {
        if TOOLS.iter().any(|tool| line.contains(tool)) {
            hash.update(line.trim().trim_end_matches(',').as_bytes());
        }
    }
    Ok(hash.digest())
}

/// Records that the runtime in `folder` was built from these sources.
pub fn write(folder: &Path, sources: u64) -> Result<()> {
    Ok(fs::write(folder.join(STAMP), stamp(folder, sources)?)?)
}

/// Whether neither the runtime in `folder` nor its sources have changed since it was built.
pub fn is_current(folder: &Path) -> Result<bool> {
    let recorded = fs::read_to_string(folder.join(STAMP)).unwrap_or_default();
    Ok(recorded == stamp(folder, sources()?)?)
}

fn stamp(folder: &Path, sources: u64) -> Result<String> {
    let mut runtime = Xxh3::new();
    add_folder(&mut runtime, folder)?;
    let runtime = runtime.digest();
    Ok(format!("sources {sources:016x}\nruntime {runtime:016x}\n"))
}

/// Adds names and contents so that path separators and line endings do not matter.
fn add_folder(hash: &mut Xxh3, folder: &Path) -> Result<()> {
    for file in files_in(folder)? {
        for part in file.strip_prefix(folder)? {
            hash.update(part.as_encoded_bytes());
        }
        let mut contents = fs::read(&file)?;
        contents.retain(|&byte| byte != b'\r');
        hash.update(&contents);
    }
    Ok(())
}

/// The files below a folder, in order, but for hidden ones and the stamp.
pub fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name();
        if name.as_encoded_bytes().starts_with(b".") || name == STAMP {
            continue;
        }
        if entry.file_type()?.is_dir() {
            files.extend(files_in(&entry.path())?);
        } else {
            files.push(entry.path());
        }
    }
    files.sort();
    Ok(files)
}
