//! The `wavetop` binary, measured from outside as a user runs it.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::{ChildStdin, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use harness::timing::Sample;
use memmap2::Mmap;
use serde::Deserialize;
use wavetop_core::{Index, ShardFile, Store};

use crate::memory::peak_resident_bytes;

pub struct Wavetop {
    pub binary: PathBuf,
    pub index: PathBuf,
}

/// What a build took and made.
pub struct Build {
    pub seconds: f64,
    /// The process's greatest resident size.
    pub peak_bytes: u64,
    pub shards: Vec<Shard>,
}

/// An entry of the index's manifest.
#[derive(Deserialize)]
pub struct Shard {
    id: String,
    pub documents: u64,
    pub tokens: u64,
    pub bytes: u64,
}

#[derive(Deserialize)]
struct Manifest {
    shards: Vec<Shard>,
}

impl Wavetop {
    /// Builds the index from the JSON Lines that `feed` writes.
    pub fn build(
        &self,
        flags: &[&str],
        feed: impl FnOnce(ChildStdin) -> io::Result<()> + Send,
    ) -> Result<Build> {
        let started = Instant::now();
        let mut child = Command::new(&self.binary)
            .args(["build", "-", "--format", "jsonl", "--no-config", "-o"])
            .arg(&self.index)
            .args(flags)
            .stdin(Stdio::piped())
            .spawn()
            .with_context(|| format!("cannot run {}", self.binary.display()))?;
        let input = child.stdin.take().context("the build has no input")?;
        let mut peak_bytes = None;
        thread::scope(|scope| {
            let feeder = scope.spawn(|| feed(input));
            while child.try_wait()?.is_none() {
                peak_bytes = peak_resident_bytes(child.id()).or(peak_bytes);
                thread::sleep(Duration::from_millis(10));
            }
            ensure!(child.wait()?.success(), "the build failed");
            Ok(feeder.join().expect("the feeder panicked")?)
        })?;
        let seconds = started.elapsed().as_secs_f64();
        let manifest: Manifest =
            serde_json::from_slice(&fs::read(self.index.join("wavetop.json"))?)?;
        Ok(Build {
            seconds,
            peak_bytes: peak_bytes.context("measuring memory needs Linux's /proc")?,
            shards: manifest.shards,
        })
    }

    /// The index in this process, for options that the command line does not offer.
    pub fn load(&self, build: &Build) -> Result<Index<impl Store + use<>>> {
        let open = |shard: &Shard| {
            let file = fs::File::open(self.index.join(format!("shards/{}.wtop", shard.id)))?;
            // SAFETY: the file is in this program's own scratch folder, and its build has ended.
            Ok(ShardFile::open(unsafe { Mmap::map(&file)? })?)
        };
        Ok(Index::open(
            build.shards.iter().map(open).collect::<Result<_>>()?,
        )?)
    }

    /// Microseconds to start the program, open the index and answer an empty query.
    pub fn time_opening(&self) -> Result<Sample> {
        let once = |_| {
            let started = Instant::now();
            run(self.command("search").args(["", "--json"]))?;
            Ok(started.elapsed().as_secs_f64() * 1e6)
        };
        Ok(Sample((0..9).map(once).collect::<Result<_>>()?))
    }

    /// Microseconds for a whole `wavetop search`, with none of the index in the page cache.
    pub fn time_cold(&self, build: &Build, queries: &[String]) -> Result<Sample> {
        let once = |query: &String| {
            self.drop_from_cache(build)?;
            let started = Instant::now();
            run(self.command("search").args([query, "--no-excerpts"]))?;
            Ok(started.elapsed().as_secs_f64() * 1e6)
        };
        Ok(Sample(queries.iter().map(once).collect::<Result<_>>()?))
    }

    /// By GNU dd, which can do so for one file.
    pub fn drop_from_cache(&self, build: &Build) -> Result<()> {
        build.shards.iter().try_for_each(|shard| {
            let file = format!("if={}/shards/{}.wtop", self.index.display(), shard.id);
            run(Command::new("dd").args([&file, "iflag=nocache", "count=0", "status=none"]))
        })
    }

    /// Each query's microseconds in the second of two passes. The first checks the chunks.
    pub fn time_queries(
        &self,
        queries: &[String],
        flags: &[&str],
        scratch: &Path,
    ) -> Result<Sample> {
        let (topics, timings) = (scratch.join("topics.tsv"), scratch.join("timings.tsv"));
        let lines = queries.iter().chain(queries).enumerate();
        let lines: String = lines
            .map(|(id, query)| format!("{id}\t{query}\n"))
            .collect();
        fs::write(&topics, lines)?;
        let mut command = self.command("run");
        command
            .arg("--topics")
            .arg(&topics)
            .arg("--timings")
            .arg(&timings);
        run(command.args(flags))?;

        let time = |line: &str| line.split_once('\t')?.1.parse().ok();
        let timings = fs::read_to_string(timings)?;
        let times: Option<_> = timings.lines().skip(queries.len()).map(time).collect();
        Ok(Sample(times.context("malformed timings")?))
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(&self.binary);
        command.arg(name).arg(&self.index);
        command
    }
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.stdout(Stdio::null()).status()?;
    ensure!(status.success(), "{command:?} failed: {status}");
    Ok(())
}
