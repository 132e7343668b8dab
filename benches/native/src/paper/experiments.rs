//! One function for each of the paper's figures.

use anyhow::{Result, ensure};
use wavetop_baselines::Traversal;
use wavetop_core::{ElementKind, Estimator, Layout, Mode, SearchOptions};

use super::figure::Panel;
use crate::subject::{DEPTHS, Subject};
use harness::queries;
use harness::table::{self, figure, spread};
use harness::timing::{Pass, Sample, interleave};
use native::systems::wavetop::{Wavetop, options};

const LAYOUTS: [Layout; 3] = [Layout::D, Layout::Dr, Layout::D1R1];

/// The larger parts of an index, as its statistics name them and as the figure does.
const COMPONENTS: [(&str, &str); 7] = [
    ("CSA", "CSA"),
    ("DF", "DF"),
    ("WT-D", "WT-Dⁿ"),
    ("WT-R", "WT-R̂ⁿ"),
    ("WT-D1", "WT-D¹"),
    ("WT-R1", "WT-R̂¹"),
    ("text", "case and punctuation"),
];

/// Longer queries are too few for a mean of their own.
const LONGEST_QUERY: usize = 6;

/// A corpus in every layout.
pub struct Study<'a> {
    subject: &'a Subject<'a>,
    queries: Vec<String>,
    rounds: u32,
    /// The paper's I-Dⁿ, I-DⁿR̂ⁿ and I-D¹R̂¹.
    layouts: [Wavetop; 3],
    default: Wavetop,
}

impl<'a> Study<'a> {
    pub fn open(subject: &'a Subject, sample: usize, rounds: u32) -> Result<Self> {
        let [d, dr, d1r1] = LAYOUTS.map(|layout| subject.wavetop(layout));
        Ok(Self {
            subject,
            queries: queries::sample(&subject.queries, sample),
            rounds,
            layouts: [d?, dr?, d1r1?],
            default: subject.wavetop(Layout::Full)?,
        })
    }

    fn panel(&self, series: impl IntoIterator<Item = impl ToString>) -> Panel {
        Panel::new(self.subject.corpus, series)
    }

    /// A pass of the paper's search over each of its layouts.
    fn paper_passes(&self, options: &SearchOptions) -> [Pass<'_>; 3] {
        self.layouts
            .each_ref()
            .map(|layout| layout.pass(as_in_the_paper(options)))
    }

    /// Times the paper's three systems, its two baselines and our default search, in each setting.
    fn time_all_systems(&self, settings: [(String, SearchOptions); 3]) -> Result<Panel> {
        let mut panel = self.panel([
            "d",
            "dr",
            "d1r1",
            "INVIDX-E",
            "INVIDX-W",
            "Wavetop's default",
        ]);
        for (name, options) in settings {
            let mut systems = Vec::from(self.paper_passes(&options));
            for traversal in [Traversal::Exhaustive, Traversal::Wand] {
                systems.push(
                    self.default
                        .baseline(traversal, &self.queries, options.clone())?,
                );
            }
            systems.push(self.default.pass(options));
            panel.push(name, interleave(&self.queries, self.rounds, &systems)?);
        }
        Ok(panel)
    }
}

/// Down to single documents, with the paper's best estimator. Layout `d` has no repetitions, and
/// so bounds by range size and length.
fn as_in_the_paper(options: &SearchOptions) -> SearchOptions {
    let mut options = options.clone();
    options.leaves = true;
    options.estimator = Estimator::Repetitions;
    options
}

fn count_states(
    wavetop: &Wavetop,
    queries: &[String],
    options: &SearchOptions,
) -> Result<Vec<f64>> {
    queries
        .iter()
        .map(|query| Ok(wavetop.index.rank(query, options)?.states as f64))
        .collect()
}

/// The paper's layouts on every query, as multiples of tantivy's time.
pub fn against_tantivy(study: &Study) -> Result<()> {
    let Subject {
        queries, tantivy, ..
    } = study.subject;
    let options = options("bm25", Mode::Or, 10);
    let mut systems = vec![tantivy.pass(Mode::Or, 10)];
    systems.extend(study.paper_passes(&options));
    let times = interleave(queries, study.rounds, &systems)?;
    table::heading(
        "Down to the leaves, BM25, Ranked-OR, k = 10",
        &[
            "",
            "µs: mean / median / p99",
            "mean over tantivy's",
            "states a query",
        ],
    );
    table::row("tantivy", [spread(&times[0]), figure(1.0), String::new()]);
    for ((layout, wavetop), time) in LAYOUTS.iter().zip(&study.layouts).zip(&times[1..]) {
        let states = Sample(count_states(wavetop, queries, &as_in_the_paper(&options))?);
        table::row(
            layout.as_str(),
            [
                spread(time),
                figure(time.mean() / times[0].mean()),
                figure(states.mean()),
            ],
        );
    }
    Ok(())
}

