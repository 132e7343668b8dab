//! Makes the benchmark corpora and prints their paths.

use clap::Parser;
use corpora::{Corpus, Folders};

/// Makes the benchmark corpora from Debian's packages, as JSON Lines
#[derive(Parser)]
struct Arguments {
    /// The corpora to make
    #[arg(default_values = ["dictionaries", "long"])]
    corpora: Vec<Corpus>,
    #[command(flatten)]
    folders: Folders,
}

fn main() -> anyhow::Result<()> {
    let arguments = Arguments::parse();
    for corpus in arguments.corpora {
        println!("{}", corpus.make(&arguments.folders)?.display());
    }
    Ok(())
}
