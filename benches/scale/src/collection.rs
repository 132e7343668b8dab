//! A collection of any size: real text as far as it reaches, then generated text.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use corpora::Record;
use harness::words::words;

use crate::generator::Generator;

pub struct Collection {
    /// The real documents, as one file of JSON Lines.
    real: PathBuf,
    /// The tokens and bytes up to the end of each of its lines.
    ends: Vec<(u64, u64)>,
    generator: Generator,
}

impl Collection {
    /// Joins up to `tokens` of the corpora in the file `real`. Counting now keeps that work out
    /// of the timed builds.
    pub fn new(
        corpora: &[PathBuf],
        tokens: u64,
        real: &Path,
        generator: Generator,
    ) -> Result<Self> {
        let mut out = BufWriter::new(File::create(real)?);
        let mut ends = Vec::new();
        let mut end = (0, 0);
        for corpus in corpora {
            let mut lines = BufReader::new(File::open(corpus)?).lines();
            while end.0 < tokens
                && let Some(line) = lines.next()
            {
                let mut record: Record = serde_json::from_str(&line?)?;
                record.id = format!("real-{}", ends.len());
                let line = serde_json::to_string(&record)? + "\n";
                out.write_all(line.as_bytes())?;
                end.0 += words(&record.text).count() as u64;
                end.1 += line.len() as u64;
                ends.push(end);
            }
        }
        out.into_inner()?.sync_all()?;
        Ok(Self {
            real: real.to_owned(),
            ends,
            generator,
        })
    }

    /// The tokens and bytes of real text in a collection of at least this size.
    fn real_part(&self, tokens: u64) -> (u64, u64) {
        let enough = self.ends.iter().find(|end| end.0 >= tokens);
        enough.or(self.ends.last()).copied().unwrap_or_default()
    }

    /// How many tokens of a collection of this size are generated.
    pub fn generated(&self, tokens: u64) -> u64 {
        tokens.saturating_sub(self.real_part(tokens).0)
    }

    /// Streams a collection of at least this size as JSON Lines.
    pub fn write(&self, tokens: u64, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::with_capacity(1 << 20, out);
        let mut real = File::open(&self.real)?.take(self.real_part(tokens).1);
        io::copy(&mut real, &mut out)?;
        self.generator.write(self.generated(tokens), &mut out)?;
        out.flush()
    }
}
