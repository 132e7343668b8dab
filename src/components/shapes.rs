//! The [shapes](Shape) of a document's blocks, which end its [markup](super::markup).
//!
//! ```text
//! | step | kind | the kind's numbers | step | kind | ...
//! ```
//!
//! Nearly every shape starts where a block does, so an even step counts blocks, and only an odd one
//! bytes. Rows are stored as differences too. A table or a listing is then a few bytes over and
//! over, which the chunk's compression takes out.

#[cfg(feature = "build")]
use crate::bits::bytes::Put;
use crate::bits::bytes::Reader;
use crate::{Error, Result, Shape};

/// How many blocks start at or before a byte.
fn blocks_through(block_starts: &[usize], at: usize) -> usize {
    block_starts.partition_point(|&start| start <= at)
}

#[cfg(feature = "build")]
pub(super) fn write(shapes: &[(usize, Shape)], block_starts: &[usize], out: &mut Vec<u8>) {
    let (mut last_start, mut last_row) = (0, 0);
    for &(start, shape) in shapes {
        let blocks = blocks_through(block_starts, start) - blocks_through(block_starts, last_start);
        let step = match blocks > 0 && block_starts.binary_search(&start).is_ok() {
            true => 2 * (blocks - 1),
            false => 2 * (start - last_start) + 1,
        };
        last_start = start;
        out.put_varint(step as u64);
        let numbers: &[u32] = match shape {
            Shape::Paragraph => &[0],
            Shape::Heading { level } => &[1, level.into()],
            Shape::Item { depth, number } => match number {
                None => &[2, depth.into()],
                Some(number) => &[3, depth.into(), number],
            },
            Shape::Continuation { depth } => &[4, depth.into()],
            Shape::Code { indent, is_apart } => &[5 + u32::from(is_apart), indent.into()],
            Shape::Cell {
                row,
                column,
                is_header,
            } => {
                let above = std::mem::replace(&mut last_row, row);
                match row.checked_sub(above) {
                    Some(down) => &[7 + u32::from(is_header), down, column],
                    None => &[9 + u32::from(is_header), row, column],
                }
            }
        };
        numbers.iter().for_each(|&number| out.put_varint(number));
    }
}

/// Reads to the end.
pub(super) fn read(reader: &mut Reader<'_>, block_starts: &[usize]) -> Result<Vec<(usize, Shape)>> {
    const LAST_KIND: u32 = 10;
    let (mut shapes, mut start, mut row) = (Vec::new(), 0usize, 0u32);
    while !reader.is_empty() {
        let step = reader.u32()? as usize;
        let next = match step % 2 {
            0 => (block_starts.get(blocks_through(block_starts, start) + step / 2)).copied(),
            _ => start.checked_add(step / 2),
        };
        start = next.ok_or_else(|| Error::absent("a document's shapes", "a block for each"))?;
        let small = |reader: &mut Reader<'_>| reader.at_most(u8::MAX.into()).map(|it| it as u8);
        let shape = match reader.at_most(LAST_KIND)? {
            0 => Shape::Paragraph,
            1 => Shape::Heading {
                level: small(reader)?,
            },
            kind @ (2 | 3) => Shape::Item {
                depth: small(reader)?,
                number: (kind == 3).then(|| reader.u32()).transpose()?,
            },
            4 => Shape::Continuation {
                depth: small(reader)?,
            },
            kind @ (5 | 6) => Shape::Code {
                indent: small(reader)?,
                is_apart: kind == 6,
            },
            kind => {
                let above = if kind < 9 { row } else { 0 };
                row = reader.after(above)?;
                Shape::Cell {
                    row,
                    column: reader.u32()?,
                    is_header: kind % 2 == 0,
                }
            }
        };
        shapes.push((start, shape));
    }
    Ok(shapes)
}
