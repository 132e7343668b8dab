//! Removing documents from an index, and getting them back out of it to be indexed again.

mod format_1;

use std::collections::BTreeSet;

use super::reading::Stored;
use super::{Index, Removed};
use crate::bits::bytes::utf8;
use crate::components::attributes::{Attribute, sort_text};
use crate::components::head::Head;
use crate::components::{Decoded, ShardReader};
use crate::trees::sorted_list::SortedList;
use crate::trees::{DocNumber, Postings};
use crate::{Analyzer, Document, Error, Result, Signals, Store, Synonyms};

impl<S: Store> Index<S> {
    /// Hides some of a shard's documents, given a shard that was built of just those.
    #[doc(hidden)]
    pub fn remove(&mut self, shard: usize, store: S) -> Result<()> {
        let head = Head::read(store.chunk(0)?)?;
        let (decoded, from) = (Decoded::new(&head), self.shard(shard));
        let removed = ShardReader {
            head: &head,
            store: &store,
            decoded: &decoded,
            removal: None,
        };
        let (mut ids, mut docs, mut list) = (Vec::new(), Vec::new(), Vec::new());
        removed.ids(&mut |_, id| ids.push(id))?;
        for id in ids {
            let doc = from.find_id(id)?;
            docs.push(doc.ok_or_else(|| Error::damaged("a removed document is not in its shard"))?);
        }
        docs.sort_unstable();
        docs.dedup();
        SortedList::write(&docs, &vec![1; docs.len()], &mut list);
        self.removals.push(Removed {
            shard,
            store,
            head,
            decoded,
            list,
        });
        Ok(())
    }

    /// The synonyms of all shards.
    #[doc(hidden)]
    pub fn synonyms(&self) -> Result<Synonyms> {
        let mut pairs = BTreeSet::new();
        for shard in self.shards() {
            pairs.extend(shard.given_synonyms()?);
        }
        Ok(Synonyms(pairs.into_iter().collect()))
    }
}

/// One shard's documents, by their numbers, with those that have been removed.
pub struct Originals<'a, S> {
    index: &'a Index<S>,
    shard: usize,
}

/// What [`Originals::restore`] has to gather from all over a shard, sorted by document.
pub struct Labels {
    filters: Vec<(DocNumber, usize, String)>,
    sorts: Vec<(DocNumber, usize, String)>,
    heading_terms: Vec<(DocNumber, usize, String)>,
}

impl<'a, S: Store> Originals<'a, S> {
    /// Those of the shard at a position.
    pub fn new(index: &'a Index<S>, shard: usize) -> Self {
        Self { index, shard }
    }

    /// Visits each one's number and id, and whether it has been removed.
    pub fn for_each(&self, mut visit: impl FnMut(DocNumber, &str, bool)) -> Result<()> {
        let shard = self.index.shard(self.shard);
        shard.ids(&mut |doc, id| visit(doc, id, shard.is_removed(doc)))
    }

    /// A document's length in tokens.
    pub fn length(&self, doc: DocNumber) -> u32 {
        self.index.heads[self.shard].lengths.table().get(doc)
    }

    /// Whether [`Index::remove`] can hide these ascending documents. The head names the shard's
    /// languages, filters and numbers, so each of them has to keep a document.
    pub fn can_remove(&self, docs: &[DocNumber]) -> Result<bool> {
        let shard = self.index.shard(self.shard);
        let (head, stays) = (shard.head, |doc: &DocNumber| {
            docs.binary_search(doc).is_err()
        });
        let mut can = head.can.removals;
        let mut postings = Postings::default();
        let tags = if head.tags.len() > 1 {
            &head.tags[..]
        } else {
            &[]
        };
        for (kind, names) in [
            (Attribute::Filter, &head.filters[..]),
            (Attribute::Sort, &head.sorts),
            (Attribute::Language, tags),
        ] {
            for name in names {
                let mut is_kept = false;
                shard.values(kind, name, &mut |_, list| {
                    if !is_kept {
                        postings.clear();
                        list.collect(list.all(), 1, &mut postings);
                        is_kept = postings.docs.iter().any(stays);
                    }
                    Ok(())
                })?;
                can &= is_kept;
            }
        }
        for name in &head.numbers {
            can &= shard
                .column(name)?
                .within(f64::MIN, f64::MAX)
                .iter()
                .any(stays);
        }
        Ok(can)
    }

    /// The labels of the documents that are `wanted`.
    pub fn labels(&self, wanted: impl Fn(DocNumber) -> bool) -> Result<Labels> {
        let shard = self.index.shard(self.shard);
        let mut postings = Postings::default();
        let mut gather = |kind, names: &[String], text: fn(&[u8]) -> Result<String>| {
            let mut found = Vec::new();
            for (place, name) in names.iter().enumerate() {
                shard.values(kind, name, &mut |value, list| {
                    postings.clear();
                    list.collect(list.all(), 1, &mut postings);
                    for &doc in postings.docs.iter().filter(|&&doc| wanted(doc)) {
                        found.push((doc, place, text(value)?));
                    }
                    Ok(())
                })?;
            }
            found.sort_unstable();
            Ok::<_, Error>(found)
        };
        Ok(Labels {
            filters: gather(Attribute::Filter, &shard.head.filters, |value| {
                Ok(utf8("a filter's value", value)?.into())
            })?,
            sorts: gather(Attribute::Sort, &shard.head.sorts, sort_text)?,
            heading_terms: format_1::heading_terms(&shard)?,
        })
    }

    /// A document and signals that are indexed just as the original ones were.
    pub fn restore(&self, doc: DocNumber, labels: &Labels) -> Result<(Document, Signals)> {
        let shard = self.index.shard(self.shard);
        let (head, stored) = (shard.head, Stored::read(&shard, doc)?);
        let (mut document, mut signals) = (stored.document, stored.signals);
        for (_, name, value) in of_document(&labels.filters, doc) {
            let values = document.filters.entry(head.filters[*name].clone());
            values.or_default().push(value.clone());
        }
        for (_, name, value) in of_document(&labels.sorts, doc) {
            document
                .sort
                .insert(head.sorts[*name].clone(), value.clone());
        }
        for name in &head.numbers {
            let value = shard.column(name)?.given(doc);
            signals
                .numbers
                .extend(value.map(|value| (name.clone(), value)));
        }
        if !head.can.markup && head.settings.analyzer == Analyzer::Text {
            let terms = of_document(&labels.heading_terms, doc);
            format_1::complete(&shard, doc, terms, &mut document)?;
        }
        Ok((document, signals))
    }
}

fn of_document<T>(all: &[(DocNumber, usize, T)], doc: DocNumber) -> &[(DocNumber, usize, T)] {
    &all[all.partition_point(|it| it.0 < doc)..all.partition_point(|it| it.0 <= doc)]
}
