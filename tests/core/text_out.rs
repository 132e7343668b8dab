//! Documents come back out of the index exactly as they went in.

use wavetop_core::{Analyzer, Document};

use crate::support::random::for_each_seed;
use crate::support::{self, generate};

#[test]
fn every_document_comes_back_with_its_case_and_punctuation() {
    for_each_seed(56, |seed, random| {
        let settings = generate::settings([Analyzer::Plain, Analyzer::Text][seed / 14 % 2], seed);
        let mut documents = Vec::new();
        for number in 0..random.within(1..=40) {
            let id = format!("{} {number}", generate::awkward_text(random, 2));
            let length = random.skewed(3000);
            let mut document = Document::new(id, generate::awkward_text(random, length));
            let length = random.below(4);
            document.title = generate::awkward_text(random, length);
            document.url = random.pick(&["", "/a b/é.html", &document.id]).to_owned();
            if random.one_in(3) {
                document
                    .meta
                    .insert("note".into(), generate::awkward_text(random, 3));
            }
            documents.push(document);
        }
        let parts = generate::partition(random, &documents, 2);
        let shards: Vec<_> = parts
            .iter()
            .map(|part| support::shard(&settings, part))
            .collect();
        let index = support::open(&shards);
        for document in &documents {
            assert_eq!(
                index.document(&document.id).unwrap().as_ref(),
                Some(document)
            );
        }
        assert_eq!(index.document("absent").unwrap(), None);

        let mut ids = Vec::new();
        index.for_each_id(|id| ids.push(id.to_owned())).unwrap();
        ids.sort();
        documents.sort_by(|a, b| a.id.cmp(&b.id));
        assert!(ids.iter().eq(documents.iter().map(|document| &document.id)));
    });
}
