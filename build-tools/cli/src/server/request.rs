//! What all JSON routes need to read a request, and to hold it to the server's limits.

use axum::Json;
use axum::body::Bytes;
use axum::extract::rejection::QueryRejection;
use axum::extract::{FromRequest, Request};
use axum::http::StatusCode;
use serde_json::{Map, Value};
use wavetop_core::Error;

use super::engine::Engine;
use super::error::HttpError;

/// Room for the longest query and formulas that the core takes, even with every byte escaped.
pub const BODY_BYTES: usize = 512 * 1024;

pub type Answer<T> = Result<Json<T>, HttpError>;

/// Takes JSON under any content type, which spares browsers a preflight and `curl` a header.
pub async fn read_object(
    engine: &Engine,
    request: Request,
) -> Result<Map<String, Value>, HttpError> {
    let body = engine
        .within_time(Bytes::from_request(request, &()))
        .await?;
    let body = body.map_err(|rejection| match rejection.status() {
        status @ StatusCode::PAYLOAD_TOO_LARGE => HttpError::new(
            status,
            "limit",
            format!("the body is over {BODY_BYTES} bytes"),
        ),
        status => HttpError::new(status, "io", rejection.body_text()),
    })?;
    Ok(serde_json::from_slice(&body)
        .map_err(|error| Error::Option(format!("the body is not a JSON object: {error}")))?)
}

/// Takes a string that a body must have out of its fields.
pub fn take_string(fields: &mut Map<String, Value>, name: &str) -> Result<String, Error> {
    match fields.remove(name) {
        Some(Value::String(string)) => Ok(string),
        _ => Err(Error::Option(format!(
            "the body needs a string named `{name}`"
        ))),
    }
}

/// Refuses a value past a limit of this server's, which is set with `flag`. The core's own limits
/// are left to the core.
pub fn check_limit(what: &str, value: usize, limit: usize, flag: &str) -> Result<(), Error> {
    if value > limit {
        return Err(Error::Limit(format!(
            "{what} is {value}; this server's limit is {limit} ({flag})"
        )));
    }
    Ok(())
}

pub fn bad_parameters(rejection: QueryRejection) -> Error {
    Error::Option(rejection.body_text())
}
