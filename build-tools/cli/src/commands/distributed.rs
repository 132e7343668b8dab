//! `wavetop distributed`: the steps that the Spark jobs are made of. Hidden, and no promise.
//!
//! Each step reads one JSON value from standard input and prints another. After its own flags it
//! takes those of `build` or `run`, the same at every step of a job.

use std::io::{self, Write};
use std::path::PathBuf;

use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wavetop_builder::Event;
use wavetop_builder::distributed::Build;
use wavetop_core::{Plan, SearchOptions};
use wavetop_readers::{SkipReason, Topic};

use super::build::sum_up;
use crate::failure::{Failure, Result};
use crate::flags::{BuildFlags, QueryFlags};
use crate::searcher::explain;
use crate::{terminal, trec};

#[derive(clap::Subcommand)]
pub enum Step {
    /// Check a build's flags, and print its output folder
    Check(BuildFlags),
    /// Print the splits of a build's input
    Split {
        #[arg(long)]
        count: u32,
        #[command(flatten)]
        build: BuildFlags,
    },
    /// Read a split, build its shards, and print the part that describes them
    Stage {
        #[arg(long)]
        staging: PathBuf,
        #[command(flatten)]
        build: BuildFlags,
    },
    /// Read every split's part, and make them the index
    Publish(BuildFlags),
    /// Print a run's job: its topics with the whole collection's statistics
    Plan(RunFlags),
    /// Read a job, and print each topic's best hits in some shards
    Rank {
        #[arg(long, value_delimiter = ',')]
        shards: Vec<usize>,
        #[command(flatten)]
        run: RunFlags,
    },
    /// Read each topic's id and merged hits, and print the TREC run
    Write(RunFlags),
}

impl Step {
    pub fn run(self) -> Result {
        match self {
            Self::Check(build) => {
                set_up(&build)?.check()?;
                print(&build.output()?)
            }
            Self::Split { count, build } => print(&set_up(&build)?.splits(count)?),
            Self::Stage { staging, build } => {
                print(&set_up(&build)?.stage(read()?, &staging, &mut warn)?)
            }
            Self::Publish(build) => {
                let summary = set_up(&build)?.publish(read()?, &mut warn)?;
                let output = build.output()?.display();
                terminal::note(&format!("Built {output}: {}", sum_up(&summary)));
                Ok(())
            }
            Self::Plan(run) => print(&run.plan()?),
            Self::Rank { shards, run } => print(&run.rank(&read()?, &shards)?),
            Self::Write(run) => run.write(read()?),
        }
    }
}

fn set_up(build: &BuildFlags) -> Result<Build> {
    let (output, read) = (build.output()?, build.reader.options());
    Ok(Build::new(&build.input, &read, output, build.options()?)?)
}

fn warn(event: Event) {
    match event {
        Event::Skipped(skip) if skip.reason == SkipReason::Unreadable => {
            terminal::warning(&format!("skipped {}", skip.message));
        }
        Event::Warning(message) => terminal::warning(&message),
        _ => {}
    }
}

#[derive(clap::Args)]
pub struct RunFlags {
    #[arg(value_name = "DIR")]
    index: PathBuf,
    #[arg(long, value_name = "FILE")]
    topics: PathBuf,
    #[arg(long, default_value = "wavetop", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    tag: String,
    #[command(flatten)]
    query: QueryFlags,
}

#[derive(Serialize, Deserialize)]
struct Job {
    /// The ids of the shards whose statistics the plans hold.
    shards: Vec<String>,
    /// How many hits of each topic a merge must keep.
    depth: usize,
    topics: Vec<PlannedTopic>,
}

#[derive(Serialize, Deserialize)]
struct PlannedTopic {
    id: String,
    plan: Plan,
}

/// All that decides a hit's rank.
#[derive(Serialize, Deserialize)]
struct Hit {
    score: f64,
    length: u32,
    id: String,
}

impl RunFlags {
    /// The options for a part of the index, where the offset cannot be applied yet.
    fn options(&self) -> Result<SearchOptions> {
        let mut options = self.query.options()?;
        if options.sort.is_some() {
            return Err(Failure::Usage(
                "a distributed run merges by score, so it takes no --sort".into(),
            ));
        }
        options.k = options
            .k
            .saturating_add(std::mem::take(&mut options.offset));
        Ok(options)
    }

    fn plan(&self) -> Result<Job> {
        let options = self.options()?;
        let shards = wavetop_builder::distributed::shard_ids(&self.index)?;
        let index = wavetop_builder::open(&self.index)?;
        // Faults in the options show here, before they could be blamed on a topic.
        index
            .rank("", &options)
            .map_err(|error| explain(error, &options))?;
        let plan = |Topic { id, query, .. }| match index.plan(&query, &options) {
            Ok(plan) => Ok(PlannedTopic { id, plan }),
            Err(error) => Err(explain(error, &options).within(&format!("topic {id}"))),
        };
        let topics = wavetop_readers::read_topics(&self.topics)?;
        Ok(Job {
            shards,
            depth: options.k,
            topics: topics.into_par_iter().map(plan).collect::<Result<_>>()?,
        })
    }

    fn rank(&self, job: &Job, shards: &[usize]) -> Result<Vec<Vec<Hit>>> {
        let options = self.options()?;
        let index = wavetop_builder::open_shards(&self.index, shards)?;
        if wavetop_builder::distributed::shard_ids(&self.index)? != job.shards {
            return Err(Failure::Data("the index was rebuilt during the run".into()));
        }
        let rank = |topic: &PlannedTopic| -> wavetop_core::Result<Vec<Hit>> {
            let hits = index.rank_plan(&topic.plan, &options)?.hits.into_iter();
            hits.map(|hit| {
                Ok(Hit {
                    id: index.id(&hit)?,
                    score: hit.score,
                    length: hit.length,
                })
            })
            .collect()
        };
        let rankings: Result<_, _> = job.topics.par_iter().map(rank).collect();
        Ok(rankings?)
    }

    fn write(&self, rankings: Vec<(String, Vec<Hit>)>) -> Result {
        let offset = self.query.options()?.offset;
        let mut out = terminal::output();
        for (topic, hits) in rankings {
            for (rank, hit) in (1..).zip(hits).skip(offset) {
                trec::write_hit(&mut out, &topic, &hit.id, rank, hit.score, &self.tag)?;
            }
        }
        Ok(out.flush()?)
    }
}

fn read<T: DeserializeOwned>() -> Result<T> {
    serde_json::from_reader(io::stdin().lock())
        .map_err(|error| Failure::Data(format!("cannot read the step's input: {error}")))
}

fn print(value: &impl Serialize) -> Result {
    let mut out = terminal::output();
    serde_json::to_writer(&mut out, value).map_err(io::Error::from)?;
    Ok(out.flush()?)
}
