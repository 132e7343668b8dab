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
        for byte in self.bytes() {
            if byte < b' ' || byte == b'"' || byte == b'\\' {
                let digit = |nibble: u8| b"0123456789abcdef"[usize::from(nibble)];
                output.extend_from_slice(b"\\u00");
                output.extend_from_slice(&[digit(byte >> 4), digit(byte & 15)]);
            } else {
                output.push(byte);
            }
        }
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

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Json for $number {
            fn write(&self, output: &mut Vec<u8>) {
                write_number(*self as f64, output);
            }
        }
    )*};
}
numbers!(u32, u64, usize, f64);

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
