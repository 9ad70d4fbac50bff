//! A rough look at whether the nozzle has room. The shared stages make sure.

use crate::geometry::direction::fan;
use crate::geometry::isosurface::Lattice;
use crate::model::nozzle::{Head, Pose};
use crate::model::stock::Stock;

const PROBES: usize = 1000;
/// Offsets are given up if more than this share of the probes is blocked.
const MOST_BLOCKED: f64 = 0.002;
/// In degrees: the lean that offsets may count on, and what is kept back of any limit for margins.
const USUAL_LEAN: f64 = 30.0;
const SPARE: f64 = 4.0;

/// Whether the nozzle clears the stock and its plate, as it is or at one of eight leans.
pub fn fits(pose: Pose, there: &Stock, head: &Head, most_lean: f64) -> bool {
    let cone = head.cone(0.0);
    let leaned = fan(pose.axis, (most_lean - SPARE).max(0.0), if head.leans { 8 } else { 0 });
    [pose.axis].into_iter().chain(leaned).any(|axis| {
        let pose = Pose { axis, ..pose };
        cone.over(there.plate, pose) > 0.0 && there.whole().clearance(&cone, pose, 1.0) > 0.0
    })
}

/// Whether these nodes cannot be built from the side. `distance` is from what has been built, and `there` is that
/// with the base and the plate.
pub fn is_cramped(distance: &Lattice, nodes: &[usize], there: &Stock, head: &Head) -> bool {
    let is_blocked = |node: &usize| {
        let point = distance.position(*node);
        let Some(axis) = distance.slope(point).try_normalize(1e-9) else { return true };
        // A front that grows toward this one has come as far.
        let ahead = f64::from(distance.values[*node]);
        let room = there.whole().room(point + axis * (ahead + head.stand_off), 2.0 * ahead + head.stand_off);
        room < ahead + head.tip_diameter.min(0.85 * head.stand_off)
            || !fits(Pose { point, axis }, there, head, USUAL_LEAN)
    };
    let probes: Vec<usize> = nodes.iter().copied().step_by(1 + nodes.len() / PROBES).collect();
    probes.iter().filter(|node| is_blocked(node)).count() as f64 > MOST_BLOCKED * probes.len() as f64
}
