//! Everything but the API: the index's files, the runtime and the site's pages.
//!
//! A path is tried in the site, then in the index. Below `/wavetop/` only the index is tried.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::{MethodRouter, get};
use axum::{Extension, Json};
use percent_encoding::percent_decode_str;
use tower_http::services::ServeFile;
use wavetop_builder::MANIFEST;
use wavetop_core::{Error, Target};

use super::access::Private;
use super::engine::Engine;
use super::error::HttpError;
use super::site::{Root, Site};
use crate::failure::Result;
use crate::flags::INDEX_FOLDER;

const PLAIN_TEXT: &str = "text/plain; charset=utf-8";
/// This header tells the search page that an answer is not the original, so that it offers its reader.
const STAND_IN: &str = "wavetop-stand-in";
/// In format 1, finding an id reads them all, which a mere mistyped path must not cost a large index.
const MOST_IDS_TO_SCAN: u64 = 1_000_000;

pub struct Files {
    engine: Arc<Engine>,
    /// The index's folder; none for an index in one file.
    folder: Option<Root>,
    /// Whether the folder is a web index, with a runtime of its own.
    is_bundle: bool,
    /// Whether browsers search by the API, rather than by themselves as on a static host.
    searches_for_browsers: bool,
    site: Site,
}

impl Files {
    pub fn new(
        index: &Path,
        site: Site,
        engine: Arc<Engine>,
        searches_for_browsers: bool,
    ) -> Result<Self> {
        let folder = index.is_dir().then(|| Root::new(index)).transpose()?;
        let is_bundle = folder.is_some() && wavetop_builder::settings(index)?.target == Target::Web;
        Ok(Self {
            engine,
            folder,
            is_bundle,
            searches_for_browsers: searches_for_browsers || !is_bundle,
            site,
        })
    }

    /// The search page's path. At the root, a site's own files could hide it or its scripts.
    pub fn search_page(&self) -> String {
        if self.site.is_empty() {
            "/".to_owned()
        } else {
            format!("/{INDEX_FOLDER}/")
        }
    }

    pub fn into_service(self) -> MethodRouter {
        get(answer).with_state(Arc::new(self))
    }

    async fn respond(&self, request: Request) -> Result<Response, HttpError> {
        let url_path = request.uri().path().to_owned();
        let path = relative_path(&url_path).ok_or_else(no_such_file)?;
        let in_index = path
            .strip_prefix(INDEX_FOLDER)
            .and_then(|rest| rest.strip_prefix('/'));
        let (name, in_site) = (in_index.unwrap_or(&path), in_index.is_none());

        let file = self.find(name, in_site).await?;
        let is_manifest = |file: &PathBuf| file.ends_with(MANIFEST) && self.is_of_bundle(file);
        if self.searches_for_browsers
            && (name == MANIFEST || file.as_ref().is_some_and(is_manifest))
        {
            let described = self
                .engine
                .run(|index, _| Ok((index.stats(), index.defaults())));
            let (stats, defaults) = described.await?;
            let manifest = serde_json::json!({
                "format": stats.format, "server": true, "stats": stats, "defaults": defaults,
            });
            return Ok(Json(manifest).into_response());
        }
        if let Some(file) = file {
            let private = (!self.is_of_bundle(&file)).then_some(Extension(Private));
            return Ok((private, send(&file, request).await?).into_response());
        }
        // Relative links on a folder's page need the final slash.
        let page = format!("{name}/index.html");
        if path == INDEX_FOLDER || self.find(&page, in_site).await?.is_some() {
            let query = request.uri().query().map(|query| format!("?{query}"));
            let folder = format!("{url_path}/{}", query.unwrap_or_default());
            return Ok(Redirect::temporary(&folder).into_response());
        }
        if let Some(bytes) = wavetop_builder::runtime_file(name).filter(|_| !self.is_bundle) {
            return Ok((
                [(header::CONTENT_TYPE, content_type(Path::new(name)))],
                bytes,
            )
                .into_response());
        }
        self.stored_text(name.to_owned()).await
    }

    async fn find(&self, name: &str, in_site: bool) -> Result<Option<PathBuf>, HttpError> {
        if in_site
            && let Some(file) = self.site.find(name)
            && (self.is_of_bundle(&file) || self.site.publishes(name, &file, &self.engine).await?)
        {
            return Ok(Some(file));
        }
        // A build leaves alone whatever else its output folder holds.
        let file = self.folder.as_ref().and_then(|folder| folder.find(name));
        Ok(file.filter(|file| self.site.is_whole() || self.is_of_bundle(file)))
    }

