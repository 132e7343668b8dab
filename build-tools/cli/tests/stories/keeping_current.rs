//! `build --update`, `--watch`, `delete` and `compact`, and what a build says that it left out.

use crate::desk::{Desk, many_records, records};

#[test]
fn an_index_follows_its_folder() {
    let filler = many_records("r", 300);
    let desk = Desk::with(&[
        ("in/a.txt", "apple"),
        ("in/b.txt", "banana"),
        ("in/c.jsonl", &filler),
    ]);
    let update = || desk.run("build in -o index --update").succeeds().stderr;
    assert!(update().contains("Built index"));
    desk.write("in/a.txt", "apricot");
    desk.write("in/d.txt", "damson");
    std::fs::remove_file(desk.path("in/b.txt")).unwrap();
    assert!(update().contains("Updated index"));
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

#[test]
fn an_update_keeps_what_was_appended() {
    for target in ["", "--web"] {
        let desk = Desk::with(&[
            ("in/a.txt", "tide"),
            ("in/b.txt", "tide"),
            (
                "more.jsonl",
                &records(&[("x", "tide"), ("y", "tide"), ("z", "tide")]),
            ),
            ("c.txt", "tide"),
        ]);
        desk.run(&format!("build in -o index {target}")).succeeds();
        desk.run("build more.jsonl -o index --append").succeeds();
        desk.run("build c.txt -o index --append").succeeds();
        desk.run("delete index z").succeeds();
        desk.run("compact index").succeeds();
        std::fs::remove_file(desk.path("in/b.txt")).unwrap();
        for flags in ["", "", "--clean-urls", "--analyzer plain"] {
            desk.run(&format!("build in -o index --update {flags}"))
                .succeeds();
            assert_eq!(desk.found("index tide"), ["a.txt", "c.txt", "x", "y"]);
        }

        // An input with the same id takes over, and then decides whether the document stays.
        desk.write("in/c.txt", "moon");
        desk.run("build in -o index --update")
            .says(&["once appended"]);
        assert_eq!(desk.found("index moon"), ["c.txt"]);
        std::fs::remove_file(desk.path("in/c.txt")).unwrap();
        desk.run("build in -o index --update").succeeds();
        assert_eq!(desk.found("index 'tide moon'"), ["a.txt", "x", "y"]);

        desk.run("build in -o index").succeeds();
        assert!(!desk.path("index/.wavetop-appended").exists());
    }
}

#[cfg(unix)]
#[test]
fn an_update_keeps_the_documents_of_an_unplugged_disk() {
    let desk = Desk::with(&[
        ("in/a.txt", "tide"),
        ("disk/one.jsonl", &records(&[("x", "tide")])),
        ("disk/page.md", "tide"),
        (
            "disk/all/two.jsonl",
            &records(&[("y", "tide"), ("z", "tide")]),
        ),
    ]);
    for (target, link) in [
        ("one.jsonl", "one.jsonl"),
        ("page.md", "page.md"),
        ("all", "v1.2"),
    ] {
        std::os::unix::fs::symlink(desk.path("disk").join(target), desk.path("in").join(link))
            .unwrap();
    }
    let rename = |from, to| std::fs::rename(desk.path(from), desk.path(to)).unwrap();
    desk.run("build in -o index").succeeds();
    desk.run("build in -o bundle --web").succeeds();
    rename("disk", "away");
    rename("in/a.txt", "in/b.txt");
    for flags in ["", "", "--clean-urls"] {
        desk.run(&format!("build in -o index --update {flags}"))
            .says(&["cannot be reached: 4", "one.jsonl", "v1.2"]);
        assert_eq!(
            desk.found("index tide"),
            ["b.txt", "page.md", "x", "y", "z"]
        );
    }
    // A bundle that has never been updated does not say where its records are from.
    desk.run("build in -o bundle --update")
        .fails(1, &["one.jsonl", "bring it back"]);

    // As a disk leaves the folder at which it was mounted.
    std::fs::create_dir_all(desk.path("disk/all")).unwrap();
    desk.run("build in -o index --update")
        .says(&["cannot be reached: 4", "empty folder"]);
    std::fs::remove_dir_all(desk.path("disk")).unwrap();

    rename("away", "disk");
    desk.write("disk/all/two.jsonl", records(&[("y", "tide")]));
    desk.run("build in -o index --update").succeeds();
    assert_eq!(desk.found("index tide"), ["b.txt", "page.md", "x", "y"]);
}

#[test]
fn every_update_names_the_files_that_could_not_be_read() {
    let desk = Desk::with(&[
        ("in/a.txt", "tide"),
        ("in/b.pdf", "%PDF-1.4 no"),
        ("in/c.csv", "id,text\n1,tide\n2,too,many\n"),
    ]);
    for _ in 0..3 {
        desk.run("build in -o index --update")
            .says(&["b.pdf", "c.csv"]);
    }
    desk.run("build in -o index --update --strict")
        .fails(1, &["c.csv:3"]);
}

#[test]
fn appended_pages_know_only_each_other() {
    let desk = Desk::with(&[
        ("old/a.html", "<p>tide <a href=b.html>onward</a>"),
        (
            "new/b.html",
            "<p>tide <a href=a.html>backward</a> <a href=c.html>sideways</a>",
        ),
        ("new/c.html", "<p>tide"),
    ]);
    desk.run("build old -o index").succeeds();
    desk.run("build new -o index --append").succeeds();
    let found = || {
        ["onward", "backward", "sideways"].map(|word| desk.found(&format!("index {word}")).len())
    };
    assert_eq!(found(), [1, 1, 2]);
    desk.run("build old new -o index --update").succeeds();
    assert_eq!(found(), [2, 2, 2]);
}
