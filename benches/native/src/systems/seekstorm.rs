//! SeekStorm with one shard in memory, no n-grams, and our tokens.

use std::path::Path;

use anyhow::{Result, anyhow};
use harness::timing::{self, Pass};
use harness::words::words;
use seekstorm::commit::Commit;
use seekstorm::index::{
    AccessType, Clustering, DocumentCompression, FrequentwordType, IndexArc, IndexDocuments,
    IndexMetaObject, LexicalSimilarity, NgramSet, StemmerType, StopwordType, TokenizerType,
    create_index,
};
use seekstorm::search::{QueryRewriting, QueryType, ResultType, Search, SearchMode};
use seekstorm::vector::Inference;
use serde_json::{from_value, json};
use tokio::runtime::{Builder, Runtime};

use super::{Hits, fresh_folder};

/// An open index.
pub struct SeekStorm {
    index: IndexArc,
    /// By document number.
    ids: Vec<String>,
    runtime: Runtime,
}

impl SeekStorm {
    /// Builds an index in `cache`.
    pub fn open(corpus: &Path, cache: &Path) -> Result<Self> {
        let folder = cache.join("seekstorm");
        fresh_folder(&folder)?;
        let meta = IndexMetaObject {
            id: 0,
            name: "peer".into(),
            lexical_similarity: LexicalSimilarity::Bm25f,
            tokenizer: TokenizerType::UnicodeAlphanumeric,
            stemmer: StemmerType::None,
            stop_words: StopwordType::None,
            frequent_words: FrequentwordType::None,
            ngram_indexing: NgramSet::SingleTerm as u8,
            document_compression: DocumentCompression::None,
            access_type: AccessType::Ram,
            spelling_correction: None,
            query_completion: None,
            clustering: Clustering::None,
            inference: Inference::None,
            segment_number_bits: 11,
        };
        let schema = from_value(
            json!([{ "field": "text", "field_type": "Text", "store": false, "index_lexical": true }]),
        )?;
        let (mut ids, mut documents) = (Vec::new(), Vec::new());
        for record in corpora::read(corpus)? {
            documents.push(from_value(
                json!({ "text": Vec::from_iter(words(&record.text)).join(" ") }),
            )?);
            ids.push(record.id);
        }
        // On the caller's thread, so that no query waits for another thread to wake.
        let runtime = Builder::new_current_thread().build()?;
        let index = runtime.block_on(async {
            let index = create_index(&folder, meta, &schema, &Vec::new(), true, Some(1)).await?;
            index.index_documents(documents).await;
            index.commit().await;
            Ok(index)
        });
        Ok(Self {
            index: index.map_err(|error: String| anyhow!(error))?,
            ids,
            runtime,
        })
    }

    pub fn pass(&self, k: usize) -> Pass<'_> {
        timing::pass(move |query| anyhow::Ok(self.rank(query, k)))
    }

    pub fn hits(&self, queries: &[String], k: usize) -> Result<Vec<Hits>> {
        let hit = |(doc, score): (usize, f32)| match self.ids.get(doc) {
            Some(id) => Ok((id.clone(), f64::from(score))),
            None => Err(anyhow!("SeekStorm has no document {doc}")),
        };
        queries
            .iter()
            .map(|query| self.rank(query, k).into_iter().map(hit).collect())
            .collect()
    }

    fn rank(&self, query: &str, k: usize) -> Vec<(usize, f32)> {
        let search = self.index.search(
            query.into(),
            None,
            QueryType::Union,
            SearchMode::Lexical,
            false,
            0,
            k,
            ResultType::Topk,
            false,
            Vec::new(),
            Vec::new(),
            Vec::new(),
            Vec::new(),
            QueryRewriting::SearchOnly,
        );
        let hits = self.runtime.block_on(search).results;
        hits.iter().map(|hit| (hit.doc_id, hit.score)).collect()
    }
}
