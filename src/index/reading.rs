//! Gives a whole document back in its blocks, marked by the matcher that marks excerpts.

use std::ops::Range;

use super::excerpts::Highlighter;
use super::{Index, Query, read_document};
use crate::components::ShardReader;
use crate::components::passages::Passage;
use crate::excerpt::Targets;
use crate::trees::DocNumber;
use crate::whole::Whole;
use crate::{Block, Document, Heading, Ranked, Reading, Result, SearchOptions};
use crate::{Run, Shape, Signals, Store};

impl<S: Store> Index<S> {
    /// A document with its headings, lists and tables, and with every match of a query marked.
    ///
    /// The options say how the query is understood, as in a search. The document need not be a hit.
    ///
    /// ```
    /// # use wavetop_core::*;
    /// let mut signals = Signals::default();
    /// signals.block_starts = vec![5];
    /// signals.shapes = vec![(0, Shape::Heading { level: 2 })];
    /// let mut builder = ShardBuilder::new(Settings::default(), Capacity::default())?;
    /// builder.fill_with(&[Document::new("owls", "Diet\nOwls hunt mice.")], &[signals])?;
    /// let index = Index::open(vec![ShardFile::open(builder.finish()?.to_bytes())?])?;
    ///
    /// let reading: Reading = index.read("owls", "hunting", &SearchOptions::default())?.unwrap();
    /// let [heading, paragraph]: &[Block; 2] = reading.blocks[..].try_into().unwrap();
    /// assert_eq!(heading.shape, Shape::Heading { level: 2 });
    /// let marked: &Run = &paragraph.runs[1];
    /// assert_eq!((&*marked.text, marked.mark), ("hunt", Some(0)));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn read(&self, id: &str, query: &str, options: &SearchOptions) -> Result<Option<Reading>> {
        let engine = Whole::required()?;
        let mut options = options.started(self.clock)?.into_owned();
        (options.excerpts, options.by_section) = (true, false);
        // Both are started before either can fail, so that their chunks load together.
        let (query, found) = (self.query(query, &options), self.locate(id));
        let (query, Some((shard, doc))) = (query?, found?) else {
            return Ok(None);
        };
        let stored = Stored::read(&shard, doc);
        let highlighter = Highlighter::new(&shard, &query.plan)?;
        let (passage, offset) = query.place_of_excerpt(&highlighter, &shard, doc)?;
        let stored = stored?;
        let place = (passage - shard.passages_of(doc).start) as usize;
        let place = stored.passage_starts.get(place).map_or(0, |at| at + offset);

        let Document { title, text, .. } = &stored.document;
        let blocks = stored.blocks();
        let in_title = highlighter.targets.marks(title);
        let in_text = stored.marks(&highlighter.targets, shard.head.can.marked_terms, &options)?;
        let cutter = Cutter {
            text: title,
            marks: &in_title,
            first: 0,
            code: &[],
        };
        let title = cutter.runs(0..title.len());
        // A heading that became the title may still open the text.
        let repeat = blocks.first().map(|(bytes, _)| bytes.clone());
        let repeat = repeat.filter(|bytes| text[bytes.clone()] == stored.document.title);
        let (blocks, shown_from) = match repeat {
            Some(bytes) => (&blocks[1..], bytes.end),
            None => (&blocks[..], 0),
        };
        let in_text = &in_text[in_text.partition_point(|it| it.end <= shown_from)..];
        let passed = in_text.partition_point(|it| it.end <= place);
        let is_at_top = place < shown_from.max(1) && !in_title.is_empty();
        let cutter = Cutter {
            text,
            marks: in_text,
            first: in_title.len(),
            code: &stored.signals.code,
        };
        let blocks = blocks.iter().map(|(bytes, shape)| Block {
            shape: *shape,
            runs: cutter.runs(bytes.clone()),
        });
        Ok(Some(Reading {
            blocks: blocks.collect(),
            matches: in_title.len() + in_text.len(),
            start: match is_at_top || passed == in_text.len() {
                true => 0,
                false => in_title.len() + passed,
            },
            title,
            id: stored.document.id,
            url: stored.document.url,
            meta: stored.document.meta,
            _engine: engine,
        }))
    }
}

impl Query<'_> {
    /// The passage that a search would show of a document, and the byte in it.
    fn place_of_excerpt(
        &self,
        highlighter: &Highlighter<'_>,
        shard: &ShardReader<'_>,
        doc: DocNumber,
    ) -> Result<(u32, usize)> {
        let mut shards = self.shards.iter();
        let position = shards.position(|it| std::ptr::eq(it.head, shard.head));
        let ranked = Ranked {
            shard: position.unwrap_or(0) as u32,
            doc,
            ..Ranked::default()
        };
        let found = self.findings(&[ranked])?.swap_remove(0);
        let focus = self.rows(&found.sections, &found.frequencies, None)?[0].focus;
        // There are no other hits whose passages could be read along.
        highlighter.ahead.read()?;
        highlighter.place(doc, focus, &|at| found.frequencies[at].total() > 0.0)
    }
}

/// All that a shard keeps of a document, but for its filters and numbers.
pub(super) struct Stored {
    pub document: Document,
    pub signals: Signals,
    /// The byte of the text at which each passage starts.
    passage_starts: Vec<usize>,
    has_shapes: bool,
}

