//! A rough look at whether the nozzle has room to build offsets from the side. The shared stages make sure.

use crate::geometry::Vector3;
use crate::geometry::direction::tangent;
use crate::geometry::isosurface::Lattice;
use crate::model::nozzle::{CONE_ANGLE, CONE_LENGTH, Cone, Pose, STAND_OFF, TIP_DIAMETER};
use crate::model::stock::Stock;

const PROBES: usize = 200;
/// Offsets are given up if more than this share of the probes is blocked.
const MOST_BLOCKED: f64 = 0.03;
/// How far the nozzle is taken to lean upward, as a tangent: a little under its usual limit.
const LEAN: f64 = 0.5;

/// `distance` is from what has been built, and `there` is that with the base and the plate.
pub fn is_cramped(distance: &Lattice, nodes: &[usize], there: &Stock) -> bool {
    let cone = Cone::new(STAND_OFF, TIP_DIAMETER, CONE_ANGLE, CONE_LENGTH, 0.0);
    let is_blocked = |node: &usize| {
        let point = distance.position(*node);
        let Some(normal) = distance.slope(point).try_normalize(1e-9) else { return true };
        let fits = |axis: Vector3| {
            let pose = Pose { point, axis };
            // A front that grows toward this one has come as far.
            let ahead = f64::from(distance.values[*node]);
            let meets = there.whole().room(point + normal * (ahead + STAND_OFF), 2.0 * ahead + STAND_OFF)
                < ahead + TIP_DIAMETER;
            !meets && cone.over(there.plate, pose) > 0.0 && there.whole().clearance(&cone, pose, 1.0) > 0.0
        };
        !fits(normal) && !fits((normal + tangent(Vector3::z(), normal) * LEAN).normalize())
    };
    let probes: Vec<usize> = nodes.iter().copied().step_by(1 + nodes.len() / PROBES).collect();
    probes.iter().filter(|node| is_blocked(node)).count() as f64 > MOST_BLOCKED * probes.len() as f64
}
