//! The choices that are made when an index is built.

use std::fmt;
use std::str::FromStr;

use crate::whole::IS_WHOLE;
use crate::{Error, Result};

/// Defines an enum whose variants have names on the command line and in JSON.
macro_rules! named_enum {
    (
        $(#[$meta:meta])*
        $name:ident, $what:literal {
            $($(#[$variant_meta:meta])* $variant:ident = $text:literal,)+
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        #[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
        #[non_exhaustive]
        pub enum $name {
            $(
                $(#[$variant_meta])*
                #[cfg_attr(feature = "serde", serde(rename = $text))]
                $variant,
            )+
        }

        impl $name {
            /// The name by which it is written and parsed.
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)+
                }
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self> {
                match name {
                    $($text => Ok(Self::$variant),)+
                    _ => Err(Error::unknown($what, name, &[$($text),+])),
                }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.as_str())
            }
        }
    };
}
pub(crate) use named_enum;

named_enum! {
    /// How text becomes tokens.
    Analyzer, "analyzer" {
        /// Made for people: folding, stemming, identifiers, fields and corrections.
        #[default]
        Text = "text",
        /// Lower-cased runs of letters and digits in one field. Scores are the paper's formulas.
        Plain = "plain",
    }
}

named_enum! {
    /// Which of the paper's components an index holds.
    Layout, "layout" {
        /// Words by WT-D¹ and WT-R̂¹; phrases by CSA, DF and WT-Dⁿ.
        #[default]
        Full = "full",
        /// CSA, DF and WT-Dⁿ.
        D = "d",
        /// CSA, DF, WT-Dⁿ and WT-R̂ⁿ, or WT-Dᴸ and WT-R̂ᴸ with a longest phrase L.
        Dr = "dr",
        /// WT-D¹ and WT-R̂¹: no phrases.
        D1R1 = "d1r1",
    }
}

named_enum! {
    /// Where an index will be searched.
    Target, "target" {
        /// From a disk: large chunks.
        #[default]
        Native = "native",
        /// Over a network: small chunks, and a copy of the text.
        Web = "web",
    }
}

/// How an index is built. All of its shards have the same settings.
///
/// ```
/// # use wavetop_core::*;
/// let mut german = Settings::default();
/// german.language = "de".into();
///
/// let mut builder = ShardBuilder::new(german, Capacity::default())?;
/// builder.fill(&[Document::new("eulen", "Eulen wohnen in alten Häusern.")])?;
/// let index = Index::open(vec![ShardFile::open(builder.finish()?.to_bytes())?])?;
/// assert_eq!(index.count("Haus")?.occurrences, 1);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[cfg_attr(feature = "serde", serde(default, rename_all = "camelCase"))]
#[non_exhaustive]
pub struct Settings {
    /// How text becomes tokens.
    pub analyzer: Analyzer,
    /// Which components are built.
    pub layout: Layout,
    /// The longest phrase, in words, for [`Layout::Dr`] alone.
    pub max_phrase: Option<u32>,
    /// The language of documents that do not name their own, as a BCP 47 tag.
    pub language: String,
    /// Where the index will be searched.
    pub target: Target,
    /// Whether a native index also keeps a copy of the text. It is then larger, and its excerpts
    /// are quicker, above all from a cold disk. An index of format 1 or 2 ignores it.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "std::ops::Not::not"))]
    #[cfg_attr(feature = "typescript", ts(skip))]
    pub fast_excerpts: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            analyzer: Analyzer::default(),
            layout: Layout::default(),
            max_phrase: None,
            language: "en".to_owned(),
            target: Target::default(),
            fast_excerpts: false,
        }
    }
}

impl Settings {
    /// Refuses settings that contradict each other.
    pub fn check(&self) -> Result<()> {
        let problem = match self.max_phrase {
            Some(_) if self.layout != Layout::Dr => "`max_phrase` needs `layout` dr",
            Some(0) => "`max_phrase` must be at least 1",
            _ => return Ok(()),
        };
        Err(Error::Option(problem.to_owned()))
    }

    /// The most words that a phrase can have.
    pub(crate) fn longest_phrase(&self) -> usize {
        match (self.layout, self.max_phrase) {
            _ if !IS_WHOLE => usize::MAX,
            (Layout::D1R1, _) => 1,
            (_, Some(length)) => length as usize,
            (_, None) => usize::MAX,
        }
    }

    pub(crate) fn has_phrases(&self) -> bool {
        self.layout != Layout::D1R1
    }

    /// Whether words are served by WT-D¹ and WT-R̂¹ rather than by the document array.
    pub(crate) fn has_word_lists(&self) -> bool {
        !IS_WHOLE || matches!(self.layout, Layout::Full | Layout::D1R1)
    }
}
