//! Tilts and turns a two-axis table so that the nozzle's axis stands upright.
//!
//! Exactly, the turn is the axis's azimuth, which spins without bound near the pole. But with the
//! turn off by δ, an axis that leans θ is off upright by only asin(sin θ sin δ). A small allowance
//! thus gives the turn a corridor, which widens toward the pole and has no walls around it, and
//! the turn follows the taut string through that corridor. The tilt changes sign across the pole
//! if its limits let it. The allowance fades out with θ, so far from the pole the axis is exact.

use std::collections::VecDeque;

use libm::{asin, atan2, cos, hypot, sin};

use super::frame::{Frame, Rotation, nearest_turn};
use super::settings::{Table, TiltAxis};
use crate::geometry::Vector3;

/// The allowance is whole up to the first of these multiples of itself, and gone at the second.
const FADE: [f64; 2] = [4.0, 12.0];

/// At `time`, the turn must lie from `low` to `high`.
#[derive(Clone, Copy)]
struct Gate {
    time: f64,
    low: f64,
    high: f64,
}

impl Table {
    fn signs(&self) -> [f64; 2] {
        [self.reverse_tilt, self.reverse_turn].map(|reversed| if reversed { -1.0 } else { 1.0 })
    }

    /// The table's face from where its axes cross.
    pub fn face(&self, [tilt, turn]: [f64; 2]) -> Frame {
        let (axis, signs) =
            (if self.tilt_axis == TiltAxis::X { Vector3::x_axis() } else { Vector3::y_axis() }, self.signs());
        let tilt = Rotation::from_axis_angle(&axis, (signs[0] * tilt).to_radians());
        let turn = Rotation::from_axis_angle(&Vector3::z_axis(), (signs[1] * turn).to_radians());
        Frame::from_parts((tilt * Vector3::z() * self.table_height).into(), tilt * turn)
    }

    /// Tilt and turn for each axis, which is given in the face's frame with a rising time. No axis
    /// is left more than `allowance` degrees off upright.
    pub fn follow(&self, axes: &[(f64, Vector3)], allowance: f64) -> Vec<[f64; 2]> {
        let mut best: Option<(f64, Vec<[f64; 2]>)> = None;
        // Crossing the pole comes first. A table that tilts one way only must go round it.
        for (period, side) in [(180.0, 0.0), (180.0, 180.0), (360.0, 0.0), (360.0, 180.0)] {
            let angles = self.follow_on_side(axes, allowance, period, side);
            let excess = self.excess(&angles);
            if excess == 0.0 {
                return angles;
            }
            if best.as_ref().is_none_or(|(least, _)| excess < *least) {
                best = Some((excess, angles));
            }
        }
        best.map(|(_, angles)| angles).unwrap_or_default()
    }

    /// How far the angles pass the limits at worst.
    fn excess(&self, angles: &[[f64; 2]]) -> f64 {
        let past = |value: f64, [low, high]: [f64; 2]| (low - value).max(value - high);
        let each = angles.iter().map(|&[tilt, turn]| {
            past(tilt, self.tilt_limits).max(self.turn_limits.map_or(0.0, |limits| past(turn, limits)))
        });
        each.fold(0.0, f64::max)
    }

