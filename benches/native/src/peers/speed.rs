//! Query times.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result};
use wavetop_baselines::Traversal;
use wavetop_core::{Mode, Scorer};

use crate::subject::{DEPTHS, Subject};
use harness::queries;
use harness::table::{self, figure, spread};
use harness::timing::{Sample, interleave};
use native::agreement::{self, Leeway};
use native::systems::pisa::{self, Pisa, Scores};
use native::systems::seekstorm::SeekStorm;
use native::systems::tantivy::{Contents, Tantivy};
use native::systems::wavetop::{Wavetop, options};

/// Hits are compared in the top 10 of every query, and deeper for this many queries.
const CHECKED_DEEPLY: usize = 100;

/// BM25's k1 and b: quick saturation with no regard for length, and the opposite.
const UNUSUAL_PARAMETERS: [(f64, f64); 2] = [(0.3, 0.0), (8.0, 1.0)];

const BM25: &str = "max(1e-6, ln((N - df + 0.5) / (df + 0.5))) * 2.2 * tf / (tf + 1.2 * (0.25 + 0.75 * len / avglen))";

const AGAINST_TANTIVY: [&str; 6] = [
    "",
    "Wavetop",
    "tantivy",
    "ratio of means",
    "ratio of p99",
    "same hits",
];

/// The default layout on one corpus, ready to be timed against others.
pub struct Race<'a> {
    pub subject: &'a Subject<'a>,
    pub wavetop: &'a Wavetop,
    pub rounds: u32,
}

