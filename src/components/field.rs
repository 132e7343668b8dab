//! Where in a document, or around it, a term is counted.

/// Each field has its own lists, and all but the last two have their own symbols in the suffix
/// array. So a frequency is a sum over fields, with weights that are chosen at query time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    /// The title and the text, headings included. It alone counts towards df, cf and length.
    Text,
    Title,
    Heading,
    /// The texts of links to the document.
    Link,
    Keyword,
    /// What emphasis adds to the occurrences in the text, in [`EMPHASIS_STEPS`].
    Stressed,
    /// What it takes away.
    Muted,
}

/// How many steps of emphasis make one occurrence.
pub(crate) const EMPHASIS_STEPS: f64 = 16.0;

impl Field {
    /// Where a definition's term stands once more if the definition is sure. No title has such a
    /// term, so the titles' field is free for it.
    pub const SURE_DEFINITION: Self = Self::Title;

    pub const COUNT: usize = 7;
    pub const ALL: [Self; Self::COUNT] = [
        Self::Text,
        Self::Title,
        Self::Heading,
        Self::Link,
        Self::Keyword,
        Self::Stressed,
        Self::Muted,
    ];

    /// The fields that an analyzer fills.
    pub fn of(analyzer: crate::Analyzer) -> &'static [Self] {
        match analyzer {
            crate::Analyzer::Plain => &[Self::Text],
            crate::Analyzer::Text => &Self::ALL,
        }
    }

    /// Whether it may hold a term in a document whose text does not.
    pub fn is_outside_text(self) -> bool {
        matches!(self, Self::Link | Self::Keyword)
    }

    /// The least frequency of a document that has an entry in this field, given the weight of an
    /// entry in the text and of one here. It may be zero, which is no match.
    pub fn least_frequency(self, text: f64, own: f64) -> f64 {
        match self {
            Self::Link | Self::Keyword | Self::Stressed => own,
            Self::Muted => -own,
            _ => text + own,
        }
    }
}
