//! What the builder knows of a word beyond its occurrences: that it is a function word, which term
//! it is another spelling of, and what else it may be written as.
//!
//! A rule is a [marked term](super::marked_terms) that sorts beside its word, so a browser gets it
//! with that word, and needs no word lists of its own.
//!
//! ```text
//! | word | 05 | kind | further words | 05 | what they mean |
//! ```
//!
//! A rule that the collection itself states, such as an acronym's, lists the documents that state
//! it, and goes when they do. The others have no list.

use super::ShardReader;
use super::entry::Entry;
use super::head::Region;
use super::marked_terms::RULE;
use crate::bits::bytes::{Reader, utf8};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RuleKind {
    /// The word is a function word in the language that the rule names.
    FunctionWord = b'f' as isize,
    /// The word is indexed as the term that the rule names, where a text has it.
    Term = b't' as isize,
    /// The word, with any further words, also stands for another text.
    Equivalent = b'e' as isize,
}

#[derive(Clone)]
pub(crate) struct Rule {
    kind: u8,
    /// With spaces between them.
    pub further: String,
    pub meant: String,
}

impl Rule {
    pub fn is(&self, kind: RuleKind) -> bool {
        self.kind == kind as u8
    }
}

#[cfg(feature = "build")]
pub(crate) fn rule_term(word: &str, kind: RuleKind, further: &str, meant: &str) -> String {
    format!("{word}{RULE}{}{further}{RULE}{meant}", kind as u8 as char)
}

impl ShardReader<'_> {
    /// Appends the rules for a spelling.
    pub fn add_rules(&self, spelling: &str, rules: &mut Vec<Rule>) -> Result<()> {
        const STRUCTURE: &str = "a word's rule";
        let mut prefix = spelling.to_owned();
        prefix.push(RULE);
        let table = self.table(Region::Terms);
        table.scan(prefix.as_bytes(), &mut |key, value| {
            let entry = Entry::read(value)?;
            if entry.occurs() && self.remaining(utf8(STRUCTURE, key)?, entry)?.is_none() {
                return Ok(());
            }
            let mut reader = Reader::of(STRUCTURE, &key[prefix.len()..]);
            let kind = reader.byte()?;
            let texts = utf8(STRUCTURE, reader.rest)?.split_once(RULE);
            let (further, meant) = texts.ok_or_else(|| Error::absent(STRUCTURE, "a meaning"))?;
            rules.push(Rule {
                kind,
                further: further.to_owned(),
                meant: meant.to_owned(),
            });
            Ok(())
        })
    }
}
