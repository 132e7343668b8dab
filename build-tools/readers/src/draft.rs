//! A document on its way from a parser to a batch, with what is needed of it only until then.

use std::collections::HashSet;
use std::ops::Range;

use wavetop_core::{Document, Signals};

use crate::markup::Markup;

#[derive(Default)]
pub(crate) struct Draft {
    pub document: Document,
    pub signals: Signals,
    /// What a page of HTML or Markdown tells of its place in a site.
    pub markup: Option<Box<Markup>>,
    /// The [hash](crate::url::hash_of_id) of each id in its content, with the text's length there.
    pub targets: Vec<(u64, usize)>,
    /// Where the [pieces](Markup::pieces) of its markup are in the text.
    pub pieces: Vec<Range<usize>>,
    /// What decoding had to guess, if the page was read ahead of its batch.
    pub warning: Option<String>,
    /// Whether parts of it were left out because its author hid them, or marked them as not for search.
    pub is_abridged: bool,
    /// Its value for the filter `type`, if its format does not tell that.
    pub file_type: Option<&'static str>,
}

impl From<Document> for Draft {
    fn from(document: Document) -> Self {
        Self {
            document,
            ..Self::default()
        }
    }
}

impl Draft {
    /// Keywords past this many are stuffing, or a gallery's alt texts.
    const KEYWORDS: usize = 256;
    const KEYWORD_BYTES: usize = 1024;

    /// About how much memory it takes, without its markup.
    pub fn bytes(&self) -> usize {
        let (document, signals) = (&self.document, &self.signals);
        let maps = [&document.meta, &document.sort].into_iter().flatten();
        let strings = [&document.id, &document.url, &document.title, &document.text]
            .into_iter()
            .chain(document.headings.iter().map(|it| &it.anchor))
            .chain(
                signals
                    .definitions
                    .iter()
                    .flat_map(|it| [&it.name, &it.anchor]),
            )
            .chain(&signals.keywords)
            .chain(document.filters.values().flatten())
            .chain(maps.flat_map(|(key, value)| [key, value]));
        let strings: usize = strings
            .map(|it| it.capacity() + 4 * size_of::<String>())
            .sum();
        size_of::<Self>()
            + strings
            + 2 * (size_of_val(&*signals.emphases)
                + size_of_val(&*signals.block_starts)
                + size_of_val(&*signals.shapes)
                + size_of_val(&*signals.code)
                + size_of_val(&*self.pieces)
                + size_of_val(&*self.targets))
    }

    pub fn add_keyword(&mut self, text: &str) {
        let keywords = &mut self.signals.keywords;
        let text = first_words(text.trim(), Self::KEYWORD_BYTES);
        if keywords.len() < Self::KEYWORDS
            && !text.is_empty()
            && !keywords.iter().any(|k| k == text)
        {
            keywords.push(text.to_owned());
        }
    }

    /// Takes the description and the tags out of front matter or `<meta>` elements.
    pub fn add_keywords_of(&mut self, fields: &[(String, String)]) {
        for (name, value) in fields {
            let name = name.trim().to_ascii_lowercase();
            // Also `og:description`, `article:tag` and `taxonomies.tags`.
            if matches!(
                name.rsplit([':', '.']).next(),
                Some("description" | "summary" | "keywords" | "tag" | "tags" | "categories")
            ) {
                self.add_keyword(value);
            }
        }
    }

    /// Makes the first heading the title. One that starts the text leaves it, so as not to count twice.
    pub fn promote_first_heading(&mut self) {
        let (document, signals) = (&mut self.document, &mut self.signals);
        let Some(span) = self.markup.as_mut().and_then(|page| page.heading.take()) else {
            return;
        };
        document.title = document.text[span.clone()].replace('\n', " ");
        if span.start > 0 {
            return;
        }
        let anchor = document.headings.remove(0).anchor;
        for definition in &mut signals.definitions {
            if definition.anchor == anchor {
                definition.anchor.clear();
            }
        }
        self.cut(vec![span]);
    }

    /// Takes stretches out of the text, each with the line break after it. The headings,
    /// definitions and other marks that stood there go too.
    pub fn cut(&mut self, mut spans: Vec<Range<usize>>) {
        let (document, signals) = (&mut self.document, &mut self.signals);
        spans.sort_by_key(|span| span.start);
        // Spans may overlap, and cuts do not. Each cut is a range of the old text, and the length
        // of the new text at that point.
        let mut cuts = Vec::new();
        let (mut kept, mut from) = (String::new(), 0);
        for span in spans {
            let end = span.end + usize::from(document.text[span.end..].starts_with('\n'));
            if end > from {
                kept += &document.text[from..span.start.max(from)];
                cuts.push((span.start.max(from)..end, kept.len()));
                from = end;
            }
        }
        kept += &document.text[from..];
        kept.truncate(kept.trim_end_matches('\n').len());

        // Every offset into the old text moves back by as much as was cut before it.
        let last_cut = |at: usize| cuts[..cuts.partition_point(|it| it.0.start <= at)].last();
        let moved = |at: usize| {
            let moved = last_cut(at).map_or(at, |(cut, kept)| kept + at.saturating_sub(cut.end));
            moved.min(kept.len())
        };

        let is_cut = |at: usize| last_cut(at).is_some_and(|(cut, _)| at < cut.end);
        let gone = document.headings.extract_if(.., |it| is_cut(it.span.start));
        let mut gone = HashSet::<_>::from_iter(gone.map(|heading| heading.anchor));
        gone.remove("");
        signals.definitions.retain(|it| !gone.contains(&it.anchor));
        let headings = document.headings.iter_mut().map(|it| &mut it.span);
        let emphases = signals.emphases.iter_mut().map(|it| &mut it.span);
        let others = signals.code.iter_mut().chain(&mut self.pieces);
        for span in headings.chain(emphases).chain(others) {
            *span = moved(span.start)..moved(span.end);
        }
        let targets = self.targets.iter_mut().map(|(_, place)| place);
        signals.shapes.retain(|&(start, _)| !is_cut(start));
        let shapes = signals.shapes.iter_mut().map(|(start, _)| start);
        for start in signals.block_starts.iter_mut().chain(targets).chain(shapes) {
            *start = moved(*start);
        }
        signals.emphases.retain(|it| !it.span.is_empty());
        signals.code.retain(|span| !span.is_empty());
        document.text = kept;
    }
}

/// As many of the first words of `text` as fit in `bytes`.
pub(crate) fn first_words(text: &str, bytes: usize) -> &str {
    if text.len() <= bytes {
        return text;
    }
    let end = (0..=bytes).rfind(|&end| text.is_char_boundary(end));
    let fitting = &text[..end.unwrap_or(0)];
    fitting.rsplit_once(' ').map_or(fitting, |(words, _)| words)
}
