//! Nothing is lost, and nothing is silently wrong.

use std::io::Write;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::desk::{Desk, Outcome, many_records};

/// A build into `index` that has begun to write, and waits for more on its standard input.
fn build_under_way(desk: &Desk) -> Child {
    let mut command = desk.command("build - -o index --shard-tokens 100");
    let mut build = command.stdin(Stdio::piped()).spawn().unwrap();
    // Readers gather input in batches, so feed them until a shard shows.
    let padding = " ".repeat(256 * 1024);
    for number in 0..1000 {
        if desk.path("index/.wavetop-build/shard-0").exists() {
            return build;
        }
        let record =
            many_records(&format!("new{number}-"), 1).replacen('{', &format!("{{{padding}"), 1);
        build
            .stdin
            .as_mut()
            .unwrap()
            .write_all(record.as_bytes())
            .unwrap();
        std::thread::sleep(Duration::from_millis(5));
    }
    build.kill().unwrap();
    panic!("the build wrote no shard: {:?}", build.wait_with_output());
}

#[track_caller]
fn assert_holds_the_paper_example(desk: &Desk) {
    assert!(
        desk.run("verify index")
            .succeeds()
            .stdout
            .starts_with("ok: 3 documents")
    );
    assert_eq!(desk.hits("index la --scorer freq"), ["b", "a", "c"]);
}

#[test]
fn a_killed_build_leaves_the_earlier_index_whole() {
    let desk = Desk::with_paper_example();
    let clean = desk.files("index");
    let mut build = build_under_way(&desk);
    build.kill().unwrap();
    build.wait().unwrap();
    assert_holds_the_paper_example(&desk);

    desk.run("build paper.jsonl -o index --analyzer plain")
        .succeeds();
    assert!(
        desk.files("index") == clean,
        "the next build clears up after the killed one"
    );
}

#[test]
fn two_builds_into_one_folder_cannot_mix() {
    let desk = Desk::with_paper_example();
    let first = build_under_way(&desk);
    desk.run("build paper.jsonl -o index")
        .fails(1, &["another build"]);
    assert_holds_the_paper_example(&desk);

    Outcome::from(first.wait_with_output().unwrap()).succeeds();
    desk.run("verify index").succeeds();
    assert!(
        desk.hits("index 'common la' -k 1")
            .concat()
            .starts_with("new")
    );
}

#[cfg(unix)]
#[test]
fn a_build_that_runs_out_of_disk_leaves_the_earlier_index_whole() {
    let desk = Desk::with_paper_example();
    desk.write("many.jsonl", many_records("d", 2000));
    desk.run_limited("trap '' XFSZ && ulimit -f 8", "build many.jsonl -o index")
        .fails(1, &["File too large"]);
    assert_holds_the_paper_example(&desk);
}

#[test]
fn a_build_deletes_no_file_that_it_did_not_write() {
    let desk = Desk::with_paper_example();
    let mine = [
        "index/notes.txt",
        "index/shards/mine.wtop",
        "index/data/mine.bin",
    ];
    for name in mine {
        desk.write(name, "mine");
    }
    for options in ["--web", ""] {
        desk.run(&format!("build paper.jsonl -o index {options}"))
            .succeeds();
        assert_eq!(mine.map(|name| desk.read(name)), ["mine"; 3]);
    }
}

#[test]
fn the_same_input_gives_the_same_bytes_on_any_number_of_threads() {
    let desk = Desk::with(&[("many.jsonl", &many_records("d", 1000))]);
    for kind in ["", "--web"] {
        desk.run(&format!(
            "build many.jsonl -o one{kind} --shard-tokens 6000 --threads 1 {kind}"
        ))
        .succeeds();
        desk.run(&format!(
            "build many.jsonl -o five{kind} --shard-tokens 6000 --threads 5 {kind}"
        ))
        .succeeds();
        assert!(
            desk.files(&format!("one{kind}")) == desk.files(&format!("five{kind}")),
            "{kind}"
        );
    }
}

#[test]
fn damage_fails_verify_and_never_gives_a_wrong_answer() {
    let desk = Desk::with(&[("many.jsonl", &many_records("d", 100))]);
    for (options, folder) in [("", "index/shards"), ("--web", "index/data")] {
        desk.run(&format!("build many.jsonl -o index {options}"))
            .succeeds();
        let search = "search index 'w5 \"w2 w4\"' --json";
        let right = desk.run(search).succeeds().stdout;
        for (name, bytes) in desk.files(folder).into_iter().take(3) {
            let name = format!("{folder}/{}", name.display());
            let flipped = |at: usize| [&bytes[..at], &[!bytes[at]], &bytes[at + 1..]].concat();
            let (middle, last) = (bytes.len() / 2, bytes.len() - 1);
            for damaged in [
                flipped(0),
                flipped(middle),
                flipped(last),
                bytes[..middle].to_vec(),
                Vec::new(),
            ] {
                desk.write(&name, damaged);
                desk.run("verify index").fails(1, &["error: "]);
                let outcome = desk.run(search);
                if outcome.stdout != right {
                    outcome.fails(1, &["error: "]);
                }
            }
            desk.write(&name, bytes);
        }
        desk.run("verify index").succeeds();
    }
}

#[test]
fn an_index_from_a_later_release_names_its_version() {
    let desk = Desk::with_paper_example();
    desk.write("index/wavetop.json", r#"{ "format": 7, "parts": [] }"#);
    desk.run("search index la").fails(1, &["version 7"]);
}

/// Each refusal must come within 1 GB of address space and 20 s of processor time.
#[cfg(target_os = "linux")]
#[test]
fn input_past_a_limit_is_refused_in_bounded_time_and_memory() {
    use wavetop_core::limits;

    let desk = Desk::with_paper_example();
    let run = |line: String| desk.run_limited("ulimit -v 1000000 && ulimit -t 20", &line);

    let long = "a".repeat(limits::QUERY_BYTES + 1);
    run(format!("search index {long}")).fails(2, &[&limits::QUERY_BYTES.to_string()]);
    let words: String = (0..=limits::QUERY_ELEMENTS)
        .map(|number| format!("w{number} "))
        .collect();
    run(format!("search index '{words}'")).fails(2, &[&limits::QUERY_ELEMENTS.to_string()]);
    let deep = "(".repeat(2000) + "tf" + &")".repeat(2000);
    run(format!("search index la --formula {deep}"))
        .fails(2, &[&limits::FORMULA_DEPTH.to_string()]);
    let wide = "tf+".repeat(limits::FORMULA_BYTES) + "1";
    run(format!("search index la --formula {wide}"))
        .fails(2, &[&limits::FORMULA_BYTES.to_string()]);
    run(format!("search index la -k {}", limits::HITS + 1)).fails(2, &[&limits::HITS.to_string()]);
    run(format!("search index la -k 1 --offset {}", usize::MAX))
        .fails(2, &[&limits::HITS.to_string()]);
    run(format!("search index la -k {}", limits::HITS)).succeeds();

    desk.write("deep.html", "<div>".repeat(200_000));
    run("build deep.html -o out --threads 1".into()).fails(1, &["deep.html", "nest"]);
    desk.write(
        "deep.jsonl",
        format!("{{\"id\":\"a\",\"text\":{}}}", "[".repeat(200_000)),
    );
    run("build deep.jsonl -o out --threads 1".into()).fails(1, &["deep.jsonl:1"]);
}
