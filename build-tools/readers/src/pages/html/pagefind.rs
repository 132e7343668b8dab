//! Pagefind's attributes for metadata, filters and sort keys, so that a site moves over unedited.
//!
//! Each holds a list with commas: `key` takes the element's text, `key[name]` its attribute, and a
//! last `key:value` the rest of the list.

use std::collections::BTreeMap;

use ego_tree::NodeRef;
use scraper::node::Element;
use scraper::{ElementRef, Node};

use super::dom::attribute;
use super::line;
use super::survey::Survey;
use crate::draft::Draft;
use crate::fault::{Fault, Result};
use crate::fields::add_filter;
use crate::limits::{DOCUMENT_BYTES, FIELDS};

/// Keys and values, the title among them.
pub(super) type Metadata = BTreeMap<String, String>;

/// What Pagefind takes from a page by itself: the text of the first `<h1>`, and the picture after it.
pub(super) fn automatic(survey: &Survey, h1: String) -> Metadata {
    let of_image = |name| {
        survey
            .image
            .and_then(|image| attribute(image.value(), name))
    };
    let source = of_image("src").filter(|source| !source.starts_with("data:"));
    let pairs = [
        ("title", Some(&*h1)),
        ("image", source),
        ("image_alt", source.and(of_image("alt"))),
    ];
    let filled = pairs.map(|(key, value)| Some((key, value.filter(|it| !it.is_empty())?)));
    let pairs = filled.into_iter().flatten();
    pairs
        .map(|(key, value)| (key.to_owned(), value.to_owned()))
        .collect()
}

/// Stated metadata beats the `automatic`, which beats the defaults.
pub(super) fn annotate(survey: &Survey, mut automatic: Metadata, draft: &mut Draft) -> Result<()> {
    let (mut defaults, mut stated) = (Metadata::new(), Metadata::new());
    let document = &mut draft.document;
    let (mut count, mut bytes) = (0, 0);
    for kind in ["default-meta", "meta", "filter", "sort"] {
        let name = format!("data-pagefind-{kind}");
        for &element in &survey.annotated {
            for (key, value) in pairs(
                element,
                attribute(element.value(), &name).unwrap_or_default(),
            ) {
                (count, bytes) = (count + 1, bytes + value.len());
                if count > FIELDS {
                    return Err(Fault::limit("the page", FIELDS, "annotations"));
                }
                if bytes > DOCUMENT_BYTES {
                    return Err(Fault::too_large());
                }
                match kind {
                    _ if key.is_empty() || value.is_empty() => {}
                    "filter" => add_filter(document, key, &value),
                    "sort" => _ = document.sort.insert(key.to_owned(), value),
                    "meta" => _ = stated.insert(key.to_owned(), value),
                    _ => _ = defaults.insert(key.to_owned(), value),
                }
            }
        }
    }
    if stated.contains_key("image") {
        automatic.remove("image_alt");
    }
    let mut metadata: Metadata = [defaults, automatic, stated]
        .into_iter()
        .flatten()
        .collect();
    if let Some(title) = metadata.remove("title") {
        document.title = title;
    }
    for (key, value) in &metadata {
        if !matches!(&**key, "image" | "url") {
            draft.add_keyword(value);
        }
    }
    draft.document.meta = metadata;
    Ok(())
}

/// How many occurrences a word in this element counts as. Pagefind squares a weight of 0 to 10.
pub(super) fn weight(element: &Element) -> Option<f64> {
    let stated: f64 = attribute(element, "data-pagefind-weight")?
        .trim()
        .parse()
        .ok()?;
    let sixteenths = (stated.clamp(0.0, 10.0).powi(2) * 16.0).round();
    stated.is_finite().then(|| sixteenths.max(1.0) / 16.0)
}

pub(super) fn inherited_weight(node: NodeRef<Node>) -> f64 {
    let mut outer = node.ancestors().filter_map(|it| it.value().as_element());
    outer.find_map(weight).unwrap_or(1.0)
}

fn pairs<'a>(
    element: ElementRef<'a>,
    mut list: &'a str,
) -> impl Iterator<Item = (&'a str, String)> {
    std::iter::from_fn(move || {
        if list.is_empty() {
            return None;
        }
        let (key, rest) = list.split_at(list.find([',', ':', '[']).unwrap_or(list.len()));
        let value;
        (value, list) = if let Some(literal) = rest.strip_prefix(':') {
            (literal.to_owned(), "")
        } else {
            let (item, after) = rest.split_once(',').unwrap_or((rest, ""));
            match item
                .trim_end()
                .strip_prefix('[')
                .and_then(|item| item.strip_suffix(']'))
            {
                Some(name) => (
                    attribute(element.value(), name.trim())
                        .unwrap_or_default()
                        .to_owned(),
                    after,
                ),
                None => (line::of_element(element), after),
            }
        };
        Some((key.trim(), value.trim().to_owned()))
    })
}
