//! The way through one input folder.
//!
//! Links are followed, and each folder is entered once by its *real* path, the one without links,
//! so links cannot loop. They go last, so that a folder with two paths is listed under its own.

use std::collections::{HashSet, VecDeque};
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::exclusions::{is_clutter, matches};
use super::ignored::Ignored;
use super::rules::Rules;
use super::site_search::SiteSearch;
use super::{InputFile, Listing, arrange};
use crate::PassedOver;
use crate::fault::{Fault, Result};
use crate::format::is_compressed;

/// Adds the files below `root` to the listing.
pub(super) fn walk(root: &Path, rules: &Rules, listing: &mut Listing) -> Result<()> {
    let real_root = root.canonicalize()?;
    if rules.is_output(&real_root) {
        return Err(Fault::malformed(
            "this folder is an index or the build's output, so it cannot be an input",
        ));
    }
    let mut ignored = Ignored::default();
    if rules.options.all_files {
        ignored.read_above(&real_root);
    }
    let first = listing.files.len();
    let mut walk = Walk {
        rules,
        root,
        // The folders above count as entered, so that a link upwards does not bring in their files.
        entered: real_root.ancestors().skip(1).map(Path::to_owned).collect(),
        real_root,
        pending: VecDeque::new(),
        ignored,
        searches: Vec::new(),
    };
    walk.enter(Path::new(""), listing)?;
    while let Some(folder) = walk.pending.pop_front() {
        // A folder that cannot be listed is reported as a file is, and does not stop the others.
        if let Err(error) = walk.enter(&folder, listing) {
            let unlisted = InputFile::new(root.join(&folder), folder);
            listing.files.push(unlisted.with_metadata(Err(error)));
        }
    }
    arrange(&mut listing.files[first..], walk.searches);
    Ok(())
}

struct Walk<'a> {
    rules: &'a Rules<'a>,
    root: &'a Path,
    real_root: PathBuf,
    /// The real paths of the folders that have been entered.
    entered: HashSet<PathBuf>,
    /// The folders that are yet to be entered, by their paths below the root.
    pending: VecDeque<PathBuf>,
    /// The rules of the `.gitignore` files met so far. They are asked about paths from the real
    /// root.
    ignored: Ignored,
    searches: Vec<SiteSearch>,
}

impl Walk<'_> {
    /// Lists the files of a folder below the root, and queues its folders.
    fn enter(&mut self, folder: &Path, listing: &mut Listing) -> io::Result<()> {
        let (path, options) = (self.root.join(folder), self.rules.options);
        let real = path.canonicalize()?;
        if self.rules.is_output(&real) || !self.entered.insert(real.clone()) {
            return Ok(());
        }
        self.searches.extend(SiteSearch::in_folder(&path));
        if options.all_files {
            self.ignored.read(&self.real_root.join(folder));
        }
        let mut entries = fs::read_dir(&path)?.collect::<io::Result<Vec<_>>>()?;
        let is_link = || !folder.as_os_str().is_empty() && path.is_symlink();
        if options.doubts_empty_links && entries.is_empty() && is_link() {
            return Err(io::Error::other(
                "the link leads to an empty folder; mount it, or remove the link",
            ));
        }
        entries.sort_by_cached_key(fs::DirEntry::file_name);
        for entry in entries {
            let name = entry.file_name();
            let relative = folder.join(&name);
            let is_this = |output: &PathBuf| output.ends_with(&name) && *output == real.join(&name);
            if matches(&self.rules.exclude, &relative) || self.rules.leave_out.iter().any(is_this) {
                continue;
            } else if is_clutter(&name.to_string_lossy()) {
                listing.passed_over.push(PassedOver::hidden(entry.path()));
            } else {
                self.add(&entry, relative, listing)?;
            }
        }
        Ok(())
    }

    /// Lists a file, queues a folder, or notes why the entry is passed over.
    fn add(
        &mut self,
        entry: &fs::DirEntry,
        relative: PathBuf,
        listing: &mut Listing,
    ) -> io::Result<()> {
        let path = entry.path();
        let is_link = entry.file_type()?.is_symlink();
        let target = match is_link {
            true => fs::metadata(&path),
            false => entry.metadata(),
        };
        let is_folder = target.as_ref().is_ok_and(fs::Metadata::is_dir);
        let is_ignored = || {
            self.ignored
                .hold(&self.real_root.join(&relative), is_folder)
        };
        if self.rules.options.all_files && is_ignored() {
            listing.passed_over.push(PassedOver::ignored(path));
        } else if is_folder && is_link {
            self.pending.push_back(relative);
        } else if is_folder {
            self.pending.push_front(relative);
        } else if target.as_ref().is_ok_and(|it| !it.is_file()) {
            // Opening a pipe or a device could block for ever.
            listing.passed_over.push(PassedOver::of(path));
        } else if is_precompressed_twin(&path) {
            listing.passed_over.push(PassedOver::hidden(path));
        } else {
            let file = InputFile::new(path, relative).with_metadata(target);
            self.rules.admit_found(file, listing);
        }
        Ok(())
    }
}

/// Sites keep `a.html.gz` beside `a.html` for their server to send.
fn is_precompressed_twin(path: &Path) -> bool {
    is_compressed(path) && path.with_extension("").is_file()
}
