//! Installing what the checks need. Each step does nothing where its work is done.

use anyhow::{Result, bail, ensure};

use crate::shell::{Run, command, find, root, run};

/// A program from the operating system's packages.
struct Program {
    /// Any of these on `PATH` will do.
    names: &'static [&'static str],
    debian_package: &'static str,
}

const NODE: &[Program] = &[
    Program {
        names: &["node"],
        debian_package: "nodejs",
    },
    Program {
        names: &["npm"],
        debian_package: "npm",
    },
];
const BROWSERS: &[Program] = &[
    Program {
        names: &["chromium", "chromium-browser", "google-chrome"],
        debian_package: "chromium",
    },
    Program {
        names: &["firefox-esr", "firefox"],
        debian_package: "firefox-esr",
    },
];
const JAVA: &[Program] = &[Program {
    names: &["java"],
    debian_package: "default-jre-headless",
}];

const CRAWLER: &[Program] = &[
    Program {
        names: &["wget"],
        debian_package: "wget",
    },
    Program {
        names: &["zstd"],
        debian_package: "zstd",
    },
];

/// All that the tests run, in one go, so that whoever may not install is given one command.
pub fn programs() -> Result<()> {
    install(&[NODE, BROWSERS, JAVA])
}

/// Java, for Spark.
pub fn java() -> Result<()> {
    install(&[JAVA])
}

/// What makes and packs the crawl of the Spark tests.
pub fn crawler() -> Result<()> {
    install(&[CRAWLER])
}

fn node() -> Result<()> {
    install(&[NODE])?;
    let version = command("node").arg("--version").read()?;
    let major = version.trim_start_matches('v').split('.').next();
    ensure!(
        major.and_then(|major| major.parse().ok()) >= Some(20),
        "install Node.js 20 or later, and run this again; the one on PATH is {}",
        version.trim()
    );
    Ok(())
}

fn install(groups: &[&[Program]]) -> Result<()> {
    let missing: Vec<_> = groups
        .iter()
        .copied()
        .flatten()
        .filter(|program| program.names.iter().all(|name| find(name).is_none()))
        .map(|program| program.debian_package)
        .collect();
    if missing.is_empty() {
        Ok(())
    } else {
        debian_packages(&missing)
    }
}

/// Installs Debian packages as root. For anyone else, the error says what to run.
pub fn debian_packages(packages: &[&str]) -> Result<()> {
    let install = format!(
        "apt-get install --yes --no-install-recommends {}",
        packages.join(" ")
    );
    if find("apt-get").is_none() {
        bail!(
            "install your system's counterparts of these Debian packages, put their programs \
             on PATH, and run this again: {}",
            packages.join(" ")
        );
    }
    if command("id").arg("-u").read()?.trim() != "0" {
        bail!(
            "packages are missing. Run this, then try again:\n\n    sudo apt-get update && sudo {install}\n"
        );
    }
    run("apt-get update")?;
    run(&format!("env DEBIAN_FRONTEND=noninteractive {install}"))
}

/// The npm packages of a folder's lock file, unless they were installed since it last changed.
pub fn npm_packages(folder: &str) -> Result<()> {
    node()?;
    let folder = root().join(folder);
    let modified = |file| folder.join(file).metadata().and_then(|m| m.modified()).ok();
    if modified("node_modules/.package-lock.json") >= modified("package-lock.json") {
        return Ok(());
    }
    command("npm").arg("ci").current_dir(&folder).run()
}

/// rustfmt and clippy, which rustup's minimal profile leaves out.
pub fn rust_linters() -> Result<()> {
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if command("cargo")
            .args([subcommand, "--version"])
            .read()
            .is_err()
        {
            run(&format!("rustup component add {component}"))?;
        }
    }
    Ok(())
}
