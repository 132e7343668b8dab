//! Tantivy at its best: one merged segment, block-max WAND, and our tokens.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use corpora::Record;
use tantivy::collector::TopDocs;
use tantivy::merge_policy::NoMergePolicy;
use tantivy::query::{Bm25StatisticsProvider, QueryParser};
use tantivy::schema::{
    Field, IndexRecordOption, STORED, Schema, TextFieldIndexing, TextOptions, Value,
};
use tantivy::space_usage::SegmentSpaceUsage;
use tantivy::tokenizer::{LowerCaser, SimpleTokenizer, TextAnalyzer};
use tantivy::{DocAddress, Index, IndexWriter, Searcher, TantivyDocument, Term, doc};
use wavetop_core::Mode;

use super::{Hits, cached_folder};
use harness::timing::{self, Pass};

const ANALYZER: &str = "plain";
const ID: Field = Field::from_field_id(0);
const TEXT: Field = Field::from_field_id(1);

/// Enough that no thread has to flush a segment early.
const WRITER_MEMORY: usize = 2 << 30;

/// What an index holds beside ids.
#[derive(Clone, Copy, PartialEq)]
pub enum Contents {
    /// Documents and frequencies: all that ranking words needs, so the fastest index for it.
    Frequencies,
    /// Positions and the stored text too: what our default layout offers.
    Everything,
}

/// How long a build took, from opening the corpus.
pub struct BuildTimes {
    /// Until it could be searched, with a segment for each thread.
    pub committed: Duration,
    /// Until it was one segment.
    pub merged: Duration,
}

/// Indexes a corpus into an empty folder.
pub fn build(
    corpus: &Path,
    folder: &Path,
    contents: Contents,
    threads: usize,
) -> Result<BuildTimes> {
    let start = Instant::now();
    let indexing = TextFieldIndexing::default().set_tokenizer(ANALYZER);
    let text =
        |option| TextOptions::default().set_indexing_options(indexing.set_index_option(option));
    let mut schema = Schema::builder();
    schema.add_text_field("id", STORED);
    schema.add_text_field(
        "text",
        match contents {
            Contents::Frequencies => text(IndexRecordOption::WithFreqs),
            Contents::Everything => text(IndexRecordOption::WithFreqsAndPositions).set_stored(),
        },
    );
    let index = with_analyzer(Index::create_in_dir(folder, schema.build())?);
    let mut writer: IndexWriter = index.writer_with_num_threads(threads, WRITER_MEMORY)?;
    writer.set_merge_policy(Box::new(NoMergePolicy));
    for line in BufReader::new(File::open(corpus)?).lines() {
        let record: Record = serde_json::from_str(&line?)?;
        writer.add_document(doc!(ID => record.id, TEXT => record.text))?;
    }
    writer.commit()?;
    let committed = start.elapsed();
    let segments = index.searchable_segment_ids()?;
    if segments.len() > 1 {
        writer.merge(&segments).wait()?;
    }
    writer.wait_merging_threads()?;
    Ok(BuildTimes {
        committed,
        merged: start.elapsed(),
    })
}

fn with_analyzer(index: Index) -> Index {
    let plain = TextAnalyzer::builder(SimpleTokenizer::default())
        .filter(LowerCaser)
        .build();
    index.tokenizers().register(ANALYZER, plain);
    index
}

/// An open index.
pub struct Tantivy {
    searcher: Searcher,
}

impl Tantivy {
    /// Opens the index kept in `cache`, building it the first time.
    pub fn open(corpus: &Path, cache: &Path, contents: Contents) -> Result<Self> {
        let folder = cache.join(match contents {
            Contents::Frequencies => "tantivy-frequencies",
            Contents::Everything => "tantivy-everything",
        });
        // One thread keeps the corpus's order, in which neighbours are alike and lists compress best.
        cached_folder(&folder, |folder| {
            build(corpus, folder, contents, 1).map(drop)
        })?;
        let index = with_analyzer(Index::open_in_dir(folder)?);
        Ok(Self {
            searcher: index.reader()?.searcher(),
        })
    }

    pub fn documents(&self) -> u64 {
        self.searcher.num_docs()
    }

    pub fn tokens(&self) -> Result<u64> {
        Ok(self.searcher.total_num_tokens(TEXT)?)
    }

    pub fn contains(&self, word: &str) -> bool {
        self.searcher
            .doc_freq(&Term::from_field_text(TEXT, word))
            .is_ok_and(|df| df > 0)
    }

    pub fn space(&self) -> Result<SegmentSpaceUsage> {
        self.searcher
            .space_usage()?
            .segments()
            .first()
            .cloned()
            .context("tantivy's index is empty")
    }

    pub fn pass(&self, mode: Mode, k: usize) -> Pass<'_> {
        timing::pass(self.ranker(mode, k))
    }

    pub fn hits(&self, queries: &[String], mode: Mode, k: usize) -> Result<Vec<Hits>> {
        let rank = self.ranker(mode, k);
        let hit = |(score, address)| {
            let document: TantivyDocument = self.searcher.doc(address)?;
            let id = document
                .get_first(ID)
                .and_then(|id| id.as_str())
                .context("a document has no id")?;
            Ok((id.to_owned(), f64::from(score)))
        };
        queries
            .iter()
            .map(|query| rank(query)?.into_iter().map(hit).collect())
            .collect()
    }

    /// From query text to scores and document numbers, on the calling thread.
    fn ranker(&self, mode: Mode, k: usize) -> impl Fn(&str) -> Result<Vec<(f32, DocAddress)>> {
        let mut parser = QueryParser::for_index(self.searcher.index(), vec![TEXT]);
        if mode == Mode::And {
            parser.set_conjunction_by_default();
        }
        let top = TopDocs::with_limit(k).order_by_score();
        move |query| Ok(self.searcher.search(&parser.parse_query(query)?, &top)?)
    }
}
