//! Stops a build at every change that it makes to the disk.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use wavetop_core::{Document, Target};

use crate::disk::faults::{Fault, strikes};
use crate::{BuildOptions, Result, Summary, build_from, open, verify};

/// Builds three shards of documents whose ids start with `edition`.
fn build(folder: &Path, edition: &str, target: Target, append: bool) -> Result<Summary> {
    let mut options = BuildOptions {
        shard_tokens: Some(1),
        append,
        ..BuildOptions::default()
    };
    options.settings.target = target;
    let documents = || (0..3).map(|n| Document::new(format!("{edition}{n}"), "some words"));
    build_from(documents, folder, &options, &mut |_| {})
}

fn ids(folder: &Path) -> String {
    let mut ids = String::new();
    let index = open(folder).unwrap();
    index.for_each_id(|id| ids.push_str(id)).unwrap();
    ids
}

/// Every path below a folder, with its bytes if it is a file.
fn tree(folder: &Path) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let mut found = BTreeMap::new();
    let mut folders = vec![folder.to_owned()];
    while let Some(next) = folders.pop() {
        for entry in next.read_dir().unwrap() {
            let path = entry.unwrap().path();
            let below = path.strip_prefix(folder).unwrap().to_owned();
            found.insert(below, fs::read(&path).ok());
            folders.extend(path.is_dir().then_some(path));
        }
    }
    found
}

fn stop_everywhere(fault: Fault, before: Target, after: Target, append: bool) {
    let start = || {
        let folder = tempfile::tempdir().unwrap();
        build(folder.path(), "a", before, false).unwrap();
        fs::write(folder.path().join("notes.txt"), "mine").unwrap();
        folder
    };
    let reference = start();
    build(reference.path(), "c", after, false).unwrap();
    let reference = tree(reference.path());

    for steps in 0.. {
        let folder = start();
        let folder = folder.path();
        let mut succeeded = false;
        let struck = strikes(folder, fault, steps, || {
            succeeded = build(folder, "b", after, append).is_ok();
        });

        verify(folder).unwrap();
        let expected = match (succeeded, append) {
            (false, _) => "a0a1a2",
            (true, false) => "b0b1b2",
            (true, true) => "a0a1a2b0b1b2",
        };
        assert_eq!(ids(folder), expected, "{fault:?} after {steps} steps");

        // The next build, though of other documents, leaves no trace of the broken one.
        build(folder, "c", after, false).unwrap();
        let found = tree(folder);
        assert!(found == reference, "after {steps}: {:?}", found.keys());
        if !struck {
            assert!(succeeded && steps > 10);
            break;
        }
    }
}

#[test]
fn a_native_build_can_be_killed_anywhere() {
    stop_everywhere(Fault::Killed, Target::Native, Target::Native, false);
}

#[test]
fn a_web_build_can_be_killed_anywhere() {
    stop_everywhere(Fault::Killed, Target::Native, Target::Web, false);
}

#[test]
fn an_append_can_be_killed_anywhere() {
    stop_everywhere(Fault::Killed, Target::Native, Target::Native, true);
}

#[test]
fn the_disk_can_fill_up_anywhere() {
    stop_everywhere(Fault::DiskFull, Target::Web, Target::Native, false);
}

#[test]
fn an_update_a_delete_and_a_compaction_can_be_stopped_anywhere() {
    let inputs = tempfile::tempdir().unwrap();
    let added = inputs.path().join("a.txt");
    let before = "long.txtz.txt";
    fs::write(inputs.path().join("long.txt"), "word ".repeat(200)).unwrap();
    let options = BuildOptions {
        update: true,
        ..BuildOptions::default()
    };
    let update = |folder: &Path| {
        crate::build(
            &[inputs.path().into()],
            &Default::default(),
            folder,
            &options,
            &mut |_| {},
        )
    };
    let delete = |folder: &Path| crate::delete(folder, &["z.txt".into()], &options, &mut |_| {});
    let compact = |folder: &Path| crate::compact(folder, &options, &mut |_| {});
    type Change<'a> = &'a dyn Fn(&Path) -> Result<Summary>;
    let changes: [(Change, String); 3] = [
        (&update, format!("{before}a.txt")),
        (&delete, "long.txt".into()),
        (&compact, before.into()),
    ];
    fs::write(inputs.path().join("z.txt"), "zebra").unwrap();
    for fault in [Fault::Killed, Fault::DiskFull] {
        for (change, changed) in &changes {
            for steps in 0.. {
                let folder = tempfile::tempdir().unwrap();
                let folder = folder.path();
                let _ = fs::remove_file(&added);
                update(folder).unwrap();
                fs::write(&added, "apple").unwrap();
                let mut succeeded = false;
                let struck = strikes(folder, fault, steps, || succeeded = change(folder).is_ok());
                verify(folder).unwrap();
                let sorted = |ids: String| {
                    BTreeSet::from_iter(ids.split_inclusive(".txt").map(String::from))
                };
                let expected = if succeeded {
                    changed.clone()
                } else {
                    before.into()
                };
                assert_eq!(
                    sorted(ids(folder)),
                    sorted(expected),
                    "{fault:?} after {steps} steps"
                );
                assert_eq!(update(folder).unwrap().documents, 3);
                if !struck {
                    assert!(succeeded && steps > 3);
                    break;
                }
            }
        }
    }
}
