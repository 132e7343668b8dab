//! The experimental study of Gog and Petri's paper, repeated on our corpora.

mod experiments;
mod figure;

use std::path::PathBuf;

use anyhow::Result;

use self::experiments::Study;
use self::figure::{Figure, Panel, Plot};
use crate::subject::{Inputs, Subject};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    inputs: Inputs,
    /// How many of the queries the drawn experiments use
    #[arg(long, default_value_t = 250, value_parser = clap::value_parser!(u32).range(1..))]
    sample: u32,
    /// Turns for each system, of two passes each; a query's fastest time counts
    #[arg(long, default_value_t = 2, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// The folder for the SVG files [default: figures, in the work folder]
    #[arg(long)]
    figures: Option<PathBuf>,
}

type Experiment = fn(&Study) -> Result<Panel>;

const EXPERIMENTS: [(&str, &str, &str, Plot, Experiment); 7] = [
    (
        "space",
        "Space by component",
        "MB",
        Plot::Stacks,
        experiments::space,
    ),
    (
        "states",
        "States processed, BM25, Ranked-OR",
        "% of the states for k = N",
        Plot::Boxes,
        experiments::states,
    ),
    (
        "time-or",
        "BM25, Ranked-OR",
        "µs a query",
        Plot::Boxes,
        experiments::time_or,
    ),
    (
        "time-and",
        "BM25, Ranked-AND",
        "µs a query",
        Plot::Boxes,
        experiments::time_and,
    ),
    (
        "time-per-state",
        "Time by query length, BM25, Ranked-OR, k = 100",
        "ns a state",
        Plot::Lines,
        experiments::time_per_state,
    ),
    (
        "expressions",
        "Multi-word expressions, BM25, Ranked-AND, layout d",
        "µs a query",
        Plot::Boxes,
        experiments::expressions,
    ),
    (
        "scorers",
        "Three scorers, Ranked-OR, k = 10",
        "µs a query",
        Plot::Boxes,
        experiments::scorers,
    ),
];

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut figures = EXPERIMENTS.map(|(name, title, unit, shape, _)| Figure {
        name,
        title,
        unit,
        shape,
        panels: Vec::new(),
    });
    for &corpus in &arguments.inputs.corpus {
        let subject = Subject::open(corpus, &arguments.inputs)?;
        let study = Study::open(&subject, arguments.sample as usize, arguments.rounds)?;
        experiments::against_tantivy(&study)?;
        for (figure, (.., experiment)) in figures.iter_mut().zip(EXPERIMENTS) {
            figure.add(experiment(&study)?);
        }
    }
    let work = &arguments.inputs.folders.work;
    let folder = arguments
        .figures
        .clone()
        .unwrap_or_else(|| work.join("figures"));
    figure::draw(&figures, work, &folder)?;
    eprintln!("The figures are in {}", folder.display());
    Ok(())
}
