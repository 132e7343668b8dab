//! A build in parts, as the Spark job runs it.

use std::fs;

use tempfile::{TempDir, tempdir};
use wavetop_builder::distributed::{Build, Part};
use wavetop_builder::{MANIFEST, verify};
use wavetop_core::Target;
use wavetop_readers::ReadOptions;

use crate::support::*;

/// Six files of ten documents in `input`.
fn collection() -> TempDir {
    let root = tempdir().unwrap();
    fs::create_dir(root.path().join("input")).unwrap();
    for n in 0..6 {
        let file = root.path().join(format!("input/{n}.jsonl"));
        write_records(&file, &documents(10 * n..10 * n + 10));
    }
    root
}

fn set_up(root: &TempDir) -> Build {
    let (input, index) = (root.path().join("input"), root.path().join("index"));
    let options = options(Target::Native, Some(200));
    Build::new(&[input], &ReadOptions::default(), &index, options).unwrap()
}

fn stage_three(root: &TempDir, attempt: &str) -> Vec<Part> {
    let splits = set_up(root).splits(3).unwrap().into_iter().enumerate();
    let stage = |(number, split)| {
        let staging = root.path().join(format!("{attempt}-{number}"));
        set_up(root).stage(split, &staging, &mut |_| {}).unwrap()
    };
    let parts: Vec<_> = splits.map(stage).collect();
    assert_eq!(parts.len(), 3);
    parts
}

#[test]
fn parts_make_the_same_index_though_every_task_ran_twice() {
    let (root, local) = (collection(), tempdir().unwrap());
    stage_three(&root, "lost");
    let parts = stage_three(&root, "retried");
    let summary = set_up(&root).publish(parts, &mut |_| {}).unwrap();

    let index = root.path().join("index");
    assert_eq!(verify(&index).unwrap().documents, 60);
    assert_eq!(files(&index).len(), summary.shards + 1);
    build(
        &documents(0..60),
        local.path(),
        &options(Target::Native, None),
    )
    .unwrap();
    assert_eq!(answers(&index), answers(local.path()));
}

#[test]
fn each_part_of_a_site_knows_all_its_pages() {
    let (root, local) = (tempdir().unwrap(), tempdir().unwrap());
    let input = root.path().join("input");
    fs::create_dir(&input).unwrap();
    for name in ["404", "a", "b", "c", "d", "e"] {
        let page = format!("<title>{name} | Acme</title><p>tides <a href=a.html>{name} moon</a>");
        fs::write(input.join(format!("{name}.html")), page).unwrap();
    }
    set_up(&root)
        .publish(stage_three(&root, "only"), &mut |_| {})
        .unwrap();
    let (read, whole) = (ReadOptions::default(), options(Target::Native, None));
    wavetop_builder::build(&[input], &read, local.path(), &whole, &mut |_| {}).unwrap();

    let hits = |folder: &std::path::Path| {
        let index = wavetop_builder::open(folder).unwrap();
        let hits = index
            .search("tides moon", &Default::default())
            .unwrap()
            .hits;
        Vec::from_iter(hits.into_iter().map(|hit| (hit.title, hit.score)))
    };
    let split = hits(&root.path().join("index"));
    assert!(split.len() == 5 && split.iter().all(|(title, _)| title.len() == 1));
    assert_eq!(split, hits(local.path()));
}

#[test]
fn a_duplicate_across_parts_names_both_places() {
    let root = collection();
    let last = [documents(50..60), documents(3..4)].concat();
    write_records(&root.path().join("input/5.jsonl"), &last);
    let outcome = set_up(&root).publish(stage_three(&root, "only"), &mut |_| {});
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains("0.jsonl:4 ") && message.contains("5.jsonl:11"));
}

#[test]
fn a_missing_part_or_changed_input_is_refused() {
    let root = collection();
    for missing in 0..3 {
        let mut parts = stage_three(&root, &format!("without-{missing}"));
        parts.remove(missing);
        assert_refused(set_up(&root).publish(parts, &mut |_| {}), "exactly once");
    }
    let parts = stage_three(&root, "stale");
    write_records(&root.path().join("input/2.jsonl"), &documents(90..92));
    assert_refused(set_up(&root).publish(parts, &mut |_| {}), "changed");
    assert!(!root.path().join("index").join(MANIFEST).exists());
}
