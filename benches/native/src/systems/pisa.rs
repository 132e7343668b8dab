//! PISA, through pyterrier-pisa, in a child process that times itself.

use std::cell::RefCell;
use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Stdio};

use anyhow::{Context, Result, ensure};
use corpora::run;
use serde::de::DeserializeOwned;
use serde_json::json;
use wavetop_core::Mode;

use super::{Hits, cached_folder};
use crate::python;
use harness::timing::Pass;
use harness::words::words;

const REQUIREMENT: &str = "pyterrier-pisa==0.4.9";

/// PISA's rank-safe algorithms that skip documents.
pub fn algorithms(mode: Mode) -> &'static [&'static str] {
    if mode == Mode::And {
        &["ranked_and", "block_max_ranked_and"]
    } else {
        &["maxscore", "block_max_maxscore", "wand", "block_max_wand"]
    }
}

/// Whether PISA scores while it searches, or adds up 8-bit scores that it stored.
#[derive(Clone, Copy, Debug)]
pub enum Scores {
    Exact,
    Quantized,
}

/// A running `python/pisa.py serve`.
pub struct Pisa {
    process: RefCell<(Child, BufReader<ChildStdout>)>,
}

impl Pisa {
    /// Opens the index kept in `cache`, building it the first time.
    pub fn open(corpus: &Path, cache: &Path, work: &Path, scores: Scores) -> Result<Self> {
        let script = || python::script(work, "pisa", REQUIREMENT);
        let folder = cache.join("pisa");
        cached_folder(&folder, |folder| {
            let tokens = folder.join("tokens.txt");
            write_tokens(corpus, &tokens)?;
            let log = folder.join("build.log");
            let mut build = script()?;
            build
                .arg("build")
                .arg(folder)
                .stdin(File::open(&tokens)?)
                .stderr(File::create(&log)?);
            run(&mut build).with_context(|| format!("see {}", log.display()))?;
            Ok(std::fs::remove_file(tokens)?)
        })?;
        let mut child = script()?
            .arg("serve")
            .arg(folder)
            .arg(format!("{scores:?}"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let replies = BufReader::new(child.stdout.take().context("PISA has no output")?);
        Ok(Self {
            process: RefCell::new((child, replies)),
        })
    }

    /// Times inside PISA's C++ loop, which parses each query, ranks, and makes the hits' ids.
    pub fn pass(&self, algorithm: &'static str, k: usize) -> Pass<'_> {
        Box::new(move |queries| self.ask("engine", queries, algorithm, k))
    }

    /// Times a whole batch through PyTerrier's data frames, shared evenly among its queries.
    pub fn pass_through_python(&self, algorithm: &'static str, k: usize) -> Pass<'_> {
        Box::new(move |queries| self.ask("python", queries, algorithm, k))
    }

    pub fn hits(&self, queries: &[String], algorithm: &str, k: usize) -> Result<Vec<Hits>> {
        self.ask("hits", queries, algorithm, k)
    }

    fn ask<T: DeserializeOwned>(
        &self,
        want: &str,
        queries: &[String],
        algorithm: &str,
        k: usize,
    ) -> Result<T> {
        let (child, replies) = &mut *self.process.borrow_mut();
        let request = json!({ "want": want, "queries": queries, "algorithm": algorithm, "k": k });
        let requests = child.stdin.as_mut().context("PISA has no input")?;
        requests.write_all(format!("{request}\n").as_bytes())?;
        let mut reply = String::new();
        ensure!(
            replies.read_line(&mut reply)? > 0,
            "PISA stopped without answering"
        );
        Ok(serde_json::from_str(&reply)?)
    }
}

impl Drop for Pisa {
    fn drop(&mut self) {
        // Waiting closes its input, at which it leaves. A failure has shown in a reply already.
        let _ = self.process.get_mut().0.wait();
    }
}

/// Writes `id word word ...` lines that PISA's ASCII tokenizer splits into exactly our tokens.
fn write_tokens(corpus: &Path, path: &Path) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    for record in corpora::read(corpus)? {
        write!(out, "{} ", record.id)?;
        for word in words(&record.text) {
            if word.is_ascii() {
                write!(out, " {word}")?;
            } else {
                write!(out, " 0utf8")?;
                word.bytes()
                    .try_for_each(|byte| write!(out, "{byte:02x}"))?;
            }
        }
        writeln!(out)?;
    }
    Ok(out.flush()?)
}
