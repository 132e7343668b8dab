//! What a document was built from that no other component gives back, in a table by document number.
//! No search reads it. With it a shard can be written again, without some of its documents, and a
//! concordance or a reader can tell where blocks end.
//!
//! ```text
//! | headings' spans | blocks | emphases' spans | which headings lack an anchor | emphases' weights |
//! | keywords | link texts | definitions | links to sections, if any | shapes, if any |
//! ```
//!
//! Natively its chunks are packed. The shard's synonyms follow the documents.

use std::collections::BTreeMap;

use super::head::Region;
use super::{ShardReader, shapes};
use crate::bits::bytes::Reader;
#[cfg(feature = "extract")]
use crate::format::packing;
use crate::format::table::find;
use crate::trees::DocNumber;
use crate::{Definition, Emphasis, Error, Heading, Result, SectionLinks, Signals, Target};
#[cfg(feature = "build")]
use crate::{
    Document, Synonyms,
    bits::bytes::Put,
    capabilities::Capabilities,
    format::budget::Budget,
    format::table::{TableWriter, Written},
};

#[cfg(feature = "build")]
const SYNONYMS_KEY: [u8; 4] = [0xff; 4];
#[cfg(feature = "build")]
const LEVEL: i32 = 3;

/// Writes nothing if there is nothing to say.
#[cfg(feature = "build")]
pub(crate) fn write(document: &Document, signals: &Signals, can: Capabilities, out: &mut Vec<u8>) {
    let start = out.len();
    let mut list = |count: usize, numbers: &mut dyn Iterator<Item = usize>| {
        out.put_varint(count as u64);
        let mut previous = 0;
        for number in numbers {
            out.put_varint((number - std::mem::replace(&mut previous, number)) as u64);
        }
    };
    let (headings, emphases) = (&document.headings, &signals.emphases);
    list(
        headings.len(),
        &mut headings.iter().flat_map(|it| [it.span.start, it.span.end]),
    );
    list(
        signals.block_starts.len(),
        &mut signals.block_starts.iter().copied(),
    );
    list(
        emphases.len(),
        &mut emphases.iter().flat_map(|it| [it.span.start, it.span.end]),
    );
    out.extend(headings.iter().map(|it| u8::from(it.anchor.is_empty())));
    emphases
        .iter()
        .for_each(|it| out.put_varint(it.weight.to_bits().swap_bytes()));
    out.put_strings(&signals.keywords);
    out.put_varint(signals.link_texts.len() as u64);
    for (text, &pages) in &signals.link_texts {
        out.put_bytes(text);
        out.put_varint(pages);
    }
    out.put_varint(signals.definitions.len() as u64);
    for Definition { name, anchor } in &signals.definitions {
        out.put_bytes(name);
        out.put_bytes(anchor);
    }
    // A link's text is given by its place among the page's, so that no other can get in.
    let texts = Vec::from_iter(signals.link_texts.keys());
    for (at, heading) in headings.iter().enumerate().filter(|_| can.sections) {
        let Some(links) = signals.section_links.get(&heading.anchor) else {
            continue;
        };
        let place = |(text, &pages)| Some([texts.binary_search(&text).ok()? as u32, pages]);
        let own = Vec::from_iter(links.texts.iter().filter_map(place));
        let numbers = [at as u32, links.pages, own.len() as u32];
        (numbers.iter().chain(own.as_flattened())).for_each(|&number| out.put_varint(number));
    }
    // A link starts with the number of a heading, so a number past the last one ends the links.
    if can.shapes && !signals.shapes.is_empty() {
        out.put_varint(headings.len() as u64);
        shapes::write(&signals.shapes, &signals.block_starts, out);
    }
    if out[start..].iter().all(|&byte| byte == 0) {
        out.truncate(start);
    }
}