pub fn space(study: &Study) -> Result<Panel> {
    let names = COMPONENTS.map(|(_, label)| label);
    let mut panel = study.panel(names.into_iter().chain(["vocabulary, ids, rest"]));
    for wavetop in study.layouts.iter().chain([&study.default]) {
        let stats = wavetop.index.stats();
        let mut sizes = Vec::from(COMPONENTS.map(|(name, _)| wavetop.component_bytes(name)));
        sizes.push(wavetop.bytes - sizes.iter().sum::<u64>());
        let megabytes = sizes.iter().map(|&bytes| Sample(vec![bytes as f64 / 1e6]));
        panel.push(stats.settings.layout, megabytes.collect());
    }
    Ok(panel)
}

pub fn states(study: &Study) -> Result<Panel> {
    let [.., wavetop] = &study.layouts;
    let count = |k, estimator| {
        let mut options = as_in_the_paper(&options("bm25", Mode::Or, k));
        options.estimator = estimator;
        count_states(wavetop, &study.queries, &options)
    };
    let all = count(wavetop.index.stats().documents.try_into()?, Estimator::Size)?;
    let mut panel = study.panel([
        "range size",
        "+ length",
        "+ repetitions",
        "+ range maximum (ours)",
    ]);
    for k in DEPTHS {
        let shares = [
            Estimator::Size,
            Estimator::Length,
            Estimator::Repetitions,
            Estimator::Maximum,
        ]
        .map(|estimator| {
            Ok(Sample(
                count(k, estimator)?
                    .iter()
                    .zip(&all)
                    .map(|(some, all)| 100.0 * some / all)
                    .collect(),
            ))
        });
        panel.push(
            format!("k = {k}"),
            shares.into_iter().collect::<Result<_>>()?,
        );
    }
    Ok(panel)
}

pub fn time_or(study: &Study) -> Result<Panel> {
    study.time_all_systems(DEPTHS.map(|k| (format!("k = {k}"), options("bm25", Mode::Or, k))))
}

pub fn time_and(study: &Study) -> Result<Panel> {
    study.time_all_systems(DEPTHS.map(|k| (format!("k = {k}"), options("bm25", Mode::And, k))))
}

pub fn scorers(study: &Study) -> Result<Panel> {
    study.time_all_systems(
        ["tfidf", "bm25", "lmds"].map(|scorer| (scorer.to_owned(), options(scorer, Mode::Or, 10))),
    )
}

pub fn time_per_state(study: &Study) -> Result<Panel> {
    let options = options("bm25", Mode::Or, 100);
    let mut panel = study.panel(LAYOUTS);
    for length in 1..=LONGEST_QUERY {
        let queries = study
            .subject
            .queries
            .iter()
            .filter(|query| query.split(' ').count() == length);
        let queries: Vec<_> = queries
            .take(study.queries.len().div_ceil(LONGEST_QUERY))
            .cloned()
            .collect();
        if queries.is_empty() {
            continue;
        }
        let times = interleave(&queries, study.rounds, &study.paper_passes(&options))?;
        // A ratio of sums: in a query of few states, the time is that of parsing and looking up.
        let nanoseconds = study.layouts.iter().zip(times).map(|(wavetop, times)| {
            let states = Sample(count_states(wavetop, &queries, &as_in_the_paper(&options))?);
            Ok(Sample(vec![1e3 * times.mean() / states.mean()]))
        });
        panel.push(
            if length == 1 {
                "1 word".to_owned()
            } else {
                format!("{length} words")
            },
            nanoseconds.collect::<Result<_>>()?,
        );
    }
    Ok(panel)
}

/// Only the queries in which the parse finds an expression: the others run as they did.
pub fn expressions(study: &Study) -> Result<Panel> {
    let [wavetop, ..] = &study.layouts;
    let options = |k, mwe| {
        let mut options = as_in_the_paper(&options("bm25", Mode::And, k));
        options.mwe = mwe;
        options
    };
    let mut queries = Vec::new();
    for query in &study.subject.queries {
        let elements = wavetop.index.search(query, &options(0, true))?.elements;
        if elements
            .iter()
            .any(|element| element.kind == ElementKind::Expression)
        {
            queries.push(query.clone());
        }
    }
    ensure!(
        !queries.is_empty(),
        "no query holds a multi-word expression"
    );
    println!("\n{} queries hold a multi-word expression.", queries.len());
    let mut panel = study.panel(["unparsed", "parsed"]);
    for k in DEPTHS {
        let systems = [false, true].map(|mwe| wavetop.pass(options(k, mwe)));
        panel.push(
            format!("k = {k}"),
            interleave(&queries, study.rounds, &systems)?,
        );
    }
    Ok(panel)
}
