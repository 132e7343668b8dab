//! An experiment's results, printed as a table and handed to `python/draw.py`.

use std::fs;
use std::path::Path;

use anyhow::Result;
use corpora::run;
use serde::Serialize;

use harness::table;
use harness::timing::Sample;
use native::python;

const REQUIREMENT: &str = "matplotlib==3.10.*";

/// How a figure's samples are drawn.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Plot {
    /// A bar for each group, made of its series' single values.
    Stacks,
    /// A box plot for each group and series, on a logarithmic scale.
    Boxes,
    /// A line for each series, through its groups' means.
    Lines,
}

/// One picture, with a panel for each corpus.
#[derive(Serialize)]
pub struct Figure {
    /// Its file's name, without `.svg`.
    pub name: &'static str,
    pub title: &'static str,
    pub unit: &'static str,
    pub shape: Plot,
    pub panels: Vec<Panel>,
}

/// Samples for each pair of a series, which has a colour, and a group, which has a place on the axis.
#[derive(Serialize)]
pub struct Panel {
    title: String,
    series: Vec<String>,
    groups: Vec<(String, Vec<Sample>)>,
}

impl Panel {
    pub fn new(title: impl ToString, series: impl IntoIterator<Item = impl ToString>) -> Self {
        let series = series.into_iter().map(|name| name.to_string()).collect();
        Self {
            title: title.to_string(),
            series,
            groups: Vec::new(),
        }
    }

    /// Adds a group, with a sample for each series.
    pub fn push(&mut self, name: impl ToString, samples: Vec<Sample>) {
        assert_eq!(samples.len(), self.series.len());
        self.groups.push((name.to_string(), samples));
    }
}

impl Figure {
    /// Prints the panel's table and keeps it for drawing.
    pub fn add(&mut self, panel: Panel) {
        let mean = |sample: &Sample| table::figure(sample.mean());
        let both =
            |sample: &Sample| format!("{} ({})", table::figure(sample.median()), mean(sample));
        let (statistic, cell): (_, &dyn Fn(&Sample) -> String) = match self.shape {
            Plot::Stacks | Plot::Lines => ("", &mean),
            Plot::Boxes => (", median (mean)", &both),
        };
        let columns: Vec<_> = [""]
            .into_iter()
            .chain(panel.series.iter().map(String::as_str))
            .collect();
        table::heading(
            &format!("{}: {}{statistic}", self.title, self.unit),
            &columns,
        );
        for (name, samples) in &panel.groups {
            table::row(name, samples.iter().map(cell));
        }
        self.panels.push(panel);
    }
}

/// Writes an SVG file for each figure into `folder`.
pub fn draw(figures: &[Figure], work: &Path, folder: &Path) -> Result<()> {
    let data = work.join("figures.json");
    fs::write(&data, serde_json::to_vec(figures)?)?;
    fs::create_dir_all(folder)?;
    run(python::script(work, "draw", REQUIREMENT)?
        .arg(data)
        .arg(folder))
}
