//! The operators that narrow a search: `AND`, `OR` and `NOT`, `word*`, `=word`, `word^2`, and the
//! fields `title:`, `path:`, `ext:` and `like:`.
//!
//! None has a search of its own. Each changes the clauses that the planner makes anyway:
//!
//! | typed | becomes |
//! |---|---|
//! | `a AND b`, `a NOT b` | `+a +b`, and `a -b` |
//! | `a OR b` | one clause with the elements of both |
//! | `word*` | an unfinished word |
//! | `=word` | an element that counts just that form |
//! | `title:word`, `path:house`, `ext:pdf` | a [condition](conditions): an element that scores nothing |
//! | `like:ID` | a clause of that document's most telling words, and a condition that leaves it out |
//!
//! People also search for SQL, C and mathematics. So whatever is not surely an operator is text.
//! Only the whole engine has this module's code.

pub(crate) mod conditions;
mod connectives;
mod scanner;
pub(crate) mod similar;

use super::readings::Group;
use super::syntax::Stretch;
use super::{Element, Lexicon, symbols};
use crate::whole::Whole;
use crate::{Analyzer, Error, Occur, Result, SearchOptions};

/// What the operators say of one word or phrase.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Modifiers {
    pub prefix: Option<Prefix>,
    pub is_exact: bool,
    pub has_star: bool,
    pub weight: Option<f64>,
    /// The same number for all alternatives that `OR` joins.
    pub choice: Option<usize>,
}

/// A name and a colon, which say where a word is looked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Prefix {
    Title,
    Path,
    Extension,
    Like,
}

const PREFIXES: [(&str, Prefix); 5] = [
    ("title:", Prefix::Title),
    ("path:", Prefix::Path),
    ("ext:", Prefix::Extension),
    ("filetype:", Prefix::Extension),
    ("like:", Prefix::Like),
];

impl Prefix {
    /// The prefix that a text starts with, and the rest. `path::join` has none.
    fn split(text: &str) -> Option<(Self, &str)> {
        PREFIXES.iter().find_map(|&(name, prefix)| {
            let rest = text.strip_prefix(name)?;
            (!rest.starts_with(':')).then_some((prefix, rest))
        })
    }
}

impl Modifiers {
    /// Whether the stretch is about documents' ids, and so has no words to search for.
    pub fn is_about_ids(&self) -> bool {
        self.prefix.is_some_and(|prefix| prefix != Prefix::Title)
    }

    /// Whether a hit needs more than just some form of the word.
    pub fn is_strict(&self) -> bool {
        self.is_exact || self.choice.is_some() || self.prefix == Some(Prefix::Title)
    }
}

/// The stretches of a query with its operators applied. `plain` are those without that.
pub(super) fn read<'q>(
    query: &'q str,
    plain: &[Stretch<'q>],
    lexicon: &Lexicon<'_>,
    options: &SearchOptions,
) -> Result<Vec<Stretch<'q>>> {
    Whole::required()?;
    let mut tokens = scanner::scan(query, plain, options.prefix)?;
    for token in &mut tokens {
        // The dash of `--force OR -f` excludes nothing.
        symbols::reread_dash(lexicon, &mut token.stretch, false, options)?;
    }
    let stretches = connectives::join(query, tokens)?;
    for Stretch { modifiers, .. } in &stretches {
        let lacking = match lexicon.settings.analyzer {
            Analyzer::Plain if modifiers.prefix == Some(Prefix::Title) => {
                "title: needs the text analyzer, since the plain one has just one field"
            }
            Analyzer::Text if modifiers.is_exact && !lexicon.can().marked_terms => {
                "=word needs an index of format 2 or later; build it again"
            }
            _ => continue,
        };
        return Err(Error::Unsupported(lacking.to_owned()));
    }
    Ok(stretches)
}

/// A quick test that misses no operator, and spares most queries the whole engine.
pub(super) fn may_occur_in(stretches: &[Stretch<'_>]) -> bool {
    // `AND` alone asks about that word.
    let is_connective = |it: &Stretch<'_>| is_connective(it.written) && stretches.len() > 1;
    stretches
        .iter()
        .any(|it| is_connective(it) || may_be_modified(it))
}

fn is_connective(written: &str) -> bool {
    matches!(written, "AND" | "OR" | "NOT")
}

fn may_be_modified(stretch: &Stretch<'_>) -> bool {
    let text = stretch.text.trim_start_matches(['+', '-']);
    let has = |test: fn(&[u8]) -> bool| text.as_bytes().windows(2).any(test);
    !stretch.quoted
        && (Prefix::split(text).is_some()
            || matches!(
                text.as_bytes(),
                [b'=', b'A'..=0xff, ..] | [.., b'0'..=0xff, b'*']
            )
            || has(|two| matches!(two, [b'^', b'0'..=b'9' | b'.'])))
}

/// The elements of each clause: one clause for each group, or for all alternatives of a choice.
pub(super) fn clauses_of(groups: Vec<Group>) -> Vec<Vec<Element>> {
    let mut clauses: Vec<Vec<Element>> = Vec::with_capacity(groups.len());
    // For each choice, the place of its clause.
    let mut choices: Vec<(usize, usize)> = Vec::new();
    for group in groups {
        let (mut elements, modifiers) = (group.elements, group.modifiers);
        if modifiers == Modifiers::default() || Whole::required().is_err() {
            clauses.push(elements);
            continue;
        }
        for element in &mut elements {
            element.info.weight *= modifiers.weight.unwrap_or(1.0);
        }
        if modifiers.prefix == Some(Prefix::Title) {
            // The title decides which documents are hits, and the word ranks them as usual.
            let in_title = elements.iter().map(conditions::in_title).collect();
            let mut words = std::mem::replace(&mut elements, in_title);
            if words[0].info.occur != Occur::Excluded {
                words.iter_mut().for_each(|it| it.info.occur = Occur::Bonus);
                clauses.push(words);
            }
        }
        match choices.iter().find(|it| Some(it.0) == modifiers.choice) {
            Some(&(_, place)) => add_alternative(&mut clauses[place], elements),
            None => {
                choices.extend(modifiers.choice.map(|choice| (choice, clauses.len())));
                clauses.push(elements);
            }
        }
    }
    clauses
}

fn add_alternative(clause: &mut Vec<Element>, alternative: Vec<Element>) {
    let label = &mut clause[0].label;
    if !label.is_empty() && !alternative[0].label.is_empty() {
        *label = [label, " OR ", &alternative[0].label].concat();
    }
    clause.extend(alternative);
}

/// An error that points at `place`, which is a part of `query`.
fn unreadable(query: &str, place: &str, message: &str) -> Error {
    let offset = place.as_ptr().addr() - query.as_ptr().addr();
    Error::Syntax {
        message: message.to_owned(),
        position: query[..offset].chars().count(),
    }
}
