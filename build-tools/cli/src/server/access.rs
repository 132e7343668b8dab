//! Which web pages may read the server's answers.
//!
//! Loopback keeps other machines out, but not other sites' pages in the user's own browser.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::extract::{Request, State};
use axum::http::{HeaderValue, Method, StatusCode, Uri, header};
use axum::middleware::{self, Next};
use axum::response::Response;
use tower_http::cors::{AllowOrigin, CorsLayer};

use super::ServerFlags;
use super::error::HttpError;

/// Marks an answer as one of the user's own files. Any program can serve a page on loopback, so
/// only the origins that the user names may read it.
#[derive(Clone)]
pub struct Private;

/// Wraps every route in the rules for origins and host names.
pub fn guard(app: Router, flags: &ServerFlags) -> Router {
    let origins: Arc<[HeaderValue]> = Arc::from(&*flags.allow_origin);
    let named = origins.clone();
    let allowed = AllowOrigin::predicate(move |origin, _| {
        is_among(&named, origin) || host_of(origin).is_some_and(|host| is_loopback(&host))
    });
    let app = app.layer(
        CorsLayer::new()
            .allow_origin(allowed)
            .allow_methods([Method::GET, Method::POST])
            .allow_headers([header::CONTENT_TYPE])
            .max_age(Duration::from_secs(3600)),
    );
    let app = app.layer(middleware::from_fn_with_state(origins, keep_private));
    if flags.host.is_loopback() {
        app.layer(middleware::from_fn_with_state(
            Arc::from(&*flags.allow_host),
            check_host,
        ))
    } else {
        app
    }
}

/// Parses the value of `--allow-origin`.
pub fn origin(text: &str) -> Result<HeaderValue, &'static str> {
    let text = text.trim_end_matches('/').to_ascii_lowercase();
    let is_origin = |uri: Uri| uri.scheme().is_some() && uri.path() == "/";
    HeaderValue::from_str(&text)
        .ok()
        .filter(|_| text == "*" || text.parse().is_ok_and(is_origin))
        .ok_or("expected `*` or an origin such as https://example.org")
}

fn is_among(origins: &[HeaderValue], origin: &HeaderValue) -> bool {
    origins.iter().any(|named| named == "*" || named == origin)
}

async fn keep_private(
    State(origins): State<Arc<[HeaderValue]>>,
    request: Request,
    next: Next,
) -> Response {
    let origin = request.headers().get(header::ORIGIN);
    let is_named = origin.is_some_and(|origin| is_among(&origins, origin));
    let mut response = next.run(request).await;
    if response.extensions().get::<Private>().is_some() && !is_named {
        let headers = response.headers_mut();
        headers.remove(header::ACCESS_CONTROL_ALLOW_ORIGIN);
        // A `<script>` or an `<img>` needs no permission, and does not say whose it is.
        if origins.is_empty() {
            let policy = HeaderValue::from_static("same-origin");
            headers.insert("cross-origin-resource-policy", policy);
        }
    }
    response
}

/// A site can point its own domain name at loopback, and so pass for the same origin.
async fn check_host(
    State(allowed): State<Arc<[String]>>,
    request: Request,
    next: Next,
) -> Result<Response, HttpError> {
    if let Some(host) = request.headers().get(header::HOST).and_then(host_of) {
        let is_domain =
            host.contains('.') && host.parse::<IpAddr>().is_err() && !is_loopback(&host);
        if is_domain && !allowed.iter().any(|name| name.eq_ignore_ascii_case(&host)) {
            let message =
                format!("to answer to this name, start the server with --allow-host {host}");
            return Err(HttpError::new(StatusCode::FORBIDDEN, "forbidden", message));
        }
    }
    Ok(next.run(request).await)
}

/// The name or address in an `Origin` or `Host` header.
fn host_of(value: &HeaderValue) -> Option<String> {
    let uri = Uri::try_from(value.as_bytes()).ok()?;
    Some(uri.host()?.trim_matches(['[', ']']).to_ascii_lowercase())
}

fn is_loopback(host: &str) -> bool {
    host == "localhost"
        || host.ends_with(".localhost")
        || host
            .parse()
            .is_ok_and(|address: IpAddr| address.is_loopback())
}