    /// Whether a file is the manifest, a chunk or the runtime of a web index.
    fn is_of_bundle(&self, file: &Path) -> bool {
        let folder = self.folder.as_ref().filter(|_| self.is_bundle);
        let name = folder.and_then(|folder| file.strip_prefix(&folder.path).ok());
        name.is_some_and(|name| {
            name == Path::new(MANIFEST)
                || name.starts_with("data") && name.extension() == Some("bin".as_ref())
                || name
                    .to_str()
                    .and_then(wavetop_builder::runtime_file)
                    .is_some()
        })
    }

    /// Lets a hit open where its page is not served, since the index holds the text.
    async fn stored_text(&self, id: String) -> Result<Response, HttpError> {
        let document = self.engine.run(move |index, _| match index.stats() {
            stats if stats.format < 2 && stats.documents > MOST_IDS_TO_SCAN => Ok(None),
            _ => index.document(&id),
        });
        let document = document.await?.ok_or_else(no_such_file)?;
        let text = format!("{}\n\n{}", document.title, document.text);
        Ok(([(STAND_IN, "text")], text.trim_start().to_owned()).into_response())
    }
}

async fn answer(State(files): State<Arc<Files>>, request: Request) -> Response {
    let mut response = files.respond(request).await.into_response();
    let headers = response.headers_mut();
    // A rebuild must show at the next reload.
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-cache"));
    headers.insert(
        header::X_CONTENT_TYPE_OPTIONS,
        HeaderValue::from_static("nosniff"),
    );
    response
}

/// The file that a URL's path names, if it is made of plain names alone.
fn relative_path(url_path: &str) -> Option<String> {
    let mut path = percent_decode_str(url_path.strip_prefix('/')?)
        .decode_utf8()
        .ok()?
        .into_owned();
    if url_path.ends_with('/') {
        path.push_str("index.html");
    }
    let is_plain = |name: &str| {
        let reserved = name.contains('\\') || (cfg!(windows) && name.contains(':'));
        !name.is_empty() && !name.starts_with('.') && !reserved
    };
    path.split('/').all(is_plain).then_some(path)
}

async fn send(file: &Path, request: Request) -> Result<Response, HttpError> {
    let cannot_read = |error: std::io::Error| Error::Io(format!("cannot read the file: {error}"));
    if mime_guess::from_path(file)
        .iter()
        .any(|kind| kind.subtype() == "markdown")
    {
        return Ok(markdown_page(
            &tokio::fs::read(file).await.map_err(cannot_read)?,
        ));
    }
    let mut response = ServeFile::new(file)
        .try_call(request)
        .await
        .map_err(cannot_read)?;
    if response.status() == StatusCode::OK {
        response
            .headers_mut()
            .insert(header::CONTENT_TYPE, content_type(file));
    }
    // The date has whole seconds, so a browser that held it could miss a second change within one.
    let age = file
        .metadata()
        .and_then(|file| file.modified())
        .map(|time| time.elapsed());
    if !matches!(age, Ok(Ok(age)) if age.as_secs() > 1) {
        response.headers_mut().remove(header::LAST_MODIFIED);
    }
    Ok(response.map(Body::new))
}

/// Browsers show Markdown as source or save it, so it is rendered, with its scripts disabled.
fn markdown_page(source: &[u8]) -> Response {
    let policy =
        "default-src 'none'; img-src * data:; style-src 'unsafe-inline'; form-action 'none'";
    let page = include_str!("markdown.html").to_owned() + &wavetop_readers::markdown_html(source);
    ([(header::CONTENT_SECURITY_POLICY, policy)], Html(page)).into_response()
}

/// HTML declares its own encoding. Plain text cannot, and browsers would not guess UTF-8.
fn content_type(file: &Path) -> HeaderValue {
    HeaderValue::from_static(match mime_guess::from_path(file).first_raw() {
        Some("text/plain") => PLAIN_TEXT,
        kind => kind.unwrap_or("application/octet-stream"),
    })
}

fn no_such_file() -> HttpError {
    HttpError::not_found("there is no such file")
}
