//! The Spark jobs, in a Python environment of their own below `target`.

use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::setup;
use crate::shell::{Run, command, root, run};

const FOLDER: &str = "build-tools/spark";

/// Runs a job with a release build of the binary. Paths start from the caller's folder.
pub fn job(arguments: &[&str]) -> Result<()> {
    let mut python = python("requirements.txt")?;
    run("cargo build --release --locked -p wavetop --target-dir target")?;
    python
        .current_dir(std::env::current_dir()?)
        .arg(root().join(FOLDER).join("wavetop_spark.py"))
        .arg("--binary")
        .arg(binary("release"))
        .args(arguments)
        .run()
}

/// Runs the jobs on two executor processes.
pub fn test() -> Result<()> {
    run("cargo build --locked -p wavetop --target-dir target")?;
    tool(&["pytest"])?.env("WAVETOP", binary("debug")).run()
}

/// Formatting, lints and types.
pub fn lint() -> Result<()> {
    tool(&["ruff", "format", "--check"])?.run()?;
    tool(&["ruff", "check"])?.run()?;
    tool(&["mypy"])?.run()
}

fn binary(profile: &str) -> PathBuf {
    let name = format!("wavetop{}", std::env::consts::EXE_SUFFIX);
    root().join("target").join(profile).join(name)
}

fn tool(words: &[&str]) -> Result<Command> {
    let mut python = python("requirements-dev.txt")?;
    python
        .current_dir(root().join(FOLDER))
        .arg("-m")
        .args(words);
    Ok(python)
}

/// The environment's interpreter, once Java and the listed packages are installed.
fn python(requirements: &str) -> Result<Command> {
    setup::java()?;
    let environment = root().join("target/spark-environment");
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
    let list = format!("{FOLDER}/{requirements}");
    pip().args(["install", "--quiet", "-r", &list]).run()?;

    let mut python = command(&interpreter);
    python.env("PYSPARK_DRIVER_PYTHON", &interpreter);
    if std::env::var_os("PYSPARK_PYTHON").is_none() {
        python.env("PYSPARK_PYTHON", &interpreter);
    }
    Ok(python)
}
