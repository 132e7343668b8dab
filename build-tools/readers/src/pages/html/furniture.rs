//! What stands around a page's content or cannot be seen in it: navigation, controls, hidden text.

use std::collections::HashSet;

use scraper::ElementRef;
use scraper::node::Element;

use super::dom::{attribute, heading_level};
use crate::generators::Profile;

/// How far into an element to look when judging it, so that nesting costs no quadratic time.
const NEAR_NODES: usize = 200;

/// Where in the page an element stands.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    /// In an article, a section or marked content, where a header or an aside is the content's own.
    pub in_content: bool,
    pub in_heading: bool,
    /// False in a book or a message, where a footer is a note.
    pub in_site: bool,
}

/// Whether the author has marked the element as not for search, for Pagefind or for Material.
pub(super) fn is_marked_out(element: &Element) -> bool {
    let mut names = element.attrs().map(|(name, _)| name);
    names.any(|name| matches!(name, "data-pagefind-ignore" | "data-search-exclude"))
}

/// Whether a browser shows nothing of the element, so that a link cannot lead there either.
pub(super) fn is_hidden(element: &Element) -> bool {
    let unshown = match element.name() {
        "head" | "title" | "script" | "style" | "template" | "noscript" | "noembed"
        | "noframes" | "datalist" | "rp" => true,
        // The TeX source of a formula.
        "annotation" | "annotation-xml" => true,
        "dialog" => attribute(element, "open").is_none(),
        // A page that is hidden whole is waiting for its script to show it.
        "html" | "body" => return false,
        _ => false,
    };
    let hides = |(name, value): (&str, &str)| match name {
        "hidden" => !value.eq_ignore_ascii_case("until-found"),
        "style" => value
            .split(';')
            .filter_map(|rule| rule.split_once(':'))
            .any(|(property, value)| {
                let value = value.split('!').next().unwrap_or_default().trim();
                let is = |name: &str, wanted: &str| {
                    property.trim().eq_ignore_ascii_case(name) && value.eq_ignore_ascii_case(wanted)
                };
                is("display", "none") || is("visibility", "hidden")
            }),
        _ => false,
    };
    // A tab that is not on top is one click away.
    unshown || element.attrs().any(hides) && attribute(element, "role") != Some("tabpanel")
}

/// Whether a control folds and unfolds some of the content, as an accordion's question does.
pub(super) fn is_disclosure(control: &Element) -> bool {
    let opens_menu = attribute(control, "aria-haspopup").is_some_and(|it| it != "false");
    attribute(control, "aria-expanded").is_some() && !opens_menu || is_named_question(control)
}

fn is_named_question(control: &Element) -> bool {
    const NAMES: [&str; 3] = ["accordion", "collapsible", "faq"];
    let is_named = |classes: &str| NAMES.iter().any(|name| classes.contains(name));
    control.name() == "button" && attribute(control, "class").is_some_and(is_named)
}

/// Whether the element is an accordion's question or its answer. Outside the content, the same
/// markup also folds a site's menu.
pub(super) fn is_in_accordion(
    element: ElementRef,
    around: Surroundings,
    panels: &HashSet<&str>,
) -> bool {
    let value = element.value();
    if value.name() != "button" {
        return is_panel(element, panels) && (around.in_content || !is_mostly_links(element));
    }
    let asks = || !lacks(element, |c| matches!(c, '?' | '？' | '؟'));
    is_disclosure(value) && (around.in_content || is_named_question(value) || asks())
}

/// Whether the element is an accordion's answer, which is one click away however it is hidden.
fn is_panel(element: ElementRef, panels: &HashSet<&str>) -> bool {
    let value = element.value();
    let before = element.prev_siblings().take(2).find_map(ElementRef::wrap);
    let is_controlled = attribute(value, "id").is_some_and(|id| panels.contains(id))
        || before.is_some_and(|it| is_disclosure(it.value()));
    matches!(
        value.name(),
        "div" | "section" | "dd" | "p" | "ul" | "ol" | "tr"
    ) && matches!(attribute(value, "role"), None | Some("region"))
        && is_controlled
}

