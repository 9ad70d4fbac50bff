//! The deposit of a planar path, on a grid.

use super::footprint::Footprint;
use crate::Move;
use crate::geometry::{self, Grid, Region, Vector2, region};
use crate::model::process::Process;

/// Nodes to a spacing, and the most nodes that one layer's map may have.
const RESOLUTION: f64 = 5.0;
const MOST_NODES: f64 = 8e6;

/// The volume that the moves lay as the machine runs them, in mm³.
pub fn volume(moves: &[Move], process: &Process) -> f64 {
    let legs = moves.iter().skip(1).zip(process.motion.run(moves));
    let beads = legs.filter(|(step, leg)| step.laser() && leg.length > 0.0);
    beads.map(|(_, leg)| process.section_at(leg.mean_speed()) * leg.length).sum()
}

/// The thickness that the moves lay on a section, in nominal layers, and NaN outside it.
pub fn thickness(moves: &[Move], section: &[Region], process: &Process) -> Grid {
    Gauge::new(section, process).thickness(moves, process)
}

/// Measures the layers of one section.
///
/// Thickness is averaged over one spacing, which removes the ripple of evenly spaced beads, and compared
/// with the section spread in the same way, so that the slope of the outermost bead is no error.
pub struct Gauge {
    footprint: Footprint,
    /// What a nominal layer would lay, in mm. NaN outside the section.
    wanted: Grid,
}

impl Gauge {
    pub fn new(section: &[Region], process: &Process) -> Self {
        let [low, high] = geometry::bounds(region::all_rings(section).flatten().copied()).unwrap_or_default();
        let margin = Vector2::repeat(process.width / 2.0 + process.spacing);
        let pitch = (process.spacing.max(process.width / 3.0) / RESOLUTION)
            .max(((high - low + 2.0 * margin).product() / MOST_NODES).sqrt());
        // Nothing that is spread may fall off the start of a row, however coarse the grid is.
        let margin = Vector2::repeat(margin.x.max((process.width + process.spacing) / 2.0 + 2.0 * pitch));
        let nodes = Grid::covering([low - margin, high + margin], pitch, 0.0);
        let footprint = Footprint::new(process.width, process.spacing, nodes.pitch);
        // Spreading and summing commute, and there is far less edge than area to spread.
        let edges = edges(section, &nodes);
        let (mut wanted, cover) = (summed(footprint.spread(edges.clone())), summed(edges));
        for (wanted, cover) in wanted.values.iter_mut().zip(cover.values) {
            *wanted *= if cover > 0.5 { process.layer_height } else { f64::NAN };
        }
        Self { footprint, wanted }
    }

    pub fn thickness(&self, moves: &[Move], process: &Process) -> Grid {
        let mut laid = self.footprint.spread(trail(moves, process, &self.wanted));
        laid.values.iter_mut().zip(&self.wanted.values).for_each(|(laid, wanted)| *laid /= wanted);
        laid
    }
}

/// The moves' volume per area, shared among the nodes that their centrelines pass.
pub(super) fn trail(moves: &[Move], process: &Process, nodes: &Grid) -> Grid {
    let mut trail = nodes.with_values(vec![0.0; nodes.values.len()]);
    for pair in moves.windows(2).filter(|pair| pair[1].laser()) {
        let (start, end) = (pair[0].point().xy(), pair[1].point().xy());
        let volume = process.section_at(pair[1].speed) * (pair[1].point() - pair[0].point()).norm();
        let pieces = (2.0 * (end - start).norm() / nodes.pitch.min()).ceil().max(1.0);
        for piece in 0..pieces as usize {
            trail.scatter(start.lerp(&end, (piece as f64 + 0.5) / pieces), volume / pieces / nodes.pitch.product());
        }
    }
    trail
}

/// How much more of the area round each node the section covers than round the one before it.
fn edges(section: &[Region], nodes: &Grid) -> Grid {
    let mut steps = nodes.with_values(vec![0.0; nodes.values.len()]);
    let shift = Vector2::new(nodes.pitch.x / 2.0, 0.0);
    for [start, end] in section.iter().flat_map(Region::edges) {
        // Cut at the rows, within which the sharing is linear, so that every row's sum comes back to zero.
        let row = |y: f64| (y - nodes.origin.y) / nodes.pitch.y;
        let (from, to) = (row(start.y), row(end.y));
        let mut shares: Vec<f64> = (from.min(to).ceil() as usize..=from.max(to) as usize)
            .map(|line| (line as f64 - from) / (to - from))
            .filter(|share| share.is_finite())
            .collect();
        let pieces = ((end.x - start.x).abs() / nodes.pitch.x).ceil().max(1.0);
        shares.extend((0..=pieces as usize).map(|piece| piece as f64 / pieces));
        shares.sort_by(f64::total_cmp);
        for pair in shares.windows(2) {
            steps.scatter(start.lerp(&end, (pair[0] + pair[1]) / 2.0) + shift, (from - to) * (pair[1] - pair[0]));
        }
    }
    steps
}

/// The running sums along each row.
fn summed(mut grid: Grid) -> Grid {
    for row in grid.values.chunks_mut(grid.columns) {
        let mut sum = 0.0;
        for value in row {
            sum += *value;
            *value = if sum.abs() < 1e-9 { 0.0 } else { sum };
        }
    }
    grid
}
