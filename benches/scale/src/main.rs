//! Build rate, memory, size and latency as a collection grows a hundredfold.

mod bounds;
mod collection;
mod generator;
mod memory;
mod peer;
mod wavetop;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use clap::Parser;
use corpora::{Corpus, Folders, Record};
use harness::{queries, table};
use wavetop_core::Mode;

use crate::collection::Collection;
use crate::generator::Generator;
use crate::wavetop::{Shard, Wavetop};

/// A generous guess at the index, and the real text's copy, for the check on free disk.
const DISK_BYTES_FOR_EACH_TOKEN: u64 = 12;
const DISK_BYTES_OF_TEXT: u64 = 3 << 30;

const COLUMNS: [&str; 18] = [
    "tokens",
    "generated",
    "documents",
    "shards",
    "build s",
    "ns a token",
    "peak MiB",
    "index MB",
    "open ms",
    "OR",
    "AND",
    "phrase",
    "OR, two threads",
    "OR, cold",
    "OR, small cache",
    "tantivy's OR",
    "ours beside it",
    "ratio",
];

/// Builds and searches collections of growing size, and prints a Markdown table
#[derive(Parser)]
struct Arguments {
    /// The sizes, in millions of tokens
    #[arg(long, value_delimiter = ',', default_value = "10,100,1000")]
    millions: Vec<u64>,
    /// The build's memory setting
    #[arg(long, default_value = "4GiB")]
    memory: String,
    /// The index's layout; it must answer phrases
    #[arg(long, default_value = "full")]
    layout: String,
    /// Use no real text, so that every size has text of one kind
    #[arg(long)]
    generated: bool,
    /// Also time queries while this program takes up all memory but so many MiB. Swap must be off
    #[arg(long, value_name = "MIB")]
    cache: Option<u64>,
    /// Report what the bounds on nodes save, in place of the usual table
    #[arg(long)]
    bounds: bool,
    /// `id<TAB>query` lines [default: drawn from the dictionaries]
    #[arg(long)]
    queries: Option<PathBuf>,
    /// `id<TAB>phrase` lines [default: drawn from the dictionaries]
    #[arg(long)]
    phrases: Option<PathBuf>,
    /// The binary to measure [default: a release build of this checkout]
    #[arg(long)]
    binary: Option<PathBuf>,
    #[command(flatten)]
    folders: Folders,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let sizes: Vec<_> = arguments.millions.iter().map(|m| m * 1_000_000).collect();
    let largest = sizes.iter().copied().max().unwrap_or(0);
    fs::create_dir_all(&arguments.folders.work)?;
    let scratch = tempfile::tempdir_in(&arguments.folders.work)?;
    let scratch = scratch.path();
    check_disk(scratch, largest)?;

    let wavetop = Wavetop {
        binary: harness::binary(arguments.binary.as_deref())?,
        index: scratch.join("index"),
    };
    let dictionaries = Corpus::Dictionaries.make(&arguments.folders)?;
    let records = corpora::read(&dictionaries)?;
    let load = |given: &Option<PathBuf>, draw: fn(&[Record]) -> Result<String>| match given {
        Some(path) => queries::read(path),
        None => {
            let path = scratch.join("drawn.tsv");
            fs::write(&path, draw(&records)?)?;
            queries::read(&path)
        }
    };
    let bags = load(&arguments.queries, queries::draw_bags)?;
    let bags: Vec<_> = bags.iter().map(|words| queries::bag(words)).collect();
    let phrases = load(&arguments.phrases, queries::draw_phrases)?;
    let phrases: Vec<_> = phrases.iter().map(|words| queries::phrase(words)).collect();
    let real = match arguments.generated {
        true => Vec::new(),
        false => vec![dictionaries, Corpus::Kernel.make(&arguments.folders)?],
    };
    let generator = Generator::new(&records);
    let collection = Collection::new(&real, largest, &scratch.join("real.jsonl"), generator)?;

    if arguments.bounds {
        table::heading("Node bounds, BM25, k = 10", &bounds::COLUMNS);
    } else {
        table::heading(
            "Scale (query times in µs: mean / median / 99th percentile)",
            &COLUMNS,
        );
    }
    let (memory, layout) = (&arguments.memory, &arguments.layout);
    let flags = [
        "--analyzer",
        "plain",
        "--memory",
        memory,
        "--layout",
        layout,
    ];
    for size in sizes {
        let build = wavetop.build(&flags, |input| collection.write(size, input))?;
        let total = |of: fn(&Shard) -> u64| build.shards.iter().map(of).sum::<u64>();
        let tokens = total(|shard| shard.tokens);
        if arguments.bounds {
            let index = wavetop.load(&build)?;
            for (name, queries, mode) in [
                ("OR", &bags, Mode::Or),
                ("AND", &bags, Mode::And),
                ("phrases", &phrases, Mode::Or),
            ] {
                let name = format!("{} M, {name}", size / 1_000_000);
                table::row(&name, bounds::compare(&index, queries, mode)?);
            }
        } else {
            let time = |queries, mode| wavetop.time_queries(queries, &["--mode", mode], scratch);
            let shared = ["--parallel", "--threads", "2"];
            let in_small_cache = |mebibytes: u64| {
                wavetop.drop_from_cache(&build)?;
                memory::leaving(mebibytes << 20, || Ok(table::spread(&time(&bags, "or")?)))
            };
            let cells = [
                format!("{}%", 100 * collection.generated(size) / size.max(1)),
                total(|shard| shard.documents).to_string(),
                build.shards.len().to_string(),
                table::figure(build.seconds),
                table::figure(build.seconds * 1e9 / tokens as f64),
                (build.peak_bytes >> 20).to_string(),
                table::megabytes(total(|shard| shard.bytes)),
                table::figure(wavetop.time_opening()?.median() / 1e3),
                table::spread(&time(&bags, "or")?),
                table::spread(&time(&bags, "and")?),
                table::spread(&time(&phrases, "or")?),
                table::spread(&wavetop.time_queries(&bags, &shared, scratch)?),
                table::spread(&wavetop.time_cold(&build, &queries::sample(&bags, 50))?),
                arguments
                    .cache
                    .map(in_small_cache)
                    .transpose()?
                    .unwrap_or_default(),
            ];
            let peer = peer::compare(
                &wavetop.load(&build)?,
                &bags,
                &scratch.join("tantivy"),
                |input| collection.write(size, input),
            )?;
            table::row(&tokens.to_string(), cells.into_iter().chain(peer));
        }
        fs::remove_dir_all(&wavetop.index)?;
    }
    Ok(())
}

fn check_disk(folder: &Path, tokens: u64) -> Result<()> {
    let needed = tokens * DISK_BYTES_FOR_EACH_TOKEN + DISK_BYTES_OF_TEXT;
    let free = fs4::available_space(folder)?;
    ensure!(
        free >= needed,
        "this needs {} GiB of disk and {} are free; choose another --work folder",
        needed >> 30,
        free >> 30
    );
    Ok(())
}
