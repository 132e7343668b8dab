//! A cut or altered shard gives the right answer or an error: never a wrong answer, a panic or a hang.

use wavetop_core::{
    Analyzer, Document, Error, FORMAT_VERSION, Index, Layout, Result, Results, SearchOptions,
    Shard, ShardFile, Store, unseal,
};

use crate::support::naive::Collection;
use crate::support::random::{Random, for_each_seed};
use crate::support::stores::Unchecked;
use crate::support::{self, generate};

/// A shard, and calls that between them read all parts of it.
struct Case {
    shard: Shard,
    searches: Vec<(String, SearchOptions)>,
    id: String,
    text: String,
}

#[derive(Debug, PartialEq)]
enum Answer {
    Results(Box<Results>),
    Document(Option<Document>),
    Reading(Option<Vec<wavetop_core::Block>>),
    Ids(Vec<String>),
    /// What one of the questions about a phrase gave.
    Phrase(String),
}

impl Case {
    fn new(seed: usize, random: &mut Random) -> Self {
        let settings = generate::settings(random.pick(&[Analyzer::Plain, Analyzer::Text]), seed);
        let count = random.pick(&[5, 40, 200]);
        let documents = generate::awkward_collection(random, count);
        let collection = Collection::new(&documents);
        let search = |_| {
            (
                generate::query_text(random, &collection, &settings),
                generate::any_options(random),
            )
        };
        Self {
            shard: support::shard(&settings, &documents),
            searches: (0..6).map(search).collect(),
            id: documents[0].id.clone(),
            text: documents[0].text.clone(),
        }
    }

    fn answers(&self, store: impl Store) -> Result<Vec<Result<Answer>>> {
        let index = Index::open(vec![store])?;
        index.stats();
        let searches = self
            .searches
            .iter()
            .map(|(query, options)| index.search(query, options));
        let mut answers: Vec<_> = searches
            .map(|results| results.map(|it| Answer::Results(Box::new(it))))
            .collect();
        answers.push(index.document(&self.id).map(Answer::Document));
        let (query, options) = &self.searches[0];
        let reading = index.read(&self.id, query, options);
        answers.push(reading.map(|it| Answer::Reading(it.map(|it| it.blocks))));
        let mut ids = Vec::new();
        answers.push(
            index
                .for_each_id(|id| ids.push(id.to_owned()))
                .map(|()| Answer::Ids(ids)),
        );
        if index.stats().settings.layout == Layout::Full {
            let (word, options) = (generate::word(0), Default::default());
            let phrases = [
                index
                    .count(&format!("{word} {word}"))
                    .map(|it| format!("{it:?}")),
                index.next(&word, 2).map(|it| format!("{it:?}")),
                index
                    .concordance(&word, &options)
                    .map(|it| format!("{it:?}")),
                index.overlap(&self.text, 2).map(|it| format!("{it:?}")),
            ];
            answers.extend(phrases.map(|it| it.map(Answer::Phrase)));
        }
        Ok(answers)
    }
}

/// Flips, overwrites, cuts or extends. The start, where headers are, is hit most often.
fn alter(random: &mut Random, bytes: &mut Vec<u8>) {
    if bytes.is_empty() {
        return bytes.push(0xff);
    }
    let at = if random.one_in(3) {
        random.skewed(bytes.len())
    } else {
        random.below(bytes.len())
    };
    let run = at..bytes.len().min(at + random.pick(&[1, 2, 4, 8, 64]));
    match random.below(10) {
        0 => bytes.truncate(at),
        1 => bytes.insert(at, random.below(256) as u8),
        2 | 3 => bytes[run].fill(random.pick(&[0, 0x7f, 0xff, 0xff])),
        4 => bytes[run].fill_with(|| random.below(256) as u8),
        _ => bytes[at] ^= 1 << random.below(8),
    }
}

fn is_damage(error: &Error) -> bool {
    matches!(error, Error::Damaged(_) | Error::Version { .. })
}

#[test]
fn an_altered_file_fails_verification_and_never_answers_wrongly() {
    for_each_seed(14, |seed, random| {
        let case = Case::new(seed, random);
        let sound = case.shard.to_bytes();
        ShardFile::open(&sound).unwrap().verify().unwrap();
        let expected = case.answers(ShardFile::open(&sound).unwrap()).unwrap();
        for _ in 0..60 {
            let mut bytes = sound.clone();
            while bytes == sound {
                alter(random, &mut bytes);
            }
            assert!(is_damage(
                &ShardFile::open(&bytes)
                    .and_then(|file| file.verify())
                    .unwrap_err()
            ));
            match ShardFile::open(&bytes).and_then(|file| case.answers(file)) {
                Err(error) => assert!(is_damage(&error), "{error:?}"),
                Ok(answers) => {
                    for (found, expected) in answers.iter().zip(&expected) {
                        assert!(
                            found == expected || found.as_ref().is_err_and(is_damage),
                            "{found:?}"
                        );
                    }
                }
            }
        }
    });
}

/// Whoever makes an index can also make its checksums, so contents are not trusted either.
#[test]
fn altered_contents_under_good_checksums_cause_no_panic_or_hang() {
    let mut noticed = 0;
    for_each_seed(28, |seed, random| {
        let case = Case::new(seed, random);
        let sound = Unchecked::new(&case.shard);
        for _ in 0..60 {
            let mut store = sound.clone();
            let chunk = random.below(store.0.len());
            for _ in 0..=random.skewed(4) {
                alter(random, &mut store.0[chunk]);
            }
            let answers = case.answers(store).unwrap_or_else(|error| vec![Err(error)]);
            assert!(
                !answers.contains(&Err(Error::Missing)),
                "a loader would wait for ever"
            );
            noticed += usize::from(
                answers
                    .iter()
                    .any(|answer| answer.as_ref().is_err_and(is_damage)),
            );
        }
    });
    assert!(noticed > 0, "the damage reached no reader");
}

#[test]
fn a_malformed_structure_is_named_with_what_was_expected_and_found() {
    let mut store = Unchecked::new(&Case::new(0, &mut Random::new(0)).shard);
    store.0[0].clear();
    assert_eq!(
        Index::open(vec![store]).err(),
        Some(Error::Damaged(
            "in a shard's head, expected a remaining length of 1 but found 0".into()
        ))
    );
}

#[test]
fn a_chunk_passes_only_in_its_own_place() {
    let shard = Case::new(0, &mut Random::new(0)).shard;
    let chunk = &shard.chunks()[1];
    assert!(unseal(shard.id(), 1, chunk).is_ok());
    for (id, number, bytes) in [
        (shard.id(), 0, &chunk[..]),
        (!shard.id(), 1, chunk),
        (shard.id(), 1, b"<html>"),
    ] {
        assert!(is_damage(&unseal(id, number, bytes).unwrap_err()));
    }
}

#[test]
fn a_later_format_says_which_version_it_needs() {
    let mut bytes = Case::new(0, &mut Random::new(0)).shard.to_bytes();
    bytes[8] = 9;
    assert_eq!(
        ShardFile::open(bytes).err(),
        Some(Error::Version {
            found: 9,
            supported: FORMAT_VERSION
        })
    );
}
