//! Pages as lists of words, and counting in them.

use std::collections::BTreeSet;

use wavetop_core::{Definition, Document, Signals};

use super::words::{GAP, fold, name, parts, split, stem};
use super::{Counts, Reading};

/// What may be typed, and what it also stands for.
pub const SYNONYMS: [(&str, &str); 3] =
    [("happy", "snow"), ("snow", "happy"), ("liner", "run line")];

/// A document with its signals.
pub type Page = (Document, Signals);

/// For each position, the terms that may stand there.
pub type Pattern = Vec<BTreeSet<String>>;

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Body,
    Title,
    Heading,
    Link,
    Keyword,
}

pub struct Occurrence {
    /// In lower case, with its accents.
    pub form: String,
    pub term: String,
    /// How many occurrences it counts as.
    weight: f64,
}

/// A title, a block of the text, or a text outside it. No phrase leaves one.
struct Stretch {
    field: Field,
    tokens: Vec<Occurrence>,
    /// What stands outside the sequence: identifiers whole, and words with their sigils.
    others: Vec<Occurrence>,
}

impl Stretch {
    fn new(field: Field) -> Self {
        Self {
            field,
            tokens: Vec::new(),
            others: Vec::new(),
        }
    }

    fn of(field: Field, text: &str) -> Self {
        let mut stretch = Self::new(field);
        stretch.push(text, 1.0);
        stretch
    }

    fn push(&mut self, line: &str, weight: f64) {
        let words: Vec<_> = line.split_whitespace().collect();
        let token = |form: String| Occurrence {
            term: stem(&form),
            form,
            weight,
        };
        self.tokens.extend(parts(&words).into_iter().map(token));
        self.others
            .extend(words.iter().filter_map(|word| split(word).1).map(token));
        let has_symbols = !matches!(self.field, Field::Link | Field::Keyword);
        let symbols = words
            .iter()
            .filter(|word| has_symbols && word.starts_with('$'));
        self.others.extend(symbols.map(|&word| token(word.into())));
    }

    /// Adds an occurrence. Emphasis is for single words, and never lowers a heading.
    fn count(&self, found: &[Occurrence], counts: &mut Counts) {
        *match self.field {
            Field::Body => &mut counts.body,
            Field::Title => &mut counts.title,
            Field::Heading => &mut counts.heading,
            Field::Link => &mut counts.link,
            Field::Keyword => &mut counts.keyword,
        } += 1.0;
        if let [Occurrence { weight, .. }] = found
            && (self.field == Field::Body || *weight > 1.0)
        {
            counts.emphasis += weight.max(1.0 / 16.0) - 1.0;
        }
    }
}

pub struct ReadPage {
    pub id: String,
    pub length: usize,
    pub links: f64,
    pub price: f64,
    /// Its title's words, and the first alone if the whole page defines that.
    pub titles: Vec<Vec<String>>,
    /// The names that it defines and their tails, each with whether it is sure to be meant.
    pub names: Vec<(String, bool)>,
    /// Its headings of several words, folded.
    pub headings: Vec<String>,
    stretches: Vec<Stretch>,
}

impl ReadPage {
    /// Every heading and emphasis must be a line, and every line end in a word that is not Chinese.
    fn new((document, signals): &Page, has_blocks: bool) -> Self {
        let mut stretches = vec![
            Stretch::of(Field::Title, &document.title),
            Stretch::new(Field::Body),
        ];
        let (mut start, mut headings) = (0, Vec::new());
        for line in document.text.split('\n') {
            let is_heading = document
                .headings
                .iter()
                .any(|heading| heading.span.start == start);
            let emphasis = signals
                .emphases
                .iter()
                .find(|emphasis| emphasis.span.start == start);
            if is_heading {
                stretches.push(Stretch::new(Field::Heading));
                let name = fold(&name(&[line]));
                let is_defining = signals
                    .definitions
                    .iter()
                    .any(|it| it.anchor == format!("at{start}"));
                let names = [name.as_str()].into_iter().chain(name.strip_prefix("the "));
                headings.extend(
                    names
                        .filter(|name| name.contains(' ') && !is_defining)
                        .map(String::from),
                );
            }
            let weight = emphasis.map_or(1.0, |emphasis| emphasis.weight);
            stretches.last_mut().unwrap().push(line, weight);
            start += line.len() + 1;
            if is_heading
                || has_blocks && (signals.block_starts.contains(&start) || line.is_empty())
            {
                stretches.push(Stretch::new(Field::Body));
            }
        }
        let length = stretches.iter().map(|stretch| stretch.tokens.len()).sum();
        for (text, &pages) in &signals.link_texts {
            stretches.extend((0..pages.min(16)).map(|_| Stretch::of(Field::Link, text)));
        }
        stretches.extend(
            signals
                .keywords
                .iter()
                .map(|text| Stretch::of(Field::Keyword, text)),
        );

        let mut names = Vec::new();
        for Definition { name, anchor } in &signals.definitions {
            let is_member = document
                .headings
                .iter()
                .any(|heading| heading.anchor == *anchor);
            names.push((name.clone(), true));
            for tail in name.match_indices('.').map(|(dot, _)| &name[dot + 1..]) {
                names.push((tail.to_owned(), tail.contains('.') || !is_member));
            }
        }
        let of_page = signals.definitions.iter().filter(|it| it.anchor.is_empty());
        let is_subject = |word: &&str| {
            of_page
                .clone()
                .any(|it| format!(".{}", it.name).ends_with(&format!(".{word}")))
        };
        let subject = document
            .title
            .split_once(' ')
            .map(|(first, _)| first)
            .filter(is_subject);
        let words = |title: &str| {
            title
                .split_whitespace()
                .flat_map(|word| split(word).0)
                .map(|part| fold(&part))
                .collect()
        };
        Self {
            id: document.id.clone(),
            length,
            links: signals.links.into(),
            price: signals.numbers.get("price").copied().unwrap_or(0.0),
            titles: subject
                .into_iter()
                .chain([document.title.as_str()])
                .map(words)
                .collect(),
            names,
            headings,
            stretches,
        }
    }
}

