//! A file as the readers hand it on.

use super::import::ImportSettings;
use super::memo::Kept;
use super::report::{Fix, Warning};
use crate::geometry::{Model, Point3};
use crate::{Error, Message, Result};

/// An operation's files, by role.
pub trait Files: Sync {
    fn name(&self, role: &str) -> Option<&str>;
    /// The file's model, if there is a file in this role.
    fn open(&self, role: &str, settings: &ImportSettings) -> Option<Result<Kept<Opened>>>;
}

/// A file as it was understood, in millimetres.
pub struct Opened {
    pub model: Model,
    pub warnings: Vec<Warning>,
    /// Where the sensor stood, in the model's frame, if the file tells.
    pub sensor: Option<Point3>,
    /// Why the file can be shown but not planned on, such as a pitch that it lacks.
    pub obstacle: Option<Error>,
    pub notes: Notes,
}

/// What `inspect` tells of a file beyond its model.
#[derive(Default)]
pub struct Notes {
    pub format: Message,
    /// Millimetres in the unit that the file states.
    pub unit: Option<f64>,
    /// That unit is the user's, in place of the file's.
    pub is_unit_set: bool,
    /// An importer has already brought the file's own unit to millimetres.
    pub is_converted: bool,
    /// Rows for the table of what was understood.
    pub facts: Vec<(&'static str, Message)>,
    pub repairs: Vec<Message>,
    /// Points or cells that the file marks as not measured.
    pub missing: usize,
    /// Triangles left out of the model because two of their corners coincide.
    pub collapsed: usize,
    /// Layer records, empty ones included.
    pub layers: usize,
    /// Lines that enclose nothing: scan paths, or a drawing's loose ends.
    pub lines: Vec<Vec<Point3>>,
    /// The settings that mean something for this file, besides those that always do.
    pub settings: Vec<&'static str>,
    /// Ways round the obstacle, if there is one.
    pub fixes: Vec<Fix>,
    /// The model is laid out in cells, for want of a pitch.
    pub in_cells: bool,
    pub table: Option<FirstRows>,
    /// Of the box round the model, in mm, unless that is in cells.
    pub size: Option<[f64; 3]>,
    /// The likeliest first. There are none unless the size is unusual.
    pub rescalings: Vec<Rescaling>,
}

/// Another way to read a file's lengths.
#[derive(Debug, Clone, serde::Serialize, schemars::JsonSchema)]
pub struct Rescaling {
    pub fix: Fix,
    /// The size that it gives, in mm.
    pub size: [f64; 3],
}

/// The start of a table as it is written, and what was made of it.
#[derive(serde::Serialize)]
pub struct FirstRows {
    pub names: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// Of x, y and z, counted from 1. A matrix has none.
    pub columns: Option<[usize; 3]>,
    /// Of x, y and z, as `table_units` names them.
    pub units: [String; 3],
}
