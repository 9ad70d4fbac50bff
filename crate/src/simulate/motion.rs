//! How a machine runs a path: the speeds that it can follow, and the time that it takes.
//!
//! Speed is trapezoidal, with look-ahead. A corner is taken on an arc that begins the corner blend before it, or half
//! way along the shorter move, at the speed that the acceleration allows across the path. No move takes less than the
//! shortest move's time. Jerk, and the limits of single axes, are left out.

use crate::geometry::Vector3;
use crate::model::motion::Motion;
use crate::{Move, Toolpath};

/// Changes the speeds of one unbroken run, whose first move is its start, to those that can be followed.
pub fn limit_acceleration(moves: &mut [Move], acceleration: f64) {
    let lengths: Vec<f64> = moves.windows(2).map(|pair| (pair[1].point() - pair[0].point()).norm()).collect();
    let mut speeds: Vec<f64> = moves[1..].iter().map(|step| step.speed).collect();
    reachable_speeds(&mut speeds, &lengths, acceleration);
    moves[1..].iter_mut().zip(speeds).for_each(|(step, speed)| step.speed = speed);
}

/// Changes the speeds of consecutive moves until each can be reached from the last between their
/// midpoints. No speed ends up outside the range that they spanned.
fn reachable_speeds(speeds: &mut [f64], lengths: &[f64], acceleration: f64) {
    // A little under the limit, so that rounding cannot pass it.
    let most_gain = |joint: usize| 0.99 * acceleration * (lengths[joint - 1] + lengths[joint]);
    // First both give way, the shorter more, which keeps the volume about the same.
    for _ in 0..20 {
        let mut changed = false;
        for joint in 1..speeds.len() {
            let (before, after) = (speeds[joint - 1] * speeds[joint - 1], speeds[joint] * speeds[joint]);
            let excess = (after - before) - (after - before).clamp(-most_gain(joint), most_gain(joint));
            if excess.abs() > 1e-9 {
                let share = lengths[joint] / (lengths[joint - 1] + lengths[joint]).max(1e-12);
                speeds[joint - 1] = (before + excess * share).sqrt();
                speeds[joint] = (after - excess * (1.0 - share)).sqrt();
                changed = true;
            }
        }
        if !changed {
            return;
        }
    }
    let reachable = |from: f64, joint: usize| (from * from + most_gain(joint)).sqrt();
    (1..speeds.len()).for_each(|joint| speeds[joint] = speeds[joint].min(reachable(speeds[joint - 1], joint)));
    (1..speeds.len())
        .rev()
        .for_each(|joint| speeds[joint - 1] = speeds[joint - 1].min(reachable(speeds[joint], joint)));
}

/// One move as the machine runs it: speeding up, cruising and braking.
#[derive(Debug, Clone, Copy, Default)]
pub struct Leg {
    pub length: f64,
    /// The speeds at its start, at its fastest and at its end.
    pub speeds: [f64; 3],
    acceleration: f64,
}

impl Leg {
    pub fn seconds(&self) -> f64 {
        self.seconds_to(self.length)
    }

    /// Of one that has a length. That is what decides its metal.
    pub fn mean_speed(&self) -> f64 {
        self.length / self.seconds()
    }

    /// How far along it the fastest speed is reached, and left.
    pub fn cruise(&self) -> [f64; 2] {
        let ([entry, peak, exit], twice) = (self.speeds, 2.0 * self.acceleration);
        [(peak * peak - entry * entry) / twice, self.length - (peak * peak - exit * exit) / twice]
    }

    /// Seconds from its start to this distance along it.
    pub fn seconds_to(&self, distance: f64) -> f64 {
        let (&Self { length, speeds: [entry, peak, exit], acceleration }, twice) = (self, 2.0 * self.acceleration);
        if distance <= 0.0 {
            return 0.0;
        }
        let [rising, falling] = self.cruise();
        let mut seconds = (distance.min(falling) - rising).max(0.0) / peak;
        if rising > 0.0 {
            seconds += ((entry * entry + twice * distance.min(rising)).sqrt() - entry) / acceleration;
        }
        if distance > falling {
            seconds += (peak - (exit * exit + twice * (length - distance).max(0.0)).sqrt()) / acceleration;
        }
        seconds
    }
}

impl Motion {
    /// The fastest that a move of this length can be run.
    pub fn fastest_on(&self, length: f64) -> f64 {
        length / self.shortest_move
    }

    /// The square of the fastest speed through a corner, from the cosine of its turn and the shorter of its moves.
    pub fn squared_speed_through(&self, cosine: f64, shorter: f64) -> f64 {
        let half_turn_cotangent = ((1.0 + cosine).max(0.0) / (1.0 - cosine).max(1e-18)).sqrt();
        self.acceleration * self.corner_blend.min(shorter / 2.0) * half_turn_cotangent
    }

