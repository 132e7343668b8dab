//! The checks that a change must pass.

use std::panic::resume_unwind;
use std::thread;

use anyhow::Result;

use crate::shell::run;
use crate::{python, setup, wasm};

/// Installs what the tests need, and runs them.
pub fn test() -> Result<()> {
    setup::programs()?;
    setup::npm_packages(".")?;
    // Linking an engine takes minutes on one core, so the Rust tests use the others meanwhile.
    thread::scope(|scope| {
        let runtime = scope.spawn(wasm::check);
        run("cargo test --workspace --locked")?;
        runtime.join().unwrap_or_else(|panic| resume_unwind(panic))
    })?;
    // This also builds the binary that the browser tests run.
    python::test()?;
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
