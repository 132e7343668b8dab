//! Which files the inputs name, in an order that is the same on every system.

use std::collections::{HashSet, VecDeque};
use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use wavetop_core::{Error, Result};

use crate::fault::Fault;
use crate::format::extension;
use crate::source::{self, Odometer};
use crate::{Format, ReadOptions, url};

/// How many of a file's first bytes are searched for signs of its format.
pub(crate) const SNIFF_BYTES: usize = 512;

pub(crate) struct InputFile {
    pub path: PathBuf,
    /// The path below the input folder, or the name of a file given by itself.
    pub relative: PathBuf,
    /// `None` if only its content can tell.
    pub format: Option<Format>,
    pub origin: Origin,
    /// `None` for a pipe.
    pub size: Option<u64>,
    pub modified: Option<SystemTime>,
    /// Why it could not be listed.
    pub fault: Option<Box<Fault>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    /// The user named it, so it has to be readable.
    Named,
    /// It was found in a folder.
    Found,
    /// It is JSON or a table found among pages, and most likely serves them.
    Asset,
}

impl InputFile {
    fn new(path: PathBuf, relative: PathBuf, format: Option<Format>, origin: Origin) -> Self {
        Self {
            path,
            relative,
            format,
            origin,
            size: None,
            modified: None,
            fault: None,
        }
    }

    fn with(mut self, metadata: io::Result<Metadata>) -> Self {
        match metadata {
            Ok(metadata) => {
                self.size = metadata.is_file().then_some(metadata.len());
                self.modified = metadata.modified().ok();
            }
            Err(error) => {
                self.size = Some(0);
                self.fault = Some(Box::new(error.into()));
            }
        }
        self
    }

    /// The file's own name, without its extension.
    pub fn stem(&self) -> String {
        let name = self.relative.file_name().unwrap_or_default();
        url::without_extension(&name.to_string_lossy()).to_owned()
    }

    /// The id of a page, and the stem of numbered records' ids.
    pub fn name(&self) -> String {
        let parts: Vec<_> = self
            .relative
            .iter()
            .map(|part| part.to_string_lossy())
            .collect();
        parts.join("/")
    }
}

pub(crate) fn list(inputs: &[PathBuf], options: &ReadOptions) -> Result<Vec<InputFile>> {
    let rules = Rules {
        format: options.format,
        include: globs(&options.include)?,
        exclude: globs(&options.exclude)?,
        leave_out: options
            .leave_out
            .iter()
            .filter_map(|path| path.canonicalize().ok())
            .collect(),
    };
    let mut files = Vec::new();
    for path in inputs {
        if source::is_stdin(path) {
            files.push(InputFile::new(
                path.clone(),
                "stdin".into(),
                options.format,
                Origin::Named,
            ));
            continue;
        }
        let refusal = |fault: Fault| fault.into_error(path);
        let metadata = fs::metadata(path).map_err(|error| refusal(error.into()))?;
        if metadata.is_dir() {
            files.extend(rules.walk(path).map_err(refusal)?);
        } else {
            let name = path.file_name().unwrap_or_default().into();
            // TREC collections are often called `.txt`.
            let by_name = Format::from_extension(&extension(path));
            let is_trec = || metadata.is_file() && sniff(path) == Some(Format::Trec);
            let format = if by_name == Some(Format::Text) && is_trec() {
                Some(Format::Trec)
            } else {
                by_name
            };
            files.push(
                InputFile::new(path.clone(), name, options.format.or(format), Origin::Named)
                    .with(Ok(metadata)),
            );
        }
    }
    Ok(files)
}

/// The paths below an input folder that [`ReadOptions::exclude`] leaves out.
pub struct Exclusions(Gitignore);

impl Exclusions {
    /// Fails if a glob is malformed.
    pub fn new(options: &ReadOptions) -> Result<Self> {
        globs(&options.exclude).map(Self)
    }

    /// Whether a file, or a folder above it, is left out.
    pub fn hold(&self, relative: &Path) -> bool {
        matches(&self.0, relative)
    }
}

