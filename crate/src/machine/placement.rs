//! Looks for a place for the part at which the machine has no fault.
//!
//! Places on a grid round the arm are ranked on a few of the path's points, and the best few are
//! then checked in full. The part is moved and turned about the vertical, never tilted. On a table
//! it is centred, or else the table is moved.

use schemars::JsonSchema;
use serde::Serialize;

use super::check::{self, Faults, Trace};
use super::frame::from_numbers;
use super::roll::{self, FAULT_COST};
use super::{Point, Setup, Work, motion};
use crate::Result;
use crate::base::order::Order;
use crate::base::progress::Progress;
use crate::geometry::{Point3, Vector3, bounds};

/// How many places are checked in full: as many as this many points allow, within these bounds.
const POINTS_TRIED: usize = 400_000;
const TRIALS: [usize; 2] = [4, 40];
/// From the arm's shoulder, outward and upward, in spans of the arm.
const RADII: [f64; 5] = [0.3, 0.42, 0.54, 0.66, 0.78];
const HEIGHTS: [f64; 7] = [-0.9, -0.7, -0.5, -0.3, -0.1, 0.1, 0.3];

/// A value for the cell's `base` or `table_frame` with which no axis has a fault.
#[derive(Debug, Clone, Copy, Serialize, JsonSchema)]
pub struct Placement {
    pub setting: &'static str,
    pub value: [f64; 6],
}

impl Placement {
    fn applied(self, setup: &Setup) -> Setup {
        if self.setting == "base" { setup.with_base(self.value) } else { setup.with_table(self.value) }
    }
}

/// `passes` says whether the rest of the checks allow a program whose axes pass.
pub fn suggest(
    work: &Work,
    setup: &Setup,
    trace: &Trace,
    passes: impl Fn(&Setup, &[Point], &Trace) -> Result<bool>,
    progress: Progress,
) -> Result<Option<Placement>> {
    let stations = motion::stations(work, setup)?;
    let [low, high] = bounds(work.deposit_points()).unwrap_or_default();
    let middle = low.lerp(&high, 0.5);
    let mut places = Vec::from_iter(setup.has_table().then(|| centred_on_table(setup, middle)));
    if setup.arm.is_some() {
        let trials = (POINTS_TRIED / stations.len()).clamp(TRIALS[0], TRIALS[1]);
        places.extend(round_the_arm(setup, middle, &roll::samples(&stations), progress)?.into_iter().take(trials));
    } else if setup.is_gantry() {
        places.extend(centred_in_travel(setup, trace));
    }
    for place in places {
        let (moved, mut faults) = (place.applied(setup), Faults::default());
        let points = motion::finished(stations.clone(), work, &moved);
        let trace = check::follow(&points, &moved, &mut faults, progress)?;
        if faults.count() == 0 && passes(&moved, &points, &trace)? {
            return Ok(Some(place));
        }
    }
    Ok(None)
}

/// The frame that moves the part in the cell, as it is now.
fn movable(setup: &Setup) -> Placement {
    if setup.has_table() {
        return Placement { setting: "table_frame", value: setup.table.table_frame };
    }
    Placement { setting: "base", value: setup.frames.base.unwrap_or_default() }
}

/// Moved by whole millimetres.
fn shifted(mut place: Placement, shift: Vector3) -> Placement {
    (0..3).for_each(|axis| place.value[axis] = (place.value[axis] + shift[axis]).round() + 0.0);
    place
}

fn centred_on_table(setup: &Setup, middle: Point3) -> Placement {
    let (base, off) = (setup.frames.base.unwrap_or_default(), setup.base * middle);
    let mut place = shifted(Placement { setting: "base", value: base }, -off.coords);
    place.value[2] = base[2];
    place
}

/// Moves only along the axes that leave their travel.
fn centred_in_travel(setup: &Setup, trace: &Trace) -> Option<Placement> {
    let (low, high) = (setup.hardware.lower_limits.as_ref()?, setup.hardware.upper_limits.as_ref()?);
    let shift = Vector3::from_fn(|slot, _| {
        let axis = &trace.axes[slot];
        let fits = low[slot] <= axis.least && axis.most <= high[slot];
        if fits { 0.0 } else { (low[slot] + high[slot] - axis.least - axis.most) / 2.0 }
    });
    Some(shifted(movable(setup), shift))
}

fn round_the_arm(setup: &Setup, middle: Point3, samples: &[Point], progress: Progress) -> Result<Vec<Placement>> {
    let Some(arm) = &setup.arm else { return Ok(Vec::new()) };
    let (now, span) = (movable(setup), arm.span());
    // The point that is set down on the grid, in the frame that moves.
    let handle = if setup.has_table() { Point3::origin() } else { middle };
    let at_present = from_numbers(now.value) * handle;
    let ahead = arm.skeleton(arm.serial(setup.home(arm.maker)))[4].coords.xy().try_normalize(1e-9).unwrap_or_default();
    let mut places = Vec::new();
    for turn in [0.0, 90.0, -90.0, 180.0, 45.0, -45.0, 135.0, -135.0] {
        let mut turned = now;
        turned.value[3] = super::frame::nearest_turn(now.value[3] + turn, 0.0);
        let handle = from_numbers(turned.value) * handle;
        for (radius, height) in RADII.iter().flat_map(|radius| HEIGHTS.map(|height| (radius, height))) {
            let spot =
                Point3::from((ahead * (arm.dimensions[0] + radius * span)).push(arm.dimensions[2] + height * span));
            // Of places that do as well, prefer one near the present one and above the arm's foot.
            let upheaval =
                0.2 * f64::abs(turn) + 20.0 * (spot - at_present).norm().min(span) / span + (-spot.z).max(0.0);
            places.push((shifted(turned, spot - handle), upheaval));
        }
    }
    let cost =
        |&(place, upheaval): &(Placement, f64)| Ok((place, roll::best(samples, &place.applied(setup), 90).1, upheaval));
    let mut ranked = progress.map("Placing the part", &places, cost)?;
    ranked.retain(|(_, cost, _)| *cost < FAULT_COST);
    ranked.order_by(|one, other| (one.1 + one.2).total_cmp(&(other.1 + other.2)));
    Ok(ranked.into_iter().map(|(place, ..)| place).collect())
}