/// `may_unfold` keeps an accordion's question and its answer.
pub(super) fn is_furniture(element: ElementRef, around: Surroundings, may_unfold: bool) -> bool {
    let value = element.value();
    let by_name = match value.name() {
        "html" | "body" => return false,
        "nav" | "search" | "select" | "textarea" | "svg" | "iframe" | "canvas" | "audio"
        | "video" => true,
        // A reading aid would split the word that it stands over.
        "rt" => true,
        "button" => !around.in_heading && !may_unfold,
        "header" => !around.in_content && !heads_the_page(element),
        "aside" => !around.in_content,
        // In a quotation it names the source.
        "footer" => {
            around.in_site
                && !element
                    .parent()
                    .and_then(ElementRef::wrap)
                    .is_some_and(|parent| is(&parent, "blockquote"))
        }
        "a" => around.in_heading && is_permalink(element),
        _ => false,
    };
    // A heading's or a section's id is made from its words, which may be any of these.
    let is_layout = !around.in_content
        && matches!(value.name(), "div" | "ul" | "table" | "td")
        && !is_section(value);
    by_name
        || value.attrs().any(|(name, content)| match name {
            "aria-hidden" => {
                content == "true" && !may_unfold && attribute(value, "role") != Some("tabpanel")
            }
            "role" => match content {
                "navigation" | "search" | "menu" | "menubar" | "tablist" | "toolbar" => true,
                "banner" | "contentinfo" | "complementary" => !around.in_content,
                _ => false,
            },
            "class" => content
                .split_ascii_whitespace()
                .any(|class| is_furniture_class(class) || is_layout && is_landmark(class, element)),
            "id" => is_layout && is_landmark(content, element),
            _ => false,
        })
}

/// Whether the element is there to be clicked or counted along, in the midst of the content.
pub(super) fn is_control(element: ElementRef, profile: Option<&Profile>) -> bool {
    let value = element.value();
    let classes = attribute(value, "class").unwrap_or_default();
    let by_name = match value.name() {
        "a" => {
            let mut relations = attribute(value, "rel").unwrap_or_default().split(' ');
            is_permalink(element) && attribute(value, "href").is_some_and(|to| to.contains('#'))
                || relations.any(|to| matches!(to, "next" | "prev" | "previous"))
        }
        "button" => {
            classes.contains("copy") || attribute(value, "id").is_some_and(|id| id.contains("copy"))
        }
        _ => false,
    };
    by_name
        || classes.split_ascii_whitespace().any(|class| match class {
            _ if profile.is_some_and(|it| it.controls.contains(&class)) => true,
            "viewcode-link"
            | "copybutton"
            | "copy-button"
            | "copy-code-button"
            | "edit-this-page"
            | "theme-edit-this-page"
            | "mw-editsection" => true,
            "table-of-contents" => is_mostly_links(element),
            "permalink" | "anchor" | "header-anchor" => lacks(element, char::is_alphanumeric),
            // Highlighters also give such classes to the code that has the numbers.
            _ => {
                names_line_numbers(class)
                    && is_beside_code(element)
                    && lacks(element, |c| !c.is_ascii_digit() && !c.is_whitespace())
            }
        })
}

/// Whether the element is a pager or a list of related posts, or the heading of such a list.
pub(super) fn leads_elsewhere(element: ElementRef) -> bool {
    const NAMES: [&str; 9] = [
        "related",
        "pager",
        "paginat",
        "post-nav",
        "prev-next",
        "prevnext",
        "next-prev",
        "read-next",
        "recent-post",
    ];
    let names = ["class", "id"].map(|name| attribute(element.value(), name).unwrap_or_default());
    // A section's id is made from its heading, and a section on pagination is no pager.
    let is_named = |name: &str| {
        let at_word = |at: usize| !name[..at].ends_with(char::is_alphabetic);
        NAMES.iter().any(|it| name.find(it).is_some_and(at_word))
    };
    let beside = |nodes: &mut dyn Iterator<Item = _>| nodes.take(2).find_map(ElementRef::wrap);
    let is_list = |it: ElementRef| {
        matches!(it.value().name(), "ul" | "ol" | "div") && is_mostly_links(it) && is_small(it)
    };
    match element.value().name() {
        "div" | "section" | "aside" | "ul" | "ol" | "p" => {
            let before = beside(&mut element.prev_siblings());
            (is_named(names[0]) || !is_section(element.value()) && is_named(names[1]))
                && (is_mostly_links(element)
                    || beside(&mut element.children()).is_some_and(offers_posts))
                && is_small(element)
                || before.is_some_and(offers_posts) && is_list(element)
        }
        _ => offers_posts(element) && beside(&mut element.next_siblings()).is_some_and(is_list),
    }
}

/// A frame around the whole page may also have such a name as `has-pagination`, and start with a menu.
fn is_small(element: ElementRef) -> bool {
    const MOST_NODES: usize = 5 * NEAR_NODES;
    let mut nodes = element.descendants();
    let mut near = nodes.by_ref().take(MOST_NODES).filter_map(ElementRef::wrap);
    !near.any(|it| is(&it, "h1")) && nodes.next().is_none()
}

