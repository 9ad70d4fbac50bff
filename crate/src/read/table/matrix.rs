//! A table of heights, with or without positions along its top and down its side.

use super::body::{self, Body, Row};
use super::cells::Cell;
use super::{axes, titles};
use crate::base::message::plural;
use crate::geometry::Model;
use crate::read::heights::{self, Matrix, Spacing};
use crate::read::{Reading, limits, text};
use crate::{Error, Result};

/// Heights have gaps, or change no faster across a row than down a column.
pub fn looks_like_heights(body: &Body) -> bool {
    let (mut across, mut down, mut has_gaps) = (0.0, 0.0, false);
    let mut above: Vec<f64> = Vec::new();
    body.first_rows(200, |cells| {
        let row: Vec<f64> =
            cells.iter().take(body.filled).filter(|cell| !cell.is_text()).map(|cell| cell.value()).collect();
        has_gaps |= row.iter().any(|&value| !value.is_finite() || heights::is_mark(value));
        across += row.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).abs()).sum::<f64>();
        down += row.iter().zip(&above).map(|(value, above)| (value - above).abs()).sum::<f64>();
        above = row;
    });
    has_gaps || across <= 3.0 * down + 1e-9
}

pub fn read(body: &Body, reading: &mut Reading) -> Result<Model> {
    let mut matrix = cells(body, reading)?;
    let mut top = Vec::new();
    body.dialect.cells(body.preamble.last().copied().unwrap_or_default(), &mut top);
    // A row of positions with a word in its corner, such as "Y\X", counts as a title.
    let titled =
        top.first().is_some_and(|corner| corner.is_text()) && top.len() >= matrix.columns && body.labels.is_empty();
    let unplaced = body.title_like_a_row().map(text::quoted);
    let top: Vec<f64> = top.iter().take(matrix.columns).skip(1).map(|cell| cell.value()).collect();
    let mut spacing = match Spacing::of(&top).filter(|_| titled) {
        Some(across) => {
            let down = Spacing::of(&matrix.take_first_column());
            let uneven = || {
                Error::new(message!(
                    "row-positions-uneven",
                    "The first column should hold each row's y, evenly spaced, but does not."
                ))
            };
            [Some(across), Some(down.ok_or_else(uneven)?)]
        }
        None if let Some(line) = unplaced => {
            return Err(Error::new(message!(
                "column-positions-uneven",
                "The row {line} above the heights starts with a word, but is no row of evenly spaced positions.",
                line
            )));
        }
        None => axes::strip(&mut matrix, reading),
    };
    // Rows and columns that are merely numbered say nothing of the pitch.
    if spacing.iter().flatten().all(|spacing| spacing.is_numbering()) {
        spacing = [None; 2];
    }
    heights::blank(&mut matrix.values, titles::missing_mark(body));
    let unit = height_unit(body, &matrix, spacing.iter().any(Option::is_some), reading)?;
    let counts = [matrix.columns, matrix.values.len() / matrix.columns];
    let of_size = titles::size(body).map(|size| [0, 1].map(|axis| size[axis] / counts[axis] as f64));
    let across = reading.factor() / reading.settings.scale;
    if let Some(pitch) = titles::pitch(body)?.or(of_size) {
        spacing = [0, 1].map(|axis| spacing[axis].or(Some(Spacing { start: 0.0, step: pitch[axis] / across })));
    }
    super::show(body, &[], None, [across, across, unit.unwrap_or(across)], reading);
    heights::from_table(matrix, spacing, unit, reading)
}

