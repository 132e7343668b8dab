//! The Python environment below `target`, and the linters and the library's tests that run in it.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::setup;
use crate::shell::{Run, command, root, run};

/// All that the tests and the linters need.
const FOR_DEVELOPING: &str = "build-tools/requirements-dev.txt";

/// Formatting, lints and types.
pub fn lint() -> Result<()> {
    tool(&["ruff", "format", "--check"])?.run()?;
    tool(&["ruff", "check"])?.run()?;
    tool(&["mypy"])?.run()
}

/// Writes the library's declarations of the core's types.
pub fn write_types() -> Result<()> {
    run("python3 packages/python/write_types.py")
}

/// Tests the library.
pub fn test() -> Result<()> {
    tool(&["pytest", "tests/python"])?
        .env("PYTHONPATH", lay_out()?)
        .run()
}

/// Lays the library out as its wheel would be installed, and gives the folder that holds it.
///
/// Maturin would compile every dependency again, with features of its own. This build has those of
/// `cargo test --workspace`, so after that it compiles little but the module. It makes the
/// `wavetop` binary too.
pub fn lay_out() -> Result<PathBuf> {
    run("cargo build --workspace --lib --bins --tests --locked --target-dir target")?;
    let packages = root().join("target/python-packages");
    if packages.exists() {
        fs::remove_dir_all(&packages)?;
    }
    let package = packages.join("wavetop");
    fs::create_dir_all(&package)?;
    for entry in fs::read_dir(root().join("packages/python/wavetop"))? {
        let entry = entry?;
        if entry.file_type()?.is_file() {
            fs::copy(entry.path(), package.join(entry.file_name()))?;
        }
    }
    let built = format!("target/debug/{DLL_PREFIX}wavetop_python{DLL_SUFFIX}");
    let module = if cfg!(windows) {
        "_native.pyd"
    } else {
        "_native.abi3.so"
    };
    fs::copy(root().join(built), package.join(module))?;
    Ok(packages)
}

/// A module that is run as a program.
pub fn tool(words: &[&str]) -> Result<Command> {
    let mut python = with(FOR_DEVELOPING)?;
    python.arg("-m").args(words);
    Ok(python)
}

/// The environment's interpreter, once the packages that a file lists are installed.
pub fn with(requirements: &str) -> Result<Command> {
    let environment = root().join("target/python");
    let interpreter = environment.join(if cfg!(windows) {
        "Scripts/python.exe"
    } else {
        "bin/python"
    });
    let pip = || {
        let mut pip = command(&interpreter);
        pip.args(["-m", "pip", "--disable-pip-version-check"]);
        pip
    };
    if pip().arg("--version").read().is_err() {
        if command("python3")
            .args(["-c", "import ensurepip"])
            .read()
            .is_err()
        {
            setup::debian_packages(&["python3-venv"])?;
        }
        command("python3")
            .args(["-m", "venv"])
            .arg(environment)
            .run()?;
    }
    // Most of these packages' modules are never imported, so compiling them ahead only takes time.
    pip()
        .args(["install", "--quiet", "--no-compile", "-r", requirements])
        .run()?;

    let mut python = command(&interpreter);
    python.env("PYSPARK_DRIVER_PYTHON", &interpreter);
    if std::env::var_os("PYSPARK_PYTHON").is_none() {
        python.env("PYSPARK_PYTHON", &interpreter);
    }
    Ok(python)
}
