//! Which of the site's files a link leads to.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;
use xxhash_rust::xxh3::xxh3_64;

use crate::listing::InputFile;
use crate::markup::Markup;
use crate::{Format, url};

/// How many folders deep a site may lie on its host.
const MOUNT_DEPTH: usize = 8;

/// The pages, by hashes of their paths.
pub(super) struct Addresses {
    by_path: HashMap<u64, usize>,
    /// HTML has the first claim to a route, and Markdown the second.
    by_route: HashMap<u64, usize>,
    base_url: Option<String>,
}

/// The page that a canonical link names.
#[derive(Clone)]
pub(super) struct Canonical {
    pub page: usize,
    /// What stands before that page's path in an absolute link, unless it is known to be the site.
    pub root: Option<String>,
}

/// Resolves the links of one page.
pub(super) struct Resolver<'a> {
    addresses: &'a Addresses,
    /// What relative links start from: nothing, or a folder with its last slash.
    folder: String,
    /// The site's own address, without scheme and last slash.
    root: Option<String>,
    pub canonical: Option<Canonical>,
}

impl Addresses {
    pub fn new(files: &[InputFile], base_url: Option<&str>) -> Self {
        let (mut by_path, mut by_route) = (HashMap::new(), HashMap::new());
        for (page, file) in files.iter().enumerate() {
            let Some(format) = file.format.filter(|format| format.is_page()) else {
                continue;
            };
            let name = file.name();
            by_path.entry(hash(&name)).or_insert(page);
            let owner = by_route.entry(hash(url::route(&name))).or_insert(page);
            let claim = |format| {
                (
                    format == Some(Format::Html),
                    format == Some(Format::Markdown),
                )
            };
            if claim(Some(format)) > claim(files[*owner].format) {
                *owner = page;
            }
        }
        let base_url = base_url.and_then(without_scheme);
        Self {
            by_path,
            by_route,
            base_url: base_url.map(|base| base.trim_end_matches('/').to_owned()),
        }
    }

    pub fn at_route(&self, route: &str) -> Option<usize> {
        self.by_route.get(&hash(route)).copied()
    }

    /// The page that a host would serve for a path.
    fn at(&self, path: &str) -> Option<usize> {
        let exact = |path: &str| self.by_path.get(&hash(path)).copied();
        let inside = |name| exact(format!("{path}/{name}").trim_start_matches('/'));
        exact(path)
            .or_else(|| self.at_route(url::route(path)))
            .or_else(|| inside("README.md"))
    }

    /// The page whose path is the longest end of `path`, and the length of what stands before it.
    fn at_end_of(&self, path: &str) -> Option<(usize, usize)> {
        let starts = path.match_indices('/').map(|(slash, _)| slash + 1);
        let mut starts = [0].into_iter().chain(starts).take(MOUNT_DEPTH + 1);
        starts.find_map(|start| Some((self.at(&path[start..])?, start)))
    }

    pub fn seen_from(&self, page: usize, name: &str, markup: &Markup) -> Resolver<'_> {
        let folder_of = |path: &str| path[..path.rfind('/').map_or(0, |at| at + 1)].to_owned();
        let mut resolver = Resolver {
            addresses: self,
            folder: folder_of(name),
            root: self.base_url.clone(),
            canonical: None,
        };
        match markup.base.as_deref().map(folder_of) {
            Some(base) if base.starts_with('/') || base.contains(':') => resolver.folder = base,
            Some(base) => resolver.folder += &base,
            None => {}
        }
        resolver.canonical = markup.canonical.as_deref().and_then(|href| {
            if let Some(page) = resolver.resolve(href) {
                return Some(Canonical { page, root: None });
            }
            let address = without_scheme(href.trim())?;
            let (host, path) = address.split_once('/').unwrap_or((address, ""));
            let path = normalise(without_query(path)) + "/";
            let (page, start) = self.at_end_of(&path)?;
            let root = format!("{host}/{}", &path[..start]);
            let root = Some(root.trim_end_matches('/').to_owned());
            Some(Canonical { page, root })
        });
        // A page that gives its own address gives the site's.
        if let Some(own) = resolver.canonical.as_ref().filter(|it| it.page == page) {
            resolver.root = own.root.clone().or(resolver.root.take());
        }
        resolver
    }
}

impl Resolver<'_> {
    pub fn resolve(&self, href: &str) -> Option<usize> {
        let href = without_query(href.trim());
        let has_scheme = href.split('/').next()?.contains(':');
        let address = match href {
            "" => return None,
            _ if has_scheme || href.starts_with('/') => href.to_owned(),
            // The folder is a path, not yet a URL.
            _ => self.folder.replace('%', "%25") + href,
        };
        if let Some(absolute) = without_scheme(&address) {
            let path = absolute.strip_prefix(self.root.as_deref()?)?;
            let is_inside = path.is_empty() || path.starts_with('/');
            return self.addresses.at(&normalise(path)).filter(|_| is_inside);
        }
        let path = normalise(&address);
        if address.starts_with('/') {
            // The site may lie in a folder of its host, but not every folder there is the site.
            let (page, start) = self.addresses.at_end_of(&path)?;
            return (start == 0 || !url::route(&path[start..]).is_empty()).then_some(page);
        }
        self.addresses.at(&path).filter(|_| !has_scheme)
    }
}

fn hash(path: &str) -> u64 {
    xxh3_64(path.as_bytes())
}

fn without_query(href: &str) -> &str {
    href.split(['#', '?']).next().unwrap_or_default()
}

/// The host and the path of an absolute address.
fn without_scheme(address: &str) -> Option<&str> {
    let (scheme, rest) = address.split_once("//")?;
    (scheme.is_empty() || scheme.ends_with(':') && !scheme.contains('/')).then_some(rest)
}

/// A path without escapes, dots and outer slashes. One that leaves the site keeps its `..`.
fn normalise(path: &str) -> String {
    let path = percent_decode_str(path).decode_utf8_lossy();
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => _ = parts.pop(),
            part => parts.push(part),
        }
    }
    parts.join("/")
}