/// Also notes the unit of the positions, which is the file's if it has any.
fn height_unit(body: &Body, matrix: &Matrix, has_positions: bool, reading: &mut Reading) -> Result<Option<f64>> {
    let units = match titles::units_given(reading)? {
        Some(given) => given,
        None => {
            let [x, y, mut z] = titles::units(body, &[], reading);
            let is_real = |value: &&f64| value.is_finite() && !heights::is_mark(**value);
            if body.first_lines(2).concat().iter().any(|word| body.dialect.converts(word)) {
                z = Some(1.0);
            } else {
                let are_whole = matrix.values.iter().filter(is_real).all(|value| value.fract() == 0.0);
                z = titles::count_unit(body, are_whole, z, reading).or(z);
            }
            [x, y, z]
        }
    };
    if has_positions {
        titles::settled(units, reading);
    }
    reading.notes.unit = if has_positions { units[0].or(units[1]) } else { units[2] };
    Ok(units[2])
}

fn cells<'a>(body: &Body<'a>, reading: &mut Reading) -> Result<Matrix> {
    let mut values = Vec::new();
    let mut used = vec![false; body.width];
    let (mut shortest, mut words, mut remark) = ((body.width, 0), None, None);
    let (mut vacant, mut pending, mut has_empty_cells) = (0, 0, false);
    body.rows(reading, |line, row| {
        match row {
            Row::Numbers(cells) => {
                if let Some(words) = words {
                    return Err(Error::new(message!(
                        "second-matrix",
                        "Line {words}: expected a row of heights, but found words. A file may hold only one matrix.",
                        words
                    )));
                }
                body::check_not_wider(line, cells, body.width)?;
                let word = |(column, cell): (usize, &Cell<'a>)| match cell {
                    Cell::Text(word) if !body.labels.contains(&column) => Some((column, line, *word)),
                    _ => None,
                };
                remark = cells.iter().enumerate().find_map(word).into_iter().chain(remark).min();
                shortest = shortest.min((cells.len(), line));
                let start =
                    limits::POINTS.check(values.len() as u64 + (pending as u64 + 1) * body.width as u64)? - body.width;
                values.resize(start, f64::NAN);
                values.extend(cells.iter().take(body.width).map(|cell| cell.value()));
                values.resize(start + body.width, f64::NAN);
                used.iter_mut().zip(cells).for_each(|(used, cell)| *used |= cell.is_number());
                has_empty_cells |= cells.iter().take(body.filled).skip(1).any(|cell| *cell == Cell::Empty);
                vacant += std::mem::take(&mut pending);
            }
            Row::Vacant => pending += 1,
            Row::Count(_) => return Err(body::wrong_width(line, body.filled, 1)),
            Row::Other => words = words.or(Some(line)),
        }
        Ok(())
    })?;
    let width = used.iter().rposition(|&used| used).map_or(0, |last| last + 1);
    if let Some((_, line, word)) = remark.filter(|(column, ..)| *column < width) {
        return Err(text::unexpected(line, "a height or an empty cell", word));
    }
    if shortest.0 < width {
        return Err(body::wrong_width(shortest.1, width, shortest.0));
    }
    if vacant > 0 && !has_empty_cells {
        reading.warn(message!(
            "empty-rows-kept",
            "The matrix has {count} row{s} of empty cells, kept in place as not measured.",
            count = vacant,
            s = plural(vacant)
        ));
    }
    // Where empty cells mean "not measured", empty rows above the first height still take up room.
    let is_vacant = |line: &&&str| {
        let mut cells = Vec::new();
        body.dialect.cells(line, &mut cells);
        cells.len() >= width && cells.iter().all(|cell| *cell == Cell::Empty)
    };
    let leading = if has_empty_cells { body.preamble.iter().rev().take_while(is_vacant).count() } else { 0 };
    let kept = |column: &usize| *column < width && !body.labels.contains(column);
    let columns = (0..width).filter(kept).count();
    if columns == 0 {
        return Err(Error::new(message!("table-has-no-heights", "The table holds no heights.")));
    }
    limits::POINTS.check(values.len() as u64 + leading as u64 * columns as u64)?;
    let mut index = 0;
    values.retain(|_| (kept(&(index % body.width)), index += 1).0);
    values.splice(..0, std::iter::repeat_n(f64::NAN, leading * columns));
    Ok(Matrix { columns, values })
}
