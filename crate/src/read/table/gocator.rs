//! LMI Gocator's CSV export: named sections, each closed by "End". Lengths are mm.
//!
//! `Part` and `Surface` hold a grid under a `Y\X` row. `Profile` has a row for each frame, under
//! the x positions. `RawProfile` and `SurfacePointCloud` have a row for each axis of each frame.

use super::body::wrong_width;
use super::cells::{Cell, Dialect, bare};
use crate::geometry::{Model, Point3};
use crate::read::heights::{self, Matrix, Spacing};
use crate::read::{Reading, limits, text};
use crate::{Error, Result};

const SECTIONS: [&str; 5] = ["Part", "Surface", "Profile", "RawProfile", "SurfacePointCloud"];

/// The word of a line that has no other.
fn lone_word(line: &str, dialect: Dialect) -> Option<&str> {
    let mut words = Vec::new();
    dialect.split(line, |word| words.extend(Some(bare(word)).filter(|word| !word.is_empty())));
    if let [word] = words[..] { Some(word) } else { None }
}

pub fn is_export(text: &str, dialect: Dialect) -> bool {
    let mut words = text::lines(text).take(40).filter_map(|(_, line)| lone_word(line, dialect));
    words.any(|word| word.eq_ignore_ascii_case("Info")) && words.any(|word| word == "End")
}

pub fn read(text: &str, dialect: Dialect, reading: &mut Reading) -> Result<Model> {
    reading.notes.unit = Some(1.0);
    let names_data = |line: &str| lone_word(line, dialect).filter(|word| SECTIONS.contains(word)).map(str::to_owned);
    let mut lines = text::lines(text);
    let name = lines.by_ref().find_map(|(_, line)| names_data(line));
    let name = name.ok_or_else(|| text::cut_off(lines.number, "a Gocator section of surfaces or profiles"))?;
    reading.name_format(message!("format-gocator", "Gocator CSV, {name}", name));
    let mut section = Section::default();
    let mut cells = Vec::new();
    loop {
        let (number, line) = lines.next().ok_or_else(|| text::cut_off(lines.number, "another row or \"End\""))?;
        dialect.cells(line, &mut cells);
        match cells.first() {
            Some(Cell::Text("End")) => break,
            _ if cells.iter().all(|cell| *cell == Cell::Empty) => {}
            _ => section.add(number, &cells)?,
        }
    }
    let others = lines.filter(|(_, line)| line.starts_with(['P', 'S', 'R', '"']) && names_data(line).is_some()).count();
    if others > 0 {
        reading.warn(message!(
            "gocator-first-only",
            "The file holds {count} recordings. Only the first was read.",
            count = others + 1
        ));
    }
    section.into_model(reading)
}

#[derive(Default)]
struct Section {
    /// The columns of a row's y, of its axis letter if it has one, and of its first value.
    layout: Option<(usize, Option<usize>, usize)>,
    across: Vec<f64>,
    /// What is wrong with the header, for rows that need its positions.
    unplaced: Option<Error>,
    down: Vec<f64>,
    values: Vec<f64>,
    /// The latest X and Y rows, which the next Z row completes.
    raw: [Vec<f64>; 2],
    points: Vec<Point3>,
}

impl Section {
    fn add(&mut self, line: usize, cells: &[Cell]) -> Result<()> {
        let named = |name: &str| {
            cells.iter().position(|cell| matches!(cell, Cell::Text(word) if word.eq_ignore_ascii_case(name)))
        };
        let Some((y, axis, start)) = self.layout else {
            let axis = named("Axis");
            if let Some(y) = named("Y\\X").or(named("Y/X")).or(named("Y")) {
                let start = axis.unwrap_or(y).max(y) + 1;
                let end = cells.iter().rposition(|cell| *cell != Cell::Empty).map_or(start, |last| start.max(last + 1));
                self.across = cells[start..end].iter().map(|cell| cell.value()).collect();
                // Raw profiles have their positions in rows of their own.
                if let Some(bad) = self.across.iter().position(|x| !x.is_finite()) {
                    self.across.clear();
                    self.unplaced = Some(Error::new(message!(
                        "gocator-x-expected",
                        "Line {line}: expected an x position in column {column}.",
                        line,
                        column = start + bad + 1
                    )));
                }
                self.layout = Some((y, axis, start));
            }
            return Ok(());
        };
        let Some(values) = cells.get(start..).filter(|values| values.len() >= self.across.len()) else {
            return Err(wrong_width(line, start + self.across.len(), cells.len()));
        };
        if let Some(Cell::Text(word)) = values.iter().find(|cell| cell.is_text()) {
            return Err(text::unexpected(line, "a height or an empty cell", word));
        }
        let values = values.iter().map(|cell| cell.value());
        let y = cells.get(y).map_or(f64::NAN, |cell| cell.value());
        match axis.and_then(|axis| cells.get(axis)) {
            Some(Cell::Text("X")) => self.raw[0] = values.collect(),
            Some(Cell::Text("Y")) => self.raw[1] = values.collect(),
            Some(Cell::Text("Z")) if !self.raw[0].is_empty() => {
                let ys = self.raw[1].iter().copied().chain(std::iter::repeat(y));
                self.points.extend(self.raw[0].iter().zip(ys).zip(values).map(|((&x, y), z)| Point3::new(x, y, z)));
            }
            Some(Cell::Text("Z")) | None => {
                self.unplaced.take().map_or(Ok(()), Err)?;
                self.down.push(y);
                self.values.extend(values.take(self.across.len()));
            }
            // Intensity.
            Some(_) => {}
        }
        limits::POINTS.check(self.values.len() + self.points.len()).map(|_| ())
    }

    fn into_model(mut self, reading: &mut Reading) -> Result<Model> {
        if self.points.is_empty() && self.values.is_empty() {
            return Err(Error::new(message!(
                "gocator-no-rows",
                "The Gocator section has no rows of heights under a header that names Y."
            )));
        }
        let spacing = [&self.across, &self.down].map(|positions| Spacing::of(positions));
        // Profiles taken without an encoder all have one y.
        let is_stationary = self.down.iter().all(|&y| y == self.down[0] || y.is_nan());
        if self.points.is_empty() && spacing[0].is_some() && (spacing[1].is_some() || is_stationary) {
            return heights::from_table(
                Matrix { columns: self.across.len(), values: self.values },
                spacing,
                None,
                reading,
            );
        }
        let places = self.down.iter().flat_map(|&y| self.across.iter().map(move |&x| (x, y)));
        self.points.extend(places.zip(&self.values).map(|((x, y), &z)| Point3::new(x, y, z)));
        heights::blank_marks(&mut self.points, |point| &mut point.z);
        Ok(Model::Cloud(self.points))
    }
}
