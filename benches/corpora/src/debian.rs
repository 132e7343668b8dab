//! Debian's packages, downloaded and unpacked without being installed.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// A folder of unpacked packages, each under its name.
pub struct Packages {
    folder: PathBuf,
}

impl Packages {
    pub fn new(folder: PathBuf) -> Self {
        Self { folder }
    }

    /// The root of a package's files, fetched unless it is already there.
    pub fn unpacked(&self, name: &str) -> Result<PathBuf> {
        let root = self.folder.join(name);
        if root.exists() {
            return Ok(root);
        }
        let scratch = self.folder.join(format!("{name}.partial"));
        if scratch.exists() {
            fs::remove_dir_all(&scratch)?;
        }
        fs::create_dir_all(&scratch)?;
        run(Command::new("apt-get")
            .args(["download", name])
            .current_dir(&scratch))
        .with_context(|| {
            format!("cannot download {name}; this needs Debian 12, after `apt-get update`")
        })?;
        let archive = fs::read_dir(&scratch)?
            .next()
            .context("apt-get downloaded nothing")??;
        let files = scratch.join("files");
        run(Command::new("dpkg-deb")
            .arg("-x")
            .arg(archive.path())
            .arg(&files))?;
        fs::rename(files, &root)?;
        fs::remove_dir_all(scratch)?;
        Ok(root)
    }
}

/// Runs a command to its end, with its output kept off our own standard output.
pub fn run(command: &mut Command) -> Result<()> {
    let status = command
        .stdout(std::io::stderr())
        .status()
        .with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} failed: {status}");
    Ok(())
}
