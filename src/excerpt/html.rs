//! Writes a window of text as HTML in which the text can only be text.

use std::ops::Range;

/// `marks` ascend, are disjoint, and lie in `shown`.
pub(super) fn render(text: &str, shown: Range<usize>, marks: &[Range<usize>]) -> String {
    let mut html = String::with_capacity(shown.len() + 16 * marks.len());
    let mut at = shown.start;
    for mark in marks {
        push_escaped(&text[at..mark.start], &mut html);
        html.push_str("<mark>");
        push_escaped(&text[mark.clone()], &mut html);
        html.push_str("</mark>");
        at = mark.end;
    }
    push_escaped(&text[at..shown.end], &mut html);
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
