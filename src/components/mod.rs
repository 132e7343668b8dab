//! The parts of a shard. Each module holds one part's reader and its writer.

pub(crate) mod attributes;
pub(crate) mod document_array;
pub(crate) mod document_frequency;
pub(crate) mod entry;
pub(crate) mod field;
pub(crate) mod head;
pub(crate) mod lengths;
pub(crate) mod locus;
pub(crate) mod marked_terms;
pub(crate) mod markup;
pub(crate) mod numbers;
pub(crate) mod outline;
pub(crate) mod passages;
pub(crate) mod records;
pub(crate) mod removal;
pub(crate) mod repetition_array;
pub(crate) mod rows;
mod shapes;
#[cfg(feature = "extract")]
pub(crate) mod spelling_marks;
pub(crate) mod suffix_array;
#[cfg(feature = "extract")]
pub(crate) mod text_model;
pub(crate) mod vocabulary;
pub(crate) mod word_rules;

use std::sync::OnceLock;

use crate::Result;
use crate::bits::bytes::Parts;
use crate::format::table::Table;
use crate::format::{Chunks, Store};
use crate::trees::Node;
use head::{Head, Region};

/// One shard: its head, and the store that holds the rest.
#[derive(Clone, Copy)]
pub(crate) struct ShardReader<'a> {
    pub head: &'a Head,
    pub store: &'a dyn Store,
    pub decoded: &'a Decoded,
    pub removal: Option<removal::Removal<'a>>,
}

/// The parts of a shard that are decoded at first use, and then kept.
pub(crate) struct Decoded {
    /// One for each of the head's numbers.
    columns: Vec<OnceLock<numbers::Column>>,
    /// One for each chunk of them.
    outlines: Vec<OnceLock<outline::Outlines>>,
    #[cfg(feature = "extract")]
    dictionary: OnceLock<crate::format::packing::Dictionary>,
    #[cfg(feature = "extract")]
    pages: OnceLock<Vec<OnceLock<text_model::Page>>>,
}

impl Decoded {
    pub fn new(head: &Head) -> Self {
        Self {
            columns: head.numbers.iter().map(|_| OnceLock::new()).collect(),
            outlines: Vec::from_iter(head.anchors.chunk_ends.iter().map(|_| OnceLock::new())),
            #[cfg(feature = "extract")]
            dictionary: OnceLock::new(),
            #[cfg(feature = "extract")]
            pages: OnceLock::new(),
        }
    }
}

impl<'a> ShardReader<'a> {
    pub fn root(&self) -> Node {
        Node::root(self.head.documents())
    }

    fn chunks(&self, region: Region) -> Chunks<'a> {
        let extent = self.head.extent(region);
        Chunks {
            store: self.store,
            first: extent.first,
            count: extent.chunks,
        }
    }

    /// A chunk of Ψ or of D.
    fn slice(&self, region: Region, number: usize) -> Result<Parts<'a>> {
        Parts::of(
            "a slice of the suffix array",
            match self.head.rows.is_joined {
                true => Parts::of(
                    "a slice of the suffix array",
                    self.chunks(Region::Documents).get(number)?,
                )?
                .get(region as usize - Region::Psi as usize),
                false => self.chunks(region).get(number)?,
            },
        )
    }

    pub fn table(&self, region: Region) -> Table<'a> {
        Table {
            chunks: self.chunks(region),
            fences: &self.head.extent(region).fences,
        }
    }
}
