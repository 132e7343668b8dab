//! The loose SGML of TREC's documents and topics, in which `<` and `&` often stand for themselves.

use html5ever::data::NAMED_ENTITIES;

/// The longest tag, so that a lone `<` costs a bounded search.
const TAG_BYTES: usize = 256;

#[derive(Debug, PartialEq)]
pub(crate) enum Lexeme<'a> {
    Text(&'a str),
    /// The tag's name, in lower case.
    Open(String),
    Close(String),
}

pub(crate) fn lexemes(mut rest: &str) -> impl Iterator<Item = Lexeme<'_>> {
    std::iter::from_fn(move || {
        if let Some((length, lexeme)) = tag(rest) {
            rest = &rest[length..];
            return Some(lexeme);
        }
        let next_tag = rest
            .match_indices('<')
            .find(|(at, _)| tag(&rest[*at..]).is_some());
        let text;
        (text, rest) = rest.split_at(next_tag.map_or(rest.len(), |(at, _)| at));
        (!text.is_empty()).then_some(Lexeme::Text(text))
    })
}

/// The tag or comment that `text` starts with, and its length.
fn tag(text: &str) -> Option<(usize, Lexeme<'static>)> {
    let after = text.strip_prefix('<')?;
    let end = memchr::memchr2(b'<', b'>', &after.as_bytes()[..after.len().min(TAG_BYTES)])?;
    let inner = after[..=end].strip_suffix('>')?;
    if inner.starts_with(['!', '?']) {
        return Some((end + 2, Lexeme::Text(" ")));
    }
    let bare = inner.trim_matches('/');
    let (name, attributes) = bare.split_once(char::is_whitespace).unwrap_or((bare, ""));
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b':'));
    // "if a<b and c>d" holds no tag.
    if !is_name || !(attributes.trim().is_empty() || attributes.contains('=')) {
        return None;
    }
    let name = name.to_ascii_lowercase();
    Some((
        end + 2,
        if inner.starts_with('/') {
            Lexeme::Close(name)
        } else {
            Lexeme::Open(name)
        },
    ))
}

/// Appends `text` with its character references resolved.
pub(crate) fn push_unescaped(output: &mut String, text: &str) {
    let mut parts = text.split('&');
    output.extend(parts.next());
    for part in parts {
        let end = part.bytes().take(32).position(|byte| byte == b';');
        match end.and_then(|end| Some((character(&part[..=end])?, &part[end + 1..]))) {
            Some((character, rest)) => {
                output.push(character);
                output.push_str(rest);
            }
            None => output.extend(["&", part]),
        }
    }
}

/// `reference` ends with its semicolon.
fn character(reference: &str) -> Option<char> {
    let code = match reference.trim_end_matches(';').strip_prefix('#') {
        Some(number) => match number.strip_prefix(['x', 'X']) {
            Some(hex) => u32::from_str_radix(hex, 16).ok()?,
            None => number.parse().ok()?,
        },
        // The Federal Register's own.
        None if reference == "hyph;" => '-'.into(),
        None if reference == "blank;" => ' '.into(),
        None => NAMED_ENTITIES.get(reference)?.0,
    };
    char::from_u32(code).filter(|c| *c != '\0')
}