impl Stored {
    pub fn read(shard: &ShardReader<'_>, doc: DocNumber) -> Result<Self> {
        let (mut anchored, mut code, mut passage_starts) = (Vec::new(), Vec::new(), Vec::new());
        let mut on_passage = |passage: &Passage<'_>, offset: usize| {
            passage_starts.push(offset);
            let moved = |at: usize| at.saturating_add(offset);
            let edges = passage.code_edges.as_chunks().0.iter();
            code.extend(edges.map(|&[start, end]| moved(start as usize)..moved(end as usize)));
            anchored.extend(passage.headings.iter().map(|it| Heading {
                span: moved(it.span.start)..moved(it.span.end),
                anchor: it.anchor.clone(),
            }));
        };
        let mut document = read_document(shard, doc, &mut on_passage)?;
        let mut signals;
        (document.headings, signals) = shard.markup(doc, anchored)?;
        signals.code = code;
        Ok(Self {
            document,
            signals,
            passage_starts,
            has_shapes: shard.head.can.shapes,
        })
    }

    /// The bytes and the shape of each block that has any text.
    fn blocks(&self) -> Vec<(Range<usize>, Shape)> {
        let (text, signals) = (&self.document.text, &self.signals);
        let mut starts = vec![(0, Shape::Paragraph)];
        starts.extend((signals.block_starts.iter()).map(|&start| (start, Shape::Paragraph)));
        if signals.shapes.is_empty() && self.has_shapes {
            let spans = self.document.headings.iter().map(|it| &it.span);
            for span in spans.filter(|span| is_whole_lines(text, span)) {
                starts.push((span.end, Shape::Paragraph));
                starts.push((span.start, Shape::Heading { level: 2 }));
            }
        }
        starts.extend(&signals.shapes);
        // Of those at one byte, the last that was added counts.
        starts.sort_by_key(|&(start, _)| start);
        // Where nothing else tells paragraphs apart, each line is one.
        let by_line = signals.block_starts.is_empty() && paragraphs(text, 0..text.len()).len() < 2;
        let ends = starts.iter().skip(1).map(|it| it.0).chain([text.len()]);
        let mut blocks = Vec::new();
        for (&(start, shape), end) in starts.iter().zip(ends) {
            let bytes = text.floor_char_boundary(start)..text.floor_char_boundary(end);
            let parts = match shape {
                Shape::Paragraph if by_line => lines(text, bytes).collect(),
                Shape::Paragraph => paragraphs(text, bytes),
                _ => vec![bytes],
            };
            for part in parts {
                let length = text[part.clone()].trim_end().len();
                blocks.extend((length > 0).then_some((part.start..part.start + length, shape)));
            }
        }
        blocks
    }

    /// The matches in the text. With `by_block`, no phrase leaves its block, as in the index.
    fn marks(
        &self,
        targets: &Targets,
        by_block: bool,
        options: &SearchOptions,
    ) -> Result<Vec<Range<usize>>> {
        let text = &self.document.text;
        if !by_block {
            return Ok(targets.marks(text));
        }
        let (mut marks, mut start) = (Vec::new(), 0);
        for end in self.signals.block_starts.iter().chain([&text.len()]) {
            options.check_interrupt()?;
            let end = text.floor_char_boundary(*end).max(start);
            for part in paragraphs(text, std::mem::replace(&mut start, end)..end) {
                let found = targets.marks(&text[part.clone()]).into_iter();
                marks.extend(found.map(|it| part.start + it.start..part.start + it.end));
            }
        }
        Ok(marks)
    }
}

fn is_whole_lines(text: &str, span: &Range<usize>) -> bool {
    let is_break = |at: usize| text.as_bytes().get(at).is_none_or(|&byte| byte == b'\n');
    !span.is_empty() && span.start.checked_sub(1).is_none_or(is_break) && is_break(span.end)
}

/// The lines in some bytes of a text, each with its line break.
fn lines(text: &str, bytes: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut end = bytes.start;
    text[bytes].split_inclusive('\n').map(move |line| {
        end += line.len();
        end - line.len()..end
    })
}

/// The runs of lines that empty ones part.
fn paragraphs(text: &str, bytes: Range<usize>) -> Vec<Range<usize>> {
    let mut paragraphs: Vec<Range<usize>> = Vec::new();
    for line in lines(text, bytes).filter(|line| !text[line.clone()].trim_ascii().is_empty()) {
        let open = paragraphs.pop_if(|last| last.end == line.start);
        paragraphs.push(open.map_or(line.start, |it| it.start)..line.end);
    }
    paragraphs
}

/// Cuts a text at the edges of its marks and its code, both of which ascend.
struct Cutter<'a> {
    text: &'a str,
    marks: &'a [Range<usize>],
    /// The number of the first mark.
    first: usize,
    code: &'a [Range<usize>],
}

impl Cutter<'_> {
    fn runs(&self, bytes: Range<usize>) -> Vec<Run> {
        let (mut runs, mut at) = (Vec::<Run>::new(), bytes.start);
        while at < bytes.end {
            let ((mark, mark_edge), (code, code_edge)) =
                (span_at(self.marks, at), span_at(self.code, at));
            let edge = mark_edge.min(code_edge).max(at + 1);
            let end = self.text.ceil_char_boundary(edge.min(bytes.end));
            let (mark, code) = (mark.map(|it| self.first + it), code.is_some());
            let text = &self.text[std::mem::replace(&mut at, end)..end];
            match runs.last_mut() {
                // Code is stored passage by passage.
                Some(last) if (last.mark, last.code) == (mark, code) => last.text.push_str(text),
                _ => runs.push(Run {
                    text: text.to_owned(),
                    mark,
                    code,
                }),
            }
        }
        runs
    }
}

/// Which of some ascending spans holds a byte, and the next byte at which that changes.
fn span_at(spans: &[Range<usize>], at: usize) -> (Option<usize>, usize) {
    let next = spans.partition_point(|span| span.end <= at);
    match spans.get(next) {
        Some(span) if span.start <= at => (Some(next), span.end),
        Some(span) => (None, span.start),
        None => (None, usize::MAX),
    }
}
