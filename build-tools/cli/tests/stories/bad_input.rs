//! Mistakes get a clear error and the right exit code. Odd but valid input just works.

use crate::desk::{Desk, records};

#[test]
fn a_missing_path_is_named() {
    let desk = Desk::with_paper_example();
    desk.run("build nowhere -o out").fails(1, &["nowhere"]);
    for command in [
        "search nowhere la",
        "stats nowhere",
        "verify nowhere",
        "show nowhere a",
        "serve nowhere --port 0",
    ] {
        desk.run(command).fails(1, &["nowhere"]);
    }
    desk.run("run index --topics nowhere.tsv")
        .fails(1, &["nowhere.tsv"]);
    desk.run("show index nobody").fails(1, &["nobody"]);
}

#[test]
fn a_url_is_no_output() {
    let desk = Desk::with_paper_example();
    for line in [
        "build paper.jsonl -o s3://bucket/index",
        "export index -o s3://bucket/a.wavetop",
    ] {
        desk.run(line).fails(2, &["s3://bucket/", "is a URL"]);
    }
    desk.write("wavetop.toml", "output = 's3://bucket/index'");
    desk.run("build paper.jsonl").fails(2, &["is a URL"]);
    assert!(!desk.path("s3:").exists());
}

#[test]
fn an_empty_collection_is_refused() {
    let desk = Desk::with(&[("empty.jsonl", ""), ("pictures/cat.png", "")]);
    desk.run("build empty.jsonl -o index")
        .fails(1, &["no documents"]);
    desk.run("build pictures -o index")
        .fails(1, &["no documents"]);
    assert!(!desk.path("index/wavetop.json").exists());
}

#[test]
fn a_malformed_record_is_named_by_file_and_line() {
    let desk = Desk::with(&[(
        "notes.jsonl",
        &(records(&[("a", "fine")]) + "{\"id\": \"b\", oops\n"),
    )]);
    desk.run("build notes.jsonl -o index")
        .fails(1, &["notes.jsonl:2"]);
}

#[test]
fn a_duplicate_id_names_both_places() {
    let desk = Desk::with(&[
        ("one.jsonl", &records(&[("twin", "first")])),
        (
            "two.jsonl",
            &records(&[("other", "second"), ("twin", "third")]),
        ),
    ]);
    for sharding in ["", "--shard-tokens 1"] {
        let outcome = desk.run(&format!("build one.jsonl two.jsonl -o index {sharding}"));
        outcome.fails(1, &["twin", "one.jsonl:1", "two.jsonl:2"]);
    }
}

#[test]
fn options_outside_their_range_are_bad_usage() {
    let desk = Desk::with_paper_example();
    desk.write("topics.tsv", "1\tla\n");
    for (options, cause) in [
        ("--scorer pagerank", "pagerank"),
        ("--param b=1.5", "from 0 to 1"),
        ("--param b=-0.1", "from 0 to 1"),
        ("--param k1=-1", "k1"),
        ("--param k1=NaN", "k1"),
        ("--param k1=inf", "k1"),
        ("--scorer lmds --param mu=0", "mu"),
        ("--param gamma=1", "gamma"),
        ("--param b", "--param"),
        ("--weight footer=2", "footer"),
        ("--scorer bm25 --formula tf", "--formula"),
        ("--mode xor", "xor"),
        ("-k -1", "-1"),
        ("--jsno", "--jsno"),
    ] {
        desk.run(&format!("search index la {options}"))
            .fails(2, &[cause]);
        desk.run(&format!("run index --topics topics.tsv {options}"))
            .fails(2, &[cause]);
    }
}

#[test]
fn a_build_needs_inputs_an_output_and_settings_that_fit() {
    let desk = Desk::with_paper_example();
    desk.run("build paper.jsonl").fails(2, &["-o DIR"]);
    desk.run("build -o out").fails(2, &["INPUT"]);
    desk.run("build paper.jsonl -o out --memory lots")
        .fails(2, &["512M"]);
    desk.run("build paper.jsonl -o out --shard-tokens 0")
        .fails(2, &["--shard-tokens"]);
    desk.run("build paper.jsonl -o out --layout d --max-phrase 2")
        .fails(2, &["dr"]);
}

#[test]
fn a_formula_error_has_a_caret_under_its_place() {
    let desk = Desk::with_paper_example();
    desk.run("search index la --formula 'tf * lenght'")
        .fails(2, &["\n    tf * lenght\n         ^\n"]);
    desk.run("search index la --formula tf --document-formula '1 + $'")
        .fails(2, &["\n    1 + $\n        ^\n"]);
    desk.run("search index la --formula 'tf / 0'")
        .fails(2, &["finite"]);
}

#[test]
fn a_phrase_that_the_layout_cannot_answer_names_the_layout_to_build() {
    let desk = Desk::with_paper_example();
    desk.run("build paper.jsonl -o words --analyzer plain --layout d1r1")
        .succeeds();
    desk.run("search words '\"la la\"'")
        .fails(2, &["d1r1", "full"]);
}

#[test]
fn searches_with_nothing_to_find_succeed() {
    let desk = Desk::with_paper_example();
    for line in [
        "index ''",
        "index '?!'",
        "index zebra",
        "index la -k 0",
        "index 'la zebra' --mode and",
    ] {
        assert_eq!(desk.hits(line), [""; 0], "{line}");
    }
    assert_eq!(desk.run("search index zebra").succeeds().stdout, "");
    assert_eq!(desk.hits("index la -k 1000000").len(), 3);
}

#[test]
fn an_empty_document_and_a_lone_one_are_indexed() {
    let desk = Desk::with(&[
        ("blank.jsonl", &records(&[("blank", "")])),
        ("one.txt", "alone"),
    ]);
    desk.run("build blank.jsonl -o blank").succeeds();
    assert_eq!(desk.run("stats blank --json").json()["documents"], 1);
    assert_eq!(desk.hits("blank anything"), [""; 0]);
    desk.run("build one.txt -o one").succeeds();
    assert_eq!(desk.hits("one alone"), ["one.txt"]);
}