/// `anchors` are those that the document's passages hold.
fn read(bytes: &[u8], anchors: Vec<Heading>) -> Result<(Vec<Heading>, Signals)> {
    let mut reader = Reader::of("a document's markup", bytes);
    let mut list = |width: u64| -> Result<Vec<usize>> {
        let (mut numbers, mut sum) = (Vec::new(), 0usize);
        for _ in 0..u64::from(reader.u32()?) * width {
            sum = sum.wrapping_add(reader.u64()? as usize);
            numbers.push(sum);
        }
        Ok(numbers)
    };
    let (heading_ends, block_starts, emphasis_ends) = (list(2)?, list(1)?, list(2)?);
    let (mut anchors, mut headings) = (anchors.into_iter().map(|it| it.anchor), Vec::new());
    for &[start, end] in heading_ends.as_chunks().0 {
        let anchor = if reader.byte()? == 0 {
            anchors.next()
        } else {
            None
        };
        headings.push(Heading {
            span: start..end,
            anchor: anchor.unwrap_or_default(),
        });
    }
    let mut emphases = Vec::new();
    for &[start, end] in emphasis_ends.as_chunks().0 {
        let (span, weight) = (start..end, f64::from_bits(reader.u64()?.swap_bytes()));
        emphases.push(Emphasis { span, weight });
    }
    let keywords = reader.strings()?;
    let link_texts = reader.list(|reader| Ok((reader.str()?.to_owned(), reader.u32()?)))?;
    let definitions = reader.list(|reader| {
        let (name, anchor) = (reader.str()?.to_owned(), reader.str()?.to_owned());
        Ok(Definition { name, anchor })
    })?;
    let mut section_links = BTreeMap::new();
    while !reader.is_empty() {
        let Some(heading) = headings.get(reader.u32()? as usize) else {
            break;
        };
        let pages = reader.u32()?;
        let texts = reader.list(|reader| {
            let place = reader.u32()?;
            let absent = || Error::absent("a document's markup", format_args!("link text {place}"));
            let (text, _) = link_texts.get(place as usize).ok_or_else(absent)?;
            Ok((text.clone(), reader.u32()?))
        })?;
        let texts = texts.into_iter().collect();
        section_links.insert(heading.anchor.clone(), SectionLinks { pages, texts });
    }
    let signals = Signals {
        shapes: shapes::read(&mut reader, &block_starts)?,
        section_links,
        keywords,
        link_texts: link_texts.into_iter().collect(),
        definitions,
        emphases,
        block_starts,
        ..Signals::default()
    };
    Ok((headings, signals))
}

/// The table of what [`write`] gave for each document, in the order of their numbers.
#[cfg(feature = "build")]
pub(crate) fn table<'a>(
    documents: impl Iterator<Item = &'a [u8]> + Clone,
    synonyms: &Synonyms,
    target: Target,
) -> Written {
    let bytes = documents.clone().map(<[u8]>::len).sum();
    let mut table = TableWriter::new(Budget::MARKUP.chunk_size(bytes, target));
    for (doc, markup) in (0u32..).zip(documents).filter(|(_, it)| !it.is_empty()) {
        table.push(&doc.to_be_bytes(), markup);
    }
    if !synonyms.pairs().is_empty() {
        let mut pairs = Vec::new();
        for (typed, meant) in synonyms.pairs() {
            pairs.put_bytes(typed);
            pairs.put_bytes(meant);
        }
        table.push(&SYNONYMS_KEY, &pairs);
    }
    let mut written = table.finish();
    if target == Target::Native {
        written.chunks = packing::pack_each(&written.chunks, &[], LEVEL);
    }
    written
}

impl ShardReader<'_> {
    /// A document's headings and signals, but for its numbers. `anchored` are its passages' headings.
    pub fn markup(
        &self,
        doc: DocNumber,
        anchored: Vec<Heading>,
    ) -> Result<(Vec<Heading>, Signals)> {
        match self.markup_bytes(doc.to_be_bytes())? {
            Some(bytes) => read(&bytes, anchored),
            None => Ok((anchored, Signals::default())),
        }
    }

    /// The synonyms as they were given.
    #[cfg(feature = "build")]
    pub fn given_synonyms(&self) -> Result<Vec<(String, String)>> {
        if !self.head.has_synonyms {
            return Ok(Vec::new());
        }
        let bytes = self.markup_bytes(SYNONYMS_KEY)?;
        let bytes = bytes.ok_or_else(|| Error::absent("the markup", "the synonyms"))?;
        let (mut reader, mut pairs) = (Reader::of("the synonyms", &bytes), Vec::new());
        while !reader.is_empty() {
            pairs.push((reader.str()?.to_owned(), reader.str()?.to_owned()));
        }
        Ok(pairs)
    }

    fn markup_bytes(&self, key: [u8; 4]) -> Result<Option<Vec<u8>>> {
        if !self.head.can.markup || self.head.extent(Region::Markup).chunks == 0 {
            return Ok(None);
        }
        let chunk = self.table(Region::Markup).chunk_for(&key)?;
        let own = |chunk: &[u8]| Ok(find(chunk, &key)?.map(<[u8]>::to_vec));
        match self.head.settings.target {
            Target::Web => own(chunk),
            #[cfg(feature = "extract")]
            Target::Native => own(&packing::unpack(chunk, None)?),
            // The text of such a shard cannot be read here either, and is asked for first.
            #[cfg(not(feature = "extract"))]
            Target::Native => Err(Error::malformed(
                "the markup",
                "a web index",
                "a native one",
            )),
        }
    }
}
