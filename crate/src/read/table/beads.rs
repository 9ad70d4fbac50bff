//! A table of measured beads: a row each, under headers that name the quantities and their units.
//!
//! Titles above the header, other columns, and rows of beads that were not measured are passed over.

use super::bead_columns::{Column, columns, unit_of};
use super::cells::{NOT_MEASURED, bare, is_comment, number, split_at};
use crate::base::message::plural;
use crate::geometry::statistics::significant;
use crate::model::import::Decimal;
use crate::model::measured::{SingleBead, check_count};
use crate::model::report::Warning;
use crate::read::text;
use crate::read::words::{among, words};
use crate::{Error, Message, Result};

const SEPARATORS: [u8; 5] = *b"\t;,| ";
/// The header stands within this many lines of the start.
const MOST_TITLES: usize = 200;
/// What the first cell of a row calls a statistic of the rows above.
const SUMMARIES: &str = "total|totals|subtotal|sum|mean|average|avg|median|min|max|minimum|maximum|std|stdev|sd|standard|dev|deviation|count|\
    summe|gesamt|mittel|mittelwert|moyenne|合计|总计|平均|平均值";

pub struct BeadTable {
    pub beads: Vec<SingleBead>,
    pub warnings: Vec<Warning>,
}

struct Header<'a> {
    separator: u8,
    names: Vec<&'a str>,
    columns: [Column; 5],
}

/// Between spaces, a unit in brackets stays with its name, and names of several words need wider gaps.
fn names(separator: u8, line: &str) -> Vec<&str> {
    if separator != b' ' {
        return cells(separator, line);
    }
    let wide: Vec<&str> = line.split("  ").map(bare).filter(|name| !name.is_empty()).collect();
    if wide.len() >= 5 {
        return wide;
    }
    let gaps = line.match_indices(' ').map(|(at, _)| at).filter(|&at| !line[at + 1..].starts_with(['(', '[', ' ']));
    let edges: Vec<usize> = [0].into_iter().chain(gaps).chain([line.len()]).collect();
    edges.windows(2).map(|pair| bare(&line[pair[0]..pair[1]])).filter(|name| !name.is_empty()).collect()
}

fn cells(separator: u8, line: &str) -> Vec<&str> {
    let mut cells = Vec::new();
    split_at(separator, line, |cell| cells.push(bare(cell)));
    cells
}

/// A number's digits and the unit after them, as in "2.5 mm".
fn parts(cell: &str) -> (&str, &str) {
    let end = cell.rfind(|letter: char| letter.is_ascii_digit() || ('０'..='９').contains(&letter));
    let end = end.map_or(0, |at| cell.ceil_char_boundary(at + 1));
    let (digits, unit) = cell.split_at(end);
    (digits, if unit == "." { "" } else { unit.trim() })
}

/// The cell's number with a decimal point, and with a decimal comma.
fn readings(cell: &str) -> [Option<f64>; 2] {
    let digits = parts(cell).0.replace(' ', "\u{a0}");
    [Decimal::Point, Decimal::Comma].map(|decimal| number(&digits, decimal).filter(|value| value.is_finite()))
}

fn is_number(cell: &str) -> bool {
    readings(cell) != [None; 2]
}

fn count_numbers(line: &str) -> usize {
    line.split([' ', '\t', ';', ',', '|']).filter(|word| is_number(bare(word))).count()
}

fn is_blank(cell: &str) -> bool {
    matches!(cell, "" | "–" | "—") || NOT_MEASURED.iter().chain(&["nan"]).any(|mark| cell.eq_ignore_ascii_case(mark))
}

