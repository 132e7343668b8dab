//! The `wavetop` binary, run as its users run it: these files, this command, this result.

mod bad_input;
mod building;
mod desk;
mod output;
mod reliability;
mod searching;
mod serving;
