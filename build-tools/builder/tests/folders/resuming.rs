//! A build that was stopped goes on from its finished shards, if they still fit.

use std::fs;
use std::path::Path;

use tempfile::tempdir;
use wavetop_builder::{BuildOptions, Event};
use wavetop_core::{Analyzer, Document, Target};
use wavetop_readers::ReadOptions;

use crate::support::*;

/// Leaves five finished shards of one document each, as a later one repeats an id.
fn interrupt(folder: &Path, options: &BuildOptions) {
    let documents = [documents(0..5), documents(0..1)].concat();
    assert_refused(build(&documents, folder, options), "duplicate id");
}

/// Builds over an interrupted build, and counts the shards that were taken over.
fn resumed(folder: &Path, documents: &[Document], options: &BuildOptions) -> usize {
    let fresh = tempdir().unwrap();
    build(documents, fresh.path(), options).unwrap();
    let summary = build(documents, folder, options).unwrap();
    assert_same_files(folder, fresh.path());
    summary.resumed
}

#[test]
fn shards_are_taken_over_up_to_the_first_change() {
    let mut edited = documents(0..8);
    edited[3].meta.insert("author".into(), "new".into());
    let cases = [
        (documents(0..8), 5),
        (edited, 3),
        (documents(0..2), 2),
        (documents(1..8), 0),
    ];
    for target in TARGETS {
        for (documents, expected) in &cases {
            let (folder, options) = (tempdir().unwrap(), options(target, Some(1)));
            interrupt(folder.path(), &options);
            assert_eq!(resumed(folder.path(), documents, &options), *expected);
        }
    }
}

#[test]
fn other_settings_start_afresh() {
    let (folder, mut options) = (tempdir().unwrap(), options(Target::Native, Some(1)));
    interrupt(folder.path(), &options);
    options.settings.analyzer = Analyzer::Plain;
    assert_eq!(resumed(folder.path(), &documents(0..8), &options), 0);
}

#[test]
fn a_damaged_shard_is_built_again() {
    let (folder, options) = (tempdir().unwrap(), options(Target::Native, Some(1)));
    interrupt(folder.path(), &options);
    let mut shards = files(folder.path());
    shards.retain(|path, _| path.extension().is_some_and(|ending| ending == "wtop"));
    let (path, mut bytes) = shards.into_iter().nth(2).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    fs::write(folder.path().join(path), bytes).unwrap();
    assert_eq!(resumed(folder.path(), &documents(0..8), &options), 2);
}

#[test]
fn a_duplicate_of_an_id_in_a_resumed_shard_is_found() {
    let (folder, options) = (tempdir().unwrap(), options(Target::Native, Some(1)));
    interrupt(folder.path(), &options);
    let documents = [documents(0..8), documents(1..2)].concat();
    let outcome = build(&documents, folder.path(), &options);
    assert_refused(outcome, "in document 2 and in document 9");
}

#[test]
fn a_skipped_file_is_reported_once_though_the_input_is_read_twice() {
    let (site, folder) = (tempdir().unwrap(), tempdir().unwrap());
    let options = options(Target::Native, Some(1));
    interrupt(folder.path(), &options);
    let hidden = r#"<meta name="robots" content="noindex"><p>Hidden"#;
    fs::write(site.path().join("a.html"), hidden).unwrap();
    fs::write(site.path().join("b.html"), "<p>Shown").unwrap();

    let mut skips = 0;
    let mut count = |event| skips += usize::from(matches!(event, Event::Skipped(_)));
    let (inputs, read) = ([site.path().to_owned()], ReadOptions::default());
    let summary = wavetop_builder::build(&inputs, &read, folder.path(), &options, &mut count);
    assert_eq!((summary.unwrap().documents, skips), (1, 1));
}