    /// A leg for each move but the first, run from rest to rest with look-ahead.
    pub fn run(&self, moves: &[Move]) -> Vec<Leg> {
        self.run_along(moves.windows(2).map(|pair| (pair[1].point() - pair[0].point(), pair[1].speed)))
    }

    /// The same for moves that are given as their way and their speed.
    pub fn run_along(&self, moves: impl Iterator<Item = (Vector3, f64)>) -> Vec<Leg> {
        let twice = 2.0 * self.acceleration;
        // Speeds are squared until the way back.
        let (mut legs, mut last) = (Vec::with_capacity(moves.size_hint().0), None::<(Vector3, Leg)>);
        for (way, speed) in moves {
            let length = way.norm();
            if length < 1e-9 {
                legs.push(Leg::default());
                continue;
            }
            let cruise = speed.min(self.fastest_on(length)).powi(2);
            let entry = last.map_or(0.0, |(last_way, Leg { length: before, speeds: [entry, last_cruise, _], .. })| {
                let corner = self.squared_speed_through(last_way.dot(&way) / (before * length), before.min(length));
                corner.min(cruise).min(last_cruise).min(entry + twice * before)
            });
            let leg = Leg { length, speeds: [entry, cruise, 0.0], acceleration: self.acceleration };
            legs.push(leg);
            last = Some((way, leg));
        }
        let mut exit = 0.0;
        for leg in legs.iter_mut().rev().filter(|leg| leg.length > 0.0) {
            let entry = leg.speeds[0].min(exit + twice * leg.length);
            let peak = leg.speeds[1].min((twice * leg.length + entry + exit) / 2.0);
            (leg.speeds, exit) = ([entry, peak, exit].map(f64::sqrt), entry);
        }
        legs
    }

    /// A leg for each move of a whole path but the first. The machine comes to rest for each wait.
    pub fn run_path(&self, toolpath: &Toolpath) -> Vec<Leg> {
        between_waits(toolpath).flat_map(|moves| self.run(moves)).collect()
    }

    /// The moves, each with the mean speed at which it is run.
    pub fn as_run(&self, moves: &[Move]) -> Vec<Move> {
        let (legs, mut moves) = (self.run(moves), moves.to_vec());
        for (step, leg) in moves.iter_mut().skip(1).zip(legs).filter(|(_, leg)| leg.length > 0.0) {
            step.speed = leg.mean_speed();
        }
        moves
    }

    /// Seconds to run the moves from rest to rest.
    pub fn seconds(&self, moves: &[Move]) -> f64 {
        self.run(moves).iter().map(Leg::seconds).sum()
    }

    /// Seconds to run a whole path, with its waits.
    pub fn path_seconds(&self, toolpath: &Toolpath) -> f64 {
        let waits = toolpath.waits().iter().map(|wait| wait.seconds);
        between_waits(toolpath).map(|moves| self.seconds(moves)).chain(waits).sum()
    }
}

/// Each stretch begins with the move that the last one ends with.
fn between_waits(toolpath: &Toolpath) -> impl Iterator<Item = &[Move]> {
    let (moves, stops) = (toolpath.motion(), || toolpath.waits().iter().map(|wait| wait.step));
    [0].into_iter().chain(stops()).zip(stops().chain([moves.len() - 1])).map(|(first, last)| &moves[first..=last])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Role;

    fn along_x(stops: &[f64]) -> Vec<Move> {
        let step = |&x| Move {
            layer: 0,
            region: 0,
            role: Role::Fill,
            position: [x, 0.0, 0.0],
            axis: [0.0, 0.0, 1.0],
            speed: 10.0,
            power: 1.0,
        };
        stops.iter().map(step).collect()
    }

    #[test]
    fn times_match_the_closed_forms() {
        let time = |stops: &[f64]| {
            Motion { acceleration: 100.0, corner_blend: 0.5, shortest_move: 0.0 }.seconds(&along_x(stops))
        };
        // Trapezoid: L / v + v / a, however the line is divided.
        assert!((time(&[0.0, 50.0]) - 5.1).abs() < 1e-9);
        assert!((time(&[0.0, 0.1, 20.0, 49.9, 50.0]) - 5.1).abs() < 1e-9);
        // Triangle: 2 √(L / a).
        assert!((time(&[0.0, 0.25]) - 0.1).abs() < 1e-9);
        // Turning back is a full stop.
        assert!((time(&[0.0, 50.0, 0.0]) - 10.2).abs() < 1e-9);
    }
}
