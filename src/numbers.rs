//! How the owner's numbers are written, in documents and in a query's ranges.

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
