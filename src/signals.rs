//! What ranking knows of a document besides its words.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::Shape;

/// What a [`Document`](crate::Document)'s markup, and the pages around it, say of it.
///
/// [`ShardBuilder::fill_with`](crate::ShardBuilder::fill_with) takes one for each document. The
/// plain analyzer keeps the numbers and the count of links, and ignores the rest.
///
/// ```
/// # use wavetop_core::*;
/// let mut signals = Signals::default();
/// signals.keywords.push("raptors".into());
///
/// let mut builder = ShardBuilder::new(Settings::default(), Capacity::default())?;
/// builder.fill_with(&[Document::new("owls", "Owls hunt mice.")], &[signals])?;
/// let index = Index::open(vec![ShardFile::open(builder.finish()?.to_bytes())?])?;
/// assert_eq!(index.search("raptor", &SearchOptions::default())?.hits[0].id, "owls");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Signals {
    /// Searched at low weight, and not part of the text: a description, tags, alt text, a path.
    pub keywords: Vec<String>,
    /// How many other pages link here.
    pub links: u32,
    /// The texts of those links, each with the number of pages that use it, of which 16 count.
    pub link_texts: BTreeMap<String, u32>,
    /// Those of the links that lead to one of the document's headings, by its anchor.
    pub section_links: BTreeMap<String, SectionLinks>,
    /// The names that the document defines, in order.
    pub definitions: Vec<Definition>,
    /// The owner's numbers, which must be finite. A date is its days since 1970-01-01.
    pub numbers: BTreeMap<String, f64>,
    /// Stretches of the text that count more or less than the rest. They ascend and are disjoint.
    pub emphases: Vec<Emphasis>,
    /// The bytes of the text at which blocks start, ascending. No phrase leaves a block. An empty
    /// line ends one too.
    pub block_starts: Vec<usize>,
    /// The bytes at which headings, items, cells and code start, ascending. Each lasts until the
    /// next one, or until a block starts. All other text is in paragraphs.
    pub shapes: Vec<(usize, Shape)>,
    /// The stretches of the text that excerpts show as code. They ascend and are disjoint.
    pub code: Vec<Range<usize>>,
}

/// The links from other pages to one section.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct SectionLinks {
    /// How many pages have one.
    pub pages: u32,
    /// Their texts, as in [`Signals::link_texts`]. One that is not among those is ignored.
    pub texts: BTreeMap<String, u32>,
}

/// A name that a document defines: a function, a type, a setting or a term of a glossary.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Definition {
    /// In full, as `os.path.join` or `std::vec::Vec::push`. Its tails find it too.
    pub name: String,
    /// The anchor of one of the document's headings, or any other if the whole page defines the name.
    pub anchor: String,
}

/// A stretch of text with a weight of its own.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Emphasis {
    /// Its bytes in the text.
    pub span: Range<usize>,
    /// How many occurrences each of its words counts as: from 0 to 1000, which is rounded to
    /// sixteenths, and to one of them at least.
    pub weight: f64,
}

/// By the bits of its numbers, so that a resumed build can tell that its input is unchanged.
impl std::hash::Hash for Signals {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        let numbers = self.numbers.iter().map(|(name, n)| (name, n.to_bits()));
        let emphases = self.emphases.iter().map(|e| (&e.span, e.weight.to_bits()));
        (&self.keywords, self.links, &self.link_texts).hash(state);
        (&self.section_links, &self.shapes).hash(state);
        (&self.definitions, &self.block_starts, &self.code).hash(state);
        (Vec::from_iter(numbers), Vec::from_iter(emphases)).hash(state);
    }
}