    fn follow_on_side(&self, axes: &[(f64, Vector3)], allowance: f64, period: f64, side: f64) -> Vec<[f64; 2]> {
        // The azimuth that a positive tilt raises to upright.
        let raised = if self.tilt_axis == TiltAxis::X { 90.0 } else { 180.0 };
        let exact_turn = |axis: Vector3| raised - atan2(axis.y, axis.x).to_degrees();
        let lean = |axis: Vector3| atan2(hypot(axis.x, axis.y), axis.z.abs()).to_degrees();
        let (mut gates, mut last) = (Vec::new(), None);
        for &(time, axis) in axes.iter().filter(|(_, axis)| lean(*axis) > allowance) {
            let exact = exact_turn(axis) + side;
            let centre = last.map_or(exact, |last: f64| exact + period * ((last - exact) / period).round());
            let share = ((FADE[1] - lean(axis) / allowance) / (FADE[1] - FADE[0])).clamp(0.0, 1.0);
            let slack = asin((sin((share * allowance).to_radians()) / hypot(axis.x, axis.y)).min(1.0)).to_degrees();
            gates.push(Gate { time, low: centre - slack, high: centre + slack });
            last = Some(centre);
        }
        let (string, signs) = (taut_string(&gates), self.signs());
        let mut tilt = 0.0;
        let angles = axes.iter().map(|&(time, axis)| {
            let turn = value_at(&string, time);
            let toward = hypot(axis.x, axis.y) * cos((turn - exact_turn(axis)).to_radians());
            tilt = nearest_turn(signs[0] * atan2(toward, axis.z).to_degrees(), tilt);
            let held = tilt.clamp(self.tilt_limits[0], self.tilt_limits[1]);
            // At the pole, a table that stops at level is near enough.
            [
                if lean(axis) <= allowance && held.abs() <= tilt.abs() && axis.z > 0.0 { held } else { tilt },
                signs[1] * turn,
            ]
        });
        self.unwound(angles.collect())
    }

    /// Takes off whole turns, to centre the turn in its limits or else to start near zero.
    fn unwound(&self, mut angles: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
        let turns = || angles.iter().map(|pair| pair[1]);
        let (own, wanted) = match self.turn_limits {
            Some([low, high]) => {
                ((turns().fold(f64::MAX, f64::min) + turns().fold(f64::MIN, f64::max)) / 2.0, (low + high) / 2.0)
            }
            None => (turns().next().unwrap_or_default(), 0.0),
        };
        let shift = nearest_turn(own, wanted) - own;
        angles.iter_mut().for_each(|pair| pair[1] += shift);
        angles
    }
}

/// Before the first knot and after the last, the string is level.
fn value_at(knots: &[[f64; 2]], time: f64) -> f64 {
    let next = knots.partition_point(|knot| knot[0] < time);
    match (next.checked_sub(1).map(|index| knots[index]), knots.get(next)) {
        (Some(from), Some(&to)) => from[1] + slope(from, to) * (time - from[0]),
        (Some(knot), None) | (None, Some(&knot)) => knot[1],
        (None, None) => 0.0,
    }
}

fn slope(from: [f64; 2], to: [f64; 2]) -> f64 {
    (to[1] - from[1]) / (to[0] - from[0])
}

/// The value that a loose end can hold through the most gates.
fn loose_end<'a>(gates: impl Iterator<Item = &'a Gate>) -> f64 {
    let (mut low, mut high) = (f64::MIN, f64::MAX);
    for gate in gates {
        if gate.low > high || gate.high < low {
            return gate.low.clamp(low, high);
        }
        (low, high) = (low.max(gate.low), high.min(gate.high));
    }
    (low + high) / 2.0
}

/// The knots of the shortest line through the gates, by the funnel algorithm.
fn taut_string(gates: &[Gate]) -> Vec<[f64; 2]> {
    let [first, inner @ .., last] = gates else {
        return gates.iter().map(|gate| [gate.time, (gate.low + gate.high) / 2.0]).collect();
    };
    let end = loose_end(gates.iter().rev());
    let mut knots = vec![[first.time, loose_end(gates.iter())]];
    let (mut ceiling, mut floor) = (VecDeque::new(), VecDeque::new());
    for gate in inner.iter().chain([&Gate { time: last.time, low: end, high: end }]) {
        narrow(&mut knots, &mut ceiling, &mut floor, [gate.time, gate.high], 1.0);
        narrow(&mut knots, &mut floor, &mut ceiling, [gate.time, gate.low], -1.0);
    }
    knots.extend(ceiling);
    knots
}

type Wall = VecDeque<[f64; 2]>;

