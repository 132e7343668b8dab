//! The words of a query, grouped as they will be searched for. Nothing here reads the index.

use super::syntax::{Sign, parse};
use crate::analysis::{GAP, Kind, tokenize};
use crate::{Error, Layout, Mode, Occur, Result, SearchOptions, Settings, limits};

pub(super) struct TypedWord {
    pub folded: String,
    /// What a stemmer would be given, if it is a word that has a stem.
    pub stemmable: Option<String>,
}

/// What was written without a break: a word, an identifier, or a run of a script without spaces.
pub(super) struct Unit {
    start: usize,
    pub parts: Vec<TypedWord>,
    /// An identifier in one piece.
    pub whole: Option<TypedWord>,
}

/// Units that must occur in a row.
pub(super) struct Clause {
    pub units: Vec<Unit>,
    pub occur: Occur,
    pub quoted: bool,
    pub signed: bool,
    /// Whether its last word may go on.
    pub unfinished: bool,
}

impl Clause {
    pub fn words(&self) -> Vec<&str> {
        let mut words = Vec::new();
        for unit in &self.units {
            words.extend(unit.parts.iter().map(|word| word.folded.as_str()));
        }
        words
    }
}

pub(super) fn clauses(
    query: &str,
    settings: &Settings,
    options: &SearchOptions,
) -> Result<Vec<Clause>> {
    let mut clauses = Vec::new();
    for piece in parse(query)? {
        let units = units(piece.text, settings);
        let occur = match (&piece.sign, options.mode) {
            (Sign::Minus, _) => Occur::Excluded,
            (Sign::Plus, _) | (_, Mode::And) => Occur::Required,
            _ => Occur::Optional,
        };
        let (quoted, signed) = (piece.quoted, piece.sign != Sign::None);
        let clause = |units| Clause {
            units,
            occur,
            quoted,
            signed,
            unfinished: false,
        };
        let words: usize = units.iter().map(|unit| unit.parts.len()).sum();
        if words == 0 {
            continue;
        }
        // -e-mail excludes the phrase, not every document with an "e".
        if quoted || (signed && words <= settings.longest_phrase()) {
            clauses.push(clause(units));
        } else {
            for mut unit in units {
                unit.parts.pop_if(|word| word.folded == GAP);
                clauses.push(clause(vec![unit]));
            }
        }
        if let Some(last) = clauses.last_mut() {
            last.unfinished = options.prefix && piece.open && occur != Occur::Excluded;
        }
    }
    if clauses.len() > limits::QUERY_ELEMENTS {
        return Err(Error::Limit(format!(
            "the query has {} words and phrases; the limit is {}",
            clauses.len(),
            limits::QUERY_ELEMENTS
        )));
    }
    Ok(clauses)
}

fn units(text: &str, settings: &Settings) -> Vec<Unit> {
    let mut units: Vec<Unit> = Vec::new();
    tokenize(settings.analyzer, text, |token| {
        let word = TypedWord {
            folded: token.word.to_owned(),
            stemmable: token
                .is_stemmed(settings.analyzer)
                .then(|| token.lower.to_owned()),
        };
        match units.last_mut() {
            Some(unit) if token.kind == Kind::Whole => {
                // Pieces of an identifier come whole as well, but only all of it can stand for it.
                unit.whole = (token.span.start == unit.start).then_some(word);
            }
            Some(unit) if token.joined => {
                unit.parts.push(word);
                unit.whole = None;
            }
            _ => units.push(Unit {
                start: token.span.start,
                parts: vec![word],
                whole: None,
            }),
        }
    });
    units
}

/// The error for a phrase that is longer than the layout allows.
pub(super) fn phrase_too_long(what: &str, words: usize, settings: &Settings) -> Error {
    let remedy = "build it with `layout` full";
    Error::Unsupported(match settings.layout {
        Layout::D1R1 => format!("an index of layout d1r1 cannot search for {what}; {remedy}"),
        _ => format!(
            "{what} has {words} words, and this index allows {}; {remedy}, \
             or with `layout` dr `max_phrase` {words}",
            settings.longest_phrase()
        ),
    })
}
