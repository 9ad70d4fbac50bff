//! Tells a corner from a curved rib: a corner turns by 30° or more, at a radius under three widths.

use super::junctions::FEATURE_ANGLES;
use super::spine::Spine;
use crate::base::order::Order;
use crate::geometry::direction::angle_between;

/// In radians per width. A bend must reach the first, and lasts while it exceeds the second.
const TIGHT: f64 = 1.0 / 3.0;
const GENTLE: f64 = 0.2;
/// In widths: the chord that gives a leg's direction, and the shortest that will do.
const LEG: f64 = 0.8;
const SHORTEST_LEG: f64 = 0.25;

#[derive(Debug, Clone, Copy)]
pub struct Corner {
    pub station: f64,
    /// How far before and after it the rib runs straight again.
    pub mouths: [f64; 2],
}

/// The corners between two stations, in order.
pub fn find(spine: &Spine, [from, to]: [f64; 2]) -> Vec<Corner> {
    let pitch = spine.step;
    let station = |index: usize| from + index as f64 * pitch;
    let turn = |at: f64| {
        let scale = spine.scale(at);
        let (before, after) = (spine.heading((at - scale).max(from), at), spine.heading(at, (at + scale).min(to)));
        let has_legs = (at - from).min(to - at) > SHORTEST_LEG * scale;
        if has_legs { libm::atan2(before.perp(&after), before.dot(&after)) } else { 0.0 }
    };
    let turns: Vec<f64> = (0..=((to - from) / pitch) as usize).map(|index| turn(station(index))).collect();
    let mut peaks: Vec<usize> = (0..turns.len()).filter(|&index| turns[index].abs() > TIGHT).collect();
    peaks.order_by(|&one, &other| turns[other].abs().total_cmp(&turns[one].abs()));

    let mut seen = vec![false; turns.len()];
    let mut corners = Vec::new();
    for peak in peaks {
        if seen[peak] {
            continue;
        }
        let (sense, floor) = (turns[peak].signum(), GENTLE.max(0.4 * turns[peak].abs()));
        let bends = |index: &usize| !seen[*index] && sense * turns[*index] > floor;
        let first = (0..peak).rev().take_while(bends).last().unwrap_or(peak);
        let last = (peak..turns.len()).take_while(bends).last().unwrap_or(peak);
        // The flanks belong to this bend for as long as they fall away from it.
        let falls = |outer: usize, inner: usize| (0.0..sense * turns[inner] + 0.02).contains(&(sense * turns[outer]));
        let low = (0..first).rev().take_while(|&index| falls(index, index + 1)).last().unwrap_or(first);
        let high = (last + 1..turns.len()).take_while(|&index| falls(index, index - 1)).last().unwrap_or(last);
        seen[low..=high].fill(true);
        corners.extend(corner(spine, [station(first), station(last)], [from, to]));
    }
    corners.order_by(|one, other| one.station.total_cmp(&other.station));
    corners
}

/// The bend as a corner, if the ribs on either side of it meet at a feature angle. A step in a
/// rib's width bends the skeleton too, but leaves those ribs in line.
fn corner(spine: &Spine, bend: [f64; 2], limits: [f64; 2]) -> Option<Corner> {
    let station = (bend[0] + bend[1]) / 2.0;
    let [before, after] = [0, 1].map(|side| {
        let room = (limits[side] - bend[side]).abs();
        let sense = if side == 0 { -1.0 } else { 1.0 };
        let scale = spine.scale(bend[side]);
        let skipped = (spine.settled(bend[side], limits[side]) - bend[side]).abs().min(room - SHORTEST_LEG * scale);
        let mouth = bend[side] + sense * skipped;
        let end = bend[side] + sense * (skipped + LEG * scale).min(room);
        (spine.heading(mouth, end), (mouth - station).abs())
    });
    FEATURE_ANGLES
        .contains(&angle_between(before.0, after.0))
        .then_some(Corner { station, mouths: [before.1, after.1] })
}
