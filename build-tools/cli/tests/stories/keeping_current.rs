//! `build --update`, `--watch`, `delete` and `compact`, and what a build says that it left out.

use crate::desk::{Desk, many_records};

#[test]
fn an_index_follows_its_folder() {
    let filler = many_records("r", 300);
    let desk = Desk::with(&[
        ("in/a.txt", "apple"),
        ("in/b.txt", "banana"),
        ("in/c.jsonl", &filler),
    ]);
    desk.run("build in -o index --update").succeeds();
    desk.write("in/a.txt", "apricot");
    desk.write("in/d.txt", "damson");
    std::fs::remove_file(desk.path("in/b.txt")).unwrap();
    desk.run("build in -o index --update").succeeds();
    let found = || desk.hits("index 'apple apricot banana damson'");
    assert_eq!(found(), ["a.txt", "d.txt"]);

    desk.run("delete index a.txt b.txt").fails(1, &["b.txt"]);
    desk.run("delete index a.txt").succeeds();
    assert_eq!(found(), ["d.txt"]);
    assert!(
        desk.run("compact index")
            .succeeds()
            .stderr
            .contains("301 documents")
    );
    assert_eq!(
        (found(), desk.files("index/shards").len()),
        (vec!["d.txt".into()], 1)
    );
}

#[test]
fn nothing_is_left_out_silently() {
    let desk = Desk::with(&[
        ("in/a.txt", "apple"),
        ("in/b.png", ""),
        ("in/c.png", ""),
        ("in/d.doc", ""),
    ]);
    let summary = desk.run("build in -o index").succeeds().stderr;
    assert!(
        summary.contains("Passed over: 2 .png, 1 .doc (--list-skipped"),
        "{summary}"
    );
    let list = desk
        .run("build in -o index --list-skipped")
        .succeeds()
        .stderr;
    assert!(
        ["b.png", "c.png", "d.doc", ".docx"]
            .iter()
            .all(|it| list.contains(it)),
        "{list}"
    );
}

#[test]
fn an_update_keeps_the_synonyms_and_an_empty_folders_documents_and_mends_a_bundle() {
    let desk = Desk::with(&[
        ("a/x.txt", "tide"),
        ("b/y.txt", "moon"),
        ("rules", "ebb => tide"),
    ]);
    desk.run("build a b -o index --web --update --synonyms rules")
        .succeeds();
    std::fs::remove_file(desk.path("index/wavetop-ui.js")).unwrap();
    desk.run("build a b -o index --update").succeeds();
    desk.run("verify index").succeeds();
    std::fs::remove_file(desk.path("b/y.txt")).unwrap();
    desk.run("build a b -o index --update")
        .fails(1, &["b holds no documents"]);
    assert_eq!(
        [desk.hits("index ebb"), desk.hits("index moon")],
        [["x.txt"], ["y.txt"]]
    );
}

#[test]
fn a_compact_index_can_be_compacted_again() {
    let desk = Desk::with_paper_example();
    let before = desk.files("index/shards");
    desk.run("compact index").succeeds();
    desk.run("compact index").succeeds();
    assert_eq!(
        (
            desk.hits("index la").len(),
            desk.files("index/shards").len()
        ),
        (3, before.len())
    );
}
