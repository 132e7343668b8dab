//! The routes `/count`, `/next`, `/concordance` and `/overlap`.

use std::sync::Arc;

use axum::extract::rejection::QueryRejection;
use axum::extract::{Query, Request, State};
use axum::routing::get;
use axum::{Json, Router};
use wavetop_core::Error;
use wavetop_core::unstable::{PhraseAnswer, Question};

use super::engine::Engine;
use super::request::{Answer, bad_parameters, check_limit, read_object, take_string};

type Parameters = Result<Query<Vec<(String, String)>>, QueryRejection>;

pub fn routes() -> Router<Arc<Engine>> {
    let add = |router: Router<_>, name: &'static str| {
        let by_url = async move |State(engine), given| by_url(engine, name, given).await;
        let by_body = async move |State(engine), request| by_body(engine, name, request).await;
        router.route(&format!("/{name}"), get(by_url).post(by_body))
    };
    Question::NAMES.into_iter().fold(Router::new(), add)
}

async fn by_url(engine: Arc<Engine>, name: &str, given: Parameters) -> Answer<PhraseAnswer> {
    let given = given.map_err(bad_parameters)?.0.into_iter();
    let (texts, options): (Vec<_>, Vec<_>) = given.partition(|(name, _)| name == "q");
    let Ok([(_, text)]) = <[_; 1]>::try_from(texts) else {
        return Err(Error::Option("the address needs one parameter named `q`".into()).into());
    };
    let options = options
        .into_iter()
        .map(|(name, it)| (name, it.parse().ok()));
    ask(&engine, Question::new(name, options)?, text).await
}

async fn by_body(engine: Arc<Engine>, name: &str, request: Request) -> Answer<PhraseAnswer> {
    let mut fields = read_object(&engine, request).await?;
    let text = take_string(&mut fields, "query")?;
    fields.retain(|_, value| !value.is_null());
    let options = fields.into_iter().map(|(name, it)| (name, it.as_f64()));
    ask(&engine, Question::new(name, options)?, text).await
}

/// An offset costs no more than the first page does, so only `k` is held to the most hits.
async fn ask(engine: &Arc<Engine>, question: Question, text: String) -> Answer<PhraseAnswer> {
    let limits = engine.limits;
    let what = "the text's length in bytes";
    check_limit(what, text.len(), limits.max_query, "--max-query")?;
    check_limit("k", question.k(), limits.max_hits, "--max-hits")?;
    let answer = engine.run(move |index, _| question.ask(index, &text));
    answer.await.map(Json)
}
