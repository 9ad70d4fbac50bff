//! The machine at any moment of a program, and its axes over time, for a viewer.

use std::f64::consts::TAU;

use schemars::JsonSchema;
use serde::Serialize;

use super::Study;
use super::check::{Axis, Follower};
use crate::Move;
use crate::base::order::Order;
use crate::geometry::{Mesh, Point3};
use crate::model::nozzle::Cone;
use crate::model::scene::{Chart, Series};

const CONE_SIDES: u32 = 32;
/// A chart keeps the least and the most of each of this many spans of time.
const CHART_SPANS: f64 = 250.0;

#[derive(Serialize, JsonSchema)]
pub struct Moment {
    /// The working point and the nozzle's tip, in the part's frame.
    pub place: [f64; 3],
    pub tip: [f64; 3],
    #[serde(skip)]
    pub nozzle: Mesh,
    /// The last of the toolpath's moves that is done, and the layer of the next.
    pub done: usize,
    pub layer: u32,
    pub speed: f64,
    pub power: Option<f64>,
    /// One for each of the findings' axes.
    pub values: Vec<f64>,
    pub reachable: bool,
    /// From the arm's foot to its flange, in the machine's frame. Empty if there is no arm.
    pub arm: Vec<[f64; 3]>,
    /// The part's frame from the machine's, as a 4 × 4 matrix, column after column.
    pub part: Vec<f64>,
}

impl Study {
    /// Seconds from the first move to the end of the last, with no regard to acceleration.
    pub fn duration(&self) -> f64 {
        self.trace.times.last().copied().unwrap_or_default()
    }

    pub fn moment(&self, moves: &[Move], time: f64) -> Moment {
        let index = self.trace.times.partition_point(|&reached| reached < time).clamp(1, self.points.len() - 1);
        let (from, to) = (&self.points[index - 1], &self.points[index]);
        let share = (1.0 - (self.trace.times[index] - time) / to.seconds).clamp(0.0, 1.0);
        let point = from.toward(to, if share.is_nan() { 0.0 } else { share });
        let mut follower = Follower::at(&self.setup, self.trace.values[index - 1]);
        let reachable = follower.go(&point).is_none();
        let raised = self.raised.iter().rfind(|(first, _)| *first <= to.step as usize).map_or(0.0, |pair| pair.1);
        let cone = self.setup.nozzle.head().cone(raised);
        let skeleton = self.setup.arm.iter().flat_map(|arm| arm.skeleton(follower.joints()));
        let steps = f64::from(to.step - from.step);
        Moment {
            place: point.position.into(),
            tip: (point.position + point.axis() * cone.rims[0][0]).into(),
            nozzle: cone_mesh(&cone, |local| point.position + point.attitude * local.coords),
            done: from.step as usize + (share * steps) as usize,
            layer: moves[to.step as usize].layer,
            speed: if share > 0.0 { to.speed } else { 0.0 },
            power: to.power,
            values: self.findings.axes.iter().map(|axis| follower.values[axis.slot]).collect(),
            reachable,
            arm: skeleton.map(Into::into).collect(),
            part: self.setup.part(point.table).to_matrix().as_slice().to_vec(),
        }
    }

    /// The axes against time, three or fewer to a chart.
    pub fn charts(&self) -> Vec<Chart> {
        let (x_label, seconds) = if self.duration() > 600.0 { ("Time, min", 60.0) } else { ("Time, s", 1.0) };
        let chart = |axes: &[Axis]| {
            let (title, y_label) = match (axes[0].slot, self.setup.is_gantry()) {
                (0, true) => ("Linear axes", "Position, mm"),
                (0, false) => ("Arm", "Angle, °"),
                (3, _) => ("Wrist", "Angle, °"),
                _ => ("Table", "Angle, °"),
            };
            let series = axes.iter().map(|axis| Series {
                name: axis.name,
                layer: None,
                points: self.outline(axis.slot, seconds),
            });
            Chart { title, x_label, y_label, bars: false, series: series.collect() }
        };
        self.findings.axes.chunks(3).map(chart).collect()
    }

    /// Few enough points to draw, with no peak lost.
    fn outline(&self, slot: usize, seconds: f64) -> Vec<[f32; 2]> {
        let all: Vec<[f64; 2]> =
            self.trace.times.iter().zip(&self.trace.values).map(|(&time, values)| [time, values[slot]]).collect();
        let span = |point: &[f64; 2]| (point[0] / self.duration() * CHART_SPANS) as u32;
        let peaks = all.chunk_by(|one, other| span(one) == span(other)).flat_map(|points| {
            let by_value = |one: &&[f64; 2], other: &&[f64; 2]| one[1].total_cmp(&other[1]);
            let mut ends =
                [points.iter().min_by(by_value), points.iter().max_by(by_value)].map(|end| *end.unwrap_or(&points[0]));
            ends.order_by(|one, other| one[0].total_cmp(&other[0]));
            ends
        });
        peaks.map(|[time, value]| [(time / seconds) as f32, value as f32]).collect()
    }
}

/// `placed` takes points from a frame whose Z runs along the beam.
fn cone_mesh(cone: &Cone, placed: impl Fn(Point3) -> Point3) -> Mesh {
    let rim = |end: usize, side: u32| {
        let ([along, radius], angle) = (cone.rims[end], TAU * f64::from(side % CONE_SIDES) / f64::from(CONE_SIDES));
        placed(Point3::new(radius * libm::cos(angle), radius * libm::sin(angle), -along))
    };
    Mesh::from_triangles((0..CONE_SIDES).flat_map(|side| {
        let [a, b, c, d] = [rim(0, side), rim(0, side + 1), rim(1, side + 1), rim(1, side)];
        [[a, c, b], [a, d, c], [rim(0, 0), a, b], [rim(1, 0), c, d]]
    }))
}
