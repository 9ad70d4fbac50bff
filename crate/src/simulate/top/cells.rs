//! Beads as pieces that are short enough to count as points, and the metal that a machine leaves on each.

use crate::Move;
use crate::geometry::{Point3, Vector3};
use crate::model::process::Process;
use crate::simulate::motion::Leg;

/// In spacings. Under the finest blur, a cell of this length differs from a point by half a percent.
const LONGEST: f64 = 0.5;

/// One of the equal parts of a laser-on move.
#[derive(Debug, Clone, Copy)]
pub struct Cell {
    /// Which move it is a part of, counted from the first that has a length.
    pub leg: usize,
    /// On the work.
    pub middle: Point3,
    pub axis: Vector3,
    pub length: f64,
    /// What it holds, in nominal beads.
    pub share: f64,
}

/// The cells of the laser-on moves after the first, whose points lie `raised` off the work. They hold nothing yet.
pub fn cut(moves: &[Move], raised: f64, process: &Process) -> Vec<Cell> {
    let mut cells = Vec::with_capacity(3 * moves.len());
    for (leg, pair) in moves.windows(2).enumerate().filter(|(_, pair)| pair[1].laser()) {
        let count = ((pair[1].point() - pair[0].point()).norm() / (LONGEST * process.spacing)).ceil().max(1.0);
        let cell = Cell { leg, middle: Point3::origin(), axis: pair[1].axis.into(), length: 0.0, share: 0.0 };
        cells.extend(std::iter::repeat_n(cell, count as usize));
    }
    place(&mut cells, moves, raised);
    cells
}

/// Spreads the cells of each move evenly along it.
pub fn place(cells: &mut [Cell], moves: &[Move], raised: f64) {
    for cells in cells.chunk_by_mut(|one, other| one.leg == other.leg) {
        let [from, to] = [0, 1].map(|end| moves[cells[0].leg + end].pose().backed_off(-raised).point);
        let step = (to - from) / cells.len() as f64;
        let length = step.norm().max(1e-9);
        for (cell, part) in cells.iter_mut().zip(0u32..) {
            (cell.middle, cell.length) = (from + step * (f64::from(part) + 0.5), length);
        }
    }
}

/// Gives each cell what it holds when its move is run as that one of `legs`.
pub fn lay(cells: &mut [Cell], legs: &[Leg], process: &Process) {
    for cells in cells.chunk_by_mut(|one, other| one.leg == other.leg) {
        let (leg, count, mut before) = (&legs[cells[0].leg], cells.len() as f64, 0.0);
        for (cell, part) in cells.iter_mut().zip(1u32..) {
            let seconds = leg.seconds_to(leg.length * f64::from(part) / count);
            cell.share = process.share_at(cell.length / (seconds - before).max(1e-12));
            before = seconds;
        }
    }
}
