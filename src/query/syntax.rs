//! Cuts a query into signed words and quoted phrases. No text is a syntax error.

use crate::{Error, Result, limits};

/// The operator before a stretch.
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
    /// With its sign, if it is not quoted.
    pub written: &'a str,
    pub quoted: bool,
    pub sign: Sign,
    /// It runs to the query's very end, so its last word may be unfinished.
    pub open: bool,
    /// It starts with a flag or a sigil that the collection has. The syntax alone cannot tell.
    pub has_sigil: bool,
}

/// The stretches of `query`, in order. An unclosed quote runs to the end. In a `literal` query,
/// signs and quotes are mere punctuation.
pub(crate) fn parse(query: &str, literal: bool) -> Result<Vec<Stretch<'_>>> {
    if query.len() > limits::QUERY_BYTES {
        return Err(Error::Limit(format!(
            "the query has {} bytes; the limit is {}",
            query.len(),
            limits::QUERY_BYTES
        )));
    }
    let is_quote = |c| !literal && is_quote(c);
    let mut stretches = Vec::new();
    let mut rest = query.trim_start_matches(is_space);
    // The hyphen of `"write ahead"-log` is inside a word.
    let mut after_space = true;
    while !rest.is_empty() {
        let start = rest;
        let sign = if after_space && !literal {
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
            stretches.push(Stretch {
                text,
                written: &start[..start.len() - tail.len()],
                quoted,
                sign,
                open,
                has_sigil: false,
            });
        }
        if quoted {
            tail = tail.strip_prefix(is_quote).unwrap_or(tail);
        }
        rest = tail.trim_start_matches(is_space);
        after_space = rest.len() < tail.len();
    }
    Ok(stretches)
}

/// A sign counts only directly before a word or a quote.
fn sign_of(stretch: &str) -> Sign {
    let mut chars = stretch.chars();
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
        let stretches = parse(query, false).unwrap().into_iter().map(|stretch| {
            let sign = ["", "must ", "not "][stretch.sign as usize];
            let quote = if stretch.quoted { "'" } else { "" };
            format!(
                "{sign}{quote}{}{quote}{}",
                stretch.text,
                if stretch.open { "…" } else { "" }
            )
        });
        stretches.collect::<Vec<_>>().join("|")
    }

    #[test]
    fn cuts_words_phrases_and_signs() {
        for (query, stretches) in [
            ("", ""),
            (" \"\" ", ""),
            ("a +b\u{3000}-c", "a|must b|not c…"),
            ("x\"a b\"y -“c d”", "x|'a b'|y|not 'c d'"),
            ("a \"b c", "a|'b c'…"),
            ("\"b c ", "'b c '"),
            ("write-ahead - --flag c++ ", "write-ahead|-|--flag|c++"),
            ("\"a b\"-c -", "'a b'|-c|-…"),
        ] {
            assert_eq!(show(query), stretches, "{query}");
        }
    }

    #[test]
    fn refuses_a_query_past_the_limit() {
        assert!(parse(&"a".repeat(limits::QUERY_BYTES), false).is_ok());
        assert_eq!(
            parse(&"a".repeat(limits::QUERY_BYTES + 1), false)
                .unwrap_err()
                .code(),
            "limit"
        );
    }
}
