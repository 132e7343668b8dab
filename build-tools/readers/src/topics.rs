//! Queries for a run: TREC topics, `id<TAB>query` lines, or BEIR's JSON Lines.

use std::collections::HashMap;
use std::path::Path;

use serde_json::Value;

use crate::encoding::{Decoding, refuse_binary};
use crate::fault::{Fault, Result, quoted};
use crate::lookahead::count_lines;
use crate::pages::prose::one_line;
use crate::records::sgml::{self, Lexeme};
use crate::source::{self, Odometer};

/// A query, and the id that a run gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Topic {
    /// Unique in its file.
    pub id: String,
    /// The query's text: a TREC topic's title.
    pub query: String,
}

/// Reads a file of topics, gzipped or not, or standard input for `-`.
///
/// ```
/// let folder = tempfile::tempdir()?;
/// let file = folder.path().join("topics.tsv");
/// std::fs::write(&file, "701\tspring tides\n702\tbarn owls")?;
///
/// let topics = wavetop_readers::read_topics(&file)?;
/// assert_eq!((&*topics[1].id, &*topics[1].query), ("702", "barn owls"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_topics(path: &Path) -> wavetop_core::Result<Vec<Topic>> {
    let read = || {
        let bytes = source::read_whole(source::open(path, &Odometer::default())?, 0)?;
        parse(&Decoding::default().decode(&bytes, None)?)
    };
    read().map_err(|fault| fault.into_error(path))
}

fn parse(text: &str) -> Result<Vec<Topic>> {
    refuse_binary(text)?;
    let topics = if text.trim_start().starts_with('<') {
        tagged(text)?
    } else {
        lines(text)?
    };
    if topics.is_empty() {
        return Err(Fault::malformed(
            "there are no topics; expected id<TAB>query lines or <top> elements",
        ));
    }
    let mut first_lines = HashMap::new();
    for (line, Topic { id, .. }) in &topics {
        if id.is_empty() {
            return Err(Fault::malformed("this topic has no id").at(*line));
        }
        if let Some(first) = first_lines.insert(id, line) {
            return Err(
                Fault::malformed(format!("topic {} is on line {first} too", quoted(id))).at(*line),
            );
        }
    }
    Ok(topics.into_iter().map(|(_, topic)| topic).collect())
}

fn lines(text: &str) -> Result<Vec<(u64, Topic)>> {
    let mut topics = Vec::new();
    // A query may itself start as `3:16` does, so the whole file has to agree.
    let mut numbered = text.lines().filter_map(numbered_line);
    let has_priorities = numbered.all(|(_, rest)| without_priority(&rest).is_some());
    for (line, text) in (1..).zip(text.lines()) {
        let text = text.trim_matches(['\u{feff}', '\x1a']);
        if text.trim().is_empty() {
            continue;
        }
        let pair = text
            .split_once('\t')
            .map(|(id, query)| cells(id.trim(), query.trim()));
        let (id, query) = pair
            .or_else(|| json_line(text))
            .or_else(|| {
                let (id, rest) = numbered_line(text)?;
                let query = without_priority(&rest).filter(|_| has_priorities);
                Some((id, query.unwrap_or(&rest).to_owned()))
            })
            .ok_or_else(|| {
                Fault::malformed(format!(
                    "expected an id, a tab and a query, and found {}",
                    quoted(text)
                ))
                .at(line)
            })?;
        let is_header = ["id", "qid", "query_id", "query-id", "topic"]
            .iter()
            .any(|name| id.eq_ignore_ascii_case(name));
        if !(is_header && topics.is_empty()) {
            topics.push((line, Topic { id, query }));
        }
    }
    Ok(topics)
}

/// Quotes around the id show that a spreadsheet put them there, and so make the query no phrase.
fn cells(id: &str, query: &str) -> (String, String) {
    let unquoted = |cell: &str| {
        Some(
            cell.strip_prefix('"')?
                .strip_suffix('"')?
                .replace("\"\"", "\""),
        )
    };
    match unquoted(id) {
        Some(id) => (id, unquoted(query).unwrap_or(query.to_owned())),
        None => (id.to_owned(), query.to_owned()),
    }
}

fn json_line(text: &str) -> Option<(String, String)> {
    let record: Value = serde_json::from_str(text).ok()?;
    let id = record.get("_id").or(record.get("id"))?;
    let query = record.get("text").or(record.get("query"))?.as_str()?;
    Some((
        id.as_str().map_or_else(|| id.to_string(), str::to_owned),
        query.to_owned(),
    ))
}

/// `12:query`, as in the Terabyte and Million Query tracks.
fn numbered_line(text: &str) -> Option<(String, String)> {
    let (id, query) = text
        .split_once(':')
        .filter(|(id, _)| id.parse::<u64>().is_ok())?;
    Some((id.to_owned(), query.trim().to_owned()))
}

/// The Million Query track of 2009 puts a priority from 1 to 4 first: `20001:1:query`.
fn without_priority(rest: &str) -> Option<&str> {
    let query = rest.strip_prefix(['1', '2', '3', '4'])?.strip_prefix(':')?;
    Some(query.trim_start())
}

/// `<top>` with `<num>` and `<title>`, closed or not, or the Web track's `<topic number>` with `<query>`.
fn tagged(text: &str) -> Result<Vec<(u64, Topic)>> {
    let lower = text.to_ascii_lowercase();
    let is_start = |at: &usize| {
        ["<top>", "<topic>", "<topic "]
            .iter()
            .any(|tag| lower[*at..].starts_with(tag))
    };
    let mut starts = lower
        .match_indices("<top")
        .map(|(at, _)| at)
        .filter(is_start)
        .peekable();
    let (mut topics, mut line, mut counted) = (Vec::new(), 1, 0);
    while let Some(start) = starts.next() {
        line += count_lines(&text.as_bytes()[counted..start]);
        counted = start;
        let element = &text[start..starts.peek().copied().unwrap_or(text.len())];
        let id = field(element, "num", "number:")
            .or_else(|| number_attribute(element))
            .unwrap_or_default();
        let query = field(element, "title", "topic:").or_else(|| field(element, "query", ""));
        let query = query.ok_or_else(|| Fault::malformed("this topic has no <title>").at(line))?;
        // The first topics are numbered 051, and their judgments 51.
        let id = id.parse::<u64>().map_or(id, |number| number.to_string());
        topics.push((line, Topic { id, query }));
    }
    Ok(topics)
}

/// The text from the tag `name` to the next tag, without the `label` that may lead it.
fn field(element: &str, name: &str, label: &str) -> Option<String> {
    let mut lexemes = sgml::lexemes(element)
        .skip_while(|lexeme| !matches!(lexeme, Lexeme::Open(open) if open == name));
    lexemes.next()?;
    let mut text = String::new();
    while let Some(Lexeme::Text(lexeme)) = lexemes.next() {
        sgml::push_unescaped(&mut text, lexeme);
    }
    let text = text.trim_start();
    let labelled = text
        .get(..label.len())
        .is_some_and(|head| head.eq_ignore_ascii_case(label));
    Some(one_line(if labelled { &text[label.len()..] } else { text }))
}

fn number_attribute(element: &str) -> Option<String> {
    let (_, value) = element.split('>').next()?.split_once("number=")?;
    value
        .trim_start_matches(['"', '\''])
        .split(['"', '\'', ' '])
        .next()
        .map(str::to_owned)
}
