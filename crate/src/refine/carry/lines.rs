//! Bends a flat layer's beads a little, away from where the build stands high.
//!
//! Speed alone cannot fill a hollow between two beads that lie in the same places every time.

use crate::geometry::segments::SegmentIndex;
use crate::geometry::{Point2, Region, Vector2, curve};
use crate::model::draft::Pass;
use crate::model::process::Process;
use crate::simulate::top::{Cell, Surplus};
use crate::{Move, Role};

/// Spacings that a point moves for each nominal bead by which the surplus rises over a spacing.
const GAIN: f64 = 1.7;
/// In spacings: what is added to the bead that a point moves, so that one between short moves does not fly off.
const LEAST_MASS: f64 = 0.4;
/// In spacings: the farthest that a point is moved, and one of a contour.
const FARTHEST: [f64; 2] = [0.3, 0.2];
/// In spacings: a contour stays this far from the outline. One that is not is brought back by up to `MENDED`, in a
/// thick wall and elsewhere.
const DEPTHS: [f64; 2] = [0.405, 0.595];
const MENDED: [f64; 2] = [0.12, 0.02];
/// In nominal beads: a contour that holds less has its middle nearer than that.
const NARROW: f64 = 0.75;
/// A turn with a lower cosine is not made sharper.
const SHARP: f64 = -0.5;

/// `each` has the cells of each pass, and the surplus under them. No bead is made to cross another or the outline.
pub fn bend<'a>(
    passes: &mut [Pass],
    each: impl Iterator<Item = (&'a [Cell], &'a [Surplus])>,
    section: &[Region],
    process: &Process,
) {
    let edges = || section.iter().flat_map(Region::edges);
    let outline = SegmentIndex::new(edges().collect(), process.spacing);
    let shifts_of = |(Pass { moves, .. }, (cells, surplus)): (&Pass, _)| {
        let mut shifts = wanted_shifts(moves, cells, surplus, process.spacing);
        for at in (1..moves.len() - 1).filter(|&at| moves[at..=at + 1].iter().any(|step| step.role == Role::Contour)) {
            shifts[at] = on_contour(shifts[at], &moves[at - 1..=at + 1], &outline, process);
        }
        keep_runnable(&mut shifts, moves, process);
        shifts
    };
    let mut shifts: Vec<Vec<Vector2>> = passes.iter().zip(each).map(shifts_of).collect();

    let owners: Vec<(usize, usize)> =
        passes.iter().enumerate().flat_map(|(pass, own)| (1..own.moves.len()).map(move |at| (pass, at))).collect();
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        let point = |pass: usize, at: usize| passes[pass].moves[at].point().xy() + shifts[pass][at];
        let beads = owners.iter().map(|&(pass, at)| [point(pass, at - 1), point(pass, at)]);
        let index = SegmentIndex::new(beads.chain(edges()).collect(), 2.0 * process.spacing);
        for &(pass, at) in index.crossings().iter().flatten().filter_map(|&segment| owners.get(segment)) {
            for shift in &mut shifts[pass][at - 1..=at] {
                is_settled &= std::mem::take(shift) == Vector2::zeros();
            }
        }
    }
    for (step, shift) in passes.iter_mut().flat_map(|pass| &mut pass.moves).zip(shifts.into_iter().flatten()) {
        step.position = (step.point() + shift.push(0.0)).into();
    }
}