impl<'a> Header<'a> {
    /// How many quantities the line names, and the header that it is. None if it is hardly meant as one.
    ///
    /// `rest` follows it, and `unit` is that of a width or a height that states none, in mm.
    fn of(line: &'a str, rest: &text::Lines<'a>, unit: Option<f64>) -> Option<(usize, Result<Self>)> {
        if line.trim().is_empty() || count_numbers(line) >= 3 {
            return None;
        }
        let under = rest.clone().map(|(_, line)| line).find(|line| !line.trim().is_empty()).unwrap_or_default();
        let each = SEPARATORS.into_iter().filter_map(|separator| {
            let names = names(separator, line.trim_start_matches(['#', '%']));
            let (named, columns) = columns(&names, &cells(separator, under), unit);
            let is_units =
                named == 3 && names.iter().all(|name| words(name).iter().filter(|word| *word != "1").count() <= 2);
            (named >= 3 && !is_units).then(|| (named, columns.map(|columns| Self { separator, names, columns })))
        });
        each.min_by_key(|(named, header)| (header.is_err(), 5 - named))
    }

    /// Rows that are pasted under a header may have a separator of their own.
    fn cells(&self, line: &'a str) -> Vec<&'a str> {
        let last = self.columns.iter().map(|column| column.at).max().unwrap_or(0);
        let own = cells(self.separator, line);
        let fits = |cells: &Vec<&str>| cells.len() > last && self.columns.iter().all(|own| is_number(cells[own.at]));
        let others = SEPARATORS.into_iter().map(|separator| cells(separator, line));
        let found = [own.clone()].into_iter().chain(others).find(fits);
        found.unwrap_or(own)
    }

    /// "#12" in a column of its own is a bead's number, and opens no comment.
    fn is_numbered(&self, line: &str) -> bool {
        let first = cells(self.separator, line).first().and_then(|cell| cell.strip_prefix('#')?.parse::<u32>().ok());
        first.is_some() && self.columns.iter().all(|column| column.at > 0)
    }

    /// The five cells of a row, or none of a line that is no bead's.
    fn row(&self, line: &'a str) -> Result<Option<[&'a str; 5]>> {
        let cells = self.cells(line);
        let own = self.columns.map(|column| cells.get(column.at).copied().unwrap_or_default());
        let label = cells.iter().find(|cell| !cell.is_empty()).map(|cell| words(cell)).unwrap_or_default();
        let is_summary = !label.is_empty() && label.iter().all(|word| among(word, SUMMARIES));
        // A footer may have a number in it, and a row of units has none.
        if is_summary || count_numbers(line) < 5 && own.iter().filter(|cell| is_number(cell)).count() < 2 {
            return Ok(None);
        }
        if self.separator != b' '
            && cells.iter().skip(self.names.len()).any(|cell| readings(cell) != [None; 2] && parts(cell).1.is_empty())
        {
            return Err(Error::new(message!(
                "bead-row-too-long",
                "The row has {cells} cells under {names} headers. With commas between cells, a decimal mark must be a point.",
                cells = cells.len(),
                names = self.names.len()
            )));
        }
        Ok(Some(own))
    }
}

fn line_name(line: usize) -> Message {
    message!("bead-line", "Line {line}", line)
}

/// Which decimal marks the table is seen to use. "1,000" and "1.049" show neither.
fn marks<'a>(cells: impl Iterator<Item = &'a str>) -> [bool; 2] {
    let each = cells.map(|cell| readings(cell).map(|value| value.is_some()));
    each.fold([false; 2], |[point, comma], own| [point || own == [true, false], comma || own == [false, true]])
}

/// In the quantity's own unit.
fn value(cell: &str, quantity: usize, column: Column, marks: [bool; 2]) -> Result<f64> {
    let number = match (readings(cell), marks) {
        ([Some(point), Some(comma)], _) if point == comma => Some(point),
        ([Some(point), Some(_)], [true, false]) => Some(point),
        ([Some(_), Some(comma)], [false, true]) => Some(comma),
        ([Some(point), Some(_)], [false, false]) if !cell.contains(',') => Some(point),
        ([Some(_), Some(_)], _) => {
            return Err(Error::new(message!(
                "bead-number-ambiguous",
                "The mark in {cell} may be a decimal mark or may group thousands. Use one decimal mark throughout, and no groups.",
                cell = text::quoted(cell)
            )));
        }
        ([point, comma], _) => point.or(comma),
    };
    let own_unit = parts(cell).1;
    let unit = if own_unit.is_empty() { column.unit } else { unit_of(quantity, &words(own_unit)) };
    let value = number.zip(unit).map(|(number, unit)| significant(number * unit, 10));
    value.ok_or_else(|| {
        Error::new(message!("bead-cell-unread", "{cell} is no number in a known unit.", cell = text::quoted(cell)))
    })
}

