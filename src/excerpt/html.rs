//! Writes a window of text as HTML in which the text can only be text.

/// Bits that say which elements a byte of the text is in. Code is the outer one.
pub(super) const CODE: u8 = 1;
pub(super) const MARK: u8 = 2;

/// `styles` has those bits for each byte of the text. Only those in `shown` become elements.
pub(super) fn render(text: &str, styles: &[u8], shown: u8) -> String {
    let (mut html, mut open) = (String::with_capacity(2 * text.len()), 0);
    for (at, c) in text.trim_end_matches(is_blank).char_indices() {
        restyle(&mut open, styles[at] & shown, &mut html);
        push_escaped(c, &mut html);
    }
    restyle(&mut open, 0, &mut html);
    html
}

#[inline]
fn restyle(open: &mut u8, wanted: u8, html: &mut String) {
    let changed = *open ^ wanted;
    if changed == 0 {
        return;
    }
    for (is_due, tag) in [
        (*open & MARK != 0, "</mark>"),
        (*open & changed & CODE != 0, "</code>"),
        (wanted & changed & CODE != 0, "<code>"),
        (wanted & MARK != 0, "<mark>"),
    ] {
        html.push_str(if is_due { tag } else { "" });
    }
    *open = wanted;
}

/// Control characters would command a terminal, so they count as spaces.
fn is_blank(c: char) -> bool {
    matches!(c, '\0'..=' ' | '\x7f'..='\u{a0}' | '\u{2028}' | '\u{2029}')
}

fn push_escaped(c: char, html: &mut String) {
    match c {
        '&' => html.push_str("&amp;"),
        '<' => html.push_str("&lt;"),
        '>' => html.push_str("&gt;"),
        '"' => html.push_str("&quot;"),
        _ if is_blank(c) => {
            if !html.is_empty() && !html.ends_with(' ') {
                html.push(' ');
            }
        }
        // A direction override that the window cuts open would reverse whatever follows it.
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {}
        _ => html.push(c),
    }
}
