//! The pages that a generator adds to those that people wrote.
//!
//! A name that only a generator would choose is proof enough. Any other needs the page to agree.

use super::addresses::Addresses;
use super::{Card, languages};
use crate::{SkipReason, url};

/// A longer page about a missing page explains the status code.
const APOLOGY_BYTES: usize = 600;

/// The folders and the last name of a page's route.
fn parts(path: &str) -> (&str, &str) {
    let route = url::route(path);
    route.rsplit_once('/').unwrap_or(("", route))
}

/// Of an HTML page, which then need not be read.
pub(super) fn by_path(path: &str) -> Option<SkipReason> {
    let is_in = |name| path.rsplit('/').skip(1).any(|folder| folder == name);
    let (_, name) = parts(path);
    let is_letter = |part: &str| part.chars().count() == 1 || matches!(part, "all" | "Symbols");
    let is_index = matches!(
        name,
        "genindex"
            | "py-modindex"
            | "bookindex"
            | "allclasses-index"
            | "allclasses-frame"
            | "allclasses-noframe"
            | "allpackages-index"
            | "overview-tree"
            | "overview-frame"
    ) || name.strip_prefix("genindex-").is_some_and(is_letter)
        || is_in("index-files") && name.starts_with("index-")
        || is_in("class-use") && name.starts_with(char::is_uppercase);
    if is_in("_modules") || is_in("src-html") {
        Some(SkipReason::SourceListing)
    } else if is_in("_print") {
        Some(SkipReason::PrintPage)
    } else {
        is_index.then_some(SkipReason::GeneratedIndex)
    }
}

pub(super) fn by_content(path: &str, card: &Card, addresses: &Addresses) -> Option<SkipReason> {
    let ((folder, name), markup) = (parts(path), &card.markup);
    let is_made_by = |generator| markup.generator.starts_with(generator);
    let is_mostly_links = 2 * markup.linked_bytes > card.text_bytes;
    if markup.shows_rust_source || is_made_by("doxygen") && name.ends_with("_source") {
        return Some(SkipReason::SourceListing);
    }
    let is_index = match name {
        "404" | "not_found" | "not-found" | "_not-found" => {
            let is_for_host = is_for_missing_pages(folder, name, card, addresses);
            return is_for_host.then_some(SkipReason::NotFoundPage);
        }
        // Each chapter brings its own heading.
        "print" | "print_page" => return (markup.h1s > 1).then_some(SkipReason::PrintPage),
        "all" | "help" | "settings" if is_made_by("rustdoc") => !path.ends_with("index.html"),
        "search" => card.text_bytes < APOLOGY_BYTES && card.mentions_scripts,
        "package-use" | "package-tree" | "index-all" | "deprecated-list" | "new-list"
        | "preview-list" | "constant-values" | "serialized-form" => {
            is_made_by("javadoc") || is_mostly_links
        }
        "all" | "contents" | "toc" | "sitemap" | "theindex" | "ix01" | "modindex" => {
            is_mostly_links
        }
        _ => {
            let lists = ["functions", "globals", "namespacemembers"];
            let is_list = lists.contains(&name.split('_').next()?) || name.ends_with("-members");
            is_made_by("doxygen") && is_list
        }
    };
    is_index.then_some(SkipReason::GeneratedIndex)
}

/// A host looks for `404.html` at the top of a site, or of one of its languages.
fn is_for_missing_pages(folder: &str, name: &str, page: &Card, addresses: &Addresses) -> bool {
    let has_sibling = |name| {
        let route = format!("{folder}/{name}");
        addresses.at_route(route.trim_start_matches('/')).is_some()
    };
    // A list of status codes, or of numbered posts.
    if ["200", "402", "405"].into_iter().any(has_sibling) {
        return false;
    }
    let innermost = folder.rsplit('/').next().unwrap_or_default();
    let is_at_top = folder.is_empty() || languages::named_by(innermost).is_some();
    let apologises = page.text_bytes < APOLOGY_BYTES
        && page.title.to_lowercase().contains("not found")
        && !["400", "401", "403", "500"].into_iter().any(has_sibling);
    is_at_top && name == "404" || apologises
}
