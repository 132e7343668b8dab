//! What a font's codes say, and how wide they are.

use std::collections::BTreeMap;
use std::rc::Rc;

use hayro_cmap::{BfString, CMap};
use lopdf::{Dictionary, Document as Pdf, Object, dictionary};

use super::cmap::{self, MAP_BYTES};
use super::line::is_right_to_left;
use super::{child, entry, number};

/// For the standard fonts, whose widths a file may leave out.
const AVERAGE_WIDTH: f32 = 500.0;

/// What one code of a string draws.
pub(super) struct Glyph {
    /// In ems.
    pub width: f32,
    /// Whether word spacing applies to it.
    pub is_space: bool,
    pub is_read: bool,
}

enum Codes {
    /// A byte each, with the text of every one.
    Simple(Vec<String>),
    /// One to four bytes each, which stand for a glyph's number.
    Composite {
        glyphs: Option<Rc<CMap>>,
        text_by_code: Option<Rc<CMap>>,
        text_by_glyph: Option<Rc<CMap>>,
    },
}

pub(super) struct Font {
    codes: Codes,
    /// By a range's first code: its last code, and their width.
    widths: BTreeMap<u32, (u32, f32)>,
    default_width: f32,
    /// The size of a unit of width, in ems.
    unit: f32,
    pub is_vertical: bool,
}

impl Font {
    pub fn new(pdf: &Pdf, font: &Dictionary) -> Self {
        let name = |key: &[u8]| entry(pdf, font, key).and_then(|name| name.as_name().ok());
        let is_composite = name(b"Subtype") == Some(b"Type0");
        let descendant = array(pdf, font, b"DescendantFonts")
            .first()
            .and_then(|font| pdf.dereference(font).ok()?.1.as_dict().ok());
        let text_by_code = cmap::read(pdf, font, b"ToUnicode");
        let mut this = Self {
            codes: match is_composite {
                true => Codes::Composite {
                    glyphs: cmap::read(pdf, font, b"Encoding"),
                    text_by_code,
                    text_by_glyph: descendant.and_then(|font| cmap::of_collection(pdf, font)),
                },
                false => Codes::Simple(simple_texts(pdf, font, text_by_code.as_deref())),
            },
            widths: BTreeMap::new(),
            default_width: AVERAGE_WIDTH,
            unit: array(pdf, font, b"FontMatrix")
                .first()
                .and_then(|scale| number(pdf, scale))
                .unwrap_or(0.001),
            is_vertical: is_composite && name(b"Encoding").is_some_and(|it| it.ends_with(b"V")),
        };
        if let Some(descendant) = descendant {
            this.default_width = entry(pdf, descendant, b"DW")
                .and_then(|width| number(pdf, width))
                .unwrap_or(1000.0);
            this.add_width_ranges(pdf, array(pdf, descendant, b"W"));
        } else if let Some(first) =
            entry(pdf, font, b"FirstChar").and_then(|first| number(pdf, first))
        {
            this.add_widths(pdf, first as u32, array(pdf, font, b"Widths"));
        }
        this
    }

    fn add_widths(&mut self, pdf: &Pdf, first: u32, widths: &[Object]) {
        let known = (first..=u16::MAX.into())
            .zip(widths)
            .filter_map(|(code, width)| Some((code, (code, number(pdf, width)?))));
        self.widths.extend(known);
    }

    /// A run of `first [width ...]` and `first last width`.
    fn add_width_ranges(&mut self, pdf: &Pdf, ranges: &[Object]) -> Option<()> {
        let mut items = ranges
            .iter()
            .filter_map(|item| Some(pdf.dereference(item).ok()?.1));
        loop {
            let first = number(pdf, items.next()?)? as u32;
            match items.next()? {
                Object::Array(widths) => self.add_widths(pdf, first, widths),
                last => {
                    _ = self.widths.insert(
                        first,
                        (number(pdf, last)? as u32, number(pdf, items.next()?)?),
                    )
                }
            }
        }
    }

    /// Takes the first code off a string, and appends its characters to `text`.
    pub fn next_glyph(&self, codes: &mut &[u8], text: &mut String) -> Option<Glyph> {
        let (first, before) = (*codes.first()?, text.len());
        let (length, number) = match &self.codes {
            Codes::Simple(texts) => {
                text.push_str(&texts[usize::from(first)]);
                (1, first.into())
            }
            Codes::Composite {
                glyphs,
                text_by_code,
                text_by_glyph,
            } => {
                let code = |length: usize| {
                    let bytes = codes.iter().take(length);
                    bytes.fold(0, |code, &byte| code << 8 | u32::from(byte))
                };
                let look_up = |length| glyphs.as_ref()?.lookup_cid_code(code(length), length as u8);
                let found = (1..=4).find_map(|length| Some((length, look_up(length)?)));
                let (length, glyph) = found.unwrap_or((2, code(2)));
                let known = text_of(text_by_code.as_deref(), code(length));
                text.extend(known.or_else(|| text_of(text_by_glyph.as_deref(), glyph)));
                (length, glyph)
            }
        };
        *codes = codes.get(length..).unwrap_or_default();
        let range = self.widths.range(..=number).next_back();
        let range = range.filter(|(_, (last, _))| number <= *last);
        Some(Glyph {
            width: range.map_or(self.default_width, |(_, (_, width))| *width) * self.unit,
            is_space: (length, first) == (1, b' '),
            is_read: text.len() > before,
        })
    }
}

