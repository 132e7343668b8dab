//! Builds in a process of their own: killed, short of space, or with other numbers of threads.
//!
//! Each test starts this program again to run only itself, and that copy does the build.

use std::env;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};

use tempfile::tempdir;
use wavetop_builder::{BuildOptions, Event, build_from, verify};
use wavetop_core::Target;

use crate::support::*;

const FOLDER: &str = "WAVETOP_TEST_FOLDER";
const COUNT: usize = 600;

/// In the child, builds and exits. Events go to standard error.
fn build_if_child(options: &BuildOptions, stop_after_shard: Option<usize>) {
    let Some(folder) = env::var_os(FOLDER) else {
        return;
    };
    let mut report = |event| {
        if matches!(event, Event::Written { shard } if Some(shard) == stop_after_shard) {
            eprintln!("waiting");
            // Returns only if the parent has gone without killing us.
            let _ = std::io::stdin().read_line(&mut String::new());
        }
    };
    let source = || documents(0..COUNT).into_iter();
    if let Err(error) = build_from(source, Path::new(&folder), options, &mut report) {
        eprintln!("{error}");
        std::process::exit(1);
    }
    std::process::exit(0);
}

/// Adds what runs `test` as a child that builds into `folder`.
fn as_child<'a>(command: &'a mut Command, test: &str, folder: &Path) -> &'a mut Command {
    command
        .args(["--exact", "--nocapture", &format!("processes::{test}")])
        .env(FOLDER, folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
}

fn this_program() -> Command {
    Command::new(env::current_exe().unwrap())
}

#[test]
fn a_killed_build_frees_its_lock_and_resumes() {
    let options = options(Target::Native, Some(1000));
    build_if_child(&options, Some(2));
    let (folder, fresh) = (tempdir().unwrap(), tempdir().unwrap());
    let folder = folder.path();
    let earlier = build(&documents(0..9), folder, &options).unwrap();

    let test = "a_killed_build_frees_its_lock_and_resumes";
    let mut child = as_child(&mut this_program(), test, folder).spawn().unwrap();
    let mut messages = BufReader::new(child.stderr.take().unwrap()).lines();
    assert_eq!(messages.next().unwrap().unwrap(), "waiting");
    assert_refused(build(&documents(0..9), folder, &options), "another build");
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(verify(folder).unwrap(), earlier);

    let summary = build(&documents(0..COUNT), folder, &options).unwrap();
    assert_eq!(summary.resumed, 3);
    build(&documents(0..COUNT), fresh.path(), &options).unwrap();
    assert_same_files(folder, fresh.path());
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let options = options(Target::Web, Some(4000));
    build_if_child(&options, None);
    let [one, many] = ["1", "7"].map(|threads| {
        let folder = tempdir().unwrap();
        let mut program = this_program();
        program.env("RAYON_NUM_THREADS", threads);
        let test = "the_number_of_threads_changes_no_byte";
        let status = as_child(&mut program, test, folder.path()).status();
        assert!(status.unwrap().success());
        assert_eq!(verify(folder.path()).unwrap().documents, COUNT as u64);
        folder
    });
    assert_same_files(one.path(), many.path());
}

/// A cap on file size makes the system refuse a write midway, as a full disk does.
#[cfg(unix)]
#[test]
fn a_refused_write_leaves_the_folder_as_it_was() {
    let options = options(Target::Native, None);
    build_if_child(&options, None);
    let folder = tempdir().unwrap();
    build(&documents(0..9), folder.path(), &options).unwrap();
    let before = files(folder.path());

    let mut shell = Command::new("sh");
    shell.args(["-c", r#"trap '' XFSZ; ulimit -f 2; exec "$0" "$@""#]);
    shell.arg(env::current_exe().unwrap());
    let test = "a_refused_write_leaves_the_folder_as_it_was";
    let output = as_child(&mut shell, test, folder.path()).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(message.starts_with("cannot write "), "{message}");
    assert!(files(folder.path()) == before);
}
