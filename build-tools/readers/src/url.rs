//! Paths and element ids as parts of URLs.

use std::path::Path;

use percent_encoding::{AsciiSet, CONTROLS, percent_encode};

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
    let escape =
        |name: &std::ffi::OsStr| percent_encode(name.as_encoded_bytes(), SEGMENT).to_string();
    relative.iter().map(escape).collect::<Vec<_>>().join("/")
}

pub(crate) fn fragment(id: &str) -> String {
    percent_encode(id.as_bytes(), FRAGMENT).to_string()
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
