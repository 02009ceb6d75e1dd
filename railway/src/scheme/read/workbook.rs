//! The sheets of an xlsx file. Each becomes a source, with a line for each row.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::path::Path;

use calamine::{Data, Reader, SheetType, Xlsx};
use ebrust_kernel::{Diagnostic, Span};
use ebrust_notation::Sources;
use zip::ZipArchive;

use super::sheet::{MAX_FIELDS, Sheet};
use super::{Fallible, files};
use crate::codes;

const MAX_UNPACKED_MIB: u64 = 32;
const MAX_SHEETS: usize = 200;
const MAX_ROWS: u32 = 100_000;
/// Of the text of all sheets. A few bytes of a workbook can repeat a long string.
const MAX_TEXT: usize = 8 << 20;

/// By row and column: the text, and the last of the rows that it is merged over.
type Grid = BTreeMap<(u32, u32), (String, u32)>;

/// The sheets that hold something, with their titles.
pub(super) fn read(path: &Path, sources: &mut Sources) -> Fallible<Vec<(String, Sheet)>> {
    let bytes = files::bytes(path)?;
    let fail = |code, cause: &dyn Display| {
        Diagnostic::error(code, format!("cannot read {}: {cause}", path.display()))
    };
    if unpacks_to_more(&bytes, MAX_UNPACKED_MIB << 20) {
        let cause = format!("it unpacks to more than {MAX_UNPACKED_MIB} MiB");
        return Err(fail(codes::TOO_LARGE, &cause).into());
    }
    let grids = grids(&bytes).map_err(|fault| match fault {
        Fault::TooLarge(cause) => fail(codes::TOO_LARGE, &cause),
        Fault::Unreadable(cause) => fail(codes::FILE, &cause)
            .with_help("save it again from the spreadsheet, as xlsx with no password or as CSV"),
    })?;
    let filled = grids.into_iter().filter(|(_, grid)| !grid.is_empty());
    Ok(filled.map(|(title, grid)| (title.clone(), render(path, &title, &grid, sources))).collect())
}

enum Fault {
    TooLarge(String),
    Unreadable(String),
}

impl From<calamine::XlsxError> for Fault {
    fn from(error: calamine::XlsxError) -> Fault {
        Fault::Unreadable(format!("it is not a sound xlsx workbook ({error})"))
    }
}

/// Calamine unpacks all shared strings before it returns. The sizes that an archive declares may
/// be false, so its entries are unpacked here as far as the limit. Damage is left to calamine.
fn unpacks_to_more(bytes: &[u8], limit: u64) -> bool {
    let Ok(mut zip) = ZipArchive::new(Cursor::new(bytes)) else { return false };
    let mut left = limit + 1;
    for index in 0..zip.len() {
        let Ok(entry) = zip.by_index(index) else { continue };
        let mut entry = entry.take(left);
        let _ = io::copy(&mut entry, &mut io::sink());
        left = entry.limit();
    }
    left == 0
}

fn grids(bytes: &[u8]) -> Result<Vec<(String, Grid)>, Fault> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let sheets = workbook.sheets_metadata().to_vec();
    if sheets.len() > MAX_SHEETS {
        return Err(Fault::TooLarge(format!("it has more than {MAX_SHEETS} sheets")));
    }
    let mut size = 0;
    let sheets = sheets.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    sheets
        .map(|sheet| Ok((sheet.name.clone(), grid(&mut workbook, &sheet.name, &mut size)?)))
        .collect()
}

/// Cell by cell, as calamine's ranges are dense and one far cell would fill the memory.
fn grid(workbook: &mut Xlsx<Cursor<&[u8]>>, title: &str, size: &mut usize) -> Result<Grid, Fault> {
    let merged = workbook.merge_cells_by_sheet_name(title)?;
    let last_rows: BTreeMap<_, _> = merged.iter().map(|area| (area.start, area.end.0)).collect();
    let (mut cells, mut grid) = (workbook.worksheet_cells_reader(title)?, Grid::new());
    while let Some(cell) = cells.next_cell_with_formula_metadata()? {
        let (row, column) = cell.pos;
        let place = || format!("sheet `{title}`, row {}, column {}", row + 1, column + 1);
        let text = match Data::from(cell.value) {
            Data::Empty if cell.formula.is_some() => {
                return Err(Fault::Unreadable(format!("the formula at {} has no value", place())));
            }
            value => value.to_string(),
        };
        if text.is_empty() {
            continue;
        }
        *size += text.len() + column as usize / 8;
        if row >= MAX_ROWS || *size > MAX_TEXT || grid.len() == MAX_FIELDS {
            return Err(Fault::TooLarge(format!("it is too large for a table, at {}", place())));
        }
        let last_row = last_rows.get(&cell.pos).copied().unwrap_or(row);
        if grid.insert(cell.pos, (text, last_row)).is_some() {
            return Err(Fault::Unreadable(format!("two cells stand at {}", place())));
        }
    }
    Ok(grid)
}

fn render(path: &Path, title: &str, grid: &Grid, sources: &mut Sources) -> Sheet {
    let (mut text, mut places) = (String::new(), Vec::new());
    let (mut last_row, mut last_column) = (0, 0);
    for (&(row, column), (cell, _)) in grid {
        let (row, column) = (row as usize, column as usize);
        text += &"\n".repeat(row - last_row);
        text += &"|".repeat(if row == last_row { column - last_column } else { column });
        (last_row, last_column) = (row, column);
        let start = text.len();
        text += &cell.replace("_x000D_", " ").replace(['\n', '\r'], " ");
        places.push((row, column, start..text.len()));
    }
    let source = sources.add(format!("{}[{title}]", path.display()), text);
    let name = format!("{}, sheet `{title}`", files::name_of(path)).into();
    let mut sheet = Sheet { name, span: Span { source, start: 0, end: 0 }, rows: Vec::new() };
    for (row, column, range) in places {
        sheet.push(row, column, &sources.text(source)[range.clone()], range.start);
    }
    for field in sheet.rows.iter_mut().flatten() {
        field.last_row = grid[&(field.row as u32, field.column as u32)].1 as usize;
    }
    sheet
}
