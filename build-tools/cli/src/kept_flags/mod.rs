//! The flags that shaped an index, which an update keeps unless it is given others.
//!
//! The analyzer, the layout and the synonyms are not among them, since the index holds those itself.

mod record;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::Path;

use clap::{Arg, ArgMatches, Args, Command};
use serde::{Deserialize, Serialize};
use wavetop_builder::unrecorded::{Chosen, lost_option};
use wavetop_readers::Reader;

pub use self::record::forget;
use crate::config::{self, Words};
use crate::failure::{Failure, Result};
use crate::flags::{ReaderFlags, ShapeFlags};
use crate::terminal;

/// The flags that choose documents, or parts of them. Their values name what was left out.
const SELECTING: [&str; 4] = ["exclude", "include", "exclude-selector", "include-selector"];

/// Flags by their long names.
type Flags = BTreeMap<String, Flag>;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Flag {
    /// The arguments that say it, such as `--exclude=drafts`.
    words: Vec<String>,
    /// What `wavetop.toml` said of it then. A file that still says that gives nothing new.
    in_file: Option<Vec<String>>,
}

#[derive(Default)]
pub struct KeptFlags {
    flags: Flags,
    /// Whether they are for an update of an index that has no record of its own.
    lacks_record: bool,
}

impl KeptFlags {
    /// Gathers the flags that the command line and `wavetop.toml` give.
    pub fn given(typed: &ArgMatches, file: &Words) -> Self {
        let mut flags = Flags::new();
        for (key, flag) in keepable() {
            let in_file = file.get(&key).map(|words| {
                let words = words.iter().map(|word| word.to_string_lossy().into_owned());
                Vec::from_iter(words)
            });
            let words = match config::is_typed(typed, &key) {
                true if flag.get_action().takes_values() => {
                    let values = typed.get_raw(flag.get_id().as_str()).into_iter().flatten();
                    Some(
                        values
                            .map(|it| format!("--{key}={}", it.display()))
                            .collect(),
                    )
                }
                true => Some(vec![format!("--{key}")]),
                false => in_file.clone(),
            };
            flags.extend(words.map(|words| (key, Flag { words, in_file })));
        }
        Self {
            flags,
            lacks_record: false,
        }
    }

    /// Takes over each flag of the index in `folder` that the user has not given anew, and returns
    /// the arguments that say those. They are taken out of the `file`, so as not to be said twice.
    pub fn inherit(
        &mut self,
        folder: &Path,
        typed: &ArgMatches,
        file: &mut Words,
    ) -> Result<Vec<OsString>> {
        if wavetop_builder::settings(folder).is_err() {
            return Ok(Vec::new());
        }
        let Some((earlier, unknown)) = record::read(folder) else {
            self.lacks_record = true;
            return Ok(Vec::new());
        };
        if let Some(key) = unknown.iter().find(|&key| !self.flags.contains_key(key)) {
            return Err(Failure::Usage(format!(
                "{} was built with --{key}, whose value a web index does not hold, and which \
                 this account has no note of; give it again, or --{key} '' to do without",
                folder.display()
            )));
        }
        let (mut kept, mut replaced) = (Vec::new(), Vec::new());
        for (key, _) in keepable() {
            // A folder may come from anyone, so its record must not bring in other flags under this
            // key.
            let is_own = |word: &String| word.split('=').next() == Some(&format!("--{key}"));
            let Some(then) = earlier.get(&key).filter(|it| it.words.iter().all(is_own)) else {
                continue;
            };
            match self.flags.get(&key) {
                Some(now) if now.words == then.words => {}
                Some(now) if config::is_typed(typed, &key) || now.in_file != then.in_file => {
                    replaced.extend(then.words.clone());
                }
                _ => {
                    kept.extend(then.words.clone());
                    file.remove(&key);
                    self.flags.insert(key, then.clone());
                }
            }
        }
        say("Keeping the earlier flags", &kept);
        say("Replacing the earlier flags", &replaced);
        Ok(kept.into_iter().map(OsString::from).collect())
    }

    /// Refuses to update an index that has no record, if it shows signs of a flag that is not given.
    pub fn check_unrecorded(&self, folder: &Path, list: impl Fn() -> Result<Reader>) -> Result {
        if !self.lacks_record {
            return Ok(());
        }
        let has = |keys: &[&str]| keys.iter().any(|&key| self.flags.contains_key(key));
        let chosen = Chosen {
            anything: !self.flags.is_empty(),
            documents: has(&SELECTING),
            urls: has(&["base-url", "clean-urls", "url-field"]),
        };
        let index = format!("{} has no record of its flags", folder.display());
        // The update reports what is wrong with the inputs, and mends a damaged index.
        match lost_option(&list()?, folder, chosen).unwrap_or_default() {
            Some(sign) => Err(Failure::Usage(format!(
                "{index}, and {sign}; give them again, such as --exclude or --base-url, \
                 or build once without --update or --watch"
            ))),
            None => {
                terminal::warning(&format!("{index}, so only those that are given now apply"));
                Ok(())
            }
        }
    }

    /// Records them beside the index in `folder`.
    pub fn save(&self, folder: &Path, is_published: bool) -> Result {
        record::write(folder, self.flags.clone(), is_published).map_err(|error| {
            let folder = folder.display();
            Failure::Data(format!("cannot record the flags in {folder}: {error}"))
        })
    }
}

/// The flags that an update keeps. `--strict` only decides whether a build fails, so it is for one
/// run.
fn keepable() -> Vec<(String, Arg)> {
    let flags = ShapeFlags::augment_args(ReaderFlags::augment_args(Command::new("")));
    let named = flags
        .get_arguments()
        .filter_map(|it| Some((it.get_long()?.to_owned(), it.clone())));
    named.filter(|(key, _)| key != "strict").collect()
}

/// Tells the user of some flags. One with an empty value stands for no flag, and is not shown.
fn say(heading: &str, words: &[String]) {
    let shown = words
        .iter()
        .filter(|word| word.split_once('=').is_none_or(|(_, it)| !it.is_empty()));
    let shown = Vec::from_iter(shown.map(|word| word.replacen('=', " ", 1)));
    if !shown.is_empty() {
        terminal::note(&terminal::line(&format!("{heading}: {}", shown.join(" "))));
    }
}
