//! Cuts a query into signed words and quoted phrases. No text is a syntax error.

use crate::{Error, Result, limits};

/// The operator before a piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    None,
    /// Required.
    Plus,
    /// Excluded.
    Minus,
}

/// What stands between spaces or between quotes, not yet analysed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stretch<'a> {
    /// Without its sign and quotes.
    pub text: &'a str,
    pub quoted: bool,
    pub sign: Sign,
    /// It runs to the query's very end, so its last word may be unfinished.
    pub open: bool,
}

/// The pieces of `query`, in order. An unclosed quote runs to the end.
pub(crate) fn parse(query: &str) -> Result<Vec<Stretch<'_>>> {
    if query.len() > limits::QUERY_BYTES {
        return Err(Error::Limit(format!(
            "the query has {} bytes; the limit is {}",
            query.len(),
            limits::QUERY_BYTES
        )));
    }
    let mut pieces = Vec::new();
    let mut rest = query.trim_start_matches(is_space);
    // The hyphen of `"write ahead"-log` is inside a word.
    let mut after_space = true;
    while !rest.is_empty() {
        let sign = if after_space {
            sign_of(rest)
        } else {
            Sign::None
        };
        if sign != Sign::None {
            rest = &rest[1..];
        }
        let inside = rest.strip_prefix(is_quote);
        let quoted = inside.is_some();
        let body = inside.unwrap_or(rest);
        let end = body.find(|c| is_quote(c) || !quoted && is_space(c));
        let (text, mut tail) = body.split_at(end.unwrap_or(body.len()));
        if !text.is_empty() {
            let open = tail.is_empty() && !text.ends_with(is_space);
            pieces.push(Stretch {
                text,
                quoted,
                sign,
                open,
            });
        }
        if quoted {
            tail = tail.strip_prefix(is_quote).unwrap_or(tail);
        }
        rest = tail.trim_start_matches(is_space);
        after_space = rest.len() < tail.len();
    }
    Ok(pieces)
}

/// A sign counts only directly before a word or a quote.
fn sign_of(piece: &str) -> Sign {
    let mut chars = piece.chars();
    let sign = match chars.next() {
        Some('+') => Sign::Plus,
        Some('-') => Sign::Minus,
        _ => return Sign::None,
    };
    let starts_element = |c: char| {
        c.is_ascii_alphanumeric() || matches!(c, '"' | '_') || !c.is_ascii() && !is_space(c)
    };
    if chars.next().is_some_and(starts_element) {
        sign
    } else {
        Sign::None
    }
}

/// Phones and input methods type these in place of `"`.
fn is_quote(c: char) -> bool {
    matches!(c, '"' | '“' | '”' | '„' | '«' | '»' | '＂')
}

fn is_space(c: char) -> bool {
    matches!(c, '\0'..=' ' | '\u{85}' | '\u{a0}' | '\u{2000}'..='\u{200a}')
        || matches!(
            c,
            '\u{2028}' | '\u{2029}' | '\u{202f}' | '\u{205f}' | '\u{3000}'
        )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn show(query: &str) -> String {
        let pieces = parse(query).unwrap().into_iter().map(|piece| {
            let sign = ["", "must ", "not "][piece.sign as usize];
            let quote = if piece.quoted { "'" } else { "" };
            format!(
                "{sign}{quote}{}{quote}{}",
                piece.text,
                if piece.open { "…" } else { "" }
            )
        });
        pieces.collect::<Vec<_>>().join("|")
    }

    #[test]
    fn cuts_words_phrases_and_signs() {
        for (query, pieces) in [
            ("", ""),
            (" \"\" ", ""),
            ("a +b\u{3000}-c", "a|must b|not c…"),
            ("x\"a b\"y -“c d”", "x|'a b'|y|not 'c d'"),
            ("a \"b c", "a|'b c'…"),
            ("\"b c ", "'b c '"),
            ("write-ahead - --flag c++ ", "write-ahead|-|--flag|c++"),
            ("\"a b\"-c -", "'a b'|-c|-…"),
        ] {
            assert_eq!(show(query), pieces, "{query}");
        }
    }

    #[test]
    fn refuses_a_query_past_the_limit() {
        assert!(parse(&"a".repeat(limits::QUERY_BYTES)).is_ok());
        assert_eq!(
            parse(&"a".repeat(limits::QUERY_BYTES + 1))
                .unwrap_err()
                .code(),
            "limit"
        );
    }
}
