//! Pagefind's attributes for metadata, filters and sort keys, so that a site moves over unedited.
//!
//! Each holds a list with commas: `key` takes the element's text, `key[name]` its attribute, and a
//! last `key:value` the rest of the list.

use scraper::ElementRef;
use wavetop_core::Document;

use super::dom::attribute;
use super::survey::Survey;
use super::text;
use crate::fault::{Fault, Result};
use crate::fields::add_filter;
use crate::limits::{DOCUMENT_BYTES, FIELDS};

pub(super) fn annotate(survey: &Survey, document: &mut Document) -> Result<()> {
    let (mut count, mut bytes) = (0, 0);
    // Defaults go first, to be overwritten.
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
                    _ if key == "title" => document.title = value,
                    _ => _ = document.meta.insert(key.to_owned(), value),
                }
            }
        }
    }
    Ok(())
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
                None => (text::of_element(element), after),
            }
        };
        Some((key.trim(), value.trim().to_owned()))
    })
}
