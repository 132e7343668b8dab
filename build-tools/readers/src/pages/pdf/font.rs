//! What a font's codes say, and how wide they are.

use std::collections::BTreeMap;

use lopdf::{Dictionary, Document as Pdf, Encoding, Object};

use super::{entry, number};

/// The largest table from codes to characters, in bytes.
const MAP_BYTES: usize = 4 << 20;
/// For the standard fonts, whose widths a file may leave out.
const AVERAGE_WIDTH: f32 = 500.0;

pub(super) struct Font<'a> {
    /// `None` if the codes are mere glyph numbers.
    encoding: Option<Encoding<'a>>,
    code_bytes: usize,
    /// By a range's first code: its last code, and their width.
    widths: BTreeMap<u32, (u32, f32)>,
    default_width: f32,
    /// The size of a unit of width, in ems.
    unit: f32,
    pub is_vertical: bool,
}

impl<'a> Font<'a> {
    pub fn new(pdf: &'a Pdf, font: &'a Dictionary) -> Self {
        let name = |key: &[u8]| {
            entry(pdf, font, key)
                .and_then(|name| name.as_name().ok())
                .unwrap_or_default()
        };
        let is_composite = name(b"Subtype") == b"Type0";
        let is_unmapped =
            is_composite && name(b"Encoding").starts_with(b"Identity") && !font.has(b"ToUnicode");
        let mut this = Self {
            encoding: font
                .get_font_encoding_with_limit(pdf, MAP_BYTES)
                .ok()
                .filter(|_| !is_unmapped),
            code_bytes: if is_composite { 2 } else { 1 },
            widths: BTreeMap::new(),
            default_width: AVERAGE_WIDTH,
            unit: array(pdf, font, b"FontMatrix")
                .first()
                .and_then(|scale| number(pdf, scale))
                .unwrap_or(0.001),
            is_vertical: is_composite && name(b"Encoding").ends_with(b"-V"),
        };
        let descendant = array(pdf, font, b"DescendantFonts")
            .first()
            .and_then(|font| pdf.dereference(font).ok()?.1.as_dict().ok());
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

    /// The characters of a string.
    pub fn decode(&self, codes: &[u8]) -> Option<String> {
        self.encoding.as_ref()?.bytes_to_string(codes).ok()
    }

    /// For each code in a string, its width in ems and whether word spacing applies to it.
    pub fn glyphs(&self, codes: &[u8]) -> impl Iterator<Item = (f32, bool)> {
        codes.chunks(self.code_bytes).map(|bytes| {
            let code = bytes
                .iter()
                .fold(0, |code, byte| code << 8 | u32::from(*byte));
            let range = self
                .widths
                .range(..=code)
                .next_back()
                .filter(|(_, (last, _))| code <= *last);
            (
                range.map_or(self.default_width, |(_, (_, width))| *width) * self.unit,
                bytes == b" ",
            )
        })
    }
}

pub(super) fn array<'a>(pdf: &'a Pdf, dictionary: &'a Dictionary, key: &[u8]) -> &'a [Object] {
    entry(pdf, dictionary, key)
        .and_then(|array| array.as_array().ok())
        .map_or(&[], Vec::as_slice)
}
