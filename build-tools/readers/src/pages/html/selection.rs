//! Which parts of a page are its content.

use std::collections::HashSet;
use std::sync::OnceLock;

use ego_tree::NodeId;
use memchr::memmem;
use rayon::prelude::*;
use scraper::{ElementRef, Html, Selector};
use wavetop_core::Error;

use super::dom::{self, Dialect};
use super::furniture::is_marked_out;
use super::survey::Survey;
use crate::encoding::Decoding;
use crate::fault::{Fault, Result};
use crate::listing::InputFile;
use crate::{Format, ReadOptions, SkipReason};

pub(crate) struct Selection {
    include: Vec<Selector>,
    exclude: Vec<Selector>,
    /// A file that has `data-pagefind-body`, once they have been searched for one.
    pub marked_file: OnceLock<Option<usize>>,
    pub is_plain: bool,
    pub searches_front_matter: bool,
}

/// What picked a page's content, in order of precedence.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PickedBy {
    Selector,
    MarkedBody,
    Main,
    /// It is no page of a site, and has no frame around its content.
    Frameless,
    Nothing,
}

pub(super) struct Content<'a> {
    pub picked_by: PickedBy,
    /// In the page's order, and none inside another.
    pub roots: Vec<ElementRef<'a>>,
    pub excluded: HashSet<NodeId>,
    pub is_plain: bool,
}

impl Selection {
    pub fn new(options: &ReadOptions) -> Result<Self, Error> {
        let parse = |css: &String| {
            Selector::parse(css).map_err(|_| {
                Error::Option(format!(
                    "{css:?} is not a CSS selector that can be matched here"
                ))
            })
        };
        Ok(Self {
            include: options
                .include_selector
                .iter()
                .map(parse)
                .collect::<Result<_, _>>()?,
            exclude: options
                .exclude_selector
                .iter()
                .map(parse)
                .collect::<Result<_, _>>()?,
            marked_file: OnceLock::new(),
            is_plain: options.plain,
            searches_front_matter: options.searches_front_matter(),
        })
    }

    /// As in Pagefind: once any page has `data-pagefind-body`, pages without it are left out.
    pub fn needs_marked_body(&self) -> bool {
        matches!(self.marked_file.get(), Some(Some(_)))
    }

    /// The first of the `suspected` files that has a marked body.
    pub fn find_marked_body(
        &self,
        files: &[InputFile],
        suspected: impl Fn(usize) -> bool + Sync,
    ) -> Option<usize> {
        let is_marked = |file: &InputFile| -> Result<bool> {
            let (bytes, decoding) = (file.read()?, Decoding::default());
            let is_unicode = decoding.evident(&bytes)?.is_some();
            let source = if is_unicode {
                decoding.decode(&bytes, None)?
            } else {
                "".into()
            };
            if [&bytes, source.as_bytes()]
                .iter()
                .all(|text| memmem::find(text, b"data-pagefind-body").is_none())
            {
                return Ok(false);
            }
            // A page may only be talking about the attribute.
            let dom = dom::parse(&decoding.decode(&bytes, None)?, Dialect::Html, false)?;
            Ok(!Survey::of(&dom)?.marked_bodies.is_empty())
        };
        (0..files.len()).into_par_iter().find_first(|&at| {
            let is_page = files[at].format == Some(Format::Html) && !files[at].is_pipe();
            self.include.is_empty()
                && is_page
                && suspected(at)
                && is_marked(&files[at]).unwrap_or(false)
        })
    }

    pub(super) fn has_selectors(&self) -> bool {
        !self.include.is_empty() || !self.exclude.is_empty()
    }

    pub(super) fn content<'a>(&self, dom: &'a Html, survey: &Survey<'a>) -> Result<Content<'a>> {
        let ids = |elements: &[ElementRef]| elements.iter().map(|element| element.id()).collect();
        let (picked_by, chosen): (_, HashSet<_>) = if !self.include.is_empty() {
            (PickedBy::Selector, matches(dom, &self.include))
        } else if !survey.marked_bodies.is_empty() {
            (PickedBy::MarkedBody, ids(&survey.marked_bodies))
        } else if !survey.mains.is_empty() {
            (PickedBy::Main, ids(&survey.mains))
        } else {
            return Ok(self.whole(dom));
        };
        if chosen.is_empty() {
            return Err(Fault::skip(SkipReason::OutsideSelection));
        }
        let excluded = matches(dom, &self.exclude);
        let (mut roots, mut pending) = (Vec::new(), vec![dom.root_element()]);
        while let Some(element) = pending.pop() {
            // The walk over the text passes over a marked element, and notes that it did.
            if chosen.contains(&element.id()) || is_marked_out(element.value()) {
                roots.push(element);
            } else if !excluded.contains(&element.id()) {
                pending.extend(element.children().rev().filter_map(ElementRef::wrap));
            }
        }
        Ok(Content {
            picked_by,
            roots,
            excluded,
            is_plain: self.is_plain,
        })
    }

    pub(super) fn whole<'a>(&self, dom: &'a Html) -> Content<'a> {
        Content {
            picked_by: PickedBy::Nothing,
            roots: vec![dom.root_element()],
            excluded: matches(dom, &self.exclude),
            is_plain: self.is_plain,
        }
    }
}

fn matches(dom: &Html, selectors: &[Selector]) -> HashSet<NodeId> {
    selectors
        .iter()
        .flat_map(|selector| dom.select(selector))
        .map(|element| element.id())
        .collect()
}
