//! Excel's workbooks: each sheet's cells as they are shown, under its name.

mod binary;
mod cells;
mod parts;
pub(super) mod xml_2003;

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, SheetVisible, Sheets, open_workbook_auto_from_rs};

use self::binary::Appearance;
use self::cells::NumberFormats;
use super::Properties;
use super::archive::{Archive, COMPOUND_FILE};
use crate::draft::Draft;
use crate::fault::{Fault, Result, damaged};
use crate::pages::composer::Composer;

pub(crate) fn parse(bytes: &[u8]) -> Result<Draft> {
    let is_compound = bytes.starts_with(COMPOUND_FILE);
    let archive = (!is_compound).then(|| Archive::open(bytes)).transpose()?;
    let sheet_parts = archive.as_ref().map(parts::of_sheets).transpose()?;
    let mut workbook =
        open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|error| match is_compound {
            true => Fault::malformed("the workbook needs a password, or is damaged"),
            false => damaged(error),
        })?;
    let mut old_sheets = match is_compound {
        true => binary::read_xls(bytes)?,
        false => Default::default(),
    };
    let (mut composer, mut formats) = (Composer::default(), NumberFormats::default());
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.visible != SheetVisible::Visible {
            composer.is_abridged = true;
            continue;
        }
        let part = sheet_parts.as_ref().and_then(|it| it.get(&sheet.name));
        let part = archive.as_ref().zip(part);
        let appearance = match part {
            Some((archive, part)) => Appearance {
                hidden: parts::hidden_lines(archive, part)?,
                ..Appearance::default()
            },
            None => old_sheets.remove(&sheet.name).unwrap_or_default(),
        };
        composer.sheet(&sheet.name)?;
        if sheet.typ == SheetType::WorkSheet {
            read_cells(&mut workbook, &sheet.name, |place, value, code| {
                let code = code.or_else(|| Some(&**appearance.format_codes.get(&place)?));
                match formats
                    .show(value, code)
                    .filter(|_| !appearance.hidden.has_cell(place))
                {
                    Some(text) => composer.cell(&text, place)?,
                    None => composer.is_abridged |= *value != Data::Empty,
                }
                Ok(())
            })?;
        }
        if let Some((archive, part)) = part {
            parts::read_overlays(archive, part, &appearance.hidden, &mut composer)?;
        }
    }
    let properties = archive.as_ref().map(Properties::of_office).transpose()?;
    Ok(properties.unwrap_or_default().finish(composer))
}

/// Visits each cell's row and column, its value, and its number format where the library knows that.
/// Goes cell by cell where that is possible: as a grid, two far corners would fill the memory.
fn read_cells(
    workbook: &mut Sheets<Cursor<&[u8]>>,
    sheet: &str,
    mut visit: impl FnMut((u32, u32), &Data, Option<&str>) -> Result<()>,
) -> Result<()> {
    match workbook {
        Sheets::Xlsx(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
            while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
                let format = cells
                    .styles()
                    .get(style)
                    .and_then(|it| it.number_format.as_ref());
                let code = format.map(|format| &*format.format_code);
                visit(cell.get_position(), &cell.get_value().clone().into(), code)?;
            }
        }
        Sheets::Xlsb(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                visit(cell.get_position(), &cell.get_value().clone().into(), None)?;
            }
        }
        _ => {
            let grid = workbook.worksheet_range(sheet).map_err(damaged)?;
            let (top, left) = grid.start().unwrap_or_default();
            for (row, column, value) in grid.used_cells() {
                visit((top + row as u32, left + column as u32), value, None)?;
            }
        }
    }
    Ok(())
}
