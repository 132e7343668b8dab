//! The Spark jobs.

use std::path::PathBuf;

use anyhow::Result;

use crate::shell::{Run, root, run};
use crate::{python, setup};

const FOLDER: &str = "build-tools/spark";

/// Runs a job with a release build of the binary. Paths start from the caller's folder.
pub fn job(arguments: &[&str]) -> Result<()> {
    setup::java()?;
    let mut python = python::with(&format!("{FOLDER}/requirements.txt"))?;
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
    setup::java()?;
    setup::crawler()?;
    python::tool(&["pytest", FOLDER])?
        .env("WAVETOP_PACKAGES", python::lay_out()?)
        .env("WAVETOP", binary("debug"))
        .run()
}

fn binary(profile: &str) -> PathBuf {
    let name = format!("wavetop{}", std::env::consts::EXE_SUFFIX);
    root().join("target").join(profile).join(name)
}
