//! The operations that the client asks for.
//!
//! A request is `[time, operation, arguments...]`. Its answer is `{ value }`, `{ error }`, or
//! `{ needs }`: what the client must fetch before it asks again.

use wavetop_core::{Error, Index, Result};

use crate::abi;
use crate::cache::{ChunkCache, NEEDS, NOW, Need, lack};
use crate::json::{Json, object};
use crate::options::search_options;
use crate::value::Field;
use crate::value::Value::{self, Bytes, List, Number, Text};

/// Must equal `PROTOCOL` in `www/client/loader.ts`. Raise both when requests or answers change.
const PROTOCOL: f64 = 1.0;

/// An index, once the client has opened one.
#[derive(Default)]
pub(crate) struct Engine {
    index: Option<Index<ChunkCache>>,
    shards: usize,
}

impl Engine {
    /// Answers an encoded request in JSON.
    pub(crate) fn answer(&mut self, mut request: &[u8]) -> Vec<u8> {
        let outcome = match Value::read(&mut request) {
            Some(List(request)) => self.perform(&request),
            _ => Err(mismatch()),
        };
        let needs = NEEDS.take();
        let field: (&str, &dyn Json) = match &outcome {
            Ok(value) => ("value", &**value),
            Err(Error::Missing) if !needs.is_empty() => ("needs", &needs),
            Err(error) => ("error", error),
        };
        let mut output = Vec::with_capacity(4096);
        object(&mut output, &[field]);
        output
    }

    fn perform(&mut self, request: &[Value]) -> Result<Box<dyn Json>> {
        let [Number(time), Text(operation), arguments @ ..] = request else {
            return Err(mismatch());
        };
        NOW.set(*time as u64);
        let named = |name, value| Field { name, value };
        match (*operation, arguments) {
            ("open", [Number(PROTOCOL), List(heads)]) => {
                return Ok(Box::new(self.open(heads)?.stats()));
            }
            ("search", [query, options]) => {
                let query = named("query", query).text()?;
                let options = search_options(named("options", options))?;
                return Ok(Box::new(self.index()?.search(query, &options)?));
            }
            ("document", [id]) => {
                return Ok(Box::new(self.index()?.document(named("id", id).text()?)?));
            }
            ("load", &[Number(shard), Number(number), Bytes(sealed)]) => {
                self.cache(shard as usize)?.insert(number as u32, sealed)?;
            }
            ("check", &[Number(shard), Number(number), Bytes(sealed)]) => {
                self.cache(shard as usize)?.check(number as u32, sealed)?;
            }
            ("trim", &[Number(bytes), Number(oldest)]) => {
                self.trim(bytes as usize, oldest as u64)?
            }
            _ => return Err(mismatch()),
        }
        Ok(Box::new(true))
    }

    /// Opens an index from each shard's id, in hexadecimal, and sealed head.
    fn open(&mut self, heads: &[Value]) -> Result<&Index<ChunkCache>> {
        let mut caches = Vec::new();
        for (shard, head) in (0..).zip(heads) {
            let List(head) = head else {
                return Err(mismatch());
            };
            let [Text(id), Bytes(sealed)] = head[..] else {
                return Err(mismatch());
            };
            let id = u64::from_str_radix(id, 16).map_err(|_| mismatch())?;
            let mut cache = ChunkCache::new(shard, id);
            cache.insert(0, sealed)?;
            caches.push(cache);
        }
        let mut index = Index::open(caches)?;
        index.set_stemmer(Box::new(|language, word| {
            abi::stem(language, word).ok_or_else(|| lack(Need::Stemmer(language.to_owned())))
        }));
        self.shards = heads.len();
        Ok(self.index.insert(index))
    }

    /// Evicts the least recently used chunks until at most `bytes` remain, but none used since
    /// the `oldest` unfinished request began: that one could otherwise go round for ever.
    fn trim(&mut self, bytes: usize, oldest: u64) -> Result<()> {
        // Bisection for the earliest time whose survivors fit takes less code than a sort.
        let (mut earliest, mut latest) = (0, oldest);
        while earliest < latest {
            let time = earliest.midpoint(latest);
            let mut kept = 0;
            for shard in 0..self.shards {
                kept += self.cache(shard)?.bytes_since(time);
            }
            if kept <= bytes {
                latest = time;
            } else {
                earliest = time + 1;
            }
        }
        for shard in 0..self.shards {
            self.cache(shard)?.evict_before(earliest);
        }
        Ok(())
    }

    fn index(&mut self) -> Result<&mut Index<ChunkCache>> {
        self.index.as_mut().ok_or_else(mismatch)
    }

    fn cache(&mut self, shard: usize) -> Result<&mut ChunkCache> {
        self.index()?.store_mut(shard).ok_or_else(mismatch)
    }
}

/// A request that this engine cannot read comes from another release's script.
fn mismatch() -> Error {
    Error::Unsupported(
        "the script and the engine are of different releases: reload the page".into(),
    )
}

impl Json for Need {
    fn write(&self, output: &mut Vec<u8>) {
        match self {
            Self::Chunk { shard, number } => vec![*shard, *number].write(output),
            Self::Stemmer(language) => language.write(output),
        }
    }
}
