//! Beads as pieces that are short enough to count as points, and the metal that a machine leaves on each.

use crate::Move;
use crate::geometry::{Point3, Vector3};
use crate::model::draft::Pass;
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

/// No fewer than [`cut`] makes of it.
pub fn most_cells(pass: &Pass, process: &Process) -> usize {
    pass.moves.len() + (pass.length() / (LONGEST * process.spacing)) as usize
}

/// Adds the cells of the laser-on moves after the first, whose points lie `raised` off the work. They hold nothing yet.
pub fn cut(moves: &[Move], raised: f64, process: &Process, cells: &mut Vec<Cell>) {
    for (leg, pair) in moves.windows(2).enumerate().filter(|(_, pair)| pair[1].laser()) {
        let count = ((pair[1].point() - pair[0].point()).norm() / (LONGEST * process.spacing)).ceil().max(1.0) as usize;
        let cell = |(middle, length)| Cell { leg, middle, axis: pair[1].axis.into(), length, share: 0.0 };
        cells.extend(parts(pair, raised, count).map(cell));
    }
}

/// The middle and the length of each of a move's equal parts.
fn parts(pair: &[Move], raised: f64, count: usize) -> impl Iterator<Item = (Point3, f64)> {
    let [from, to] = [&pair[0], &pair[1]].map(|step| step.pose().backed_off(-raised).point);
    let step = (to - from) / count as f64;
    let length = step.norm().max(1e-9);
    (0..count as u32).map(move |part| (from + step * (f64::from(part) + 0.5), length))
}

/// Spreads the cells of each move evenly along it.
pub fn place(cells: &mut [Cell], moves: &[Move], raised: f64) {
    for cells in cells.chunk_by_mut(|one, other| one.leg == other.leg) {
        let parts = parts(&moves[cells[0].leg..], raised, cells.len());
        cells.iter_mut().zip(parts).for_each(|(cell, part)| (cell.middle, cell.length) = part);
    }
}

/// Gives each cell what it holds when its move is run as that one of `legs`.
pub fn lay(cells: &mut [Cell], legs: &[Leg], process: &Process) {
    for cells in cells.chunk_by_mut(|one, other| one.leg == other.leg) {
        let (leg, count, mut before) = (&legs[cells[0].leg], cells.len() as f64, 0.0);
        // Most of a long move is run at one speed.
        let ([rising, falling], step) = (leg.cruise(), leg.length / count);
        let cruising = process.share_at(cells[0].length * leg.speeds[1] / step.max(1e-12));
        for (cell, part) in cells.iter_mut().zip(1u32..) {
            let end = step * f64::from(part);
            if rising <= end - step && end < falling {
                (cell.share, before) = (cruising, before + step / leg.speeds[1]);
                continue;
            }
            let seconds = leg.seconds_to(end);
            cell.share = process.share_at(cell.length / (seconds - before).max(1e-12));
            before = seconds;
        }
    }
}
