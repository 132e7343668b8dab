//! How the owner's numbers are written, in documents and in a query's ranges.

use std::str::FromStr;

use crate::{Error, Result};

/// The numbers from one to another, both included.
///
/// As text it is `LOW..HIGH`, where either end may be left out, and may be a date. In JSON it is
/// that text, or `[low, high]` with `null` for an open end.
///
/// ```
/// use wavetop_core::NumberRange;
///
/// assert_eq!("10..".parse(), Ok(NumberRange { low: 10.0, high: f64::INFINITY }));
/// let year: NumberRange = "1970-01-01..1970-12-31".parse()?;
/// assert_eq!((year.low, year.high.ceil()), (0.0, 365.0));
/// # Ok::<(), wavetop_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct NumberRange {
    /// The least.
    pub low: f64,
    /// The greatest.
    pub high: f64,
}

impl NumberRange {
    /// A date as the upper end takes in all of its day.
    fn end(text: &str, open: f64) -> Result<f64> {
        let text = text.trim_ascii();
        let end = match parse_date(text) {
            Some(day) if open > 0.0 => Some((day + 1.0).next_down()),
            _ if text.is_empty() => Some(open),
            _ => parse_number(text),
        };
        end.ok_or_else(|| {
            Error::Option(format!(
                "expected a number or a date as YYYY-MM-DD, found \"{text}\""
            ))
        })
    }
}

impl FromStr for NumberRange {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let dots = text.as_bytes().windows(2).position(|two| two == b"..");
        match dots.map(|at| (&text[..at], &text[at + 2..])) {
            // 1...5 could end at 5, or at .5.
            Some((low, high)) if !high.starts_with('.') => Ok(Self {
                low: Self::end(low, f64::NEG_INFINITY)?,
                high: Self::end(high, f64::INFINITY)?,
            }),
            _ => Err(Error::Option(format!(
                "expected a range as LOW..HIGH, found \"{text}\""
            ))),
        }
    }
}

#[cfg(feature = "serde")]
mod json {
    use serde::de::{self, Error};

    use super::NumberRange;

    impl serde::Serialize for NumberRange {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            [self.low, self.high]
                .map(|end| end.is_finite().then_some(end))
                .serialize(serializer)
        }
    }

    impl<'de> serde::Deserialize<'de> for NumberRange {
        fn deserialize<D: de::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_any(TextOrEnds)
        }
    }

    struct TextOrEnds;

    impl<'de> de::Visitor<'de> for TextOrEnds {
        type Value = NumberRange;

        fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            f.write_str("a range as \"LOW..HIGH\" or [low, high]")
        }

        fn visit_str<E: Error>(self, text: &str) -> Result<NumberRange, E> {
            text.parse().map_err(E::custom)
        }

        fn visit_seq<A: de::SeqAccess<'de>>(self, mut ends: A) -> Result<NumberRange, A::Error> {
            let mut next = || ends.next_element::<Option<f64>>();
            match [next()?, next()?, next()?] {
                [Some(low), Some(high), None] => Ok(NumberRange {
                    low: low.unwrap_or(f64::NEG_INFINITY),
                    high: high.unwrap_or(f64::INFINITY),
                }),
                _ => Err(A::Error::custom("expected a range's two ends")),
            }
        }
    }
}

/// A finite decimal number, or a date as its days since 1970-01-01.
pub fn parse_number(text: &str) -> Option<f64> {
    parse_decimal(text).or_else(|| parse_date(text))
}

/// A finite decimal number, correctly rounded.
pub(crate) fn parse_decimal(text: &str) -> Option<f64> {
    // JavaScript's parser is there already, and Rust's would add 12 kB to every first search.
    #[cfg(all(feature = "js", target_family = "wasm"))]
    let number = {
        let is_decimal = |byte| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-');
        (!text.is_empty() && text.bytes().all(is_decimal))
            .then(|| wasm_bindgen::JsValue::from_str(text).unchecked_into_f64())
    };
    #[cfg(not(all(feature = "js", target_family = "wasm")))]
    let number = text.parse::<f64>().ok();
    number.filter(|number| number.is_finite())
}

/// `YYYY-MM-DD` in the Gregorian calendar.
fn parse_date(text: &str) -> Option<f64> {
    let mut parts = text.split('-');
    let mut part = |digits: usize| {
        let is_digits = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit());
        let part = parts.next().filter(|part| part.len() == digits);
        part.filter(is_digits)?.parse::<i32>().ok()
    };
    let (year, month, day) = (part(4)?, part(2)?, part(2)?);
    // Years that start in March have their leap day last.
    let month_start = |month: i32| {
        let (year, month) = (
            year + (month - 3).div_euclid(12),
            (month - 3).rem_euclid(12),
        );
        let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
        365 * year + leap_days + (153 * month + 2) / 5
    };
    const EPOCH: i32 = 719_468;
    let days = 1..=month_start(month + 1) - month_start(month);
    let is_valid = parts.next().is_none() && (1..=12).contains(&month) && days.contains(&day);
    is_valid.then(|| f64::from(month_start(month) + day - 1 - EPOCH))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_numbers_and_dates() {
        for (text, number) in [
            ("-1.5e2", -150.0),
            ("1970-01-01", 0.0),
            ("1969-12-31", -1.0),
            ("2000-02-29", 11_016.0),
            ("2024-12-31", 20_088.0),
        ] {
            assert_eq!(parse_number(text), Some(number), "{text}");
        }
        for text in [
            "",
            "nan",
            "1e999",
            "1900-02-29",
            "2024-13-01",
            "2024-1-1",
            "1,5",
        ] {
            assert_eq!(parse_number(text), None, "{text}");
        }
    }
}
