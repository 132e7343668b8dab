//! `wavetop.toml`: the flags of `build`, kept in a file.
//!
//! Each key becomes the flag of the same name, so the two cannot drift apart.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, ValueHint};
use toml::{Table, Value};

use crate::failure::{Failure, Result};
use crate::terminal;

const DEFAULT_FILE: &str = "wavetop.toml";

/// Some flags by their long names, each with the arguments that say it. One that is off has none.
pub type Words = BTreeMap<String, Vec<OsString>>;

/// Reads the file that the `given` arguments choose, if any. `build` is the command whose flags it
/// holds.
pub fn read(build: Command, given: &ArgMatches) -> Result<Words> {
    let path = match given.get_one::<PathBuf>("config") {
        Some(path) => path,
        None if Path::new(DEFAULT_FILE).exists() && !given.get_flag("no_config") => {
            Path::new(DEFAULT_FILE)
        }
        None => return Ok(Words::new()),
    };
    let name = path.display().to_string();
    let text = std::fs::read_to_string(path)
        .map_err(|error| Failure::Data(format!("cannot read {name}: {error}")))?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let words =
        translate(build, &text, folder, given).map_err(|why| Failure::Usage(why).within(&name))?;
    terminal::note(&format!("Using {name}"));
    Ok(words)
}

/// The arguments that the file adds to those `given`, which take precedence.
pub fn arguments(file: &Words, given: &ArgMatches) -> Vec<OsString> {
    let added = file.iter().filter(|(key, _)| !is_typed(given, key));
    added.flat_map(|(_, words)| words.clone()).collect()
}

/// Whether a flag is among the `given` arguments.
pub fn is_typed(given: &ArgMatches, key: &str) -> bool {
    given.value_source(&key.replace('-', "_")) == Some(ValueSource::CommandLine)
}

fn translate(
    build: Command,
    text: &str,
    folder: &Path,
    given: &ArgMatches,
) -> Result<Words, String> {
    let table: Table = text
        .parse()
        .map_err(|error: toml::de::Error| error.to_string())?;
    let build = build.no_binary_name(true);
    let flags = || {
        build
            .get_arguments()
            .filter(|flag| !key_of(flag).ends_with("config"))
    };
    let mut words = Words::new();
    for (key, value) in &table {
        let flag = flags().find(|flag| key_of(flag) == key).ok_or_else(|| {
            let keys: Vec<_> = flags().map(key_of).collect();
            format!("unknown key `{key}`; the keys are {}", keys.join(", "))
        })?;
        let spelled = spell(flag, value, folder).map_err(|why| format!("`{key}` {why}"))?;
        words.insert(key.clone(), spelled);
    }
    // Parsed alone, so that a bad value is blamed on the file.
    match build.try_get_matches_from(arguments(&words, given)) {
        Ok(_) => Ok(words),
        Err(error) => {
            let message = error.to_string();
            let cause = message.split("\n\n").next().unwrap_or_default();
            Err(cause.trim_start_matches("error: ").to_owned())
        }
    }
}

fn key_of(flag: &Arg) -> &str {
    flag.get_long().unwrap_or(flag.get_id().as_str())
}

/// The words that give `flag` this value. Paths start from the file's `folder`.
fn spell(flag: &Arg, value: &Value, folder: &Path) -> Result<Vec<OsString>, &'static str> {
    if !flag.get_action().takes_values() {
        let on = value.as_bool().ok_or("must be true or false")?;
        return Ok(Vec::from_iter(
            on.then(|| format!("--{}", key_of(flag)).into()),
        ));
    }
    let is_path = matches!(
        flag.get_value_hint(),
        ValueHint::AnyPath | ValueHint::DirPath
    );
    let values = value
        .as_array()
        .map_or(std::slice::from_ref(value), Vec::as_slice);
    let word = |value: &Value| {
        let mut word = OsString::new();
        if let Some(long) = flag.get_long() {
            word.push(format!("--{long}="));
        }
        match value {
            Value::String(text) if is_path && text != "-" => word.push(folder.join(text)),
            Value::String(text) => word.push(text),
            Value::Integer(number) => word.push(number.to_string()),
            _ => return Err("must be a string, a whole number or a list of them"),
        }
        Ok(word)
    };
    values.iter().map(word).collect()
}
