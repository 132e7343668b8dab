//! Lists for each term the [parts](crate::components::outline) that hold it.

use super::assemble::Numbered;
use super::collection::{Tag, TaggedWord};
use super::lists::{ListCoder, Lists, Pairs};

/// In a document without sections, a count says only whether a term stands out in a passage: it
/// repeats, or is in a heading.
const STANDS_OUT: u32 = 2;

/// A term's lists are those for the text, for headings and for links, in that order.
const TEXT: usize = 0;
const HEADINGS: usize = 1;
const LINKS: usize = 2;

pub(super) struct Parts {
    lists: Lists,
    /// How many lists each term has: the last two only if the shard has anchors.
    kinds: usize,
    /// For each part its document and its section, or `None` if the document has only one.
    owners: Vec<Option<(u32, u32)>>,
}

impl Parts {
    /// `terms` has the term of each of the collection's words.
    pub fn invert(numbered: &Numbered<'_>, terms: &[u32]) -> Self {
        let mut owners = Vec::new();
        for (doc, document) in numbered.documents() {
            let mut passage = 0;
            let starts = document.sections.iter().map(|section| section.passage);
            for (section, last) in (0..).zip(starts.chain([document.passages.len() as u32 - 1])) {
                let owner = (!document.sections.is_empty()).then_some((doc, section));
                owners.extend((passage..=last).map(|_| owner));
                passage = last;
            }
        }
        let kinds = if owners.iter().any(Option::is_some) {
            3
        } else {
            1
        };
        let lists = kinds * numbered.collection.names.strings.len();
        let pairs = PartPairs {
            numbered,
            terms,
            kinds,
        };
        Self {
            lists: Lists::invert(lists, &pairs),
            kinds,
            owners,
        }
    }

    /// A term's lists, and how many more sections than documents hold it in their text.
    pub fn code<'c>(
        &self,
        term: u32,
        is_definition: bool,
        coders: &'c mut [ListCoder; 3],
    ) -> ([&'c [u8]; 3], u32) {
        let (first, mut coded) = (self.kinds * term as usize, [&[][..]; 3]);
        let is_exact = |part: u32| is_definition || self.owners[part as usize].is_some();
        let capped = |&[part, count]: &[u32; 2]| match is_exact(part) {
            true => [part, count],
            false => [part, count.min(STANDS_OUT)],
        };
        for (kind, coder) in coders.iter_mut().enumerate().take(self.kinds) {
            coded[kind] = coder.code(self.lists.get(first + kind).iter().map(capped));
        }
        let is_next_section = |two: &&[[u32; 2]]| {
            let [a, b] = [two[0], two[1]].map(|[part, _]| self.owners[part as usize]);
            a.zip(b).is_some_and(|(a, b)| a.0 == b.0 && a.1 != b.1)
        };
        let in_text = self.lists.get(first + TEXT).windows(2);
        let more = in_text.filter(|_| !is_definition).filter(is_next_section);
        (coded, more.count() as u32)
    }
}

struct PartPairs<'a> {
    numbered: &'a Numbered<'a>,
    terms: &'a [u32],
    kinds: usize,
}

impl Pairs for PartPairs<'_> {
    fn each(&self, mut add: impl FnMut(usize, u32, u32)) {
        let (collection, mut first_part) = (self.numbered.collection, 0);
        for (doc, document) in self.numbered.documents() {
            let (sections, passages) = (&document.sections, self.numbered.lengths.passages(doc));
            let count = (passages.len() + sections.len()) as u32;
            let lists = |token: TaggedWord| self.kinds * self.terms[token.word()] as usize;
            let extras = &collection.extras[document.extras.clone()];
            for extra in extras {
                match extra.part {
                    Some(passage) if extra.target > 0 => {
                        add(
                            lists(extra.token) + TEXT,
                            passages.start + passage,
                            extra.target.into(),
                        );
                    }
                    Some(part) if extra.is_of_section_alone() => {
                        add(
                            lists(extra.token) + LINKS,
                            first_part + part,
                            extra.count.into(),
                        );
                    }
                    _ => {}
                }
            }
            let mut add_to_text = |token: TaggedWord, part: u32| {
                let (in_heading, part) = (token.tag() == Tag::IN_HEADING, first_part + part);
                let stands_out = in_heading && sections.is_empty();
                add(
                    lists(token) + TEXT,
                    part,
                    if stands_out { STANDS_OUT } else { 1 },
                );
                if in_heading && !stands_out {
                    add(lists(token) + HEADINGS, part, 1);
                }
            };
            if count > 1 {
                // A word may be in the sequence in one place and a whole identifier in another, so
                // both kinds have to come in the order of their parts.
                let of_text = extras
                    .iter()
                    .filter(|it| it.target == 0 && !it.is_of_section_alone());
                let mut others = of_text
                    .filter_map(|it| Some((it.part?, it.token)))
                    .peekable();
                let tokens = &collection.tokens[document.tokens.clone()];
                let spans = &collection.passage_tokens[document.passages.clone()];
                let mut opened = 0;
                for (passage, span) in (0..).zip(spans) {
                    for at in span.clone() {
                        while sections.get(opened).is_some_and(|it| it.token <= at) {
                            opened += 1;
                        }
                        let part = passage + opened as u32;
                        while let Some((earlier, token)) = others.next_if(|it| it.0 < part) {
                            add_to_text(token, earlier);
                        }
                        add_to_text(tokens[at as usize], part);
                    }
                }
                others.for_each(|(part, token)| add_to_text(token, part));
            }
            first_part += count;
        }
    }
}
