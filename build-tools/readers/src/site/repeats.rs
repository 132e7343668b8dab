//! What a page only repeats: the furniture that most pages have, and the teasers of other pages.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::addresses::Resolver;
use super::{Card, Note, Role};
use crate::draft::Draft;
use crate::markup::Piece;

/// Fewer pages may have a block in common by chance.
const LEAST_PAGES: usize = 5;
const TEASERS_OF_A_PAGE: usize = 4;
/// An entry that is longer than its post by more than this has a text of its own.
const SUMMARY_BYTES: usize = 600;
/// A shorter line of a teaser is a date, a tag or "Read more".
const SENTENCE_BYTES: usize = 40;

/// A piece of a page, with the page that it leads to if it may be a teaser.
pub(super) type Resolved = (Piece, Option<usize>);

pub(super) fn resolve(page: usize, card: &Card, resolver: &Resolver) -> Vec<Resolved> {
    let target = |piece: &Piece| match piece {
        Piece::Teaser { href, .. } => resolver.resolve(href).filter(|&to| to != page),
        Piece::Block(_) => None,
    };
    let pieces = card.markup.pieces.iter();
    pieces.map(|piece| (piece.clone(), target(piece))).collect()
}

/// Tells each page which of its pieces go, and which teasers stood for it. Versions must be known.
pub(super) fn find(notes: &[Option<Note>], roles: &mut [Role]) {
    // Each language has furniture of its own.
    let (mut pages, mut holders) = (HashMap::<_, usize>::new(), HashMap::<_, usize>::new());
    let mut counted = HashSet::new();
    for (note, role) in notes.iter().zip(&*roles) {
        let Some(note) = note.as_ref().filter(|note| note.is_html) else {
            continue;
        };
        let language = &note.likeness.language;
        // The versions of a page repeat its own text, so together they count once.
        let version = role.version.as_ref();
        let mut is_new =
            |block| version.is_none_or(|it| counted.insert((language, it.page, block)));
        *pages.entry(language).or_default() += usize::from(is_new(None));
        let blocks = note.pieces.iter().filter_map(|(piece, _)| match piece {
            Piece::Block(hash) => Some(*hash),
            Piece::Teaser { .. } => None,
        });
        for hash in HashSet::<_>::from_iter(blocks) {
            *holders.entry((language, hash)).or_default() += usize::from(is_new(Some(hash)));
        }
    }
    for (page, note) in notes.iter().enumerate() {
        let Some(note) = note.as_ref().filter(|note| note.is_html) else {
            continue;
        };
        let language = &note.likeness.language;
        for (at, (piece, target)) in note.pieces.iter().enumerate() {
            let goes = match (piece, *target) {
                (Piece::Block(hash), _) => {
                    let holders = holders[&(language, *hash)];
                    holders >= LEAST_PAGES && 2 * holders > pages[language]
                }
                (
                    Piece::Teaser {
                        heading,
                        text,
                        bytes,
                        ..
                    },
                    Some(post),
                ) => {
                    let is_teaser = notes[post].as_ref().is_some_and(|it| {
                        it.is_called(heading) && *bytes <= it.text_bytes + SUMMARY_BYTES
                    });
                    let teasers = &mut roles[post].teasers;
                    if is_teaser && teasers.len() < TEASERS_OF_A_PAGE {
                        teasers.insert(text.clone());
                    }
                    is_teaser
                }
                _ => false,
            };
            roles[page].repeats.extend(goes.then_some(at));
        }
    }
}

/// A teaser may be a summary in other words than its post's. Those then find the post, as the text
/// of a link does.
pub(super) fn add_teasers(teasers: &BTreeSet<String>, post: &mut Draft) {
    if teasers.is_empty() {
        return;
    }
    let is_gap = |c: char| !c.is_alphanumeric();
    let text = [&post.document.title, "\n", &post.document.text]
        .concat()
        .to_lowercase();
    let own = HashSet::<_>::from_iter(text.split(is_gap).chain([""]));
    let lines = teasers.iter().flat_map(|teaser| teaser.lines());
    for line in lines.filter(|line| line.len() >= SENTENCE_BYTES) {
        let words = line
            .split(is_gap)
            .filter(|it| !own.contains(&*it.to_lowercase()));
        let words = Vec::from_iter(words).join(" ");
        if !words.is_empty() {
            post.signals.link_texts.entry(words).or_insert(1);
        }
    }
}
