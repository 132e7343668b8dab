//! The JSON routes: `/search`, `/document` and `/health`.

use std::sync::Arc;

use axum::extract::rejection::QueryRejection;
use axum::extract::{DefaultBodyLimit, Query, Request, State};
use axum::http::StatusCode;
use axum::routing::get;
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::{Value, json};
use wavetop_core::unstable::StoredDocument;
use wavetop_core::{Error, Mode, Reading, Results, SearchOptions};

use super::engine::Engine;
use super::error::HttpError;
use super::request::{Answer, BODY_BYTES, bad_parameters, check_limit, read_object, take_string};
use crate::flags::named_range;

pub fn routes(engine: Arc<Engine>) -> Router {
    Router::new()
        .route("/search", get(search_by_url).post(search_by_body))
        .route("/document", get(document).post(read))
        .route("/health", get(health))
        .merge(super::phrases::routes())
        .method_not_allowed_fallback(async || {
            HttpError::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "method",
                "this route takes other methods",
            )
        })
        .layer(DefaultBodyLimit::max(BODY_BYTES))
        .with_state(engine)
}

/// The options that are handy in a URL.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "camelCase")]
struct SearchParameters {
    q: String,
    k: Option<usize>,
    offset: Option<usize>,
    mode: Option<Mode>,
    scorer: Option<String>,
    prefix: Option<bool>,
    excerpts: Option<bool>,
    literal: Option<bool>,
    operators: Option<bool>,
    by_section: Option<bool>,
    language: Option<String>,
    range: Option<String>,
}

async fn search_by_url(
    State(engine): State<Arc<Engine>>,
    parameters: Result<Query<SearchParameters>, QueryRejection>,
) -> Answer<Results> {
    let Query(given) = parameters.map_err(bad_parameters)?;
    let mut options = SearchOptions::default();
    options.k = given.k.unwrap_or(options.k);
    options.offset = given.offset.unwrap_or(options.offset);
    options.mode = given.mode.unwrap_or(options.mode);
    options.scorer.name = given.scorer;
    options.prefix = given.prefix.unwrap_or(options.prefix);
    options.excerpts = given.excerpts.unwrap_or(options.excerpts);
    options.literal = given.literal.unwrap_or(options.literal);
    options.operators = given.operators.unwrap_or(options.operators);
    options.by_section = given.by_section.unwrap_or(options.by_section);
    options.language = given.language;
    let range = given.range.as_deref().map(named_range).transpose();
    options
        .ranges
        .extend(range.map_err(|why| Error::Option(format!("range: {why}")))?);
    search(&engine, given.q, options).await
}

async fn search_by_body(State(engine): State<Arc<Engine>>, request: Request) -> Answer<Results> {
    let ([query], options) = read_body(&engine, request, ["query"]).await?;
    search(&engine, query, options).await
}

/// The strings of these names, and the search options that the other fields are.
async fn read_body<const N: usize>(
    engine: &Engine,
    request: Request,
    names: [&str; N],
) -> Result<([String; N], SearchOptions), HttpError> {
    let mut fields = read_object(engine, request).await?;
    let mut strings = names.map(|_| String::new());
    for (name, string) in names.iter().zip(&mut strings) {
        *string = take_string(&mut fields, name)?;
    }
    let options = serde_json::from_value(Value::Object(fields))
        .map_err(|error| Error::Option(format!("bad search options: {error}")))?;
    Ok((strings, options))
}

async fn search(
    engine: &Arc<Engine>,
    query: String,
    mut options: SearchOptions,
) -> Answer<Results> {
    let limits = engine.limits;
    check_length(engine, &query)?;
    check_limit(
        "offset plus k",
        options.offset.saturating_add(options.k),
        limits.max_hits,
        "--max-hits",
    )?;
    let results = engine.run(move |index, interrupt| {
        options.interrupt = Some(interrupt);
        index.search(&query, &options)
    });
    results.await.map(Json)
}

fn check_length(engine: &Engine, query: &str) -> Result<(), Error> {
    let (what, limit) = ("the query's length in bytes", engine.limits.max_query);
    check_limit(what, query.len(), limit, "--max-query")
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DocumentParameters {
    id: String,
}

async fn document(
    State(engine): State<Arc<Engine>>,
    parameters: Result<Query<DocumentParameters>, QueryRejection>,
) -> Answer<StoredDocument> {
    let Query(given) = parameters.map_err(bad_parameters)?;
    let document = engine
        .run(move |index, _| index.document(&given.id))
        .await?;
    Ok(Json(document.ok_or_else(no_such_document)?.into()))
}

/// A document in its blocks, with a query's matches.
async fn read(State(engine): State<Arc<Engine>>, request: Request) -> Answer<Reading> {
    let ([id, query], mut options) = read_body(&engine, request, ["id", "query"]).await?;
    check_length(&engine, &query)?;
    let reading = engine.run(move |index, interrupt| {
        options.interrupt = Some(interrupt);
        index.read(&id, &query, &options)
    });
    reading.await?.map(Json).ok_or_else(no_such_document)
}

fn no_such_document() -> HttpError {
    HttpError::not_found("no document has this id")
}

/// Takes a search's way, so it fails when searches would.
async fn health(State(engine): State<Arc<Engine>>) -> Answer<Value> {
    let documents = engine.run(|index, _| Ok(index.stats().documents)).await?;
    Ok(Json(json!({ "status": "ok", "documents": documents })))
}
