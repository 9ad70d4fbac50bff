//! A plate of numbered test beads round a job's settings, and the table to fill in for it.

use serde_json::{Value, json};

use super::Job;
use super::beads::process_of;
use crate::geometry::statistics::significant;
use crate::geometry::{Point2, bounds};
use crate::machine::Cell;
use crate::model::Settings;
use crate::model::measured::QUANTITIES;
use crate::plan::test_beads::{ColumnSettings, TestBead};
use crate::{File, Format, Planner, Result, read, write};

/// Wide enough for an exponent to show through the scatter of 15 beads, and near enough for all to form.
const POWERS: [f64; 2] = [0.8, 1.2];
const FEEDS: [f64; 3] = [1.0, 0.7, 1.4];
/// For a laser that has no more to give.
const LOWER_POWERS: [f64; 2] = [0.7, 0.85];
/// The speeds are those that levelling may use, and at least these.
const SPEEDS: [f64; 2] = [0.8, 1.25];
/// The settings that pass to the plate as they are.
const KEPT: [&str; 9] =
    ["power", "speed", "material", "density", "acceleration", "corner_blend", "shortest_move", "travel_speed", "lift"];

pub struct TestPlate {
    /// An operation for each feed. It takes no files, and cannot be stored.
    pub job: Job,
    /// CSV, with the widths and heights left blank.
    pub table: File,
    /// The beads and their numbers, seen from above.
    pub lines: Vec<Vec<[f64; 2]>>,
    /// From the origin, in mm.
    pub size: [f64; 2],
    /// The programs that the cell can run.
    pub formats: Vec<Format>,
}

/// A step from a nominal power, speed or feed, as a machine can be set to it.
fn stepped(axis: usize, nominal: f64, ratio: f64) -> f64 {
    let [least, most] = QUANTITIES[axis].range;
    // Programs give the feed to two decimals.
    ((significant(nominal * ratio, 3) * 100.0).round() / 100.0).clamp(least, most)
}

pub fn test_plate(settings: &Settings, cell: Option<Cell>) -> Result<TestPlate> {
    let given = process_of(settings)?;
    let process = given.resolve(&mut Vec::new())?;
    let full_power = cell.clone().unwrap_or_default().settings().values()["full_power"].as_f64().unwrap_or(f64::MAX);
    let has_room = stepped(0, process.power, POWERS[1]) <= full_power;
    let powers = if has_room { POWERS } else { LOWER_POWERS }.map(|ratio| stepped(0, process.power, ratio));
    let speeds = [given.min_speed_ratio.min(SPEEDS[0]), given.max_speed_ratio.max(SPEEDS[1])];
    let speeds = speeds.map(|ratio| stepped(1, process.speed, ratio));

    let (mut operations, mut lines) = (Vec::new(), Vec::<Vec<Point2>>::new());
    let mut table = ["bead,", &read::beads::header().join(","), "\n"].concat();
    for (column, ratio) in (0..).zip(FEEDS) {
        let (own, feed) = (ColumnSettings { column, powers, speeds }, stepped(2, process.feed, ratio));
        let height = (ratio * process.spacing * process.layer_height / process.width).clamp(0.01, 20.0);
        let mut job = Job::new(Planner::TestBeads);
        let kept = KEPT.map(|key| (key, settings.values()[key].clone()));
        let varied = [("width", process.width), ("layer_height", height), ("feed", feed)]
            .map(|(key, value)| (key, Value::from(significant(value, 4))));
        let design = [("column", json!(column)), ("powers", json!(powers)), ("speeds", json!(speeds))];
        kept.into_iter().chain(varied).chain(design).try_for_each(|(key, value)| job.set(key, value))?;
        operations.extend(job.operations);
        for TestBead { number, power, speed, ends, strokes } in own.beads(&process) {
            table += &format!("{number},{power},{speed},{feed},,\n");
            lines.extend(strokes.into_iter().chain([ends.to_vec()]));
        }
    }
    let runs = |format: &Format| format.is_program() && write::program::runs(cell.as_ref(), *format);
    Ok(TestPlate {
        table: File { name: "beads.csv".to_owned(), bytes: table.into_bytes() },
        size: bounds(lines.iter().flatten().copied()).unwrap_or_default()[1].into(),
        lines: lines.iter().map(|line| line.iter().map(|&point| point.into()).collect()).collect(),
        formats: Format::ALL.iter().copied().filter(runs).collect(),
        job: Job { operations, cell },
    })
}

/// Whether a file is a plate's table as it was written, with nothing filled in.
pub fn is_blank_table(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes)
        .is_ok_and(|text| text.contains('\n') && text.lines().skip(1).all(|row| row.ends_with(",,")))
}
