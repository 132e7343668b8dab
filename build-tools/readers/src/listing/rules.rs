//! Which files are read, and in which format.

use std::path::{Path, PathBuf};

use ignore::gitignore::Gitignore;
use wavetop_core::Result;

use super::exclusions::{globs, matches};
use super::{InputFile, Listing, Origin};
use crate::secrets::is_named_as_secret;
use crate::{Format, PassedOver, ReadOptions};

/// A folder that holds one of these is an index, or a build is making it one.
const INDEX_MARKS: [&str; 2] = ["wavetop.json", ".wavetop-build"];

pub(super) struct Rules<'a> {
    pub options: &'a ReadOptions,
    include: Gitignore,
    pub exclude: Gitignore,
    /// The real paths of [`ReadOptions::leave_out`], so that no link can lead a build into its
    /// output.
    pub leave_out: Vec<PathBuf>,
}

impl<'a> Rules<'a> {
    pub fn new(options: &'a ReadOptions) -> Result<Self> {
        let outputs = options.leave_out.iter();
        Ok(Self {
            options,
            include: globs(&options.include)?,
            exclude: globs(&options.exclude)?,
            leave_out: outputs
                .filter_map(|path| path.canonicalize().ok())
                .collect(),
        })
    }

    /// Lists a file that the user named. It is read whatever the globs say.
    pub fn admit_named(&self, mut file: InputFile, listing: &mut Listing) {
        let by_name = match Format::of_name(&file.path) {
            // TREC collections are often called `.txt`.
            Some(Format::Text) if !file.is_pipe() && file.sniff() == Some(Format::Trec) => {
                Some(Format::Trec)
            }
            by_name => by_name,
        };
        file.format = self.options.format.or(by_name);
        file.origin = Origin::Named;
        let is_unknown = |file: &InputFile| file.format.is_none() && file.sniff().is_none();
        if self.options.all_files && !file.is_pipe() && is_unknown(&file) {
            file.take_as_extra();
        }
        listing.files.push(file);
    }

    /// Lists a file that was found in a folder, if it is wanted and of a format that we read.
    pub fn admit_found(&self, mut file: InputFile, listing: &mut Listing) {
        if !self.include.is_empty() && !matches(&self.include, &file.relative) {
            return;
        }
        let by_name = self.options.format.or(Format::of_name(&file.path));
        file.format = by_name.or_else(|| file.format_by_content());
        if self.options.all_files && is_named_as_secret(&file.path) {
            return listing.passed_over.push(PassedOver::secret(file.path));
        } else if self.options.all_files && file.fault.is_none() {
            file.take_as_extra();
        }
        // A file with a fault is listed whatever its name, since a link that leads nowhere may
        // stand for a whole folder on a disk that is not there.
        match file.format.is_some() || file.extra.is_some() || file.fault.is_some() {
            true => listing.files.push(file),
            false => listing.passed_over.push(PassedOver::of(file.path)),
        }
    }

    /// Whether the folder with this real path is the build's output, or another index.
    pub fn is_output(&self, real: &Path) -> bool {
        self.leave_out.iter().any(|path| path == real)
            || INDEX_MARKS.iter().any(|mark| real.join(mark).exists())
    }
}
