//! The operators, flags and sigils in a query.
//!
//! | typed | element | the words beside it |
//! |---|---|---|
//! | `->>` | the operator | as they are |
//! | `--force`, `$PATH` | the word with its sigil | count for less |
//! | `-l` | the flag, where that is likelier than an exclusion | count for less |
//! | `-250` | the negative number, where the collection has it | as they are |

use std::ops::Range;

use super::syntax::{Sign, Stretch};
use super::{Element, Lexicon, Slot};
use crate::analysis::{is_negative_number, symbols};
use crate::components::marked_terms::symbol_term;
use crate::error::gather;
use crate::{ElementKind, Occur, Result, SearchOptions};

/// One occurrence must beat a title that has the bare word.
const SIGIL_WEIGHT: f64 = 2.0;
/// Words this short are seldom worth excluding.
const LONGEST_FLAG: usize = 2;

/// An element for each symbol that the collection has. The stretches are marked to agree.
pub(super) fn read(
    lexicon: &Lexicon<'_>,
    stretches: &mut [Stretch<'_>],
    options: &SearchOptions,
) -> Result<Vec<Element>> {
    let is_alone = stretches.len() == 1;
    let elements = gather(stretches.iter_mut().map(|stretch| {
        let is_sought = stretch.sign != Sign::Minus && stretch.modifiers.prefix.is_none();
        let spans = symbols(if is_sought && lexicon.can().marked_terms {
            stretch.text
        } else {
            ""
        });
        let text = stretch.text;
        let spans =
            spans.filter(|it| options.reads_operators() || !is_negative_number(&text[it.clone()]));
        gather(spans.map(|span| element(lexicon, stretch, span, is_alone)))
    }))?;
    Ok(elements.into_iter().flatten().flatten().collect())
}

fn element(
    lexicon: &Lexicon<'_>,
    stretch: &mut Stretch<'_>,
    span: Range<usize>,
    is_alone: bool,
) -> Result<Option<Element>> {
    let (symbol, is_all) = (
        &stretch.text[span.clone()],
        span.len() == stretch.text.len(),
    );
    let slot = Slot::of(&symbol_term(symbol));
    // Within a name, two colons are a dot.
    if symbol == "::" && !is_all || lexicon.totals(&slot)?.df == 0 {
        return Ok(None);
    }
    // What is quoted with words, or may be mere punctuation, brings in no hit of its own. Nor does
    // the start of a number.
    let is_aside =
        stretch.quoted && !is_all || symbol.len() == 1 && !is_alone || is_negative_number(symbol);
    let has_word = symbol.bytes().any(|byte| byte.is_ascii_alphanumeric());
    stretch.has_sigil |= has_word && span.start == 0 && !is_aside;
    let occur = if is_aside {
        Occur::Bonus
    } else {
        Occur::Optional
    };
    Ok(Some(Element::new(
        ElementKind::Symbol,
        symbol,
        occur,
        if has_word { SIGIL_WEIGHT } else { 1.0 } * stretch.modifiers.weight.unwrap_or(1.0),
        vec![vec![slot]],
    )))
}

/// Takes a minus for part of its word, where that is likelier than an exclusion.
///
/// `-rf` is a flag if the collection has it as one, and it is short or never occurs without its dash.
/// `-250` is a negative number if the collection has that number.
pub(super) fn reread_dash(
    lexicon: &Lexicon<'_>,
    stretch: &mut Stretch<'_>,
    is_futile: bool,
    options: &SearchOptions,
) -> Result<()> {
    if stretch.sign != Sign::Minus || stretch.quoted || !lexicon.can().marked_terms {
        return Ok(());
    }
    let is_number = |byte: u8| byte.is_ascii_digit() || b".,%".contains(&byte);
    let is_symbol = if stretch.text.bytes().all(is_number) {
        let number = symbols(stretch.written).next().unwrap_or_default();
        let term = Slot::of(&symbol_term(&stretch.written[number]));
        options.operators && lexicon.totals(&term)?.df > 0
    } else {
        let terms = [
            symbol_term(stretch.written),
            stretch.text.to_ascii_lowercase(),
        ];
        let totals = gather(terms.iter().map(|term| lexicon.totals(&Slot::of(term))))?;
        let is_likelier = stretch.text.len() <= LONGEST_FLAG || totals[0].cf == totals[1].cf;
        totals[0].df > 0 && (is_futile || is_likelier)
    };
    if is_symbol {
        (stretch.sign, stretch.text) = (Sign::None, stretch.written);
    }
    Ok(())
}
