//! `wavetop serve`.

use std::path::PathBuf;

use wavetop_builder::MANIFEST;

use crate::failure::Result;
use crate::flags::{self, INDEX_FOLDER};
use crate::server::{Server, ServerFlags, Site};

/// Serve a search page, and answer searches as JSON over HTTP
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  wavetop serve index --site docs
  wavetop serve public                  A site with its index in public/wavetop
  curl 'http://127.0.0.1:8080/search?q=write+ahead+log&k=3'")]
pub struct Serve {
    /// An index, or a site that has one in its `wavetop` folder
    #[arg(value_name = "DIR")]
    index: PathBuf,

    /// Also serve every file in this folder, for hits to link to (repeatable)
    #[arg(long, value_name = "FOLDER")]
    site: Vec<PathBuf>,

    /// How many searches may run at once [default: one for each core]
    #[arg(long, value_name = "N", value_parser = flags::thread_count)]
    threads: Option<usize>,

    #[command(flatten)]
    server: ServerFlags,
}

impl Serve {
    pub fn run(mut self) -> Result {
        let inner = self.index.join(INDEX_FOLDER);
        if !self.index.join(MANIFEST).exists() && inner.join(MANIFEST).exists() {
            self.site.push(std::mem::replace(&mut self.index, inner));
        }
        Server::bind(self.server)?.run(
            &self.index,
            Site::whole(&self.site)?,
            flags::threads_or_cores(self.threads),
        )
    }
}
