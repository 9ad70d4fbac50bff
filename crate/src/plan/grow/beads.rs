//! Fills each piece of a layer, flat with fill's own patterns or else in rings, and makes moves of the beads.

use super::chart::{self, Chart};
use super::rings;
use super::sheets::{Sheet, Spot};
use crate::geometry::direction::angle_between;
use crate::geometry::{Point2, Point3, Vector3, curve, planar, region};
use crate::model::memo::Kept;
use crate::model::nozzle::Pose;
use crate::model::process::Process;
use crate::model::wanted::Patch;
use crate::plan::fill::{Bead, Filler, Pattern, order};
use crate::{Result, Role};

/// How far a move may stray from the layer, in layer heights, and how far the axis may turn in one, in degrees.
const SAG: f64 = 0.04;
const TURN: f64 = 8.0;
/// How much the metal that is wanted may vary along a move, in nominal beads.
const UNEVEN: f64 = 0.25;
/// The lattice leaves ripples of this size on an outline, in spacings.
const RIPPLE: f64 = 0.02;
/// A smaller patch gets no bead, in squares of the spacing.
const SMALLEST: f64 = 0.5;
/// Turns by this angle, in degrees, never come back to the same side.
const GOLDEN_ANGLE: f64 = 137.508;

/// The end of a move, and the metal on it in nominal beads. A pass's first has only its pose.
#[derive(Clone, Copy)]
pub struct Stop {
    pub pose: Pose,
    pub role: Role,
    pub share: f64,
}

pub struct Piece {
    pub passes: Vec<Vec<Stop>>,
    /// What they are to lay. Where a surface is filled in several pieces, the first has it all.
    pub patches: Kept<Vec<Patch>>,
    /// The same for pieces that stand on one another, if features are to be told apart.
    pub feature: usize,
}

impl Piece {
    pub fn start(&self) -> Pose {
        self.passes[0][0].pose
    }
}

#[derive(Default)]
pub struct Layer {
    pub pieces: Vec<Piece>,
    /// Features that got no bead.
    pub too_thin: Vec<Vec<Point3>>,
}

impl Layer {
    pub fn fill(sheet: &Sheet, filler: &Filler, number: u32, pitch: f64) -> Result<Self> {
        let (process, mut layer) = (filler.process, Self::default());
        let [level, tilted] = [1.0, 0.37].map(|rate| planar::direction(f64::from(number) * GOLDEN_ANGLE * rate));
        let aside = Vector3::new(level.x, level.y, tilted.y);
        // A layer rolls over the edge of what it is laid on, so its contour keeps its distance.
        let mut style = filler.style();
        style.limits.stagger.rim = 0.0;
        for piece in sheet.pieces(0..sheet.mesh.triangles.len()) {
            let mut patches = sheet.patches(&piece, pitch, process);
            let mut piece_of = |passes| Piece { passes, patches: Kept::new(std::mem::take(&mut patches)), feature: 0 };
            let is_free = filler.settings.pattern == Pattern::Continuous;
            if let Some(helix) = is_free.then(|| rings::helix(sheet, &piece, aside, filler)).flatten() {
                let mut stops = vec![start(helix[0].0, process)];
                extend(
                    &mut stops,
                    &helix,
                    |at| (helix[at].0.middle - helix[at - 1].0.middle).norm(),
                    Role::Fill,
                    process,
                );
                layer.pieces.push(piece_of(vec![stops]));
                continue;
            }
            for chart in chart::charts(sheet, piece, aside, pitch) {
                let mut regions = region::simplified(&chart.regions, RIPPLE * process.spacing);
                regions.retain(|region| region.area() > SMALLEST * process.spacing * process.spacing);
                let filling = style.fill(&regions, None)?;
                let lifted = |line: &Vec<Point2>| line.iter().map(|&point| chart.at(point).0.middle).collect();
                layer.too_thin.extend(filling.too_thin.iter().map(lifted));
                let beads = order(&filling.runs, number, process.spacing, None);
                let passes: Vec<_> = beads.iter().map(|bead| carried(bead, &chart, process)).collect();
                layer.pieces.extend((!passes.is_empty()).then(|| piece_of(passes)));
            }
        }
        Ok(layer)
    }
}

fn start(spot: Spot, process: &Process) -> Stop {
    Stop { pose: spot.foot(process.layer_height), role: Role::Travel, share: 1.0 }
}

/// Each move holds the metal that its piece of the flat bead stands for, whatever the chart did to its length.
fn carried(bead: &Bead, chart: &Chart, process: &Process) -> Vec<Stop> {
    let mut stops = vec![start(chart.at(bead.start()).0, process)];
    for pair in bead.knots.windows(2) {
        let (length, knot) = ((pair[1].point - pair[0].point).norm(), pair[1]);
        let count = (length / process.spacing).ceil().max(1.0);
        let spots = (0..=count as u32).map(|part| chart.at(pair[0].point.lerp(&knot.point, f64::from(part) / count)));
        let spots: Vec<_> = spots.map(|(spot, stretch)| (spot, stretch * knot.share)).collect();
        extend(&mut stops, &spots, |_| length / count, knot.role, process);
    }
    stops
}

/// Adds the fewest moves through spots, each with its bead's width in spacings. `step` gives the length up to one.
fn extend(stops: &mut Vec<Stop>, spots: &[(Spot, f64)], step: impl Fn(usize) -> f64, role: Role, process: &Process) {
    let feet: Vec<Pose> = spots.iter().map(|(spot, _)| spot.foot(process.layer_height)).collect();
    let shares: Vec<f64> = spots.iter().map(|(spot, width)| spot.metal * width).collect();
    let kept = curve::thin(feet.len(), |from, to, at| {
        let [first, own, last] = [from, at, to].map(|at| feet[at]);
        let sag = curve::distance_to_segment([first.point, last.point], own.point) / (SAG * process.layer_height);
        let turn = 2.0 * angle_between(first.axis, own.axis).min(angle_between(own.axis, last.axis)) / TURN;
        sag.max(turn).max(2.0 * (shares[at] - shares[from]).abs().min((shares[at] - shares[to]).abs()) / UNEVEN)
    });
    for span in kept.windows(2) {
        let metal: f64 = (span[0] + 1..=span[1]).map(|at| step(at) * (shares[at - 1] + shares[at]) / 2.0).sum();
        let (pose, from) = (feet[span[1]], stops[stops.len() - 1].pose);
        let way = (pose.point - from.point).norm();
        stops.extend((way > 1e-6).then(|| Stop { pose, role, share: metal / way }));
    }
}