/// For each point, in mm. The ends stay: starts are placed with care, and a loop's end must not pass its start.
fn wanted_shifts(moves: &[Move], cells: &[Cell], surplus: &[Surplus], spacing: f64) -> Vec<Vector2> {
    // What pushes on each point, and how much bead moves with it.
    let (mut sums, mut surplus) = (vec![(Vector2::zeros(), LEAST_MASS); moves.len()], surplus.iter());
    for own in cells.chunk_by(|one, other| one.leg == other.leg) {
        let (leg, count) = (own[0].leg, own.len() as f64);
        let heading = (moves[leg + 1].point() - moves[leg].point()).xy().try_normalize(1e-9).unwrap_or_default();
        for (part, (cell, surplus)) in own.iter().zip(&mut surplus).enumerate() {
            let (along, length) = ((part as f64 + 0.5) / count, cell.length / spacing);
            // At one speed, a longer move holds more.
            for (end, weight, lengthening) in [(leg, 1.0 - along, -heading), (leg + 1, along, heading)] {
                sums[end].0 -= surplus.slope * (weight * length) + lengthening * (surplus.share / count);
                sums[end].1 += weight * length;
            }
        }
    }
    (sums[0].0, sums[moves.len() - 1].0) = Default::default();
    sums.into_iter().map(|(push, mass)| (push * (GAIN / mass)).cap_magnitude(FARTHEST[0]) * spacing).collect()
}

/// The nearest shift for the middle of three points that keeps it, and the middles of its moves, at a contour's depth.
fn on_contour(shift: Vector2, three: &[Move], outline: &SegmentIndex, process: &Process) -> Vector2 {
    let (spacing, point) = (process.spacing, three[1].point().xy());
    let walls = [0, 1, 2].map(|at| inward(outline, three[at].point().xy().lerp(&point, 0.5), spacing));
    // In a thin wall a contour is narrow, and rightly lies nearer.
    let has_room = walls[1].is_some_and(|(way, _)| inward(outline, point + way * (0.7 * spacing), spacing).is_none());
    let is_wide = process.share_at(three[1].speed) > NARROW;
    let mended = if has_room || is_wide { MENDED[usize::from(!has_room)] * spacing } else { 0.0 };
    let mut shift = shift.cap_magnitude(FARTHEST[1] * spacing);
    // Twice, since at a corner one wall's limit can undo the other's.
    for &(inward, depth) in walls.iter().chain(&walls).flatten() {
        let (least, most) = ((DEPTHS[0] * spacing - depth).min(mended), (DEPTHS[1] * spacing - depth).max(-mended));
        let own = shift.dot(&inward);
        shift += inward * (own.max(least).min(most) - own);
    }
    shift
}

/// The way from the outline to a point, and how far that is. None for one that runs along a seam, far from it.
fn inward(outline: &SegmentIndex, point: Point2, spacing: f64) -> Option<(Vector2, f64)> {
    let (edge, depth) = outline.near(point, 0.8 * spacing).min_by(|one, other| one.1.total_cmp(&other.1))?;
    Some(((point - curve::nearest_on_segment(outline.segments[edge], point)) / depth.max(1e-9), depth))
}

/// Takes back the shifts that would make a move too short, or a turn too sharp.
fn keep_runnable(shifts: &mut [Vector2], moves: &[Move], process: &Process) {
    let (ways, least) =
        (Vec::from_iter(moves.windows(2).map(|pair| (pair[1].point() - pair[0].point()).xy())), process.shortest_way());
    // Halves first. From then on shifts only vanish, so it ends.
    for retreat in [0.5, 0.5].into_iter().chain(std::iter::repeat(0.0)) {
        let mut is_settled = true;
        for at in 1..moves.len() {
            let way = |to: usize, share: f64| ways[to - 1] + (shifts[to] - shifts[to - 1]) * share;
            let shortest = (process.motion.shortest_move * moves[at].speed).max(least);
            let cosine = |share: f64| {
                let (before, after) = (way(at - 1, share), way(at, share));
                before.dot(&after) / (before.norm_squared() * after.norm_squared()).sqrt()
            };
            let first = if way(at, 1.0).norm_squared() < ways[at - 1].norm_squared().min(shortest * shortest) {
                at - 1
            } else if at > 1 && cosine(1.0) < SHARP && cosine(1.0) < cosine(0.0) {
                at - 2
            } else {
                continue;
            };
            shifts[first..=at].iter_mut().for_each(|shift| *shift *= retreat);
            is_settled = false;
        }
        if is_settled {
            return;
        }
    }
}
