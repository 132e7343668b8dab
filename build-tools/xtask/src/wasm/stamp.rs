//! The hashes that tie the committed runtime to its sources.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use xxhash_rust::xxh3::Xxh3;

use super::toolchain::{BUILDER, ENGINE, STEMMERS, linked_crates};
use super::{COMMITTED, GENERATED};
use crate::shell::root;

const STAMP: &str = "SOURCES.hash";

/// Every folder whose files shape the runtime.
const SOURCES: [&str; 5] = [
    "src",
    "www",
    "build-tools/builder/src",
    "build-tools/readers/src",
    "build-tools/xtask/src/wasm",
];

/// The npm packages whose versions shape it.
const TOOLS: [&str; 3] = ["\"esbuild\"", "\"binaryen\"", "\"@gfx/zopfli\""];

/// A hash of the sources, the crates that they use and the tools, but not of the compiler.
pub fn sources() -> Result<u64> {
    let mut hash = Xxh3::new();
    for folder in SOURCES {
        for file in files_in(&root().join(folder))? {
            let is_inert = file.ends_with("tests.rs") || file.ends_with("README.md");
            if !is_inert && !file.starts_with(root().join(GENERATED)) {
                add_file(&mut hash, &file)?;
            }
        }
    }
    for name in linked_crates(&[BUILDER, ENGINE, STEMMERS])? {
        hash.update(name.as_bytes());
    }
    for line in fs::read_to_string(root().join("package.json"))?.lines() {
        if TOOLS.iter().any(|tool| line.contains(tool)) {
            hash.update(line.trim().trim_end_matches(',').as_bytes());
        }
    }
    Ok(hash.digest())
}

/// Records that the committed runtime was built from these sources.
pub fn write(sources: u64) -> Result<()> {
    let file = root().join(COMMITTED).join(STAMP);
    Ok(fs::write(file, stamp(sources)?)?)
}

/// Whether neither the committed runtime nor its sources have changed since it was built.
pub fn is_current() -> Result<bool> {
    let recorded = fs::read_to_string(root().join(COMMITTED).join(STAMP)).unwrap_or_default();
    Ok(recorded == stamp(sources()?)?)
}

fn stamp(sources: u64) -> Result<String> {
    let mut runtime = Xxh3::new();
    for folder in [COMMITTED, GENERATED] {
        for file in files_in(&root().join(folder))? {
            add_file(&mut runtime, &file)?;
        }
    }
    let runtime = runtime.digest();
    Ok(format!("sources {sources:016x}\nruntime {runtime:016x}\n"))
}

/// Adds a name and contents so that path separators and line endings do not matter.
fn add_file(hash: &mut Xxh3, file: &Path) -> Result<()> {
    for part in file.strip_prefix(root())? {
        hash.update(part.as_encoded_bytes());
    }
    let mut contents = fs::read(file)?;
    contents.retain(|&byte| byte != b'\r');
    if file.extension().is_some_and(|extension| extension == "rs") {
        let tokens = str::from_utf8(&contents)?.parse();
        contents = code(tokens.map_err(|error| anyhow!("{}: {error}", file.display()))?).into();
    }
    hash.update(&contents);
    Ok(())
}

/// Rust's tokens without comments and layout. The lexer drops all but doc comments, which it turns
/// into `#[doc = "…"]`.
fn code(tokens: TokenStream) -> String {
    let mut words: Vec<String> = Vec::new();
    for token in tokens {
        let TokenTree::Group(group) = token else {
            words.push(token.to_string());
            continue;
        };
        let inside = code(group.stream());
        if group.delimiter() == Delimiter::Bracket && inside.starts_with("doc = ") {
            words.pop_if(|word| word == "!");
            words.pop_if(|word| word == "#");
        } else {
            words.push(format!("{:?}({inside})", group.delimiter()));
        }
    }
    words.join(" ")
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

#[cfg(test)]
mod tests {
    fn code(source: &str) -> String {
        super::code(source.parse().unwrap())
    }

    #[test]
    fn comments_and_layout_are_no_part_of_the_code() {
        let commented = "//! A module.\n/// A struct.\nstruct A {\n    /** B. */ b: u8 // c\n}";
        assert_eq!(code(commented), code("struct A { b: u8 }"));
    }

    #[test]
    fn strings_attributes_and_brackets_are() {
        for (a, b) in [
            (r#"f("// a")"#, r#"f("// b")"#),
            ("#[inline] fn f() {}", "#[cold] fn f() {}"),
            ("(a + b) * c", "a + (b * c)"),
        ] {
            assert_ne!(code(a), code(b));
        }
    }
}