fn text_of(table: Option<&CMap>, code: u32) -> Option<String> {
    match table?.lookup_bf_string(code)? {
        BfString::Char('\0' | char::REPLACEMENT_CHARACTER | '\u{ffff}') => None,
        BfString::Char(c) => Some(c.into()),
        // The line is turned round later, and a ligature's letters with it.
        BfString::String(text) if text.chars().all(is_right_to_left) => {
            Some(text.chars().rev().collect())
        }
        BfString::String(text) => Some(text),
    }
}

/// The text of each byte: by the font's table, or else by the name of its glyph.
fn simple_texts(pdf: &Pdf, font: &Dictionary, table: Option<&CMap>) -> Vec<String> {
    let given = entry(pdf, font, b"Encoding");
    let built_in = given
        .is_none()
        .then(|| built_in_encoding(pdf, font))
        .flatten();
    let changes = given.and_then(|it| it.as_dict().ok()).or(built_in.as_ref());
    let base = changes.map_or(given, |changes| entry(pdf, changes, b"BaseEncoding"));
    // Name by name, since lopdf gives up a whole encoding for one that it does not know.
    let (mut names, mut code) = ([None; 256], 0);
    for item in changes.map_or(&[][..], |it| array(pdf, it, b"Differences")) {
        if let Ok(first) = item.as_i64() {
            code = first as u8;
        } else {
            (names[usize::from(code)], code) = (item.as_name().ok(), code.wrapping_add(1));
        }
    }
    let text = |byte: u8| {
        text_of(table, byte.into())
            .or_else(|| text_of_name(pdf, str::from_utf8(names[usize::from(byte)]?).ok()?))
            .or_else(|| {
                decode(
                    pdf,
                    base.cloned().unwrap_or("StandardEncoding".into()),
                    byte,
                )
            })
    };
    (0..=u8::MAX)
        .map(|byte| text(byte).unwrap_or_default())
        .collect()
}

/// By the rules of Adobe's glyph list, as for `eacute`, `a.sc`, `f_i` and `uni05D0`.
fn text_of_name(pdf: &Pdf, name: &str) -> Option<String> {
    let of_part = |part: &str| {
        let digits = part
            .strip_prefix("uni")
            .or(part.strip_prefix('u'))
            .filter(|it| it.len() >= 4);
        let coded = digits.and_then(|digits| char::from_u32(u32::from_str_radix(digits, 16).ok()?));
        let alone = || dictionary! { "Differences" => vec![0.into(), part.into()] };
        coded
            .map(String::from)
            .or_else(|| decode(pdf, alone().into(), 0))
    };
    name.split('.')
        .next()?
        .splitn(8, '_')
        .map(of_part)
        .collect()
}

fn decode(pdf: &Pdf, encoding: Object, byte: u8) -> Option<String> {
    let font = dictionary! { "Type" => "Font", "Encoding" => encoding };
    let text = font
        .get_font_encoding_with_limit(pdf, MAP_BYTES)
        .ok()?
        .bytes_to_string(&[byte])
        .ok()?;
    Some(text.replace(char::REPLACEMENT_CHARACTER, "")).filter(|text| !text.is_empty())
}

/// The `dup 12 /fi put` lines of an embedded Type 1 font, which alone explain TeX's ligatures.
fn built_in_encoding(pdf: &Pdf, font: &Dictionary) -> Option<Dictionary> {
    let file = entry(pdf, child(pdf, font, b"FontDescriptor")?, b"FontFile")?;
    let program = file
        .as_stream()
        .ok()?
        .get_plain_content_with_limit(MAP_BYTES)
        .ok()?;
    let clear = &program[..memchr::memmem::find(&program, b"eexec")?];
    let mut differences = Vec::new();
    for line in String::from_utf8_lossy(clear).split("dup ") {
        if let Some((code, rest)) = line.split_once('/')
            && let Ok(code) = code.trim().parse::<u8>()
            && let Some((name, _)) = rest.split_once(" put")
        {
            differences.extend([Object::from(code), Object::from(name)]);
        }
    }
    (!differences.is_empty())
        .then(|| dictionary! { "Type" => "Encoding", "Differences" => differences })
}

pub(super) fn array<'a>(pdf: &'a Pdf, dictionary: &'a Dictionary, key: &[u8]) -> &'a [Object] {
    entry(pdf, dictionary, key)
        .and_then(|array| array.as_array().ok())
        .map_or(&[], Vec::as_slice)
}
