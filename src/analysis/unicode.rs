//! Character properties from our own table, so that every compiler and target finds the same terms.
//!
//! The file is five tables, each sorted by its first column, a code point:
//!
//! | table | further columns |
//! |---|---|
//! | runs | the class and `ALPHANUMERIC` bit of everything up to the next row |
//! | lower | the lower-case letter |
//! | expansions | up to four characters that replace a compatibility form, padded with 0 |
//! | pairs | the base and the mark that compose to it |
//! | folds | up to two letters that stand for it in a term |
//!
//! A table is its row count and then its columns. Each value is the zigzag difference from the one
//! above it, as a varint. That gzips to a few kB, and is unpacked when text first leaves ASCII.

use std::sync::OnceLock;

static PACKED: &[u8] = include_bytes!("generated/unicode.bin");

/// The table covers the first two planes. The rest are ideographs, tags or unassigned.
const END: usize = 0x20000;

/// The part that a character plays in the text analyzer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Separator,
    Letter,
    Digit,
    /// A token by itself, in a script that does not part its words by spaces.
    Character,
    /// Tells words apart, as an Indic vowel sign does.
    Mark,
    /// A mark that people leave out when they type.
    Accent,
    /// Neither ends a word nor is part of it, as a soft hyphen.
    Invisible,
    Emoji,
}

/// A character's class and flags.
#[derive(Clone, Copy)]
pub(super) struct Properties(u8);

const ALPHANUMERIC: u8 = 1 << 3;
const UPPER: u8 = 1 << 4;
const EXPANDS: u8 = 1 << 5;
const COMPOSED: u8 = 1 << 6;
const FOLDS: u8 = 1 << 7;

impl Properties {
    #[inline]
    pub fn of(c: char) -> Self {
        Self(match c {
            'a'..='z' => Class::Letter as u8 | ALPHANUMERIC,
            'A'..='Z' => Class::Letter as u8 | ALPHANUMERIC | UPPER,
            '0'..='9' => Class::Digit as u8 | ALPHANUMERIC,
            '\0'..='\x7f' => Class::Separator as u8,
            '\u{80}'..='\u{1ffff}' => tables().properties[c as usize],
            '\u{20000}'..='\u{3fffd}' => Class::Character as u8 | ALPHANUMERIC,
            '\u{e0000}'..='\u{e0fff}' => Class::Accent as u8,
            _ => Class::Separator as u8,
        })
    }

    pub fn class(self) -> Class {
        use Class::*;
        [
            Separator, Letter, Digit, Character, Mark, Accent, Invisible, Emoji,
        ][usize::from(self.0 & 7)]
    }

    pub fn is_alphanumeric(self) -> bool {
        self.0 & ALPHANUMERIC != 0
    }

    pub fn is_upper(self) -> bool {
        self.0 & UPPER != 0
    }
}

/// The lower case of `c`, or `c`.
pub(super) fn lower(c: char) -> char {
    if c.is_ascii() {
        return c.to_ascii_lowercase();
    }
    row(c, UPPER, &tables().lower).map_or(c, |row| row[0])
}

/// What replaces a ligature or another compatibility form.
pub(super) fn expansion(c: char) -> Option<&'static [char]> {
    row(c, EXPANDS, &tables().expansions)
}

/// The letters that stand for `c` in a term, where no decomposition gives them.
pub(super) fn folded(c: char) -> Option<&'static [char]> {
    row(c, FOLDS, &tables().folds)
}

/// `c` without its last mark, if that is an accent.
pub(super) fn without_accent(c: char) -> Option<char> {
    let pair = row(c, COMPOSED, &tables().pairs)?;
    (Properties::of(pair[1]).class() == Class::Accent).then_some(pair[0])
}

/// The one character that is canonically equal to `base` and then `mark`.
pub(super) fn compose(base: char, mark: char) -> Option<char> {
    const SYLLABLES: u32 = 0xac00;
    let (first, second) = (u32::from(base), u32::from(mark));
    match (first, second) {
        // Hangul composes by arithmetic: 19 leading consonants, 21 vowels, and 27 endings or none.
        (0x1100..=0x1112, 0x1161..=0x1175) => {
            char::from_u32(SYLLABLES + ((first - 0x1100) * 21 + second - 0x1161) * 28)
        }
        (SYLLABLES..=0xd7a3, 0x11a8..=0x11c2) if (first - SYLLABLES).is_multiple_of(28) => {
            char::from_u32(first + second - 0x11a7)
        }
        _ => {
            let all = &tables().compositions;
            let found = all.binary_search_by_key(&(base, mark), |&(halves, _)| halves);
            found.ok().map(|at| all[at].1)
        }
    }
}

/// A character, and what it maps to padded with NUL.
type Row = [char; 5];

struct Tables {
    properties: Vec<u8>,
    lower: Vec<Row>,
    expansions: Vec<Row>,
    pairs: Vec<Row>,
    folds: Vec<Row>,
    /// The pairs again, in order of their halves.
    compositions: Vec<((char, char), char)>,
}

/// What `c` maps to in `rows`. The flag spares most characters the search.
fn row(c: char, flag: u8, rows: &'static [Row]) -> Option<&'static [char]> {
    if Properties::of(c).0 & flag == 0 {
        return None;
    }
    let values = &rows[rows.binary_search_by_key(&c, |row| row[0]).ok()?][1..];
    values.split(|&c| c == '\0').next()
}

fn tables() -> &'static Tables {
    static TABLES: OnceLock<Tables> = OnceLock::new();
    TABLES.get_or_init(unpack)
}

#[cold]
fn unpack() -> Tables {
    let mut bytes = PACKED.iter();
    let mut properties = vec![0; END];
    let mut end = END;
    for run in read_table(&mut bytes, 2).iter().rev() {
        properties[run[0] as usize..end].fill(run[1] as u8);
        end = run[0] as usize;
    }
    let mut flagged = |width, flag| {
        let rows = read_table(&mut bytes, width);
        for row in &rows {
            properties[row[0] as usize] |= flag;
        }
        rows
    };
    let lower = flagged(2, UPPER);
    let expansions = flagged(5, EXPANDS);
    let pairs = flagged(3, COMPOSED);
    let folds = flagged(3, FOLDS);
    let mut compositions: Vec<((char, char), char)> = Vec::new();
    for &[composed, base, mark, ..] in &pairs {
        let at = compositions.partition_point(|&(halves, _)| halves < (base, mark));
        compositions.insert(at, ((base, mark), composed));
    }
    Tables {
        properties,
        lower,
        expansions,
        pairs,
        folds,
        compositions,
    }
}

fn read_table(bytes: &mut std::slice::Iter<u8>, width: usize) -> Vec<Row> {
    let mut rows = vec![Row::default(); read_varint(bytes) as usize];
    for column in 0..width {
        let mut value = 0u32;
        for row in &mut rows {
            let zigzag = read_varint(bytes);
            value = value.wrapping_add((zigzag >> 1) ^ (zigzag & 1).wrapping_neg());
            row[column] = char::from_u32(value).unwrap_or_default();
        }
    }
    rows
}

fn read_varint(bytes: &mut std::slice::Iter<u8>) -> u32 {
    match bytes.next() {
        Some(&byte) if byte >= 128 => u32::from(byte & 127) | read_varint(bytes) << 7,
        byte => byte.map_or(0, |&byte| byte.into()),
    }
}