/// Whether the text has the header of such a table, though perhaps without its units.
pub fn is_bead_table(text: &str) -> bool {
    let mut lines = text::lines(text);
    let headers = std::iter::from_fn(|| lines.next().map(|(_, line)| Header::of(line, &lines, None)));
    headers.take(MOST_TITLES).flatten().any(|(named, _)| named == 5)
}

/// A line's number, and each quantity's cell, column and header.
type Row<'a> = (usize, [&'a str; 5], [(Column, &'a str); 5]);

/// Each row is read under the last header above it, since one table may be pasted below another.
fn rows(text: &str, unit: Option<f64>) -> Result<Vec<Row<'_>>> {
    let (mut lines, mut rows) = (text::lines(text), Vec::new());
    let (mut header, mut nearest) = (None::<Header>, (0, None));
    while let Some((at, line)) = lines.next().filter(|(at, _)| header.is_some() || *at <= MOST_TITLES) {
        match (Header::of(line, &lines, unit), &header) {
            (Some((_, Ok(found))), _) => header = Some(found),
            (Some((named, Err(error))), None) if named > nearest.0 => {
                nearest = (named, Some(error.within(line_name(at))))
            }
            (_, None) => {}
            (_, Some(header)) if is_comment(line) && !header.is_numbered(line) => {}
            (Some((_, Err(error))), _) => return Err(error.within(line_name(at))),
            (None, Some(header)) => {
                let cells = header.row(line).map_err(|error| error.within(line_name(at)))?;
                rows.extend(cells.map(|cells| (at, cells, header.columns.map(|own| (own, header.names[own.at])))));
                check_count(rows.len())?;
            }
        }
    }
    header.map(|_| rows).ok_or_else(|| {
        nearest.1.unwrap_or_else(|| {
            Error::new(message!(
                "no-bead-header",
                "A table of beads needs a header with five columns and their units, such as: power (W), speed (mm/s), feed (g/min), width (mm), height (mm)."
            ))
        })
    })
}

pub fn read(text: &str, unit: Option<f64>) -> Result<BeadTable> {
    let rows = rows(text, unit)?;
    let marks = marks(rows.iter().flat_map(|row| row.1));
    let (mut beads, mut unmeasured) = (Vec::new(), Vec::new());
    for (at, cells, columns) in rows {
        if cells[3..].iter().any(|cell| is_blank(cell) || readings(cell).contains(&Some(0.0))) {
            unmeasured.push(at);
            continue;
        }
        let mut values = [0.0; 5];
        for (quantity, (column, name)) in columns.into_iter().enumerate() {
            let name = Message::verbatim(text::quoted(name));
            let own = value(cells[quantity], quantity, column, marks);
            values[quantity] = own.map_err(|error| error.within(name).within(line_name(at)))?;
        }
        let bead = SingleBead::new(values);
        bead.check().map_err(|error| {
            let advice = message!("check-header-unit", "Check the unit in its header.");
            Error::new(Message::sentences([error.message().clone(), advice])).within(line_name(at))
        })?;
        beads.push(bead);
    }
    if beads.is_empty() {
        return Err(Error::new(message!("no-bead-measured", "No row of the table has both a width and a height yet.")));
    }
    let left_out = (!unmeasured.is_empty()).then(|| {
        let more = (unmeasured.len() > 20).then(|| Message::verbatim("…"));
        Warning::new(message!(
            "beads-unmeasured",
            "Left out for want of a width or a height: line{s} {lines}.",
            s = plural(unmeasured.len()),
            lines = Message::list(unmeasured.iter().take(20).map(Message::verbatim).chain(more))
        ))
    });
    Ok(BeadTable { beads, warnings: left_out.into_iter().collect() })
}
