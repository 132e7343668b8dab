//! Numbers and dates as people write them.

use wavetop_core::unstable::parse_number;

/// A number, a truth value as 0 or 1, or a date as its days since 1970-01-01. Else gives advice.
pub(crate) fn parse(value: &str) -> Result<f64, &'static str> {
    let mut value = value.trim().to_ascii_lowercase();
    if let Ok(truth) = value.parse::<bool>() {
        return Ok(u8::from(truth).into());
    }
    if let Some(date) = leading_date(&value).or_else(|| date_in_words(&value)) {
        return parse_number(&date).ok_or("there is no such day");
    }
    normalise(&mut value)?;
    parse_number(&value).ok_or("write numbers as 1234.5, and dates as 2024-12-31")
}

/// `2024-02-01` of `2024/2/1`, or of `2024-02-01t09:30:00z`: the day where the time was written.
fn leading_date(value: &str) -> Option<String> {
    let (date, time) = value.split_once(['t', ' ']).unwrap_or((value, "0:0"));
    let parts: Vec<_> = date.splitn(4, ['-', '/', '.']).collect();
    let [year, month, day] = *parts else {
        return None;
    };
    let is_date = year.len() == 4 && month.len() <= 2 && day.len() <= 2;
    (is_date && time.contains(':')).then(|| format!("{year}-{month:0>2}-{day:0>2}"))
}

/// `2024-03-04` of `4 Mar 2024`, `March 4th, 2024` or `Mon, 04-Mar-2024 09:30`.
fn date_in_words(value: &str) -> Option<String> {
    const MONTHS: &str =
        "january february march april may june july august september october november december";
    const DAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
    let value = value.to_ascii_lowercase();
    let among = |names: &str, word: &str| {
        let mut names = names.split(' ');
        names.position(|name| word.len() >= 3 && name.starts_with(word))
    };
    let words = value.split([' ', ',', '.', '-', '/']);
    let words = words.filter(|word| !word.is_empty() && among(DAYS, word).is_none());
    let (mut year, mut month, mut day) = (None, None, None);
    for word in words.take_while(|word| !word.contains(':')) {
        let digits = word.trim_end_matches(['s', 't', 'n', 'd', 'r', 'h']);
        let (slot, number) = match (among(MONTHS, word), digits.parse::<usize>()) {
            (Some(number), _) => (&mut month, number + 1),
            (_, Ok(number)) if word.len() == 4 && number > 999 => (&mut year, number),
            (_, Ok(number @ 1..=31)) => (&mut day, number),
            _ => return None,
        };
        slot.replace(number).is_none().then_some(())?;
    }
    Some(format!("{}-{:02}-{:02}", year?, month?, day.unwrap_or(1)))
}

/// Rewrites `1.234,50 €` as `1234.50` and `4 Mar 2024` as `2024-03-04`, which an index sorts rightly,
/// and leaves text alone. Gives advice instead where the value can be read in two ways.
pub(crate) fn normalise(value: &mut String) -> Result<(), &'static str> {
    if let Some(date) = date_in_words(value) {
        let time = value.split(' ').find(|word| word.contains(':'));
        *value = time.map_or(date.clone(), |time| format!("{date} {time:0>5}"));
        return Ok(());
    }
    let is_unit = |c: char| c.is_whitespace() || matches!(c, '$' | '€' | '£' | '¥' | '%');
    let bare = value.trim_matches(is_unit);
    let (sign, digits) = bare
        .strip_prefix(['-', '−'])
        .map_or(("", bare), |rest| ("-", rest.trim_start_matches(is_unit)));
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let date: Vec<_> = digits.splitn(4, ['/', '.', '-']).collect();
    if matches!(*date, [day, month, year] if day.len() <= 2 && month.len() <= 2 && year.len() == 4)
        && date.iter().all(|part| is_digits(part))
    {
        return Err("write dates as 2024-12-31");
    }

    // The last point or comma is the decimal mark, unless it is one of several alike.
    let mark = digits
        .rfind(['.', ','])
        .filter(|&at| !digits[..at].contains(&digits[at..=at]));
    let (whole, fraction) = mark.map_or((digits, ""), |at| (&digits[..at], &digits[at + 1..]));
    let groups: Vec<_> = whole
        .split([',', '.', ' ', '\u{a0}', '\u{202f}', '\'', '’'])
        .collect();
    let is_grouped = groups.iter().all(|group| is_digits(group))
        && groups[1..].iter().all(|group| group.len() == 3);
    if !is_grouped || mark.is_some() && !is_digits(fraction) {
        return Ok(());
    }
    if digits[whole.len()..].starts_with(',')
        && fraction.len() == 3
        && whole.len() <= 3
        && whole != "0"
    {
        return Err("write numbers as 1234 or 1.234");
    }
    *value = [
        sign,
        &groups.concat(),
        if mark.is_some() { "." } else { "" },
        fraction,
    ]
    .concat();
    Ok(())
}
