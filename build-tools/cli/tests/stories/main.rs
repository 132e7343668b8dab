//! The `wavetop` binary, run as its users run it: these files, this command, this result.

mod bad_input;
mod building;
mod desk;
#[cfg(target_os = "linux")]
mod input_limits;
mod output;
mod reliability;
mod search_cases;
mod searching;
mod serving;
