//! Writing TREC runs: `qid Q0 id rank score tag`.

use std::io::{self, Write};

use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};

use crate::terminal;

const SIGNIFICANT_DIGITS: usize = 7;

/// Writes one hit. Ranks count from 1.
pub fn write_hit(
    out: &mut impl Write,
    topic: &str,
    id: &str,
    rank: usize,
    score: f64,
    tag: &str,
) -> io::Result<()> {
    writeln!(
        out,
        "{} Q0 {} {rank} {} {}",
        column(topic),
        column(id),
        decimal(score),
        column(tag)
    )
}

/// Evaluators split lines at white space, so it is percent-encoded, as are control characters.
pub fn column(text: &str) -> String {
    terminal::escape(
        text,
        |c| c.is_whitespace() || terminal::is_unsafe(c),
        |c| utf8_percent_encode(&c.to_string(), NON_ALPHANUMERIC).to_string(),
    )
}

/// The score exactly, because evaluators sort by it and would see ties in rounded ones.
fn decimal(score: f64) -> String {
    let mut text = score.to_string();
    let significant = text
        .trim_start_matches(['-', '0', '.'])
        .replace('.', "")
        .len();
    if !text.contains('.') {
        text.push_str(".0");
    }
    text + &"0".repeat(SIGNIFICANT_DIGITS.saturating_sub(significant))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scores_are_exact_and_have_seven_digits() {
        assert_eq!(decimal(3.0), "3.0000000");
        assert_eq!(decimal(-0.25), "-0.2500000");
        assert_eq!(decimal(1e-6), "0.000001000000");
        assert_eq!(decimal(1.0 / 3.0), "0.3333333333333333");
    }
}
