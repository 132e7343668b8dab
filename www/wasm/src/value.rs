//! Requests: JavaScript values as `www/client/encode.ts` writes them.
//!
//! ```text
//! ┌─────────┬─────────────┬───────────────────────────────────────────────────────┐
//! │ tag: u8 │ number: f64 │ as many bytes, values or pairs as the number says     │
//! └─────────┴─────────────┴───────────────────────────────────────────────────────┘
//! ```

use wavetop_core::{Error, Result};

/// A value whose strings and bytes stay in the request.
pub(crate) enum Value<'a> {
    Null,
    Flag(bool),
    Number(f64),
    Text(&'a str),
    Bytes(&'a [u8]),
    List(Vec<Value<'a>>),
    /// Names and values by turns.
    Map(Vec<Value<'a>>),
}

impl<'a> Value<'a> {
    /// Takes one value off the front of `input`. The client has limited its depth.
    pub(crate) fn read(input: &mut &'a [u8]) -> Option<Self> {
        let (&[tag, number @ ..], rest) = input.split_first_chunk::<9>()?;
        *input = rest;
        let number = f64::from_le_bytes(number);
        let length = number as usize;
        Some(match tag {
            0 => Self::Null,
            1 | 2 => Self::Flag(tag == 2),
            3 => Self::Number(number),
            4 => Self::Text(str::from_utf8(input.split_off(..length)?).ok()?),
            5 => Self::Bytes(input.split_off(..length)?),
            6 => Self::List(Self::read_many(input, length)?),
            7 => Self::Map(Self::read_many(input, 2 * length)?),
            _ => return None,
        })
    }

    fn read_many(input: &mut &'a [u8], count: usize) -> Option<Vec<Self>> {
        let mut values = Vec::new();
        for _ in 0..count {
            values.push(Self::read(input)?);
        }
        Some(values)
    }
}

/// A value with the name by which an error calls it.
#[derive(Clone, Copy)]
pub(crate) struct Field<'a> {
    pub(crate) name: &'a str,
    pub(crate) value: &'a Value<'a>,
}

impl<'a> Field<'a> {
    pub(crate) fn flag(self) -> Result<bool> {
        match *self.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.must_be("true or false")),
        }
    }

    pub(crate) fn number(self) -> Result<f64> {
        match *self.value {
            Value::Number(number) => Ok(number),
            _ => Err(self.must_be("a number")),
        }
    }

    /// A count too large for this machine saturates, and so meets the core's limits.
    pub(crate) fn count(self) -> Result<usize> {
        match *self.value {
            Value::Number(number) if number >= 0.0 && number.fract() == 0.0 => Ok(number as usize),
            _ => Err(self.must_be("a whole number, at least 0")),
        }
    }

    pub(crate) fn text(self) -> Result<&'a str> {
        match *self.value {
            Value::Text(text) => Ok(text),
            _ => Err(self.must_be("a string")),
        }
    }

    pub(crate) fn items(self) -> Result<impl Iterator<Item = Self>> {
        match self.value {
            Value::List(items) => Ok(items.iter().map(move |value| Self { value, ..self })),
            _ => Err(self.must_be("an array")),
        }
    }

    /// Visits an object's fields. One that is null counts as left out.
    pub(crate) fn each_field(self, visit: &mut dyn FnMut(Self) -> Result<()>) -> Result<()> {
        let Value::Map(pairs) = self.value else {
            return Err(self.must_be("an object"));
        };
        for pair in pairs.as_chunks().0 {
            if let [Value::Text(name), value] = pair
                && !matches!(value, Value::Null)
            {
                visit(Self { name, value })?;
            }
        }
        Ok(())
    }

    /// The error for a field that its object does not have.
    pub(crate) fn unknown(self) -> Error {
        Error::Option(format!("unknown option `{}`", self.name))
    }

    fn must_be(self, kind: &str) -> Error {
        Error::Option(format!("`{}` must be {kind}", self.name))
    }
}
