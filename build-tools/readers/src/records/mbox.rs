//! A mailbox: messages that each follow a line which starts `From `.

use super::Cut;
use crate::fault::{Fault, Result};
use crate::lookahead::Lookahead;

/// The next message, without that line.
pub(super) fn cut(input: &mut Lookahead) -> Cut<Vec<u8>> {
    if input.skip_blanks()?.is_none() {
        return Ok(None);
    }
    if input.peek(0, 5)? != b"From " {
        return Err(Fault::malformed("expected a line that starts \"From \""));
    }
    let (line, start) = (input.line(), input.line_end(0)?);
    let mut end = start;
    while input.byte(end)?.is_some() && !opens_message(input, end + 1)? {
        end = input.line_end(end + 1)?;
    }
    input.consume(start);
    Ok(Some((line, unquoted(input.take(end - start).trim_ascii()))))
}

/// Not every writer quotes a body's own "From ", so a header has to follow.
fn opens_message(input: &mut Lookahead, at: usize) -> Result<bool> {
    if input.peek(at, 5)? != b"From " {
        return Ok(false);
    }
    let end = input.line_end(at)?;
    let has_time = input.window()[at..end].contains(&b':');
    let next = input.peek(end + 1, 80)?;
    let after_name = next.iter().find(|byte| **byte == b':' || **byte <= b' ');
    Ok(has_time && after_name == Some(&b':'))
}

fn unquoted(message: &[u8]) -> Vec<u8> {
    let lines = message.split_inclusive(|&byte| byte == b'\n');
    let lines = lines.map(|line| &line[usize::from(line.starts_with(b">From "))..]);
    lines.flatten().copied().collect()
}
