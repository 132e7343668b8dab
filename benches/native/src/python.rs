//! The Python side: each script of `python/` runs in a virtual environment of its own.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use corpora::run;

/// The command that runs `python/NAME.py`, with `requirement` installed below `work`.
pub fn script(work: &Path, name: &str, requirement: &str) -> Result<Command> {
    let environment = work.join(format!("python-{name}"));
    let (python, installed) = (
        environment.join("bin/python"),
        environment.join("installed"),
    );
    if fs::read_to_string(&installed).ok().as_deref() != Some(requirement) {
        eprintln!("Installing {requirement}");
        run(Command::new("python3")
            .args(["-m", "venv"])
            .arg(&environment))
        .context("this needs Python 3 with its venv module")?;
        run(Command::new(&python).args(["-m", "pip", "install", "--quiet", requirement]))?;
        fs::write(installed, requirement)?;
    }
    let mut command = Command::new(python);
    command.arg(format!("{}/python/{name}.py", env!("CARGO_MANIFEST_DIR")));
    Ok(command)
}
