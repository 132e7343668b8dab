//! The native benchmarks. Tables go to standard output as Markdown, progress to standard error.

mod paper;
mod peers;
mod subject;

use clap::Parser;

/// Wavetop's native benchmarks
#[derive(Parser)]
enum Benchmark {
    /// Time Wavetop beside tantivy, PISA and an exhaustive inverted index
    Peers(peers::Arguments),
    /// Repeat the paper's experiments, and draw them
    Paper(paper::Arguments),
}

fn main() -> anyhow::Result<()> {
    match Benchmark::parse() {
        Benchmark::Peers(arguments) => peers::run(&arguments),
        Benchmark::Paper(arguments) => paper::run(&arguments),
    }
}
