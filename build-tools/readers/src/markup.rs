//! What a page of HTML or Markdown tells of its place in a site.
//!
//! The HTML reader gathers this, and the [survey of the site](crate::site) compares it across
//! pages.

use std::ops::Range;

use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Markup {
    /// The links in the page's content, without those of its navigation.
    pub links: Vec<Link>,
    /// How much of the page's text is in links.
    pub linked_bytes: usize,
    pub canonical: Option<String>,
    pub base: Option<String>,
    /// The program that made the page, in lower case.
    pub generator: String,
    /// The span of the content's first heading, until that is promoted to the title.
    pub heading: Option<Range<usize>>,
    pub h1s: usize,
    pub pieces: Vec<Piece>,
}

/// A link's address and its text.
pub(crate) type Link = (String, String);

/// A stretch of a page that the site's other pages may show to be no text of its own.
#[derive(Clone, Serialize, Deserialize)]
#[serde(untagged)]
pub(crate) enum Piece {
    /// The hash of a small block. It is furniture if most pages have it.
    Block(u32),
    /// A heading that leads to another page, and the text that goes with it. It is a teaser if that
    /// page has the same heading.
    Teaser {
        href: String,
        heading: String,
        /// The first words of the teaser's text.
        text: String,
        /// The length of its whole text.
        bytes: usize,
    },
}
