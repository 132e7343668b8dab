//! The words of a query, grouped as they will be searched for. Nothing here reads the index.

use std::cell::OnceCell;
use std::ops::Range;

use super::Lexicon;
use super::lexicon::Reading;
use super::operators::Modifiers;
use super::syntax::{Sign, Stretch};
use crate::analysis::{GAP, Kind, Lexer};
use crate::{Error, Layout, Occur, Result, SearchOptions, Settings, limits};

#[derive(Clone, Default)]
pub(super) struct TypedWord {
    pub folded: String,
    /// What a stemmer would be given, if it is a word that has a stem.
    pub stemmable: Option<String>,
    /// Its bytes in its unit's text.
    pub span: Range<usize>,
    /// What [`Lexicon::read`] has found, so that a word is looked up once.
    pub reading: OnceCell<Reading>,
}

impl TypedWord {
    /// A spelling that is known to be in the collection, or is only worth anything if it is.
    pub fn spelled(folded: String) -> Self {
        Self {
            folded,
            ..Self::default()
        }
    }
}

/// What was written without a break: a word, an identifier, or a run of a script without spaces.
#[derive(Clone, Default)]
pub(super) struct Unit<'q> {
    pub text: &'q str,
    pub parts: Vec<TypedWord>,
    /// An identifier in one piece.
    pub whole: Option<TypedWord>,
}

/// Units that must occur in a row.
#[derive(Clone)]
pub(super) struct Clause<'q> {
    pub units: Vec<Unit<'q>>,
    pub occur: Occur,
    pub quoted: bool,
    /// Whether an operator requires, excludes, weighs or offers it. It is then no mere grammar.
    pub signed: bool,
    pub modifiers: Modifiers,
    /// Whether its last word may go on.
    pub unfinished: bool,
    /// Whether it is the bare word of a flag or a sigil that the collection has.
    pub has_sigil: bool,
    /// Whether it is mere grammar.
    pub is_function_word: bool,
}

impl<'q> Clause<'q> {
    pub fn parts(&self) -> impl Iterator<Item = &TypedWord> {
        self.units.iter().flat_map(|unit| &unit.parts)
    }

    pub fn words(&self) -> Vec<&str> {
        self.parts().map(|word| word.folded.as_str()).collect()
    }

    /// As it was typed, but for what stood between its units.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for unit in &self.units {
            let (first, last) = (&unit.parts[0], &unit.parts[unit.parts.len() - 1]);
            text.push_str(if text.is_empty() { "" } else { " " });
            text.push_str(&unit.text[first.span.start..last.span.end]);
        }
        text
    }

    /// Its unit, if it is one that may be read in other ways. What is quoted, excluded,
    /// starred or exact is taken as it was typed.
    pub fn free_unit(&self) -> Option<&Unit<'q>> {
        let is_fixed = self.quoted || self.modifiers.is_exact || self.modifiers.has_star;
        match &self.units[..] {
            [unit] if !is_fixed && self.occur != Occur::Excluded => Some(unit),
            _ => None,
        }
    }

    /// Its word, if it is a [free unit](Self::free_unit) of one.
    pub fn free_word(&self) -> Option<&TypedWord> {
        match &self.free_unit()?.parts[..] {
            [word] => Some(word),
            _ => None,
        }
    }
}

pub(super) fn clauses<'q>(
    stretches: &[Stretch<'q>],
    lexicon: &Lexicon<'_>,
    options: &SearchOptions,
) -> Result<Vec<Clause<'q>>> {
    let mut clauses = Vec::new();
    for (at, stretch) in stretches.iter().enumerate() {
        // Only between words does it stand for "and". Elsewhere it is the operator.
        if stretch.text == "&" && (at == 0 || at + 1 == stretches.len()) {
            continue;
        }
        let units = units(stretch.text, lexicon);
        let (occur, modifiers) = (stretch.occur(options.mode), stretch.modifiers);
        let (quoted, has_sign) = (stretch.quoted, stretch.sign != Sign::None);
        let is_alternative = modifiers.choice.is_some();
        let clause = |units| Clause {
            units,
            occur,
            quoted,
            signed: has_sign || is_alternative || modifiers.weight.is_some(),
            modifiers,
            unfinished: false,
            has_sigil: stretch.has_sigil,
            is_function_word: false,
        };
        let words: usize = units.iter().map(|unit| unit.parts.len()).sum();
        if words == 0 {
            continue;
        }
        // -e-mail excludes the phrase, not every document with an "e".
        if quoted || is_alternative || (has_sign && words <= lexicon.settings.longest_phrase()) {
            clauses.push(clause(units));
        } else {
            for mut unit in units {
                unit.parts.pop_if(|word| word.folded == GAP);
                clauses.push(clause(vec![unit]));
            }
        }
        if let Some(last) = clauses.last_mut() {
            let is_being_typed = options.prefix && stretch.open && occur != Occur::Excluded;
            last.unfinished = modifiers.has_star || is_being_typed && !modifiers.is_exact;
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

pub(super) fn units<'q>(text: &'q str, lexicon: &Lexicon<'_>) -> Vec<Unit<'q>> {
    let analyzer = lexicon.settings.analyzer;
    // Two colons join as a dot does. A name so joined has no whole, so it needs phrases.
    let joins_colons =
        lexicon.can().marked_terms && lexicon.settings.longest_phrase() == usize::MAX;
    let (mut units, mut start): (Vec<Unit<'q>>, _) = (Vec::new(), 0);
    Lexer::new(analyzer, lexicon.can()).tokenize(text, |token| {
        let end = start + units.last().map_or(0, |unit| unit.text.len());
        let has_colons = joins_colons && text.get(end..token.span.start) == Some("::");
        if units.is_empty() || !token.joined && !has_colons {
            start = token.span.start;
            units.push(Unit::default());
        }
        let Some(unit) = units.last_mut() else { return };
        let word = TypedWord {
            folded: token.word.to_owned(),
            stemmable: token.is_stemmed(analyzer).then(|| token.lower.to_owned()),
            span: token.span.start - start..token.span.end - start,
            reading: OnceCell::new(),
        };
        unit.text = &text[start..token.span.end];
        if token.kind == Kind::Whole {
            // Pieces of an identifier come whole as well, but only all of it can stand for it.
            unit.whole = (word.span.start == 0).then_some(word);
        } else {
            unit.parts.push(word);
            unit.whole = None;
        }
    });
    units
}

/// The error for a phrase that is longer than the layout allows.
pub(crate) fn phrase_too_long(what: &str, words: usize, settings: &Settings) -> Error {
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
