//! The pages that a site's generator keeps out of its own search.
//!
//! Sphinx's `:nosearch:` and Material's `search: exclude` leave no trace in the built page, so the
//! generator's search index is asked. Sphinx lists such a page without a title, and Material omits it.

use std::collections::HashSet;
use std::io::Cursor;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use memchr::memmem;
use percent_encoding::percent_decode_str;
use serde::Deserialize;

use crate::source::{self, Odometer};
use crate::url;

#[derive(Clone, Copy, PartialEq)]
enum Generator {
    Sphinx,
    Material,
}

/// Where each generator's index is, below the site's folder.
const INDEXES: [(Generator, &str); 2] = [
    (Generator::Sphinx, "searchindex.js"),
    (Generator::Material, "search/search_index.json"),
];

pub(crate) struct SiteSearch {
    generator: Generator,
    /// The site's folder.
    pub root: PathBuf,
    index: PathBuf,
    /// The index's bytes, if it is in memory and on no disk.
    contents: Option<Arc<[u8]>>,
    /// The pages that Sphinx leaves out, or that Material has. They are read when first needed,
    /// since listing has to stay cheap. `None` if the index is not understood.
    routes: OnceLock<Option<HashSet<String>>>,
}

impl SiteSearch {
    /// `None` unless the file is named as a generator's search index.
    pub(super) fn of(path: &Path, contents: Option<&Arc<[u8]>>) -> Option<Self> {
        let (generator, name) = INDEXES.into_iter().find(|(_, name)| path.ends_with(name))?;
        Some(Self {
            generator,
            root: path.ancestors().nth(name.split('/').count())?.to_owned(),
            index: path.to_owned(),
            contents: contents.cloned(),
            routes: OnceLock::new(),
        })
    }

    /// Looks for a search index in a folder. It counts even if the user has excluded its file.
    pub(super) fn in_folder(folder: &Path) -> Option<Self> {
        let mut paths = INDEXES.iter().map(|(_, name)| folder.join(name));
        Self::of(&paths.find(|path| path.is_file())?, None)
    }

    fn read_index(&self) -> Option<Vec<u8>> {
        let odometer = Odometer::default();
        let source = match &self.contents {
            Some(bytes) => source::expanded(Box::new(Cursor::new(bytes.clone())), &odometer),
            None => source::open(&self.index, &odometer),
        };
        source::read_whole(source.ok()?, 0).ok()
    }

    /// Whether the site keeps a page out of its search. `generator` is what the page says that it
    /// was made by, in lower case.
    pub fn leaves_out(&self, page: &Path, generator: &str) -> bool {
        let routes = self.routes.get_or_init(|| match self.generator {
            Generator::Sphinx => untitled_in_sphinx(&self.read_index()?),
            Generator::Material => listed_in_material(&self.read_index()?),
        });
        let (Some(routes), Ok(below)) = (routes, page.strip_prefix(&self.root)) else {
            return false;
        };
        let name = url::readable(below);
        let route = url::route(&name);
        match (self.generator, route.strip_prefix("_sources/")) {
            (Generator::Sphinx, Some(source)) => routes.contains(url::route(source)),
            (Generator::Sphinx, None) => routes.contains(route),
            (Generator::Material, _) => {
                generator.contains("mkdocs-material") && route != "404" && !routes.contains(route)
            }
        }
    }
}

fn untitled_in_sphinx(script: &[u8]) -> Option<HashSet<String>> {
    // Before version 5 the keys had no quotes, so only the lists are read as JSON. A word in the
    // index may be the same as a key, but its list is of numbers.
    let list = |key: &str| {
        memmem::find_iter(script, key).find_map(|at| {
            let rest = &script[at + key.len()..];
            let json = rest.strip_prefix(b"\":").or(rest.strip_prefix(b":"))?;
            let list = Vec::<String>::deserialize(&mut serde_json::Deserializer::from_slice(json));
            list.ok().filter(|list| !list.is_empty())
        })
    };
    let pages = list("docnames")?.into_iter().zip(list("titles")?);
    let untitled = pages.filter(|(_, title)| title.is_empty());
    Some(
        untitled
            .map(|(name, _)| url::route(&format!("{name}.html")).to_owned())
            .collect(),
    )
}

fn listed_in_material(json: &[u8]) -> Option<HashSet<String>> {
    #[derive(Deserialize)]
    struct Index {
        docs: Vec<Section>,
    }
    #[derive(Deserialize)]
    struct Section {
        location: String,
    }
    let sections = serde_json::from_slice::<Index>(json).ok()?.docs;
    let route = |section: &Section| {
        let page = section.location.split('#').next().unwrap_or_default();
        let page = percent_decode_str(page).decode_utf8_lossy();
        match page.strip_suffix('/') {
            Some(folder) => folder.to_owned(),
            None => url::route(&page).to_owned(),
        }
    };
    (!sections.is_empty()).then(|| sections.iter().map(route).collect())
}
