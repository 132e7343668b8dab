//! The checks that a change must pass.

use anyhow::Result;

use crate::shell::run;
use crate::{python, setup, wasm};

/// Installs what the tests need, and runs them.
pub fn test() -> Result<()> {
    setup::programs()?;
    setup::npm_packages(".")?;
    run("cargo test --workspace --locked")?;
    // This also builds the binary that the browser tests run.
    python::test()?;
    wasm::check()?;
    run("npm test")
}

/// Formatting, lints and types, with every warning an error.
pub fn lint() -> Result<()> {
    setup::rust_linters()?;
    run("cargo fmt --all --check")?;
    run("cargo fmt --all --check --manifest-path benches/Cargo.toml")?;
    run("cargo clippy --workspace --all-targets --locked -- -D warnings")?;
    setup::npm_packages(".")?;
    setup::npm_packages("benches/browser")?;
    run("npm run check")?;
    python::lint()
}
