//! A closed-loop load test: each client sends its next search when its last is answered.
//!
//! Each query's answer is first checked against `wavetop run`. Under load, every answer must then
//! equal that one byte for byte.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use corpora::{Corpus, Folders};
use harness::timing::Sample;
use harness::{queries, table};
use serde_json::{Value, json};
use ureq::Agent;

#[derive(clap::Args)]
pub struct Arguments {
    /// `id<TAB>query` lines [default: drawn from the corpus]
    #[arg(long)]
    queries: Option<PathBuf>,
    /// The numbers of clients to try
    #[arg(long, value_delimiter = ',', default_value = "1,4,64", value_parser = clap::value_parser!(u16).range(1..=1000))]
    clients: Vec<u16>,
    /// How long each row of the table runs
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..=60))]
    seconds: u64,
}

/// A row ends here, however fast the machine.
const MOST_REQUESTS: usize = 1_000_000;

/// A request's body, and the answer that it must get.
struct Exchange {
    request: String,
    answer: Vec<u8>,
}

pub fn run(arguments: &Arguments, binary: &Path, folders: &Folders, scratch: &Path) -> Result<()> {
    let corpus = Corpus::Dictionaries.make(folders)?;
    let (index, topics) = (scratch.join("index"), scratch.join("topics.tsv"));
    corpora::run(
        Command::new(binary)
            .args(["build", "--no-config", "-o"])
            .args([&index, &corpus]),
    )?;
    if arguments.queries.is_none() {
        fs::write(&topics, queries::draw_bags(&corpora::read(&corpus)?)?)?;
    }
    let bags = queries::read(arguments.queries.as_ref().unwrap_or(&topics))?;
    let queries: Vec<_> = bags.iter().map(|words| queries::bag(words)).collect();
    ensure!(!queries.is_empty(), "there are no queries");
    let expected = rankings(binary, &index, &queries, &topics)?;

    let server = Server::start(binary, &index)?;
    table::heading(
        "The server on loopback, k = 10",
        &[
            "excerpts",
            "clients",
            "answers, all checked",
            "a second",
            "µs: mean / median / 99th percentile",
        ],
    );
    for excerpts in [false, true] {
        let exchanges = server.rehearse(&queries, &expected, excerpts)?;
        for &clients in &arguments.clients {
            let started = Instant::now();
            let times = server.load(
                &exchanges,
                clients,
                started + Duration::from_secs(arguments.seconds),
            )?;
            let rate = times.0.len() as f64 / started.elapsed().as_secs_f64();
            let cells = [
                clients.to_string(),
                times.0.len().to_string(),
                table::figure(rate),
                table::spread(&times),
            ];
            table::row(if excerpts { "yes" } else { "no" }, cells);
        }
    }
    Ok(())
}

/// Ids and scores, best first.
type Ranking = Vec<(String, f64)>;

/// What the command line answers, scoring every document and with no server.
fn rankings(
    binary: &Path,
    index: &Path,
    queries: &[String],
    topics: &Path,
) -> Result<Vec<Ranking>> {
    let lines = queries
        .iter()
        .enumerate()
        .map(|(number, query)| format!("{number}\t{query}\n"));
    fs::write(topics, lines.collect::<String>())?;
    let mut run = Command::new(binary);
    run.arg("run")
        .arg(index)
        .args(["--algorithm", "exhaustive", "--topics"])
        .arg(topics);
    let output = run.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "wavetop run failed");
    let mut rankings = vec![Ranking::new(); queries.len()];
    for line in String::from_utf8(output.stdout)?.lines() {
        let columns: Vec<_> = line.split(' ').collect();
        rankings[columns[0].parse::<usize>()?].push((columns[2].to_owned(), columns[4].parse()?));
    }
    Ok(rankings)
}

/// A server of our own on a free loopback port, stopped when dropped.
struct Server {
    process: Child,
    search_url: String,
}

impl Server {
    fn start(binary: &Path, index: &Path) -> Result<Self> {
        let mut serve = Command::new(binary);
        serve
            .arg("serve")
            .arg(index)
            .args(["--host", "127.0.0.1", "--port", "0"]);
        let mut server = Self {
            process: serve.stdout(Stdio::piped()).spawn()?,
            search_url: String::new(),
        };
        let mut url = String::new();
        BufReader::new(server.process.stdout.take().context("no output")?).read_line(&mut url)?;
        ensure!(
            url.starts_with("http://127.0.0.1:"),
            "the server did not start"
        );
        server.search_url = format!("{}search", url.trim());
        Ok(server)
    }

    /// Asks each query once, alone, and checks its hits.
    fn rehearse(
        &self,
        queries: &[String],
        expected: &[Ranking],
        excerpts: bool,
    ) -> Result<Vec<Exchange>> {
        let client = client();
        let exchange = |(query, expected): (&String, &Ranking)| {
            let request = json!({ "query": query, "excerpts": excerpts }).to_string();
            let answer = self.ask(&client, &request)?;
            let found = ranking(&serde_json::from_slice(&answer)?);
            ensure!(
                found.as_ref() == Some(expected),
                "`{query}` gave {found:?}, not {expected:?}"
            );
            Ok(Exchange { request, answer })
        };
        queries.iter().zip(expected).map(exchange).collect()
    }

    /// Each request's microseconds. A wrong or lost answer is an error.
    fn load(&self, exchanges: &[Exchange], clients: u16, end: Instant) -> Result<Sample> {
        let sent = AtomicUsize::new(0);
        let keep_asking = || -> Result<Vec<f64>> {
            let (client, mut times) = (client(), Vec::new());
            loop {
                let (number, started) = (sent.fetch_add(1, Ordering::Relaxed), Instant::now());
                if number >= MOST_REQUESTS || started >= end {
                    return Ok(times);
                }
                let Exchange { request, answer } = &exchanges[number % exchanges.len()];
                let received = self.ask(&client, request)?;
                times.push(started.elapsed().as_secs_f64() * 1e6);
                ensure!(received == *answer, "a wrong answer to {request}");
            }
        };
        let times: Result<Vec<_>> = thread::scope(|scope| {
            let threads: Vec<_> = (0..clients).map(|_| scope.spawn(keep_asking)).collect();
            threads
                .into_iter()
                .map(|thread| thread.join().expect("a client panicked"))
                .collect()
        });
        Ok(Sample(times?.concat()))
    }

    fn ask(&self, client: &Agent, request: &str) -> Result<Vec<u8>> {
        let answer = client.post(&self.search_url).send(request);
        let body = answer.and_then(|mut answer| answer.body_mut().read_to_vec());
        body.with_context(|| format!("no answer to {request}"))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// A client with a connection of its own, which it keeps open.
fn client() -> Agent {
    let patience = Some(Duration::from_secs(30));
    Agent::config_builder()
        .proxy(None)
        .timeout_recv_response(patience)
        .timeout_recv_body(patience)
        .build()
        .into()
}

fn ranking(results: &Value) -> Option<Ranking> {
    let hit = |hit: &Value| Some((hit["id"].as_str()?.to_owned(), hit["score"].as_f64()?));
    results["hits"].as_array()?.iter().map(hit).collect()
}
