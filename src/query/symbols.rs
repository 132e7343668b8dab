//! The operators, flags and sigils in a query.
//!
//! | typed | element | the words beside it |
//! |---|---|---|
//! | `->>` | the operator | as they are |
//! | `--force`, `$PATH` | the word with its sigil | count for less |
//! | `-l` | the flag, where that is likelier than an exclusion | count for less |

use std::ops::Range;

use super::syntax::{Sign, Stretch};
use super::{Element, Lexicon, Slot};
use crate::analysis::symbols;
use crate::components::marked_terms::symbol_term;
use crate::error::gather;
use crate::{ElementKind, Occur, Result};

/// One occurrence must beat a title that has the bare word.
const SIGIL_WEIGHT: f64 = 2.0;
/// Words this short are seldom worth excluding.
const LONGEST_FLAG: usize = 2;

/// An element for each symbol that the collection has. The stretches are marked to agree.
pub(super) fn read(
    lexicon: &Lexicon<'_>,
    stretches: &mut [Stretch<'_>],
    excludes_from_all: bool,
) -> Result<Vec<Element>> {
    let is_alone = stretches.len() == 1;
    let elements = gather(stretches.iter_mut().map(|stretch| {
        if stretch.sign == Sign::Minus && !stretch.quoted {
            // An exclusion with nothing to exclude from would find nothing.
            reread_as_flag(lexicon, stretch, is_alone && !excludes_from_all)?;
        }
        let spans = symbols(if stretch.sign == Sign::Minus {
            ""
        } else {
            stretch.text
        });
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
    // What is quoted with words, or may be mere punctuation, brings in no hit of its own.
    let is_aside = stretch.quoted && !is_all || symbol.len() == 1 && !is_alone;
    let has_word = symbol.bytes().any(|byte| byte.is_ascii_alphabetic());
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
        if has_word { SIGIL_WEIGHT } else { 1.0 },
        vec![vec![slot]],
    )))
}

/// `-rf` is a flag if the collection has it as one, and it is short or never occurs without its dash.
fn reread_as_flag(lexicon: &Lexicon<'_>, stretch: &mut Stretch<'_>, is_futile: bool) -> Result<()> {
    let (flag, word) = (
        symbol_term(stretch.written),
        stretch.text.to_ascii_lowercase(),
    );
    let totals = gather(
        [flag, word]
            .iter()
            .map(|term| lexicon.totals(&Slot::of(term))),
    )?;
    let is_likelier = stretch.text.len() <= LONGEST_FLAG || totals[0].cf == totals[1].cf;
    if totals[0].df > 0 && (is_futile || is_likelier) {
        (stretch.sign, stretch.text) = (Sign::None, stretch.written);
    }
    Ok(())
}