/// Adds a post to one wall of the funnel. Where it crosses the other wall, the string is fixed.
fn narrow(knots: &mut Vec<[f64; 2]>, own: &mut Wall, other: &mut Wall, post: [f64; 2], sign: f64) {
    while let Some(&last) = own.back() {
        let before = if own.len() > 1 { own[own.len() - 2] } else { knots[knots.len() - 1] };
        if sign * slope(before, post) > sign * slope(before, last) {
            break;
        }
        own.pop_back();
    }
    while let Some(&next) = other.front().filter(|next| own.is_empty() && next[0] < post[0]) {
        let apex = knots[knots.len() - 1];
        if sign * slope(apex, post) >= sign * slope(apex, next) {
            break;
        }
        knots.extend(other.pop_front());
    }
    own.push_back(post);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::direction::angle_between;

    /// An axis that swings 60° across the pole in 6 s, and misses it by `miss` degrees.
    fn crossing(miss: f64) -> Vec<(f64, Vector3)> {
        let axis = |step: i32| {
            let swing = Rotation::from_euler_angles(miss.to_radians(), (f64::from(step) / 10.0).to_radians(), 0.6);
            (f64::from(step) / 100.0, swing * Vector3::z())
        };
        (-300..=300).map(axis).collect()
    }

    fn worst_lean_and_turn_rate(table: &Table, axes: &[(f64, Vector3)], allowance: f64) -> (f64, f64) {
        let angles = table.follow(axes, allowance);
        assert_eq!(table.excess(&angles), 0.0);
        let leans = axes.iter().zip(&angles).map(|((_, axis), &at)| angle_between(table.face(at) * axis, Vector3::z()));
        (
            leans.fold(0.0, f64::max),
            angles.windows(2).map(|pair| (pair[1][1] - pair[0][1]).abs() * 100.0).fold(0.0, f64::max),
        )
    }

    #[test]
    fn the_table_is_steady_through_and_past_its_pole() {
        for (tilt_axis, reverse_tilt, reverse_turn) in [(TiltAxis::X, false, true), (TiltAxis::Y, true, false)] {
            let table = Table { tilt_axis, reverse_tilt, reverse_turn, ..Default::default() };
            // Held exactly upright, these misses would spin the table at 573 °/s over the miss.
            for (miss, fastest) in [(0.0, 1e-6), (0.01, 0.1), (1.0, 5.0), (3.5, 70.0), (20.0, 35.0)] {
                let (lean, rate) = worst_lean_and_turn_rate(&table, &crossing(miss), 3.0);
                assert!(lean <= 3.0 + 1e-6 && rate < fastest, "miss {miss}: lean {lean}, rate {rate}");
            }
        }
    }

    #[test]
    fn a_table_that_tilts_one_way_goes_round_its_pole() {
        for tilt_limits in [[0.0, 110.0], [-110.0, 0.0]] {
            let (lean, rate) =
                worst_lean_and_turn_rate(&Table { tilt_limits, ..Default::default() }, &crossing(0.0), 3.0);
            assert!(lean <= 3.0 + 1e-6 && rate < 120.0, "lean {lean}, rate {rate}");
        }
    }

    #[test]
    fn the_string_passes_every_gate_and_bends_only_at_posts() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut centre = 0.0;
        let gate = |step: i32| {
            let slack = if random.u32(0..20) == 0 { 0.0 } else { 3.0 * random.f64() };
            centre += random.f64() - 0.5;
            Gate { time: step.into(), low: centre - slack, high: centre + slack }
        };
        let gates: Vec<Gate> = (0..3000).map(gate).collect();
        let string = taut_string(&gates);
        let values: Vec<f64> = gates.iter().map(|gate| value_at(&string, gate.time)).collect();
        for (around, gate) in values.windows(3).zip(&gates[1..]) {
            let (value, bend) = (around[1], around[0] - 2.0 * around[1] + around[2]);
            assert!(gate.low - 1e-9 <= value && value <= gate.high + 1e-9);
            assert!((bend < 1e-9 || value > gate.high - 1e-9) && (bend > -1e-9 || value < gate.low + 1e-9));
        }
    }
}
