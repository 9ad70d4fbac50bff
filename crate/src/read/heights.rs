//! Height matrices from any source: marks for "not measured", the pitch and the origin.

use super::Reading;
use super::place::short;
use crate::geometry::{Grid, Model, Point2, Vector2};
use crate::model::report::Warning;
use crate::{Error, Message, Result};

/// Row after row, in the file's unit.
pub struct Matrix {
    pub columns: usize,
    pub values: Vec<f64>,
}

impl Matrix {
    pub fn take_first_column(&mut self) -> Vec<f64> {
        let first = self.values.iter().step_by(self.columns).copied().collect();
        let mut index = 0usize;
        self.values.retain(|_| (!index.is_multiple_of(self.columns), index += 1).0);
        self.columns -= 1;
        first
    }
}

/// Evenly spaced positions, in the file's unit.
#[derive(Clone, Copy)]
pub struct Spacing {
    pub start: f64,
    pub step: f64,
}

impl Spacing {
    /// Allows for positions that were rounded when they were printed.
    pub fn of(positions: &[f64]) -> Option<Self> {
        let [start, .., end] = *positions else { return None };
        let step = (end - start) / (positions.len() - 1) as f64;
        let fits =
            |(index, position): (usize, &f64)| (start + index as f64 * step - position).abs() < 0.06 * step.abs();
        positions.iter().enumerate().all(fits).then_some(Self { start, step })
    }

    pub fn is_numbering(self) -> bool {
        self.step == 1.0 && (self.start == 0.0 || self.start == 1.0)
    }
}

/// A mark that has been through 32 bits, in a file or in the program that wrote it, is still that mark.
pub fn is_same(value: f64, mark: Option<f64>) -> bool {
    mark.is_some_and(|mark| {
        value == mark || (value as f32 == mark as f32 && (value - f64::from(value as f32)).abs() <= 3e-8 * value.abs())
    })
}

pub fn blank(values: &mut [f64], mark: Option<f64>) {
    values.iter_mut().filter(|value| is_same(**value, mark)).for_each(|value| *value = f64::NAN);
}

/// Values that profilometers write where they measured nothing.
pub fn is_mark(value: f64) -> bool {
    let nines = [999.0, 9999.0, 99_999.0, 999_999.0].iter().any(|nines| {
        let excess = value.abs() - nines;
        (excess == 0.0 && (value < 0.0 || *nines > 999.0)) || (0.899..1.0).contains(&excess)
    });
    nines
        || [-32.768, -32768.0, -99.999, -99.9999].contains(&(value as f32))
        || (-524_288.0..=-524_285.0).contains(&value)
        || value.abs() >= 2_147_483_645.0
}

/// Turns marks into NaN, unless real values lie beyond or close to them: then they are real too.
pub fn blank_marks<T>(items: &mut [T], height: impl Fn(&mut T) -> &mut f64) {
    let [low, high] = range(items.iter_mut().map(|item| *height(item)).filter(|&value| !is_mark(value)));
    let margin = if high > low { 0.01 * (high - low).min(100.0) } else { 0.0 };
    for value in items.iter_mut().map(height) {
        if !(low - margin..=high + margin).contains(value) && is_mark(*value) {
            *value = f64::NAN;
        }
    }
}

/// The lowest or the highest value, if it lies so far from all others that it can hardly be a height.
pub fn stray(values: &[f64], [low, high]: [f64; 2]) -> Option<f64> {
    let rest = |end: f64| range(values.iter().copied().filter(|value| *value != end));
    [low, high].into_iter().find(|&end| {
        let [low, high] = rest(end);
        end != 0.0 && low <= high && (low - end).max(end - high) > 50.0 * (high - low)
    })
}

/// Of the finite values.
pub fn range(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let ends = [f64::INFINITY, f64::NEG_INFINITY];
    values.filter(|value| value.is_finite()).fold(ends, |[low, high], value| [low.min(value), high.max(value)])
}

