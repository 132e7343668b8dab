//! The checks that a change must pass.

use anyhow::Result;

use crate::setup;
use crate::shell::run;

/// Installs what the tests need, and runs them.
pub fn test() -> Result<()> {
    setup::programs()?;
    run("cargo test --workspace --locked")
}

/// Formatting, lints and types, with every warning an error.
pub fn lint() -> Result<()> {
    setup::rust_linters()?;
    run("cargo fmt --all --check")?;
    run("cargo clippy --workspace --all-targets --locked -- -D warnings")
}
