//! Words that an index's owner has declared to mean the same.

use std::str::FromStr;

use crate::analysis::tokenize;
use crate::{Analyzer, Error, Result};

/// Rules by which a query's words also stand for others. They are stored in the index, and applied
/// to each query.
///
/// ```
/// let synonyms: wavetop_core::Synonyms = "
///     ## Each stands for all the others.
///     car, automobile, motor car
///     ## The left stands for the right, and not the other way round.
///     k8s, kube => kubernetes"
///     .parse()?;
/// # Ok::<(), wavetop_core::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Synonyms(pub(crate) Vec<(String, String)>);

/// Every entry of a line may stand for every other, so their number is squared.
const MOST_ENTRIES: usize = 64;

impl Synonyms {
    /// What may be typed, each with one thing that it also stands for.
    #[cfg(feature = "build")]
    pub(crate) fn pairs(&self) -> &[(String, String)] {
        &self.0
    }

    fn add(&mut self, line: &str) -> Result<(), String> {
        let (typed, meant) = match line.split("=>").collect::<Vec<_>>()[..] {
            [_] if !line.contains(',') => {
                return Err("expected entries with `,` or `=>` between them".into());
            }
            [all] => (entries(all)?, entries(all)?),
            [left, right] => (entries(left)?, entries(right)?),
            _ => return Err("expected one `=>` at most".into()),
        };
        for typed in typed {
            let others = meant.iter().filter(|&&meant| meant != typed);
            self.0
                .extend(others.map(|&meant| (typed.into(), meant.into())));
        }
        Ok(())
    }
}

fn entries(list: &str) -> Result<Vec<&str>, String> {
    let entries: Vec<&str> = list.split(',').map(str::trim).collect();
    if entries.len() > MOST_ENTRIES {
        return Err(format!(
            "it has {} entries; the limit is {MOST_ENTRIES}",
            entries.len()
        ));
    }
    for entry in &entries {
        let mut has_word = false;
        tokenize(Analyzer::Text, entry, |_| has_word = true);
        if !has_word {
            return Err(format!("expected a word in each entry, found {entry:?}"));
        }
    }
    Ok(entries)
}

impl FromStr for Synonyms {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut synonyms = Self::default();
        for (line, number) in text
            .replace("\r\n", "\n")
            .split(['\n', '\r'])
            .map(str::trim)
            .zip(1..)
        {
            if !line.is_empty() && !line.starts_with('#') {
                let at_line = |fault| Error::Input(format!("line {number}: {fault}"));
                synonyms.add(line).map_err(at_line)?;
            }
        }
        Ok(synonyms)
    }
}
