//! One pass over a whole page, for what has to be known before its content is read.

use std::collections::{HashMap, HashSet};

use ego_tree::NodeId;
use ego_tree::iter::Edge;
use html5ever::ns;
use scraper::{ElementRef, Html};

use super::dom::{attribute, too_deep};
use super::furniture::is_disclosure;
use crate::fault::Result;
use crate::fields::language_tag;
use crate::generators::Profile;
use crate::limits::HTML_DEPTH;
use crate::markup::Markup;

/// A page that moves on later than this is there to be read.
const REDIRECT_SECONDS: f32 = 15.0;

#[derive(Default)]
pub(super) struct Survey<'a> {
    pub title: Option<ElementRef<'a>>,
    pub language: Option<String>,
    /// Each `<meta>`'s name and content.
    pub metas: Vec<(String, String)>,
    pub noindex: bool,
    pub redirects: bool,
    pub redirects_without_scripts: bool,
    pub mains: Vec<ElementRef<'a>>,
    pub marked_bodies: Vec<ElementRef<'a>>,
    /// The elements with Pagefind's attributes for metadata, filters and sorting.
    pub annotated: Vec<ElementRef<'a>>,
    /// The element that a browser jumps to for each id.
    pub targets: HashMap<&'a str, NodeId>,
    pub uses_pagefind: bool,
    pub h1s: Vec<ElementRef<'a>>,
    /// The first picture after the first `<h1>`.
    pub image: Option<ElementRef<'a>>,
    /// That of the generator which made it.
    pub profile: Option<&'static Profile>,
    /// The ids of the elements that a control folds and unfolds.
    pub panels: HashSet<&'a str>,
    /// The name that the whole page defines. The caller sets it, who knows the file's name.
    pub subject: Option<String>,
    canonical: Option<&'a str>,
    base: Option<&'a str>,
}

impl<'a> Survey<'a> {
    pub fn of(dom: &'a Html) -> Result<Self> {
        let mut survey = Self::default();
        // `inert` is the depth of the element whose inside is no part of the page.
        let (mut depth, mut inert) = (0, None);
        for edge in dom.tree.root().traverse() {
            match edge {
                Edge::Open(node) => {
                    let Some(element) = ElementRef::wrap(node) else {
                        continue;
                    };
                    depth += 1;
                    if depth > HTML_DEPTH {
                        return Err(too_deep());
                    }
                    let value = element.value();
                    if inert.is_none()
                        && (value.name() == "template"
                            || attribute(value, "data-pagefind-ignore") == Some("all"))
                    {
                        inert = Some(depth);
                    }
                    if inert.is_none() {
                        survey.note(element);
                    }
                }
                Edge::Close(node) if node.value().is_element() => {
                    inert.take_if(|inert| *inert == depth);
                    depth -= 1;
                }
                Edge::Close(_) => {}
            }
        }
        survey.profile = Profile::named(&survey.stated_generator());
        Ok(survey)
    }

    /// Some generators name themselves only in a comment, which the parser drops, or by their files.
    pub fn note_signature(&mut self, source: &str) {
        self.profile = self.profile.or_else(|| Profile::signed(source));
    }

    /// The content of the first `<meta>` of this name.
    pub fn meta(&self, name: &str) -> Option<&str> {
        let mut metas = self.metas.iter();
        let found = metas.find(|(own, _)| own.eq_ignore_ascii_case(name));
        found.map(|(_, content)| content.as_str())
    }

    fn stated_generator(&self) -> String {
        self.meta("generator")
            .unwrap_or_default()
            .to_ascii_lowercase()
    }

    pub fn is_made_by(&self, generator: &str) -> bool {
        self.profile.is_some_and(|it| it.name == generator)
    }

    /// All of the page's markup but what only its content tells.
    pub fn markup(&self) -> Markup {
        Markup {
            canonical: self.canonical.map(str::to_owned),
            base: self.base.map(str::to_owned),
            generator: self
                .profile
                .map_or_else(|| self.stated_generator(), |it| it.name.into()),
            h1s: self.h1s.len(),
            ..Markup::default()
        }
    }

    fn note(&mut self, element: ElementRef<'a>) {
        let value = element.value();
        let (mut is_main, mut is_annotated) = (value.name() == "main", false);
        for (name, content) in value.attrs() {
            self.uses_pagefind |= name.starts_with("data-pagefind-");
            match name {
                "id" => _ = self.targets.entry(content).or_insert(element.id()),
                "aria-controls" if is_disclosure(value) => {
                    self.panels.extend(content.split_ascii_whitespace());
                }
                "role" => is_main |= content == "main",
                "data-pagefind-body" => self.marked_bodies.push(element),
                "data-pagefind-meta"
                | "data-pagefind-default-meta"
                | "data-pagefind-filter"
                | "data-pagefind-sort" => is_annotated = true,
                "lang" | "xml:lang" if matches!(value.name(), "html" | "body") => {
                    self.language = language_tag(content).or(self.language.take());
                }
                _ => {}
            }
        }
        if is_main && attribute(value, "hidden").is_none() {
            self.mains.push(element);
        }
        if is_annotated {
            self.annotated.push(element);
        }
        match value.name() {
            "title" if value.name.ns == ns!(html) => _ = self.title.get_or_insert(element),
            "meta" => self.note_meta(element),
            "link"
                if attribute(value, "rel")
                    .is_some_and(|rel| rel.eq_ignore_ascii_case("canonical")) =>
            {
                self.canonical = self.canonical.or(attribute(value, "href"));
            }
            "base" => self.base = self.base.or(attribute(value, "href")),
            "h1" => self.h1s.push(element),
            "img" if !self.h1s.is_empty() => _ = self.image.get_or_insert(element),
            "noscript" => {
                let markup = element.text().collect::<String>().to_ascii_lowercase();
                self.redirects_without_scripts |=
                    markup.contains("http-equiv") && markup.contains("refresh");
            }
            _ => {}
        }
    }

    fn note_meta(&mut self, element: ElementRef) {
        let get = |name| attribute(element.value(), name);
        let content = get("content").unwrap_or_default();
        match get("http-equiv").map(str::to_ascii_lowercase).as_deref() {
            Some("refresh") => self.redirects |= is_redirect(content),
            Some("content-language") if self.language.is_none() => {
                self.language = language_tag(content)
            }
            _ => {}
        }
        let Some(name) = get("name").or(get("property")) else {
            return;
        };
        // As with `googlebot`, a rule under our own name binds no other search engine.
        let is_for = |reader| name.trim().eq_ignore_ascii_case(reader);
        if is_for("robots") || is_for("wavetop") {
            let forbids = |rule: &str| {
                ["noindex", "none"]
                    .iter()
                    .any(|word| rule.trim().eq_ignore_ascii_case(word))
            };
            // "max-image-preview: none" forbids nothing.
            let mut rules = content
                .split([',', ';'])
                .filter(|rule| !rule.contains(':'))
                .flat_map(str::split_whitespace);
            self.noindex |= rules.any(forbids);
        }
        self.metas.push((name.to_owned(), content.to_owned()));
    }
}

/// `0; url=elsewhere`. With no address, a refresh only reloads the page.
fn is_redirect(refresh: &str) -> bool {
    let Some((delay, address)) = refresh.trim().split_once([';', ',', ' ']) else {
        return false;
    };
    !address.trim().is_empty()
        && delay
            .trim()
            .parse()
            .is_ok_and(|seconds: f32| seconds <= REDIRECT_SECONDS)
}