fn offers_posts(heading: ElementRef) -> bool {
    const OFFERS: [&str; 8] = [
        "related posts",
        "related articles",
        "related reading",
        "recent posts",
        "similar posts",
        "read next",
        "you may also",
        "you might also",
    ];
    heading_level(heading.value().name()).is_some()
        && heading
            .text()
            .find(|it| !it.trim().is_empty())
            .is_some_and(|text| {
                let text = text.trim_start().as_bytes();
                let starts = |it: &str| {
                    text.get(..it.len())
                        .is_some_and(|own| own.eq_ignore_ascii_case(it.as_bytes()))
                };
                OFFERS.into_iter().any(starts)
            })
}

/// Whether the element is in a block of code, or in a table or a frame that a highlighter made.
fn is_beside_code(element: ElementRef) -> bool {
    let around = element
        .ancestors()
        .take(6)
        .chain(element.descendants().take(8));
    around.filter_map(ElementRef::wrap).any(|it| {
        let classes = attribute(it.value(), "class").unwrap_or_default();
        matches!(it.value().name(), "pre" | "code")
            || ["code", "highlight", "hljs", "language-", "source"]
                .iter()
                .any(|it| classes.contains(it))
    })
}

fn names_line_numbers(class: &str) -> bool {
    matches!(class, "ln" | "lnt" | "hljs-ln-n" | "blob-num")
        || class.ends_with("gutter")
        || class.split_once("line").is_some_and(|(before, rest)| {
            let rest = rest.trim_start_matches(['-', '_']);
            !before.ends_with(char::is_alphabetic)
                && ["no", "num", "Num"]
                    .iter()
                    .any(|word| rest.starts_with(word))
        })
}

/// Whether none of the first characters in the element is of a kind.
fn lacks(element: ElementRef, kind: impl Fn(char) -> bool) -> bool {
    let near = element.descendants().take(NEAR_NODES);
    !near
        .filter_map(|node| node.value().as_text())
        .any(|text| text.chars().take(NEAR_NODES).any(&kind))
}

/// Whether a link leads to the next page, the one before or the one above.
pub(super) fn is_paging(link: &Element) -> bool {
    let mut relations = attribute(link, "rel").unwrap_or_default().split(' ');
    attribute(link, "accesskey").is_some()
        || relations.any(|to| matches!(to, "next" | "prev" | "previous" | "up" | "home"))
}

/// Whether the element is a division of the text, rather than of the layout.
pub(super) fn is_section(element: &Element) -> bool {
    matches!(element.name(), "section" | "article")
        || attribute(element, "class")
            .is_some_and(|class| class.starts_with("sect") || class.starts_with("refsect"))
}

/// The classes of DocBook, Publican, Sphinx, MkDocs, Docusaurus and the common style sheets.
fn is_furniture_class(class: &str) -> bool {
    matches!(
        class,
        "navheader"
            | "navfooter"
            | "docnav"
            | "sphinxsidebar"
            | "headerlink"
            | "hash-link"
            | "linenos"
            | "breadcrumb"
            | "breadcrumbs"
            | "skip-link"
            | "sr-only"
            | "visually-hidden"
            | "screen-reader-text"
    )
}

/// What pages called their landmarks before HTML had elements for them.
fn is_landmark(name: &str, element: ElementRef) -> bool {
    match name {
        "nav" | "navbar" | "navigation" | "footer" | "site-header" | "site-footer" => true,
        // DocBook's sidebars and a restaurant's menu are content.
        "sidebar" | "menu" | "banner" | "header" => is_mostly_links(element),
        _ => false,
    }
}

fn is_mostly_links(element: ElementRef) -> bool {
    let (mut linked, mut all) = (0, 0);
    for node in element.descendants().take(NEAR_NODES) {
        let length = node.value().as_text().map_or(0, |text| text.trim().len());
        all += length;
        if node
            .ancestors()
            .take(3)
            .filter_map(ElementRef::wrap)
            .any(|outer| is(&outer, "a"))
        {
            linked += length;
        }
    }
    2 * linked > all
}

fn is(element: &ElementRef, name: &str) -> bool {
    element.value().name() == name
}

/// Whether a header holds the page's own heading. The site's name would be a link home.
fn heads_the_page(header: ElementRef) -> bool {
    let mut near = header
        .descendants()
        .take(NEAR_NODES)
        .filter_map(ElementRef::wrap);
    near.find(|element| is(element, "h1")).is_some_and(|h1| {
        let parent = h1.parent().and_then(ElementRef::wrap);
        !parent
            .into_iter()
            .chain(h1.child_elements())
            .any(|element| is(&element, "a"))
    })
}

fn is_permalink(link: ElementRef) -> bool {
    let text = link.first_child().and_then(|child| child.value().as_text());
    text.is_some_and(|text| matches!(text.trim(), "¶" | "#" | "§" | "🔗"))
        && link.children().nth(1).is_none()
}
