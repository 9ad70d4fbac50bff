//! Fills each chart with fill's own patterns, and carries the beads back onto the layer.

use super::chart::{self, Chart};
use super::sheets::Sheet;
use crate::geometry::direction::angle_between;
use crate::geometry::{Point2, Point3, Vector3, curve, planar, region};
use crate::model::draft::Draft;
use crate::model::nozzle::Pose;
use crate::model::process::Process;
use crate::plan::fill::{Bead, Filler, order};
use crate::{Result, Role};

/// How far a move may stray from the layer, in layer heights, and how far the axis may turn in one, in degrees.
const SAG: f64 = 0.04;
const TURN: f64 = 8.0;
/// The lattice leaves ripples of this size on an outline, in spacings.
const RIPPLE: f64 = 0.02;
/// A smaller patch gets no bead, in squares of the spacing.
const SMALLEST: f64 = 0.5;
/// Turns by this angle, in degrees, never come back to the same side.
const GOLDEN_ANGLE: f64 = 137.508;

/// The end of a move. A pass's first has only its pose.
#[derive(Clone, Copy)]
struct Stop {
    pose: Pose,
    role: Role,
    speed: f64,
}

#[derive(Default)]
pub struct Layer {
    /// The passes of each piece.
    pieces: Vec<Vec<Vec<Stop>>>,
    /// Features that got no bead.
    pub too_thin: Vec<Vec<Point3>>,
}

impl Layer {
    pub fn fill(sheet: &Sheet, filler: &Filler, number: u32, pitch: f64) -> Result<Self> {
        let (process, mut layer) = (filler.process, Self::default());
        let [level, tilted] = [1.0, 0.37].map(|rate| planar::direction(f64::from(number) * GOLDEN_ANGLE * rate));
        for chart in chart::charts(sheet, Vector3::new(level.x, level.y, tilted.y), pitch) {
            let mut regions = region::simplified(&chart.regions, RIPPLE * process.spacing);
            regions.retain(|region| region.area() > SMALLEST * process.spacing * process.spacing);
            let filling = filler.fill(&regions)?;
            let lifted = |line: &Vec<Point2>| line.iter().map(|&point| chart.at(point).0.point).collect();
            layer.too_thin.extend(filling.too_thin.iter().map(lifted));
            let beads = order(&filling.runs, number, process.spacing, None);
            layer
                .pieces
                .extend((!beads.is_empty()).then(|| beads.iter().map(|bead| carried(bead, &chart, process)).collect()));
        }
        Ok(layer)
    }

    /// Adds the pieces as the draft's next layer, always on to the nearest.
    pub fn lay(&self, draft: &mut Draft) {
        draft.layer += u32::from(!draft.passes.is_empty() && !self.pieces.is_empty());
        let starts: Vec<Point3> = self.pieces.iter().map(|passes| passes[0][0].pose.point).collect();
        let mut left: Vec<usize> = (0..starts.len()).collect();
        while !left.is_empty() {
            let gap = |piece: usize| draft.end().map_or(0.0, |end| (starts[piece] - end.point).norm());
            let nearest = (0..left.len()).min_by(|&one, &other| gap(left[one]).total_cmp(&gap(left[other])));
            // Pieces are found in the lattice's order, so a feature mostly keeps its number from layer to layer.
            let piece = left.remove(nearest.unwrap_or(0));
            draft.region = piece as u32;
            for stops in &self.pieces[piece] {
                draft.start(stops[0].pose);
                for stop in &stops[1..] {
                    draft.deposit(stop.pose, stop.role, stop.speed);
                    draft.normals.push(stop.pose.axis);
                }
            }
        }
    }
}

/// Each move holds the metal that its piece of the flat bead stands for, whatever the chart did to its length.
fn carried(bead: &Bead, chart: &Chart, process: &Process) -> Vec<Stop> {
    let foot = |point: Point2| {
        let (pose, stretch, thickness) = chart.at(point);
        (pose.backed_off(-thickness * process.layer_height / 2.0), stretch * thickness)
    };
    let mut stops = vec![Stop { pose: foot(bead.start()).0, role: Role::Travel, speed: process.speed }];
    for pair in bead.knots.windows(2) {
        let (length, knot) = ((pair[1].point - pair[0].point).norm(), pair[1]);
        let count = (length / process.spacing).ceil().max(1.0);
        let feet: Vec<_> =
            (0..=count as u32).map(|part| foot(pair[0].point.lerp(&knot.point, f64::from(part) / count))).collect();
        let kept = curve::thin(feet.len(), |first, last, at| {
            let [first, own, last] = [first, at, last].map(|at| feet[at].0);
            let sag = curve::distance_to_segment([first.point, last.point], own.point) / (SAG * process.layer_height);
            sag.max(2.0 * angle_between(first.axis, own.axis).min(angle_between(own.axis, last.axis)) / TURN)
        });
        for span in kept.windows(2) {
            let stretches = feet[span[0]..=span[1]].windows(2).map(|pair| (pair[0].1 + pair[1].1) / 2.0);
            let metal = knot.share * stretches.sum::<f64>() * length / count;
            let (pose, from) = (feet[span[1]].0, stops[stops.len() - 1].pose);
            let way = (pose.point - from.point).norm();
            stops.extend((way > 1e-6).then(|| Stop { pose, role: knot.role, speed: process.speed_for(metal / way) }));
        }
    }
    stops
}
