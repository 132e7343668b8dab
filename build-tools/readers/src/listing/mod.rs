//! Which files the inputs name, in an order that is the same on every system.

mod exclusions;
mod file;
mod ignored;
mod rules;
mod site_search;
mod walk;

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use wavetop_core::Result;

pub use self::exclusions::Exclusions;
pub(crate) use self::exclusions::{globs, is_clutter, matches};
pub(crate) use self::file::{Extra, InputFile, Origin, SNIFF_BYTES};
use self::ignored::{GITIGNORE, Ignored};
use self::rules::Rules;
use self::site_search::SiteSearch;
use crate::fault::Fault;
use crate::{Format, PassedOver, ReadOptions, source};

#[derive(Default)]
pub(crate) struct Listing {
    pub files: Vec<InputFile>,
    pub passed_over: Vec<PassedOver>,
}

impl Listing {
    pub fn of_paths(inputs: &[PathBuf], options: &ReadOptions) -> Result<Self> {
        let rules = Rules::new(options)?;
        let mut listing = Self::default();
        // For each input, the position after its last file.
        let mut ends = Vec::new();
        for path in inputs {
            listing
                .add_input(path, &rules)
                .map_err(|fault| fault.into_error(path))?;
            ends.push(listing.files.len());
        }
        if inputs.len() > 1 && listing.has_namesakes() {
            listing.name_after_inputs(inputs, &ends);
        }
        Ok(listing)
    }

    fn add_input(&mut self, path: &Path, rules: &Rules) -> Result<(), Fault> {
        let file = if source::is_stdin(path) {
            InputFile::new(path.to_owned(), "stdin".into())
        } else {
            let metadata = fs::metadata(path)?;
            if metadata.is_dir() {
                return walk::walk(path, rules, self);
            }
            let name = path.file_name().unwrap_or_default();
            InputFile::new(path.to_owned(), name.into()).with_metadata(Ok(metadata))
        };
        rules.admit_named(file, self);
        Ok(())
    }

    /// Lists files in memory by the same rules as a folder's, and then the records.
    pub fn of_contents(
        records: Vec<u8>,
        contents: Vec<(String, Vec<u8>, Duration)>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (rules, mut listing) = (Rules::new(options)?, Self::default());
        let in_memory = |name: &str, bytes: Vec<u8>| InputFile {
            size: Some(bytes.len() as u64),
            contents: Some(bytes.into()),
            ..InputFile::new(name.into(), name.into())
        };
        let (mut searches, mut ignored) = (Vec::new(), Ignored::default());
        for (name, bytes, _) in contents.iter().filter(|_| options.all_files) {
            let path = Path::new(name);
            if let Some(folder) = path.parent().filter(|_| path.ends_with(GITIGNORE)) {
                ignored.add(folder, bytes, false);
            }
        }
        for (name, bytes, modified) in contents {
            let mut file = in_memory(&name, bytes);
            file.times.modified = u64::try_from(modified.as_nanos()).unwrap_or(0);
            searches.extend(SiteSearch::of(&file.path, file.contents.as_ref()));
            if name.split('/').any(is_clutter) {
                listing.passed_over.push(PassedOver::hidden(file.path));
            } else if ignored.hold_file(&file.relative) {
                listing.passed_over.push(PassedOver::ignored(file.path));
            } else if !matches(&rules.exclude, &file.relative) {
                rules.admit_found(file, &mut listing);
            }
        }
        arrange(&mut listing.files, searches);
        listing.files.push(InputFile {
            format: Some(Format::Jsonl),
            origin: Origin::Named,
            ..in_memory("records", records)
        });
        Ok(listing)
    }

    pub fn of_lines(lines: source::Source) -> Self {
        let records = InputFile {
            format: Some(Format::Jsonl),
            origin: Origin::Named,
            stream: Some(lines).into(),
            ..InputFile::new("records".into(), "records".into())
        };
        Self {
            files: vec![records],
            ..Self::default()
        }
    }

    /// Whether two pages would get the same id, as `a/index.html` and `b/index.html` do if the
    /// inputs are `a` and `b`.
    fn has_namesakes(&self) -> bool {
        let mut names = HashSet::new();
        let mut pages = self
            .files
            .iter()
            .filter(|it| it.format.is_some_and(Format::is_page));
        pages.any(|page| !names.insert(&page.relative))
    }

    /// Names each file by its path below the folder that holds all inputs.
    fn name_after_inputs(&mut self, inputs: &[PathBuf], ends: &[usize]) {
        let paths: Vec<_> = inputs
            .iter()
            .map(|it| it.canonicalize().unwrap_or_default())
            .collect();
        let is_common = |folder: &&Path| paths.iter().all(|path| path.starts_with(folder));
        let common = paths[0].ancestors().skip(1).find(is_common);
        let mut start = 0;
        for (path, &end) in paths.iter().zip(ends) {
            let folder = if path.is_dir() {
                Some(&**path)
            } else {
                path.parent()
            };
            if let Some(Ok(below)) = folder
                .zip(common)
                .map(|(it, common)| it.strip_prefix(common))
            {
                for file in &mut self.files[start..end] {
                    file.relative = below.join(&file.relative);
                }
            }
            start = end;
        }
    }
}

/// Sorts the files of one input folder, and tells each what only the whole folder shows.
fn arrange(files: &mut [InputFile], searches: Vec<SiteSearch>) {
    files.sort_unstable_by(|a, b| a.relative.cmp(&b.relative));
    let is_page = |file: &InputFile| matches!(file.format, Some(Format::Html | Format::Markdown));
    let has_pages = files.iter().any(is_page);
    let is_site = files
        .iter()
        .any(|file| file.relative.ends_with("index.html"));
    // A data set often comes with a note about itself, which does not make it a folder of
    // documents.
    let has_documents = files.iter().any(|file| {
        let name = file.stem().to_ascii_lowercase();
        file.format.is_some_and(Format::is_page)
            && !name.starts_with("readme")
            && !name.starts_with("license")
    });
    let searches = searches
        .into_iter()
        .map(|it| (it.root.clone(), Arc::new(it)));
    let searches: HashMap<_, _> = searches.collect();
    for file in files {
        if !searches.is_empty() {
            // Sites may be nested, and the innermost one speaks for the file.
            let mut folders = file.path.ancestors();
            file.site_search = folders.find_map(|it| searches.get(it)).cloned();
        }
        file.is_among_documents = has_documents;
        match file.format {
            Some(Format::Json) if has_pages => file.origin = Origin::Asset,
            Some(Format::Csv | Format::Tsv) if is_site => file.origin = Origin::Asset,
            _ => {}
        }
    }
}