/// Each pattern is a line of a `.gitignore`, but `#`, `!` and a last slash mean nothing special.
fn globs(patterns: &[String]) -> Result<Gitignore> {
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

fn matches(globs: &Gitignore, relative: &Path) -> bool {
    relative
        .ancestors()
        .any(|path| globs.matched(path, false).is_ignore())
}

fn sniff(path: &Path) -> Option<Format> {
    let source = source::open(path, &Odometer::default()).ok()?;
    Format::sniff(&source::peek(source, SNIFF_BYTES).ok()?.0)
}

struct Rules {
    format: Option<Format>,
    include: Gitignore,
    exclude: Gitignore,
    leave_out: Vec<PathBuf>,
}

impl Rules {
    fn walk(&self, root: &Path) -> Result<Vec<InputFile>, Fault> {
        let real_root = root.canonicalize()?;
        if self.is_output(&real_root) {
            return Err(Fault::malformed(
                "this folder is an index or the build's output, so it cannot be an input",
            ));
        }
        let mut files = Vec::new();
        // Each folder is entered once, so links cannot loop. They go last, so that a folder with
        // two paths is listed under its own.
        let mut entered: HashSet<PathBuf> =
            real_root.ancestors().skip(1).map(Path::to_owned).collect();
        let mut folders = VecDeque::from([PathBuf::new()]);
        while let Some(folder) = folders.pop_front() {
            let path = root.join(&folder);
            let listed = path.canonicalize().and_then(|real| {
                if self.is_output(&real) || !entered.insert(real.clone()) {
                    return Ok(());
                }
                self.list_folder(root, &folder, &real, &mut files, &mut folders)
            });
            match listed {
                Err(error) if folder.as_os_str().is_empty() => return Err(error.into()),
                Err(error) => {
                    files.push(InputFile::new(path, folder, None, Origin::Found).with(Err(error)))
                }
                Ok(()) => {}
            }
        }
        files.sort_unstable_by(|a, b| a.relative.cmp(&b.relative));
        if files
            .iter()
            .any(|file| matches!(file.format, Some(Format::Html | Format::Markdown)))
        {
            for file in &mut files {
                if matches!(file.format, Some(Format::Json | Format::Csv | Format::Tsv)) {
                    file.origin = Origin::Asset;
                }
            }
        }
        Ok(files)
    }

    fn list_folder(
        &self,
        root: &Path,
        folder: &Path,
        real: &Path,
        files: &mut Vec<InputFile>,
        folders: &mut VecDeque<PathBuf>,
    ) -> io::Result<()> {
        let mut entries = fs::read_dir(root.join(folder))?.collect::<io::Result<Vec<_>>>()?;
        entries.sort_by_cached_key(fs::DirEntry::file_name);
        for entry in entries {
            let name = entry.file_name();
            let (path, relative) = (entry.path(), folder.join(&name));
            if is_clutter(&name.to_string_lossy())
                || matches(&self.exclude, &relative)
                || self.leave_out.contains(&real.join(&name))
            {
                continue;
            }
            match fs::metadata(&path) {
                Ok(target) if target.is_dir() && entry.file_type()?.is_symlink() => {
                    folders.push_back(relative)
                }
                Ok(target) if target.is_dir() => folders.push_front(relative),
                // Opening a pipe or a device could block for ever.
                Ok(target) if !target.is_file() => {}
                _ if !self.include.is_empty() && !matches(&self.include, &relative) => {}
                _ if is_precompressed_twin(&path) => {}
                metadata => {
                    if let Some(format) = self.format_of(&path) {
                        files.push(
                            InputFile::new(path, relative, Some(format), Origin::Found)
                                .with(metadata),
                        );
                    }
                }
            }
        }
        Ok(())
    }

    fn is_output(&self, real: &Path) -> bool {
        self.leave_out.iter().any(|path| path == real)
            || ["wavetop.json", ".wavetop-build"]
                .iter()
                .any(|mark| real.join(mark).exists())
    }

    fn format_of(&self, path: &Path) -> Option<Format> {
        let extension = extension(path);
        self.format
            .or(Format::from_extension(&extension))
            .or_else(|| {
                // TREC's disks have files such as `GX000/00.gz` and `fr940104.0`.
                let unnamed = extension.bytes().all(|byte| byte.is_ascii_digit());
                let sniffed =
                    (unnamed || matches!(&*extension, "sgml" | "xml")).then(|| sniff(path))?;
                sniffed.filter(|format| matches!(format, Format::Trec | Format::Warc))
            })
    }
}

/// Hidden files, Office's lock files, and what tools leave beside a site's pages.
fn is_clutter(name: &str) -> bool {
    name.starts_with('.')
        || name.starts_with("~$")
        || matches!(name, "node_modules" | "__MACOSX" | "robots.txt")
}

/// Sites keep `a.html.gz` beside `a.html` for their server to send.
fn is_precompressed_twin(path: &Path) -> bool {
    path.extension()
        .is_some_and(|last| last.eq_ignore_ascii_case("gz"))
        && path.with_extension("").is_file()
}
