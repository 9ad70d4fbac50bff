//! A sheet of an Excel workbook, read as the table that it would be in text.
//! Line numbers in messages are the sheet's row numbers.

use std::fmt::Write;
use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::archive::Archive;
use super::{Reading, limits, table, text};
use crate::geometry::Model;
use crate::{Error, Message, Result};

const MOST_SHEETS: usize = 256;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn damaged(error: XlsxError) -> Error {
    Error::new(message!("workbook-damaged", "The workbook is damaged: {error}.", error = text::brief(error)))
}

/// The workbook, and the names of its sheets.
fn open<'a>(bytes: &'a [u8], archive: &mut Archive) -> Result<(Workbook<'a>, Vec<String>)> {
    archive.verify()?;
    let workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let is_sheet = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<String> =
        workbook.sheets_metadata().iter().filter(is_sheet).map(|sheet| sheet.name.clone()).collect();
    Ok((workbook, names))
}

/// The name and the text of each sheet that has up to `most` bytes of it.
pub fn sheets(bytes: &[u8], archive: &mut Archive, most: usize) -> Result<Vec<(String, String)>> {
    let (mut workbook, names) = open(bytes, archive)?;
    let each = names.into_iter().take(MOST_SHEETS).map(|name| as_text(&mut workbook, &name).map(|text| (name, text)));
    each.filter(|sheet| !sheet.as_ref().is_ok_and(|(_, text)| text.len() > most)).collect()
}

pub fn read(bytes: &[u8], archive: &mut Archive, reading: &mut Reading) -> Result<Model> {
    let (mut workbook, names) = open(bytes, archive)?;
    let listed =
        |names: &[&String]| names.iter().take(20).map(|name| text::quoted(name)).collect::<Vec<_>>().join(", ");
    let wanted = reading.settings.sheet.as_ref().map(|name| name.trim().to_lowercase());
    let mut tables = Vec::new();
    for name in names
        .iter()
        .filter(|name| wanted.as_ref().is_none_or(|wanted| *wanted == name.trim().to_lowercase()))
        .take(MOST_SHEETS)
    {
        let text = as_text(&mut workbook, name)?;
        if table::is_table(&text) {
            // Only the first is kept: a second is a reason to refuse.
            tables.push((name, if tables.is_empty() { text } else { String::new() }));
        }
    }
    let message = match &tables[..] {
        [(name, text)] => {
            let model = table::read(text, reading)
                .map_err(|error| error.within(message!("sheet", "sheet {name}", name = text::quoted(name))))?;
            reading.name_format("Excel workbook");
            reading.fact("Sheet", name);
            reading.uses(&["sheet"]);
            return model
                .ok_or_else(|| Error::new(message!("sheet-has-no-table", "The sheet holds no table of numbers.")));
        }
        [] => {
            let which = if wanted.is_some() { " of that name" } else { "" };
            message!(
                "no-sheet-has-table",
                "No sheet{which} holds a table of three or more columns of numbers. The sheets are {sheets}.",
                which = Message::label(which),
                sheets = listed(&names.iter().collect::<Vec<_>>())
            )
        }
        several => message!(
            "several-sheets",
            "Several sheets hold numbers: {sheets}. Say which to read.",
            sheets = listed(&several.iter().map(|table| table.0).collect::<Vec<_>>())
        ),
    };
    Err(Error::new(message).with_setting("sheet"))
}

/// Cells with tabs between, every row as wide as the widest, from the first column in use.
fn as_text(workbook: &mut Workbook, name: &str) -> Result<String> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    // Each row's number, its first and last column, and the text between them.
    let mut rows: Vec<(u32, u32, u32, String)> = Vec::new();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        let (row, column) = cell.get_position();
        if matches!(cell.get_value(), DataRef::Empty) {
            continue;
        }
        let in_order = rows.last().is_none_or(|last| (last.0, last.2) < (row, column));
        if !in_order || row >= 1 << 20 || column >= 1 << 14 {
            return Err(Error::new(message!(
                "workbook-cell-misplaced",
                "The workbook is damaged: a cell is out of place after row {row}.",
                row = rows.last().map_or(0, |last| last.0 + 1)
            )));
        }
        if rows.last().is_none_or(|last| last.0 != row) {
            rows.push((row, column, column, String::new()));
        }
        let span = rows.len() as u64;
        if let Some((_, first, last, line)) = rows.last_mut() {
            limits::POINTS.check(span * u64::from(column - *first))?;
            line.extend(std::iter::repeat_n('\t', (column - *last) as usize));
            *last = column;
            push_cell(cell.get_value(), line);
        }
    }
    let (left, right) = rows.iter().fold((u32::MAX, 0), |(left, right), row| (left.min(row.1), right.max(row.2)));
    let tabs = |count: u32| std::iter::repeat_n('\t', count as usize);
    limits::POINTS.check(rows.last().map_or(0, |last| u64::from(last.0 + 1) * u64::from(right - left + 1)))?;
    let (mut text, mut next) = (String::new(), 0);
    for (row, first, last, line) in rows {
        // Rows left empty above the table are margin; within it they are rows.
        let width = if next == 0 { 0 } else { right - left };
        (next..row).for_each(|_| text.extend(tabs(width).chain(['\n'])));
        text.extend(tabs(first - left).chain(line.chars()).chain(tabs(right - last)).chain(['\n']));
        next = row + 1;
    }
    Ok(text)
}

fn push_cell(value: &DataRef, line: &mut String) {
    // An exponent keeps "1.234" from ever being taken for a thousand and more.
    let _ = match value {
        DataRef::Int(number) => write!(line, "{number}"),
        DataRef::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => write!(line, "{number}"),
        DataRef::Float(number) => write!(line, "{number:e}"),
        DataRef::String(words) => write!(line, "{}", cleaned(words)),
        DataRef::SharedString(words) => write!(line, "{}", cleaned(words)),
        DataRef::Error(_) => write!(line, "NaN"),
        _ => write!(line, "date or switch"),
    };
}

fn cleaned(words: &str) -> String {
    words.chars().take(100).map(|letter| if letter.is_control() || letter == '"' { ' ' } else { letter }).collect()
}
