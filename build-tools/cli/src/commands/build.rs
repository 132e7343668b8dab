//! `wavetop build`: one build, and then whatever is asked for of injecting, watching and serving.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use wavetop_builder::{BuildOptions, Built, MANIFEST, build_files, open_reader};
use wavetop_core::Target;
use wavetop_readers::Reader;

use crate::failure::{Failure, Result};
use crate::flags::{self, BuildFlags};
use crate::kept_flags::KeptFlags;
use crate::report::{Report, sum_up};
use crate::server::{Pages, Server, ServerFlags, Site};
use crate::terminal::{self, count};
use crate::{inject, watch};

/// Index folders and files of documents
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  wavetop build docs -o index --web --serve
  wavetop build public --web --inject --exclude-selector .sidebar
  wavetop build Documents -o index --update
  wavetop build books.csv -o index --text-field summary --filter-field genre
  wavetop build crawl -o index --analyzer plain --memory 8G

Any flag may also stand in a wavetop.toml, as in `exclude = [\"drafts/**\"]`.")]
pub struct Build {
    #[command(flatten)]
    flags: BuildFlags,

    /// Bring the index in DIR in line with the inputs, reading only what is new or changed
    #[arg(long, conflicts_with = "append", help_heading = None)]
    update: bool,
    /// Go on updating the index as the inputs change
    #[arg(long, conflicts_with = "append", help_heading = None)]
    watch: bool,
    /// With --web: also put a search dialog on the site's HTML pages
    #[arg(long, help_heading = None)]
    inject: bool,
    /// Name every file that is skipped or passed over
    #[arg(long, help_heading = None)]
    list_skipped: bool,
    /// Then serve a search page, and the indexed pages that its hits link to
    #[arg(long, help_heading = None)]
    serve: bool,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = flags::thread_count, help_heading = None)]
    threads: Option<usize>,

    /// Read options from this file [default: wavetop.toml, if there is one]
    #[arg(long, value_name = "FILE", help_heading = None)]
    config: Option<PathBuf>,

    /// Ignore wavetop.toml
    #[arg(long, conflicts_with = "config", help_heading = None)]
    no_config: bool,

    #[command(flatten)]
    server: ServerFlags,

    #[arg(skip)]
    pub kept: KeptFlags,
}

impl Build {
    fn is_update(&self) -> bool {
        self.update || self.watch
    }

    /// The output, if this is an update.
    pub fn updated_folder(&self) -> Option<PathBuf> {
        self.flags.output().ok().filter(|_| self.is_update())
    }

    pub fn run(self) -> Result {
        let output = self.flags.output()?;
        let options = self.flags.options(self.is_update())?;
        // Pages can be given a search dialog only if the bundle lies inside their site.
        let base_url = self.flags.reader.options().base_url;
        let site = inject::Site::of(&self.flags.input, &output, base_url)
            .filter(|_| options.settings.target == Target::Web);
        if self.inject && site.is_none() {
            return Err(Failure::Usage(
                "--inject needs --web, one input folder, and the output inside that folder".into(),
            ));
        }
        // The port is bound first, so that one that is taken does not waste a long build.
        let server = self.serve.then(|| Server::bind(self.server)).transpose()?;
        let threads = flags::threads_or_cores(self.threads);
        flags::start_threads(threads)?;
        let job = Arc::new(Job {
            flags: self.flags,
            output,
            options,
            injected: site.clone().filter(|_| self.inject),
            list_skipped: self.list_skipped,
            kept: self.kept,
            served: self.serve.then(Pages::default),
        });
        job.kept.check_unrecorded(&job.output, || job.list())?;

        // The fingerprint is taken first, so that a change during the build is not missed.
        let fingerprint = self.watch.then(|| job.fingerprint()).transpose()?;
        job.build()?;
        if let Some(site) = site.as_ref().filter(|_| !self.inject) {
            let lines = site.lines_to_paste();
            terminal::note(&format!(
                "Put these lines on your pages, or pass --inject:\n{lines}"
            ));
        }
        if self.watch {
            terminal::note("Watching the inputs for changes");
        }
        let Some((mut server, pages)) = server.zip(job.served.clone()) else {
            return fingerprint.map_or(Ok(()), |fingerprint| job.watch(fingerprint));
        };
        if let Some(fingerprint) = fingerprint {
            let job = job.clone();
            std::thread::spawn(move || job.watch(fingerprint));
            server.search_for_browsers(site.as_ref().map(inject::Site::index));
        }
        let site = Site::indexed(&job.flags.input, &job.flags.reader.options(), pages)?;
        server.run(&job.output, site, threads)
    }
}

/// One build, which may be run again.
struct Job {
    flags: BuildFlags,
    output: PathBuf,
    options: BuildOptions,
    /// With `--inject`, the site whose pages get the dialog.
    injected: Option<inject::Site>,
    list_skipped: bool,
    kept: KeptFlags,
    /// With `--serve`, the pages that the server may hand out. Each build replaces them.
    served: Option<Pages>,
}

impl Job {
    fn build(&self) -> Result {
        let started = Instant::now();
        let mut report = Report::start("Listing files", self.list_skipped);
        let (read, output) = (self.flags.reader.options(), &self.output);
        let is_update = self.options.update && output.join(MANIFEST).exists();
        let hear = &mut |event| report.hear(event);
        let built = build_files(&self.flags.input, &read, output, &self.options, hear);
        // The report sums up as it is dropped, and that has to come before any error.
        drop(report);
        let Built {
            summary,
            reader,
            is_indexed,
        } = built?;
        if !self.options.append {
            self.kept
                .save(output, self.options.settings.target == Target::Web)?;
        }
        if let Some(pages) = &self.served {
            // A file of records is not served, since it may hold more than was indexed of it.
            let is_served = |file: u32| is_indexed[file as usize] && reader.is_page(file);
            let files = reader.files().zip(0..);
            pages.replace(files.filter_map(|(path, file)| is_served(file).then_some(path)));
        }
        if summary.resumed > 0 {
            let shards = count(summary.resumed as u64, "shard");
            terminal::note(&format!("Resumed with {shards} from an interrupted build"));
        }
        let verb = if is_update { "Updated" } else { "Built" };
        let (seconds, size) = (started.elapsed().as_secs_f64(), sum_up(&summary));
        terminal::note(&format!(
            "{verb} {} in {seconds:.1} s: {size}",
            output.display()
        ));
        let injected = self.injected.as_ref();
        injected.map_or(Ok(()), |site| site.inject(reader.files()))
    }

    fn list(&self) -> Result<Reader> {
        let read = self.flags.reader.options();
        Ok(open_reader(
            &self.flags.input,
            &read,
            &self.output,
            &self.options,
        )?)
    }

    /// A digest that changes whenever an input file does.
    fn fingerprint(&self) -> Result<u64> {
        let fingerprint = self.list()?.fingerprint();
        fingerprint.ok_or_else(|| Failure::Usage("--watch needs files, not a pipe".into()))
    }

    /// An update that fails leaves the index as it was, so it can be tried again.
    fn watch(&self, fingerprint: u64) -> Result {
        let update = || self.build().map_err(Failure::report).is_ok();
        watch::watch(Some(fingerprint), || self.fingerprint().ok(), update)
    }
}
