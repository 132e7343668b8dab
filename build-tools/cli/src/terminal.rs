//! Writing for people, so that text from documents can never drive their terminal.
//!
//! Styles are dropped when the stream is no terminal or `NO_COLOR` is set.

use std::io::{self, BufWriter, Write};

use anstyle::{AnsiColor, Style};
use serde::Serialize;

pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();
pub const LINK: Style = AnsiColor::Cyan.on_default();
pub const MARK: Style = AnsiColor::Yellow.on_default().bold();
const ERROR: Style = AnsiColor::Red.on_default().bold();

/// Standard output for styled text. Flush it to learn of errors.
pub fn styled_output() -> impl Write {
    BufWriter::new(anstream::stdout())
}

/// Standard output for text with no styles. Flush it to learn of errors.
pub fn output() -> impl Write {
    BufWriter::new(io::stdout())
}

/// Prints a value as one line of JSON.
pub fn print_json(value: &impl Serialize) -> io::Result<()> {
    // JSON allows DEL and the C1 controls raw. They occur only in strings, where an escape is equal.
    let json = serde_json::to_string(value)?;
    let json = escape(&json, is_unsafe, |c| format!("\\u{:04x}", u32::from(c)));
    writeln!(io::stdout(), "{json}")
}

pub fn note(message: &str) {
    say(format_args!("{}", lines(message)));
}

pub fn warning(message: &str) {
    say(format_args!("{MARK}warning:{MARK:#} {}", line(message)));
}

pub fn error(message: &str) {
    say(format_args!("{ERROR}error:{ERROR:#} {}", lines(message)));
}

/// Unlike `eprintln!`, survives a closed standard error.
fn say(message: std::fmt::Arguments) {
    let _ = writeln!(anstream::stderr(), "{message}");
}

/// Text that must stay on one line, with control characters spelled out.
pub fn line(text: &str) -> String {
    escape(text, is_unsafe, spell)
}

/// Like [`line`], but keeps line breaks and tabs.
pub fn lines(text: &str) -> String {
    escape(
        &text.replace("\r\n", "\n"),
        |c| is_unsafe(c) && !matches!(c, '\n' | '\t'),
        spell,
    )
}

/// Replaces each character that is `picked`.
pub fn escape(text: &str, picked: fn(char) -> bool, replace: fn(char) -> String) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        if picked(c) {
            escaped.push_str(&replace(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// Controls, Unicode's line breaks, and the overrides that make text read backwards.
pub fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{202d}' | '\u{202e}')
}

fn spell(c: char) -> String {
    c.escape_default().to_string()
}

/// "1 document", "1,169 documents".
pub fn count(number: u64, noun: &str) -> String {
    let plural = if number == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", indicatif::HumanCount(number))
}
