//! Puts the search dialog on a site's pages, and changes no other byte of them.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use memchr::memmem;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use wavetop_builder::rename_patiently;

use crate::failure::{Failure, Result};
use crate::terminal;

/// How what we add starts and ends, by which a later run finds it.
const START: &str = r#"<script type="module" data-wavetop-injected src=""#;
const END: &str = "</wavetop-search>";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');

/// A folder of pages with its web index inside.
#[derive(Clone)]
pub struct Site {
    folder: PathBuf,
    /// The index's folder, as a relative URL that ends in a slash.
    index: String,
}

impl Site {
    /// `None` unless there is one input, and the output lies in it.
    pub fn of(inputs: &[PathBuf], output: &Path) -> Option<Self> {
        let [folder] = inputs else { return None };
        let [site, output] = [folder, output].map(|path| std::path::absolute(path).ok());
        let names = output.as_ref()?.strip_prefix(site?).ok()?.iter();
        let names =
            names.map(|name| format!("{}/", percent_encode(name.as_encoded_bytes(), ESCAPED)));
        let index: String = names.collect();
        (!index.is_empty() && !index.contains("../")).then(|| Self {
            folder: folder.clone(),
            index,
        })
    }

    /// The two lines for the pages of a site at the top of its host.
    pub fn lines_to_paste(&self) -> String {
        let (index, base) = (&self.index, self.base("/"));
        format!(
            "<script type=\"module\" src=\"/{index}wavetop-ui.js\"></script>\n<wavetop-search{base}>{END}"
        )
    }

    /// The element takes the index's parent for the site's top, unless it is told otherwise.
    fn base(&self, top: &str) -> String {
        match self.index.matches('/').count() {
            1 => String::new(),
            _ => format!(" base=\"{top}\""),
        }
    }

    /// Gives the HTML pages among `files` the dialog, and says how many have one from us.
    pub fn inject<'a>(&self, files: impl Iterator<Item = &'a Path>) -> Result<u64> {
        let is_html = |file: &&Path| {
            let extension = file.extension().unwrap_or_default();
            extension.eq_ignore_ascii_case("html") || extension.eq_ignore_ascii_case("htm")
        };
        let mut count = 0;
        for page in files.filter(is_html) {
            let failed =
                |error| Failure::Data(format!("cannot change {}: {error}", page.display()));
            count += u64::from(self.inject_into(page).map_err(failed)?);
        }
        Ok(count)
    }

    fn inject_into(&self, page: &Path) -> io::Result<bool> {
        let left = |why: &str| terminal::warning(&format!("left {} alone: {why}", page.display()));
        let below = page.strip_prefix(&self.folder).map_err(io::Error::other)?;
        if page.canonicalize().ok() != Some(self.folder.canonicalize()?.join(below)) {
            left("it is reached through a link");
            return Ok(false);
        }
        let old = fs::read(page)?;
        if old.iter().take(64).any(|&byte| byte == 0) {
            left("it is in UTF-16");
            return Ok(false);
        }
        // Relative, so that the site works below any path.
        let top = format!("./{}", "../".repeat(below.iter().count() - 1));
        let (index, base) = (&self.index, self.base(&top));
        let dialog = format!(
            "{START}{top}{index}wavetop-ui.js\"></script><wavetop-search mode=\"dialog\" floating{base}>{END}"
        );
        let Some(new) = with_dialog(&old, &dialog) else {
            return Ok(false);
        };
        if new != old {
            let mut draft = page.as_os_str().to_owned();
            draft.push(format!(".{}.partial", std::process::id()));
            let replaced = fs::write(&draft, new)
                .and_then(|()| fs::set_permissions(&draft, page.metadata()?.permissions()))
                .and_then(|()| rename_patiently(draft.as_ref(), page));
            replaced.inspect_err(|_| drop(fs::remove_file(&draft)))?;
        }
        Ok(true)
    }
}

/// `None` for a page that has a box of the owner's, and for a mere piece of a page.
fn with_dialog(page: &[u8], dialog: &str) -> Option<Vec<u8>> {
    let lower = page.to_ascii_lowercase();
    let has = |text: &str| memmem::find(&lower, text.as_bytes());
    let place = match has(START) {
        Some(start) => {
            let end = start + memmem::find(&lower[start..], END.as_bytes())? + END.len();
            // The owner has added a box since.
            if memmem::find_iter(&lower, b"<wavetop-search").count() > 1 {
                return Some([&page[..start], &page[end..]].concat());
            }
            start..end
        }
        None if has("<wavetop-search").is_some() => return None,
        None => {
            ["<!doctype", "<html", "<body", "<title"]
                .into_iter()
                .find_map(has)?;
            // A `</body>` in a script's string has the script's end after it, and no start before that.
            let is_markup = |&at: &usize| {
                let first = |text: &[u8]| memmem::find(&lower[at..], text).unwrap_or(usize::MAX);
                first(b"</script") >= first(b"<script") && first(b"-->") >= first(b"<!--")
            };
            let end = memmem::rfind_iter(&lower, b"</body")
                .take(8)
                .find(is_markup);
            let end = end.unwrap_or(page.len());
            end..end
        }
    };
    Some([&page[..place.start], dialog.as_bytes(), &page[place.end..]].concat())
}
