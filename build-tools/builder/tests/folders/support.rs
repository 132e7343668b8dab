//! A small collection, and ways to compare indexes and folders.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use wavetop_builder::{BuildOptions, Index, Result, Summary, build_from, open};
use wavetop_core::{Document, SearchOptions, Target};

pub const TARGETS: [Target; 2] = [Target::Native, Target::Web];

const WORDS: [&str; 11] = [
    "wave", "tree", "rank", "select", "suffix", "array", "greedy", "bound", "shard", "log", "index",
];
const QUERIES: [&str; 4] = ["wave", "rank select log", "\"wave tree\" bound", "absent"];

/// Documents of 5 to 27 words, each the same wherever it is asked for.
pub fn documents(numbers: Range<usize>) -> Vec<Document> {
    let document = |n: usize| {
        let words = (0..5 + n * 7 % 23).map(|i| WORDS[(i * i * n / 3 + i) % WORDS.len()]);
        Document::new(format!("d{n}"), words.collect::<Vec<_>>().join(" "))
    };
    numbers.map(document).collect()
}

pub fn options(target: Target, shard_tokens: Option<u64>) -> BuildOptions {
    let mut options = BuildOptions::default();
    options.settings.target = target;
    options.shard_tokens = shard_tokens;
    options
}

pub fn build(documents: &[Document], folder: &Path, options: &BuildOptions) -> Result<Summary> {
    build_from(|| documents.iter().cloned(), folder, options, &mut |_| {})
}

pub fn write_records(path: &Path, documents: &[Document]) {
    let line = |d: &Document| format!("{}\n", serde_json::json!({ "id": d.id, "text": d.text }));
    fs::write(path, documents.iter().map(line).collect::<String>()).unwrap();
}

/// The ids, scores and excerpts of a few queries' hits.
pub fn try_answers(index: &Index) -> Result<Vec<(String, f64, String)>> {
    let mut answers = Vec::new();
    for query in QUERIES {
        let hits = index.search(query, &SearchOptions::default())?.hits;
        answers.extend(hits.into_iter().map(|h| (h.id, h.score, h.excerpt)));
    }
    Ok(answers)
}

pub fn answers(path: &Path) -> Vec<(String, f64, String)> {
    let answers = try_answers(&open(path).unwrap()).unwrap();
    assert!(!answers.is_empty());
    answers
}

/// The bytes of every file below a folder.
pub fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = PathBuf::from(path.file_name().unwrap());
        if path.is_dir() {
            let below = files(&path).into_iter();
            found.extend(below.map(|(path, bytes)| (name.join(path), bytes)));
        } else {
            found.insert(name, fs::read(path).unwrap());
        }
    }
    found
}

#[track_caller]
pub fn assert_same_files(one: &Path, other: &Path) {
    let (one, other) = (files(one), files(other));
    assert!(one == other, "{:?}\n{:?}", one.keys(), other.keys());
}

#[track_caller]
pub fn assert_refused<T>(outcome: Result<T>, words: &str) {
    let message = outcome.err().expect("expected an error").to_string();
    assert!(message.contains(words), "{message}");
}
