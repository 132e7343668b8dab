//! What an update costs beside a full build, and what a hundred of them cost a search.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use corpora::{Corpus, Folders};
use harness::table::{self, figure};
use harness::timing::{Pass, Sample, interleave};

const FILES: usize = 10_000;
const UPDATES: usize = 100;

pub fn run(binary: &Path, folders: &Folders, scratch: &Path) -> Result<()> {
    let wavetop = |line: &str| {
        let (mut command, started) = (Command::new(binary), Instant::now());
        command.args(line.split(' ')).current_dir(scratch);
        let done = command.stdout(Stdio::null()).output()?;
        ensure!(
            done.status.success(),
            "{line}: {}",
            String::from_utf8_lossy(&done.stderr)
        );
        Ok(started.elapsed().as_secs_f64())
    };
    let columns = [
        "",
        "build, s",
        "update, s",
        "ratio",
        "slowest update, s",
        "search, µs",
        "after the updates",
        "ratio",
    ];
    table::heading(
        &format!("{FILES} files, of which one changes in each of {UPDATES} updates"),
        &columns,
    );
    for (corpus, entries_in_a_file, extension) in
        [(Corpus::Dictionaries, 30, "md"), (Corpus::Long, 1, "txt")]
    {
        let records = corpora::read(&corpus.make(folders)?)?;
        let texts = records.chunks(entries_in_a_file).take(FILES);
        let texts = Vec::from_iter(
            texts.map(|run| Vec::from_iter(run.iter().map(|it| &*it.text)).join("\n\n")),
        );
        let file = |number: usize| scratch.join(format!("{corpus}/{number}.{extension}"));
        fs::create_dir(scratch.join(corpus.to_string()))?;
        for (number, text) in texts.iter().enumerate() {
            fs::write(file(number), text)?;
        }
        wavetop(&format!("build {corpus} -o updated"))?;
        let mut random = fastrand::Rng::with_seed(1);
        let mut update = |_| {
            let number = random.usize(..FILES);
            fs::write(
                file(number),
                format!("{}\n\nA sentence was added.", texts[number]),
            )?;
            wavetop(&format!("build {corpus} -o updated --update"))
        };
        let updates = Sample((0..UPDATES).map(&mut update).collect::<Result<_>>()?);
        let build = || wavetop(&format!("build {corpus} -o fresh"));
        let build = build()?.min(build()?);

        let topics = harness::queries::draw_bags(&records[..FILES * entries_in_a_file])?;
        fs::write(scratch.join("topics"), &topics)?;
        let search = |index: &'static str| -> Pass {
            Box::new(move |_| {
                wavetop(&format!("run {index} --topics topics --timings times"))?;
                let time = |line: &str| line.split_once('\t')?.1.parse().ok();
                let times = fs::read_to_string(scratch.join("times"))?;
                times
                    .lines()
                    .map(time)
                    .collect::<Option<_>>()
                    .context("malformed timings")
            })
        };
        let queries = Vec::from_iter(topics.lines().map(String::from));
        let times = interleave(&queries, 3, &[search("fresh"), search("updated")])?;
        let (fresh, updated) = (times[0].mean(), times[1].mean());
        let cells = [
            build,
            updates.mean(),
            updates.mean() / build,
            updates.percentile(100),
            fresh,
            updated,
            updated / fresh,
        ];
        table::row(&format!("{corpus}, `.{extension}`"), cells.map(figure));
    }
    Ok(())
}
