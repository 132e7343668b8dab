//! The Python environment below `target`, and the linters that run in it.

use std::process::Command;

use anyhow::Result;

use crate::setup;
use crate::shell::{Run, command, root};

/// All that the tests and the linters need.
const FOR_DEVELOPING: &str = "build-tools/requirements-dev.txt";

/// Formatting, lints and types.
pub fn lint() -> Result<()> {
    tool(&["ruff", "format", "--check"])?.run()?;
    tool(&["ruff", "check"])?.run()?;
    tool(&["mypy"])?.run()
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
    pip()
        .args(["install", "--quiet", "-r", requirements])
        .run()?;

    let mut python = command(&interpreter);
    python.env("PYSPARK_DRIVER_PYTHON", &interpreter);
    if std::env::var_os("PYSPARK_PYTHON").is_none() {
        python.env("PYSPARK_PYTHON", &interpreter);
    }
    Ok(python)
}
