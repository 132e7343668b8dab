//! Lists the generated `runtime` folder as `(name, bytes)` pairs for the crate to embed.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

/// These describe the folder, and are no part of the runtime.
const NOTES: [&str; 2] = ["README.md", "SOURCES.hash"];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=runtime");
    let mut files = Vec::new();
    for entry in fs::read_dir(PathBuf::from(env::var("CARGO_MANIFEST_DIR")?).join("runtime"))? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if !name.starts_with('.') && !NOTES.contains(&name.as_str()) {
            files.push(format!(
                r#"({name:?}, include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/runtime/", {name:?})))"#
            ));
        }
    }
    files.sort();
    let list = PathBuf::from(env::var("OUT_DIR")?).join("runtime.rs");
    Ok(fs::write(list, format!("&[{}]", files.join(",\n")))?)
}
