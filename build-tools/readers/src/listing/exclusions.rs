//! Which paths are left out by their names alone: by the user's globs, or as clutter.

use std::path::Path;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use wavetop_core::{Error, Result};

use crate::ReadOptions;

/// The paths below an input folder that [`ReadOptions::exclude`] leaves out.
pub struct Exclusions(Gitignore);

impl Exclusions {
    /// Fails if a glob is malformed.
    pub fn new(options: &ReadOptions) -> Result<Self> {
        globs(&options.exclude).map(Self)
    }

    /// Whether a file, or a folder above it, matches a glob or is clutter that no build reads.
    pub fn hold(&self, relative: &Path) -> bool {
        let mut names = relative.iter().map(|name| name.to_string_lossy());
        matches(&self.0, relative) || names.any(|name| is_clutter(&name))
    }
}

/// Each pattern is a line of a `.gitignore`, but `#`, `!` and a last slash mean nothing special.
pub(crate) fn globs(patterns: &[String]) -> Result<Gitignore> {
    let refusal = |error: ignore::Error| Error::Option(error.to_string());
    let mut lines = GitignoreBuilder::new("");
    lines.allow_unclosed_class(false);
    for pattern in patterns {
        let line = match pattern.strip_prefix("./") {
            Some(below) => format!("/{below}"),
            None if pattern.starts_with(['#', '!']) => format!("\\{pattern}"),
            None => pattern.clone(),
        };
        lines
            .add_line(None, line.trim_end_matches('/'))
            .map_err(refusal)?;
    }
    lines.build().map_err(refusal)
}

/// Whether a path, or a folder above it, matches one of the globs.
pub(crate) fn matches(globs: &Gitignore, relative: &Path) -> bool {
    relative
        .ancestors()
        .any(|path| globs.matched(path, false).is_ignore())
}

/// Hidden files, Office's lock files, and what tools leave beside a site's pages.
pub(crate) fn is_clutter(name: &str) -> bool {
    name.starts_with('.')
        || name.starts_with("~$")
        || matches!(name, "node_modules" | "__MACOSX" | "robots.txt")
}
