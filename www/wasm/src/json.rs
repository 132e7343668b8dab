//! A small JSON writer.

use std::collections::BTreeMap;

use crate::abi::write_number;

/// A value that can write itself as JSON.
pub(crate) trait Json {
    fn write(&self, output: &mut Vec<u8>);
}

/// Writes an object from a table of fields, which takes less code than a call for each.
#[inline(never)]
pub(crate) fn object(output: &mut Vec<u8>, fields: &[(&str, &dyn Json)]) {
    output.push(b'{');
    for &(name, value) in fields {
        member(output, name, value);
    }
    close(output, b'}');
}

/// Leaves out a member whose value writes nothing.
fn member(output: &mut Vec<u8>, name: &str, value: &dyn Json) {
    let start = output.len();
    name.write(output);
    output.push(b':');
    item(output, value);
    if output.ends_with(b":,") {
        output.truncate(start);
    }
}

#[inline(never)]
fn item(output: &mut Vec<u8>, value: &dyn Json) {
    value.write(output);
    output.push(b',');
}

fn close(output: &mut Vec<u8>, bracket: u8) {
    output.pop_if(|last| *last == b',');
    output.push(bracket);
}

impl Json for &str {
    fn write(&self, output: &mut Vec<u8>) {
        output.push(b'"');
        let (bytes, mut written) = (self.as_bytes(), 0);
        for (at, &byte) in bytes.iter().enumerate() {
            if byte < b' ' || byte == b'"' || byte == b'\\' {
                let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
                output.extend_from_slice(&bytes[written..at]);
                output.extend_from_slice(b"\\u00");
                output.extend_from_slice(&[digit(byte >> 4), digit(byte & 15)]);
                written = at + 1;
            }
        }
        output.extend_from_slice(&bytes[written..]);
        output.push(b'"');
    }
}

impl Json for String {
    fn write(&self, output: &mut Vec<u8>) {
        self.as_str().write(output);
    }
}

impl Json for bool {
    fn write(&self, output: &mut Vec<u8>) {
        output.extend_from_slice(if *self { b"true" } else { b"false" });
    }
}

impl Json for f64 {
    fn write(&self, output: &mut Vec<u8>) {
        write_number(*self, output);
    }
}

fn write_count(count: u64, output: &mut Vec<u8>) {
    if count >= 10 {
        write_count(count / 10, output);
    }
    output.push(b'0' + (count % 10) as u8);
}

macro_rules! counts {
    ($($number:ty),*) => {$(
        impl Json for $number {
            fn write(&self, output: &mut Vec<u8>) {
                write_count(*self as u64, output);
            }
        }
    )*};
}
counts!(u32, u64, usize);

impl<T: Json> Json for Option<T> {
    fn write(&self, output: &mut Vec<u8>) {
        if let Some(value) = self {
            value.write(output);
        }
    }
}

impl<T: Json> Json for Vec<T> {
    fn write(&self, output: &mut Vec<u8>) {
        output.push(b'[');
        self.iter().for_each(|value| item(output, value));
        close(output, b']');
    }
}

impl<T: Json> Json for BTreeMap<String, T> {
    fn write(&self, output: &mut Vec<u8>) {
        output.push(b'{');
        for (name, value) in self {
            member(output, name, value);
        }
        close(output, b'}');
    }
}
