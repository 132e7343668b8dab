//! Whether time and memory grow in step with the input, on varied and on repetitive text.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Result, ensure};
use harness::table;
use wait4::Wait4;

/// The words of a long document, at the smaller size.
const WORDS: usize = 200_000;
const ROUNDS: usize = 3;

/// The word at a position of a text.
type Text = fn(usize) -> u64;

/// Word ranks spread as in Zipf's law, over 100,000 words.
const VARIED: Text = |at| 1e5_f64.powf(fastrand::Rng::with_seed(at as u64).f64()) as u64;
const ONE_WORD: Text = |_| 1;
const ONE_SENTENCE: Text = |at| 1 + at as u64 % 7;

pub fn run(binary: &Path, scratch: &Path) -> Result<()> {
    let program = Program { binary, scratch };
    heading();
    for (name, text) in [
        ("varied words", VARIED),
        ("one word", ONE_WORD),
        ("one sentence", ONE_SENTENCE),
    ] {
        for (shape, length) in [("one document", usize::MAX), ("documents of 50 words", 50)] {
            let words = [WORDS, 10 * WORDS];
            for size in words {
                write_corpus(&scratch.join(format!("{size}.jsonl")), text, size, length)?;
            }
            let build = |size| format!("build|{size}.jsonl|--no-config|-o|{size}");
            program.compare(&format!("`build`: {name}, {shape}"), words, build)?;
            if length == usize::MAX {
                let search = |size| format!("search|{size}|w2 \"w1 w1 w1\"");
                program.compare("`search` in it, with an excerpt", words, search)?;
                program.compare("`show` it", words, |size| format!("show|{size}|0"))?;
            }
        }
    }

    write_corpus(&scratch.join("queried.jsonl"), VARIED, 10 * WORDS, 50)?;
    program.measure("build|queried.jsonl|--no-config|-o|queried")?;
    let query = |text: Text, size| {
        (0..size)
            .map(|at| format!("w{} ", text(at)))
            .collect::<String>()
    };
    let search = |query: String| format!("search|queried|{query}");
    program.compare("`search`: words in the query", [50, 500], |size| {
        search(query(VARIED, size))
    })?;
    program.compare(
        "`search`: one word repeated in a phrase",
        [50, 500],
        |size| search(format!("\"{}\"", query(ONE_WORD, size))),
    )?;
    program.compare("`search`: k", [1000, 10_000], |size| {
        search(format!("w1 w2|-k|{size}"))
    })?;
    program.compare("`search`: terms in a formula", [5, 50], |size| {
        let terms: Vec<_> = (1..=size)
            .map(|term| format!("ln({term} + tf / len)"))
            .collect();
        search(format!("w1 w2|--formula|{}", terms.join("+")))
    })
}

/// Streams the text, because a child's peak memory starts from this process's own.
fn write_corpus(path: &Path, text: Text, words: usize, length: usize) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    for (id, start) in (0..words).step_by(length).enumerate() {
        write!(out, r#"{{"id":"{id}","text":""#)?;
        for at in (start..words).take(length) {
            write!(out, "w{} ", text(at))?;
        }
        writeln!(out, r#""}}"#)?;
    }
    Ok(out.flush()?)
}

/// Starts the table that [`Program::compare`] adds rows to.
pub fn heading() {
    table::heading(
        "A size, then ten times it",
        &[
            "command",
            "size",
            "ms",
            "peak MB",
            "times the time",
            "times the memory",
        ],
    );
}

pub struct Program<'a> {
    pub binary: &'a Path,
    pub scratch: &'a Path,
}

impl Program<'_> {
    pub fn compare(
        &self,
        name: &str,
        sizes: [usize; 2],
        arguments: impl Fn(usize) -> String,
    ) -> Result<()> {
        let (small, large) = (
            self.measure(&arguments(sizes[0]))?,
            self.measure(&arguments(sizes[1]))?,
        );
        let both =
            |at: usize| format!("{}, {}", table::figure(small[at]), table::figure(large[at]));
        let ratio = |at: usize| format!("{:.1}", large[at] / small[at]);
        table::row(
            name,
            [
                format!("{}, {}", sizes[0], sizes[1]),
                both(0),
                both(1),
                ratio(0),
                ratio(1),
            ],
        );
        Ok(())
    }

    /// The least milliseconds and peak megabytes of a few runs. Bars part the arguments.
    fn measure(&self, arguments: &str) -> Result<[f64; 2]> {
        let mut least = [f64::INFINITY; 2];
        for _ in 0..ROUNDS {
            let mut command = Command::new(self.binary);
            command.args(arguments.split('|')).current_dir(self.scratch);
            let started = Instant::now();
            let used = command
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()?
                .wait4()?;
            ensure!(used.status.success(), "{command:?} failed");
            least[0] = least[0].min(started.elapsed().as_secs_f64() * 1e3);
            least[1] = least[1].min(used.rusage.maxrss as f64 / 1e6);
        }
        Ok(least)
    }
}
