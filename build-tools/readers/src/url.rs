//! Paths and element ids as parts of URLs.

use std::ffi::OsStr;
use std::path::Path;

use percent_encoding::{AsciiSet, CONTROLS, percent_encode};

use crate::Format;
use crate::format::without_compression;

const FRAGMENT: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'`')
    .add(b'%')
    .add(b'#');
/// A colon is escaped so that no file's name can pass for a scheme.
const SEGMENT: &AsciiSet = &FRAGMENT
    .add(b'?')
    .add(b':')
    .add(b'\\')
    .add(b'{')
    .add(b'}')
    .add(b'^');

pub(crate) fn from_path(relative: &Path) -> String {
    let escape = |name: &OsStr| percent_encode(name.as_encoded_bytes(), SEGMENT).to_string();
    relative.iter().map(escape).collect::<Vec<_>>().join("/")
}

/// A path as text, with a slash between its names on every system. A byte that is not UTF-8 is
/// taken for Latin-1, so that no two names come out alike.
pub(crate) fn readable(relative: &Path) -> String {
    let decode = |name: &OsStr| {
        let mut text = String::new();
        for chunk in name.as_encoded_bytes().utf8_chunks() {
            text.push_str(chunk.valid());
            text.extend(chunk.invalid().iter().copied().map(char::from));
        }
        text
    };
    relative.iter().map(decode).collect::<Vec<_>>().join("/")
}

pub(crate) fn fragment(id: &str) -> String {
    percent_encode(id.as_bytes(), FRAGMENT).to_string()
}

/// A page's path without `.html`, `.md.gz` or the like.
pub(crate) fn without_extension(path: &str) -> &str {
    let path = without_compression(path);
    let is_page = |extension: &str| {
        Format::from_extension(&extension.to_ascii_lowercase()).is_some_and(Format::is_page)
    };
    match path.rsplit_once('.') {
        Some((stem, extension)) if is_page(extension) => stem,
        _ => path,
    }
}

/// What all spellings of a page's path share: `guide` for `guide.md` and `guide/index.html`.
pub(crate) fn route(path: &str) -> &str {
    let path = without_extension(path.trim_end_matches('/'));
    match path.rsplit_once('/').unwrap_or(("", path)) {
        (folder, "index" | "_index") => folder,
        _ => path,
    }
}

/// Drops the `index.html` that a host adds by itself.
pub(crate) fn clean(url: &mut String) {
    let folder = url.rfind('/').map_or(0, |slash| slash + 1);
    if matches!(&url[folder..], "index.html" | "index.htm") {
        // An empty URL would mean that there is no page.
        url.replace_range(folder.., if folder == 0 { "./" } else { "" });
    }
}

/// Puts `base` before `url`, unless that is empty or names its own host.
pub(crate) fn rebase(url: &mut String, base: &str) {
    let has_scheme = url
        .split(['/', '?', '#'])
        .next()
        .is_some_and(|first| first.contains(':'));
    if !(base.is_empty() || url.is_empty() || has_scheme || url.starts_with("//")) {
        *url = format!(
            "{}/{}",
            base.trim_end_matches('/'),
            url.trim_start_matches('/')
        );
    }
}

/// What an element's id is known by, where the id itself would take too much memory.
pub(crate) fn hash_of_id(id: &str) -> u64 {
    xxhash_rust::xxh3::xxh3_64(id.as_bytes())
}

/// The same for the id that a link's fragment leads to.
pub(crate) fn fragment_hash(fragment: &str) -> u64 {
    hash_of_id(&percent_encoding::percent_decode_str(fragment.trim()).decode_utf8_lossy())
}
