//! Development tasks, run as `cargo xtask TASK`.

mod checks;
mod fresh;
mod install;
mod python;
mod setup;
mod shell;
mod spark;
mod wasm;

use std::process::ExitCode;

const USAGE: &str = "\
Usage: cargo xtask TASK

  test           Install what the tests need, then run them
  lint           Run the formatters, linters and type checkers
  wasm           Build the browser runtime into its committed folder; with --check, verify it
  python-test    Test the Python library alone
  spark          Install PySpark, then build or search on it; see `cargo xtask spark --help`
  spark-test     Test the Spark jobs on two executor processes
  check-fresh    Try the libraries in a new crate, with the newest dependencies that they allow
  check-install  Install from Git and from the packaged crates, and try each
  check-packages Make the wheel and the npm tarballs, and try them on real site generators";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["test"] => checks::test(),
        ["lint"] => checks::lint(),
        ["wasm"] => python::write_types().and_then(|()| wasm::build()),
        ["wasm", "--check"] => wasm::check(),
        ["python-test"] => python::test(),
        ["spark", ref job @ ..] => spark::job(job),
        ["spark-test"] => spark::test(),
        ["check-packages"] => install::check_packages(),
        ["check-fresh"] => fresh::check(),
        ["check-install"] => install::check(),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
