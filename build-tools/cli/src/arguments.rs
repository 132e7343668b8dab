//! From the words on the command line to a [`Command`].

use std::ffi::OsString;

use clap::{ArgMatches, Args, CommandFactory, FromArgMatches, Parser};

use crate::commands::{Build, Command};
use crate::config;
use crate::failure::{Failure, Result};
use crate::kept_flags::KeptFlags;

/// Exact top-k search on a compressed self-index, with the scorer chosen for each query.
#[derive(Parser)]
#[command(
    name = "wavetop",
    version,
    propagate_version = true,
    max_term_width = 100,
    after_help = "\
Examples:
  wavetop build docs -o index --web --serve     Index a folder and serve a search page
  wavetop search index '\"write ahead\" log'      Search it from the terminal
  wavetop help search                           See a command's options

Exit codes: 0 success (also with no hits), 1 bad data or I/O, 2 bad usage."
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

/// Parses the program's arguments, its own name first.
pub fn parse(words: Vec<OsString>) -> Result<Command> {
    let matches = read(&words)
        .or_else(|error| read_with_leading_hyphen(&words).ok_or(Failure::Arguments(error)))?;
    match matches.subcommand() {
        Some(("build", typed)) => complete_build(&words, typed).map(Command::Build),
        _ => command(&matches),
    }
}

/// A build's flags come from three places: the command line, `wavetop.toml`, and in an update the
/// record of the last build. The last two are spelled as words and parsed with the first, so that
/// every flag is checked in one way.
fn complete_build(words: &[OsString], typed: &ArgMatches) -> Result<Box<Build>> {
    // The added words go after `wavetop build`.
    const FIRST_FLAG: usize = 2;
    let parse_with = |file: &config::Words, kept: Vec<OsString>| {
        let added = config::arguments(file, typed).into_iter().chain(kept);
        let mut words = words.to_vec();
        words.splice(FIRST_FLAG..FIRST_FLAG, added);
        match command(&read(&words).map_err(Failure::Arguments)?)? {
            Command::Build(build) => Ok::<_, Failure>(build),
            _ => unreachable!("the command's name has not changed"),
        }
    };
    let mut file = config::read(Build::augment_args(clap::Command::new("build")), typed)?;
    let mut flags = KeptFlags::given(typed, &file);
    // The file may be what names the output or asks for an update, so it is parsed once to learn
    // that.
    let kept = match parse_with(&file, Vec::new())?.updated_folder() {
        Some(folder) => flags.inherit(&folder, typed, &mut file)?,
        None => Vec::new(),
    };
    let mut build = parse_with(&file, kept)?;
    build.kept = flags;
    Ok(build)
}

fn command(matches: &ArgMatches) -> Result<Command> {
    let arguments = Arguments::from_arg_matches(matches);
    Ok(arguments.map_err(Failure::Arguments)?.command)
}

/// All commands and their flags.
pub fn grammar() -> clap::Command {
    Arguments::command()
}

fn read(words: &[OsString]) -> Result<ArgMatches, clap::Error> {
    grammar().try_get_matches_from(words)
}

/// Lets a query or an id such as `-draft report` stand without `--` before it, if exactly one word
/// can be read that way. Letting clap take any hyphenated value would turn mistyped flags into queries.
fn read_with_leading_hyphen(words: &[OsString]) -> Option<ArgMatches> {
    const TAKING_TEXT: [&str; 5] = ["search", "show", "count", "next", "concordance"];
    if words
        .get(1)
        .is_none_or(|command| !TAKING_TEXT.iter().any(|name| command == name))
    {
        return None;
    }
    // The text comes after `wavetop`, the command and the index.
    let mut readings = (3..words.len())
        .filter(|&at| words[at].to_str().is_some_and(is_hyphenated_text))
        .filter_map(|at| {
            let mut words = words.to_vec();
            let text = words.remove(at);
            words.extend(["--".into(), text]);
            read(&words).ok()
        });
    readings.next().filter(|_| readings.next().is_none())
}

/// Whether a word starts with a hyphen yet looks like no flag, as `-x`, `-k5` and `--json` do.
fn is_hyphenated_text(word: &str) -> bool {
    let Some(rest) = word.strip_prefix('-') else {
        return false;
    };
    let is_k = rest
        .strip_prefix('k')
        .is_some_and(|k| k.bytes().all(|b| b.is_ascii_digit()));
    let is_long = rest.starts_with('-') && !rest.contains(' ');
    rest.len() > 1 && !is_k && !is_long
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_do_not_clash() {
        grammar().debug_assert();
    }
}
