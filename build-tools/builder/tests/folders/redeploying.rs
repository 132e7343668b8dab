//! What a small edit changes in a web bundle.

use std::fs;

use fastrand::Rng;
use tempfile::tempdir;
use wavetop_builder::{open, verify};
use wavetop_core::{Document, Target};

use crate::support::*;

/// Words of which a few are common and most are rare, as in any language.
fn prose(random: &mut Rng, words: usize) -> String {
    let word = |_| {
        let rank = 8000f64.powf(random.f64()) as u32;
        let letter = |place| char::from(b'a' + (rank / 20u32.pow(place) % 20) as u8);
        String::from_iter((0..5).map(letter))
    };
    Vec::from_iter((0..words).map(word)).join(" ")
}

#[test]
fn a_sentence_more_changes_at_most_a_fifth_of_the_files() {
    let (random, folder) = (&mut Rng::with_seed(1), tempdir().unwrap());
    let (folder, options) = (folder.path(), options(Target::Web, None));
    let mut pages = Vec::from_iter((0..600).map(|number| {
        let words = 30 << random.usize(..7);
        let words = random.usize(words..2 * words);
        Document::new(format!("p{number}"), prose(random, words))
    }));
    build(&pages, folder, &options).unwrap();
    for _ in 0..3 {
        let before = files(folder);
        let modified = |name| fs::metadata(folder.join(name)).unwrap().modified().unwrap();
        let dates = Vec::from_iter(before.keys().map(|name| (name, modified(name))));
        let page = random.usize(..pages.len());
        pages[page].text = [prose(random, 12), pages[page].text.clone()].join(". ");
        build(&pages, folder, &options).unwrap();

        let after = files(folder);
        let is_kept = |name| {
            after
                .get(name)
                .is_some_and(|now| before.get(name) == Some(now))
        };
        let changed = after.keys().filter(|&name| !is_kept(name)).count();
        assert!(5 * changed <= after.len(), "{changed} of {}", after.len());
        for &(name, date) in dates.iter().filter(|(name, _)| is_kept(name)) {
            assert_eq!(modified(name), date, "{name:?}");
        }
        let mut chunks = after.keys().filter(|name| name.starts_with("data"));
        assert!(chunks.all(|name| is_kept(name) || !before.contains_key(name)));
    }
    let fresh = tempdir().unwrap();
    build(&pages, fresh.path(), &options).unwrap();
    assert_same_files(folder, fresh.path());
}

#[test]
fn a_page_that_repeats_itself_stores_equal_chunks_once() {
    let (folder, options) = (tempdir().unwrap(), options(Target::Web, None));
    let passage = prose(&mut Rng::with_seed(2), 512) + "\n";
    let mut most_saved = 0;
    // A chunk's contents decide whether it ends a run, and they include the id.
    for id in 'a'..='p' {
        let pages = [Document::new(id.to_string(), passage.repeat(20))];
        build(&pages, folder.path(), &options).unwrap();
        verify(folder.path()).unwrap();
        let stored = open(folder.path()).unwrap().document(&pages[0].id).unwrap();
        assert_eq!(stored.unwrap().text, pages[0].text);
        let listed = wavetop_builder::complete_files(folder.path())
            .unwrap()
            .len()
            - 1;
        most_saved = most_saved.max(listed - files(&folder.path().join("data")).len());
    }
    assert!(most_saved > 10, "{most_saved}");
}
