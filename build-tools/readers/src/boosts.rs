//! The factors by which the owner raises or lowers files, by their paths.

use std::ops::RangeInclusive;
use std::path::Path;

use ignore::gitignore::Gitignore;
use wavetop_core::unstable::{BOOST, RELEASE_NOTES};
use wavetop_core::{Error, Result, Signals};

use crate::ReadOptions;
use crate::listing::{globs, matches};

const FACTORS: RangeInclusive<f64> = 0.001..=1000.0;

pub(crate) struct Boosts(Vec<(Gitignore, f64)>);

impl Boosts {
    pub fn new(options: &ReadOptions) -> Result<Self> {
        if options.plain && !options.boost.is_empty() {
            return Err(Error::Option("a boost needs the text analyzer".to_owned()));
        }
        let parse = |given: &String| {
            let (glob, factor) = given.rsplit_once('=').unwrap_or_default();
            match factor.trim().parse() {
                Ok(factor) if FACTORS.contains(&factor) && !glob.is_empty() => {
                    Ok((globs(&[glob.to_owned()])?, factor))
                }
                _ => Err(Error::Option(format!(
                    "the boost {given:?} is not GLOB=FACTOR with a factor from 0.001 to 1000, \
                     such as guide/**=3"
                ))),
            }
        };
        options
            .boost
            .iter()
            .map(parse)
            .collect::<Result<_>>()
            .map(Self)
    }

    /// The owner's word on a page takes the place of our guess that it is release notes.
    pub fn apply(&self, file: &Path, signals: &mut Signals) {
        if let Some(&(_, factor)) = self.0.iter().rfind(|(glob, _)| matches(glob, file)) {
            signals.numbers.remove(RELEASE_NOTES);
            multiply(signals, factor);
        }
    }
}

/// The number `boost` holds the factor less one, so that a document without it has the factor 1.
pub(crate) fn multiply(signals: &mut Signals, factor: f64) {
    if factor != 1.0 {
        let boost = signals.numbers.entry(BOOST.to_owned()).or_default();
        *boost = (1.0 + *boost) * factor - 1.0;
    }
}
