//! The HTTP server: a JSON search API, the search page, and the pages that hits link to.

mod access;
mod api;
mod connections;
mod engine;
mod error;
mod faults;
mod files;
mod live;
mod phrases;
mod request;
mod site;

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::net::{IpAddr, Ipv4Addr, TcpListener};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::http::HeaderValue;

use engine::Engine;
use files::Files;
pub use site::{Pages, Site};

use crate::failure::{Failure, Result};
use crate::flags::INDEX_FOLDER;
use crate::terminal;

const DEFAULT_PORT: u16 = 8080;

#[derive(clap::Args)]
#[command(next_help_heading = "Server")]
pub struct ServerFlags {
    /// The address to listen on; 0.0.0.0 opens the server to the network
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1", value_parser = address)]
    host: IpAddr,

    /// The port to listen on; 0 picks a free one [default: 8080, or a free one if that is taken]
    #[arg(long)]
    port: Option<u16>,

    /// Let pages from this origin read all answers, or from any with `*` (repeatable); loopback may always search
    #[arg(long, value_name = "ORIGIN", value_parser = access::origin)]
    allow_origin: Vec<HeaderValue>,

    /// On loopback, also answer to this domain name, as behind a proxy (repeatable)
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,

    /// Write a line to standard error for each request
    #[arg(long)]
    log_requests: bool,

    #[command(flatten)]
    limits: Limits,
}

/// What one request may cost.
#[derive(Clone, Copy, clap::Args)]
pub struct Limits {
    /// The greatest offset plus k
    #[arg(long, value_name = "N", default_value_t = 1000)]
    max_hits: usize,

    /// The longest query
    #[arg(long, value_name = "BYTES", default_value_t = 4096)]
    max_query: usize,

    /// The longest that a request may take, waiting included, and that a connection may idle
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
    timeout: Duration,
}

/// A server that holds its port but does not answer yet.
pub struct Server {
    listener: TcpListener,
    flags: ServerFlags,
    /// Whether browsers send even a web index's searches here.
    searches_for_browsers: bool,
    /// The paths below which the API answers, besides the root.
    prefixes: BTreeSet<String>,
}

impl Server {
    pub fn bind(flags: ServerFlags) -> Result<Self> {
        let (host, port) = (flags.host, flags.port.unwrap_or(DEFAULT_PORT));
        let listener = TcpListener::bind((host, port))
            .or_else(|error| match flags.port {
                None if error.kind() == io::ErrorKind::AddrInUse => TcpListener::bind((host, 0)),
                _ => Err(error),
            })
            .map_err(|error| {
                Failure::Data(format!("cannot listen on {host}, port {port}: {error}"))
            })?;
        Ok(Self {
            listener,
            flags,
            searches_for_browsers: false,
            prefixes: [format!("/{INDEX_FOLDER}")].into(),
        })
    }

    /// For an index that keeps changing: a browser that searched a web index itself would go on with
    /// the files that it has. `in_site` is the index's folder as a URL below its site, if it is there.
    pub fn search_for_browsers(&mut self, in_site: Option<&str>) {
        self.searches_for_browsers = true;
        let prefix = in_site.map(|folder| format!("/{}", folder.trim_end_matches('/')));
        self.prefixes.extend(prefix);
    }

    /// Serves an index, and its site, until told to stop.
    pub fn run(self, index: &Path, site: Site, threads: usize) -> Result {
        let engine = Arc::new(Engine::open(index, threads, self.flags.limits)?);
        let files = Files::new(index, site, engine.clone(), self.searches_for_browsers)?;
        let page = files.search_page();
        let api = api::routes(engine);
        let nest = |app: Router, prefix: &String| app.nest(prefix, api.clone());
        let app = self.prefixes.iter().fold(api.clone(), nest);
        let app = access::guard(app.fallback_service(files.into_service()), &self.flags);

        let cannot_serve = |error| Failure::Data(format!("cannot serve: {error}"));
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(threads)
            .enable_all()
            .build()
            .map_err(cannot_serve)?;
        let outcome = runtime.block_on(self.serve(app, &page));
        runtime.shutdown_background();
        outcome.map_err(cannot_serve)
    }

    async fn serve(self, app: Router, page: &str) -> io::Result<()> {
        let address = self.listener.local_addr()?;
        self.listener.set_nonblocking(true)?;
        let listener = tokio::net::TcpListener::from_std(self.listener)?;
        let stop = stop_signal()?;
        terminal::note("Serving until Ctrl-C. The search page is at");
        // Scripts wait for this line; that nobody reads it is no reason to stop.
        let _ = writeln!(io::stdout(), "http://{address}{page}");

        connections::serve(listener, app, &self.flags, stop).await;
        Ok(())
    }
}

/// Listens from now on, and resolves at Ctrl-C or a request to terminate.
#[cfg(unix)]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

/// Resolves at Ctrl-C.
#[cfg(not(unix))]
fn stop_signal() -> io::Result<impl Future<Output = ()>> {
    Ok(async {
        if tokio::signal::ctrl_c().await.is_err() {
            std::future::pending().await
        }
    })
}

fn address(text: &str) -> Result<IpAddr, &'static str> {
    match text {
        "localhost" => Ok(Ipv4Addr::LOCALHOST.into()),
        _ => text
            .parse()
            .map_err(|_| "expected an IP address such as 127.0.0.1 or ::1"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds| seconds > 0.0 && seconds <= 86_400.0);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or("expected seconds, above 0 and at most 86400")
}
