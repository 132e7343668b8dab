//! What the project's other crates share with the core. Not part of the promised interface.

use crate::index::Query;
use crate::scoring::Interval;
use crate::{Index, Occur, Ranked, Result, Results, SearchOptions, Store};

pub use crate::document::StoredDocument;
pub use crate::numbers::parse_number;

/// A query that has been planned, and not ranked.
pub struct Prepared<'a>(Query<'a>);

/// One element of a query.
#[derive(Clone, Copy, Debug)]
pub struct Operand {
    /// What [`Prepared`]'s methods know it by.
    pub element: usize,
    /// A required clause is matched by any of its elements.
    pub clause: usize,
    /// Whether hits must hold its clause.
    pub occur: Occur,
}

impl<'a> Prepared<'a> {
    /// Plans a query.
    pub fn new(
        index: &'a Index<impl Store>,
        query: &str,
        options: &'a SearchOptions,
    ) -> Result<Self> {
        index.query(query, options).map(Self)
    }

    /// The elements, in the order in which their scores are added. The document term comes last.
    pub fn operands(&self) -> impl Iterator<Item = Operand> {
        self.0.order.iter().map(|&element| Operand {
            element,
            clause: self.0.plan.elements[element].clause,
            occur: self.0.plan.elements[element].info.occur,
        })
    }

    /// The same for elements of any queries that have the same postings.
    pub fn key(&self, element: usize) -> Vec<u8> {
        let element = &self.0.plan.elements[element];
        let weights = element.field_weights(self.0.plan.analyzer, &self.0.options.weights);
        let mut key = weights.map(f64::to_le_bytes).concat();
        // Terms are UTF-8, which never uses these three bytes.
        for sequence in &element.sequences {
            for slot in sequence {
                key.extend(
                    slot.terms
                        .iter()
                        .flat_map(|term| term.bytes().chain([0xfd])),
                );
                key.extend(
                    slot.prefix
                        .iter()
                        .flat_map(|prefix| prefix.bytes())
                        .chain([0xfe]),
                );
            }
            key.push(0xff);
        }
        key
    }

    /// An element's documents in a shard, with its frequency in each: a multiple of 1/256.
    pub fn postings(&self, shard: usize, element: usize) -> Result<Vec<(u32, f64)>> {
        let search = self.0.element_search(shard, element)?;
        let docs = search.matching();
        let postings = docs.iter().copied().zip(search.frequencies(&docs));
        Ok(postings.filter(|&(_, tf)| tf > 0.0).collect())
    }

    /// What an element adds to a document that holds it.
    #[inline]
    pub fn score(&self, element: usize, tf: f64, length: f64) -> f64 {
        self.0.scoring.elements[element].score(tf, length)
    }

    /// What is added to every hit of this length.
    #[inline]
    pub fn document_term(&self, length: f64) -> f64 {
        self.0.scoring.document_term(length)
    }

    /// The least and greatest document term for lengths in a range, up to rounding.
    pub fn document_bound(&self, shortest: f64, longest: f64) -> (f64, f64) {
        let bound = self.0.scoring.document_bound(Interval {
            low: shortest.max(1.0),
            high: longest.max(1.0),
        });
        (bound.low, bound.high)
    }

    /// Puts hits in the order of every search, and keeps the first `count`.
    pub fn order(&self, hits: Vec<Ranked>, count: usize) -> Result<Vec<Ranked>> {
        self.0.order_hits(hits, count)
    }

    /// The page that the options ask for, out of the first `offset + k + 1` hits in order.
    pub fn results(&self, best: &[Ranked]) -> Result<Results> {
        self.0.page(best)
    }
}

/// For each shard, the length of each document.
pub fn lengths(index: &Index<impl Store>) -> Vec<Vec<u32>> {
    let of = |shard: crate::components::ShardReader<'_>| {
        (0..shard.head.documents())
            .map(|doc| shard.head.lengths.table().get(doc))
            .collect()
    };
    index.shards().map(of).collect()
}
