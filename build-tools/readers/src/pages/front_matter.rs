//! The YAML between `---` lines, or TOML between `+++` lines, at the top of a Markdown file.

use std::collections::HashMap;

use yaml_rust2::parser::{Event, Parser};
use yaml_rust2::scanner::TScalarStyle;

use crate::fault::{Fault, Result};
use crate::limits::{DOCUMENT_BYTES, FIELDS, FRONT_MATTER_BYTES, JSON_DEPTH};
use crate::lookahead::count_lines;

/// Keys and values. A nested key has dots, and a list repeats its key.
type Pairs = Vec<(String, String)>;

/// The front matter's fields, and the text after it.
pub(super) fn split(text: &str) -> Result<(Pairs, &str)> {
    let Some((fence, matter, body)) = fenced(text) else {
        return Ok((Pairs::new(), text));
    };
    // Otherwise the fences are two horizontal rules.
    let first = matter
        .lines()
        .find(|line| !line.trim().is_empty() && !line.starts_with('#'));
    let is_key = |key: &str| !key.trim().contains(' ');
    if fence == "---"
        && !first.map_or(matter.trim().is_empty(), |line| {
            line.split_once(':').is_some_and(|(key, _)| is_key(key))
        })
    {
        return Ok((Pairs::new(), text));
    }
    if matter.len() > FRONT_MATTER_BYTES {
        return Err(Fault::limit(
            "the front matter",
            FRONT_MATTER_BYTES >> 20,
            "MiB",
        ));
    }
    let mut fields = Flattened::default();
    if fence == "---" {
        fields.add_yaml(matter)?;
    } else {
        let table = matter.parse().map_err(|error: toml::de::Error| {
            let before =
                &matter.as_bytes()[..error.span().map_or(0, |span| span.start.min(matter.len()))];
            malformed(error.message(), count_lines(before) + 1)
        })?;
        fields.add_toml(&mut Vec::new(), toml::Value::Table(table))?;
    }
    Ok((fields.pairs, body))
}

fn fenced(text: &str) -> Option<(&str, &str, &str)> {
    let (first, rest) = text.trim_start_matches('\n').split_once('\n')?;
    let fence = Some(first.trim_end()).filter(|line| matches!(*line, "---" | "+++"))?;
    let mut length = 0;
    for line in rest.split_inclusive('\n') {
        if line.trim_end() == fence || line.trim_end() == "..." {
            return Some((fence, &rest[..length], &rest[length + line.len()..]));
        }
        length += line.len();
    }
    None
}

/// `line` counts from the one after the fence.
fn malformed(cause: &str, line: u64) -> Fault {
    Fault::malformed(format!("malformed front matter: {cause}")).at(line + 1)
}

#[derive(Default)]
struct Flattened {
    pairs: Pairs,
    bytes: usize,
}

enum Level {
    List,
    /// With the key whose value comes next.
    Map(Option<String>),
}

impl Flattened {
    fn add<'a>(&mut self, path: impl Iterator<Item = &'a str>, value: String) -> Result<()> {
        let key = path.collect::<Vec<_>>().join(".");
        self.bytes += key.len() + value.len();
        if self.bytes > DOCUMENT_BYTES {
            return Err(Fault::too_large());
        }
        if self.pairs.len() == FIELDS {
            return Err(Fault::limit("the front matter", FIELDS, "values"));
        }
        self.pairs.push((key, value));
        Ok(())
    }

    /// From events rather than a tree, in which aliases of aliases would grow exponentially.
    fn add_yaml(&mut self, yaml: &str) -> Result<()> {
        let mut parser = Parser::new_from_str(yaml);
        let (mut levels, mut anchored) = (Vec::new(), HashMap::new());
        loop {
            let (event, _) = parser
                .next_token()
                .map_err(|error| malformed(error.info(), error.marker().line() as u64))?;
            let scalar = match event {
                Event::StreamEnd => return Ok(()),
                Event::MappingStart(..) | Event::SequenceStart(..)
                    if levels.len() == JSON_DEPTH =>
                {
                    return Err(Fault::limit(
                        "the front matter's nesting",
                        JSON_DEPTH,
                        "levels",
                    ));
                }
                Event::MappingStart(..) | Event::SequenceStart(..) => {
                    levels.push(if matches!(event, Event::MappingStart(..)) {
                        Level::Map(None)
                    } else {
                        Level::List
                    });
                    continue;
                }
                Event::MappingEnd | Event::SequenceEnd => {
                    levels.pop();
                    None
                }
                Event::Scalar(text, TScalarStyle::Plain, ..)
                    if matches!(&*text, "" | "~" | "null") =>
                {
                    None
                }
                Event::Scalar(text, _, anchor, _) => {
                    anchored.insert(anchor, text.clone());
                    Some(text)
                }
                Event::Alias(anchor) => anchored.get(&anchor).cloned(),
                _ => continue,
            };
            if let Some(Level::Map(key @ None)) = levels.last_mut() {
                *key = Some(scalar.unwrap_or_default());
                continue;
            }
            if let Some(value) = scalar {
                let keys = levels.iter().filter_map(|level| match level {
                    Level::Map(key) => key.as_deref(),
                    Level::List => None,
                });
                self.add(keys, value.trim().to_owned())?;
            }
            if let Some(Level::Map(key)) = levels.last_mut() {
                *key = None;
            }
        }
    }

    /// The parser has bounded the depth.
    fn add_toml(&mut self, path: &mut Vec<String>, value: toml::Value) -> Result<()> {
        let text = match value {
            toml::Value::Table(table) => {
                for (key, value) in table {
                    path.push(key);
                    self.add_toml(path, value)?;
                    path.pop();
                }
                return Ok(());
            }
            toml::Value::Array(items) => {
                return items
                    .into_iter()
                    .try_for_each(|item| self.add_toml(path, item));
            }
            toml::Value::String(text) => text,
            toml::Value::Integer(number) => number.to_string(),
            toml::Value::Float(number) => number.to_string(),
            toml::Value::Boolean(truth) => truth.to_string(),
            toml::Value::Datetime(time) => time.to_string(),
        };
        self.add(path.iter().map(String::as_str), text)
    }
}