/// `unit` is that of the heights, where it is not that of the positions.
pub fn from_table(
    mut matrix: Matrix,
    spacing: [Option<Spacing>; 2],
    unit: Option<f64>,
    reading: &mut Reading,
) -> Result<Model> {
    // Keyence's raw heights are whole hundredths of a micrometre, and their marks give them away.
    let is_raw_mark = |value: &f64| (-2_147_483_648.0..=-2_147_483_645.0).contains(value);
    let unit_unknown = unit.or(reading.notes.unit).is_none() && reading.settings.unit.is_none();
    if unit_unknown && matrix.values.iter().any(is_raw_mark) && matrix.values.iter().all(|value| value.fract() == 0.0) {
        reading.notes.unit = Some(1e-5);
        reading.warn(message!(
            "keyence-units",
            "The marks for missing heights are those of Keyence's raw data, so heights were read in units of 0.01 µm."
        ));
    }
    blank_marks(&mut matrix.values, |value| value);
    // Keyence's further marks, such as -999.997 for the dead zone, are all below any real height.
    let unit = unit.unwrap_or(reading.factor() / reading.settings.scale);
    matrix
        .values
        .iter_mut()
        .filter(|value| (-1000.0..=-999.0).contains(&(**value * unit)))
        .for_each(|value| *value = f64::NAN);
    placed(matrix, spacing, unit * reading.settings.scale, reading)
}

/// The matrix in millimetres, with `step` of them for each unit of its values.
pub fn placed(matrix: Matrix, spacing: [Option<Spacing>; 2], step: f64, reading: &mut Reading) -> Result<Model> {
    reading.uses(&["pitch", "origin", "invalid_value"]);
    let (settings, factor) = (reading.settings, reading.factor());
    let Matrix { columns, mut values } = matrix;
    let stated = spacing[0].zip(spacing[1]).map(|(across, down)| [across.step * factor, down.step * factor]);
    if let Some(given) = settings.pitch {
        let own = [0, 1].map(|axis| spacing[axis].map_or(given[axis], |spacing| spacing.step * factor));
        if (0..2).any(|axis| (given[axis] / own[axis] - 1.0).abs() > 1e-3) {
            reading.warn(message!(
                "pitch-replaced",
                "The pitch setting replaces the file's own pitch of {x} × {y} mm.",
                x = short(own[0]),
                y = short(own[1])
            ));
        }
    }
    let pitch = settings.pitch.or(stated).unwrap_or_else(|| {
        let known = spacing[0].map_or(Message::default(), |across| message!("column-pitch", " Its columns are {step} mm apart.", step = short(across.step * factor)));
        let message = message!(
"pitch-needed",
"The file is a height matrix and does not give its pitch.{known} Give the step between columns and between rows, in mm.",
known
);
        reading.obstacle = Some(Error::new(message).with_setting("pitch"));
        reading.notes.in_cells = true;
        [1.0; 2]
    });
    if pitch.iter().any(|step| !(1e-6..=1e6).contains(&step.abs())) {
        return Err(Error::new(message!(
            "pitch-invalid",
            "A pitch of {x} × {y} mm cannot be.",
            x = pitch[0],
            y = pitch[1]
        ))
        .with_setting("pitch"));
    }
    let [x, y] = spacing
        .map(|spacing| spacing.filter(|_| !reading.notes.in_cells).map_or(0.0, |spacing| spacing.start * factor));
    let [x, y, z] = settings.origin.unwrap_or([x, y, 0.0]);
    blank(&mut values, settings.invalid_value);
    warn_of_stray(&values, step, reading);
    for value in &mut values {
        *value = if value.is_finite() { *value * step + z } else { f64::NAN };
    }
    reading.notes.missing += values.iter().filter(|value| !value.is_finite()).count();
    let rows = values.len() / columns.max(1);
    Ok(Model::Heights(ascending(Grid {
        origin: Point2::new(x, y),
        pitch: Vector2::from(pitch),
        columns,
        rows,
        values,
    })))
}

/// A sensor's own mark that is not among the usual ones.
fn warn_of_stray(values: &[f64], step: f64, reading: &mut Reading) {
    let ends @ [low, high] = range(values.iter().copied());
    // Within this many mm it may be a plate beside a part's flat top.
    if (high - low) * step > 200.0
        && let Some(value) = stray(values, ends)
    {
        let message = message!(
            "height-stray",
            "The value {value} lies far from all other heights. It may mark cells that were not measured.",
            value = short(value)
        );
        let label = message!("treat-as-missing", "Treat it as not measured");
        reading.warnings.push(Warning::new(message).with_fix(label, "invalid_value", value));
    }
}

/// The same points with a positive pitch, which is what planners expect.
fn ascending(mut grid: Grid) -> Grid {
    if grid.pitch.y < 0.0 {
        grid.values.reverse();
    }
    if (grid.pitch.x < 0.0) != (grid.pitch.y < 0.0) {
        grid.values.chunks_mut(grid.columns.max(1)).for_each(<[f64]>::reverse);
    }
    for (axis, count) in [grid.columns, grid.rows].into_iter().enumerate() {
        grid.origin[axis] += grid.pitch[axis].min(0.0) * count.saturating_sub(1) as f64;
    }
    Grid { pitch: grid.pitch.abs(), ..grid }
}
