//! A table with a point in each row: XYZ, ASC, PTS and CSV.

use super::body::{self, Body, Row};
use super::cells::{Cell, bare};
use super::columns::{self, Columns};
use super::names::{self, Header, Name};
use super::titles::{self, Units};
use crate::geometry::{Model, Point3, Vector3};
use crate::read::units::{self, last_unit, unit_named};
use crate::read::words::tokens;
use crate::read::{Reading, heights, limits, text};
use crate::{Error, Result};

pub fn read(mut body: Body, mut header: Option<Header>, reading: &mut Reading) -> Result<Model> {
    let columns = columns::choose(&body, &mut header, reading)?;
    let header = header.filter(|header| header.is_aligned);
    reading.fact(
        "Columns",
        message!(
            "columns-used",
            "x, y, z = {x}, {y}, {z} of {count}",
            x = columns[0] + 1,
            y = columns[1] + 1,
            z = columns[2] + 1,
            count = body.filled
        ),
    );
    if let Some(line) = body.title_like_a_row() {
        reading.warn(message!(
            "title-row",
            "The row {text} starts with a word, and was taken for a title.",
            text = text::quoted(line)
        ));
    }
    if body.rows_above_names > 0 {
        reading.warn(message!(
            "rows-above-names",
            "Rows of numbers above the columns' names were taken for titles: {count} of them.",
            count = body.rows_above_names
        ));
    }
    body.read_only(columns);
    let mut points = rows(&body, columns, reading)?;
    if let [first, second, third] = points[..]
        && [first.y, second.x, third.x, third.y, third.z] == [0.0, 0.0, 0.0, 0.0, 1.0]
        && first.x.min(second.y) > 50.0
    {
        let intrinsics = format!("{},{},{},{}", first.x, second.y, first.z, second.z);
        return Err(Error::new(message!(
            "file-is-camera-matrix",
            "The file is a camera matrix, not a scan. Open the depth image, with {intrinsics} as its intrinsics.",
            intrinsics
        )));
    }
    heights::blank_marks(&mut points, |point| &mut point.z);
    let mark = titles::missing_mark(&body);
    points.iter_mut().filter(|point| heights::is_same(point.z, mark)).for_each(|point| point.z = f64::NAN);
    let stated = match titles::units_given(reading)? {
        Some(given) => given,
        None => stated_units(&body, header.as_ref(), columns, reading),
    };
    let units = titles::settled(stated, reading);
    // A profilometer may give x and y in mm and z in µm.
    reading.notes.unit = stated[0].or(stated[1]);
    let ratios = Vector3::from(units) * reading.settings.scale / reading.factor();
    if units != [units[0]; 3] {
        let invalid = reading.settings.invalid_value;
        points.iter_mut().filter(|point| heights::is_same(point.z, invalid)).for_each(|point| point.z = f64::NAN);
        points.iter_mut().for_each(|point| point.coords.component_mul_assign(&ratios));
    }
    super::show(&body, header.as_ref().map_or(&[], |header| &header.names), Some(columns), units, reading);
    Ok(Model::Cloud(points))
}