impl Race<'_> {
    pub fn words(&self, mode: Mode) -> Result<()> {
        table::heading("Words, µs: mean / median / p99", &AGAINST_TANTIVY);
        let Subject {
            tantivy, queries, ..
        } = self.subject;
        for k in DEPTHS {
            self.against_tantivy(
                &label(mode, k),
                tantivy,
                queries,
                mode,
                k,
                Leeway::RoundedLengths,
            )?;
        }
        let best = tantivy.hits(queries, mode, 1)?;
        println!("\n{} queries have a hit.", best.iter().flatten().count());
        Ok(())
    }

    pub fn phrases(&self, file: Option<&Path>) -> Result<()> {
        let tantivy = self.subject.tantivy_with(Contents::Everything)?;
        let mut sets = vec![("drawn from the text", self.subject.drawn_phrases()?)];
        if let Some(file) = file {
            sets.push(("from the file", queries::read(file)?));
        }
        table::heading("Phrases, k = 10, µs: mean / median / p99", &AGAINST_TANTIVY);
        for (name, set) in sets {
            let phrases: Vec<_> = set.iter().map(|words| queries::phrase(words)).collect();
            self.against_tantivy(
                name,
                &tantivy,
                &phrases,
                Mode::Or,
                10,
                Leeway::RoundedLengthsAndWeight,
            )?;
        }
        Ok(())
    }

    fn against_tantivy(
        &self,
        name: &str,
        tantivy: &Tantivy,
        queries: &[String],
        mode: Mode,
        k: usize,
        leeway: Leeway,
    ) -> Result<()> {
        let options = options("bm25-lucene", mode, k);
        let checked = checked(queries, k);
        let same = agreement::check(
            &checked,
            &self.wavetop.hits(&checked, &options)?,
            &tantivy.hits(&checked, mode, k)?,
            leeway,
        )?;
        let times = interleave(
            queries,
            self.rounds,
            &[self.wavetop.pass(options), tantivy.pass(mode, k)],
        )?;
        table::row(name, comparison(&times[0], &times[1], same));
        Ok(())
    }

    pub fn pisa(&self) -> Result<()> {
        let pisa = self.subject.pisa(Scores::Exact)?;
        let queries = &self.subject.queries;
        let columns = [
            "",
            "Wavetop",
            "PISA",
            "ratio of means",
            "ratio of p99",
            "same hits",
            "PISA's fastest",
            "Python adds",
        ];
        table::heading("Words against PISA, µs: mean / median / p99", &columns);
        for mode in [Mode::Or, Mode::And] {
            for k in DEPTHS {
                let fastest = fastest(&pisa, queries, mode, k)?;
                let options = options("bm25", mode, k);
                let checked = checked(queries, k);
                let same = agreement::check(
                    &checked,
                    &self.wavetop.hits(&checked, &options)?,
                    &pisa.hits(&checked, fastest, k)?,
                    Leeway::None,
                )?;
                let systems = [
                    self.wavetop.pass(options),
                    pisa.pass(fastest, k),
                    pisa.pass_through_python(fastest, k),
                ];
                let times = interleave(queries, self.rounds, &systems)?;
                let python = figure(times[2].mean() - times[1].mean());
                table::row(
                    &label(mode, k),
                    comparison(&times[0], &times[1], same)
                        .into_iter()
                        .chain([format!("`{fastest}`"), python]),
                );
            }
        }
        Ok(())
    }

    /// Peers that round their scores too coarsely for [`agreement::check`].
    pub fn approximate(&self) -> Result<()> {
        let Subject {
            path,
            cache,
            queries,
            ..
        } = self.subject;
        let (pisa, seekstorm) = (
            self.subject.pisa(Scores::Quantized)?,
            SeekStorm::open(path, cache)?,
        );
        let algorithm = fastest(&pisa, queries, Mode::Or, 10)?;
        let columns = [
            "",
            "Wavetop",
            "peer",
            "ratio of means",
            "ratio of p99",
            "same hits",
        ];
        table::heading("Ranked-OR, k = 10, µs: mean / median / p99", &columns);
        for (name, scorer, pass, hits) in [
            (
                format!("PISA quantized, `{algorithm}`"),
                "bm25",
                pisa.pass(algorithm, 10),
                pisa.hits(queries, algorithm, 10)?,
            ),
            (
                "SeekStorm".into(),
                "bm25-lucene",
                seekstorm.pass(10),
                seekstorm.hits(queries, 10)?,
            ),
        ] {
            let options = options(scorer, Mode::Or, 10);
            let same = agreement::overlap(&self.wavetop.hits(queries, &options)?, &hits);
            let times = interleave(queries, self.rounds, &[self.wavetop.pass(options), pass])?;
            table::row(&name, comparison(&times[0], &times[1], same));
        }
        Ok(())
    }

    /// Queries that are strung together from the others' words.
    pub fn long_queries(&self) -> Result<()> {
        let Subject {
            tantivy, queries, ..
        } = self.subject;
        let mut seen = HashSet::new();
        let words = queries.iter().flat_map(|query| query.split(' '));
        let words: Vec<_> = words.filter(|&word| seen.insert(word)).collect();
        table::heading(
            "Long queries, Ranked-OR, k = 10, µs: mean / median / p99",
            &AGAINST_TANTIVY,
        );
        for length in [4, 16, 64, 256] {
            let long = Vec::from_iter(words.chunks_exact(length).map(|words| words.join(" ")));
            self.against_tantivy(
                &format!("{length} words"),
                tantivy,
                &long,
                Mode::Or,
                10,
                Leeway::RoundedLengths,
            )?;
        }
        Ok(())
    }

    pub fn scorers(&self) -> Result<()> {
        let queries = &self.subject.queries;
        let with = |scorer| {
            let mut options = options("bm25", Mode::Or, 10);
            options.scorer = scorer;
            options
        };
        let mut scorers = Vec::from(
            ["bm25", "bm25-lucene", "tfidf", "lmds", "freq"]
                .map(|name| (format!("`{name}`"), Scorer::named(name))),
        );
        for (k1, b) in UNUSUAL_PARAMETERS {
            let mut scorer = Scorer::named("bm25");
            (scorer.k1, scorer.b) = (Some(k1), Some(b));
            scorers.push((format!("`bm25`, k1 = {k1}, b = {b}"), scorer));
        }
        table::heading(
            "Scorers, Ranked-OR, k = 10, mean µs",
            &["", "Wavetop", "INVIDX-E", "times as fast"],
        );
        for (name, scorer) in scorers {
            let options = with(scorer);
            let systems = [
                self.wavetop.pass(options.clone()),
                self.wavetop
                    .baseline(Traversal::Exhaustive, queries, options)?,
            ];
            let times = interleave(queries, self.rounds, &systems)?;
            table::row(
                &name,
                [
                    times[0].mean(),
                    times[1].mean(),
                    times[1].mean() / times[0].mean(),
                ]
                .map(figure),
            );
        }

        let (formula, built_in) = (with(Scorer::formula(BM25)), with(Scorer::named("bm25")));
        agreement::check(
            queries,
            &self.wavetop.hits(queries, &built_in)?,
            &self.wavetop.hits(queries, &formula)?,
            Leeway::None,
        )?;
        let times = interleave(
            queries,
            self.rounds,
            &[self.wavetop.pass(formula), self.wavetop.pass(built_in)],
        )?;
        table::heading(
            "BM25 as a formula, Ranked-OR, k = 10, mean µs",
            &["", "formula", "built in", "ratio"],
        );
        table::row(
            "`bm25`",
            [
                times[0].mean(),
                times[1].mean(),
                times[0].mean() / times[1].mean(),
            ]
            .map(figure),
        );
        Ok(())
    }
}

fn fastest(pisa: &Pisa, queries: &[String], mode: Mode, k: usize) -> Result<&'static str> {
    let algorithms = pisa::algorithms(mode);
    let heats = Vec::from_iter(algorithms.iter().map(|algorithm| pisa.pass(algorithm, k)));
    let heats = algorithms.iter().zip(interleave(queries, 1, &heats)?);
    let fastest = heats.min_by(|a, b| a.1.mean().total_cmp(&b.1.mean()));
    Ok(fastest.context("PISA has no algorithm")?.0)
}

fn label(mode: Mode, k: usize) -> String {
    format!("{}, k = {k}", if mode == Mode::And { "AND" } else { "OR" })
}

fn checked(queries: &[String], k: usize) -> Vec<String> {
    queries::sample(
        queries,
        if k <= 10 {
            queries.len()
        } else {
            CHECKED_DEEPLY
        },
    )
}

fn comparison(ours: &Sample, theirs: &Sample, same: f64) -> [String; 5] {
    [
        spread(ours),
        spread(theirs),
        figure(ours.mean() / theirs.mean()),
        figure(ours.percentile(99) / theirs.percentile(99)),
        format!("{:.1}%", 100.0 * same),
    ]
}
