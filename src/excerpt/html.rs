//! Writes a window of text as HTML in which the text can only be text.

/// `is_marked` says of each byte of the text whether it is in a mark.
pub(super) fn render(text: &str, is_marked: &[bool]) -> String {
    let (mut html, mut rest) = (String::with_capacity(2 * text.len()), text);
    for run in is_marked.chunk_by(|a, b| a == b) {
        let (piece, later) = rest.split_at(run.len());
        html.push_str(if run[0] { "<mark>" } else { "" });
        push_escaped(piece, &mut html);
        html.push_str(if run[0] { "</mark>" } else { "" });
        rest = later;
    }
    html.truncate(html.trim_ascii_end().len());
    html
}

fn push_escaped(text: &str, html: &mut String) {
    for c in text.chars() {
        match c {
            '&' => html.push_str("&amp;"),
            '<' => html.push_str("&lt;"),
            '>' => html.push_str("&gt;"),
            '"' => html.push_str("&quot;"),
            // Control characters would command a terminal.
            '\0'..=' ' | '\x7f'..='\u{a0}' | '\u{2028}' | '\u{2029}' => {
                if !html.is_empty() && !html.ends_with(' ') {
                    html.push(' ');
                }
            }
            // A direction override that the window cuts open would reverse whatever follows it.
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {}
            _ => html.push(c),
        }
    }
}
