//! One column of a plate of test beads: five single beads at one feed, each with its number laid beside it.
//!
//! The three columns make a face-centred design: the nominal bead and a step either way in power and in speed at
//! the nominal feed, and the middle and the four corners at a lower and at a higher one. `job::test_plate` makes
//! them three operations, so that the program pauses for the feeder only twice.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smart_default::SmartDefault;

use super::{Drafted, PlannerForm, Request};
use crate::geometry::{Point2, Vector2};
use crate::model::draft::Draft;
use crate::model::nozzle::Pose;
use crate::model::process::{Process, ProcessSettings};
use crate::model::setting::declared;
use crate::model::stock::Stock;
use crate::{Result, Role};

/// The levels of power and speed of each bead: 0 is the nominal.
const STAR: [[usize; 2]; 5] = [[0, 0], [1, 0], [2, 0], [0, 1], [0, 2]];
const CORNERS: [[usize; 2]; 5] = [[0, 0], [1, 1], [1, 2], [2, 1], [2, 2]];

/// In bead widths: half of a digit's height, which is also its breadth, and the gap to whatever is next.
const DIGIT: f64 = 2.0;
const GAP: f64 = 2.0;
/// Digits are no smaller than those of a bead this wide, in mm, to be read by eye.
const LEAST_WIDTH: f64 = 1.0;
/// A bead runs at its speed for this many widths, and at least this many mm: room for a few cuts.
const STEADY_WIDTHS: f64 = 10.0;
const LEAST_STEADY: f64 = 30.0;

/// Each digit's strokes through the corners of two squares, which are numbered in rows from the lower left.
const STROKES: [&[&[u8]]; 10] = [
    &[&[0, 1, 5, 4, 0]],
    &[&[5, 1]],
    &[&[4, 5, 3, 2, 0, 1]],
    &[&[4, 5, 1, 0], &[2, 3]],
    &[&[4, 2, 3], &[5, 1]],
    &[&[5, 4, 2, 3, 1, 0]],
    &[&[5, 4, 0, 1, 3, 2]],
    &[&[4, 5, 1]],
    &[&[2, 4, 5, 1, 0, 2, 3]],
    &[&[3, 2, 4, 5, 1, 0]],
];

#[derive(Debug, Clone, SmartDefault, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct ColumnSettings {
    /// # Column of the plate
    #[schemars(range(min = 0, max = 2))]
    pub column: u32,
    /// # Other powers
    #[schemars(extend("unit" = "W", "minimum" = 1, "maximum" = 50_000))]
    #[default([800.0, 1200.0])]
    pub powers: [f64; 2],
    /// # Other speeds
    #[schemars(extend("unit" = "mm/s", "minimum" = 0.1, "maximum" = 5000))]
    #[default([6.0, 16.0])]
    pub speeds: [f64; 2],
}

pub struct TestBead {
    /// From 1.
    pub number: u32,
    pub power: f64,
    pub speed: f64,
    pub ends: [Point2; 2],
    /// The strokes of its number.
    pub strokes: Vec<Vec<Point2>>,
}

impl ColumnSettings {
    pub fn beads(&self, process: &Process) -> Vec<TestBead> {
        let [powers, speeds] =
            [(process.power, self.powers), (process.speed, self.speeds)].map(|(own, [a, b])| [own, a, b]);
        let unit = process.width.max(LEAST_WIDTH);
        let (digit, gap) = (DIGIT * unit, GAP * unit);
        // With room to speed up and to brake.
        let length = (STEADY_WIDTHS * unit).max(LEAST_STEADY) + speeds[2] * speeds[2] / process.motion.acceleration;
        let (label, design) = (2.0 * (digit + gap) + gap, if self.column == 0 { STAR } else { CORNERS });
        let bead = |(row, [power, speed]): (u32, [usize; 2])| {
            let number = 5 * self.column + row + 1;
            let corner = Point2::new(
                f64::from(self.column) * (label + length + 2.0 * gap),
                f64::from(4 - row) * (2.0 * digit + gap),
            );
            let digits = [(0.0, number / 10), (digit + gap, number % 10)].into_iter().skip(usize::from(number < 10));
            let strokes = digits.flat_map(|(shift, value)| {
                let place = move |node: &u8| {
                    corner + Vector2::new(shift + f64::from(node % 2) * digit, f64::from(node / 2) * digit)
                };
                STROKES[value as usize].iter().map(move |stroke| stroke.iter().map(place).collect())
            });
            let ends = [label, label + length].map(|x| corner + Vector2::new(x, digit));
            TestBead { number, power: powers[power], speed: speeds[speed], ends, strokes: strokes.collect() }
        };
        (0..).zip(design).map(bead).collect()
    }
}

pub(super) fn form() -> PlannerForm {
    PlannerForm {
        summary: "Lays numbered single beads to measure",
        inputs: &[],
        settings: declared::<ColumnSettings>("Test beads"),
        defaults: Vec::new(),
        unset: &[],
        main: &[],
    }
}

pub(super) fn plan(request: &mut Request) -> Result<Drafted> {
    let given: ProcessSettings = request.settings()?;
    // The settings were judged as the user's own, before they were varied.
    let process = ProcessSettings { spacing: given.width.unwrap_or(given.spacing), ..given }.resolve(&mut Vec::new())?;
    let beads = request.settings::<ColumnSettings>()?.beads(&process);
    let mut draft = Draft::new(&process, Stock::level_plate());
    // Each bead is to be measured at the speed that its row gives.
    draft.levels = false;
    let mut lay = |bead: &TestBead, line: &[Point2], role: Role, [power, speed]: [f64; 2]| {
        (draft.region, draft.power) = (bead.number, power);
        draft.start(Pose::upright(line[0], 0.0));
        line[1..].iter().for_each(|&point| draft.deposit(Pose::upright(point, 0.0), role, speed));
    };
    // The beads come first, while the plate is at its coolest.
    beads.iter().for_each(|bead| lay(bead, &bead.ends, Role::Track, [bead.power, bead.speed]));
    for bead in &beads {
        bead.strokes.iter().for_each(|stroke| lay(bead, stroke, Role::Contour, [process.power, process.speed]));
    }
    Ok(Drafted { draft, review: Box::new(|_, _, _| Ok(())) })
}
