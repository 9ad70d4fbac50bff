//! Tables of numbers in text: a point in each row, or a matrix of heights.
//!
//! Names in a header settle which it is. Without them, a wide table is a matrix and a tall, narrow
//! one is points. A small table can be either: the choice is then stated in a warning.

mod axes;
mod bead_columns;
pub mod beads;
mod body;
mod cells;
mod columns;
mod gocator;
mod matrix;
mod names;
mod points;
mod summary;
mod titles;

use body::Body;
use cells::Dialect;
use names::Name;

use super::{Reading, place, units};
use crate::geometry::Model;
use crate::model::FirstRows;
use crate::model::report::Warning;
use crate::{Message, Result};

/// No cloud format has more columns than this without naming them.
const WIDEST_CLOUD: usize = 16;
/// Position, intensity, colour and normal.
const USUAL_CLOUD: usize = 10;

/// `None` if the text holds no table.
pub fn read(text: &str, reading: &mut Reading) -> Result<Option<Model>> {
    let sample = body::sample(text);
    let Some(dialect) = Dialect::detect(&sample, reading.settings.decimal)? else { return Ok(None) };
    reading.uses(&["decimal"]);
    if gocator::is_export(text, dialect) {
        return gocator::read(text, dialect, reading).map(Some);
    }
    let Some(body) = Body::find(text, &sample, dialect) else { return Ok(None) };
    let header = names::header(&body).filter(|header| body.filled <= if header.is_aligned { 64 } else { WIDEST_CLOUD });
    let is_named = header.as_ref().is_some_and(|header| header.axes() >= 2);
    let is_points = reading.settings.columns.is_some() || is_named || holds_points(&body, reading)?;
    reading.name_format(message!(
        "format-table",
        "Table of {kind}, with {dialect}",
        kind = Message::label(if is_points { "points" } else { "heights" }),
        dialect = dialect.description()
    ));
    if is_points { points::read(body, header, reading) } else { matrix::read(&body, reading) }.map(Some)
}

fn holds_points(body: &Body, reading: &mut Reading) -> Result<bool> {
    let width = body.filled.saturating_sub(body.labels.len());
    let has_pitch = reading.settings.pitch.is_some() || titles::pitch(body)?.or(titles::size(body)).is_some();
    if width > WIDEST_CLOUD {
        return Ok(false);
    }
    if body.has_more_lines_than(8 * width) && width <= USUAL_CLOUD {
        let is_points = !has_pitch || width < 8;
        if is_points && has_pitch {
            reading.warn(message!(
                "long-table-is-points",
                "A long table of {width} columns was read as points, so the pitch was not used.",
                width
            ));
        }
        return Ok(is_points);
    }
    if has_pitch || width <= 3 {
        return Ok(!has_pitch);
    }
    // Position, then intensity, colour or normal.
    let is_points = !matches!(width, 5 | 8) && !matrix::looks_like_heights(body);
    let doubt = message!("table-ambiguous", "A table of {width} unnamed columns can hold points or heights.", width);
    reading.uses(&["pitch", "columns"]);
    reading.warnings.push(if is_points {
        Warning::new(message!(
            "table-read-as-points",
            "{doubt} It was read as points; give a pitch to read it as heights.",
            doubt
        ))
    } else {
        Warning::new(message!("table-read-as-heights", "{doubt} It was read as heights.", doubt)).with_fix(
            message!("read-as-points", "Read as points"),
            "columns",
            [1, 2, 3],
        )
    });
    Ok(is_points)
}

/// For the page, where the user sees the choice and can change it.
fn show(body: &Body, names: &[Name], columns: Option<[usize; 3]>, units: [f64; 3], reading: &mut Reading) {
    let width = columns.map_or(8, |_| 64).min(body.filled);
    let short = |text: &str| text.chars().filter(|letter| !letter.is_control()).take(24).collect::<String>();
    let row = |cells: Vec<&str>| (0..width).map(|at| short(cells.get(at).unwrap_or(&""))).collect();
    if units[0] != units[1] || units[0] != units[2] {
        let [x, y, z] = units.map(place::unit_name);
        reading.fact("Units", message!("units-used", "x in {x}, y in {y}, z in {z}", x, y, z));
    }
    reading.notes.table = Some(FirstRows {
        names: names.iter().take(width).map(|name| short(&name.text)).collect(),
        rows: body.first_lines(4).into_iter().map(row).collect(),
        columns: columns.map(|columns| columns.map(|column| column + 1)),
        units: units.map(units::setting_name),
    });
}

/// Whether `read` would find a table, or have something to say about one.
pub fn is_table(text: &str) -> bool {
    let sample = body::sample(text);
    let found = |dialect| Body::find(text, &sample, dialect).is_some_and(|body| body.has_more_lines_than(1));
    Dialect::detect(&sample, None).map_or(true, |dialect| dialect.is_some_and(found))
}
