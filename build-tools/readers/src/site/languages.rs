//! Languages that only the names of folders tell.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use crate::listing::InputFile;

/// Codes that a folder seldom has for another reason.
const EVIDENT: &[&str] = &["de", "en", "es", "fr", "ja", "ko", "nl", "pt", "ru", "zh"];
/// Codes that may also stand for a department or a programming language.
const DOUBTFUL: &[&str] = &[
    "ar", "bg", "bn", "ca", "cs", "da", "el", "et", "eu", "fa", "fi", "ga", "he", "hi", "hr", "hu",
    "hy", "id", "it", "lt", "lv", "nb", "ne", "no", "pl", "ro", "sk", "sl", "sr", "sv", "ta", "th",
    "tr", "uk", "vi",
];

/// The tag that a name such as `de`, `pt-br` or `zh_Hans` may stand for.
pub(super) fn named_by(folder: &str) -> Option<String> {
    let (code, variant) = folder.split_once(['-', '_']).unwrap_or((folder, ""));
    let is_variant = matches!(variant.len(), 0 | 2)
        && variant.bytes().all(|b| b.is_ascii_alphabetic())
        || ["hans", "hant", "latn"].contains(&&*variant.to_ascii_lowercase());
    let is_code = EVIDENT.contains(&code) || DOUBTFUL.contains(&code);
    (is_code && is_variant).then(|| folder.replace('_', "-"))
}

/// For each file, the language of the innermost folder that stands among translations: folders that
/// are named for languages, and of which two hold a file of the same name.
pub(super) fn of_folders(files: &[InputFile]) -> Vec<Option<String>> {
    let mut versions: HashMap<_, Vec<_>> = HashMap::new();
    for file in files {
        for (parent, tag) in candidates(file) {
            let page = (parent, file.relative.file_name());
            versions.entry(page).or_default().push(tag);
        }
    }
    versions.retain(|_, tags| {
        let is_evident = |tag: &String| EVIDENT.contains(&&tag[..2]);
        tags.iter().any(|tag| *tag != tags[0]) && tags.iter().any(is_evident)
    });
    let parents: HashSet<_> = versions.keys().map(|(parent, _)| parent).collect();
    let language = |file| candidates(file).find(|(parent, _)| parents.contains(parent));
    files.iter().map(|file| Some(language(file)?.1)).collect()
}

/// The folders around a file that may name a language, each with its parent, innermost first.
fn candidates(file: &InputFile) -> impl Iterator<Item = (&Path, String)> {
    let folders = file.relative.ancestors().skip(1);
    folders.filter_map(|folder| Some((folder.parent()?, named_by(folder.file_name()?.to_str()?)?)))
}