/// The nearer to the numbers, the more a unit counts: a cell's, a name's, a row of units, then a title.
fn stated_units(body: &Body, header: Option<&Header>, columns: Columns, reading: &mut Reading) -> Units {
    let first = body.first_lines(1).concat();
    let in_cell = |column: usize| first.get(column).filter(|word| body.dialect.converts(word)).map(|_| 1.0);
    let of_column = |column: usize| {
        let word = first.get(column)?;
        body.sample.iter().all(|cells| cells.get(column) == Some(&Cell::Text(word))).then(|| unit_named(word))?
    };
    let beside: Vec<usize> = (0..body.filled).filter(|&column| of_column(column).is_some()).collect();
    let in_row = |column: usize| if let [only] = beside[..] { of_column(only) } else { of_column(column + 1) };
    let name = |column: usize| header.and_then(|header| header.names.get(column));
    let row = row_of_units(body, header, columns);
    let taken: Vec<&str> = header.map(|header| header.line).into_iter().chain(row.as_ref().map(|row| row.0)).collect();
    let titled = titles::units(body, &taken, reading);
    let units = [0, 1, 2].map(|axis| {
        let column = columns[axis];
        let named = name(column).and_then(Name::unit).or(row.as_ref().and_then(|row| row.1[axis]));
        in_cell(column).or(in_row(column)).or(named).or(titled[axis])
    });
    let unknown = |axis: usize| match &row {
        _ if units[axis].is_some() || reading.settings.unit.is_some() => None,
        Some((line, _)) => Some(*line),
        None => name(columns[axis]).filter(|name| name.has_unknown_unit()).map(|name| &*name.text),
    };
    if let Some(text) = (0..3).find_map(unknown) {
        titles::warn_unknown(text, reading);
    }
    // In "# x y z in µm" the unit is not part of a name.
    let loose = || header.and_then(|header| units::of_comment(&body.dialect.tabbed(header.line)));
    let units = if units == [None; 3] { [loose(); 3] } else { units };
    let counted = titles::count_unit(body, body.is_written_whole(columns[2]), units[2], reading);
    [units[0], units[1], counted.or(units[2])]
}

/// A line under the names with a unit in the place of a coordinate.
fn row_of_units<'a>(body: &Body<'a>, header: Option<&Header>, columns: Columns) -> Option<(&'a str, Units)> {
    let below = body.preamble.iter().rev().take_while(|line| header.is_none_or(|header| header.line != **line));
    below.take(3).find_map(|line| {
        let mut cells = Vec::new();
        body.dialect.split(names::without_marks(line, body), |cell| cells.push(bare(cell)));
        let is_full = cells.len() == body.filled || cells.len() > body.filled && !body.dialect.is_spaced();
        let unit = |column: usize| {
            let cell = cells.get(column).filter(|cell| is_full && cell.split_whitespace().count() <= 2)?;
            last_unit(&tokens(cell))
        };
        let units = columns.map(unit);
        // "Unit,mm," is a title.
        let is_keyed = cells.iter().filter(|cell| !cell.is_empty()).count() < 3 && header.is_none();
        let is_prose = body.dialect.is_spaced() && units.iter().flatten().count() < 2;
        (units != [None; 3] && !is_keyed && !is_prose).then_some((*line, units))
    })
}

fn rows(body: &Body, columns: [usize; 3], reading: &mut Reading) -> Result<Vec<Point3>> {
    let mut points = Vec::new();
    // PTS counts each scan's points on a line of its own.
    let mut promised: Option<u64> = body.preamble.last().and_then(|line| bare(line).parse().ok());
    let least = body.numeric().last().map_or(body.filled, |last| last + 1);
    let last_line = body.rows(reading, |line, row| {
        match row {
            Row::Numbers(cells) => {
                body::check_not_wider(line, cells, body.width)?;
                if cells.len() < least {
                    return Err(body::wrong_width(line, body.filled, cells.len()));
                }
                let cells = columns.map(|column| cells.get(column).copied().unwrap_or(Cell::Empty));
                if let Some(Cell::Text(word)) = cells.iter().find(|cell| cell.is_text()) {
                    return Err(text::unexpected(line, "a coordinate", word).with_setting("columns"));
                }
                points.push(cells.map(Cell::value).into());
                limits::POINTS.check(points.len())?;
            }
            Row::Count(count) if promised == Some(points.len() as u64) => {
                promised = Some(count.saturating_add(points.len() as u64))
            }
            Row::Count(_) => return Err(body::wrong_width(line, body.filled, 1)),
            Row::Vacant | Row::Other => {}
        }
        Ok(())
    })?;
    match promised {
        Some(count) if count > points.len() as u64 => Err(text::cut_off(
            last_line,
            &message!("point-of", "point {number} of {count}", number = points.len() + 1, count),
        )),
        _ => Ok(points),
    }
}
