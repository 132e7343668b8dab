//! The licences of others' code and data in the runtime, which must go wherever it goes.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::stamp::files_in;
use super::toolchain::{BUILDER, ENGINE, Package, STEMMERS, TARGET, linked_crates};
use crate::shell::{Run, command};

const INTRODUCTION: &str = "\
Wavetop's WebAssembly modules, which are under the MIT or the Apache 2.0 licence, are built from
the works below. Where a work offers a choice of licences, its MIT licence is given.
";

/// What is compiled in, but is no crate of the lock file.
const OTHER_WORKS: [(&str, &str); 2] = [
    ("Rust's standard library", include_str!("notices/rust.txt")),
    ("Unicode's data", include_str!("notices/unicode.txt")),
];

/// Writes the notices of what searches, of what builds, and of the stemmers that a one-file index holds.
pub fn write(folder: &Path) -> Result<()> {
    let whole = generate(&[ENGINE, STEMMERS])?;
    fs::write(folder.join("THIRD-PARTY-NOTICES.txt"), whole)?;
    fs::write(
        folder.join("wavetop-build-NOTICES.txt"),
        generate(&[BUILDER])?,
    )?;
    let stemmers = generate(&[STEMMERS])?;
    Ok(fs::write(folder.join("STEMMER-NOTICES.txt"), stemmers)?)
}

/// Each licence's text once, below the names of the works that have it.
fn generate(packages: &[Package]) -> Result<String> {
    let metadata = command("cargo")
        .args([
            "metadata",
            "--format-version=1",
            "--filter-platform",
            TARGET,
        ])
        .read()?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let linked = linked_crates(packages)?;
    let mut works: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for package in metadata["packages"].as_array().context("no packages")? {
        let field = |name: &str| package[name].as_str().unwrap_or_default();
        let name = format!("{} v{}", field("name"), field("version"));
        if linked.contains(&name) && !package["source"].is_null() {
            let folder = Path::new(field("manifest_path")).with_file_name("");
            let mut texts = licence_texts(&folder, field("license"))?;
            if texts.is_empty() {
                ensure!(!field("license").is_empty(), "{name} names no licence");
                let (licence, home) = (field("license"), field("repository"));
                texts.push(format!(
                    "Under {licence}. Its package has no licence file; see {home}"
                ));
            }
            for text in texts {
                works.entry(text).or_default().push(name.clone());
            }
        }
    }
    for (name, text) in OTHER_WORKS {
        works.entry(tidy(text)).or_default().push(name.to_owned());
    }
    let rule = "=".repeat(80);
    let sections = (works.iter())
        .map(|(text, names)| format!("\n{rule}\n{}\n{rule}\n\n{text}\n", names.join("\n")));
    Ok(INTRODUCTION.to_owned() + &sections.collect::<String>())
}

fn licence_texts(folder: &Path, licence: &str) -> Result<Vec<String>> {
    let has_choice = licence.contains("MIT") && !licence.contains(" AND ");
    let mut texts = Vec::new();
    for file in files_in(folder)? {
        let name = file
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_uppercase();
        let is_notice = ["LICENSE", "LICENCE", "COPYING", "NOTICE"].map(|n| name.starts_with(n));
        if is_notice.contains(&true)
            && !name.ends_with(".RS")
            && !(has_choice && name.contains("APACHE"))
        {
            texts.push(tidy(&fs::read_to_string(file)?));
        }
    }
    Ok(texts)
}

fn tidy(text: &str) -> String {
    text.trim().replace('\r', "")
}
