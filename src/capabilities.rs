//! What a shard holds and can do, by name.
//!
//! This is the one place that compares format versions. All other code asks for a capability, so
//! one engine and one builder serve every format, and an old index keeps its scores.

use crate::{Analyzer, Layout, Settings, Target};

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Capabilities {
    /// It knows its documents' languages and numbers, and finds a document by the hash of its id.
    pub labels: bool,
    /// It keeps what documents were built from besides their text, and where their code is.
    pub markup: bool,
    /// Its passages are packed by Zstandard, or on the web numbered by the head. Otherwise they
    /// are deflated, or in a table.
    pub packed_passages: bool,
    /// It holds a copy of the text. The others spell it out of the suffix array.
    pub copied_text: bool,
    /// It spells its text by a [model](crate::components::text_model), and samples Ψ closely
    /// enough for that to be quick.
    pub text_model: bool,
    /// Its records and passages are stored in bundles, and its terms' entries in the short way.
    pub compact_tables: bool,
    /// The commonest form of a stem has no lists, and is what the other forms leave of the stem's.
    /// A browser would need another round trip for those.
    pub remainders: bool,
    /// It holds H, and so knows the document frequency of every phrase.
    pub all_frequencies: bool,
    /// It knows those of the frequent phrases. The documents of any other are listed and counted,
    /// as a browser does with all.
    pub frequent_phrases: bool,
    /// Each slice of Ψ shares a chunk with the same rows of D. A pair of words needs both, so a
    /// browser then fetches one file for it.
    pub joined_slices: bool,
    /// Documents can be removed without writing it again. A web bundle must not go on holding
    /// their text.
    pub removals: bool,
    /// It says how often each spelling is used, so that a removal can tell which are gone.
    pub uses: bool,
    /// It has terms for definitions, exact forms and symbols, and fields for links and keywords.
    pub marked_terms: bool,
    /// It knows where its documents' sections start, and how often each holds a term.
    pub sections: bool,
    /// It knows how people vary their words: function words, spellings, plurals, contractions,
    /// acronyms and `&`. Its titles are found by their stems.
    pub word_rules: bool,
    /// It knows which pages are boosted, which are release notes, and which are versions of one.
    pub standing: bool,
    /// It knows which blocks are headings, items, cells and code.
    #[cfg_attr(feature = "serde", serde(default))]
    pub shapes: bool,
}

impl Capabilities {
    /// Whether the settings in a head say if there is a copy of the text.
    pub fn may_choose_copy(format: u32) -> bool {
        format >= 3
    }

    pub fn of(format: u32, settings: &Settings) -> Self {
        let since = |version: u32| format >= version;
        let is_text = settings.analyzer == Analyzer::Text;
        let is_web = settings.target == Target::Web;
        let is_full = settings.layout == Layout::Full;
        let copied_text = is_web
            || match format {
                1 => false,
                2 => is_text && is_full,
                _ => settings.fast_excerpts,
            };
        Self {
            labels: since(2),
            markup: since(2),
            packed_passages: since(2),
            copied_text,
            text_model: since(3) && !copied_text,
            compact_tables: since(3),
            remainders: since(3) && !is_web && settings.has_word_lists(),
            all_frequencies: settings.has_phrases() && !(is_full && (is_web || since(3))),
            frequent_phrases: since(3) && !is_web && is_full,
            joined_slices: since(2) && is_web,
            removals: since(2) && !is_web && is_full,
            uses: since(2) && !is_web && is_full && is_text,
            marked_terms: since(2) && is_text,
            sections: since(3) && is_text,
            word_rules: since(3) && is_text,
            standing: since(3) && is_text,
            shapes: since(3) && is_text,
        }
    }
}