pub struct Site {
    pub(super) pages: Vec<ReadPage>,
    pub(super) spellings: BTreeSet<String>,
    pub(super) terms: BTreeSet<String>,
    /// Whether the index is of format 2 or later.
    pub(super) has_signals: bool,
    pub(super) longest_phrase: usize,
}

impl Site {
    pub fn new(pages: &[Page], format: u32, longest_phrase: usize) -> Self {
        let has_signals = format >= 2;
        let pages: Vec<_> = pages
            .iter()
            .map(|page| ReadPage::new(page, has_signals))
            .collect();
        let stretches = pages.iter().flat_map(|page| &page.stretches);
        let tokens = stretches.flat_map(|stretch| stretch.tokens.iter().chain(&stretch.others));
        let words = tokens.filter(|token| token.form != GAP && !token.form.starts_with('$'));
        let (spellings, terms) = words
            .map(|token| (fold(&token.form), token.term.clone()))
            .unzip();
        Self {
            pages,
            spellings,
            terms,
            has_signals,
            longest_phrase,
        }
    }

    /// Whether any page's text has the words in a row.
    pub fn has_phrase(&self, words: &[String]) -> bool {
        self.read(1.0, &[self.exactly(&parts(words))]).df() > 0
    }

    /// Occurrences of any of the patterns.
    pub(super) fn read(&self, weight: f64, patterns: &[Pattern]) -> Reading {
        let fits = |found: &[Occurrence], pattern: &Pattern| {
            found
                .iter()
                .zip(pattern)
                .all(|(token, terms)| terms.contains(&token.term))
        };
        self.count(weight, patterns, fits)
    }

    /// Occurrences of one word in just this form.
    pub(super) fn read_form(&self, weight: f64, form: &str) -> Reading {
        self.count(weight, &[vec![[].into()]], |found, _| found[0].form == form)
    }

    fn count(
        &self,
        weight: f64,
        patterns: &[Pattern],
        fits: impl Fn(&[Occurrence], &Pattern) -> bool,
    ) -> Reading {
        let count = |page: &ReadPage| {
            let mut counts = Counts::default();
            for stretch in &page.stretches {
                for pattern in patterns {
                    let others = stretch.others.chunks(1).filter(|_| pattern.len() == 1);
                    let places = stretch.tokens.windows(pattern.len()).chain(others);
                    for found in places.filter(|found| fits(found, pattern)) {
                        stretch.count(found, &mut counts);
                    }
                }
            }
            counts
        };
        Reading {
            weight,
            counts: self.pages.iter().map(count).collect(),
            fixed: None,
        }
    }

    /// A word stands for its stem, or for itself where the collection lacks that stem.
    pub(super) fn exactly(&self, words: &[String]) -> Pattern {
        let term = |word: &String| {
            Some(stem(word))
                .filter(|stem| self.terms.contains(stem))
                .unwrap_or(fold(word))
        };
        words.iter().map(|word| [term(word)].into()).collect()
    }

    pub(super) fn has(&self, word: &str) -> bool {
        self.terms.contains(&stem(word)) || self.terms.contains(&fold(word))
    }

    /// The term for a guess at a word, which is not stemmed unless the collection has it.
    pub(super) fn guess(&self, word: &str) -> Option<BTreeSet<String>> {
        let stem = self.spellings.contains(word).then(|| stem(word));
        stem.or(self.terms.get(word).cloned())
            .map(|term| [term].into())
    }
}
