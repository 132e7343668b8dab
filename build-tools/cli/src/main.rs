//! The `wavetop` command line: build, search, inspect and serve indexes.
//!
//! Data goes to standard output; progress, warnings and errors go to standard error.

mod arguments;
mod commands;
mod config;
mod distributed;
mod failure;
mod flags;
mod progress;
mod searcher;
mod server;
mod terminal;
mod trec;

use std::process::ExitCode;

fn main() -> ExitCode {
    match arguments::parse(std::env::args_os().collect()).and_then(commands::Command::run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
