//! Chunk 0 of a shard: its settings and totals, its documents' lengths, and where all else lies.

use super::lengths::{Lengths, PassageSize};
use super::outline::Anchors;
use super::rows::RowLayout;
#[cfg(feature = "build")]
use crate::bits::bytes::Put;
use crate::bits::bytes::Reader;
use crate::capabilities::Capabilities;
use crate::error::check_range;
use crate::format::check_version;
use crate::format::table::Fences;
#[cfg(feature = "build")]
use crate::format::table::Written;
use crate::whole::Whole;
use crate::{Component, Error, Layout, Result, Settings};

/// The runs of chunks that follow the head, in their order.
#[derive(Clone, Copy)]
pub(crate) enum Region {
    Terms,
    Spellings,
    Psi,
    Documents,
    Repetitions,
    Records,
    Passages,
    Attributes,
    /// This and those that follow are there only if the shard has the capability.
    Markup,
    Outlines,
    TextModel,
}

fn regions(can: Capabilities) -> usize {
    match can.text_model {
        true => Region::TextModel as usize + 1,
        false => Region::Markup as usize + usize::from(can.markup) + usize::from(can.sections),
    }
}

pub(crate) struct Extent {
    pub first: u32,
    pub chunks: u32,
    pub fences: Fences,
}

/// What a shard says of itself, apart from where its chunks lie.
pub(crate) struct Summary {
    pub format: u32,
    pub can: Capabilities,
    pub settings: Settings,
    pub terms: u32,
    /// The names of its stemmers.
    pub languages: Vec<String>,
    pub filters: Vec<String>,
    pub sorts: Vec<String>,
    pub components: Vec<Component>,
    pub rows: RowLayout,
    pub lengths: Lengths,
    /// The documents' language tags. This and all below it are empty in format 1.
    pub tags: Vec<String>,
    pub numbers: Vec<String>,
    pub has_synonyms: bool,
    /// On the web, the number that follows the last passage of each chunk.
    pub passage_ends: Vec<u32>,
    pub anchors: Anchors,
}

pub(crate) struct Head {
    summary: Summary,
    extents: Vec<Extent>,
}

impl std::ops::Deref for Head {
    type Target = Summary;

    fn deref(&self) -> &Summary {
        &self.summary
    }
}

const HEAD: &str = "a shard's head";

impl Head {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let reader = &mut Reader::of(HEAD, bytes);
        let format = reader.u32()?;
        check_version(format)?;
        let settings =
            read_settings(reader, format).map_err(|_| Error::damaged("unknown settings"))?;

        let can = Capabilities::of(format, &settings);
        Whole::required_if(
            !(can.marked_terms && can.joined_slices && settings.layout == Layout::Full),
        )?;
        let mut summary = Summary {
            format,
            can,
            settings,
            terms: reader.u32()?,
            languages: reader.strings()?,
            filters: reader.strings()?,
            sorts: reader.strings()?,
            components: reader.list(|reader| {
                Ok(Component {
                    name: reader.str()?.to_owned(),
                    bytes: reader.u64()?,
                })
            })?,
            rows: RowLayout {
                count: reader.at_most(i32::MAX as u32)?,
                separators: reader.u32()?,
                per_psi_chunk: reader.u32()?,
                per_tree: reader.u32()?,
                psi_samples: reader.list(Reader::u32)?,
                is_joined: can.joined_slices,
            },
            lengths: Lengths::read(reader, PassageSize::of(can))?,
            tags: Vec::new(),
            numbers: Vec::new(),
            has_synonyms: false,
            passage_ends: Vec::new(),
            anchors: Anchors::default(),
        };
        if can.labels {
            summary.tags = reader.strings()?;
            summary.numbers = reader.strings()?;
            summary.has_synonyms = reader.byte()? != 0;
            summary.passage_ends = reader.ascending()?;
        }
        if can.sections {
            summary.anchors = Anchors {
                count: reader.u32()?,
                most_links: reader.u32()?,
                chunk_ends: reader.ascending()?,
            };
        }
        let mut first = 1u32;
        let extents = reader.list(|reader| {
            let extent = Extent {
                first,
                chunks: reader.at_most(u32::MAX - first)?,
                fences: Fences::read(reader.bytes()?)?,
            };
            first += extent.chunks;
            Ok(extent)
        })?;
        let rows = &summary.rows;
        check_range(
            "a head's count of regions",
            regions(can) as u32..=u32::MAX,
            extents.len() as u32,
        )?;
        check_range(
            "a head's rows for a chunk",
            1..=u32::MAX,
            rows.per_psi_chunk.min(rows.per_tree),
        )?;
        Ok(Self { summary, extents })
    }

    pub fn documents(&self) -> u32 {
        self.lengths.documents()
    }

    pub fn tokens(&self) -> u32 {
        self.lengths.tokens()
    }

    /// How many [parts](super::outline) its documents have.
    pub fn parts(&self) -> u32 {
        self.lengths
            .passage_count()
            .saturating_add(self.anchors.count)
    }

    pub fn extent(&self, region: Region) -> &Extent {
        &self.extents[region as usize]
    }
}

fn read_settings(reader: &mut Reader<'_>, format: u32) -> Result<Settings> {
    Ok(Settings {
        analyzer: reader.str()?.parse()?,
        layout: reader.str()?.parse()?,
        target: reader.str()?.parse()?,
        language: reader.str()?.to_owned(),
        max_phrase: Some(reader.u32()?).filter(|&length| length > 0),
        fast_excerpts: Capabilities::may_choose_copy(format) && reader.byte()? != 0,
    })
}

#[cfg(feature = "build")]
impl Summary {
    /// All chunks of a shard: the head, then the regions in the order of [`Region`].
    pub fn write(&self, mut regions: Vec<Written>) -> Vec<Vec<u8>> {
        regions.truncate(self::regions(self.can));
        let Self { settings, rows, .. } = self;
        let mut head = Vec::new();
        head.put_varint(self.format);
        head.put_bytes(settings.analyzer.as_str());
        head.put_bytes(settings.layout.as_str());
        head.put_bytes(settings.target.as_str());
        head.put_bytes(&settings.language);
        head.put_varint(settings.max_phrase.unwrap_or(0));
        head.extend(
            Capabilities::may_choose_copy(self.format).then_some(u8::from(settings.fast_excerpts)),
        );
        head.put_varint(self.terms);
        for names in [&self.languages, &self.filters, &self.sorts] {
            head.put_strings(names);
        }
        head.put_varint(self.components.len() as u64);
        for component in &self.components {
            head.put_bytes(&component.name);
            head.put_varint(component.bytes);
        }
        let samples = rows.psi_samples.len() as u32;
        let numbers = [
            rows.count,
            rows.separators,
            rows.per_psi_chunk,
            rows.per_tree,
            samples,
        ];
        for &number in numbers.iter().chain(&rows.psi_samples) {
            head.put_varint(number);
        }
        self.lengths.write(&mut head);
        if self.can.labels {
            head.put_strings(&self.tags);
            head.put_strings(&self.numbers);
            head.push(self.has_synonyms.into());
            head.put_ascending(self.passage_ends.iter().copied());
        }
        if self.can.sections {
            head.put_varint(self.anchors.count);
            head.put_varint(self.anchors.most_links);
            head.put_ascending(self.anchors.chunk_ends.iter().copied());
        }
        head.put_varint(regions.len() as u64);
        for region in &regions {
            head.put_varint(region.chunks.len() as u64);
            head.put_bytes(&region.fences);
        }
        let rest = regions.into_iter().flat_map(|region| region.chunks);
        std::iter::once(head).chain(rest).collect()
    }
}
