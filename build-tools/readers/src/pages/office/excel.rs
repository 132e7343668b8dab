//! Excel's workbooks: each sheet's cells, under its name.

use std::io::Cursor;

use calamine::{Data, Reader, SheetType, Sheets, open_workbook_auto_from_rs};

use super::Properties;
use super::archive::{Archive, COMPOUND_FILE, damaged};
use super::xml::{self, Event};
use crate::draft::Draft;
use crate::fault::{Fault, Result};
use crate::pages::composer::Composer;

pub(crate) fn parse(bytes: &[u8]) -> Result<Draft> {
    let is_compound = bytes.starts_with(COMPOUND_FILE);
    let mut archive = (!is_compound).then(|| Archive::open(bytes)).transpose()?;
    archive.as_mut().map_or(Ok(()), Archive::check_expansion)?;
    let mut workbook =
        open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|error| match is_compound {
            true => Fault::malformed("the workbook needs a password, or is damaged"),
            false => damaged(error),
        })?;
    let mut composer = Composer::default();
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ == SheetType::WorkSheet {
            composer.sheet(&sheet.name)?;
            read_cells(&mut workbook, &sheet.name, &mut composer)?;
        }
    }
    let mut properties = Properties::default();
    if let Some(archive) = &mut archive {
        read_comments(archive, &mut composer)?;
        properties = archive.properties()?;
    }
    Ok(properties.finish(composer))
}

/// Cell by cell where that is possible: as a grid, two far corners would fill the memory.
fn read_cells(
    workbook: &mut Sheets<Cursor<&[u8]>>,
    sheet: &str,
    composer: &mut Composer,
) -> Result<()> {
    let mut add = |value: &Data| composer.block(&shown(value));
    match workbook {
        Sheets::Xlsx(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                add(&cell.get_value().clone().into())?;
            }
        }
        Sheets::Xlsb(workbook) => {
            let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
            while let Some(cell) = cells.next_cell().map_err(damaged)? {
                add(&cell.get_value().clone().into())?;
            }
        }
        _ => {
            let grid = workbook.worksheet_range(sheet).map_err(damaged)?;
            grid.used_cells().try_for_each(|(.., value)| add(value))?;
        }
    }
    Ok(())
}

fn shown(value: &Data) -> String {
    match value {
        Data::DateTime(time) if time.is_datetime() => match time.to_ymd_hms_milli() {
            (.., hour, minute, _, _) if time.as_f64() < 1.0 => format!("{hour:02}:{minute:02}"),
            (year, month, day, ..) => format!("{year}-{month:02}-{day:02}"),
        },
        // Excel shows 15 digits, and so 0.1 + 0.2 as 0.3.
        Data::Float(number) => format!("{number:.14e}")
            .parse()
            .unwrap_or(*number)
            .to_string(),
        Data::Error(_) => String::new(),
        value => value.to_string(),
    }
}

fn read_comments(archive: &mut Archive, composer: &mut Composer) -> Result<()> {
    let main = archive.main_part()?;
    for sheet in archive.relationships(&main)? {
        let links = archive.relationships(&sheet.part)?;
        let is_xml = |part: &str| part.ends_with(".xml");
        for link in links
            .iter()
            .filter(|it| it.kind == "comments" && is_xml(&it.part))
        {
            let mut text = String::new();
            xml::walk(&archive.optional(&link.part)?, &["authors"], |event| {
                match event {
                    Event::Text(more) => text.push_str(more),
                    Event::Close("comment") => composer.block(&std::mem::take(&mut text))?,
                    _ => {}
                }
                Ok(())
            })?;
        }
    }
    Ok(())
}
