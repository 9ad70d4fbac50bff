//! One bead's run through one layer, thinned to the moves that a machine needs.

use super::stack::blend;
use crate::geometry::curve;
use crate::geometry::statistics::greater;
use crate::model::nozzle::Pose;

/// How far a move may stray from the wall, in mm.
pub const CHORD: f64 = 0.02;

/// How far the axis may stray from its aim, in radians.
const TILT: f64 = 0.005;

/// By how much of itself the wanted volume may change within one move, whose speed is constant.
const VOLUME_STEP: f64 = 0.02;

/// A point of the path. Once thinned, its values are the means over the move that it ends.
#[derive(Debug, Clone, Copy)]
pub struct Stop {
    pub pose: Pose,
    /// The gap to fill.
    pub height: f64,
    /// The volume wanted per millimetre, as a multiple of what the nominal speed lays.
    pub volume: f64,
    /// The sideways step to the next layer.
    pub step: f64,
}

/// How a pass is reached from the one before.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    Travel,
    Link,
    /// It starts where that one ends.
    Onward,
}

pub struct Pass {
    pub layer: u32,
    pub bead: u32,
    pub entry: Entry,
    pub stops: Vec<Stop>,
}

pub fn thinned(mut dense: Vec<Stop>, chord: f64) -> Vec<Stop> {
    dense.dedup_by(|next, last| (next.pose.point - last.pose.point).norm() < 1e-6);
    let per_chord = 1.0 / (chord * chord);
    let kept = curve::thin(dense.len(), |first, last, between| {
        let [first, last, between] = [&dense[first], &dense[last], &dense[between]];
        let share = curve::nearest_share([first.pose.point, last.pose.point], between.pose.point);
        let stray = first.pose.point.lerp(&last.pose.point, share) - between.pose.point;
        // Straying along the axis changes the gap, which is far smaller than the bead is wide.
        let gap = stray.dot(&between.pose.axis).abs() / greater(0.01, between.height.abs());
        let tilt = first.pose.axis.lerp(&last.pose.axis, share) - between.pose.axis;
        let volume = first.volume + share * (last.volume - first.volume);
        let fill = greater(gap, (volume / between.volume - 1.0).abs()) * (2.0 / VOLUME_STEP);
        // All are squared, which orders them the same.
        greater(greater(stray.norm_squared() * per_chord, tilt.norm_squared() * (1.0 / (TILT * TILT))), fill * fill)
    });
    let mut stops = vec![dense[0]];
    for span in kept.windows(2) {
        let (first, last) = (dense[span[0]], dense[span[1]]);
        let step = dense[span[0]..=span[1]].iter().map(|stop| stop.step).fold(0.0, f64::max);
        let change = 2.0 * (last.volume - first.volume).abs() / (last.volume + first.volume);
        // No controller changes speed usefully within half a millimetre.
        let most = (last.pose.point - first.pose.point).norm() / 0.5;
        let parts = (change / VOLUME_STEP).ceil().min(most.floor()).max(1.0);
        stops.extend((1..=parts as u32).map(|part| {
            let mean = |from: f64, to: f64| from + (to - from) * (f64::from(part) - 0.5) / parts;
            Stop {
                pose: blend(first.pose, last.pose, f64::from(part) / parts),
                height: mean(first.height, last.height),
                volume: mean(first.volume, last.volume),
                step,
            }
        }));
    }
    stops
}
