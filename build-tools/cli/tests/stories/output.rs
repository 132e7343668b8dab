//! What reaches terminals and pipes.

use std::io::{BufRead, BufReader};

use serde_json::json;

use crate::desk::{Desk, Outcome, many_records, records};

const ODD_ID: &str = "my file\t\u{1b}[2J\n\u{9b}1m.txt";

#[track_caller]
fn assert_inert(text: &str) {
    assert!(
        text.chars()
            .all(|c| !c.is_control() || c == '\n' || c == '\t'),
        "{text:?}"
    );
}

#[test]
fn control_characters_in_documents_stay_text() {
    let record = json!({ "id": ODD_ID, "title": "\u{1b}]0;title\u{7}", "text": "needle \u{1b}[31m\r\u{9b} red" });
    let desk = Desk::with(&[
        ("odd.jsonl", &format!("{record}\n")),
        ("topics", "1\tneedle\n"),
    ]);
    desk.run("build odd.jsonl -o index").succeeds();

    for line in [
        "search index needle",
        "search index needle --json",
        &format!("show index '{ODD_ID}'"),
    ] {
        let shown = desk.run(line).succeeds().stdout;
        assert!(shown.contains("needle"), "{shown}");
        assert_inert(&shown);
    }
    assert_eq!(desk.hits("index needle"), [ODD_ID]);
    assert_inert(
        &desk
            .run("show index '\u{1b}[2Jmissing'")
            .fails(1, &["missing"])
            .stderr,
    );

    let run = desk.run("run index --topics topics").succeeds().stdout;
    let columns: Vec<_> = run.split_whitespace().collect();
    assert_eq!(
        (columns.len(), columns[2]),
        (6, "my%20file%09%1B[2J%0A%C2%9B1m.txt")
    );
}

#[test]
fn an_excerpt_shows_markup_as_it_was_written() {
    let text = "if a < b && c > \"d\" isn't <mark>needle</mark> &lt; end";
    let desk = Desk::with(&[("code.jsonl", &records(&[("code", text)]))]);
    desk.run("build code.jsonl -o index").succeeds();
    let shown = desk.run("search index needle").succeeds().stdout;
    assert!(shown.contains(text), "{shown}");
}

#[test]
fn colour_is_for_terminals_and_no_color_turns_it_off() {
    let desk = Desk::with_paper_example();
    let coloured = |variables: &[(&str, &str)]| {
        let mut command = desk.command("search index la");
        Outcome::of(command.envs(variables.iter().copied()))
            .succeeds()
            .stdout
            .contains('\u{1b}')
    };
    assert!(!coloured(&[]));
    assert!(coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let topics: String = (0..50).map(|topic| format!("{topic}\tcommon\n")).collect();
    let desk = Desk::with(&[
        ("many.jsonl", &many_records("d", 2000)),
        ("topics", &topics),
    ]);
    desk.run("build many.jsonl -o index").succeeds();

    // As under `head -1`: far more is written than a pipe holds.
    let mut child = desk
        .command("run index --topics topics -k 2000")
        .spawn()
        .unwrap();
    BufReader::new(child.stdout.take().unwrap())
        .read_line(&mut String::new())
        .unwrap();
    assert_eq!(
        Outcome::from(child.wait_with_output().unwrap())
            .succeeds()
            .stderr,
        ""
    );

    for line in [
        "search index common",
        "search index common --json",
        "show index d1",
        "stats index",
        "verify index",
        "completions bash",
        "--help",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert_eq!(
            Outcome::of(desk.command(line).stdout(writer))
                .succeeds()
                .stderr,
            "",
            "{line}"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_an_error() {
    let desk = Desk::with_paper_example();
    desk.write("topics", "1\tla\n");
    for line in [
        "search index la",
        "search index la --json",
        "run index --topics topics",
    ] {
        let full = std::fs::File::options()
            .write(true)
            .open("/dev/full")
            .unwrap();
        Outcome::of(desk.command(line).stdout(full)).fails(1, &["cannot write"]);
    }
}

#[test]
fn the_program_describes_itself() {
    let desk = Desk::with(&[]);
    assert_eq!(
        desk.run("--version").succeeds().stdout,
        format!("wavetop {}\n", env!("CARGO_PKG_VERSION"))
    );
    for command in [
        "",
        "build",
        "search",
        "run",
        "show",
        "stats",
        "verify",
        "serve",
        "export",
        "completions",
    ] {
        assert!(
            desk.run(&format!("{command} --help"))
                .succeeds()
                .stdout
                .contains("Example"),
            "{command}"
        );
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(
            desk.run(&format!("completions {shell}"))
                .succeeds()
                .stdout
                .contains("shard-tokens"),
            "{shell}"
        );
    }
    desk.run("").fails(2, &["Usage"]);
}
