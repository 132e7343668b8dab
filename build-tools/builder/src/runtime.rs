//! The browser runtime, embedded so that building a web bundle needs no wasm toolchain.

/// A file's name and bytes.
pub type File = (&'static str, &'static [u8]);

const FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/runtime.rs"));

/// The template of the page that works from `file://`. No bundle holds it.
pub const OFFLINE_PAGE: &str = "offline.html";

/// The licences that go with a one-file index's stemmers. A bundle has them among all others.
pub const STEMMER_NOTICES: &str = "STEMMER-NOTICES.txt";

/// A file of the browser runtime, such as `wavetop.js` or `index.html`.
pub fn runtime_file(name: &str) -> Option<&'static [u8]> {
    let found = FILES.iter().find(|file| file.0 == name);
    found.map(|file| file.1)
}

/// What a bundle holds whose documents are in these Snowball languages.
pub fn bundle(languages: &[String]) -> impl Iterator<Item = File> {
    FILES.iter().copied().filter(|(name, _)| {
        let stemmer = name.strip_prefix("stem-").and_then(|n| n.split('.').next());
        match stemmer {
            Some(language) => languages.iter().any(|used| used == language),
            None => ![OFFLINE_PAGE, STEMMER_NOTICES].contains(name),
        }
    })
}
