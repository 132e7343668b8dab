//! Accepting connections, closing those that stall, and logging their requests.

use std::net::SocketAddr;
use std::pin::pin;
use std::time::{Duration, Instant, SystemTime};

use axum::Router;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper::{Request, body::Incoming};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio_io_timeout::TimeoutWriter;

use super::ServerFlags;
use crate::terminal;

/// However short a search is to be, a request's head needs time to cross the network.
const LEAST_WAIT_FOR_A_HEAD: Duration = Duration::from_secs(1);
/// A slow link frees room in the socket's buffer only now and then.
const WAIT_FOR_A_READER: Duration = Duration::from_secs(60);

/// Answers until `stop` resolves, and then finishes the requests under way.
pub async fn serve(mut listener: TcpListener, app: Router, flags: &ServerFlags, stop: impl Future) {
    let mut http = http1::Builder::new();
    // This timer also runs between two requests, so it closes idle connections too.
    http.timer(TokioTimer::new())
        .header_read_timeout(flags.limits.timeout.max(LEAST_WAIT_FOR_A_HEAD));
    let (open, mut stop) = (GracefulShutdown::new(), pin!(stop));
    loop {
        // Axum's `accept` waits out errors such as a lack of file descriptors.
        let (stream, client) = tokio::select! {
            accepted = Listener::accept(&mut listener) => accepted,
            _ = &mut stop => break,
        };
        // Otherwise a file's body can wait for the acknowledgement of its header.
        let _ = stream.set_nodelay(true);
        let mut stream = TimeoutWriter::new(stream);
        stream.set_timeout(Some(WAIT_FOR_A_READER));

        let (app, logged) = (TowerToHyperService::new(app.clone()), flags.log_requests);
        let service = service_fn(move |request| {
            let entry = logged.then(|| (log_entry(client, &request), Instant::now()));
            let answer = app.call(request);
            async move {
                answer.await.inspect(|response| {
                    if let Some((entry, start)) = entry {
                        let (status, time) = (response.status(), start.elapsed());
                        let milliseconds = time.as_secs_f64() * 1e3;
                        terminal::note(&format!("{entry} {} {milliseconds:.1}ms", status.as_str()));
                    }
                })
            }
        });
        tokio::spawn(open.watch(http.serve_connection(TokioIo::new(Box::pin(stream)), service)));
    }
    drop(listener);
    // Every request under way ends within its limit. Only a stalled client outlasts that.
    let grace = flags.limits.timeout + Duration::from_secs(1);
    let _ = tokio::time::timeout(grace, open.shutdown()).await;
}

fn log_entry(client: SocketAddr, request: &Request<Incoming>) -> String {
    let now = humantime::format_rfc3339_millis(SystemTime::now());
    format!(
        "{now} {} {} {}",
        client.ip(),
        request.method(),
        request.uri()
    )
}
