//! Chooses what to draw of a path that has more moves than a GPU can draw in a frame.
//!
//! What lies outside the view is left out. If too much remains, one layer in every few is drawn, as tall as those
//! that it stands for. Both only choose among what is already uploaded.

use std::ops::Range;

use nalgebra::{Vector2, Vector3};

use crate::batch::Batch;
use crate::blocks::{GROUP, pieces};
use crate::camera::{Camera, corners};
use crate::pass::{Pass, Shape};

/// A pass with more beads than this in view draws them with a quarter of the triangles.
const MOST_FINE_BEADS: usize = 20_000;
const MOST_BEADS: usize = 400_000;
const MOST_LINES: usize = 1_500_000;

pub struct Draw<'a> {
    pub pass: &'a Pass,
    pub batch: &'a Batch,
    /// The nodes to draw.
    pub runs: Vec<Range<usize>>,
    /// How many layers each drawn one stands for.
    pub layers: usize,
    pub coarse: bool,
}

pub fn draws<'a>(pass: &'a Pass, batch: &'a Batch, camera: &Camera, origin: Vector3<f64>) -> Vec<Draw<'a>> {
    let range = pass.nodes(batch.nodes().len());
    if batch.layer_starts.is_empty() || range.len() <= MOST_FINE_BEADS {
        return vec![Draw { pass, batch, runs: vec![range], layers: 1, coarse: false }];
    }
    let (flat, half) = (camera.flattener(), camera.size * camera.pixel() / 2.0);
    let centre = flat(camera.target);
    let (margin, most) = if pass.shape == Shape::Beads { (pass.size.into(), MOST_BEADS) } else { (0.0, MOST_LINES) };
    let in_view = |range: Range<usize>, margin: f64| {
        joined(pieces(range, GROUP).filter_map(|(group, piece)| {
            let seen = corners(batch.blocks.groups[group].sides(margin)).map(|corner| flat(corner + origin) - centre);
            let beyond = |axis: usize, sign: f64| seen.iter().all(|at: &Vector2<f64>| sign * at[axis] > half[axis]);
            (0..2).all(|axis| !beyond(axis, 1.0) && !beyond(axis, -1.0)).then_some(piece)
        }))
    };
    let runs = in_view(range.clone(), margin);
    let count: usize = runs.iter().map(Range::len).sum();
    let draw = |runs, layers| Draw { pass, batch, runs, layers, coarse: count > MOST_FINE_BEADS };
    if count <= most {
        return vec![draw(runs, 1)];
    }

    let within = batch.layer_starts.windows(2).map(|ends| range.start.max(ends[0])..range.end.min(ends[1]));
    let layers: Vec<_> = within.filter(|layer| !layer.is_empty()).collect();
    let stride = count.div_ceil(most);
    let bands = layers.chunks_exact(stride);
    let rest = bands.remainder();
    // A tall bead shows from further outside the view.
    let lowest = |band: &[Range<usize>]| in_view(band[0].clone(), margin * stride as f64);
    let top = (!rest.is_empty()).then(|| draw(lowest(rest), rest.len()));
    let below = (layers.len() >= stride).then(|| draw(bands.rev().flat_map(lowest).collect(), stride));
    top.into_iter().chain(below).collect()
}

/// Joins ranges that follow each other, as each costs a draw call.
fn joined(ranges: impl Iterator<Item = Range<usize>>) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for range in ranges {
        match runs.last_mut() {
            Some(last) if last.end == range.start => last.end = range.end,
            _ => runs.push(range),
        }
    }
    runs
}
